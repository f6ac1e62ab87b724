#include "draw/fonts.h"

#include "base/memory.h"
#include "draw/phrase.h"
#include "draw/tiny_font.h"
#include "draw/typeface.h"

#include <stdlib.h>
#include <sys/param.h>
#include <utf8proc.h>

#define UNIFONT_SIZE ((struct size){16, 16})
#define FIRST_IDEOGRAPH 0x3400
#define LAST_OF_BASIC_PLANE 0xFFFF
#define OVERLAY_CLASS 1
#define DAGESH_CLASS 21
#define CACHE_SLOTS 509 /* a prime, so that other alphabets do not all collide with ASCII */

enum file {
    FILE_4X6,
    FILE_5X7,
    FILE_6X9,
    FILE_6X12,
    FILE_6X13,
    FILE_7X13_BOLD,
    FILE_9X15_BOLD,
    FILE_10X20,
    FILE_COUNT,
};

static const char *const file_names[FILE_COUNT] = {"4x6",  "5x7",   "6x9",   "6x12",
                                                   "6x13", "7x13B", "9x15B", "10x20"};

static const struct design {
    enum file file;
    int height;
    int space;
} designs[FONT_COUNT] = {
    [FONT_TINY] = {FILE_4X6, 5, 1},       [FONT_SMALL] = {FILE_5X7, 6, 1},
    [FONT_MEDIUM] = {FILE_6X12, 7, 2},    [FONT_TALL] = {FILE_6X13, 9, 2},
    [FONT_BOLD] = {FILE_7X13_BOLD, 9, 2}, [FONT_LARGE] = {FILE_9X15_BOLD, 10, 3},
    [FONT_HUGE] = {FILE_10X20, 13, 3},
};

/* The font files are fixed-width. The small ones squeeze wide letters, and some others draw a full
 * stop as a plus sign. A font borrows such characters from a file that draws them well. */
static const struct loan {
    enum font borrower;
    enum file lender;
    const uint16_t *characters;
} loans[] = {
    {FONT_TINY, FILE_6X9, u"#"},      {FONT_SMALL, FILE_6X9, u"MWmw%#ДЖМФШЩЫЮджмфшщыюΜΦΨφψω"},
    {FONT_SMALL, FILE_4X6, u"g"},     {FONT_SMALL, FILE_6X9, u"N0"},
    {FONT_MEDIUM, FILE_5X7, u"°"},    {FONT_TALL, FILE_6X12, u".,:;"},
    {FONT_BOLD, FILE_6X13, u"MWmw"},  {FONT_BOLD, FILE_6X12, u".,:;"},
    {FONT_LARGE, FILE_6X12, u".,:;"},
};

struct optional_face {
    char *path; /* NULL after the first attempt to open the file */
    struct typeface *face;
};

struct cached_glyph {
    int32_t character;
    struct glyph glyph;
};

struct fonts {
    struct typeface *faces[FILE_COUNT];
    struct optional_face unifont;
    struct optional_face unifont_upper;
    struct cached_glyph cache[FONT_COUNT][CACHE_SLOTS];
};

struct fonts *fonts_new(const char *folder, const char *unifont_folder, struct problem *problem)
{
    struct fonts *fonts = must_alloc(1, sizeof *fonts);
    fonts->unifont.path = must_format("%s/unifont.otf", unifont_folder);
    fonts->unifont_upper.path = must_format("%s/unifont_upper.otf", unifont_folder);
    for (int file = 0; file < FILE_COUNT; file++) {
        char *path = must_format("%s/%s.pcf", folder, file_names[file]);
        fonts->faces[file] = typeface_open(path, problem);
        free(path);
        if (!fonts->faces[file]) {
            fonts_free(fonts);
            return NULL;
        }
    }
    return fonts;
}

static void close_optional(struct optional_face *optional)
{
    free(optional->path);
    typeface_close(optional->face);
}

void fonts_free(struct fonts *fonts)
{
    if (!fonts)
        return;
    for (int file = 0; file < FILE_COUNT; file++)
        typeface_close(fonts->faces[file]);
    close_optional(&fonts->unifont);
    close_optional(&fonts->unifont_upper);
    free(fonts);
}

/* Renders the character into `glyph`. Fails if `face` is NULL, or if its glyph is missing or
 * blank. */
static bool take_from(struct typeface *face, int32_t character, struct glyph *glyph)
{
    unsigned index = face ? typeface_find(face, character) : 0;
    int ascent = 0;
    struct canvas *ink =
        index ? typeface_render(face, index, UNIFONT_SIZE, WHOLE_PIXELS, &ascent) : NULL;
    if (!ink)
        return false;
    *glyph = (struct glyph){.width = (uint8_t)MIN(ink->width, GLYPH_MAX_WIDTH),
                            .height = (uint8_t)MIN(ink->height, GLYPH_MAX_HEIGHT),
                            .ascent = (int8_t)ascent};
    for (int y = 0; y < glyph->height; y++)
        for (int x = 0; x < glyph->width; x++)
            glyph->rows[y] |= (uint16_t)(canvas_get(ink, x, y) << x);
    free(ink);
    return glyph->height > 0;
}

static bool take_borrowed(struct fonts *fonts, enum font font, int32_t character,
                          struct glyph *glyph)
{
    for (const struct loan *loan = loans; loan < loans + COUNT_OF(loans); loan++)
        for (const uint16_t *lent = loan->characters; *lent; lent++)
            if (loan->borrower == font && *lent == character)
                return take_from(fonts->faces[loan->lender], character, glyph);
    return false;
}

/* Takes the glyph from the file `own` or, failing that, from the nearest file that has it. Smaller
 * fonts are tried first, since their glyphs do not make the line taller. */
static bool take_nearest(struct fonts *fonts, enum file own, int32_t character, struct glyph *glyph)
{
    for (int file = (int)own; file >= (int)MIN(own, FILE_5X7); file--)
        if (take_from(fonts->faces[file], character, glyph))
            return true;
    for (int file = (int)own + 1; file < FILE_COUNT; file++)
        if (take_from(fonts->faces[file], character, glyph))
            return true;
    return false;
}

/* Opens the Unifont file for this character on first use. Returns NULL if that file is not
 * installed. */
static struct typeface *unifont_for(struct fonts *fonts, int32_t character)
{
    struct optional_face *unifont =
        character > LAST_OF_BASIC_PLANE ? &fonts->unifont_upper : &fonts->unifont;
    if (unifont->path) {
        struct problem ignored;
        unifont->face = typeface_open(unifont->path, &ignored);
        free(unifont->path);
        unifont->path = NULL;
    }
    return unifont->face;
}

static struct glyph empty_box(int height)
{
    int width = height * 2 / 3;
    struct glyph box = {
        .width = (uint8_t)width, .height = (uint8_t)height, .ascent = (int8_t)height};
    for (int y = 0; y < height; y++)
        box.rows[y] =
            (uint16_t)(y == 0 || y == height - 1 ? (1 << width) - 1 : 1 << (width - 1) | 1);
    return box;
}

/* Only the two largest PCF files have Arabic letters, and at those sizes a word does not fit on a
 * key. The smaller fonts therefore use Unifont's letters, narrowed. */
static bool is_arabic_letter(int32_t character)
{
    return utf8proc_get_property(character)->bidi_class == UTF8PROC_BIDI_CLASS_AL;
}

static struct glyph find_glyph(struct fonts *fonts, enum font font, int32_t character)
{
    const struct design *design = &designs[font];
    if (phrase_is_blank(character))
        return (struct glyph){.width = (uint8_t)design->space};
    struct glyph glyph;
    if (font == FONT_TINY && tiny_font_glyph(character, &glyph))
        return glyph;
    if (is_arabic_letter(character) && font <= FONT_TALL &&
        take_from(unifont_for(fonts, character), character, &glyph)) {
        glyph_narrow(&glyph);
        return glyph;
    }
    if (take_borrowed(fonts, font, character, &glyph) ||
        take_nearest(fonts, design->file, character, &glyph) ||
        take_from(unifont_for(fonts, character), character, &glyph))
        return glyph;
    return empty_box(design->height);
}

const struct glyph *fonts_glyph(struct fonts *fonts, enum font font, int32_t character)
{
    struct cached_glyph *slot = &fonts->cache[font][character % CACHE_SLOTS];
    if (slot->character != character)
        *slot = (struct cached_glyph){character, find_glyph(fonts, font, character)};
    return &slot->glyph;
}

void fonts_add_mark(struct fonts *fonts, enum font font, int32_t mark, struct glyph *glyph)
{
    const struct glyph *ink = fonts_glyph(fonts, MAX(font, FONT_SMALL), mark);
    int position = utf8proc_get_property(mark)->combining_class;
    if (position == OVERLAY_CLASS || position == DAGESH_CLASS)
        glyph_add_inside(glyph, ink);
    else if (ink->ascent > 1)
        glyph_add_above(glyph, ink, 1);
    else
        glyph_add_below(glyph, ink, 1);
}

const struct glyph *fonts_wide_cell(struct fonts *fonts, int32_t character)
{
    static const struct glyph cell = {.width = 15, .height = 16, .ascent = 14};
    bool wide = character >= FIRST_IDEOGRAPH && utf8proc_charwidth(character) == 2;
    return wide && unifont_for(fonts, character) ? &cell : NULL;
}

int font_height(enum font font)
{
    return designs[font].height;
}
