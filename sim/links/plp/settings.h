/* Link `plp`: pipes in a broadcast OFDM frame. */
#pragma once

#include "channel/broadcast.h"
#include "phy/atsc3/carriers.h"
#include "phy/atsc3/layout_audit.h"
#include "phy/atsc3/routes.h"
#include "phy/atsc3/signalling.h"
#include "sim/legs/bicm_keys.h"
#include "sim/legs/channel_keys.h"
#include "sim/links/link.h"

enum {
    PLP_MOST_FRAMES = 64,
    PLP_MOST_ADDRESS = 1 << 30, /* far more than can be signalled, for check to report */
    PLP_INTERVAL_OF_A_SYMBOL = -2,
};

/* A point's tallies are these two, and then a pair for each pipe. */
enum { PLP_PAPR, PLP_PAPR_EXCEEDED, PLP_BLER, PLP_BER, PLP_METRICS };

static inline size_t plp_metric(size_t metric, size_t pipe)
{
    return metric + 2 * pipe;
}

/* The mean ratio is counted as a share of the range from 1 to 20 dB. */
static const struct mean_form plp_papr_form = {1, 19};

struct plp_frame_section {
    int32_t symbols, preamble_symbols, preamble_cells;
    int32_t cells_per_symbol, closing_cells;
    int32_t fft, guard, pilots, pilot_boost, carrier_reduction, bandwidth_mhz;
    bool closing_symbol, frequency_interleaver;
};

struct extent_settings {
    int32_t start, size, subslices, subslice_size, interval;
};

struct pipe_settings {
    struct extent_settings extent; /* first, so that reserved cells can share its keys */
    const char *id;
    int32_t fec_blocks;

    /* The rest holds for a pipe in every frame. */
    enum plp_layer layer;
    double injection_db;
    struct bicm_choice coding;
    enum time_interleaver_mode time_interleaver;
    int32_t ti_blocks, ti_rows;
    bool cell_interleaver;
};

struct frame_settings {
    int32_t symbols;
    struct record_list plps, reserved;
};

struct echo_settings {
    double delay_us, power_db;
};

enum peak_reduction { PEAKS_UNTOUCHED, PEAKS_CLIPPED };

struct peaks_section {
    bool measure;
    int32_t oversampling;
    double threshold_db;
    enum peak_reduction reduction;
    double clip_db;
    int32_t passes;
};

enum plp_estimator { PLP_ESTIMATOR_BEST, PLP_ESTIMATOR_IDEAL };

struct plp_receiver_section {
    enum plp_estimator estimator;
    int32_t iterations;
};

/* The symbols that hold addresses, apart from the number of data symbols. */
struct frame_shape {
    uint32_t preamble_symbols, preamble_cells; /* in each */
    uint32_t cells_per_symbol, closing_cells;
};

struct plp_settings {
    struct plp_frame_section frame;
    struct record_list plps;     /* of struct pipe_settings */
    struct record_list reserved; /* of struct extent_settings */
    struct record_list frames;   /* of struct frame_settings */
    enum signalling_form signalling;
    struct peaks_section peaks;
    struct channel_settings channel;
    struct record_list echoes; /* of struct echo_settings */
    struct plp_receiver_section receiver;

    /* Filled by validation. */
    bool bare; /* a grid of cells with no OFDM signal, so without `ofdm` and `air` */
    struct frame_shape shape;
    struct ofdm_format ofdm;
    double symbol_power; /* of a data symbol's carriers, in data cells */
    struct broadcast_config air;

    uint32_t pipe_count;
    const char *ids[PLP_MOST_PIPES]; /* these four by a layout's id of the pipe */
    struct bicm_format codings[PLP_MOST_PIPES];
    struct pipe_format formats[PLP_MOST_PIPES];
    enum plp_layer layers[PLP_MOST_PIPES];

    uint32_t frame_count;
    uint32_t data_symbols[PLP_MOST_FRAMES];
    struct plp_layout *layouts; /* [frame] */
    struct plp_audit *audits;   /* [frame] */

    const char *obstacle; /* why no trial can be simulated, or NULL */
    struct routes routes; /* without places; only if there is no obstacle */
};

extern const struct link plp_link;
extern const struct key plp_keys[], plp_pipe_keys[];
extern const struct metric_info plp_metrics[PLP_METRICS + 1];
extern const char *const plp_layer_names[],
    *const signalling_form_names[], *const time_interleaver_names[], *const pilot_pattern_names[];

/* The steps of plp_validate, in order. */
bool plp_read_frame(struct plp_settings *settings, const struct checker *checker);
bool plp_read_pipes(struct plp_settings *settings, const struct checker *checker);
bool plp_read_layouts(struct plp_settings *settings, const struct checker *checker);
bool plp_read_air(struct plp_settings *settings, const struct checker *checker);
bool plp_find_obstacle(struct plp_settings *settings, const struct checker *checker);
void plp_estimate_memory(const struct plp_settings *settings, struct link_facts *facts);
bool plp_validate(void *memory, const struct checker *checker, struct link_facts *facts);

/* The id in the layouts; pipe_count if there is none of that name. */
uint32_t plp_find_pipe(const struct plp_settings *settings, const char *id);

/* The first pipe with the same code and modulation. */
uint32_t plp_first_alike(const struct plp_settings *settings, uint32_t id);

/* A pipe's id as given, or else its place in its list. */
const char *plp_id_of(const struct pipe_settings *pipe, size_t index, struct arena *arena);

/* The id of a pipe of the layout, or "reserved". See plp_core_extent. */
const char *plp_owner_name(const struct plp_settings *settings, const struct plp_layout *layout,
                           uint32_t owner);

/* "pipe A and pipe B overlap at cell 12" */
const char *plp_describe_fault(const struct plp_settings *settings, uint32_t frame,
                               const struct plp_fault *fault, struct arena *arena);

void plp_describe_extent(struct plp_extent extent, struct value *out);
bool plp_check(const void *memory, struct value *report);

/* A trace's `cells`, and its figure. */
void plp_trace_cells(const struct plp_settings *settings, struct trace *trace);
void plp_draw_chart(const struct plp_settings *settings, struct figure *figure,
                    struct arena *arena);
