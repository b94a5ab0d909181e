#include "core/encoding.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "core/units.h"

static const char replacement[] = "\uFFFD";

/* Gives the number of bytes that it could convert. */
static size_t convert(iconv_t converter, const char *bytes, size_t count, struct text *out)
{
    char *from = (char *)bytes;
    size_t left = count;
    for (bool full = (intptr_t)converter != -1; full;) {
        char buffer[4096];
        char *to = buffer;
        size_t room = sizeof buffer;
        full = iconv(converter, &from, &left, &to, &room) == (size_t)-1 && errno == E2BIG;
        text_append_bytes(out, buffer, sizeof buffer - room);
    }
    return count - left;
}

static void close_converter(iconv_t converter)
{
    if ((intptr_t)converter != -1)
        iconv_close(converter);
}

/* By the mark, or else by the zero bytes of a first character from ASCII. NULL for single bytes. */
static const char *wide_encoding(const uint8_t *bytes, size_t count)
{
    if (count >= 4 && count % 4 == 0 && !(bytes[2] | bytes[3]) && (bytes[0] | bytes[1]))
        return "UTF-32LE";
    if (count >= 4 && count % 4 == 0 && !(bytes[0] | bytes[1]) && (bytes[2] | bytes[3]))
        return "UTF-32BE";
    if (count >= 2 && ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (count >= 2 && ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    return NULL;
}

/* The length of the well-formed UTF-8 sequence there, or 0. */
static size_t sequence_at(const uint8_t *bytes, size_t count)
{
    const size_t length = bytes[0] < 0x80   ? 1
                          : bytes[0] < 0xC2 ? 0
                          : bytes[0] < 0xE0 ? 2
                          : bytes[0] < 0xF0 ? 3
                          : bytes[0] < 0xF5 ? 4
                                            : 0;
    for (size_t i = 1; i < length; i++)
        if (i == count || (bytes[i] & 0xC0U) != 0x80U)
            return 0;
    const bool out_of_range =
        length > 2 &&
        ((bytes[0] == 0xE0 && bytes[1] < 0xA0) || (bytes[0] == 0xED && bytes[1] > 0x9F) ||
         (bytes[0] == 0xF0 && bytes[1] < 0x90) || (bytes[0] == 0xF4 && bytes[1] > 0x8F));
    return out_of_range ? 0 : length;
}

static bool append_narrow(struct text *out, const char *bytes, size_t count)
{
    iconv_t legacy = NULL;
    for (size_t at = 0, length = 0; at < count; at += MAX(length, 1)) {
        length = sequence_at((const uint8_t *)&bytes[at], count - at);
        if (length == 0 && !legacy)
            legacy = iconv_open("UTF-8", "WINDOWS-1252");
        if (length > 0)
            text_append_bytes(out, &bytes[at], length);
        else if (convert(legacy, &bytes[at], 1, out) == 0)
            text_append(out, replacement);
    }
    if (legacy)
        close_converter(legacy);
    return legacy != NULL;
}

bool append_decoded(struct text *out, const char *bytes, size_t count)
{
    struct text decoded = {0};
    const char *wide = wide_encoding((const uint8_t *)bytes, count);
    const bool guessed = !wide && append_narrow(&decoded, bytes, count);
    if (wide) {
        iconv_t converter = iconv_open("UTF-8", wide);
        if (convert(converter, bytes, count, &decoded) < count)
            text_append_bytes(&decoded, "", 1); /* which no reader takes for text */
        close_converter(converter);
    }
    const size_t mark = strncmp(text_string(&decoded), "\uFEFF", 3) == 0 ? 3 : 0;
    const size_t end_mark =
        decoded.length > mark && decoded.bytes[decoded.length - 1] == '\x1A'; /* of DOS */
    text_append_bytes(out, text_string(&decoded) + mark, decoded.length - mark - end_mark);
    out->failed |= decoded.failed;
    text_free(&decoded);
    return guessed;
}

static size_t one_of(const char *text, const char *const *characters)
{
    for (; (unsigned char)*text >= 0x80 && *characters; characters++)
        if (strncmp(text, *characters, strlen(*characters)) == 0)
            return strlen(*characters);
    return 0;
}

size_t odd_space_at(const char *text)
{
    return one_of(text, (const char *const[]){"\u00A0", "\u2002", "\u2003", "\u2007", "\u2008",
                                              "\u2009", "\u200A", "\u202F", "\u3000", NULL});
}

size_t invisible_at(const char *text)
{
    return one_of(text, (const char *const[]){"\u00AD", "\u200B", "\u200E", "\u200F", "\u2060",
                                              "\uFEFF", NULL});
}

size_t dash_at(const char *text)
{
    return one_of(text, (const char *const[]){"\u2212", "\u2010", "\u2011", "\u2012", "\u2013",
                                              "\u2014", "\uFF0D", NULL});
}

size_t unprintable_at(const char *text, uint32_t *code)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] == 0xC2 && bytes[1] >= 0x80 && bytes[1] < 0xA0) {
        *code = bytes[1];
        return 2;
    }
    if (!one_of(text,
                (const char *const[]){"\u2028", "\u2029", "\uFEFF", "\uFFFE", "\uFFFF", NULL}))
        return 0;
    *code = (bytes[0] & 0x0FU) << 12 | (bytes[1] & 0x3FU) << 6 | (bytes[2] & 0x3FU);
    return 3;
}

static size_t space_at(const char *text)
{
    return *text == ' ' ? 1 : odd_space_at(text);
}

/* In ASCII, without separators of digits. False if it is too long, or a space stands amiss. */
static bool simplify_number(const char *text, char *plain, size_t size)
{
    static const char digits[] = "0123456789";
    size_t length = 0;
    for (size_t step = 1; *text; text += step) {
        const bool after_digit = length > 0 && isdigit((unsigned char)plain[length - 1]);
        const size_t space = space_at(text);
        const size_t times = one_of(text, (const char *const[]){"\u00D7", "\u00B7", NULL});
        step = MAX(MAX(dash_at(text), invisible_at(text)), MAX(MAX(space, times), 1));
        if (length + 1 == size || (space && after_digit && isdigit((unsigned char)text[space]) &&
                                   strspn(text + space, digits) != 3))
            return false;
        if (space || invisible_at(text) ||
            (*text == '_' && after_digit && isdigit((unsigned char)text[1])))
            continue;
        plain[length++] = (char)(dash_at(text) ? '-' : times || *text == 'x' ? '*' : *text);
    }
    plain[length] = '\0';
    return true;
}

bool spell_number_plainly(const char *text, char plain[LONGEST_NUMBER])
{
    if (!simplify_number(text, plain, LONGEST_NUMBER))
        return false;
    char *power = strstr(plain, "10^");
    if (power && (power == plain || power[-1] == '*')) {
        char *mantissa_end = power == plain ? power : power - 1;
        memmove(mantissa_end + (power == plain ? 2 : 1), power + 3, strlen(power + 3) + 1);
        mantissa_end[power == plain] = 'e';
    }
    return true;
}

bool parse_written_number(const char *text, double *number)
{
    char plain[LONGEST_NUMBER];
    if (!spell_number_plainly(text, plain))
        return false;
    char *slash = strchr(plain, '/');
    double divisor = 1;
    if (slash)
        *slash = '\0';
    if (!parse_real(plain, number) || (slash && !parse_real(slash + 1, &divisor)))
        return false;
    *number /= divisor;
    return isfinite(*number);
}

static const char *skip_separators(const char *text)
{
    for (size_t length = 1; length > 0; text += length)
        length =
            *text == '-' || *text == '_' ? 1 : space_at(text) + dash_at(text) + invisible_at(text);
    return text;
}

bool same_name(const char *a, const char *b)
{
    for (;; a++, b++) {
        a = skip_separators(a);
        b = skip_separators(b);
        if (!*a || tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return !*a && !*b;
    }
}
