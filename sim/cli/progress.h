/* Progress on standard error: a bar on a terminal, sparse lines otherwise. */
#pragma once

#include "sim/engine/engine.h"

struct progress_display {
    bool terminal, visible;
    double started_s, next_s;
    double first_fraction; /* of a resumed run; NaN until known */
    uint64_t trials;
};

struct progress_display progress_start(void);

/* For engine_options.on_progress, with the display as its context. */
void progress_show(void *context, const struct progress *progress);

/* For engine_options.on_calibration. Only a terminal shows it. */
void progress_show_calibration(void *context, double fraction);

/* Wipes the bar and says what was done. */
void progress_finish(const struct progress_display *display);

/* A line on standard error about how the work was shared. */
void progress_report_ranks(const struct coordinator *coordinator);
