#include "wall/commands.h"

#include "base/memory.h"
#include "base/names.h"
#include "base/worker.h"
#include "draw/image.h"
#include "message/payload.h"
#include "message/values.h"
#include "wall/added_pages.h"
#include "wall/appearance.h"

#include <stdlib.h>

bool command_place(const struct wall *wall, const struct command *command, struct place *place,
                   struct problem *problem)
{
    const struct pages *pages = wall_pages(wall);
    *place = (struct place){MAIN_PAGE, 0};
    if (command->page && !pages_find(pages, command->page, &place->page, problem))
        return problem_within(problem, "page");
    return pages_find_key(pages, command->key, place, problem) || problem_within(problem, "key");
}

json_t *command_read(const struct command *command, const struct fields *fields,
                     struct problem *problem)
{
    const struct parsed_payload *parsed = command->parsed;
    if (!parsed)
        return fields_read_payload(fields, command->field, command->payload, command->size,
                                   problem);
    if (!parsed->patch)
        *problem = parsed->problem;
    return json_incref(parsed->patch);
}

static void renew_unless_replayed(struct wall *wall, struct place place,
                                  const struct command *command)
{
    if (!command->replayed)
        wall_renew(wall, place, command->now_ms);
}

static void patch_key(struct wall *wall, struct place place, json_t *patch,
                      const struct command *command)
{
    wall_patch(wall, place, patch, command->now_ms);
    renew_unless_replayed(wall, place, command);
}

bool command_set_key(struct wall *wall, const struct command *command, struct problem *problem)
{
    struct place place;
    if (!command_place(wall, command, &place, problem))
        return false;
    json_auto_t *patch = command_read(command, &content_fields, problem);
    if (!patch || !pages_check_patch(wall_pages(wall), place, patch, problem) ||
        !pages_check_room(wall_pages(wall), place, patch, problem))
        return false;
    patch_key(wall, place, patch, command);
    return appearance_check_icon(wall_painter(wall), patch, problem);
}

/* A notice that has nothing to show removes the current notice. */
static void post_notice(struct wall *wall, unsigned key, json_t *notice, uint64_t now_ms)
{
    bool shows = content_is_visible(notice) || content_string(notice, "color");
    wall_notify(wall, key, shows ? notice : NULL, now_ms);
}

bool command_notify_key(struct wall *wall, const struct command *command, struct problem *problem)
{
    if (command->replayed)
        return true;
    struct place place;
    if (!command_place(wall, command, &place, problem))
        return false;
    json_auto_t *patch = command_read(command, &notice_fields, problem);
    json_auto_t *notice = patch ? fields_patched(&notice_fields, NULL, patch) : NULL;
    if (!notice || !pages_check_content(wall_pages(wall), place.key, notice, problem))
        return false;
    post_notice(wall, place.key, notice, command->now_ms);
    return appearance_check_icon(wall_painter(wall), notice, problem);
}

/* Returns a new reference to a nested message. A template may have left the message as a string,
 * which is then parsed. */
static json_t *inner_message(json_t *value, struct problem *problem)
{
    return json_is_string(value) ? payload_from_text(json_string_value(value), problem)
                                 : json_incref(value);
}

/* Reads one key's message into a patch, and adds the pixels of its image to the total in
 * `pixels`. */
static json_t *read_key(json_t *value, uint64_t *pixels, struct problem *problem)
{
    json_auto_t *message = inner_message(value, problem);
    json_auto_t *image = fields_peek(message, "image");
    /* The first image is subject only to the limit for a single image. */
    bool is_first = *pixels == 0;
    *pixels +=
        json_is_string(image) && !worker_defers() ? image_pixels(json_string_value(image)) : 0;
    if (!is_first && *pixels > (uint64_t)MAX_MEGAPIXELS_PER_MESSAGE << 20) {
        problem_set(problem, "the images together are over the limit of %d megapixels a message",
                    MAX_MEGAPIXELS_PER_MESSAGE);
        return NULL;
    }
    return message ? fields_read(&content_fields, message, problem) : NULL;
}

static json_t *read_counted_keys(json_t *value, uint64_t *pixels, struct problem *problem)
{
    if (!json_is_object(value)) {
        value_unexpected(value, "an object such as {\"1\": {\"text\": \"Hi\"}}", problem);
        return NULL;
    }
    json_auto_t *patches = must(json_object());
    const char *key;
    json_t *message;
    json_object_foreach (value, key, message) {
        json_t *patch = read_key(message, pixels, problem);
        if (!patch) {
            problem_within(problem, key);
            return NULL;
        }
        json_object_set_new(patches, names_match(key, "all") ? "all" : key, patch);
    }
    return json_incref(patches);
}

static json_t *read_keys(json_t *value, struct problem *problem)
{
    return read_counted_keys(value, &(uint64_t){0}, problem);
}

static json_t *read_pages(json_t *value, struct problem *problem)
{
    json_auto_t *listed = added_pages_read(value, problem);
    uint64_t pixels = 0;
    const char *name;
    json_t *keys;
    json_object_foreach (listed, name, keys) {
        json_t *patches = json_is_null(keys) ? keys : read_counted_keys(keys, &pixels, problem);
        if (!patches) {
            problem_within(problem, name);
            return NULL;
        }
        json_object_set_new(listed, name, patches);
    }
    return json_incref(listed);
}

static json_t *read_notice(json_t *value, struct problem *problem)
{
    json_auto_t *message = inner_message(value, problem);
    json_auto_t *patch = message ? fields_read(&notice_fields, message, problem) : NULL;
    return patch ? fields_patched(&notice_fields, NULL, patch) : NULL;
}

static const struct field wall_list[] = {
    {.name = "page", .read = value_to_text},
    {.name = "sleep", .read = value_to_boolean},
    {.name = "keys", .read = read_keys},
    {.name = "notify", .read = read_notice, .is_text = true},
    {.name = "pages", .read = read_pages},
    {.name = "added_pages"}, /* ignored, so that the wall's state is also a valid message */
};

const struct fields wall_fields = {.list = wall_list, .count = COUNT_OF(wall_list)};

/* Returns a new reference, and changes neither patch. */
static json_t *merged(json_t *lower, json_t *upper)
{
    if (json_object_size(lower) == 0)
        return json_incref(upper);
    json_t *both = must(json_copy(lower));
    json_object_update(both, upper);
    return both;
}

/* Appends one patch for each key of the page to the array `by_key`, and checks each patch. A key's
 * own entry overrides "all", whichever comes first in the message. */
static bool spread_patches(const struct pages *pages, unsigned page, json_t *patches,
                           json_t *by_key, struct problem *problem)
{
    json_t *all = json_object_get(patches, "all");
    json_auto_t *common = all ? json_incref(all) : must(json_object());
    for (unsigned key = 0; key < grid_keys(pages_grid(pages)); key++)
        json_array_append(by_key, common);

    const char *name;
    json_t *patch;
    struct place place = {page, 0};
    json_object_foreach (patches, name, patch) {
        if (patch == all)
            continue;
        if (!pages_find_key(pages, name, &place, problem))
            return problem_within(problem, name);
        json_array_set_new(by_key, place.key, merged(json_array_get(by_key, place.key), patch));
    }

    for (place.key = 0; place.key < json_array_size(by_key); place.key++) {
        if (!pages_check_patch(pages, place, json_array_get(by_key, place.key), problem)) {
            char number[16];
            snprintf(number, sizeof number, "%u", place.key + 1);
            return problem_within(problem, number);
        }
    }
    return true;
}

static bool check_wall_notice(const struct pages *pages, json_t *notice, struct problem *problem)
{
    if (!json_is_object(notice))
        return true;
    const struct grid *grid = pages_grid(pages);
    if (grid_keys(grid) == 0)
        return problem_set(problem, "this wall has no keys to show it on");
    json_auto_t *spanning = must(json_copy(notice));
    json_object_set_new(spanning, "span", json_pack("[ii]", (int)grid->columns, (int)grid->rows));
    return pages_check_content(pages, 0, spanning, problem);
}

static bool check_keys_icons(struct painter *painter, json_t *keys, struct problem *problem)
{
    const char *key;
    json_t *content;
    json_object_foreach (keys, key, content)
        if (!appearance_check_icon(painter, content, problem))
            return problem_within(problem, key);
    return true;
}

static bool check_icons(struct painter *painter, json_t *patch, struct problem *problem)
{
    if (!appearance_check_icon(painter, json_object_get(patch, "notify"), problem))
        return problem_within(problem, "notify");
    const char *page;
    json_t *keys;
    json_object_foreach (json_object_get(patch, "pages"), page, keys)
        if (!check_keys_icons(painter, keys, problem))
            return problem_within(problem, page) || problem_within(problem, "pages");
    return check_keys_icons(painter, json_object_get(patch, "keys"), problem) ||
           problem_within(problem, "keys");
}

static bool has_patch(const json_t *by_key, unsigned key)
{
    return json_object_size(json_array_get(by_key, key)) > 0;
}

/* Applies the keys of each page in `listed` to the trial copy. Appends [page number, array of
 * patches by key] to `fills` for each page, for take_fills(). */
static bool fill_trial(struct pages *trial, json_t *listed, json_t *fills, struct problem *problem)
{
    const char *name;
    json_t *keys;
    json_object_foreach (listed, name, keys) {
        struct place place = {0};
        json_auto_t *by_key = must(json_array());
        if (!pages_find(trial, name, &place.page, problem) ||
            (json_is_object(keys) && !spread_patches(trial, place.page, keys, by_key, problem)))
            return problem_within(problem, name);
        size_t weight_before = pages_weight(trial);
        for (; place.key < json_array_size(by_key); place.key++)
            if (has_patch(by_key, place.key))
                pages_patch(trial, place, json_array_get(by_key, place.key));
        if (!pages_check_weight(trial, weight_before, problem))
            return problem_within(problem, name);
        json_array_append_new(fills, json_pack("[iO]", (int)place.page, by_key));
    }
    return true;
}

/* Gives the wall the keys that fill_trial() has patched. There may be thousands, so they are taken
 * from the trial copy and not patched a second time. The copy is still current after the
 * catch-up, because presses and timers change no overlay. */
static void take_fills(struct wall *wall, const struct pages *trial, const json_t *fills,
                       const struct command *command)
{
    wall_catch_up(wall, command->now_ms);
    size_t i;
    json_t *fill;
    json_array_foreach (fills, i, fill) {
        const json_t *by_key = json_array_get(fill, 1);
        struct place place = {(unsigned)json_integer_value(json_array_get(fill, 0)), 0};
        for (; place.key < json_array_size(by_key); place.key++) {
            if (!has_patch(by_key, place.key))
                continue;
            wall_set_overlay(wall, place, pages_overlay(trial, place), command->now_ms);
            renew_unless_replayed(wall, place, command);
        }
    }
}

/* Checks the rest of the patch and then applies all of it. `pages` is what the wall's pages will be
 * once the message's field `pages` has been applied. `fills` comes from fill_trial(), or is
 * NULL. */
static bool set_wall(struct wall *wall, const struct command *command, json_t *patch,
                     const struct pages *pages, json_t *fills, struct problem *problem)
{
    const char *page_name = content_string(patch, "page");
    json_t *sleep = json_object_get(patch, "sleep");
    json_t *keys = json_object_get(patch, "keys");
    json_t *notice = json_object_get(patch, "notify");
    unsigned page = MAIN_PAGE;
    json_auto_t *by_key = must(json_array());
    if (page_name && !pages_find(pages, page_name, &page, problem))
        return problem_within(problem, "page");
    if (json_is_object(keys) && !(spread_patches(pages, MAIN_PAGE, keys, by_key, problem) &&
                                  pages_check_room_for_all(pages, MAIN_PAGE, by_key, problem)))
        return problem_within(problem, "keys");
    if (!check_wall_notice(pages, notice, problem))
        return problem_within(problem, "notify");

    json_auto_t *added_names = pages_added_names(pages);
    wall_set_added_pages(wall, added_names, command->now_ms, &(struct problem){0});
    if (fills)
        take_fills(wall, pages, fills, command);
    for (struct place place = {MAIN_PAGE, 0}; place.key < json_array_size(by_key); place.key++)
        if (has_patch(by_key, place.key))
            patch_key(wall, place, json_array_get(by_key, place.key), command);
    if (page_name)
        wall_turn_to(wall, page, command->now_ms);
    if (json_is_boolean(sleep))
        wall_set_asleep(wall, json_is_true(sleep), command->now_ms);
    if (notice)
        post_notice(wall, WHOLE_WALL, notice, command->now_ms);
    return check_icons(wall_painter(wall), patch, problem);
}

bool command_set_wall(struct wall *wall, const struct command *command, struct problem *problem)
{
    json_auto_t *patch = command_read(command, &wall_fields, problem);
    if (!patch)
        return false;
    if (command->replayed) {
        json_object_del(patch, "page");
        json_object_del(patch, "sleep");
        json_object_del(patch, "notify");
    }

    json_t *listed = json_object_get(patch, "pages");
    if (!json_is_object(listed))
        return set_wall(wall, command, patch, wall_pages(wall), NULL, problem);

    struct pages *trial =
        added_pages_trial_copy(wall_pages(wall), listed, command->replayed, problem);
    json_auto_t *fills = must(json_array());
    bool done = trial && fill_trial(trial, listed, fills, problem)
                    ? set_wall(wall, command, patch, trial, fills, problem)
                    : problem_within(problem, "pages");
    pages_free(trial);
    return done;
}
