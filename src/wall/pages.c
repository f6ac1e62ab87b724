#include "wall/pages.h"

#include "base/memory.h"
#include "base/names.h"
#include "message/content.h"
#include "message/values.h"

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define MAX_WEIGHT ((size_t)MAX_CONTENT_MIB << 20)

struct entry {
    char *name;
    json_t *own;
    json_t *overlay;
    json_t *content; /* the two together */
};

struct page {
    char *name;
    struct entry *entries;
};

struct pages {
    struct grid grid;
    struct page pages[MAX_PAGES];
    unsigned page_count;
    unsigned sent_count; /* the last so many came by message */
    json_t *blank;
    json_t *unplaced;
    size_t weight; /* of all overlays */
};

static struct entry *entry_at(const struct pages *pages, struct place place)
{
    return &pages->pages[place.page].entries[place.key];
}

static void append_page(struct pages *pages, const char *name)
{
    pages->pages[pages->page_count++] = (struct page){
        .name = must_strdup(name),
        .entries = must_alloc(grid_keys(&pages->grid), sizeof(struct entry)),
    };
}

struct pages *pages_new(const struct grid *grid)
{
    struct pages *pages = must_alloc(1, sizeof *pages);
    pages->grid = *grid;
    pages->blank = must(json_object());
    pages->unplaced = must(json_object());
    append_page(pages, "main");
    return pages;
}

void pages_free(struct pages *pages)
{
    if (!pages)
        return;
    for (unsigned page = 0; page < pages->page_count; page++) {
        for (unsigned key = 0; key < grid_keys(&pages->grid); key++) {
            struct entry *entry = entry_at(pages, (struct place){page, key});
            free(entry->name);
            json_decref(entry->own);
            json_decref(entry->overlay);
            json_decref(entry->content);
        }
        free(pages->pages[page].name);
        free(pages->pages[page].entries);
    }
    json_decref(pages->blank);
    json_decref(pages->unplaced);
    free(pages);
}

const struct grid *pages_grid(const struct pages *pages)
{
    return &pages->grid;
}

bool pages_find(const struct pages *pages, const char *name, unsigned *page,
                struct problem *problem)
{
    for (*page = 0; *page < pages->page_count; ++*page)
        if (names_match(name, pages->pages[*page].name))
            return true;

    struct suggestion suggestion = suggestion_for(name);
    for (unsigned i = 0; i < pages->page_count; i++)
        suggestion_offer(&suggestion, pages->pages[i].name);
    return problem_set(
        problem, "unknown page \"%.40s\"%s", name,
        suggestion_hint(&suggestion, "; add it to `pages` in the config's [wall] or in `set`"));
}

bool pages_add(struct pages *pages, const char *name, unsigned *page, struct problem *problem)
{
    if (pages_find(pages, name, page, problem))
        return true;
    if (!names_check_topic_level(name, problem))
        return false;
    json_auto_t *as_value = must(json_string(name));
    if (value_is_absent(as_value))
        return problem_set(problem, "\"%s\" means no page at all; choose another name", name);
    if (pages->page_count == MAX_PAGES)
        return problem_set(problem, "more than the limit of %d pages", MAX_PAGES);
    *page = pages->page_count;
    append_page(pages, name);
    return true;
}

unsigned pages_count(const struct pages *pages)
{
    return pages->page_count;
}

const char *pages_name(const struct pages *pages, unsigned page)
{
    return pages->pages[page].name;
}

static json_t *names_from(const struct pages *pages, unsigned first)
{
    json_t *names = must(json_array());
    for (unsigned page = first; page < pages->page_count; page++)
        json_array_append_new(names, json_string(pages->pages[page].name));
    return names;
}

json_t *pages_names(const struct pages *pages)
{
    return names_from(pages, MAIN_PAGE);
}

json_t *pages_sent_names(const struct pages *pages)
{
    return names_from(pages, pages->page_count - pages->sent_count);
}

bool pages_add_sent(struct pages *pages, const json_t *names, struct problem *problem)
{
    unsigned count_before = pages->page_count;
    bool whole = true;
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        unsigned page;
        struct problem refusal;
        if (!pages_add(pages, name ? name : "", &page, &refusal) && whole)
            whole = problem_set(problem, "cannot add page \"%.40s\": %s", name ? name : "",
                                refusal.message);
    }
    pages->sent_count += pages->page_count - count_before;
    return whole;
}

void pages_swap(struct pages *a, struct pages *b)
{
    struct pages was_a = *a;
    *a = *b;
    *b = was_a;
}

static bool is_number(const char *name)
{
    return *name && !name[strspn(name, DIGITS)];
}

static bool find_named(const struct pages *pages, unsigned page, const char *name, unsigned *key)
{
    for (*key = 0; *key < grid_keys(&pages->grid); ++*key) {
        const char *known = pages->pages[page].entries[*key].name;
        if (known && names_match(name, known))
            return true;
    }
    return false;
}

bool pages_name_key(struct pages *pages, struct place place, const char *name,
                    struct problem *problem)
{
    if (!names_check_topic_level(name, problem))
        return false;
    if (is_number(name) || names_match(name, "all"))
        return problem_set(problem, "a key's name cannot be a number or \"all\"");
    unsigned other;
    if (find_named(pages, place.page, name, &other) && other != place.key)
        return problem_set(problem, "key %u is already called \"%s\"", other + 1, name);
    struct entry *entry = entry_at(pages, place);
    free(entry->name);
    entry->name = must_strdup(name);
    return true;
}

const char *pages_key_name(const struct pages *pages, struct place place)
{
    const char *name = entry_at(pages, place)->name;
    return name ? name : entry_at(pages, (struct place){MAIN_PAGE, place.key})->name;
}

bool pages_find_key(const struct pages *pages, const char *name, struct place *place,
                    struct problem *problem)
{
    unsigned keys = grid_keys(&pages->grid);
    if (is_number(name)) {
        unsigned long number = strtoul(name, NULL, 10);
        place->key = (unsigned)number - 1;
        if (keys == 0)
            return problem_set(problem, "this wall has no keys");
        return (number >= 1 && number <= keys) ||
               problem_set(problem, "unknown key %.20s; this wall has keys 1 to %u", name, keys);
    }
    if (find_named(pages, place->page, name, &place->key) ||
        find_named(pages, MAIN_PAGE, name, &place->key))
        return true;

    struct suggestion suggestion = suggestion_for(name);
    for (unsigned key = 0; key < keys; key++) {
        const char *known = pages_key_name(pages, (struct place){place->page, key});
        if (known)
            suggestion_offer(&suggestion, known);
    }
    return problem_set(problem, "unknown key \"%.40s\"%s", name,
                       suggestion_hint(&suggestion, "; use its number, or name it in the config"));
}

static json_t *lay_over(json_t *own, json_t *overlay)
{
    const char *text = json_string_value(json_object_get(overlay, "text"));
    if (!own && overlay && !(text && !*text))
        return json_incref(overlay);

    json_t *content = fields_patched(&content_fields, own, overlay);
    if (!content_string(content, "text")) /* empty text only serves to hide the key's own */
        json_object_del(content, "text");
    return content;
}

/* `goto` is spelt as the page is, so that whoever reads the state finds it among the pages. */
static json_t *combine(const struct pages *pages, json_t *own, json_t *overlay)
{
    json_auto_t *content = lay_over(own, overlay);
    const char *destination = content_string(content, "goto");
    unsigned page;
    struct problem unknown;
    if (!destination || !pages_find(pages, destination, &page, &unknown))
        return json_incref(content);
    json_t *respelt = must(json_copy(content));
    json_object_set_new(respelt, "goto", json_string(pages_name(pages, page)));
    return respelt;
}

bool pages_follow(const struct pages *pages, const char *destination, unsigned from, unsigned back,
                  unsigned *page, struct problem *problem)
{
    if (pages_find(pages, destination, page, problem))
        return true;
    if (names_match(destination, "back"))
        *page = back;
    else if (names_match(destination, "next"))
        *page = (from + 1) % pages->page_count;
    else if (names_match(destination, "previous"))
        *page = (from > 0 ? from : pages->page_count) - 1;
    else
        return false;
    return true;
}

bool pages_check_content(const struct pages *pages, unsigned key, const json_t *content,
                         struct problem *problem)
{
    const struct grid *grid = &pages->grid;
    unsigned page;
    const char *destination = content_string(content, "goto");
    if (destination && !pages_follow(pages, destination, MAIN_PAGE, MAIN_PAGE, &page, problem))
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

/* Whoever takes a key from its owner starts afresh, so that no key is half one and half the other.
 */
static json_t *overlay_after(json_t *overlay, json_t *patch)
{
    static const char *const faces[] = {"text", "icon", "bitmap", "image", "clock", "countdown"};
    const json_t *owner = json_object_get(overlay, "owner");
    const json_t *sender = json_object_get(patch, "owner");
    bool is_taken = owner && sender && !json_equal(owner, sender);
    for (size_t i = 0; owner && !sender && i < COUNT_OF(faces); i++)
        is_taken |= json_object_get(patch, faces[i]) != NULL;
    return fields_patched(&content_fields, is_taken ? NULL : overlay, patch);
}

json_t *pages_content_after(const struct pages *pages, struct place place, json_t *patch)
{
    const struct entry *entry = entry_at(pages, place);
    json_auto_t *overlay = overlay_after(entry->overlay, patch);
    return combine(pages, entry->own, overlay);
}

bool pages_check(const struct pages *pages, struct place place, json_t *patch,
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
    json_auto_t *after = overlay_after(before, patch);
    return (ssize_t)content_weight(after) - (ssize_t)content_weight(before);
}

static bool check_growth(const struct pages *pages, ssize_t bytes, struct problem *problem)
{
    return bytes <= 0 || pages->weight + (size_t)bytes <= MAX_WEIGHT ||
           problem_set(problem, "all keys together would hold more than the limit of %d MiB",
                       MAX_CONTENT_MIB);
}

bool pages_check_room(const struct pages *pages, struct place place, json_t *patch,
                      struct problem *problem)
{
    bool fits_anyway = pages->weight + content_weight(patch) <= MAX_WEIGHT;
    return fits_anyway || check_growth(pages, growth(pages, place, patch), problem);
}

bool pages_check_room_for_all(const struct pages *pages, unsigned page, json_t *patches,
                              struct problem *problem)
{
    ssize_t bytes = 0;
    for (struct place place = {page, 0}; place.key < json_array_size(patches); place.key++)
        bytes += growth(pages, place, json_array_get(patches, place.key));
    return check_growth(pages, bytes, problem);
}

/* Takes over `patched`. */
static void replace_layer(struct pages *pages, struct place place, json_t **layer, json_t *patched)
{
    json_decref(*layer);
    *layer = patched;

    struct entry *entry = entry_at(pages, place);
    json_auto_t *content = combine(pages, entry->own, entry->overlay);
    if (!json_equal(content, pages_content(pages, place))) {
        json_decref(entry->content);
        entry->content = json_incref(content);
    }
}

void pages_patch_own(struct pages *pages, struct place place, json_t *patch)
{
    json_t **own = &entry_at(pages, place)->own;
    replace_layer(pages, place, own, fields_patched(&content_fields, *own, patch));
}

struct pages *pages_as_configured(const struct pages *pages)
{
    struct pages *copy = pages_new(&pages->grid);
    while (copy->page_count < pages->page_count - pages->sent_count)
        append_page(copy, pages_name(pages, copy->page_count));
    for (struct place place = {0}; place.page < copy->page_count; place.page++) {
        for (place.key = 0; place.key < grid_keys(&pages->grid); place.key++) {
            const struct entry *entry = entry_at(pages, place);
            entry_at(copy, place)->name = entry->name ? must_strdup(entry->name) : NULL;
            if (entry->own)
                pages_patch_own(copy, place, entry->own);
        }
    }
    return copy;
}

void pages_patch(struct pages *pages, struct place place, json_t *patch)
{
    json_t **overlay = &entry_at(pages, place)->overlay;
    pages->weight -= content_weight(*overlay);
    replace_layer(pages, place, overlay, overlay_after(*overlay, patch));
    pages->weight += content_weight(*overlay);
}

json_t *pages_content(const struct pages *pages, struct place place)
{
    json_t *content = entry_at(pages, place)->content;
    return content ? content : pages->blank;
}

json_t *pages_overlay(const struct pages *pages, struct place place)
{
    return entry_at(pages, place)->overlay;
}

json_t *pages_unplaced(const struct pages *pages)
{
    return pages->unplaced;
}
