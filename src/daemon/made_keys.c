#include "daemon/made_keys.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "message/content.h"

#include <stdlib.h>
#include <string.h>

#define MAX_UNDO_STEPS 30
#define MAX_MADE_KIB 2048 /* as for a config */

struct made_keys {
    void (*take)(void *context, struct key_set set);
    void *context;
    const struct config *config;
    struct wall *wall;
    json_t *sections;
    json_t *left_out; /* the faults of those that this config has no room for */
    json_t *steps;    /* the edits that undo the last ones */
};

/* New sections, and what messages are to have laid over some keys: [{PLACE, "content"}]. */
struct edit {
    json_t *sections;
    json_t *overlays;
};

struct number {
    char digits[12];
};

static struct number number_of(struct place place)
{
    struct number number;
    snprintf(number.digits, sizeof number.digits, "%u", place.key + 1);
    return number;
}

static const char *page_of(const struct made_keys *made, struct place place)
{
    return pages_name(wall_pages(made->wall), place.page);
}

static json_t *section_in(const struct made_keys *made, json_t *sections, struct place place)
{
    return json_object_get(sections_page(sections, page_of(made, place)), number_of(place).digits);
}

static json_t *settings_at(const struct made_keys *made, struct place place)
{
    json_t *own = section_in(made, made->sections, place);
    return own ? own : section_in(made, made->config->key_sections, place);
}

bool made_keys_find_place(const struct wall *wall, const json_t *question, struct place *place,
                          struct problem *problem)
{
    const char *page = content_string(question, "page");
    const char *key = content_string(question, "key");
    return pages_find(wall_pages(wall), page ? page : "", &place->page, problem) &&
           pages_find_key(wall_pages(wall), key ? key : "", place, problem);
}

bool made_keys_check_faults(json_t *faults, struct problem *problem)
{
    const json_t *first = json_object_iter_value(json_object_iter(faults));
    if (!first)
        return true;
    problem_set(problem, "%s", content_string(first, "message"));
    return content_string(first, "field") &&
           problem_within(problem, content_string(first, "field"));
}

/* What the file says too is the file's, so that a later change there takes effect. */
static void drop_repeats(json_t *sections, json_t *configured)
{
    const char *page;
    json_t *keys;
    void *next_page;
    json_object_foreach_safe(sections, next_page, page, keys)
    {
        json_t *theirs = sections_page(configured, page);
        const char *number;
        json_t *settings;
        void *next_key;
        json_object_foreach_safe(keys, next_key, number, settings)
        {
            json_t *its = json_object_get(theirs, number);
            if (its ? json_equal(its, settings) : json_object_size(settings) == 0)
                json_object_del(keys, number);
        }
        if (theirs && json_object_size(keys) == 0)
            json_object_del(sections, page);
    }
}

static struct key_set read_for(struct made_keys *made, const struct config *config)
{
    json_auto_t *stored = made->sections;
    made->sections = must(json_deep_copy(stored));
    drop_repeats(made->sections, config->key_sections);
    json_object_clear(made->left_out);
    struct key_set set = key_set_with(config, made->sections, made->left_out);
    const char *heading;
    json_t *fault;
    json_object_foreach (made->left_out, heading, fault) {
        struct problem problem;
        problem_set(&problem, "[%s] as made on the page is left out: %s", heading,
                    content_string(fault, "message"));
        log_problem(LOG_WARNING, "config", &problem);
    }
    return set;
}

void made_keys_lay_over(struct made_keys *made, struct config *config)
{
    if (json_object_size(made->sections) == 0)
        return;
    struct key_set set = read_for(made, config);
    key_set_swap(&set, config);
    key_set_free(set);
}

/* Returns those that were there, in the same form. */
static json_t *replace_overlays(const struct made_keys *made, const json_t *overlays)
{
    json_t *replaced = must(json_array());
    for (size_t i = 0; i < json_array_size(overlays); i++) {
        json_t *item = json_array_get(overlays, i);
        struct place place;
        struct problem gone;
        if (!made_keys_find_place(made->wall, item, &place, &gone))
            continue;
        const struct pages *pages = wall_pages(made->wall);
        json_t *before = must(json_copy(item));
        json_object_set_new(before, "content",
                            fields_patched(&content_fields, NULL, pages_overlay(pages, place)));
        json_array_append_new(replaced, before);

        json_auto_t *patch = must(json_object());
        const char *field;
        json_t *value;
        json_object_foreach (pages_overlay(pages, place), field, value)
            json_object_set(patch, field, json_null());
        json_object_update(patch, json_object_get(item, "content"));
        if (pages_check(pages, place, patch, &gone) && pages_check_room(pages, place, patch, &gone))
            wall_patch(made->wall, place, patch, monotonic_ms());
    }
    return replaced;
}

/* A page that came by message becomes one of these with its first key, and an undo leaves it. */
static json_t *sections_to_return_to(const struct made_keys *made, json_t *sections)
{
    json_t *before = must(json_copy(made->sections));
    json_auto_t *sent = pages_sent_names(wall_pages(made->wall));
    for (size_t i = 0; i < json_array_size(sent); i++)
        if (sections_page(sections, json_string_value(json_array_get(sent, i))))
            sections_add_page(before, json_string_value(json_array_get(sent, i)));
    return before;
}

/* Returns the step that undoes it, or NULL if it is refused. */
static json_t *apply(struct made_keys *made, struct edit edit, struct problem *problem)
{
    drop_repeats(edit.sections, made->config->key_sections);
    if (json_dumpb(edit.sections, NULL, 0, JSON_COMPACT) > (size_t)MAX_MADE_KIB * 1024) {
        problem_set(problem, "the keys made here would be over the limit of %d KiB", MAX_MADE_KIB);
        return NULL;
    }
    json_auto_t *faults = must(json_object());
    struct key_set set = key_set_with(made->config, edit.sections, faults);
    json_auto_t *new_faults = must(json_copy(faults));
    const char *heading;
    json_t *fault;
    json_object_foreach (made->left_out, heading, fault)
        if (json_equal(fault, json_object_get(faults, heading)))
            json_object_del(new_faults, heading);
    if (!made_keys_check_faults(new_faults, problem)) {
        key_set_free(set);
        return NULL;
    }
    json_t *before = sections_to_return_to(made, edit.sections);
    json_decref(made->sections);
    made->sections = json_incref(edit.sections);
    json_object_clear(made->left_out);
    json_object_update(made->left_out, faults);
    made->take(made->context, set);
    return must(json_pack("[oo]", before, replace_overlays(made, edit.overlays)));
}

static void put(const struct made_keys *made, struct edit edit, struct place place,
                json_t *settings, json_t *overlay)
{
    const char *page = page_of(made, place);
    json_object_set_new(sections_add_page(edit.sections, page), number_of(place).digits,
                        settings ? json_incref(settings) : json_object());
    json_array_append_new(edit.overlays, json_pack("{ss ss sO*}", "page", page, "key",
                                                   number_of(place).digits, "content", overlay));

    /* A page that came by message has to stay for as long as a key leads there. */
    const char *destination = content_string(settings, "goto");
    struct problem unknown;
    if (destination && pages_find(wall_pages(made->wall), destination, &place.page, &unknown))
        sections_add_page(edit.sections, page_of(made, place));
}

static bool plan_put(const struct made_keys *made, json_t *question, struct edit edit,
                     struct problem *problem)
{
    json_t *settings = json_object_get(question, "settings");
    struct place place;
    if (!made_keys_find_place(made->wall, question, &place, problem) ||
        (settings && !sections_check_settings(settings, problem)))
        return false;
    put(made, edit, place,
        settings ? settings : section_in(made, made->config->key_sections, place), NULL);
    return true;
}

static bool plan_swap(const struct made_keys *made, json_t *question, struct edit edit,
                      struct problem *problem)
{
    const struct pages *pages = wall_pages(made->wall);
    struct place places[2];
    if (!made_keys_find_place(made->wall, question, &places[0], problem) ||
        !made_keys_find_place(made->wall, json_object_get(question, "with"), &places[1], problem))
        return false;
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        json_t *overlay = pages_overlay(pages, places[i]);
        if (overlay && !pages_check_content(pages, places[1 - i].key, overlay, problem))
            return false;
        put(made, edit, places[1 - i], settings_at(made, places[i]), overlay);
    }
    return true;
}

static bool plan_new_page(const struct made_keys *made, json_t *question, struct edit edit,
                          struct problem *problem)
{
    const char *name = content_string(question, "page");
    if (!name || strchr(name, ']') || name[0] == ' ' || name[strlen(name) - 1] == ' ')
        return problem_set(problem, "expected a name, without ] or spaces at its ends");
    unsigned page;
    if (pages_find(wall_pages(made->wall), name, &page, problem))
        return problem_set(problem, "there is a page \"%.40s\" already", name);
    struct pages *trial = pages_as_configured(wall_pages(made->wall));
    json_auto_t *sent = pages_sent_names(wall_pages(made->wall));
    bool fits = pages_add_sent(trial, sent, problem) && pages_add(trial, name, &page, problem);
    pages_free(trial);
    return fits && sections_add_page(edit.sections, name);
}

static bool is_own_page(const struct made_keys *made, const char *name)
{
    return name && json_object_get(made->sections, name) &&
           !sections_page(made->config->key_sections, name);
}

static bool plan_removal(const struct made_keys *made, json_t *question, struct edit edit,
                         struct problem *problem)
{
    const char *name = content_string(question, "page");
    return (is_own_page(made, name) && json_object_del(edit.sections, name) == 0) ||
           problem_set(problem, "only a page that was added here can be removed here");
}

static bool undo(struct made_keys *made, struct problem *problem)
{
    size_t count = json_array_size(made->steps);
    if (count == 0)
        return problem_set(problem, "there is nothing to undo");
    const json_t *step = json_array_get(made->steps, count - 1);
    json_auto_t *sections = must(json_deep_copy(json_array_get(step, 0)));
    json_auto_t *redo = apply(made, (struct edit){sections, json_array_get(step, 1)}, problem);
    return redo && json_array_remove(made->steps, count - 1) == 0;
}

bool made_keys_change(struct made_keys *made, json_t *question, struct problem *problem)
{
    static const struct {
        const char *action;
        bool (*plan)(const struct made_keys *, json_t *, struct edit, struct problem *);
    } plans[] = {{"put", plan_put},
                 {"swap", plan_swap},
                 {"add page", plan_new_page},
                 {"remove page", plan_removal}};
    const char *action = content_string(question, "action");
    for (size_t i = 0; action && i < COUNT_OF(plans); i++) {
        if (strcmp(action, plans[i].action) != 0)
            continue;
        json_auto_t *sections = must(json_deep_copy(made->sections));
        json_auto_t *overlays = must(json_array());
        struct edit edit = {sections, overlays};
        if (!plans[i].plan(made, question, edit, problem) ||
            json_array_append_new(made->steps, apply(made, edit, problem)) != 0)
            return false;
        if (json_array_size(made->steps) > MAX_UNDO_STEPS)
            json_array_remove(made->steps, 0);
        return true;
    }
    if (action && strcmp(action, "undo") == 0)
        return undo(made, problem);
    return problem_set(problem, "expected an action: put, swap, add page, remove page or undo");
}

json_t *made_keys_describe(const struct made_keys *made, json_t *question, struct problem *problem)
{
    struct place place;
    if (!made_keys_find_place(made->wall, question, &place, problem))
        return NULL;
    char *text = sections_text(made->sections);
    json_t *answer =
        json_pack("{sO* sb sb sb ss}", "settings", settings_at(made, place), "hides_config",
                  section_in(made, made->sections, place) &&
                      section_in(made, made->config->key_sections, place),
                  "is_own_page", is_own_page(made, page_of(made, place)), "can_undo",
                  json_array_size(made->steps) > 0, "config", text);
    free(text);
    const struct pages *pages = wall_pages(made->wall);
    for (place.key = grid_keys(pages_grid(pages)); place.key-- > 0;)
        if (!json_object_size(pages_content(pages, place)) &&
            !json_object_size(settings_at(made, place)))
            json_object_set_new(answer, "free_key", json_string(number_of(place).digits));
    return answer;
}

static json_t *collect(void *context)
{
    struct made_keys *made = context;
    return json_object_size(made->sections) > 0 ? json_incref(made->sections) : NULL;
}

static void restore(void *context, json_t *stored)
{
    struct made_keys *made = context;
    if (!json_is_object(stored))
        return;
    json_decref(made->sections);
    made->sections = json_incref(stored);
    made->take(made->context, read_for(made, made->config));
}

struct state_section made_keys_section(struct made_keys *made)
{
    return (struct state_section){"made", made, restore, collect, .can_wait = false};
}

void made_keys_attach(struct made_keys *made, const struct config *config, struct wall *wall)
{
    made->config = config;
    made->wall = wall;
}

struct made_keys *made_keys_new(void (*take)(void *context, struct key_set set), void *context)
{
    struct made_keys *made = must_alloc(1, sizeof *made);
    *made = (struct made_keys){.take = take,
                               .context = context,
                               .sections = must(json_object()),
                               .left_out = must(json_object()),
                               .steps = must(json_array())};
    return made;
}

void made_keys_free(struct made_keys *made)
{
    json_decref(made->sections);
    json_decref(made->left_out);
    json_decref(made->steps);
    free(made);
}
