#include "core/synonyms.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "core/units.h"

const char *const noise_axis_names[] = {"snr_db", "ebn0_db", NULL};

/* Within a kind, a word stands once. Underscores are for the reader, except before a unit. */
static const struct term terms[] = {
    {TERM_KEY, "snr_db",
     "esn0_db esno_db es_over_n0_db snr_per_symbol_db signal_to_noise_db signal_to_noise_ratio_db "
     "s/n_db"},
    {TERM_KEY, "snr_db", "cnr_db c/n_db",
     "snr_db is Es/N0, which equals C/N if the noise is that of the occupied band and no pilot is "
     "boosted",
     true},
    {TERM_KEY, "ebn0_db", "ebno_db eb_over_n0_db snr_per_bit_db snr_bit_db snrb_db"},
    {TERM_KEY, "snr_db", "sinr_db snir_db cinr_db sir_db inr_db c/i_db",
     "snr_db is the signal over the noise alone, without any interference"},
    {TERM_KEY, "snr_db", "cn0_db cno_db ecn0_db ecno_db ec/io_db ep/n0_db",
     "snr_db is Es/N0, the energy of a symbol over the noise density; convert to that"},
    {TERM_KEY, "snr_db", "noise_db noise_power_db noise_variance noise_var sigma n0_db",
     "the noise is set by snr_db under sweep, which is the signal over the noise"},
    {TERM_KEY, "doppler_hz",
     "max_doppler_hz doppler_shift_hz max_doppler_shift_hz maximum_doppler_shift_hz "
     "doppler_frequency_hz doppler_freq_hz fd_hz"},
    {TERM_KEY, "doppler_hz", "doppler_spread_hz",
     "doppler_hz is the largest Doppler shift, which is half the width of the spectrum"},
    {TERM_KEY, "speed_kmh", "velocity_kmh ue_speed_kmh speed_kph speed_kmph"},
    {TERM_KEY, "carrier_ghz", "carrier_frequency_ghz carrier_freq_ghz fc_ghz"},
    {TERM_KEY, "delay_spread_ns", "rms_delay_spread_ns"},
    {TERM_KEY, "k_factor_db", "rician_k_db rician_factor_db rice_factor_db rician_k_factor_db"},
    {TERM_KEY, "frequency_offset_hz", "cfo_hz freq_offset_hz carrier_frequency_offset_hz"},
    {TERM_KEY, "timing_offset_us", "time_offset_us timing_error_us"},
    {TERM_KEY, "rotation_deg", "rotation_angle_deg"},
    {TERM_KEY, "profile", "delay_profile power_delay_profile"},
    {TERM_KEY, "rx_antennas",
     "n_rx num_rx n_rx_ants n_rx_antennas num_rx_antennas receive_antennas num_receive_antennas"},
    {TERM_KEY, "tx_antennas",
     "n_tx num_tx n_tx_ants n_tx_antennas num_tx_antennas transmit_antennas "
     "num_transmit_antennas"},
    {TERM_KEY, "rank", "n_layers num_layers"},
    {TERM_KEY, "n_prb", "n_rb num_rb num_prb prbs resource_blocks"},
    {TERM_KEY, "n_prb", "bw_mhz channel_bandwidth_mhz",
     "n_prb gives a bandwidth in resource blocks: 6, 15, 25, 50, 75 and 100 are 1.4 to 20 MHz"},
    {TERM_KEY, "cyclic_prefix", "cp cp_type"},
    {TERM_KEY, "modulation", "mod modulation_scheme"},
    {TERM_KEY, "modulation", "modulation_order bits_per_symbol qm",
     "modulation takes the constellation's name, such as qpsk or 16qam"},
    {TERM_KEY, "code", "fec coding channel_code channel_coding"},
    {TERM_KEY, "code_rate", "coding_rate fec_rate"},
    {TERM_KEY, "block_bits", "info_bits information_bits bits_per_block"},
    {TERM_KEY, "block_bits", "block_length block_size frame_length frame_size packet_size",
     "block_bits is the number of information bits in a block, before any coding"},
    {TERM_KEY, "iterations", "max_iterations num_iterations decoder_iterations n_iter max_iter"},
    {TERM_KEY, "mcs", "i_mcs mcs_index"},
    {TERM_KEY, "tbs", "transport_block_size tb_size"},
    {TERM_KEY, "rv", "redundancy_version rv_sequence"},
    {TERM_KEY, "max_transmissions", "max_harq_transmissions"},
    {TERM_KEY, "max_transmissions", "max_retransmissions retransmissions max_retx",
     "max_transmissions counts the first transmission too, so it is one more"},
    {TERM_KEY, "estimator", "channel_estimator channel_estimation"},
    {TERM_KEY, "users", "ues"},
    {TERM_KEY, "seed", "random_seed rng_seed"},
    {TERM_KEY, "trials", "n_trials num_trials"},
    {TERM_KEY, "min_errors", "max_errors max_num_errors target_errors",
     "min_errors is the number of errors after which a point stops"},
    {TERM_KEY, "max_trials", "max_bits max_num_bits min_bits max_frames max_blocks",
     "the rules under stop count trials, as in max_trials, and a trial holds many bits"},
    {TERM_KEY, NULL,
     "antennas bandwidth_mhz cqi distance_m frequency_hz path_loss_db power_db tx_power_dbm "
     "rx_power_dbm attenuation_db rssi_dbm rsrp_dbm rsrq_db temperature"},

    {TERM_CHOICE, "bpsk", "2psk psk2"},
    {TERM_CHOICE, "qpsk", "4psk psk4 4qam qam4"},
    {TERM_CHOICE, "8psk", "psk8"},
    {TERM_CHOICE, "16psk", "psk16"},
    {TERM_CHOICE, "none", "uncoded"},
    {TERM_CHOICE, "ideal", "genie perfect perfect_csi"},
    {TERM_CHOICE, "awgn", "gaussian"},
    {TERM_CHOICE, "peda", "pedestrian_a itu_ped_a itu_pedestrian_a"},
    {TERM_CHOICE, "pedb", "pedestrian_b itu_ped_b itu_pedestrian_b"},
    {TERM_CHOICE, "veha", "vehicular_a itu_veh_a itu_vehicular_a"},
    {TERM_CHOICE, "epa", "extended_pedestrian_a"},
    {TERM_CHOICE, "eva", "extended_vehicular_a"},
    {TERM_CHOICE, "etu", "extended_typical_urban"},
    {TERM_CHOICE, "importance", "importance_sampling"},
    {TERM_CHOICE, "plain", "monte_carlo"},
    {TERM_CHOICE, "flat",
     "rayleigh rayleigh_fading flat_rayleigh rayleigh_flat fading block_fading fast_fading "
     "slow_fading quasi_static jakes",
     "the Rayleigh channels of one tap are flat and iid: flat keeps its gain through a trial, "
     "unless doppler_hz makes it vary, and iid draws a new gain for each symbol"},
    {TERM_CHOICE, "flat", "rician ricean rice rician_fading",
     "a Rician channel is flat, or another fading profile, with channel.k_factor_db"},
    {TERM_CHOICE, "tu6", "tu typical_urban cost207",
     "tu6 is the typical urban profile of six taps, and etu is LTE's extended one"},
    {TERM_CHOICE, "custom", "vehb tdl_d tdl_e cdl_a cdl_b cdl_c cdl_d cdl_e tu12 ht ra",
     "that profile is not built in; channel.taps takes delays and powers of your own"},
    {TERM_CHOICE, NULL,
     "dpsk dbpsk dqpsk oqpsk fsk bfsk msk gmsk ask apsk pam ook polar convolutional ldgm pdsch "
     "pdcch pbch pcfich prach pscch pssch npusch"},

    {TERM_METRIC, "ber", "bit_error_rate bit_error_ratio bit_error_probability bep pb"},
    {TERM_METRIC, "ser", "symbol_error_rate symbol_error_ratio symbol_error_probability"},
    {TERM_METRIC, "bler",
     "fer per wer cwer block_error_rate block_error_ratio frame_error_rate frame_error_ratio "
     "packet_error_rate packet_error_ratio word_error_rate codeword_error_rate"},
    {TERM_METRIC, "residual_bler", "residual_fer residual_per residual_block_error_rate"},
    {TERM_METRIC, "throughput", "normalized_throughput normalised_throughput tput"},
    {TERM_METRIC, "ack_missed", "missed_ack ack_miss ack_missed_detection"},
    {TERM_METRIC, "ack_to_nack", "ack2nack ack_to_nak"},
    {TERM_METRIC, "nack_to_ack", "nack2ack nak_to_ack"},
    {TERM_METRIC, "dtx_to_ack", "dtx2ack"},
    {TERM_METRIC, "channel_mse", "channel_estimation_mse"},
    {TERM_METRIC, "papr_db", "peak_to_average_power_ratio_db"},
    {TERM_METRIC, "dtx_to_ack", "false_alarm false_alarm_rate false_ack pfa",
     "dtx_to_ack counts an ACK where nothing was sent, and nack_to_ack one where a NACK was"},
    {TERM_METRIC, "ack_missed", "ack_to_dtx missed_detection misdetection pmd",
     "ack_missed counts the ACKs that are read as NACK and those that are read as DTX"},
    {TERM_METRIC, "throughput", "goodput spectral_efficiency data_rate bit_rate",
     "throughput is the share of transmissions that deliver a block, from 0 to 1, and "
     "throughput_mbps is in Mb/s"},
    {TERM_METRIC, "papr_exceeded", "ccdf papr_ccdf",
     "papr_exceeded is that distribution at peaks.threshold_db, which can be swept"},
    {TERM_METRIC, NULL,
     "evm mer mse nmse capacity mutual_information outage nack_missed nack_to_dtx dtx_to_nack"},

    {TERM_COLUMN, "errors", "error_count events failures errs"},
    {TERM_COLUMN, "trials", "runs samples opportunities attempts"},
    {TERM_COLUMN, "bit_errors", "be bit_errs error_bits"},
    {TERM_COLUMN, "bits", "bit_count"},
    {TERM_COLUMN, "symbol_errors", "symbol_errs"},
    {TERM_COLUMN, "symbols", "symbol_count"},
    {TERM_COLUMN, "block_errors", "fe frame_errors packet_errors word_errors frame_errs"},
    {TERM_COLUMN, "blocks", "fra frames packets codewords frame_count block_count"},
    {TERM_COLUMN, "ci_low", "ci_lower ci_lo ci_min lower_ci low_ci"},
    {TERM_COLUMN, "ci_high", "ci_upper ci_hi ci_max upper_ci high_ci"},
    {TERM_COLUMN, "metric", ""},
    {TERM_COLUMN, "value", ""},
    {TERM_COLUMN, "note", "notes comment comments remark remarks"},
    {TERM_COLUMN, NULL,
     "time_s elapsed_s elapsed_time_s run_time_s duration_s seconds et/rt timestamp thr "
     "sim_thr status stopped_by index std stddev stderr"},
};

static bool has_word(const char *words, const char *word, size_t length)
{
    for (size_t own = 0; *words; words += own + (words[own] == ' ')) {
        own = strcspn(words, " ");
        if (own == length && strncmp(words, word, length) == 0)
            return true;
    }
    return false;
}

bool is_among(const char *word, const char *words)
{
    return has_word(words, word, strlen(word));
}

static const char units[] = "db dbm dbw dbhz lin linear hz khz mhz ghz s sec ms us ns ps kmh mph "
                            "mps m km cm mm in deg degrees rad w mw";

bool is_unit(const char *word)
{
    /* Inches only end a name: in "SNR in dB" the word is English. */
    return is_among(word, units) && strcmp(word, "in") != 0;
}

static size_t length_without_unit(const char *name, size_t length)
{
    const char *mark = memrchr(name, '_', length);
    return mark && has_word(units, mark + 1, length - (size_t)(mark + 1 - name))
               ? (size_t)(mark - name)
               : length;
}

const char *unit_of(const char *name)
{
    const char *end = name + length_without_unit(name, strlen(name));
    return end + (*end == '_');
}

static bool is_separator(char character)
{
    return character && strchr(" _-/()[]", character);
}

static bool same_letters(const char *word, const char *name, size_t length)
{
    for (const char *end = name + length;; word++, name++) {
        while (is_separator(*word))
            word++;
        while (name < end && is_separator(*name))
            name++;
        if (name == end || tolower((unsigned char)*word) != tolower((unsigned char)*name))
            return name == end && !*word;
    }
}

static bool spells_part(const char *word, const char *name, size_t length, enum unit_rule rule)
{
    return same_letters(word, name, length) ||
           (rule == UNIT_OPTIONAL && same_letters(word, name, length_without_unit(name, length)));
}

bool spells(const char *word, const char *name, enum unit_rule rule)
{
    return spells_part(word, name, strlen(name), rule);
}

const struct term *term_find(enum term_kind kind, const char *word, enum unit_rule rule)
{
    for (const struct term *term = terms; term < terms + COUNT_OF(terms); term++) {
        if (term->kind != kind)
            continue;
        if (term->name && !term->remark && spells(word, term->name, rule))
            return term;
        size_t length = 0;
        for (const char *at = term->words; *at; at += length + (at[length] == ' ')) {
            length = strcspn(at, " ");
            if (spells_part(word, at, length, rule))
                return term;
        }
    }
    return NULL;
}

const char *meant_name(enum term_kind kind, const char *word, const char *const *names,
                       enum unit_rule rule)
{
    for (size_t i = 0; names[i]; i++)
        if (spells(word, names[i], rule))
            return names[i];
    const struct term *term = term_find(kind, word, rule);
    for (size_t i = 0; term && term->name && !term->remark && names[i]; i++)
        if (strcmp(names[i], term->name) == 0)
            return names[i];
    return NULL;
}

bool means(enum term_kind kind, const char *word, const char *name, enum unit_rule rule)
{
    return meant_name(kind, word, (const char *const[]){name, NULL}, rule) != NULL;
}

bool means_metric(const char *word, const char *name)
{
    const size_t word_length = strcspn(word, ".");
    const size_t name_length = strcspn(name, ".");
    if (strcmp(word + word_length, name + name_length) != 0)
        return false;
    char word_stem[64];
    char name_stem[64];
    snprintf(word_stem, sizeof word_stem, "%.*s", (int)word_length, word);
    snprintf(name_stem, sizeof name_stem, "%.*s", (int)name_length, name);
    return means(TERM_METRIC, word_stem, name_stem, UNIT_REQUIRED);
}
