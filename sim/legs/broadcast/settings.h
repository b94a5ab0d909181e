/* The broadcast leg's settings: physical layer pipes (PLPs) in a cycle of ATSC 3.0's frames. */
#pragma once

#include "channel/broadcast.h"
#include "phy/atsc3/layout_audit.h"
#include "phy/atsc3/receiver.h"
#include "phy/atsc3/routes.h"
#include "phy/atsc3/signalling.h"
#include "sim/legs/bicm_keys.h"
#include "sim/legs/channel_keys.h"
#include "sim/legs/leg.h"
#include "sim/legs/receiver_keys.h"

enum {
    PLP_MOST_FRAMES = 64,
    PLP_MOST_ADDRESS = 1 << 30, /* far more than can be signalled, for check to report */
    PLP_INTERVAL_OF_A_SYMBOL = -2,
};

struct frame_section {
    int32_t symbols, preamble_symbols, preamble_cells;
    int32_t cells_per_symbol, closing_cells;
    int32_t fft, guard, pilots, pilot_boost, carrier_reduction, bandwidth_mhz;
    bool closing_symbol, frequency_interleaver;
};

struct extent_settings {
    int32_t start, size, subslices, subslice_size, interval;
};

struct plp_entry {
    struct extent_settings extent; /* first, so that reserved cells can share its keys */
    const char *id;
    int32_t fec_blocks;

    /* The rest holds for a PLP in every frame. */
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

struct broadcast_receiver_section {
    struct receiver_choice choice;
    int32_t iterations;
};

/* The symbols that hold addresses, apart from the number of data symbols. */
struct frame_shape {
    uint32_t preamble_symbols, preamble_cells; /* in each */
    uint32_t cells_per_symbol, closing_cells;
};

struct broadcast_settings {
    struct frame_section frame;
    struct record_list plps;     /* of struct plp_entry */
    struct record_list reserved; /* of struct extent_settings */
    struct record_list frames;   /* of struct frame_settings */
    enum signalling_form signalling;
    struct peaks_section peaks;
    struct channel_settings channel;
    struct record_list echoes; /* of struct echo_settings */
    struct broadcast_receiver_section receiver;

    /* Filled by validation. */
    bool bare; /* a grid of cells with no OFDM signal, so without `ofdm` and `propagation` */
    struct frame_shape shape;
    struct ofdm_format ofdm;
    double symbol_power; /* of a data symbol's carriers, in data cells */
    struct broadcast_config propagation;

    uint32_t plp_count;
    const char *ids[MOST_PLPS]; /* these three by a layout's id of the PLP */
    struct plp_format formats[MOST_PLPS];
    enum plp_layer layers[MOST_PLPS];

    uint32_t frame_count;
    uint32_t data_symbols[PLP_MOST_FRAMES];
    struct plp_layout *layouts; /* [frame] */
    struct plp_audit *audits;   /* [frame] */

    const char *cannot_run; /* why no trial can be simulated, or NULL */
    struct routes routes;   /* without places; only if it can run */
};

extern const struct key broadcast_keys[], plp_entry_keys[];
ISA_DECLARE(struct cut, broadcast_cut);
extern const char *const plp_layer_names[],
    *const signalling_form_names[], *const time_interleaver_names[], *const pilot_pattern_names[];

bool broadcast_validate(struct broadcast_settings *settings, const struct checker *checker);

/* Adds the static report to a map. False if PLPs collide, or a field overflows. */
bool broadcast_check(const struct broadcast_settings *settings, struct value *report);

/* The FEC blocks of a PLP that one cause can spoil. */
double broadcast_burst_blocks(const struct broadcast_settings *settings, uint32_t id);

/* Fills the trace's figure with the time-frequency grid. */
void broadcast_draw_chart(const struct broadcast_settings *settings, struct trace *trace);

/* ---- Between the leg's own files ---- */

/* The steps of broadcast_validate, in order. */
bool broadcast_read_frame(struct broadcast_settings *settings, const struct checker *checker);
bool broadcast_read_plps(struct broadcast_settings *settings, const struct checker *checker);
bool broadcast_read_layouts(struct broadcast_settings *settings, const struct checker *checker);
bool broadcast_read_propagation(struct broadcast_settings *settings, const struct checker *checker);

/* The id in the layouts; plp_count if there is none of that name. */
uint32_t plp_find(const struct broadcast_settings *settings, const char *id);

/* A PLP's id as given, or else its place in its list. */
const char *plp_id_of(const struct plp_entry *plp, size_t index, struct arena *arena);

/* The id of a PLP of the layout, or "reserved". See plp_core_extent. */
const char *plp_owner_name(const struct broadcast_settings *settings,
                           const struct plp_layout *layout, uint32_t owner);

/* "PLP A and PLP B overlap at cell 12" */
const char *plp_describe_fault(const struct broadcast_settings *settings, uint32_t frame,
                               const struct plp_fault *fault, struct arena *arena);

void plp_describe_extent(struct plp_extent extent, struct value *out);

/* A trace's `signalling` and `cells`. */
void broadcast_trace_cells(const struct broadcast_settings *settings, struct trace *trace);
