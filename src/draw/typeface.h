/* One font file, read through FreeType. */
#pragma once

#include "base/problem.h"
#include "draw/canvas.h"

struct typeface;

/* Returns NULL on failure. */
struct typeface *typeface_open(const char *path, struct problem *problem);

/* Takes NULL. */
void typeface_close(struct typeface *face);

/* Both return a glyph's index, or 0 if the font lacks the glyph. A search by name is slow. */
unsigned typeface_find(struct typeface *face, int32_t character);
unsigned typeface_find_named(struct typeface *face, const char *name);

enum glyph_shapes {
    SMOOTH_SHAPES,
    WHOLE_PIXELS, /* every edge lies between two pixels, which makes drawing quicker */
};

/* Returns a glyph without its blank rows and columns, or NULL if it is damaged. `size` is in pixels
 * to the em, and a bitmap font ignores it. `ascent` gets the number of rows above the baseline.
 * The caller frees the result. */
struct canvas *typeface_render(struct typeface *face, unsigned index, struct size size,
                               enum glyph_shapes shapes, int *ascent);
