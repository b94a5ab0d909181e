/* The tables of keys. */
#include "sim/legs/broadcast/settings.h"

const char *const plp_layer_names[] = {"core", "enhanced", NULL};
const char *const signalling_form_names[] = {"atsc3", "wide", "compact", NULL};
const char *const time_interleaver_names[] = {"none", "hybrid", "convolutional", NULL};
const char *const pilot_pattern_names[OFDM_PILOT_PATTERNS + 1] = {
    "sp3_2",  "sp3_4",  "sp4_2",  "sp4_4",  "sp6_2",  "sp6_4",  "sp8_2",  "sp8_4",
    "sp12_2", "sp12_4", "sp16_2", "sp16_4", "sp24_2", "sp24_4", "sp32_2", "sp32_4"};
static const char *const reduction_names[] = {"none", "clipping", NULL};
static const struct named_number fft_sizes[] = {
    {"8k", OFDM_8K}, {"16k", OFDM_16K}, {"32k", OFDM_32K}, {0}};
static const struct named_number code_lengths[] = {
    {"short", BICM_SHORT_BITS}, {"long", BICM_LONG_BITS}, {0}};
static const struct named_number one_symbol[] = {{"symbol", PLP_INTERVAL_OF_A_SYMBOL}, {0}};

#define WHOLE(least, most) .type = KEY_INTEGER, .min = (least), .max = (most)
#define SYMBOLS WHOLE(1, 1e6)

#define FRAME(name) #name, .offset = offsetof(struct frame_section, name)
static const struct key frame_keys[] = {
    {FRAME(symbols), SYMBOLS, .help = "Data symbols, without preamble and closing symbols."},
    {FRAME(cells_per_symbol), WHOLE(1, 1e6),
     .help = "Makes a bare grid, for check and trace. Give this or fft."},
    {FRAME(fft), WHOLE(OFDM_8K, OFDM_32K), .named = fft_sizes,
     .help = "The FFT size: 8192, 16384 or 32768."},
    {FRAME(guard), WHOLE(192, 4864), .unit = "samples", .fallback = "1024",
     .help = "The guard interval, one of A/322 Table 8.9."},
    {FRAME(pilots), .type = KEY_CHOICE, .choices = pilot_pattern_names, .fallback = "sp6_2",
     .help = "The scattered pilots: sp6_2 has one on every sixth carrier, once in two symbols."},
    {FRAME(pilot_boost), WHOLE(0, OFDM_BOOSTS - 1), .fallback = "0",
     .help = "The standard's step of the scattered pilots' power. At 0 it is a data cell's."},
    {FRAME(carrier_reduction), WHOLE(0, OFDM_MOST_REDUCTION), .fallback = "0",
     .help = "Cred: each step drops 96 carriers at 8K, 192 at 16K and 384 at 32K."},
    {FRAME(bandwidth_mhz), WHOLE(6, 8), .unit = "MHz", .fallback = "6",
     .help = "The radio channel, whose sample rate is 1.152 times this."},
    {FRAME(frequency_interleaver), .type = KEY_FLAG, .fallback = "true",
     .help = "Spreads each symbol's cells over the band. Turn it off for a PLP in a sub-band."},
    {FRAME(preamble_symbols), WHOLE(1, 8), .fallback = "1", .help = "Symbols of the preamble."},
    {FRAME(preamble_cells), WHOLE(0, 1e6), .fallback = "0",
     .help = "Spare cells for PLPs: in the last preamble symbol, or in each of a bare grid's."},
    {FRAME(closing_symbol), .type = KEY_FLAG, .fallback = "false",
     .help = "Ends an OFDM frame with a boundary symbol, which has denser pilots."},
    {FRAME(closing_cells), WHOLE(0, 1e6), .fallback = "0",
     .help = "The cells of a bare grid's closing symbol."},
    {0},
};

#define EXTENT(name) #name, .offset = offsetof(struct extent_settings, name)
#define CELLS(least) WHOLE(least, PLP_MOST_ADDRESS)
#define SUBSLICES \
    EXTENT(subslices), CELLS(1), .help = "Disperses the cells in this many. 1 does not."
#define SUBSLICE_SIZE \
    EXTENT(subslice_size), CELLS(1), .help = "The cells of each, in place of subslices."
#define INTERVAL                                     \
    EXTENT(interval), CELLS(1), .named = one_symbol, \
                                .help = "Cells from one subslice's start to the next one's."

#define ENTRY(name) #name, .offset = offsetof(struct plp_entry, name)
#define CODING(name) #name, .offset = offsetof(struct plp_entry, coding.name)
/* A frame's PLP inherits by its id, so defaults are in plps.c and not here. */
const struct key plp_entry_keys[] = {
    {ENTRY(id), .type = KEY_TEXT, .help = "The PLP's name. Unless given, its place in the list."},
    {EXTENT(size), CELLS(1), .help = "The PLP's cells in a frame. Give this or fec_blocks."},
    {ENTRY(fec_blocks), WHOLE(1, 32768), .help = "The size in FEC blocks."},
    {EXTENT(start), CELLS(0),
     .help = "The first cell's address. Unless given, behind the first subslice of the core PLP "
             "listed before; for an enhanced PLP, that PLP's start, or behind the enhanced PLP "
             "listed just before."},
    {SUBSLICES},
    {SUBSLICE_SIZE},
    {INTERVAL},
    {ENTRY(layer), .type = KEY_CHOICE, .choices = plp_layer_names,
     .help = "core unless this or injection_db is given. This key and those below hold for a PLP "
             "in every frame, wherever they are given."},
    {ENTRY(injection_db), .type = KEY_REAL, .unit = "dB", .min = 0, .max = 25,
     .help = "How far an enhanced PLP lies under the core: steps of 0.5 up to 5, then of 1. "
             "4 unless given."},
    {CODING(modulation), .type = KEY_CHOICE, .choices = modulation_names,
     .help = "qpsk unless given, or non-uniform 16qam, 64qam or 256qam."},
    {CODING(code_rate), .type = KEY_REAL, .min = 0, .max = 1,
     .help = "From 2/15 to 13/15. 8/15 unless given."},
    {CODING(code_length), WHOLE(BICM_SHORT_BITS, BICM_LONG_BITS), .named = code_lengths,
     .help = "The LDPC code's bits: 16200, or 64800 unless given."},
    {CODING(outer_code), .type = KEY_CHOICE, .choices = outer_code_names,
     .help = "bch unless given."},
    {ENTRY(time_interleaver), .type = KEY_CHOICE, .choices = time_interleaver_names,
     .help = "Of a core PLP; none unless given. hybrid needs whole FEC blocks in each frame."},
    {ENTRY(ti_blocks), WHOLE(1, TI_MOST_BLOCKS),
     .help = "The parts of a frame that hybrid interleaves apart. 1 unless given."},
    {ENTRY(cell_interleaver), .type = KEY_FLAG,
     .help = "Whether hybrid also permutes each FEC block. true unless given."},
    {ENTRY(ti_rows), WHOLE(512, 1448),
     .help = "Of convolutional: 512 unless given, 724, 887 or 1024; for QPSK also 1254 or 1448."},
    {0},
};

static const struct key reserved_keys[] = {
    {EXTENT(start), CELLS(0), .required = true, .help = "The first cell's address."},
    {EXTENT(size), CELLS(1), .required = true, .help = "The number of cells."},
    {SUBSLICES},
    {SUBSLICE_SIZE},
    {INTERVAL},
    {0},
};

#define PLP_LIST                                                                            \
    .type = KEY_RECORDS, .fields = plp_entry_keys, .record_size = sizeof(struct plp_entry), \
    .most = MOST_PLPS
#define RESERVED_LIST                                                                            \
    .type = KEY_RECORDS, .fields = reserved_keys, .record_size = sizeof(struct extent_settings), \
    .most = PLP_MOST_RESERVED, .may_be_empty = true

#define CYCLE(name) #name, .offset = offsetof(struct frame_settings, name)
static const struct key cycle_keys[] = {
    {CYCLE(symbols), SYMBOLS, .help = "In place of frame.symbols."},
    {CYCLE(plps), PLP_LIST,
     .help = "In place of plps. A PLP without a size has that of the same id in plps."},
    {CYCLE(reserved), RESERVED_LIST, .help = "In place of reserved."},
    {0},
};

#define PEAKS(name) #name, .offset = offsetof(struct peaks_section, name)
static const struct key peaks_keys[] = {
    {PEAKS(measure), .type = KEY_FLAG, .fallback = "true",
     .help = "Counts papr_db and papr_exceeded, at the cost of a transform for each symbol."},
    {PEAKS(oversampling), WHOLE(1, 8), .fallback = "4",
     .help = "Of the signal that is measured and clipped: 1, 2, 4 or 8."},
    {PEAKS(threshold_db), .type = KEY_REAL, .unit = "dB", .min = 0, .max = 45, .fallback = "11",
     .help = "The peak-to-average ratio above which a symbol counts in papr_exceeded."},
    {PEAKS(reduction), .type = KEY_CHOICE, .choices = reduction_names, .fallback = "none",
     .help = "clipping limits each symbol's amplitude, and filters out what leaves the band."},
    {PEAKS(clip_db), .type = KEY_REAL, .unit = "dB", .min = 0, .max = 20, .fallback = "6",
     .help = "That limit, over the mean power."},
    {PEAKS(passes), WHOLE(1, 16), .fallback = "1",
     .help = "Of clipping and filtering, which lets peaks grow back."},
    {0},
};

#define ECHO(name) #name, .offset = offsetof(struct echo_settings, name)
static const struct key echo_keys[] = {
    {ECHO(delay_us), .type = KEY_REAL, .unit = "us", .min = -1000, .max = 1000, .required = true,
     .help = "After the main signal, or before it if negative."},
    {ECHO(power_db), .type = KEY_REAL, .unit = "dB", .min = -60, .max = 60, .fallback = "0",
     .help = "Relative to the main signal. The sum is scaled to 1."},
    {0},
};

#define RECEIVER(name) #name, .offset = offsetof(struct broadcast_receiver_section, name)
static const struct key receiver_keys[] = {
    RECEIVER_KEYS(struct broadcast_receiver_section, atsc3_receivers, "wiener"),
    {RECEIVER(iterations), WHOLE(1, 1000), .fallback = "50",
     .help = "Of the LDPC decoder, at most."},
    {0},
};

#define FIELD(name) #name, .offset = offsetof(struct broadcast_settings, name)
const struct key broadcast_keys[] = {
    {FIELD(frame), .type = KEY_SECTION, .fields = frame_keys},
    {FIELD(plps), PLP_LIST, .help = "The PLPs of every frame that lists none of its own."},
    {FIELD(reserved), RESERVED_LIST, .help = "Cells that no PLP may take."},
    {FIELD(frames), .type = KEY_RECORDS, .fields = cycle_keys,
     .record_size = sizeof(struct frame_settings), .most = PLP_MOST_FRAMES,
     .help = "Frames that differ, in a cycle that repeats. A trial is one cycle."},
    {FIELD(signalling), .type = KEY_CHOICE, .choices = signalling_form_names, .fallback = "atsc3",
     .help = "How a slicing is sent: as a count in 14 bits or in 24, or as the smaller of count "
             "and subslice size in 12."},
    {FIELD(peaks), .type = KEY_SECTION, .fields = peaks_keys},
    {FIELD(channel), .type = KEY_SECTION, .fields = channel_keys},
    {FIELD(echoes), .type = KEY_RECORDS, .fields = echo_keys,
     .record_size = sizeof(struct echo_settings), .most = BROADCAST_MOST_TRANSMITTERS - 1,
     .may_be_empty = true,
     .help = "Further transmitters of a single-frequency network, each through its own copy of the "
             "profile. On awgn an echo is static, with a phase drawn for each trial."},
    {FIELD(receiver), .type = KEY_SECTION, .fields = receiver_keys},
    {0},
};
