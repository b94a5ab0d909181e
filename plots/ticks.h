/* The ticks of a scale, as many as have room for their labels. */
#pragma once

#include "plots/figure.h"

enum { MOST_TICKS = 256 };

struct tick {
    double at;
    const char *label; /* NULL for a minor one */
};

struct ticks {
    size_t count;
    struct tick of[MOST_TICKS];
    double widest; /* label */
    bool rotated;  /* names along a horizontal scale, which read upward */
};

/* `length` and `widest` are in units of the font's size. The arena tells of a failure. */
void ticks_choose(const struct scale *scale, double length, bool horizontal, struct arena *arena,
                  struct ticks *ticks);

/* With a real minus sign, and a power of ten as a superscript where it is large or small. */
const char *number_label(double number, struct arena *arena);
