#include "runner.h"

#include "homeassistant/device.h"

#include <stdlib.h>

START_TEST(further_components_come_first_and_are_left_unchanged)
{
    struct pages *pages =
        pages_new(&(struct grid){.model = model_named("lc16.2"), .columns = 2, .rows = 1});
    json_auto_t *key_cache = json_array();
    struct ha_device device = {"screenkey/wall", pages, NULL, &(struct ha_settings){0}, key_cache};
    json_auto_t *further = json_pack("{s{ss}}", "key_3", "platform", "event");
    json_auto_t *original = json_deep_copy(further);

    char *message = ha_device_message(&device, further);
    json_auto_t *description = json_loads(message, JSON_REJECT_DUPLICATES, NULL);
    void *first = json_object_iter(json_object_get(description, "components"));
    ck_assert_pstr_eq(json_object_iter_key(first), "key_3");
    ck_assert(json_equal(further, original));
    free(message);
    pages_free(pages);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, further_components_come_first_and_are_left_unchanged);
}
