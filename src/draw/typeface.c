#include "draw/typeface.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <freetype/freetype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#define EXCERPT_BYTES 512

struct excerpt {
    unsigned long offset;
    size_t size;
    unsigned char bytes[EXCERPT_BYTES];
};

struct typeface {
    int file;
    /* For each glyph, FreeType makes many small reads in up to three places of the file. */
    struct excerpt excerpts[4];
    unsigned oldest_excerpt;
    FT_StreamRec stream;
    FT_Library library;
    FT_Face font;
};

static size_t read_at(const struct typeface *face, unsigned long offset, void *buffer, size_t size)
{
    ssize_t got = pread(face->file, buffer, size, (off_t)offset);
    return got > 0 ? (size_t)got : 0;
}

/* If the file ends first or cannot be read, the excerpt starts at `offset` and is shorter than
 * `size`. */
static const struct excerpt *excerpt_with(struct typeface *face, unsigned long offset, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(face->excerpts); i++) {
        const struct excerpt *kept = &face->excerpts[i];
        if (offset >= kept->offset && offset + size <= kept->offset + kept->size)
            return kept;
    }
    struct excerpt *fresh = &face->excerpts[face->oldest_excerpt];
    face->oldest_excerpt = (face->oldest_excerpt + 1) % COUNT_OF(face->excerpts);
    fresh->offset = offset;
    fresh->size = read_at(face, offset, fresh->bytes, EXCERPT_BYTES);
    return fresh;
}

/* FreeType reads the font through this stream. By default it would map the file, and megabytes of
 * the mapping would become resident over time. */
static unsigned long read_stream(FT_Stream stream, unsigned long offset, unsigned char *buffer,
                                 unsigned long count)
{
    struct typeface *face = stream->descriptor.pointer;
    if (count == 0) /* a seek, for which 0 means success */
        return offset > stream->size;
    if (count > EXCERPT_BYTES)
        return read_at(face, offset, buffer, count);
    const struct excerpt *excerpt = excerpt_with(face, offset, count);
    count = MIN(count, excerpt->size);
    memcpy(buffer, excerpt->bytes + (offset - excerpt->offset), count);
    return count;
}

/* Returns NULL on success, or else the reason for the failure. */
static const char *load(struct typeface *face, const char *path)
{
    struct stat file;
    if (stat(path, &file) != 0)
        return strerror(errno);
    if (!S_ISREG(file.st_mode))
        return "it is not a file";
    face->file = open(path, O_RDONLY | O_CLOEXEC);
    if (face->file < 0)
        return strerror(errno);

    face->stream = (FT_StreamRec){
        .size = (unsigned long)file.st_size, .descriptor.pointer = face, .read = read_stream};
    FT_Open_Args arguments = {.flags = FT_OPEN_STREAM, .stream = &face->stream};
    if (FT_Init_FreeType(&face->library) != 0)
        return "FreeType did not start";
    if (FT_Open_Face(face->library, &arguments, 0, &face->font) != 0)
        return "it is not a font";
    return NULL;
}

struct typeface *typeface_open(const char *path, struct problem *problem)
{
    struct typeface *face = must_alloc(1, sizeof *face);
    face->file = -1;
    const char *cause = load(face, path);
    if (!cause)
        return face;
    problem_set(problem, "cannot read the font %s: %s", path, cause);
    typeface_close(face);
    return NULL;
}

void typeface_close(struct typeface *face)
{
    if (!face)
        return;
    if (face->library)
        FT_Done_FreeType(face->library);
    if (face->file >= 0)
        close(face->file);
    free(face);
}

unsigned typeface_find(struct typeface *face, int32_t character)
{
    return FT_Get_Char_Index(face->font, (FT_ULong)character);
}

unsigned typeface_find_named(struct typeface *face, const char *name)
{
    return FT_Get_Name_Index(face->font, name);
}

static bool is_dark(const FT_Bitmap *bitmap, int x, int y)
{
    return bitmap->buffer[y * bitmap->pitch + x / CHAR_BIT] >> (CHAR_BIT - 1 - x % CHAR_BIT) & 1;
}

static struct box ink_bounds(const FT_Bitmap *bitmap)
{
    int left = INT_MAX;
    int top = INT_MAX;
    int right = 0;
    int bottom = 0;
    for (int y = 0; y < (int)bitmap->rows; y++) {
        for (int x = 0; x < (int)bitmap->width; x++) {
            if (!is_dark(bitmap, x, y))
                continue;
            left = MIN(left, x);
            top = MIN(top, y);
            right = MAX(right, x + 1);
            bottom = y + 1;
        }
    }
    return right ? (struct box){left, top, right - left, bottom - top} : (struct box){0};
}

static bool set_size(FT_Face font, struct size size)
{
    return !FT_IS_SCALABLE(font) ||
           (font->size->metrics.x_ppem == size.width &&
            font->size->metrics.y_ppem == size.height) ||
           FT_Set_Pixel_Sizes(font, (FT_UInt)size.width, (FT_UInt)size.height) == 0;
}

static bool rasterize(FT_Face font, unsigned index, enum glyph_shapes shapes)
{
    if (shapes == SMOOTH_SHAPES)
        return FT_Load_Glyph(font, index, FT_LOAD_RENDER | FT_LOAD_TARGET_MONO) == 0;
    /* Whole pixels need neither hinting nor the second pass that looks for thin strokes. */
    if (FT_Load_Glyph(font, index, FT_LOAD_TARGET_MONO | FT_LOAD_NO_HINTING) != 0)
        return false;
    font->glyph->outline.flags |= FT_OUTLINE_SINGLE_PASS;
    return FT_Render_Glyph(font->glyph, FT_RENDER_MODE_MONO) == 0;
}

struct canvas *typeface_render(struct typeface *face, unsigned index, struct size size,
                               enum glyph_shapes shapes, int *ascent)
{
    FT_GlyphSlot slot = face->font->glyph;
    if (!set_size(face->font, size) || !rasterize(face->font, index, shapes) ||
        slot->bitmap.pixel_mode != FT_PIXEL_MODE_MONO)
        return NULL;

    struct box bounds = ink_bounds(&slot->bitmap);
    struct canvas *ink = canvas_new(bounds.width, bounds.height);
    for (int y = 0; y < ink->height; y++)
        for (int x = 0; x < ink->width; x++)
            canvas_set(ink, x, y, is_dark(&slot->bitmap, bounds.x + x, bounds.y + y));
    *ascent = slot->bitmap_top - bounds.y;
    return ink;
}
