#include "base/names.h"

#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#define LONGEST_COMPARED 63
#define HASH_FACTOR 131

static const char *skip_separators(const char *name)
{
    static const char no_break[] = "\u00A0";
    for (;;) {
        if (isspace((unsigned char)*name) || *name == '-' || *name == '_')
            name++;
        else if (name[0] == no_break[0] && name[1] == no_break[1])
            name += strlen(no_break);
        else
            return name;
    }
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

bool names_match(const char *a, const char *b)
{
    for (;; a++, b++) {
        a = skip_separators(a);
        b = skip_separators(b);
        if (!same_letter(*a, *b))
            return false;
        if (!*a)
            return true;
    }
}

char *names_fold(const char *name)
{
    char *folded = must_alloc(strlen(name) + 1, 1);
    for (char *end = folded; *(name = skip_separators(name)); name++)
        *end++ = (char)tolower((unsigned char)*name);
    return folded;
}

uint32_t names_hash(const char *name)
{
    uint32_t hash = 0;
    for (; *(name = skip_separators(name)); name++)
        hash = hash * HASH_FACTOR + (uint32_t)tolower((unsigned char)*name);
    return hash;
}

/* Insertions, deletions, replacements and swaps of neighbours each count one. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    unsigned char cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (unsigned char)(i + j);
                continue;
            }
            int least = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            least = MIN(least, cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                least = MIN(least, cost[i - 2][j - 2] + 1);
            cost[i][j] = (unsigned char)least;
        }
    }
    return cost[a_length][b_length];
}

struct suggestion suggestion_for(const char *typed)
{
    size_t tolerated = MIN(3, 1 + strnlen(typed, LONGEST_COMPARED) / 4);
    return (struct suggestion){.typed = typed, .distance = tolerated + 1};
}

void suggestion_offer(struct suggestion *suggestion, const char *known)
{
    size_t typed_length = strnlen(suggestion->typed, LONGEST_COMPARED);
    size_t known_length = strnlen(known, LONGEST_COMPARED);
    if (MAX(typed_length, known_length) - MIN(typed_length, known_length) >= suggestion->distance)
        return;
    size_t distance = edit_distance(suggestion->typed, typed_length, known, known_length);
    if (distance < suggestion->distance && distance < typed_length) {
        suggestion->distance = distance;
        suggestion->best = known;
    }
}

const char *suggestion_hint(struct suggestion *suggestion, const char *otherwise)
{
    if (!suggestion->best)
        return otherwise;
    snprintf(suggestion->hint, sizeof suggestion->hint, "; did you mean \"%s\"?", suggestion->best);
    return suggestion->hint;
}

bool names_check_topic_level(const char *name, struct problem *problem)
{
    char printable[LONGEST_NAME_BYTES + 1];
    text_printable(name, printable, sizeof printable);
    if (strlen(name) > LONGEST_NAME_BYTES)
        return problem_set(problem, "a name is at most %d bytes long", LONGEST_NAME_BYTES);
    if (!*skip_separators(name))
        return problem_set(problem, "a name needs a letter or a digit");
    if (strpbrk(name, "/+#") || strcmp(name, printable) != 0)
        return problem_set(problem, "\"%s\" cannot be part of a topic; leave out /, + and #", name);
    return true;
}
