#include "config/rules.h"

#include "base/memory.h"
#include "base/names.h"
#include "message/content.h"

#include <stdlib.h>
#include <string.h>

static bool is_in(struct config *config, const struct ini_entry *entry, rule_section_finder *find,
                  struct rule_section section)
{
    struct rule_section its;
    return entry->name && find(config, entry, &its) && its.target == section.target &&
           its.place.page == section.place.page && its.place.key == section.place.key;
}

bool config_is_rule_entry(struct config *config, const struct ini_file *file,
                          const struct ini_entry *entry, rule_section_finder *find)
{
    struct rule_section section;
    if (!entry->name || !find(config, entry, &section))
        return false;
    if (rule_setting_named(entry->name) || section.target == FOR_TERMINAL_LINE)
        return true;
    if (section.target != FOR_KEY || !template_is_in(entry->value))
        return false;
    for (const struct ini_entry *other = file->entries; other < file->entries + file->count;
         other++)
        if (other->name &&
            (names_match(other->name, "follow") || names_match(other->name, "device")) &&
            is_in(config, other, find, section))
            return true;
    return false;
}

char *config_key_value(const struct ini_entry *entry)
{
    const char *setting = rule_setting_named(entry->name);
    bool is_message = setting && (strstr(setting, "send") || strstr(setting, "payload"));
    return ini_entry_value(entry, is_message || names_match(entry->name, "text") ||
                                      names_match(entry->name, "bitmap") ||
                                      template_is_in(entry->value));
}

char *config_key_heading(const char *page, const char *number)
{
    return names_match(page, "main") ? must_format("key %s", number)
                                     : must_format("page %s key %s", page, number);
}

static char *name_of(const struct config *config, struct rule_section section)
{
    unsigned number = section.place.key + 1;
    if (section.target != FOR_KEY)
        return must_format("terminal %s %u", section.target == FOR_TERMINAL_KEY ? "key" : "line",
                           number);
    char digits[12];
    snprintf(digits, sizeof digits, "%u", number);
    return config_key_heading(pages_name(config->pages, section.place.page), digits);
}

/* What one section says. */
struct draft {
    json_t *settings;
    json_t *plain;
    json_t *entries; /* the index of the last for each setting */
};

static bool add_entry(struct draft *draft, enum rule_target target, const struct ini_entry *entry,
                      json_int_t index, struct problem *problem)
{
    const char *setting = rule_setting_named(entry->name);
    bool is_text = names_match(entry->name, "text");
    if (!setting && !is_text && target == FOR_TERMINAL_LINE)
        return problem_set(problem, "a line takes `text`, and the settings for following");
    const char *name = setting ? setting : is_text ? "text" : entry->name;
    bool is_template = template_is_in(entry->value);
    char *text = config_key_value(entry);
    json_object_set_new(setting || is_template ? draft->settings : draft->plain, name,
                        json_string_nocheck(text));
    json_object_set_new(draft->entries, name, json_integer(index));
    free(text);
    return true;
}

static bool has_double_action(json_t *settings)
{
    const char *name;
    json_t *text;
    json_object_foreach (settings, name, text)
        if (rule_setting_named(name) && strncmp(name, "double_", strlen("double_")) == 0)
            return true;
    return false;
}

static void ask_for_doubles(struct config *config, struct rule_section section)
{
    json_auto_t *patch = must(json_pack("{sb}", "double", true));
    if (section.target == FOR_KEY)
        pages_patch_own(config->pages, section.place, patch);
    else if (section.target == FOR_TERMINAL_KEY)
        config->terminal.keys[section.place.key].wants_double = true;
}

static void read_section(struct config *config, struct ini_file *file, rule_section_finder *find,
                         size_t first, struct rule_section section, bool *is_read)
{
    json_auto_t *settings = must(json_object());
    json_auto_t *entries = must(json_object());
    json_auto_t *plain =
        must(section.target == FOR_KEY ? json_copy(pages_content(config->pages, section.place))
                                       : json_object());
    struct draft draft = {settings, plain, entries};
    struct problem problem;
    for (size_t i = first; i < file->count; i++) {
        const struct ini_entry *entry = &file->entries[i];
        if (!is_in(config, entry, find, section) ||
            !config_is_rule_entry(config, file, entry, find))
            continue;
        is_read[i] = true;
        if (!add_entry(&draft, section.target, entry, (json_int_t)i, &problem))
            ini_file_error(file, entry, &problem);
    }
    char *name = name_of(config, section);
    if (!rules_add(config->rules, section.target, section.place, name, settings, plain, &problem)) {
        const json_t *index = json_object_get(entries, problem.field);
        ini_file_error(file, &file->entries[index ? (size_t)json_integer_value(index) : first],
                       &problem);
    } else if (has_double_action(settings)) {
        ask_for_doubles(config, section);
    }
    free(name);
}

void config_read_rules(struct config *config, struct ini_file *file, rule_section_finder *find)
{
    bool *is_read = must_alloc(file->count + 1, sizeof *is_read);
    for (size_t i = 0; i < file->count; i++) {
        struct rule_section section;
        if (!is_read[i] && config_is_rule_entry(config, file, &file->entries[i], find) &&
            find(config, &file->entries[i], &section))
            read_section(config, file, find, i, section, is_read);
    }
    free(is_read);
}
