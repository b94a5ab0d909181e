/* The text of a figure: how wide it is, where it breaks, and how gnuplot is to be given it. */
#pragma once

#include "core/text.h"

/* Part of a string. */
struct phrase {
    const char *start;
    size_t bytes;
};

struct phrase phrase_of(const char *string);

/* In units of the font's size, for Arial and the fonts with its widths. It is never too small. */
double phrase_width(struct phrase phrase);

/* Takes the first line off *rest, which is then empty after the last. It breaks at a blank where it
 * can, and is no wider than `width` unless it is one character. */
struct phrase next_line(const char **rest, double width);

size_t count_lines(const char *string, double width);

/* As a string of gnuplot's that draws these very characters, followed by `enhanced` or
 * `noenhanced`. Subscripts and superscripts get `script_scale` times the size. */
void append_lettering(struct text *out, struct phrase phrase, double script_scale);

/* As LaTeX that sets these very characters, at that size in points. */
void append_tex_lettering(struct text *out, struct phrase phrase, double size, double script_size);

/* Any bytes as a string of gnuplot's. */
void append_quoted(struct text *out, struct phrase phrase);
