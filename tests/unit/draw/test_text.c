#include "draw/assets.h"
#include "draw/fonts.h"
#include "draw/painting.h"
#include "draw/phrase.h"
#include "draw/syllables.h"

#include <stdlib.h>
#include <unistd.h>

static const char *const alike[][2] = {
    {"Cafe\u0301", "Café"}, {"  On \n", "On"},    {"a\tb", "a b"},    {"a\r\nb", "a\nb"},
    {"a \n b", "a\nb"},     {"a\u2028b", "a\nb"}, {"a\u200Bb", "ab"}, {"a\033b", "a\uFFFDb"},
    {"a\377b", "a\uFFFDb"}, {"☀\uFE0F", "☀"},     {"👍🏽", "👍"},  {"👨\u200D👩\u200D👧", "👨"},
    {"1\uFE0F\u20E3", "1"}, {"🇩🇪", "DE"},         {" ", ""},
};

START_TEST(spellings_of_one_text_look_alike)
{
    ck_assert(
        same_picture(paint_text(alike[_i][0], LARGE_KEY), paint_text(alike[_i][1], LARGE_KEY)));
}

static const char *const additions[] = {"µ", "³", "€", "↗", "Ω",      "ж",      "客",        "😀",
                                        "ก", "א", ".", "_", "\u0323", "\uE000", "\U0010FFFF"};

START_TEST(no_character_is_dropped)
{
    char *text = must_format("q%s", additions[_i]);
    ck_assert(!same_picture(paint_text(text, SMALL_KEY), paint_text("q", SMALL_KEY)));
    ck_assert_int_gt(count_ink(paint_text(additions[_i], SMALL_KEY)), 0);
    free(text);
}

START_TEST(only_a_plain_space_breaks_a_line)
{
    ck_assert(same_picture(paint_text("ab cd", LARGE_KEY), paint_text("ab\ncd", LARGE_KEY)));
    ck_assert(!same_picture(paint_text("ab\u00A0cd", LARGE_KEY), paint_text("ab\ncd", LARGE_KEY)));
}

static void assert_syllables(struct syllables *syllables, const char *text, const char *expected)
{
    struct phrase *phrase = phrase_new(text);
    syllables_mark(syllables, phrase);
    char marked[128] = "";
    char *end = marked;
    for (int i = 0; i < phrase->length; i++) {
        *end++ = phrase->characters[i] < 0x80 ? (char)phrase->characters[i] : '?';
        if (phrase->traits[i].split == SPLIT_SYLLABLES)
            *end++ = '-';
    }
    ck_assert_str_eq(marked, expected);
    free(phrase);
}

START_TEST(one_reading_of_the_dictionary_serves_all_new_words_of_a_phrase)
{
    struct syllables *syllables = syllables_new();
    ck_assert(syllables_set_language(syllables, "en_US", &(struct problem){0}));
    assert_syllables(syllables, "Basement", "Base-ment");
    uint64_t one_reading = syllables_bytes_read(syllables);
    ck_assert_uint_gt(one_reading, 0);
    assert_syllables(syllables, "Bedroom basement Гостиная Hallway",
                     "Bed-room base-ment ???????? Hall-way");
    assert_syllables(syllables, "Hallway Bedroom", "Hall-way Bed-room");
    ck_assert_uint_eq(syllables_bytes_read(syllables), 2 * one_reading);
    free(syllables);
}

START_TEST(a_reading_starts_with_a_number)
{
    static const char *const texts[] = {"21°", "-3", "+$5", "−4", "Room 1", "-", ""};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct phrase *phrase = phrase_new(texts[i]);
        ck_assert_msg(phrase->reading == (i < 4), "%s", texts[i]);
        free(phrase);
    }
}

static struct fonts *open_fonts(const char *unifont_folder)
{
    char *folder = assets_folder();
    struct problem problem;
    struct fonts *fonts = fonts_new(folder, unifont_folder, &problem);
    free(folder);
    return must(fonts);
}

START_TEST(each_font_is_as_high_as_it_says_and_has_a_box_for_the_unknown)
{
    struct fonts *fonts = open_fonts("/nonexistent");
    ck_assert_int_eq(fonts_glyph(fonts, _i, 'H')->height, font_height(_i));
    const struct glyph *box = fonts_glyph(fonts, _i, U'😀');
    ck_assert_int_eq(box->height, font_height(_i));
    ck_assert_int_eq(box->rows[0], (1 << box->width) - 1);
    ck_assert_int_eq(__builtin_popcount(box->rows[1]), 2);
    fonts_free(fonts);
}

/* Unifont is optional, so the icon font stands in for it. */
START_TEST(unifont_is_opened_when_first_needed)
{
    enum {
        LIGHTBULB = 0xF0335
    };
    char folder[] = "/tmp/screenkeyd-fonts-XXXXXX";
    struct fonts *fonts = open_fonts(must(mkdtemp(folder)));
    fonts_glyph(fonts, FONT_SMALL, U'ж');

    char *assets = assets_folder();
    char *target = must_format("%s/icons.ttf", assets);
    char *link = must_format("%s/unifont_upper.otf", folder);
    ck_assert_int_eq(symlink(target, link), 0);
    int height = fonts_glyph(fonts, FONT_SMALL, LIGHTBULB)->height;
    unlink(link);
    rmdir(folder);
    ck_assert_int_gt(height, font_height(FONT_LARGE));
    free(link);
    free(target);
    free(assets);
    fonts_free(fonts);
}

void add_tests(TCase *tests)
{
    add_painter_fixture(tests);
    tcase_add_loop_test(tests, spellings_of_one_text_look_alike, 0, COUNT_OF(alike));
    tcase_add_loop_test(tests, no_character_is_dropped, 0, COUNT_OF(additions));
    tcase_add_test(tests, only_a_plain_space_breaks_a_line);
    tcase_add_test(tests, one_reading_of_the_dictionary_serves_all_new_words_of_a_phrase);
    tcase_add_test(tests, a_reading_starts_with_a_number);
    tcase_add_loop_test(tests, each_font_is_as_high_as_it_says_and_has_a_box_for_the_unknown, 0,
                        FONT_COUNT);
    tcase_add_test(tests, unifont_is_opened_when_first_needed);
}
