/* Written numbers without the rounding of a double, for seeds and for the steps of a range. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

__extension__ typedef __int128 wide_integer;

/* mantissa * 10^exponent / divisor */
struct exact {
    wide_integer mantissa, divisor; /* the divisor is positive */
    int32_t exponent;
};

/* In the forms of parse_written_number. False also for more than about 36 digits. */
bool exact_parse(const char *text, struct exact *number);

/* False unless the text is a whole number from 0 to 2^64 - 1. */
bool exact_whole(const char *text, uint64_t *whole);

/* Gives the three numbers one exponent and one divisor. False if that takes too many digits. */
bool exact_align(struct exact numbers[3]);

enum { EXACT_LONGEST_TEXT = 48 };

/* All digits of a whole number; else the shortest text of the nearest double. */
void exact_print(struct exact number, char text[EXACT_LONGEST_TEXT]);
