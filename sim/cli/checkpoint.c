#include "sim/cli/checkpoint.h"

#include <math.h>

#include "core/clock.h"
#include "results/store.h"
#include "sim/cli/commands.h"

struct checkpoints checkpoints_start(const char *path, double interval_s)
{
    const double now = clock_seconds();
    return (struct checkpoints){path, interval_s, now, now + (isnan(interval_s) ? 1 : interval_s)};
}

void checkpoints_offer(struct checkpoints *checkpoints, const struct results *results,
                       bool signalled)
{
    const double before = clock_seconds();
    if (before < checkpoints->next_s && (!signalled || checkpoints->saved_for_signal))
        return;
    checkpoints->saved_for_signal = signalled;
    struct error error;
    const bool saved = store_write(results, checkpoints->path, &error);
    if (!saved && !checkpoints->warned)
        print_message("warning: the run goes on without a checkpoint: ", error.message);
    checkpoints->warned = !saved;

    /* Unless the user asks for more, saving takes at most a fiftieth of the time. */
    const double now = clock_seconds();
    const double usual =
        fmax(fmin(fmax((now - checkpoints->started_s) / 2, 1), 30), 50 * (now - before));
    checkpoints->next_s = now + (isnan(checkpoints->interval_s) ? usual : checkpoints->interval_s);
}
