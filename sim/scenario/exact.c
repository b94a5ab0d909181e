#include "sim/scenario/exact.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/encoding.h"
#include "core/units.h"

/* Leaves room for the sums and differences of a range. */
static bool multiply(wide_integer *product, wide_integer factor)
{
    const wide_integer most = (wide_integer)1 << 122;
    return !__builtin_mul_overflow(*product, factor, product) && *product<most && * product> - most;
}

static bool shift(wide_integer *number, int32_t digits)
{
    for (; digits > 0 && *number != 0; digits--)
        if (!multiply(number, 10))
            return false;
    return true;
}

/* Of text that parse_real takes, up to its end or a slash. Trailing zeros go to the exponent. */
static bool parse_decimal(const char *text, struct exact *number)
{
    *number = (struct exact){0, 1, 0};
    const bool negative = *text == '-';
    int32_t zeros = 0;
    bool after_point = false;
    for (text += *text == '-' || *text == '+'; isdigit((unsigned char)*text) || *text == '.';
         text++) {
        number->exponent -= after_point;
        after_point |= *text == '.';
        zeros += *text != '.';
        if (*text == '.' || *text == '0')
            continue;
        if (!shift(&number->mantissa, zeros))
            return false;
        number->mantissa += negative ? '0' - *text : *text - '0';
        zeros = 0;
    }
    const long power = *text == 'e' || *text == 'E' ? strtol(text + 1, NULL, 10) : 0;
    if (power < -1000 || power > 1000)
        return false;
    number->exponent = number->mantissa == 0 ? 0 : number->exponent + zeros + (int32_t)power;
    return true;
}

bool exact_parse(const char *text, struct exact *number)
{
    double rounded = 0;
    char plain[LONGEST_NUMBER];
    struct exact below = {1, 1, 0};
    if (!parse_written_number(text, &rounded) || !spell_number_plainly(text, plain))
        return false;
    const char *slash = strchr(plain, '/');
    if (!parse_decimal(plain, number) || (slash && !parse_decimal(slash + 1, &below)))
        return false;
    number->mantissa *= below.mantissa < 0 ? -1 : 1;
    number->divisor = below.mantissa < 0 ? -below.mantissa : below.mantissa;
    number->exponent -= below.exponent;
    return true;
}

/* Moves the exponent into the mantissa or the divisor. */
static bool clear_exponent(struct exact *number)
{
    const int32_t exponent = number->exponent;
    number->exponent = 0;
    return shift(&number->mantissa, exponent) && shift(&number->divisor, -exponent);
}

static bool as_whole(struct exact number, uint64_t *whole)
{
    if (!clear_exponent(&number) || number.mantissa < 0 || number.mantissa % number.divisor != 0 ||
        number.mantissa / number.divisor > UINT64_MAX)
        return false;
    *whole = (uint64_t)(number.mantissa / number.divisor);
    return true;
}

bool exact_whole(const char *text, uint64_t *whole)
{
    struct exact number;
    return exact_parse(text, &number) && as_whole(number, whole);
}

bool exact_align(struct exact numbers[3])
{
    const int32_t exponent =
        MIN(MIN(numbers[0].exponent, numbers[1].exponent), numbers[2].exponent);
    wide_integer divisor = 1;
    for (size_t i = 0; i < 3; i++)
        if (divisor % numbers[i].divisor != 0 && !multiply(&divisor, numbers[i].divisor))
            return false;
    for (size_t i = 0; i < 3; i++) {
        wide_integer mantissa = numbers[i].mantissa;
        if (!shift(&mantissa, numbers[i].exponent - exponent) ||
            !multiply(&mantissa, divisor / numbers[i].divisor))
            return false;
        numbers[i] = (struct exact){mantissa, divisor, exponent};
    }
    return true;
}

/* The double that the same number has when it is typed as a decimal, or as a short fraction. */
static double nearest_double(struct exact number)
{
    struct exact fraction = number;
    if (number.divisor != 1 && clear_exponent(&fraction))
        return (double)fraction.mantissa / (double)fraction.divisor;
    const wide_integer size = number.mantissa < 0 ? -number.mantissa : number.mantissa;
    const uint64_t half = UINT64_C(10000000000000000000);
    char digits[64];
    snprintf(digits, sizeof digits, "%s%" PRIu64 "%019" PRIu64 "e%d",
             number.mantissa < 0 ? "-" : "", (uint64_t)(size / half), (uint64_t)(size % half),
             number.exponent);
    return strtod(digits, NULL) / (double)number.divisor;
}

void exact_print(struct exact number, char text[EXACT_LONGEST_TEXT])
{
    uint64_t whole = 0;
    if (as_whole(number, &whole)) {
        snprintf(text, EXACT_LONGEST_TEXT, "%" PRIu64, whole);
        return;
    }
    struct text digits = {0};
    text_append_real(&digits, nearest_double(number));
    snprintf(text, EXACT_LONGEST_TEXT, "%s", text_string(&digits));
    text_free(&digits);
}
