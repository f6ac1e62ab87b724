/* Draws a key's content on a canvas. */
#pragma once

#include "base/problem.h"
#include "draw/canvas.h"
#include "draw/gauge.h"

/* Holds the fonts and icons. */
struct painter;

/* What to draw. Each part may be NULL, and at most one of icon, image and bitmap is set. */
struct scene {
    const char *text;  /* valid UTF-8 */
    const char *icon;  /* lower case, without "mdi:"; an unknown name draws a placeholder */
    const char *image; /* from image_compact() */
    const struct canvas *bitmap;
    struct gauge gauge;
    bool invert;
    bool pins_last_line;
    bool has_ink;    /* the key is a display with fine pixels, on which a set pixel is lit */
    struct size key; /* the size of one key if the canvas is a block of keys, or else zero */
    int aspect;      /* a pixel's height, in percent of its width; zero if it is square */
};

/* `icon_font` is a path, or NULL for the font that came with the program. Returns NULL on
 * failure. */
struct painter *painter_new(const char *icon_font, struct problem *problem);

/* Takes NULL. */
void painter_free(struct painter *painter);

/* Sets the language for hyphenation. Fails if the language has no dictionary. */
bool painter_set_language(struct painter *painter, const char *language, struct problem *problem);

/* Visits every icon's name in alphabetical order. `name` is valid only during the visit. */
void painter_each_icon(struct painter *painter, void (*visit)(void *context, const char *name),
                       void *context);

/* Fails, with a suggestion, if there is no icon of that name. */
bool painter_check_icon(struct painter *painter, const char *icon, struct problem *problem);

#define CELL_WIDTH 5
#define CELL_HEIGHT 8

/* Draws one character for a cell of a character display. The bottom row is for descenders, and bit
 * 4 of each row is the leftmost pixel. Fails if the character cannot be drawn so small. */
bool painter_cell(struct painter *painter, int32_t character, uint8_t rows[CELL_HEIGHT]);

/* Replaces all of `canvas` with the scene as it looks `age_ms` after it appeared. Returns the age
 * at which the drawing next changes, or NEVER for a still picture. */
uint64_t painter_draw(struct painter *painter, const struct scene *scene, uint64_t age_ms,
                      struct canvas *canvas);

/* A running total. It is a measure of the time that hyphenating new words has taken. */
uint64_t painter_dictionary_bytes_read(const struct painter *painter);
