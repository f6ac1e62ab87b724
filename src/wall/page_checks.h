/* Checks that content is valid for a key, and that it stays within the limit on memory. */
#pragma once

#include "wall/pages.h"

#define MAX_CONTENT_MIB 4 /* the limit for the overlays of all keys on all pages */

/* Refuses content that would not work on this key: a `goto` to an unknown page, a span that runs
 * off the wall, or a bitmap that is too large. */
bool pages_check_content(const struct pages *pages, unsigned key, const json_t *content,
                         struct problem *problem);

/* Like pages_check_content(), for the content that the key would have after `patch`. */
bool pages_check_patch(const struct pages *pages, struct place place, json_t *patch,
                       struct problem *problem);

/* Both refuse patches that would grow the overlays past MAX_CONTENT_MIB. `patches` is an array with
 * one patch for each key of the page. */
bool pages_check_room(const struct pages *pages, struct place place, json_t *patch,
                      struct problem *problem);
bool pages_check_room_for_all(const struct pages *pages, unsigned page, json_t *patches,
                              struct problem *problem);

/* The same limit for pages that have already been patched. `weight_before` is what pages_weight()
 * was before that. */
bool pages_check_weight(const struct pages *pages, size_t weight_before, struct problem *problem);
