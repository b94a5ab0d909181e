/* The section `plot`, in a scenario and for results that are stored. */
#pragma once

#include "plots/settings.h"
#include "results/results.h"
#include "sim/scenario/keys.h"

extern const struct key plot_keys[];

/* The settings with which the results were saved, under further KEY=VALUE. Those may also change
 * the results' title and baseline, which needs no new trial. */
bool plot_settings_load(struct results *results, size_t set_count, const char *const *sets,
                        struct arena *arena, struct plot_settings *settings, struct error *error);
