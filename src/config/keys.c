#include "config/keys.h"

#include "base/memory.h"
#include "base/names.h"
#include "base/text.h"
#include "config/rules.h"
#include "draw/image.h"
#include "message/payload.h"
#include "message/values.h"
#include "wall/appearance.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A reload decodes them all within one turn of the loop. */
#define MAX_MEGAPIXELS 16

struct heading {
    char page[128];
    const char *number;
};

static bool starts_with(const char *text, const char *word)
{
    return strncasecmp(text, word, strlen(word)) == 0;
}

static const char *find_key_word(const char *section, const char **number)
{
    const char *at = section + strlen(section);
    while (at > section && isdigit((unsigned char)at[-1]))
        at--;
    *number = at;
    while (at > section && strchr(" \t_-", at[-1]))
        at--;
    bool found = **number && at - section >= 3 && starts_with(at - 3, "key");
    return found ? at - 3 : NULL;
}

static bool parse_heading(const char *section, struct heading *heading)
{
    const char *key_word = find_key_word(section, &heading->number);
    snprintf(heading->page, sizeof heading->page, "main");
    if (key_word == section)
        return true;
    if (!key_word || !starts_with(section, "page "))
        return false;
    const char *name = section + strlen("page ");
    snprintf(heading->page, sizeof heading->page, "%.*s", (int)(key_word - name), name);
    return true;
}

bool config_is_key_section(const char *section)
{
    struct heading heading;
    return parse_heading(section, &heading);
}

/* Adds the page if it is new. */
static bool find_place(struct pages *pages, const struct ini_entry *entry, struct place *place,
                       struct problem *problem)
{
    struct heading heading;
    parse_heading(entry->section, &heading);
    return pages_add(pages, text_trim(heading.page), &place->page, problem) &&
           pages_find_key(pages, heading.number, place, problem);
}

static bool find_section(struct config *config, const struct ini_entry *entry,
                         struct rule_section *section)
{
    struct problem unused;
    section->target = FOR_KEY;
    return config_is_key_section(entry->section) &&
           find_place(config->pages, entry, &section->place, &unused);
}

/* `name` is dealt with before, and is here to be suggested. */
static const struct field name_field = {.name = "name", .read = value_to_text};
static const struct fields section_fields = {&name_field, 1, &content_fields, NULL};

/* No field is within one letter of such a setting. Returns false. */
static bool suggest_rule_setting(const char *name, struct problem *problem)
{
    struct suggestion suggestion = suggestion_for(name);
    for (size_t i = 0; rule_setting_at(i); i++)
        suggestion_offer(&suggestion, rule_setting_at(i));
    if (!suggestion.best || suggestion.distance > 1)
        return false;
    problem_set(problem, "unknown setting \"%.40s\"%s", name, suggestion_hint(&suggestion, ""));
    return problem_within(problem, name);
}

static bool apply_field(struct config *config, struct ini_file *file, const struct ini_entry *entry,
                        struct place place, struct problem *problem)
{
    char *text = config_key_value(entry);
    json_auto_t *value = payload_from_bare_text(text);
    free(text);

    if (names_match(entry->name, "name"))
        return json_is_null(value) ||
               pages_name_key(config->pages, place, json_string_value(value), problem) ||
               problem_within(problem, "name");

    json_auto_t *patch = fields_read_one(&section_fields, entry->name, value, problem);
    if (!patch)
        return suggest_rule_setting(entry->name, problem);
    if (!pages_check(config->pages, place, patch, problem))
        return false;
    pages_patch_own(config->pages, place, patch);
    /* Only a warning: icons are renamed now and then, and an upgrade must not stop the wall. */
    if (!appearance_check_icon(config->painter, patch, problem))
        ini_file_warning(file, entry, problem);
    return true;
}

/* What a line depends on is read before it, wherever it stands in the file. */
enum stage_of_reading {
    READ_PAGES,
    READ_SPANS,
    READ_THE_REST,
};

static void read_entry(struct config *config, struct ini_file *file, const struct ini_entry *entry,
                       enum stage_of_reading stage)
{
    struct place place = {0};
    struct problem problem;
    if (!find_place(config->pages, entry, &place, &problem)) {
        if (stage == READ_PAGES && ini_entry_opens_section(entry))
            ini_file_error(file, entry, &problem);
        return;
    }
    if (entry->name && stage == (names_match(entry->name, "span") ? READ_SPANS : READ_THE_REST) &&
        !config_is_rule_entry(config, file, entry, find_section) &&
        !apply_field(config, file, entry, place, &problem))
        ini_file_error(file, entry, &problem);
}

static uint64_t pixels_of(const struct ini_entry *entry)
{
    if (!entry->name || !names_match(entry->name, "image"))
        return 0;
    char *text = ini_entry_value(entry, false);
    uint64_t pixels = image_pixels(text);
    free(text);
    return pixels;
}

static bool check_images(struct ini_file *file)
{
    uint64_t pixels = 0;
    for (size_t i = 0; i < file->count; i++) {
        pixels += pixels_of(&file->entries[i]);
        if (pixels > (uint64_t)MAX_MEGAPIXELS << 20) {
            struct problem problem;
            problem_set(&problem, "the images together are over the limit of %d megapixels",
                        MAX_MEGAPIXELS);
            ini_file_error(file, &file->entries[i], &problem);
            return false;
        }
    }
    return true;
}

void config_read_keys(struct config *config, struct ini_file *file)
{
    if (!check_images(file))
        return;
    for (enum stage_of_reading stage = READ_PAGES; stage <= READ_THE_REST; stage++)
        for (size_t i = 0; i < file->count; i++)
            if (config_is_key_section(file->entries[i].section))
                read_entry(config, file, &file->entries[i], stage);
    config_read_rules(config, file, find_section);
}

json_t *config_key_sections(struct config *config, const struct ini_file *file)
{
    json_t *sections = must(json_object());
    for (unsigned page = 0; page < pages_count(config->pages); page++)
        json_object_set_new(sections, pages_name(config->pages, page), json_object());
    for (size_t i = 0; i < file->count; i++) {
        const struct ini_entry *entry = &file->entries[i];
        struct rule_section section;
        if (!entry->name || !find_section(config, entry, &section))
            continue;
        json_t *keys = json_object_get(sections, pages_name(config->pages, section.place.page));
        char *number = must_format("%u", section.place.key + 1);
        char *text = config_key_value(entry);
        if (!json_object_get(keys, number))
            json_object_set_new(keys, number, json_object());
        json_object_del(json_object_get(keys, number), entry->name); /* the order counts */
        json_object_set_new(json_object_get(keys, number), entry->name, json_string(text));
        free(text);
        free(number);
    }
    return sections;
}
