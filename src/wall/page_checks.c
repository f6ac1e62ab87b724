#include "wall/page_checks.h"

#include "message/content.h"

#include <sys/types.h>

#define MAX_WEIGHT ((size_t)MAX_CONTENT_MIB << 20)

bool pages_check_content(const struct pages *pages, unsigned key, const json_t *content,
                         struct problem *problem)
{
    const struct grid *grid = pages_grid(pages);
    unsigned page;
    const char *destination = content_string(content, "goto");
    if (destination &&
        !pages_resolve_goto(pages, destination, MAIN_PAGE, MAIN_PAGE, &page, problem))
        return problem_within(problem, "goto");

    struct block span = content_span(content);
    struct block room = {grid->columns - key % grid->columns, grid->rows - key / grid->columns};
    if (span.columns > room.columns || span.rows > room.rows) {
        problem_set(problem, "[%u, %u] runs off the wall; from key %u there is room for [%u, %u]",
                    span.columns, span.rows, key + 1, room.columns, room.rows);
        return problem_within(problem, "span");
    }
    return content_fits(content, (int)span.columns * grid_key_width(grid),
                        (int)span.rows * grid_key_height(grid), problem);
}

bool pages_check_patch(const struct pages *pages, struct place place, json_t *patch,
                       struct problem *problem)
{
    if (!json_object_get(patch, "goto") && !json_object_get(patch, "span") &&
        !json_object_get(patch, "bitmap"))
        return true;
    json_auto_t *content = pages_content_after(pages, place, patch);
    return pages_check_content(pages, place.key, content, problem);
}

static ssize_t growth(const struct pages *pages, struct place place, json_t *patch)
{
    json_t *before = pages_overlay(pages, place);
    json_auto_t *after = layers_sent_after(before, patch);
    return (ssize_t)content_weight(after) - (ssize_t)content_weight(before);
}

static bool check_growth(size_t weight, ssize_t bytes, struct problem *problem)
{
    return bytes <= 0 || weight + (size_t)bytes <= MAX_WEIGHT ||
           problem_set(problem, "all keys together would hold more than the limit of %d MiB",
                       MAX_CONTENT_MIB);
}

bool pages_check_room(const struct pages *pages, struct place place, json_t *patch,
                      struct problem *problem)
{
    bool fits_anyway = pages_weight(pages) + content_weight(patch) <= MAX_WEIGHT;
    return fits_anyway || check_growth(pages_weight(pages), growth(pages, place, patch), problem);
}

bool pages_check_room_for_all(const struct pages *pages, unsigned page, json_t *patches,
                              struct problem *problem)
{
    ssize_t bytes = 0;
    for (struct place place = {page, 0}; place.key < json_array_size(patches); place.key++)
        bytes += growth(pages, place, json_array_get(patches, place.key));
    return check_growth(pages_weight(pages), bytes, problem);
}

bool pages_check_weight(const struct pages *pages, size_t weight_before, struct problem *problem)
{
    return check_growth(weight_before, (ssize_t)pages_weight(pages) - (ssize_t)weight_before,
                        problem);
}
