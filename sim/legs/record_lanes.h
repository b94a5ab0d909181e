/* `trace --sigmf` for the LTE uplink: one trial's samples across the whole band, whichever channel
 * model the scenario uses. */
#pragma once

#include "channel/waveform_lanes.h"
#include "phy/lte/cell.h"
#include "sim/legs/leg.h"

/* The sinks hold the trial's unit noise, and are spoilt. */
void record_uplink(const struct lte_cell *cell, struct waveform_config config,
                   struct waveform_traffic traffic, struct batch batch, float noise_amplitude,
                   struct trace *trace) PER_ISA(record_uplink);
