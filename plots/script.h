/* A figure as gnuplot source, with its data inside. */
#pragma once

#include "plots/figure.h"

/* `format` is png, svg or pdf. Without an `output` path the picture goes to standard output. */
void script_write(const struct figure *figure, const char *format, const char *output,
                  struct text *out);
