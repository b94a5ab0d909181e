#include "core/hints.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "core/units.h"

enum { LONGEST_WORD = 64 };

static bool suggest(struct text *out, const char *name)
{
    if (name)
        text_printf(out, "did you mean '%s'?", name);
    return name != NULL;
}

static bool is_listed(const char *name, const char *const *names)
{
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names != NULL;
}

static void copy_in_lower_case(const char *text, size_t length, char copy[LONGEST_WORD])
{
    snprintf(copy, LONGEST_WORD, "%.*s", (int)MIN(length, LONGEST_WORD), text);
    for (; *copy; copy++)
        *copy = (char)tolower((unsigned char)*copy);
}

bool hint_by_meaning(struct text *out, enum term_kind kind, const char *word,
                     const char *const *names)
{
    if (suggest(out, meant_name(kind, word, names, UNIT_OPTIONAL)))
        return true;
    const struct term *term = term_find(kind, word, UNIT_OPTIONAL);
    if (term && term->remark && is_listed(term->name, names)) {
        text_append(out, term->remark);
        return true;
    }
    char stem[LONGEST_WORD];
    copy_in_lower_case(word, strlen(word), stem);
    const size_t unit_at = (size_t)(unit_of(stem) - stem);
    if (!stem[unit_at])
        return false;
    stem[unit_at] = '\0';
    const char *name = meant_name(kind, stem, names, UNIT_OPTIONAL);
    if (name && *unit_of(name))
        text_printf(out, "'%s' is that quantity in another unit, so convert the value", name);
    return name && *unit_of(name);
}

/* Whether both have numbers, and not the same ones, as 32qam and 64qam. */
static bool numbers_differ(const char *a, const char *b)
{
    static const char digits[] = "0123456789";
    if (!strpbrk(a, digits) || !strpbrk(b, digits))
        return false;
    for (;; a++, b++) {
        a += strcspn(a, digits);
        b += strcspn(b, digits);
        if (*a != *b || !*a)
            return *a != *b;
    }
}

/* Whether they have, in the same place, different words that are each right, as tx and rx. */
static bool parts_contrast(const char *a, const char *b)
{
    static const char contrasts[] = "tx rx ul dl uplink downlink min max low high ack nack dtx ri "
                                    "cqi inner outer ber ser bler time frequency";
    while (*a && *b) {
        char parts[2][LONGEST_WORD];
        const size_t lengths[2] = {strcspn(a, "_-."), strcspn(b, "_-.")};
        copy_in_lower_case(a, lengths[0], parts[0]);
        copy_in_lower_case(b, lengths[1], parts[1]);
        if (strcmp(parts[0], parts[1]) != 0 &&
            ((is_among(parts[0], contrasts) && is_among(parts[1], contrasts)) ||
             (is_unit(parts[0]) && is_unit(parts[1])) || (lengths[0] == 1 && lengths[1] == 1)))
            return true;
        a += lengths[0] + (a[lengths[0]] != '\0');
        b += lengths[1] + (b[lengths[1]] != '\0');
    }
    return false;
}

bool hint_by_spelling(struct text *out, enum term_kind kind, const char *word,
                      const char *const *names)
{
    const size_t length = strlen(word);
    const bool has_meaning = term_find(kind, word, UNIT_OPTIONAL) != NULL;
    const char *nearest = NULL;
    size_t least = SIZE_MAX;
    for (; *names; names++) {
        const size_t distance = edit_distance(word, *names);
        const bool slip = !has_meaning && length > 2 && distance <= (length < 7 ? 1U : 2U);
        /* A forgotten word: "antennas" for "rx_antennas". */
        const char *inside = length >= 4 ? strstr(*names, word) : NULL;
        const bool part = inside && (inside == *names || inside[-1] == '_') && kind != TERM_METRIC;
        if ((slip || part) && distance < least && !numbers_differ(word, *names) &&
            !parts_contrast(word, *names)) {
            least = distance;
            nearest = *names;
        }
    }
    return suggest(out, nearest);
}

bool hint(struct text *out, enum term_kind kind, const char *word, const char *const *names)
{
    return hint_by_meaning(out, kind, word, names) || hint_by_spelling(out, kind, word, names);
}

void hint_append_allowed(struct text *advice, const char *where, const char *const *names)
{
    const bool asks = advice->length > 0 && advice->bytes[advice->length - 1] == '?';
    text_printf(advice, "%sllowed%s: ", asks ? " A" : advice->length ? "; a" : "a", where);
    text_append_choices(advice, names);
}
