#include "wall/overlays.h"

#include "base/memory.h"
#include "message/content.h"
#include "message/values.h"

#include <stdio.h>

static void put(json_t *overlays, const char *page, const char *key, json_t *overlay)
{
    if (!json_object_get(overlays, page))
        json_object_set_new(overlays, page, json_object());
    json_object_set(json_object_get(overlays, page), key, overlay);
}

json_t *overlays_collect(const struct pages *pages)
{
    json_t *overlays = must(json_deep_copy(pages_unplaced(pages)));
    for (struct place place = {0}; place.page < pages_count(pages); place.page++) {
        for (place.key = 0; place.key < grid_keys(pages_grid(pages)); place.key++) {
            json_t *overlay = pages_overlay(pages, place);
            if (json_object_size(overlay) == 0)
                continue;
            char number[16];
            snprintf(number, sizeof number, "%u", place.key + 1);
            put(overlays, pages_name(pages, place.page), number, overlay);
        }
    }
    return overlays;
}

static bool require_object(const json_t *value, struct problem *problem)
{
    return json_is_object(value) || value_unexpected(value, "an object", problem);
}

static bool check_page(json_t *keys, struct problem *problem)
{
    const char *key;
    json_t *overlay;
    json_object_foreach (keys, key, overlay) {
        json_auto_t *patch = require_object(overlay, problem)
                                 ? fields_read(&content_fields, overlay, problem)
                                 : NULL;
        if (!patch)
            return problem_within(problem, key);
        json_object_clear(overlay);
        json_object_update(overlay, patch);
    }
    return require_object(keys, problem);
}

bool overlays_check(json_t *overlays, struct problem *problem)
{
    const char *page;
    json_t *keys;
    json_object_foreach (overlays, page, keys)
        if (!check_page(keys, problem))
            return problem_within(problem, page);
    return require_object(overlays, problem);
}

/* Only a few fields depend on the pages, and a refusal names the field at fault. */
static bool restore_key(struct pages *pages, struct place place, json_t *overlay,
                        struct problem *problem)
{
    struct problem refusal;
    json_auto_t *patch = must(json_copy(overlay));
    bool whole = true;
    while (!pages_check(pages, place, patch, &refusal) &&
           json_object_del(patch, refusal.field) == 0) {
        whole = problem_set(problem, "key %u on page %s has lost its `%s`: %s", place.key + 1,
                            pages_name(pages, place.page), refusal.field, refusal.message);
    }
    pages_patch(pages, place, patch);
    return whole;
}

bool overlays_restore(struct pages *pages, json_t *overlays, struct problem *problem)
{
    bool whole = true;
    const char *page;
    json_t *keys;
    json_object_foreach (overlays, page, keys) {
        struct place place;
        struct problem missing;
        bool has_page = pages_find(pages, page, &place.page, &missing);
        const char *key;
        json_t *overlay;
        json_object_foreach (keys, key, overlay) {
            if (has_page && pages_find_key(pages, key, &place, &missing))
                whole = restore_key(pages, place, overlay, problem) && whole;
            else
                put(pages_unplaced(pages), page, key, overlay);
        }
    }
    return whole;
}
