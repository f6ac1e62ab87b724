/* The settings with which keys and the terminal's lines follow and act. */
#pragma once

#include "config/config.h"
#include "config/ini_file.h"

/* A section that may have such settings. It can stand in the file in several parts. */
struct rule_section {
    enum rule_target target;
    struct place place;
};

/* The caller frees these two: the value of a key's setting, and the usual heading of a key. */
char *config_key_value(const struct ini_entry *entry);
char *config_key_heading(const char *page, const char *number);

/* Says which section an entry is in, if it is in one that the caller knows. */
typedef bool rule_section_finder(struct config *config, const struct ini_entry *entry,
                                 struct rule_section *section);

/* Whether config_read_rules() reads this entry, and not the section's own reader. */
bool config_is_rule_entry(struct config *config, const struct ini_file *file,
                          const struct ini_entry *entry, rule_section_finder *find);

/* Call it once the rest of those sections has been read. */
void config_read_rules(struct config *config, struct ini_file *file, rule_section_finder *find);
