/* Throughput in Mb/s. It is not counted, but is another reading of a metric that counts the share
 * of blocks that is lost, so results have it whichever release began them. */
#pragma once

#include "results/results.h"

/* Followed by an owner, such as ".A", if the link has several. */
#define PEAK_THROUGHPUT "peak_mbps"
#define THROUGHPUT_METRIC "throughput_mbps"

/* The metric that goes with a derived value, if that is a peak throughput. It shares the tallies of
 * throughput<owner>, or else those of bler<owner>, and is NaN where the peak is. False if there is
 * none, or if the arena has failed. */
bool throughput_metric(const struct results *results, const struct parameter *derived,
                       struct arena *arena, struct metric *metric);

/* Moves the metrics to a longer array, with all such metrics that they lack behind them. Those are
 * not plotted. False if memory ran out. */
bool throughput_add_metrics(struct results *results, struct arena *arena);
