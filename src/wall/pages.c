#include "wall/pages.h"

#include "base/memory.h"
#include "base/names.h"
#include "message/content.h"
#include "message/values.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

struct name {
    char *text; /* NULL for a key without a name, and for a page number that is free */
    uint32_t hash;
};

struct entry {
    struct name name;
    json_t *layers[LAYER_COUNT];
    json_t *content; /* the layers combined */
    size_t weight;   /* the overlay's content_weight() */
};

enum page_origin {
    FROM_CONFIG,
    FROM_MESSAGE,
};

struct page {
    struct name name;
    enum page_origin origin;
    struct entry *entries;
};

struct pages {
    struct grid grid;
    struct page pages[MAX_PAGES];
    uint8_t order[MAX_PAGES];
    unsigned count;
    json_t *blank;
    json_t *unplaced;
    size_t weight; /* the sum of the entries' weights */
};

static struct entry *entry_at(const struct pages *pages, struct place place)
{
    return &pages->pages[place.page].entries[place.key];
}

static void set_name(struct name *slot, const char *name)
{
    free(slot->text);
    *slot = name ? (struct name){must_strdup(name), names_hash(name)} : (struct name){0};
}

static bool is_called(const struct name *known, const char *name, uint32_t hash)
{
    return known->hash == hash && known->text && names_match(name, known->text);
}

static void open_page(struct pages *pages, unsigned page, const char *name)
{
    set_name(&pages->pages[page].name, name);
    pages->pages[page].entries = must_alloc(grid_keys(&pages->grid), sizeof(struct entry));
    pages->order[pages->count++] = (uint8_t)page;
}

/* The caller must remove the page from `order`. */
static void close_page(struct pages *pages, unsigned page)
{
    for (unsigned key = 0; key < grid_keys(&pages->grid); key++) {
        struct entry *entry = entry_at(pages, (struct place){page, key});
        pages->weight -= entry->weight;
        for (enum layer layer = 0; layer < LAYER_COUNT; layer++)
            json_decref(entry->layers[layer]);
        json_decref(entry->content);
        free(entry->name.text);
    }
    free(pages->pages[page].name.text);
    free(pages->pages[page].entries);
    pages->pages[page] = (struct page){0};
}

struct pages *pages_new(const struct grid *grid)
{
    struct pages *pages = must_alloc(1, sizeof *pages);
    pages->grid = *grid;
    pages->blank = must(json_object());
    pages->unplaced = must(json_object());
    open_page(pages, MAIN_PAGE, "main");
    return pages;
}

struct pages *pages_copy(const struct pages *pages)
{
    struct pages *copy = must_alloc(1, sizeof *copy);
    *copy = (struct pages){.grid = pages->grid,
                           .blank = json_incref(pages->blank),
                           .unplaced = must(json_deep_copy(pages->unplaced)),
                           .weight = pages->weight};
    for (const uint8_t *page = pages->order; page < pages->order + pages->count; page++) {
        open_page(copy, *page, pages_name(pages, *page));
        copy->pages[*page].origin = pages->pages[*page].origin;
    }
    struct place place;
    for (unsigned i = 0; pages_place_at(pages, i, &place); i++) {
        struct entry *entry = entry_at(copy, place);
        *entry = *entry_at(pages, place);
        entry->name.text = entry->name.text ? must_strdup(entry->name.text) : NULL;
        for (enum layer layer = 0; layer < LAYER_COUNT; layer++)
            json_incref(entry->layers[layer]);
        json_incref(entry->content);
    }
    return copy;
}

void pages_free(struct pages *pages)
{
    if (!pages)
        return;
    for (unsigned i = 0; i < pages->count; i++)
        close_page(pages, pages->order[i]);
    json_decref(pages->blank);
    json_decref(pages->unplaced);
    free(pages);
}

const struct grid *pages_grid(const struct pages *pages)
{
    return &pages->grid;
}

static bool find_page(const struct pages *pages, const char *name, unsigned *page)
{
    uint32_t hash = names_hash(name);
    for (unsigned i = 0; i < pages->count; i++) {
        *page = pages->order[i];
        if (is_called(&pages->pages[*page].name, name, hash))
            return true;
    }
    return false;
}

bool pages_find(const struct pages *pages, const char *name, unsigned *page,
                struct problem *problem)
{
    if (find_page(pages, name, page))
        return true;
    struct suggestion suggestion = suggestion_for(name);
    for (unsigned i = 0; i < pages->count; i++)
        suggestion_offer(&suggestion, pages_name(pages, pages->order[i]));
    return problem_set(
        problem, "unknown page \"%.40s\"%s", name,
        suggestion_hint(&suggestion, "; add it to `pages` in the config's [wall] or in `set`"));
}

bool pages_add(struct pages *pages, const char *name, unsigned *page, struct problem *problem)
{
    if (find_page(pages, name, page))
        return true;
    if (!names_check_topic_level(name, problem))
        return false;
    json_auto_t *as_value = must(json_string(name));
    if (value_is_absent(as_value))
        return problem_set(problem, "\"%s\" means no page at all; choose another name", name);
    if (pages->count == MAX_PAGES)
        return problem_set(problem, "more than the limit of %d pages", MAX_PAGES);
    for (*page = 0; pages_name(pages, *page);)
        ++*page;
    open_page(pages, *page, name);
    return true;
}

const char *pages_name(const struct pages *pages, unsigned page)
{
    return pages->pages[page].name.text;
}

bool pages_place_at(const struct pages *pages, unsigned index, struct place *place)
{
    unsigned keys = grid_keys(&pages->grid);
    if (index >= pages->count * keys)
        return false;
    *place = (struct place){pages->order[index / keys], index % keys};
    return true;
}

static json_t *names_from(const struct pages *pages, enum page_origin origin)
{
    json_t *names = must(json_array());
    for (const uint8_t *page = pages->order; page < pages->order + pages->count; page++)
        if (pages->pages[*page].origin == origin)
            json_array_append_new(names, json_string(pages_name(pages, *page)));
    return names;
}

json_t *pages_added_names(const struct pages *pages)
{
    return names_from(pages, FROM_MESSAGE);
}

json_t *pages_names(const struct pages *pages)
{
    json_t *names = names_from(pages, FROM_CONFIG);
    json_auto_t *added = names_from(pages, FROM_MESSAGE);
    json_array_extend(names, added);
    return names;
}

static bool is_number(const char *name)
{
    return *name && !name[strspn(name, DIGITS)];
}

static bool find_named(const struct pages *pages, unsigned page, const char *name, unsigned *key)
{
    uint32_t hash = names_hash(name);
    for (*key = 0; *key < grid_keys(&pages->grid); ++*key)
        if (is_called(&pages->pages[page].entries[*key].name, name, hash))
            return true;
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
    set_name(&entry_at(pages, place)->name, name);
    return true;
}

const char *pages_key_name(const struct pages *pages, struct place place)
{
    const char *name = entry_at(pages, place)->name.text;
    return name ? name : entry_at(pages, (struct place){MAIN_PAGE, place.key})->name.text;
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

/* Combines the layers, and gives `goto` the exact spelling of the page's name, so that a reader of
 * the state can find it in the list of pages. */
static json_t *combine(const struct pages *pages, json_t *const layers[LAYER_COUNT])
{
    json_auto_t *content = layers_combine(layers);
    const char *destination = content_string(content, "goto");
    unsigned page;
    if (!destination || !find_page(pages, destination, &page) ||
        strcmp(destination, pages_name(pages, page)) == 0)
        return json_incref(content);
    json_t *respelt = must(json_copy(content));
    json_object_set_new(respelt, "goto", json_string(pages_name(pages, page)));
    return respelt;
}

static unsigned page_after(const struct pages *pages, unsigned from, unsigned steps)
{
    const uint8_t *at = memchr(pages->order, (int)from, pages->count);
    return pages->order[((unsigned)(at - pages->order) + steps) % pages->count];
}

bool pages_resolve_goto(const struct pages *pages, const char *destination, unsigned from,
                        unsigned back, unsigned *page, struct problem *problem)
{
    if (find_page(pages, destination, page))
        return true;
    if (names_match(destination, "back"))
        *page = back;
    else if (names_match(destination, "next"))
        *page = page_after(pages, from, 1);
    else if (names_match(destination, "previous"))
        *page = page_after(pages, from, pages->count - 1);
    else
        return pages_find(pages, destination, page, problem);
    return true;
}

json_t *pages_content_after(const struct pages *pages, struct place place, json_t *patch)
{
    struct entry trial = *entry_at(pages, place);
    json_auto_t *overlay = layers_sent_after(trial.layers[LAYER_SENT], patch);
    trial.layers[LAYER_SENT] = overlay;
    return combine(pages, trial.layers);
}

static void update_content(struct pages *pages, struct place place)
{
    struct entry *entry = entry_at(pages, place);
    json_auto_t *content = combine(pages, entry->layers);
    if (!json_equal(content, pages_content(pages, place))) {
        json_decref(entry->content);
        entry->content = json_incref(content);
    }
}

void pages_set_layer(struct pages *pages, struct place place, enum layer layer, json_t *patch)
{
    struct entry *entry = entry_at(pages, place);
    json_t **slot = &entry->layers[layer];
    if (*slot == patch)
        return;
    if (layer == LAYER_SENT) {
        pages->weight -= entry->weight;
        entry->weight = content_weight(patch);
        pages->weight += entry->weight;
    }
    json_decref(*slot);
    *slot = json_incref(patch);
    update_content(pages, place);
}

bool pages_has_layer(const struct pages *pages, struct place place, enum layer layer)
{
    return entry_at(pages, place)->layers[layer] != NULL;
}

void pages_patch(struct pages *pages, struct place place, json_t *patch)
{
    json_auto_t *overlay = layers_sent_after(pages_overlay(pages, place), patch);
    pages_set_layer(pages, place, LAYER_SENT, overlay);
}

json_t *pages_content(const struct pages *pages, struct place place)
{
    json_t *content = entry_at(pages, place)->content;
    return content ? content : pages->blank;
}

json_t *pages_overlay(const struct pages *pages, struct place place)
{
    return entry_at(pages, place)->layers[LAYER_SENT];
}

size_t pages_weight(const struct pages *pages)
{
    return pages->weight;
}

json_t *pages_unplaced(const struct pages *pages)
{
    return pages->unplaced;
}

void pages_collect_overlays(const struct pages *pages, unsigned page, json_t *overlays)
{
    json_auto_t *keys = must(json_object());
    for (struct place place = {page, 0}; place.key < grid_keys(&pages->grid); place.key++) {
        if (json_object_size(pages_overlay(pages, place)) == 0)
            continue;
        char number[16];
        snprintf(number, sizeof number, "%u", place.key + 1);
        json_object_set(keys, number, pages_overlay(pages, place));
    }
    json_object_update_missing(keys, json_object_get(overlays, pages_name(pages, page)));
    if (json_object_size(keys) > 0)
        json_object_set(overlays, pages_name(pages, page), keys);
}

/* Changing the list of pages */

/* Gives `pages` the names, origins and order of the pages in `list`. A page that already exists
 * keeps its number and content. With `keeps_overlays`, the overlays of removed pages are saved in
 * `unplaced`. */
static void take_list(struct pages *pages, const struct pages *list, bool keeps_overlays)
{
    unsigned page = MAIN_PAGE;
    unsigned kept = 0;
    for (const uint8_t *own = pages->order; own < pages->order + pages->count; own++) {
        if (find_page(list, pages_name(pages, *own), &page)) {
            pages->order[kept++] = *own;
            continue;
        }
        if (keeps_overlays)
            pages_collect_overlays(pages, *own, pages->unplaced);
        close_page(pages, *own);
    }
    pages->count = kept;

    uint8_t order[MAX_PAGES];
    for (unsigned i = 0; i < list->count; i++) {
        const struct page *listed = &list->pages[list->order[i]];
        pages_add(pages, listed->name.text, &page, &(struct problem){0});
        set_name(&pages->pages[page].name, listed->name.text);
        pages->pages[page].origin = listed->origin;
        order[i] = (uint8_t)page;
    }
    memcpy(pages->order, order, list->count);

    /* The spelling of a page's name may have changed, and each `goto` must match it. */
    struct place place;
    for (unsigned i = 0; pages_place_at(pages, i, &place); i++)
        if (json_object_get(pages_content(pages, place), "goto"))
            update_content(pages, place);
}

static bool set_list(struct pages *pages, const json_t *configured, const json_t *added,
                     bool keeps_overlays, struct problem *problem)
{
    struct pages *list = pages_new(&(struct grid){0});
    size_t configured_count = json_array_size(configured);
    bool whole = true;
    for (size_t i = 0; i < configured_count + json_array_size(added); i++) {
        bool is_added = i >= configured_count;
        const char *name = json_string_value(is_added ? json_array_get(added, i - configured_count)
                                                      : json_array_get(configured, i));
        unsigned count_before = list->count;
        unsigned page;
        struct problem refusal;
        if (!pages_add(list, name ? name : "", &page, &refusal) && whole)
            whole = problem_set(problem, "cannot add page \"%.40s\": %s", name ? name : "",
                                refusal.message);
        if (is_added && list->count > count_before)
            list->pages[page].origin = FROM_MESSAGE;
    }
    take_list(pages, list, keeps_overlays);
    pages_free(list);
    return whole;
}

bool pages_set_added(struct pages *pages, const json_t *names, struct problem *problem)
{
    json_auto_t *configured = names_from(pages, FROM_CONFIG);
    return set_list(pages, configured, names, false, problem);
}

bool pages_configure(struct pages *pages, const struct pages *configured, struct problem *problem)
{
    json_auto_t *names = pages_names(configured);
    json_auto_t *added = pages_added_names(pages);
    bool whole = set_list(pages, names, added, true, problem);
    pages->grid = configured->grid;
    struct place place;
    struct place in_config;
    for (unsigned i = 0; pages_place_at(pages, i, &place); i++) {
        /* The config's pages come first, in the same order. */
        struct entry entry = pages_place_at(configured, i, &in_config)
                                 ? *entry_at(configured, in_config)
                                 : (struct entry){0};
        set_name(&entry_at(pages, place)->name, entry.name.text);
        pages_set_layer(pages, place, LAYER_CONFIG, entry.layers[LAYER_CONFIG]);
    }
    return whole;
}
