#include "runner.h"

#include "base/memory.h"
#include "draw/assets.h"
#include "draw/painter.h"
#include "draw/typeface.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void copy_asset(const char *name, int destination)
{
    char *folder = assets_folder();
    char *path = must_format("%s/%s", folder, name);
    FILE *source = must(fopen(path, "rb"));
    char bytes[BUFSIZ];
    while (!feof(source) && !ferror(source)) {
        size_t size = fread(bytes, 1, sizeof bytes, source);
        ck_assert_int_eq(write(destination, bytes, size), (ssize_t)size);
    }
    fclose(source);
    free(path);
    free(folder);
}

static bool can_render(struct typeface *face, int32_t character)
{
    unsigned index = typeface_find(face, character);
    ck_assert_uint_ne(index, 0);
    int ascent;
    struct canvas *ink = typeface_render(face, index, (struct size){0}, WHOLE_PIXELS, &ascent);
    bool rendered = ink != NULL;
    free(ink);
    return rendered;
}

START_TEST(a_font_that_is_cut_short_while_open_gives_no_made_up_glyph)
{
    char path[] = "/tmp/screenkeyd-font-XXXXXX";
    int file = mkstemp(path);
    ck_assert_int_ge(file, 0);
    copy_asset("10x20.pcf", file);
    struct problem problem;
    struct typeface *face = typeface_open(path, &problem);
    unlink(path);
    ck_assert_msg(face, "%s", problem.message);
    ck_assert(can_render(face, u'A'));

    ck_assert_int_eq(ftruncate(file, 0), 0);
    ck_assert(!can_render(face, u'Ж'));
    typeface_close(face);
    close(file);
}

START_TEST(an_icon_font_that_is_cut_short_is_refused)
{
    char path[] = "/tmp/screenkeyd-font-XXXXXX";
    int file = mkstemp(path);
    ck_assert_int_ge(file, 0);
    copy_asset("icons.ttf", file);
    ck_assert_int_eq(ftruncate(file, lseek(file, 0, SEEK_CUR) / 2), 0);
    struct problem problem;
    struct painter *painter = painter_new(path, &problem);
    unlink(path);
    close(file);
    ck_assert_ptr_null(painter);
    ck_assert_msg(strstr(problem.message, "damaged or cut short"), "%s", problem.message);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_font_that_is_cut_short_while_open_gives_no_made_up_glyph);
    tcase_add_test(tests, an_icon_font_that_is_cut_short_is_refused);
}
