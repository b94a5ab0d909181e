/* A figure's text as a LaTeX picture, laid over a PDF of its lines. */
#pragma once

#include "plots/figure.h"

/* How every such file starts. */
#define LATEX_OPENING "% A figure of linksim's. It needs the package graphicx.\n"

/* `graphic` is the PDF's name, which must hold nothing that LaTeX could interpret. */
bool latex_write(const struct figure *figure, const char *graphic, struct text *out,
                 struct error *error);
