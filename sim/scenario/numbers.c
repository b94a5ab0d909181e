#include "sim/scenario/numbers.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "sim/scenario/yaml_load.h"

bool scenario_number(const struct value *value, double *number)
{
    if (!value || value->kind != VALUE_TEXT)
        return false;
    char digits[64];
    size_t length = 0;
    for (const char *at = value->text; *at; at++) {
        const bool separator = *at == '_' && length > 0 && isdigit((unsigned char)at[-1]) &&
                               isdigit((unsigned char)at[1]);
        if (length + 1 == sizeof digits)
            return false;
        if (!separator)
            digits[length++] = *at;
    }
    digits[length] = '\0';
    char *slash = strchr(digits, '/');
    double divisor = 1;
    if (slash)
        *slash = '\0';
    if (!parse_real(digits, number) || (slash && !parse_real(slash + 1, &divisor)))
        return false;
    *number /= divisor;
    return isfinite(*number);
}

const char *scenario_number_hint(const struct value *value)
{
    double number = 0;
    if (value->kind != VALUE_TEXT || scenario_number(value, &number) ||
        !strpbrk(value->text, "0123456789"))
        return "";
    if (strstr(value->text, "−") || strstr(value->text, "–"))
        return "; write a minus as a plain hyphen";
    if (strchr(value->text, ','))
        return "; write decimals with a point, and lists in square brackets";
    if (strchr(value->text, ':'))
        return "; write a range as {from: A, to: B, step: C}";
    return "; write the number alone, without a unit";
}

const char *value_describe(const struct value *value, char buffer[80])
{
    if (value->kind != VALUE_TEXT)
        return value->kind == VALUE_LIST  ? value->count ? "a list" : "an empty list"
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

struct range {
    double from, to, step;
};

static bool read_range(const struct value *value, const char *name, struct range *range,
                       struct error *error)
{
    *range = (struct range){NAN, NAN, 1};
    VALUE_EACH (part, value) {
        char found[80];
        double *number = strcmp(part->key, "from") == 0   ? &range->from
                         : strcmp(part->key, "to") == 0   ? &range->to
                         : strcmp(part->key, "step") == 0 ? &range->step
                                                          : NULL;
        if (!number)
            return FAIL_AT(error, part->key_origin,
                           "unknown key '%s' in the range of %s, which takes from, to and step",
                           part->key, name);
        if (!scenario_number(part, number))
            return FAIL_AT(error, part->origin, "%s.%s must be a number, not %s%s", name, part->key,
                           value_describe(part, found), scenario_number_hint(part));
    }
    if (isnan(range->from) || isnan(range->to))
        return FAIL_AT(error, value->origin, "the range of %s needs both from and to", name);
    if (range->step == 0 || (range->to - range->from) / range->step < 0)
        return FAIL_AT(error, value->origin, "a step of %g never takes %s from %g to %g",
                       range->step, name, range->from, range->to);
    return true;
}

static bool expand_into(struct value *list, const struct value *value, const char *name,
                        size_t most, struct error *error)
{
    struct range range = {0};
    if (is_range(value) && !read_range(value, name, &range, error))
        return false;
    const double count = is_range(value) ? floor((range.to - range.from) / range.step + 1e-9) + 1
                         : value->kind == VALUE_LIST ? (double)value->count
                                                     : 1;
    if (count > (double)most)
        return FAIL_AT(error, value->origin, "%s has %.6g values; the limit is %zu", name, count,
                       most);
    if (value->kind == VALUE_LIST) {
        VALUE_EACH (item, value)
            value_add_copy(list, NULL, item);
    } else if (!is_range(value)) {
        value_add_copy(list, NULL, value);
    }
    for (size_t i = 0; is_range(value) && i < (size_t)count; i++) {
        /* Rounded, so that steps of 0.1 give 0.3 and an exact 0. */
        const double number = range.from + (double)i * range.step;
        char digits[32];
        snprintf(digits, sizeof digits, "%.13g",
                 fabs(number) < 1e-9 * fabs(range.step) ? 0.0 : number);
        struct value *item = value_add_text(list, NULL, digits);
        if (item)
            item->origin = value->origin;
    }
    return !list->arena->failed || FAIL_MEMORY(error);
}

struct value *expand_values(const struct value *value, const char *name, size_t most,
                            struct arena *arena, struct error *error)
{
    struct value *list = value_new(arena, VALUE_LIST);
    if (!list)
        error_record(error, ERROR_RUNTIME, "out of memory");
    return list && expand_into(list, value, name, most, error) ? list : NULL;
}
