#include "plots/labels.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/units.h"
#include "plots/figure.h"

/* By the end of a key's path; the first that fits counts. A label that starts with a star belongs
 * to choices that stand alone. */
static const char *const labels[][2] = {
    {"snr_db", "SNR"},
    {"ebn0_db", "E" SUBSCRIPT("b") "/N" SUBSCRIPT("0")},
    {"variant", "*Variant"},
    {"seed", "Seed"},
    {"sampling", "Sampling"},
    {"limit", "Limit"},
    {"metric", "*Metric"},

    {"min_errors", "Errors counted"},
    {"relative_error", "Relative error"},
    {"floor", "Lowest rate"},
    {"min_trials", "Fewest trials"},
    {"max_trials", "Most trials"},
    {"trials", "Trials"},
    {"metrics", "*Metrics"},
    {"snr_tolerance_db", "SNR tolerance"},

    {"model", "*Channel model"},
    {"profile", "*Channel"},
    {"taps", "Taps"},
    {"delay_ns", "Delay"},
    {"delay_us", "Delay"},
    {"delay_spread_ns", "Delay spread"},
    {"k_factor_db", "Rician K-factor"},
    {"doppler_hz", "Doppler frequency"},
    {"speed_kmh", "Speed"},
    {"carrier_ghz", "Carrier frequency"},
    {"rx_antennas", "Receive antennas"},
    {"tx_antennas", "Transmit antennas"},
    {"correlation", "Antenna correlation"},
    {"tx_correlation", "Transmit correlation"},
    {"fft_size", "FFT size"},

    {"cell.id", "Cell identity"},
    {"cell_id", "Cell identity"},
    {"cell.n_prb", "Bandwidth in resource blocks"},
    {"n_prb", "Resource blocks"},
    {"first_prb", "First resource block"},
    {"cyclic_prefix", "Cyclic prefix"},
    {"group_hopping", "Group hopping"},
    {"sequence_hopping", "Sequence hopping"},
    {"subframe", "Subframe"},

    {"users", "Users"},
    {"power_db", "Power"},
    {"timing_offset_us", "Timing offset"},
    {"frequency_offset_hz", "Frequency offset"},
    {"ack", "ACK bits"},
    {"ack_probability", "ACK probability"},
    {"dtx_probability", "DTX probability"},
    {"measure", "Measurement"},
    {"resource", "Resource"},
    {"resources", "Resources"},
    {"configured", "Configured resource"},
    {"cce", "First CCE"},
    {"rnti", "RNTI"},
    {"rank", "Rank"},
    {"field", "Cyclic shift field"},
    {"precoder", "Precoder"},
    {"payload_hex", "Payload"},
    {"per_user_metrics", "Metrics for each user"},

    {"estimator", "*Receiver"},
    {"use", "*Receiver"},
    {"options", "Receiver options"},
    {"dtx", "DTX detector"},
    {"dtx_to_ack", "DTX-to-ACK target"},
    {"calibration", "Calibration"},
    {"calibration_samples", "Calibration samples"},
    {"gate_share", "Share of the energy test"},
    {"energy_threshold", "Energy threshold"},
    {"ack_threshold", "ACK threshold"},
    {"nack_threshold", "NACK threshold"},
    {"dtx_threshold", "DTX threshold"},
    {"off_axis_deg", "Off-axis angle"},
    {"window_advance_us", "FFT window advance"},
    {"iterations", "Decoder iterations"},

    {"modulation", "*Modulation"},
    {"constellation", "*Constellation"},
    {"code", "*Code"},
    {"block_bits", "Bits per block"},
    {"code_rate", "Code rate"},
    {"code_length", "Code length"},
    {"outer_code", "Outer code"},
    {"early_stop", "Early stopping"},
    {"rotation_deg", "Rotation angle"},
    {"q_delay", "Q delay"},

    {"format", "Format"},
    {"delta_shift", "Cyclic shift spacing"},
    {"n_cs", "Cyclic shifts in the mixed block"},
    {"n_rb2", "Resource blocks for format 2"},
    {"rotation", "Rotation"},
    {"power_threshold_db", "Power threshold"},
    {"rotate", "Rotated symbols"},
    {"swap_in_odd_cells", "Swap in odd cells"},
    {"cce_offset", "CCE offset"},
    {"scheduler", "Scheduler"},
    {"aggregation_weights", "Aggregation level weights"},
    {"slot_remapping", "Slot remapping"},
    {"shift_hopping", "Cyclic shift hopping"},

    {"scheme", "*Scheme"},
    {"uplink", "Uplink"},
    {"carriers", "Carriers"},
    {"ack_bits", "ACK bits"},
    {"assignment_miss", "Missed-assignment rate"},
    {"outage_probability", "Outage probability"},
    {"block_error", "Downlink block error rate"},
    {"block_error_per", "Block errors per"},
    {"schedule_probability", "Scheduling probability"},
    {"max_transmissions", "Transmissions allowed"},
    {"bundling", "Bundling"},
    {"rows", "Table"},
    {"state", "State"},
    {"point", "Constellation point"},
    {"silent", "Silence"},

    {"mcs", "MCS"},
    {"frc", "*Reference channel"},
    {"tbs", "Transport block size"},
    {"rv", "Redundancy versions"},
    {"ack_offset_index", "ACK offset index"},
    {"ack_symbols", "ACK symbols"},
    {"ack_mapping", "ACK mapping"},
    {"ri_bits", "Rank indication bits"},
    {"ri_offset_index", "Rank indication offset index"},
    {"dmrs.table", "Cyclic shift table"},
    {"cover_rule", "OCC rule"},
    {"delta_ss", "Sequence-shift offset"},
    {"shift_offset", "Cyclic shift offset"},

    {"ng", "N" SUBSCRIPT("g")},
    {"i_phich", "I" SUBSCRIPT("PHICH")},
    {"ports", "Antenna ports"},
    {"power", "Power per indicator"},
    {"reference_power_db", "Reference signal power"},
    {"rule", "*Resource rule"},
    {"grants", "Grants"},
    {"indicators", "Indicators"},
    {"group", "PHICH group"},
    {"sequence", "PHICH sequence"},
    {"counted", "Counting"},
    {"fields", "Cyclic shift fields"},
    {"same_allocations", "Same allocations"},
    {"users_per_allocation", "Users per allocation"},

    {"frames", "Frames"},
    {"plps", "PLPs"},
    {"id", "Name"},
    {"reserved", "Reserved cells"},
    {"echoes", "Echoes"},
    {"signalling", "Signalling"},
    {"bandwidth_mhz", "Bandwidth"},
    {"carrier_reduction", "Carrier reduction"},
    {"cells_per_symbol", "Cells per symbol"},
    {"closing_cells", "Cells of the closing symbol"},
    {"closing_symbol", "Closing symbol"},
    {"fft", "FFT size"},
    {"frequency_interleaver", "Frequency interleaver"},
    {"guard", "Guard samples"},
    {"pilot_boost", "Pilot boost"},
    {"pilots", "*Pilot pattern"},
    {"preamble_cells", "Preamble cells"},
    {"preamble_symbols", "Preamble symbols"},
    {"symbols", "OFDM symbols"},
    {"cell_interleaver", "Cell interleaver"},
    {"fec_blocks", "FEC blocks"},
    {"injection_db", "Injection level"},
    {"interval", "Subslice interval"},
    {"layer", "Layer"},
    {"size", "Cells"},
    {"start", "First cell"},
    {"subslice_size", "Subslice size"},
    {"subslices", "Subslices"},
    {"ti_blocks", "Time-interleaver blocks"},
    {"ti_rows", "Time-interleaver rows"},
    {"time_interleaver", "Time interleaver"},
    {"clip_db", "Clipping level"},
    {"oversampling", "Oversampling"},
    {"passes", "Passes"},
    {"reduction", "Peak reduction"},
    {"threshold_db", "Threshold"},
};

static const char *const choices[][2] = {
    {"bpsk", "BPSK"},
    {"qpsk", "QPSK"},
    {"8psk", "8PSK"},
    {"16psk", "16PSK"},
    {"16qam", "16QAM"},
    {"64qam", "64QAM"},
    {"256qam", "256QAM"},
    {"dvb_t2", "DVB-T2"},
    {"awgn", "AWGN"},
    {"flat", "flat Rayleigh"},
    {"iid", "i.i.d. Rayleigh"},
    {"epa", "EPA"},
    {"eva", "EVA"},
    {"etu", "ETU"},
    {"tu6", "TU6"},
    {"tu6-200ns", "TU6, 200 ns grid"},
    {"peda", "Pedestrian A"},
    {"pedb", "Pedestrian B"},
    {"veha", "Vehicular A"},
    {"tdl-a", "TDL-A"},
    {"tdl-b", "TDL-B"},
    {"tdl-c", "TDL-C"},
    {"grid", "grid model"},
    {"waveform", "waveform model"},
    {"ldpc", "LDPC"},
    {"bch", "BCH"},
    {"crc", "CRC"},
    {"lte", "LTE"},
    {"pucch", "PUCCH"},
    {"cce", "CCE"},
    {"atsc3", "ATSC 3.0"},
    {"matched", "matched filter"},
    {"delay_search", "delay search"},
    {"sic", "SIC"},
    {"dct_wiener", "DCT Wiener filter"},
    {"wiener", "Wiener filter"},
    {"wiener_bank", "Wiener filter bank"},
    {"crs", "CRS Wiener filter"},
    {"cfar", "CFAR"},
    {"off_axis", "off-axis"},
    {"by_power", "by power"},
    {"by_sum", "by sum"},
    {"by_table", "by table"},
    {"with_users", "with users"},
    {"noise_only", "noise only"},
    {"count_bundled", "count, bundled"},
    {"count_8psk", "count, 8PSK"},
    {"count_flagged", "count, flagged"},
    {"dai", "DAI"},
    {"no_dai", "no DAI"},
    {"rel8", "Release 8"},
    {"rel10", "Release 10"},
    {"sets_01", "sets 0 and 1"},
    {"sets_02", "sets 0 and 2"},
    {"sets_12", "sets 1 and 2"},
    {"per_codeword", "per codeword"},
    {"offset_both", "both offset"},
    {"offset_group", "group offset"},
    {"offset_sequence", "sequence offset"},
    {"8k", "8K"},
    {"16k", "16K"},
    {"32k", "32K"},
    {"sp3_2", "SP3_2"},
    {"sp3_4", "SP3_4"},
    {"sp4_2", "SP4_2"},
    {"sp4_4", "SP4_4"},
    {"sp6_2", "SP6_2"},
    {"sp6_4", "SP6_4"},
    {"sp8_2", "SP8_2"},
    {"sp8_4", "SP8_4"},
    {"sp12_2", "SP12_2"},
    {"sp12_4", "SP12_4"},
    {"sp16_2", "SP16_2"},
    {"sp16_4", "SP16_4"},
    {"sp24_2", "SP24_2"},
    {"sp24_4", "SP24_4"},
    {"sp32_2", "SP32_2"},
    {"sp32_4", "SP32_4"}, /* as A/322 writes them */
};

static const char *const units[][2] = {{"_db", "dB"},    {"_us", "µs"},   {"_ns", "ns"},
                                       {"_hz", "Hz"},    {"_mhz", "MHz"}, {"_ghz", "GHz"},
                                       {"_kmh", "km/h"}, {"_deg", "°"}};

/* What an entry of each list is called. */
static const char *const owners[][2] = {{"users", "user"},      {"plps", "PLP"},
                                        {"echoes", "echo"},     {"taps", "tap"},
                                        {"frames", "frame"},    {"carriers", "carrier"},
                                        {"grants", "grant"},    {"indicators", "indicator"},
                                        {"rows", "row"},        {"resources", "resource"},
                                        {"reserved", "region"}, {"requirements", "requirement"}};

static bool ends_with(const char *path, size_t length, const char *ending, bool whole_segment)
{
    const size_t own = strlen(ending);
    return length >= own && strncmp(path + length - own, ending, own) == 0 &&
           (!whole_segment || length == own || path[length - own - 1] == '.');
}

static const char *look_up(const char *const (*table)[2], size_t rows, const char *path,
                           size_t length, bool whole_segment)
{
    for (size_t i = 0; i < rows; i++)
        if (ends_with(path, length, table[i][0], whole_segment))
            return table[i][1];
    return NULL;
}

/* The options of a receiver are the user's own words. */
static const char *listed_label(const char *path)
{
    return strstr(path, ".options.") ? NULL
                                     : look_up(labels, COUNT_OF(labels), path, strlen(path), true);
}

bool key_has_label(const char *path)
{
    return listed_label(path) != NULL;
}

bool choices_stand_alone(const char *path)
{
    return key_has_label(path) && *listed_label(path) == '*';
}

static const char *label_from_name(const char *path, bool has_unit, struct arena *arena)
{
    const char *dot = strrchr(path, '.');
    char *words = arena_copy_text(arena, dot ? dot + 1 : path);
    if (!words)
        return "";
    if (has_unit)
        *strrchr(words, '_') = '\0';
    for (char *letter = strchr(words, '_'); letter; letter = strchr(letter, '_'))
        *letter = ' ';
    *words = (char)toupper((unsigned char)*words);
    return words;
}

struct key_words key_words(const char *path, bool with_owner, struct arena *arena)
{
    const char *unit = look_up(units, COUNT_OF(units), path, strlen(path), false);
    const char *label = listed_label(path);
    label = label ? label + (*label == '*') : label_from_name(path, unit != NULL, arena);
    for (size_t dot = strlen(path); label && dot-- > 0;) {
        if (path[dot] != '.' || !isdigit((unsigned char)path[dot + 1]))
            continue;
        const char *owner = look_up(owners, COUNT_OF(owners), path, dot, true);
        const long index = strtol(&path[dot + 1], NULL, 10);
        if (!strchr(&path[dot + 1], '.') && owner)
            label =
                arena_printf(arena, "%c%s %ld", toupper((unsigned char)*owner), owner + 1, index);
        else if (owner && (with_owner || index > 0))
            label = arena_printf(arena, "%s of %s %ld", label, owner, index);
    }
    return (struct key_words){label ? label : "", unit};
}

const char *choice_words(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(choices); i++)
        if (strcmp(choices[i][0], word) == 0)
            return choices[i][1];
    return NULL;
}
