#include "wall/renderer.h"

#include "base/clock.h"
#include "base/memory.h"
#include "message/color.h"
#include "screenkey/backlight.h"
#include "wall/appearance.h"
#include "wall/stale_look.h"

#include <stdlib.h>

/* A key blinks with its backlight, which responds at once. The LCD would take 200 ms. */
#define BLINK_PERIOD_MS 1000
#define BLINK_LIT_MS 600

/* The costs that renderer_effort() counts. Filling the area of one key costs 1. */
#define LAYOUT_EFFORT 24
#define IMAGE_EFFORT 256
#define TEXT_BYTES_PER_EFFORT 16
#define DICTIONARY_BYTES_PER_EFFORT 256

struct renderer {
    const struct grid *grid;
    struct painter *painter;
    uint64_t effort;

    /* The latest drawing, and the inputs from which it was made */
    struct drawing drawing;
    json_t *content;
    struct block block;
    bool stale;
    uint64_t age_ms;
    uint64_t unix_ms;
};

static bool is_drawn_stale(const struct key_view *key_view)
{
    return key_view->stale && !key_view->has_remark;
}

struct renderer *renderer_new(const struct grid *grid, struct painter *painter)
{
    struct renderer *renderer = must_alloc(1, sizeof *renderer);
    renderer->grid = grid;
    renderer->painter = painter;
    return renderer;
}

void renderer_free(struct renderer *renderer)
{
    if (!renderer)
        return;
    free(renderer->drawing.canvas);
    json_decref(renderer->content);
    free(renderer);
}

static void draw(struct renderer *renderer, const struct key_view *key_view, uint64_t now_ms)
{
    uint64_t age_ms = key_view->asleep ? 0 : now_ms - key_view->since_ms;
    uint64_t unix_ms = key_view_unix_ms(key_view, now_ms);
    struct block block = key_view->block;
    if (renderer->content == key_view->content && renderer->age_ms == age_ms &&
        renderer->unix_ms == unix_ms && renderer->stale == is_drawn_stale(key_view) &&
        renderer->block.columns == block.columns && renderer->block.rows == block.rows)
        return;
    json_t *previous = renderer->content;
    renderer->content = json_incref(key_view->content);
    json_decref(previous);
    renderer->age_ms = age_ms;
    renderer->unix_ms = unix_ms;
    renderer->block = block;
    renderer->effort +=
        (uint64_t)block.columns * block.rows + LAYOUT_EFFORT +
        (content_string(key_view->content, "image") ? IMAGE_EFFORT : 0) +
        json_string_length(json_object_get(key_view->content, "text")) / TEXT_BYTES_PER_EFFORT;
    renderer->stale = is_drawn_stale(key_view);
    free(renderer->drawing.canvas);
    renderer->drawing = appearance_draw(renderer->painter, renderer->grid, key_view->content, block,
                                        age_ms, unix_ms);
    if (is_drawn_stale(key_view))
        stale_look_hatch(renderer->drawing.canvas, key_view->content);
}

/* Shows that there is no broker. The mark is a small crossed box in the top right corner, so that
 * the rest of the key stays legible. */
static void mark_offline(struct renderer *renderer, const struct key_view *key_view)
{
    static const char *const badge[] = {
        ".#######", ".#.###.#", ".##.#.##", ".###.###",
        ".##.#.##", ".#.###.#", ".#######", "........",
    };
    int size = (int)COUNT_OF(badge);
    int left = (int)(key_view->column + 1) * grid_key_width(renderer->grid) - size;
    int top = (int)key_view->row * grid_key_height(renderer->grid);
    for (int y = 0; y < size; y++)
        for (int x = 0; x < size; x++)
            canvas_set(renderer->drawing.canvas, left + x, top + y, badge[y][x] == '#');
    /* The drawing has been altered, so it must not be reused. */
    json_decref(renderer->content);
    renderer->content = NULL;
}

static uint64_t light(const struct model *model, const struct key_view *key_view, uint64_t now_ms,
                      struct frame *frame)
{
    if (key_view->asleep)
        frame->backlight = BACKLIGHT_OFF;
    else if (key_view->shows_offline)
        frame->backlight = backlight_nearest(model, "red", color_rgb("red"));
    else
        frame->backlight =
            appearance_shown_backlight(model, key_view->content, is_drawn_stale(key_view));
    if (frame->backlight == BACKLIGHT_OFF || !content_flag(key_view->content, "blink"))
        return NEVER;

    uint64_t period_start_ms = now_ms - now_ms % BLINK_PERIOD_MS;
    if (now_ms < period_start_ms + BLINK_LIT_MS)
        return period_start_ms + BLINK_LIT_MS;
    frame->backlight = BACKLIGHT_OFF;
    return period_start_ms + BLINK_PERIOD_MS;
}

uint64_t renderer_make_frame(struct renderer *renderer, const struct key_view *key_view,
                             uint64_t now_ms, struct frame *frame)
{
    draw(renderer, key_view, now_ms);
    if (key_view->shows_offline)
        mark_offline(renderer, key_view);
    grid_cut(renderer->grid, renderer->drawing.canvas, key_view->column, key_view->row, frame);

    bool moves = !key_view->asleep && renderer->drawing.next_age_ms != NEVER;
    return earlier(light(renderer->grid->model, key_view, now_ms, frame),
                   moves ? key_view->since_ms + renderer->drawing.next_age_ms : NEVER);
}

uint64_t renderer_effort(const struct renderer *renderer)
{
    return renderer->effort +
           painter_dictionary_bytes_read(renderer->painter) / DICTIONARY_BYTES_PER_EFFORT;
}
