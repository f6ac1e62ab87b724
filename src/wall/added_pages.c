#include "wall/added_pages.h"

#include "base/memory.h"
#include "message/content.h"
#include "message/values.h"
#include "wall/overlays.h"

static json_t *read_as_it_is(json_t *value, struct problem *problem)
{
    (void)problem;
    return json_incref(value);
}

static const struct field page_list[] = {
    {.name = "name", .read = value_to_text, .is_text = true},
    {.name = "keys", .read = read_as_it_is},
};

static const struct fields page_fields = {page_list, COUNT_OF(page_list), NULL, "name"};

static bool read_page(json_t *item, json_t *listed, struct problem *problem)
{
    json_auto_t *page = fields_read(&page_fields, item, problem);
    if (!page)
        return false;
    const char *name = content_string(page, "name");
    json_t *keys = json_object_get(page, "keys");
    if (!name)
        return value_unexpected(item, "a page's name, or an object with `name` and `keys`",
                                problem);
    if (keys && json_is_object(json_object_get(listed, name)))
        return problem_set(problem, "page \"%.40s\" is given keys twice", name);
    if (keys || !json_object_get(listed, name))
        json_object_set(listed, name, keys ? keys : json_null());
    return true;
}

json_t *added_pages_read(json_t *value, struct problem *problem)
{
    json_auto_t *items = json_is_array(value)    ? json_incref(value)
                         : json_is_string(value) ? value_to_list(value, ",\n", problem)
                                                 : must(json_pack("[O]", value));
    if (!items)
        return NULL;
    /* A page may be listed twice: once by name, and once with its keys. */
    if (json_array_size(items) > (size_t)2 * MAX_PAGES) {
        problem_set(problem, "more than the limit of %d pages", MAX_PAGES);
        return NULL;
    }
    json_auto_t *listed = must(json_object());
    for (size_t i = 0; i < json_array_size(items); i++)
        if (!read_page(json_array_get(items, i), listed, problem))
            return NULL;
    return json_incref(listed);
}

struct pages *added_pages_trial_copy(const struct pages *pages, json_t *listed, bool only_adds,
                                     struct problem *problem)
{
    json_auto_t *old_names = pages_added_names(pages);
    json_auto_t *names = must(only_adds ? json_copy(old_names) : json_array());
    const char *name;
    json_t *keys;
    json_object_foreach (listed, name, keys)
        json_array_append_new(names, json_string(name));

    struct pages *trial = pages_copy(pages);
    if (json_equal(names, old_names))
        return trial;
    if (!pages_set_added(trial, names, problem)) {
        pages_free(trial);
        return NULL;
    }
    struct problem lost_goto;
    overlays_refit(trial, &lost_goto);
    return trial;
}
