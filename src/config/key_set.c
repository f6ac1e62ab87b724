#include "config/key_set.h"

#include "base/memory.h"
#include "base/names.h"
#include "config/keys.h"
#include "config/rules.h"

#include <stdlib.h>
#include <string.h>

json_t *sections_page(json_t *sections, const char *name)
{
    const char *known;
    json_t *page;
    json_object_foreach (sections, known, page)
        if (names_match(known, name) && json_is_object(page))
            return page;
    return NULL;
}

json_t *sections_add_page(json_t *sections, const char *name)
{
    if (!sections_page(sections, name))
        json_object_set_new(sections, name, json_object());
    return sections_page(sections, name);
}

static void add_section(struct ini_file *file, const char *page, const char *number,
                        json_t *settings)
{
    char *heading = config_key_heading(page, number);
    ini_file_add(file, heading, NULL, NULL);
    const char *name;
    json_t *text;
    json_object_foreach (settings, name, text)
        if (json_is_string(text))
            ini_file_add(file, heading, name, json_string_value(text));
    free(heading);
}

struct key_set key_set_read(const struct config *config, json_t *sections, json_t *faults)
{
    struct config trial = *config;
    trial.pages = pages_new(&config->grid);
    trial.rules = rules_new();
    struct ini_file file = {.faults = faults};
    const char *page;
    json_t *keys;
    json_object_foreach (sections, page, keys) {
        struct problem unused;
        pages_add(trial.pages, page, &(unsigned){0}, &unused);
        const char *number;
        json_t *settings;
        json_object_foreach (keys, number, settings)
            add_section(&file, page, number, settings);
    }
    config_read_keys(&trial, &file);
    ini_file_clear(&file);
    for (size_t i = 0; i < config->rules->count; i++)
        if (config->rules->list[i].target != FOR_KEY)
            rules_add_copy(trial.rules, &config->rules->list[i]);
    return (struct key_set){trial.pages, trial.rules, json_incref(sections)};
}

/* They come after the rest of their page, so that a clash is laid at their door. */
static json_t *merge(json_t *configured, json_t *made, const json_t *faults)
{
    json_t *sections = must(json_deep_copy(configured));
    const char *page;
    json_t *keys;
    json_object_foreach (made, page, keys) {
        json_t *merged = sections_add_page(sections, page);
        const char *number;
        json_t *settings;
        json_object_foreach (keys, number, settings) {
            char *heading = config_key_heading(page, number);
            if (!json_object_get(faults, heading)) {
                json_object_del(merged, number);
                json_object_set(merged, number, settings);
            }
            free(heading);
        }
    }
    return sections;
}

/* One that is left out may take away what another needs, so it goes on until none is added. */
struct key_set key_set_with(const struct config *config, json_t *made, json_t *faults)
{
    for (;;) {
        json_auto_t *sections = merge(config->key_sections, made, faults);
        json_auto_t *found = must(json_object());
        struct key_set set = key_set_read(config, sections, found);
        if (json_object_size(found) == 0)
            return set;
        key_set_free(set);
        size_t known = json_object_size(faults);
        json_object_update_missing(faults, found);
        if (json_object_size(faults) == known)
            return key_set_read(config, config->key_sections, found);
    }
}

void key_set_swap(struct key_set *set, struct config *config)
{
    struct key_set its = {config->pages, config->rules, config->sections_in_force};
    config->pages = set->pages;
    config->rules = set->rules;
    config->sections_in_force = set->sections;
    *set = its;
}

void key_set_free(struct key_set set)
{
    pages_free(set.pages);
    rules_release(set.rules);
    json_decref(set.sections);
}

bool sections_check_settings(json_t *settings, struct problem *problem)
{
    const char *name;
    json_t *text;
    json_object_foreach (settings, name, text) {
        char *line = json_is_string(text) ? ini_line(name, json_string_value(text)) : NULL;
        bool fits = line;
        free(line);
        if (!fits) {
            problem_set(problem,
                        "this does not fit on one line of a config; write \\n for a break");
            return problem_within(problem, name);
        }
    }
    return json_is_object(settings) || problem_set(problem, "expected an object of settings");
}

static void write_section(FILE *out, const char *page, const char *number, json_t *settings)
{
    char *heading = config_key_heading(page, number);
    fprintf(out, "%s[%s]\n", ftell(out) > 0 ? "\n" : "", heading);
    free(heading);
    const char *name;
    json_t *text;
    json_object_foreach (settings, name, text) {
        char *line = json_is_string(text) ? ini_line(name, json_string_value(text)) : NULL;
        if (line)
            fprintf(out, "%s\n", line);
        free(line);
    }
}

char *sections_text(json_t *sections)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = must(open_memstream(&text, &size));
    const char *page;
    json_t *keys;
    json_object_foreach (sections, page, keys) {
        if (json_object_size(keys) == 0) /* a heading alone makes the page */
            write_section(out, page, "1", NULL);
        const char *number;
        json_t *settings;
        json_object_foreach (keys, number, settings)
            write_section(out, page, number, settings);
    }
    fclose(out);
    return text;
}
