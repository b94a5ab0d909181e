#include "sim/scenario/numbers.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/encoding.h"
#include "core/units.h"
#include "sim/scenario/rounded.h"
#include "sim/scenario/yaml_load.h"

bool scenario_number(const struct value *value, double *number)
{
    return value && value->kind == VALUE_TEXT && parse_written_number(value->text, number);
}

const char *scenario_number_hint(const struct value *value)
{
    double number = 0;
    if (value_get(value, "start") || value_get(value, "stop"))
        return "; a range is written {from: A, to: B, step: C}";
    if (value->kind != VALUE_TEXT || scenario_number(value, &number) ||
        !strpbrk(value->text, "0123456789"))
        return "";
    static const char thousands[] = "; write thousands as 1000000, 1_000_000 or 1e6";
    static const char powers[] = "; write powers of ten as 1e-3 or 10^-3";
    static const char *const hints[][2] = {
        {",000", thousands},
        {".000.", thousands},
        {",", "; write decimals with a point, and lists in square brackets"},
        {";", "; leave out the semicolon; write decimals with a point, and lists with commas"},
        {"% ", "; a comment starts with #"},
        {"%", "; write a percentage as a fraction: 0.01 for 1%"},
        {"..", "; a range is written FROM:STEP:TO"},
        {":", "; only sweeps and lists take a range, written FROM:STEP:TO"},
        {"**", powers},
        {"^", powers},
        {"\u207B", powers}};
    for (size_t i = 0; i < COUNT_OF(hints); i++)
        if (strstr(value->text, hints[i][0]))
            return hints[i][1];
    return "; write the number alone, without a unit";
}

const char *value_describe(const struct value *value, char buffer[80])
{
    if (value->kind == VALUE_LIST && value->count > 0) {
        snprintf(buffer, 80, "a list of %zu", value->count);
        return buffer;
    }
    if (value->kind != VALUE_TEXT)
        return value->kind == VALUE_LIST  ? "an empty list"
               : value->kind == VALUE_MAP ? "a mapping"
                                          : "nothing";
    int length = (int)strnlen(value->text, 60);
    while (length > 0 && ((unsigned char)value->text[length] & 0xC0U) == 0x80U)
        length--;
    snprintf(buffer, 80, "'%.*s%s'", length, value->text, value->text[length] ? "..." : "");
    return buffer;
}

bool is_range(const struct value *value)
{
    return value_get(value, "from") || value_get(value, "to") || value_get(value, "step");
}

enum { FROM, TO, STEP, RANGE_PARTS };

struct range {
    double from, to, step;
    struct exact exact[RANGE_PARTS];
    bool inexact; /* a part has too many digits */
};

static const struct range empty_range = {NAN, NAN, 1, {[STEP] = {1, 1, 0}}};

static bool read_part(const char *text, size_t part, struct range *range)
{
    range->inexact |= !exact_parse(text, &range->exact[part]);
    return parse_written_number(text, part == FROM ? &range->from
                                      : part == TO ? &range->to
                                                   : &range->step);
}

static bool read_range(const struct value *value, const char *name, struct range *range,
                       struct error *error)
{
    *range = empty_range;
    VALUE_EACH (part, value) {
        char found[80];
        const size_t index = strcmp(part->key, "from") == 0   ? FROM
                             : strcmp(part->key, "to") == 0   ? TO
                             : strcmp(part->key, "step") == 0 ? STEP
                                                              : RANGE_PARTS;
        if (index == RANGE_PARTS)
            return FAIL_AT(
                error, part->key_origin,
                "unknown key '%s' in the range of %s, which takes from, to and step%s", part->key,
                name, part->kind == VALUE_NULL ? "; write decimals with a point, not a comma" : "");
        if (part->kind != VALUE_TEXT || !read_part(part->text, index, range))
            return FAIL_AT(error, part->origin, "%s.%s must be a number, not %s%s", name, part->key,
                           value_describe(part, found), scenario_number_hint(part));
    }
    if (isnan(range->from) || isnan(range->to))
        return FAIL_AT(error, value->origin, "the range of %s needs both from and to", name);
    return true;
}

/* MATLAB's FROM:TO and FROM:STEP:TO. */
static bool read_colons(const char *text, struct range *range)
{
    *range = empty_range;
    size_t count = 0;
    for (bool more = true; more; text++, count++) {
        char part[64];
        const size_t length = strcspn(text, ":");
        snprintf(part, sizeof part, "%.*s", (int)length, text);
        text += length;
        more = *text != '\0';
        if (count == RANGE_PARTS || length >= sizeof part ||
            !read_part(part,
                       count == 0 ? FROM
                       : more     ? STEP
                                  : TO,
                       range))
            return false;
    }
    return count > 1;
}

static bool is_whole_steps(double span, double step)
{
    return span / step >= 1 && fabs(span / step - round(span / step)) < 1e-9;
}

bool range_looks_swapped(const struct value *value)
{
    struct range range;
    return value->kind == VALUE_TEXT && strchr(value->text, ':') != strrchr(value->text, ':') &&
           read_colons(value->text, &range) && range.from != range.to &&
           !is_whole_steps(range.to - range.from, range.step) &&
           is_whole_steps(range.step - range.from, range.to);
}

struct expansion {
    struct value *list;
    const char *name;
    size_t most;
    bool rounded;
    struct error *error;
};

static bool has_room(const struct expansion *expansion, struct origin origin, double more)
{
    const double count = (double)expansion->list->count + more;
    return count <= (double)expansion->most ||
           FAIL_AT(expansion->error, origin, "%s has %.6g values; the limit is %zu",
                   expansion->name, count, expansion->most);
}

static void add_text(const struct expansion *expansion, struct origin origin, const char *text)
{
    struct value *item = value_add_text(expansion->list, NULL, text);
    if (item)
        item->origin = origin;
}

static bool refuse_step(const struct expansion *expansion, struct origin origin,
                        const struct range *range)
{
    return FAIL_AT(expansion->error, origin, "a step of %g never takes %s from %g to %g",
                   range->step, expansion->name, range->from, range->to);
}

static bool add_rounded_range(const struct expansion *expansion, struct origin origin,
                              const struct range *range)
{
    if (range->step == 0 || (range->to - range->from) / range->step < 0)
        return refuse_step(expansion, origin, range);
    const double count = floor((range->to - range->from) / range->step + 1e-9) + 1;
    if (!has_room(expansion, origin, count))
        return false;
    for (size_t i = 0; i < (size_t)count; i++) {
        const double number = range->from + (double)i * range->step;
        char digits[EXACT_LONGEST_TEXT];
        print_rounded(fabs(number) < 1e-9 * fabs(range->step) ? 0.0 : number, digits);
        add_text(expansion, origin, digits);
    }
    return true;
}

/* Each value is the one that would be typed in a list, so steps of 0.1 give 0.3. */
static bool add_range(const struct expansion *expansion, struct origin origin, struct range range)
{
    if (expansion->rounded || range.inexact || !exact_align(range.exact))
        return add_rounded_range(expansion, origin, &range);
    struct exact number = range.exact[FROM];
    const wide_integer first = number.mantissa;
    const wide_integer last = range.exact[TO].mantissa;
    const wide_integer step = range.exact[STEP].mantissa;
    const wide_integer sign = step < 0 ? -1 : 1;
    if (step == 0 || sign * (last - first) < 0)
        return refuse_step(expansion, origin, &range);
    /* A step such as 0.3333333333333333 is itself rounded, and still meets 0 and the end. */
    const wide_integer slack = number.exponent < 0 ? sign * step / 1000000000 : 0;
    const wide_integer count = (last - first + sign * slack) / step + 1;
    if (!has_room(expansion, origin, (double)count))
        return false;
    for (wide_integer i = 0; i < count; i++) {
        number.mantissa = first + i * step;
        if (i > 0 && sign * (last - number.mantissa) <= slack)
            number.mantissa = last;
        else if (i > 0 && number.mantissa >= -slack && number.mantissa <= slack)
            number.mantissa = 0;
        char digits[EXACT_LONGEST_TEXT];
        exact_print(number, digits);
        add_text(expansion, origin, digits);
    }
    return true;
}

/* Copies the next word of the text, and gives what follows it; NULL if there is none. */
static const char *next_word(const char *text, char word[64])
{
    while (*text == ' ' || odd_space_at(text))
        text += *text == ' ' ? 1 : odd_space_at(text);
    size_t length = 0;
    while (text[length] && text[length] != ' ' && !odd_space_at(text + length))
        length++;
    snprintf(word, 64, "%.*s", length < 64 ? (int)length : 0, text);
    return length ? text + length : NULL;
}

/* The number of words, if each is a number or a range, as in MATLAB's [0 2 4:8]; else 0. */
static size_t count_numeric_words(const char *text)
{
    size_t count = 0;
    char word[64];
    struct range range;
    for (; (text = next_word(text, word)); count++)
        if (!parse_written_number(word, &range.from) && !read_colons(word, &range))
            return 0;
    return count;
}

static bool add_item(const struct expansion *expansion, const struct value *item, bool numeric)
{
    struct range range = {0};
    const bool is_text = numeric && item->kind == VALUE_TEXT;
    if (is_text && read_colons(item->text, &range) && count_numeric_words(item->text) < 2)
        return add_range(expansion, item->origin, range);
    if (!is_text || count_numeric_words(item->text) < 2)
        return has_room(expansion, item->origin, 1) &&
               (value_add_copy(expansion->list, NULL, item) || FAIL_MEMORY(expansion->error));
    if (parse_written_number(item->text, &range.from))
        return FAIL_AT(expansion->error, item->origin,
                       "'%.40s' may be one number or several; part the values of %s with commas, "
                       "and write each without spaces",
                       item->text, expansion->name);
    char word[64];
    for (const char *text = next_word(item->text, word); text; text = next_word(text, word)) {
        const bool ranges = read_colons(word, &range);
        if (!(ranges ? add_range(expansion, item->origin, range)
                     : has_room(expansion, item->origin, 1)))
            return false;
        if (!ranges)
            add_text(expansion, item->origin, word);
    }
    return true;
}

struct value *expand_values(const struct value *value, const char *name, size_t most, bool numeric,
                            struct arena *arena, struct error *error)
{
    const struct expansion expansion = {value_new(arena, VALUE_LIST), name, most, value->rounded,
                                        error};
    struct range range = {0};
    bool expanded = expansion.list || FAIL_MEMORY(error);
    if (expanded && is_range(value))
        expanded =
            read_range(value, name, &range, error) && add_range(&expansion, value->origin, range);
    else if (expanded)
        expanded = value->kind == VALUE_LIST
                       ? has_room(&expansion, value->origin, (double)value->count)
                       : add_item(&expansion, value, numeric);
    VALUE_EACH (item, value->kind == VALUE_LIST ? value : NULL)
        expanded = expanded && add_item(&expansion, item, numeric);
    return expanded && (!arena->failed || FAIL_MEMORY(error)) ? expansion.list : NULL;
}
