/* A figure as gnuplot source, with its data inside. */
#pragma once

#include "plots/figure.h"

/* `format` is png, svg or pdf. Without an `output` path the picture goes to standard output. */
bool script_write(const struct figure *figure, const char *format, bool has_text,
                  const char *output, struct text *out, struct error *error);
