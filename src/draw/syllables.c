#include "draw/syllables.h"

#include "base/hash.h"
#include "base/memory.h"

#include <ctype.h>
#include <glob.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <utf8proc.h>

#include <hyphen.h>

#define DICTIONARIES "/usr/share/hyphen/hyph_"
#define SHORTEST_WORD 7
#define LONGEST_WORD 31
#define LONGEST_PHRASE 48
#define FEWEST_LETTERS_APART 2
#define WORD_BYTES (4 * LONGEST_WORD + 8)
#define MOST_WORDS (LONGEST_PHRASE / SHORTEST_WORD)
#define CACHE_SLOTS 251

struct known_word {
    uint64_t hash;
    uint32_t breaks; /* bit n is set if the word may break after letter n */
};

struct syllables {
    char path[128]; /* empty if there is no dictionary */
    struct known_word cache[CACHE_SLOTS];
    uint64_t bytes_read;
};

/* A word of a phrase that is not in the cache. */
struct new_word {
    int start;
    int count;
    struct known_word result;
    char encoded[WORD_BYTES]; /* empty if the dictionary's encoding lacks a letter */
};

static bool find_dictionary(struct syllables *syllables, const char *language, const char *country)
{
    char *pattern = must_format(DICTIONARIES "%s%s.dic", language, country);
    glob_t found;
    bool exists = glob(pattern, 0, NULL, &found) == 0;
    if (exists) {
        *syllables = (struct syllables){0};
        snprintf(syllables->path, sizeof syllables->path, "%s", found.gl_pathv[0]);
    }
    globfree(&found);
    free(pattern);
    return exists;
}

bool syllables_set_language(struct syllables *syllables, const char *language,
                            struct problem *problem)
{
    char code[4] = "";
    char country[4] = "_";
    sscanf(language, "%3[a-zA-Z]%*[-_]%2[a-zA-Z]", code, country + 1);
    for (int i = 0; i < 3; i++) {
        code[i] = (char)tolower(code[i]);
        country[i] = (char)toupper(country[i]);
    }
    return find_dictionary(syllables, code, country) || find_dictionary(syllables, code, "") ||
           find_dictionary(syllables, code, "_*") ||
           problem_set(problem,
                       "there is no dictionary for \"%.20s\"; give a code such as de, and "
                       "install its package, such as hyphen-de",
                       language);
}

struct syllables *syllables_new(void)
{
    struct syllables *syllables = must_alloc(1, sizeof *syllables);
    const char *locale = getenv("LANG");
    struct problem unused;
    if (!locale || !syllables_set_language(syllables, locale, &unused))
        syllables_set_language(syllables, "en_US", &unused);
    return syllables;
}

/* Writes the word as patterns spell it: in lower case, between two dots, and in the dictionary's
 * encoding. */
static bool encode_word(const int32_t *letters, int count, const char *encoding,
                        char word[WORD_BYTES])
{
    uint8_t text[WORD_BYTES] = ".";
    size_t length = 1;
    for (int i = 0; i < count; i++)
        length += (size_t)utf8proc_encode_char(utf8proc_tolower(letters[i]), text + length);
    text[length] = '.';
    length += 2;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    if ((intptr_t)converter == -1)
        return false;
    bool is_whole =
        iconv(converter, &(char *){(char *)text}, &length, &word, &(size_t){WORD_BYTES}) == 0;
    iconv_close(converter);
    return is_whole;
}

/* True if this line of the dictionary is a pattern that occurs in `words`, or a setting. Settings
 * start with a capital letter. `occurs` says which bytes `words` contains. */
static bool is_line_needed(const char *line, const char *words, const bool *occurs)
{
    char letters[WORD_BYTES];
    size_t count = 0;
    if (*line >= 'A' && *line <= 'Z')
        return true;
    for (const uint8_t *at = (const uint8_t *)line; *at > ' '; at++) {
        if (*at >= '0' && *at <= '9')
            continue;
        if (!occurs[*at])
            return false;
        letters[count++] = (char)*at;
    }
    letters[count] = '\0';
    return count > 0 && strstr(words, letters);
}

/* A whole dictionary can take more memory than all the rest of the daemon, so only the patterns
 * that occur in the words are loaded. */
static HyphenDict *load_patterns(FILE *file, const char *encoding, const char *words)
{
    char *kept = NULL;
    size_t size = 0;
    FILE *patterns = must(open_memstream(&kept, &size));
    bool occurs[UINT8_MAX + 1] = {0};
    for (const char *at = words; *at; at++)
        occurs[(uint8_t)*at] = true;
    fprintf(patterns, "%s\n", encoding);
    for (char line[WORD_BYTES]; fgets_unlocked(line, sizeof line, file);)
        if (is_line_needed(line, words, occurs))
            fputs(line, patterns);
    fclose(patterns);
    patterns = must(fmemopen(kept, size, "r"));
    HyphenDict *dictionary = hnj_hyphen_load_file(patterns);
    fclose(patterns);
    free(kept);
    return dictionary;
}

static uint32_t hyphenate(HyphenDict *dictionary, const char *word, int count)
{
    int size = (int)strlen(word) - 2;
    char *bare = must(strndup(word + 1, (size_t)size));
    char hyphens[WORD_BYTES + 8] = "";
    char **replacements = NULL;
    int *positions = NULL;
    int *cuts = NULL;
    hnj_hyphen_hyphenate2(dictionary, bare, size, hyphens, NULL, &replacements, &positions, &cuts);
    uint32_t breaks = 0;
    for (int i = FEWEST_LETTERS_APART - 1; i < count - FEWEST_LETTERS_APART; i++)
        breaks |= (uint32_t)(hyphens[i] & 1) << i;
    for (int i = 0; replacements && i < size; i++)
        free(replacements[i]);
    free(replacements);
    free(positions);
    free(cuts);
    free(bare);
    return breaks;
}

/* Reading a dictionary takes up to milliseconds, so it is read once for all words of a phrase. */
static void look_up(struct syllables *syllables, const struct phrase *phrase,
                    struct new_word *words, size_t count)
{
    FILE *file = fopen(syllables->path, "re");
    if (!file)
        return;
    char encoding[32];
    char all[MOST_WORDS * WORD_BYTES] = "";
    bool has_encoding = fscanf(file, "%31s ", encoding) == 1;
    char *end = all;
    for (struct new_word *word = words; has_encoding && word < words + count; word++) {
        if (!encode_word(phrase->characters + word->start, word->count, encoding, word->encoded))
            word->encoded[0] = '\0';
        end = stpcpy(end, word->encoded);
    }
    HyphenDict *dictionary = *all ? load_patterns(file, encoding, all) : NULL;
    struct stat status;
    if (dictionary && fstat(fileno(file), &status) == 0)
        syllables->bytes_read += (uint64_t)status.st_size;
    fclose(file);
    if (!dictionary)
        return;
    for (struct new_word *word = words; word < words + count; word++)
        if (word->encoded[0])
            word->result.breaks = hyphenate(dictionary, word->encoded, word->count);
    hnj_hyphen_free(dictionary);
}

static bool has_soft_hyphen(const struct phrase *phrase, int start, int count)
{
    for (int i = 0; i < count; i++)
        if (phrase->traits[start + i].split == SPLIT_SYLLABLES)
            return true;
    return false;
}

static void mark_breaks(struct phrase *phrase, int start, int count, uint32_t breaks)
{
    for (int i = 0; i < count; i++)
        if (breaks >> i & 1 && phrase->traits[start + i].split == SPLIT_LETTERS)
            phrase->traits[start + i].split = SPLIT_SYLLABLES;
}

void syllables_mark(struct syllables *syllables, struct phrase *phrase)
{
    struct new_word new_words[MOST_WORDS];
    size_t new_count = 0;
    for (int start = 0, end = 0; phrase->length <= LONGEST_PHRASE && start < phrase->length;
         start = ++end) {
        while (end < phrase->length && phrase_is_letter(phrase->characters[end]))
            end++;
        int count = end - start;
        if (count < SHORTEST_WORD || count > LONGEST_WORD || has_soft_hyphen(phrase, start, count))
            continue;
        uint64_t hash = hash_bytes(phrase->characters + start, (size_t)count * sizeof(int32_t));
        const struct known_word *known = &syllables->cache[hash % CACHE_SLOTS];
        if (known->hash == hash)
            mark_breaks(phrase, start, count, known->breaks);
        else
            new_words[new_count++] = (struct new_word){start, count, {hash, 0}, ""};
    }
    if (new_count > 0)
        look_up(syllables, phrase, new_words, new_count);
    for (const struct new_word *word = new_words; word < new_words + new_count; word++) {
        syllables->cache[word->result.hash % CACHE_SLOTS] = word->result;
        mark_breaks(phrase, word->start, word->count, word->result.breaks);
    }
}

uint64_t syllables_bytes_read(const struct syllables *syllables)
{
    return syllables->bytes_read;
}
