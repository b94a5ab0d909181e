/* Bits of many trials in one word. */
#pragma once

#include <stdint.h>

/* The same bit of up to 32 trials, with the first trial's in bit 0. Encoders work on arrays of
 * slices, and so on all of those trials at once. */
typedef uint32_t slice;

#define ALL_TRIALS UINT32_MAX
