/* However dear the wall is to draw, one turn of the loop does only a part of it. */
#include "runner.h"

#include "wall/wall.h"

enum {
    SIDE = 16,
    KEYS = SIDE * SIDE,
};

static void count_paint(void *context, unsigned key, const struct frame *frame, uint32_t ticket)
{
    (void)frame, (void)ticket;
    unsigned *paints = context;
    paints[key]++;
}

static json_t *costly_notice(int kind, int key)
{
    if (kind == 0)
        return json_pack("{sis[ii]}", "progress", 50, "span", SIDE - key % SIDE, SIDE - key / SIDE);
    return json_pack("{ss}", kind == 1 ? "image" : "text", "AAAA");
}

START_TEST(spans_pictures_and_texts_are_drawn_over_many_turns)
{
    struct problem problem;
    unsigned paints[KEYS] = {0};
    struct pages *pages =
        pages_new(&(struct grid){.model = model_named("lc16.2"), .columns = SIDE, .rows = SIDE});
    struct painter *painter = painter_new(NULL, &problem);
    struct wall_calls calls = {.context = paints, .show = count_paint};
    struct wall *wall = wall_new(&(struct wall_settings){0}, pages, painter, &calls, 0);
    wall_set_online(wall, true, 0);
    for (int key = 0; key < KEYS; key++) {
        json_auto_t *notice = costly_notice(_i, key);
        wall_notify(wall, (unsigned)key, notice, 0);
    }

    ck_assert_uint_eq(wall_advance(wall, 1), 1);
    ck_assert_uint_eq(paints[_i < 2 ? SIDE : KEYS / 4], 0);
    for (unsigned turns = 0; wall_advance(wall, 1) == 1; turns++)
        ck_assert_uint_lt(turns, KEYS);
    for (unsigned key = 0; key < KEYS; key++)
        ck_assert_uint_eq(paints[key], 1);

    wall_free(wall);
    painter_free(painter);
    pages_free(pages);
}
END_TEST

/* Each new word makes the painter read the hyphenation dictionary. */
static json_t *slow_text(int kind, int key)
{
    return kind == 0 ? json_sprintf("%01024d", key) : json_sprintf("Basement%c", 'a' + key);
}

START_TEST(long_texts_and_new_words_are_drawn_fewer_at_a_time)
{
    struct problem problem;
    unsigned paints[KEYS] = {0};
    struct pages *pages =
        pages_new(&(struct grid){.model = model_named("lc16.2"), .columns = SIDE, .rows = 1});
    struct painter *painter = painter_new(NULL, &problem);
    struct wall_calls calls = {.context = paints, .show = count_paint};
    struct wall *wall = wall_new(&(struct wall_settings){0}, pages, painter, &calls, 0);
    for (int key = 0; key < SIDE; key++) {
        json_auto_t *notice = json_pack("{so}", "text", slow_text(_i, key));
        wall_notify(wall, (unsigned)key, notice, 0);
    }
    wall_advance(wall, 1);
    ck_assert_uint_eq(paints[0], 1);
    ck_assert_uint_eq(paints[SIDE - 1], 0);

    wall_free(wall);
    painter_free(painter);
    pages_free(pages);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, spans_pictures_and_texts_are_drawn_over_many_turns, 0, 3);
    tcase_add_loop_test(tests, long_texts_and_new_words_are_drawn_fewer_at_a_time, 0, 2);
}
