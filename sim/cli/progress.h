/* Progress on standard error: a bar on a terminal, sparse lines otherwise. */
#pragma once

#include "sim/api/linksim.h"
#include "sim/engine/coordinator.h"

struct progress_display {
    bool terminal, visible;
    double started_s, next_s;
    double first_fraction; /* of a resumed run; NaN until known */
    uint64_t trials;
};

struct progress_display progress_start(void);

/* Only a terminal shows a calibration. */
void progress_show(struct progress_display *display, const struct linksim_progress *progress);

void progress_wipe(struct progress_display *display);

/* Wipes the bar and says what was done. */
void progress_finish(struct progress_display *display);

/* A line on standard error about how the work was shared. */
void progress_report_ranks(const struct coordinator *coordinator);
