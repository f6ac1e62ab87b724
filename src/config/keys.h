/* The config's [key N] and [page NAME key N] sections. */
#pragma once

#include "config/config.h"
#include "config/ini_file.h"

bool config_is_key_section(const char *section);

/* Fills config->pages from them. What is wrong is reported through `file`. */
void config_read_keys(struct config *config, struct ini_file *file);

/* Once they have been read: a new object with every page, as key_set.h describes it. */
json_t *config_key_sections(struct config *config, const struct ini_file *file);
