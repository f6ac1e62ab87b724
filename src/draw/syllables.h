/* Finds where words may be hyphenated, using libhyphen and the dictionaries of Debian's hyphen-*
 * packages. */
#pragma once

#include "base/problem.h"
#include "draw/phrase.h"

struct syllables;

/* Starts with the language of the locale, or else English. Free it with free(). */
struct syllables *syllables_new(void);

/* Accepts "de", "de_DE" or "de-de". Fails, and changes nothing, if the dictionary is missing. */
bool syllables_set_language(struct syllables *syllables, const char *language,
                            struct problem *problem);

/* Marks the breaks between syllables in each long word. Skips words that have soft hyphens, and
 * does nothing for a long phrase. */
void syllables_mark(struct syllables *syllables, struct phrase *phrase);

/* How much of the dictionary has been read so far. Each phrase with a new word reads all of it. */
uint64_t syllables_bytes_read(const struct syllables *syllables);
