#include "sim/cli/checkpoint.h"

#include <math.h>

#include "core/clock.h"
#include "sim/cli/commands.h"

bool save_and_warn(struct save_file *file, const struct results *results, struct error *error)
{
    const bool saved = save_results(file, results, error);
    if (*file->warning)
        print_message("warning: ", file->warning);
    return saved;
}

struct checkpoints checkpoints_start(struct save_file *file, double interval_s)
{
    const double now = clock_seconds();
    return (struct checkpoints){file, interval_s, now, now + (isnan(interval_s) ? 1 : interval_s)};
}

void checkpoints_offer(struct checkpoints *checkpoints, const struct results *results,
                       bool signalled)
{
    const double before = clock_seconds();
    if (before < checkpoints->next_s && (!signalled || checkpoints->saved_for_signal))
        return;
    checkpoints->saved_for_signal = signalled;
    struct error error;
    const bool saved = save_and_warn(checkpoints->file, results, &error);
    if (!saved && !checkpoints->warned)
        print_message("warning: the run goes on without a checkpoint: ", error.message);
    checkpoints->warned = !saved;

    /* Unless the user asks for more, saving takes at most a fiftieth of the time. */
    const double now = clock_seconds();
    const double usual =
        fmax(fmin(fmax((now - checkpoints->started_s) / 2, 1), 30), 50 * (now - before));
    checkpoints->next_s = now + (isnan(checkpoints->interval_s) ? usual : checkpoints->interval_s);
}
