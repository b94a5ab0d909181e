#pragma once

#include "sim/engine/study.h"

/* Carries the tallies of earlier results into a study, so that the engine continues from them.
 * The study may add points, variants or trials. If it has no place for something that the earlier
 * results hold, it is a different study: that is an error, which names `path` and the difference.
 */
bool resume_from(struct study *study, const struct results *earlier, const char *path,
                 struct error *error);

/* Whether some point already has more trials than the stop rule allows. */
bool resume_exceeds_limit(const struct study *study);
