#include "draw/icons.h"

#include "base/memory.h"
#include "draw/icon_names.h"
#include "draw/typeface.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#define PLACEHOLDER "help-box"
#define TRIAL_SIZE ((struct size){24, 24})

/* The cache holds at most 650 KiB of small icons, and one large icon. */
#define CACHE_SLOTS 509
#define LARGEST_SMALL_SIZE 36

struct cached_icon {
    unsigned glyph;
    struct size size;
    struct canvas *ink;
};

struct icons {
    struct icon_names *names;
    struct typeface *face;
    bool own_font;
    unsigned placeholder;
    /* The last lookup is cached, because checking and layout ask for the same icon several
     * times. */
    char last_name[ICON_NAME_SIZE];
    unsigned last_glyph;
    struct cached_icon small[CACHE_SLOTS];
    struct cached_icon large;
};

/* An icon keeps its code point from one release of the font to the next, so the list of names also
 * works for a user's font. Icons that are newer than the list are looked up by their glyph names in
 * that font. */
static unsigned look_up_glyph(struct icons *icons, const char *name)
{
    int32_t character = icon_names_find(icons->names, name);
    if (character)
        return typeface_find(icons->face, character);
    return icons->own_font ? typeface_find_named(icons->face, name) : 0;
}

static unsigned find_glyph(struct icons *icons, const char *name)
{
    if (strlen(name) >= sizeof icons->last_name)
        return look_up_glyph(icons, name);
    if (strcmp(name, icons->last_name) != 0) {
        snprintf(icons->last_name, sizeof icons->last_name, "%s", name);
        icons->last_glyph = look_up_glyph(icons, name);
    }
    return icons->last_glyph;
}

static bool open_font(struct icons *icons, const char *path, struct problem *problem)
{
    icons->face = typeface_open(path, problem);
    if (!icons->face)
        return false;
    icons->placeholder = find_glyph(icons, PLACEHOLDER);
    if (!icons->placeholder)
        return problem_set(problem, "%s is not a Material Design Icons font of version 5 or later",
                           path);
    /* FreeType opens a font that is cut short, and then draws blank glyphs. */
    return !icons->own_font || icons_get(icons, PLACEHOLDER, TRIAL_SIZE)->width > 0 ||
           problem_set(problem, "%s is damaged or cut short: its icons are blank", path);
}

struct icons *icons_new(const char *folder, const char *own_font, struct problem *problem)
{
    struct icons *icons = must_alloc(1, sizeof *icons);
    char *names_path = must_format("%s/icon-names.txt", folder);
    char *font_path = own_font ? must_strdup(own_font) : must_format("%s/icons.ttf", folder);
    icons->own_font = own_font != NULL;
    icons->names = icon_names_open(names_path, problem);
    if (!icons->names || !open_font(icons, font_path, problem)) {
        icons_free(icons);
        icons = NULL;
    }
    free(names_path);
    free(font_path);
    return icons;
}

void icons_free(struct icons *icons)
{
    if (!icons)
        return;
    for (size_t i = 0; i < CACHE_SLOTS; i++)
        free(icons->small[i].ink);
    free(icons->large.ink);
    typeface_close(icons->face);
    icon_names_close(icons->names);
    free(icons);
}

void icons_each(struct icons *icons, void (*visit)(void *context, const char *name), void *context)
{
    icon_names_each(icons->names, visit, context);
}

bool icons_check(struct icons *icons, const char *name, struct problem *problem)
{
    if (find_glyph(icons, name))
        return true;
    if (icon_names_find(icons->names, name))
        return problem_set(problem, "the icon \"%s\" is newer than the font in icon_font", name);
    char nearest[ICON_NAME_SIZE];
    if (icon_names_suggest(icons->names, name, nearest))
        return problem_set(problem, "unknown icon \"%s\"; did you mean \"%s\"?", name, nearest);
    return problem_set(problem, "unknown icon \"%s\"", name);
}

static struct cached_icon *slot_for(struct icons *icons, unsigned glyph, struct size size)
{
    if (MAX(size.width, size.height) > LARGEST_SMALL_SIZE)
        return &icons->large;
    unsigned shape = (unsigned)(size.width * LARGEST_SMALL_SIZE + size.height);
    return &icons->small[(glyph * LARGEST_SMALL_SIZE + shape) % CACHE_SLOTS];
}

const struct canvas *icons_get(struct icons *icons, const char *name, struct size size)
{
    unsigned glyph = find_glyph(icons, name);
    if (!glyph)
        glyph = icons->placeholder;
    struct cached_icon *slot = slot_for(icons, glyph, size);
    if (slot->glyph != glyph || slot->size.width != size.width ||
        slot->size.height != size.height) {
        int ascent;
        struct canvas *ink = typeface_render(icons->face, glyph, size, SMOOTH_SHAPES, &ascent);
        free(slot->ink);
        *slot = (struct cached_icon){glyph, size, ink ? ink : canvas_new(0, 0)};
    }
    return slot->ink;
}
