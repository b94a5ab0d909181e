/* The waveform model at work. It takes a batch's trials one by one, with vectors along time. */
#pragma once

#include "channel/path_lanes.h"
#include "channel/waveform.h"
#include "core/random_lanes.h"

struct waveform_source {
    size_t patch; /* its index in the config */
    const vcomplex *sent;
    const struct path *path;
    vmask sending; /* the other lanes are skipped */
};

struct waveform_sink {
    size_t patch;       /* its index in the config */
    vcomplex *received; /* [antenna * antenna_stride + element] */
    size_t antenna_stride;
};

struct waveform_traffic {
    size_t source_count, sink_count;
    const struct waveform_source *sources;
    const struct waveform_sink *sinks;
};

struct waveform_scratch;

/* NULL if memory ran out. */
struct waveform_scratch *waveform_scratch_create(const struct waveform_plan *plan,
                                                 struct arena *arena)
    PER_ISA(waveform_scratch_create);

/* Replaces each sink's elements by what arrives there of all the sources. */
void waveform_propagate(const struct waveform_plan *plan, struct waveform_scratch *scratch,
                        const struct waveform_traffic *traffic) PER_ISA(waveform_propagate);

/* For a plan of one band with its prefixes: one lane's samples[sample][antenna].
 * Here the sinks hold unit noise. The samples get white noise that has exactly those values behind
 * the FFT, times the amplitude. The sinks' elements are spoilt. */
void waveform_record(const struct waveform_plan *plan, struct waveform_scratch *scratch,
                     const struct waveform_traffic *traffic, struct batch batch, uint32_t lane,
                     float noise_amplitude, float complex *samples) PER_ISA(waveform_record);
