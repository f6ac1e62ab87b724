/* Turns key views into frames. The keys of a block share one drawing. */
#pragma once

#include "draw/painter.h"
#include "wall/grid.h"
#include "wall/key_view.h"

struct renderer;

/* The grid and the painter must outlive the renderer. */
struct renderer *renderer_new(const struct grid *grid, struct painter *painter);

/* Takes NULL. */
void renderer_free(struct renderer *renderer);

/* Fills in `frame`. Returns the time at which the frame next changes, or NEVER. */
uint64_t renderer_make_frame(struct renderer *renderer, const struct key_view *key_view,
                             uint64_t now_ms, struct frame *frame);

/* Returns an estimate of all the drawing work so far: the area drawn, in keys, plus extra for
 * layout, images, long text and hyphenation. */
uint64_t renderer_effort(const struct renderer *renderer);
