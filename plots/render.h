/* Drawing a figure with gnuplot. The path's extension chooses PNG, SVG, PDF or LaTeX. */
#pragma once

#include "plots/figure.h"

/* Finds out before any work is done whether the path has a known format and can be written. */
bool render_check_path(const char *path, struct error *error);

/* After a failure an earlier file at the path is as it was. */
bool render_figure(const struct figure *figure, const char *path, struct error *error);

/* Writes to `script_path` the gnuplot source that draws `path` when run in their folder. */
bool render_script(const struct figure *figure, const char *path, const char *script_path,
                   struct error *error);
