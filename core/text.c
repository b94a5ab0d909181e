#include "core/text.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/units.h"

void text_append_bytes(struct text *text, const void *bytes, size_t count)
{
    if (text->failed)
        return;
    if (!text->bytes || count >= text->capacity - text->length) {
        const size_t capacity = 2 * (text->length + count) + 64;
        char *grown = realloc(text->bytes, capacity);
        if (!grown) {
            text->failed = true;
            return;
        }
        text->bytes = grown;
        text->capacity = capacity;
    }
    memcpy(text->bytes + text->length, bytes, count);
    text->length += count;
    text->bytes[text->length] = '\0';
}

void text_append(struct text *text, const char *string)
{
    text_append_bytes(text, string, strlen(string));
}

void text_printf(struct text *text, const char *format, ...)
{
    char *piece = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&piece, format, arguments);
    va_end(arguments);
    if (length < 0) {
        text->failed = true;
        return;
    }
    text_append_bytes(text, piece, (size_t)length);
    free(piece);
}

void text_append_real(struct text *text, double number)
{
    char digits[32];
    for (int precision = fabs(number) >= 1e15 && fabs(number) <= 0x1p53 ? 16 : 15; precision <= 17;
         precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, number == 0 ? 0.0 : number);
        if (strtod(digits, NULL) == number)
            break;
    }
    text_append(text, digits);
}

void text_append_printable(struct text *text, const char *string)
{
    for (; *string; string++)
        text_append_bytes(text, iscntrl((unsigned char)*string) ? " " : string, 1);
}

const char *text_string(const struct text *text)
{
    return text->bytes ? text->bytes : "";
}

const char *text_finish(struct text *text, struct arena *arena)
{
    arena->failed |= text->failed;
    const char *copy = text->failed ? NULL : arena_copy_text(arena, text_string(text));
    text_free(text);
    return copy;
}

void text_free(struct text *text)
{
    free(text->bytes);
    *text = (struct text){0};
}

bool parse_real(const char *string, double *number)
{
    /* strtod alone would also take hexadecimal, "nan" and leading blanks. */
    if (!*string || string[strspn(string, "0123456789+-.eE")])
        return false;
    char *end = NULL;
    *number = strtod(string, &end);
    return !*end && isfinite(*number);
}

enum { LONGEST_NAME = 63 };

size_t edit_distance(const char *a, const char *b)
{
    const size_t rows = strnlen(a, LONGEST_NAME);
    const size_t columns = strnlen(b, LONGEST_NAME);
    uint8_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (uint8_t)(i + j);
                continue;
            }
            const bool differ =
                tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            int best = MIN(cost[i - 1][j - 1] + differ, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[rows][columns];
}

const char *nearest_name(const char *word, const char *const *names)
{
    const char *nearest = NULL;
    size_t least = MAX(strlen(word) / 3, 1) + 2;
    for (; *names; names++) {
        size_t distance = edit_distance(word, *names);
        /* A forgotten unit or prefix: "doppler" for "doppler_hz". */
        if (strlen(word) >= 3 && strstr(*names, word))
            distance = MIN(distance, 2);
        if (distance < least && distance < strlen(word)) {
            least = distance;
            nearest = *names;
        }
    }
    return nearest;
}

void text_append_choices(struct text *text, const char *const *names)
{
    for (size_t i = 0; names[i]; i++) {
        if (i > 0)
            text_append(text, names[i + 1] ? ", " : " or ");
        text_append(text, names[i]);
    }
}
