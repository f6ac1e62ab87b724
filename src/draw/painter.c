#include "draw/painter.h"

#include "base/clock.h"
#include "base/memory.h"
#include "draw/assets.h"
#include "draw/bidi.h"
#include "draw/block_layout.h"
#include "draw/syllables.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#define LOWEST_STRIP_WITH_GAUGE 16

struct painter {
    struct fonts *fonts;
    struct icons *icons;
    struct image_cache *image_cache;
    struct syllables *syllables;
};

struct painter *painter_new(const char *icon_font, struct problem *problem)
{
    struct painter *painter = must_alloc(1, sizeof *painter);
    painter->image_cache = image_cache_new();
    painter->syllables = syllables_new();
    char *folder = assets_folder();
    painter->fonts = fonts_new(folder, UNIFONT_DIR, problem);
    if (painter->fonts)
        painter->icons = icons_new(folder, icon_font, problem);
    free(folder);
    if (painter->icons)
        return painter;
    painter_free(painter);
    return NULL;
}

void painter_free(struct painter *painter)
{
    if (!painter)
        return;
    fonts_free(painter->fonts);
    icons_free(painter->icons);
    image_cache_free(painter->image_cache);
    free(painter->syllables);
    free(painter);
}

bool painter_set_language(struct painter *painter, const char *language, struct problem *problem)
{
    return syllables_set_language(painter->syllables, language, problem);
}

uint64_t painter_dictionary_bytes_read(const struct painter *painter)
{
    return syllables_bytes_read(painter->syllables);
}

void painter_each_icon(struct painter *painter, void (*visit)(void *context, const char *name),
                       void *context)
{
    icons_each(painter->icons, visit, context);
}

bool painter_check_icon(struct painter *painter, const char *icon, struct problem *problem)
{
    return icons_check(painter->icons, icon, problem);
}

static void fill_cell(const struct glyph *glyph, uint8_t rows[CELL_HEIGHT])
{
    int top = MAX(0, MIN(CELL_HEIGHT - 1 - glyph->ascent, CELL_HEIGHT - glyph->height));
    int left = (CELL_WIDTH - glyph->width) / 2;
    memset(rows, 0, CELL_HEIGHT);
    for (int y = 0; y < glyph->height; y++)
        for (int x = 0; x < glyph->width; x++)
            rows[top + y] |= (uint8_t)((glyph->rows[y] >> x & 1) << (CELL_WIDTH - 1 - left - x));
}

/* Shortens a letter that its accent makes too high for a cell, by removing blank rows and rows that
 * repeat the row above. */
static void shorten(struct glyph *glyph)
{
    for (int y = 1; y < glyph->height && glyph->ascent >= CELL_HEIGHT;) {
        if (glyph->rows[y] != 0 && glyph->rows[y] != glyph->rows[y - 1]) {
            y++;
            continue;
        }
        glyph->height--;
        glyph->ascent--;
        memmove(&glyph->rows[y], &glyph->rows[y + 1],
                (size_t)(glyph->height - y) * sizeof glyph->rows[0]);
    }
}

bool painter_cell(struct painter *painter, int32_t character, uint8_t rows[CELL_HEIGHT])
{
    if (fonts_wide_cell(painter->fonts, character))
        return false;
    for (int font = FONT_MEDIUM; font >= FONT_TINY; font--) {
        struct glyph glyph = *fonts_glyph(painter->fonts, (enum font)font, character);
        shorten(&glyph);
        if (glyph.width <= CELL_WIDTH && glyph.height <= CELL_HEIGHT) {
            fill_cell(&glyph, rows);
            return true;
        }
    }
    return false;
}

static uint64_t draw_scene(struct painter *painter, const struct scene *scene, uint64_t age_ms,
                           struct canvas *canvas)
{
    struct picture picture = {
        painter->icons, painter->image_cache, scene->aspect ? scene->aspect : PERCENT,
        scene->icon,    scene->image,         scene->bitmap,
        scene->has_ink};
    struct phrase *phrase = phrase_new(scene->text ? scene->text : "");
    syllables_mark(painter->syllables, phrase);
    bidi_shape(phrase);
    struct label label;
    label_init(&label, painter->fonts, phrase, scene->invert ? 1 : 0);
    label.smallest = scene->has_ink ? FONT_MEDIUM : FONT_TINY;

    canvas_clear(canvas);
    struct size key = scene->key.width ? scene->key : (struct size){canvas->width, canvas->height};
    struct parts parts = {
        .picture = scene->icon || scene->image || scene->bitmap ? &picture : NULL,
        .label = phrase->length > 0 ? &label : NULL,
        .gauge = scene->gauge.kind != GAUGE_NONE ? &scene->gauge : NULL,
    };
    uint64_t next_ms = block_layout_draw(parts, key, age_ms, canvas);
    if (scene->invert)
        canvas_invert(canvas);
    free(phrase);
    return next_ms;
}

static uint64_t draw_strip(struct painter *painter, struct scene scene, uint64_t age_ms,
                           struct box strip, struct canvas *canvas)
{
    struct canvas *part = canvas_new(strip.width, strip.height);
    scene.key = (struct size){0};
    uint64_t next_ms = draw_scene(painter, &scene, age_ms, part);
    canvas_stamp(canvas, part, strip);
    free(part);
    return next_ms;
}

/* For `pin_last_line`: the last line stands still in the lower half, and the other lines scroll in
 * the upper half. If the lower half is too small, only the last line is drawn, on the whole
 * canvas. */
static uint64_t draw_pinned(struct painter *painter, const struct scene *scene,
                            const char *line_end, uint64_t age_ms, struct canvas *canvas)
{
    struct scene below = *scene;
    below.text = line_end + 1;
    below.icon = below.image = NULL;
    below.bitmap = NULL;
    struct box top = {0, 0, canvas->width, canvas->height / 2};
    struct box bottom = {0, top.height, canvas->width, canvas->height - top.height};
    bool is_crowded = scene->gauge.kind != GAUGE_NONE && bottom.height < LOWEST_STRIP_WITH_GAUGE;
    canvas_clear(canvas);
    if (is_crowded || draw_strip(painter, below, age_ms, bottom, canvas) != NEVER)
        return draw_scene(painter, &below, age_ms, canvas);
    char *start = must(strndup(scene->text, (size_t)(line_end - scene->text)));
    struct scene above = {.text = start, .invert = scene->invert, .has_ink = scene->has_ink};
    uint64_t next_ms = draw_strip(painter, above, age_ms, top, canvas);
    free(start);
    return next_ms;
}

uint64_t painter_draw(struct painter *painter, const struct scene *scene, uint64_t age_ms,
                      struct canvas *canvas)
{
    uint64_t next_ms = draw_scene(painter, scene, age_ms, canvas);
    const char *line_end = scene->pins_last_line && scene->text ? strrchr(scene->text, '\n') : NULL;
    return next_ms != NEVER && line_end ? draw_pinned(painter, scene, line_end, age_ms, canvas)
                                        : next_ms;
}
