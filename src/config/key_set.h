/* The sections of keys apart from the file, as {PAGE: {NUMBER: {SETTING: TEXT}}}, so that the page
 * can put others in their place. */
#pragma once

#include "config/config.h"

struct key_set {
    struct pages *pages;
    struct rules *rules; /* the terminal's too */
    json_t *sections;
};

/* Reads only these sections. Each that is wrong is noted in `faults`, as {"field", "message"}
 * under its heading. */
struct key_set key_set_read(const struct config *config, json_t *sections, json_t *faults);

/* The file's sections, with those of `made` in their place unless they are wrong. */
struct key_set key_set_with(const struct config *config, json_t *made, json_t *faults);

/* Exchanges it with the config's own. */
void key_set_swap(struct key_set *set, struct config *config);
void key_set_free(struct key_set set);

/* The page of that name in any spelling: borrowed, or NULL. The second adds it if need be. */
json_t *sections_page(json_t *sections, const char *name);
json_t *sections_add_page(json_t *sections, const char *name);

/* Refuses settings that are not text, or that no line of a file can hold. */
bool sections_check_settings(json_t *settings, struct problem *problem);

/* As the text of a file. The caller frees it. */
char *sections_text(json_t *sections);
