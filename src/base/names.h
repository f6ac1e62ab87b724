/* Compares and checks names that people type, and suggests corrections. */
#pragma once

#include "base/problem.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LONGEST_NAME_BYTES 40 /* of a topic level */

/* Ignores ASCII case, spaces, hyphens and underscores: "Dark Red" is "dark-red". */
bool names_match(const char *a, const char *b);

/* Returns a form of the name that is equal for all names that match, for use as a lookup key. The
 * caller frees the result. */
char *names_fold(const char *name);

/* Equal for all names that match. Comparing hashes first makes a search among many names quick. */
uint32_t names_hash(const char *name);

/* Refuses a name that cannot be one level of an MQTT topic. */
bool names_check_topic_level(const char *name, struct problem *problem);

/* Finds the known name that is closest to a misspelt name. Call suggestion_for(), then
 * suggestion_offer() with each known name, then suggestion_hint(). The names are not copied. */
struct suggestion {
    const char *typed;
    const char *best; /* NULL while nothing is close */
    size_t distance;
    char hint[96];
};

struct suggestion suggestion_for(const char *typed);
void suggestion_offer(struct suggestion *suggestion, const char *known);

/* `; did you mean "NAME"?`, or `otherwise` if nothing was close. */
const char *suggestion_hint(struct suggestion *suggestion, const char *otherwise);
