#include "sim/scenario/typography.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/encoding.h"

struct scanner {
    const char *at, *end;
    struct text *out;
    size_t depth; /* of brackets and braces */
};

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static size_t gap_at(const char *text)
{
    return *text == ' ' || *text == '\t' ? 1 : odd_space_at(text) + invisible_at(text);
}

static const char *skip_gap(const char *text)
{
    while (gap_at(text))
        text += gap_at(text);
    return text;
}

static bool ends_line(const char *text)
{
    return !*text || *text == '\n' || *text == '\r';
}

static bool is_word_end(const char *text)
{
    return ends_line(text) || gap_at(text);
}

static void copy(struct scanner *scanner, const char *until)
{
    text_append_bytes(scanner->out, scanner->at, (size_t)(until - scanner->at));
    scanner->at = until;
}

/* Whether a scalar ends there, but for a gap. */
static bool ends_scalar(const struct scanner *scanner, const char *text)
{
    const char *next = skip_gap(text);
    return ends_line(next) || (*next == '#' && next > text) ||
           (*next == ':' && (next[1] == ' ' || ends_line(next + 1) || odd_space_at(next + 1))) ||
           (scanner->depth > 0 && strchr(",[]{}", *next));
}

/* To the end of a scalar in straight quotes. */
static const char *skip_quoted(const struct scanner *scanner)
{
    const char *at = scanner->at + 1;
    for (; at < scanner->end && *at != *scanner->at; at++)
        at += *scanner->at == '"' && *at == '\\';
    return at < scanner->end ? at + 1 : scanner->end;
}

/* The code of an escape of the form backslash, u and four hex digits, or 0. */
static uint32_t escape_at(const char *text)
{
    char digits[5] = "";
    for (size_t i = 0; starts_with(text, "\\u") && i < 4 && isxdigit((unsigned char)text[2 + i]);
         i++)
        digits[i] = text[2 + i];
    return digits[3] ? (uint32_t)strtoul(digits, NULL, 16) : 0;
}

/* What JSON allows between double quotes, and libyaml does not: a character beyond U+FFFF as a
 * surrogate pair, and some characters without an escape. */
static void copy_double_quoted(struct scanner *scanner)
{
    enum { ESCAPE = 6, HIGH = 0xD800, LOW = 0xDC00, HALVES = 0x400 };
    for (const char *end = skip_quoted(scanner); scanner->at < end;) {
        const char *at = scanner->at;
        const uint32_t high = escape_at(at) - HIGH;
        const uint32_t low = high < HALVES ? escape_at(at + ESCAPE) - LOW : HALVES;
        uint32_t code = 0x7F;
        const size_t length = *at == 0x7F ? 1 : unprintable_at(at, &code);
        if (low < HALVES) {
            text_printf(scanner->out, "\\U%08X", 0x10000 + high * HALVES + low);
            scanner->at += (size_t)2 * ESCAPE;
        } else if (length > 0) {
            text_printf(scanner->out, "\\u%04X", code);
            scanner->at += length;
        } else {
            copy(scanner, at + (*at == '\\' && at + 1 < end ? 2 : 1));
        }
    }
}

static size_t curly_at(const char *text)
{
    static const char *const quotes[] = {"“", "”", "„", "‘", "’", "‚", "«", "»"};
    for (size_t i = 0; (unsigned char)*text >= 0x80 && i < sizeof quotes / sizeof *quotes; i++)
        if (starts_with(text, quotes[i]))
            return strlen(quotes[i]);
    return 0;
}

/* A whole scalar in curly quotes gets straight ones. An apostrophe inside stays as it is. */
static bool straighten_quotes(struct scanner *scanner)
{
    enum { LONGEST = 1000 };
    const char *inside = scanner->at + curly_at(scanner->at);
    const char *close = inside;
    while (!ends_line(close) && close - inside < LONGEST &&
           !(curly_at(close) &&
             (!starts_with(close, "’") || ends_scalar(scanner, close + curly_at(close)))))
        close++;
    const char *after = close + curly_at(close);
    if (inside == scanner->at || after == close || !(ends_scalar(scanner, after) || *after == ':'))
        return false;
    text_append(scanner->out, "'");
    for (; inside < close; inside++)
        text_append_bytes(scanner->out, *inside == '\'' ? "''" : inside, *inside == '\'' ? 2 : 1);
    text_append(scanner->out, "'");
    scanner->at = after;
    return true;
}

/* A key ends at a colon before any kind of space. A value may hold one before a no-break space. */
static void copy_plain(struct scanner *scanner, bool is_value)
{
    const char *at = scanner->at;
    do
        at = gap_at(at) ? skip_gap(at) : at + 1;
    while (!ends_scalar(scanner, at) ||
           (is_value && *skip_gap(at) == ':' && odd_space_at(skip_gap(at) + 1)));
    copy(scanner, at);
}

static void scan_token(struct scanner *scanner, bool *in_value)
{
    const char *at = scanner->at;
    const size_t bullet = dash_at(at) + (starts_with(at, "•") ? strlen("•") : 0);
    if (*at == '#') {
        copy(scanner, at + strcspn(at, "\r\n"));
    } else if (*at == '"') {
        copy_double_quoted(scanner);
    } else if (*at == '\'') {
        copy(scanner, skip_quoted(scanner));
    } else if (strchr("[]{},", *at) || ((*at == ':' || *at == '-') && is_word_end(at + 1))) {
        scanner->depth += *at == '[' || *at == '{';
        scanner->depth -= scanner->depth > 0 && (*at == ']' || *at == '}');
        *in_value = *at == ':' && scanner->depth == 0;
        copy(scanner, at + 1);
    } else if (*at == ':' && (at[1] == '"' || curly_at(at + 1))) { /* as JSON has it */
        copy(scanner, at + 1);
    } else if (bullet && !*in_value && scanner->depth == 0 && gap_at(at + bullet)) {
        text_append(scanner->out, "-");
        scanner->at += bullet;
    } else if (*at == '&' || *at == '*') {
        while (!is_word_end(at) && !strchr(",[]{}", *at))
            at++;
        copy(scanner, at);
    } else if (!straighten_quotes(scanner)) {
        copy_plain(scanner, *in_value);
    }
}

void append_plain_yaml(struct text *out, const char *yaml, size_t length)
{
    struct scanner scanner = {yaml, yaml + length, out};
    bool in_value = false;
    while (scanner.at < scanner.end) {
        const char *at = scanner.at;
        if ((at == yaml || at[-1] == '\n') && starts_with(at, "```")) { /* a fence of Markdown */
            scanner.at += strcspn(at, "\r\n");
        } else if (ends_line(at) || *at == ' ' || *at == '\t') {
            in_value &= !ends_line(at);
            copy(&scanner, at + 1);
        } else if (gap_at(at)) {
            text_append(out, odd_space_at(at) ? " " : "");
            scanner.at += gap_at(at);
        } else {
            scan_token(&scanner, &in_value);
        }
    }
}
