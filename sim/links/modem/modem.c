#include "sim/links/modem/modem.h"

#include <gsl/gsl_randist.h>

#include "core/solve.h"
#include "core/units.h"
#include "phy/fec/crc.h"
#include "sim/links/bicm_keys.h"

static const char *const code_names[] = {"none", "turbo", "ldpc", NULL};

enum { DVB_T2_ANGLE = 1000 };
static const struct named_number angles[] = {{"dvb_t2", DVB_T2_ANGLE}, {0}};

#define FIELD(name) #name, .offset = offsetof(struct modem_section, name)
static const struct key modem_keys[] = {
    {FIELD(modulation), .type = KEY_CHOICE, .choices = modulation_names, .fallback = "qpsk",
     .help = "The constellation: with LTE's Gray labelling, or with ldpc ATSC 3.0's own."},
    {FIELD(code), .type = KEY_CHOICE, .choices = code_names, .fallback = "none",
     .help = "The channel code: LTE's turbo code, or the LDPC code of ATSC 3.0."},
    {FIELD(block_bits), .type = KEY_INTEGER, .min = 1, .max = 1000000, .fallback = "1024",
     .help =
         "The bits of one trial, rounded up to whole symbols; or one of the turbo code's sizes."},
    {FIELD(code_rate), .type = KEY_REAL, .min = 0.02, .max = 1,
     .help = "Block bits over sent bits, as 0.5 or 1/2, by LTE's rate matching. Unless given, the "
             "whole code word is sent. For ldpc, 2/15 to 13/15, and 8/15 unless given."},
    {FIELD(code_length), .type = KEY_INTEGER, .min = BICM_SHORT_BITS, .max = BICM_LONG_BITS,
     .fallback = "64800", .help = "Of the LDPC code word: 16200 or 64800 bits."},
    {FIELD(outer_code), .type = KEY_CHOICE, .choices = outer_code_names, .fallback = "bch",
     .help = "What goes before the LDPC code."},
    {FIELD(iterations), .type = KEY_INTEGER, .min = 1, .max = 1000,
     .help = "Of the decoder. Unless given, 6 full ones for turbo, and at most 50 for ldpc."},
    {FIELD(early_stop), .type = KEY_FLAG, .fallback = "false",
     .help = "Ends a turbo block in a CRC of 24 bits, at whose passing the decoder stops. The LDPC "
             "decoder always stops once its checks hold."},
    {FIELD(rotation_deg), .type = KEY_REAL, .unit = "degrees", .min = -360, .max = 360,
     .named = angles, .fallback = "0",
     .help = "Turns the constellation. dvb_t2 is 29, 16.8, 8.6 and 3.576 for QPSK to 256QAM."},
    {FIELD(q_delay), .type = KEY_FLAG, .fallback = "false",
     .help = "Sends each Q part one symbol later, cyclically within the block, as DVB-T2 does."},
    {0},
};

static const struct key keys[] = {
    {"modem", KEY_SECTION, offsetof(struct modem_settings, modem), .fields = modem_keys},
    {"channel", KEY_SECTION, offsetof(struct modem_settings, channel), .fields = channel_keys},
    {0},
};

static const struct metric_info metrics[MODEM_METRICS + 1] = {
    [MODEM_BER] = {"ber", "Bit error rate", "Wrong bits, of all bits."},
    [MODEM_SER] = {"ser", "Symbol error rate", "Wrong symbols, of all symbols."},
    [MODEM_BLER] = {"bler", "Block error rate", "Blocks with any wrong bit, of all blocks."},
};

/* Whether each symbol fails independently of the others. */
static bool is_memoryless(const struct modem_settings *settings)
{
    return settings->channel.fading.kind != FADING_DOPPLER && settings->modem.code == CODE_NONE;
}

static bool check_rotation(struct modem_section *modem, const struct checker *checker)
{
    /* EN 302 755 6.3.3 */
    static const double dvb_t2[MODULATION_COUNT] = {[MODULATION_QPSK] = 29,
                                                    [MODULATION_16QAM] = 16.8,
                                                    [MODULATION_64QAM] = 8.6,
                                                    [MODULATION_256QAM] = 3.576334375};
    if (modem->q_delay && !check_given(checker, "modem.rotation_deg"))
        check_warn(checker, "modem.q_delay",
                   "modem.q_delay without modem.rotation_deg leaves the constellation unturned; "
                   "dvb_t2 gives the standard's angle");
    if (modem->rotation_deg != DVB_T2_ANGLE)
        return true;
    modem->rotation_deg = dvb_t2[modem->modulation];
    return modem->rotation_deg > 0 ||
           REFUSE(checker, "modem.rotation_deg",
                  "DVB-T2 has no angle for %s; give modem.rotation_deg as a number",
                  modulation_names[modem->modulation]);
}

static void check_code_keys(struct modem_section *modem, const struct checker *checker)
{
    const bool coded = modem->code != CODE_NONE;
    const bool ldpc = modem->code == CODE_LDPC;
    check_effect(checker, "modem.code_rate", coded, "without modem.code");
    check_effect(checker, "modem.iterations", coded, "without modem.code");
    check_effect(checker, "modem.early_stop", coded, "without modem.code");
    check_effect(checker, "modem.code_length", ldpc, "unless modem.code is ldpc");
    check_effect(checker, "modem.outer_code", ldpc, "unless modem.code is ldpc");
    check_effect(checker, "modem.block_bits", !ldpc,
                 "on the LDPC code, whose size is modem.code_length");
    const int32_t usual = ldpc ? BICM_USUAL_ITERATIONS : 6;
    if (modem->iterations == KEY_UNSET)
        modem->iterations = usual;
    check_default(checker, "modem.iterations", modem->iterations == usual);
}

static bool size_ldpc_block(struct modem_settings *settings, const struct checker *checker)
{
    const struct modem_section *modem = &settings->modem;
    if (modem->q_delay || modem->rotation_deg != 0)
        return REFUSE(checker, modem->q_delay ? "modem.q_delay" : "modem.rotation_deg",
                      "ATSC 3.0's constellations are not rotated; with modem.code ldpc, leave out "
                      "modem.rotation_deg and modem.q_delay");
    const struct bicm_choice choice = {modem->modulation,
                                       isnan(modem->code_rate) ? 8.0 / 15 : modem->code_rate,
                                       modem->code_length, modem->outer_code};
    if (!bicm_format_from(choice, "modem", checker, &settings->format))
        return false;
    settings->symbols = bicm_cells(settings->format);
    settings->payload_bits = bicm_payload_bits(settings->format);
    return true;
}

static bool size_block(struct modem_settings *settings, const struct checker *checker)
{
    const struct modem_section *modem = &settings->modem;
    const uint32_t bits = modulation_bits(modem->modulation);
    const uint32_t block_bits = (uint32_t)modem->block_bits;
    const bool coded = modem->code != CODE_NONE;
    const uint32_t sent = !coded ? block_bits
                          : isnan(modem->code_rate)
                              ? turbo_word_bits(block_bits)
                              : (uint32_t)lround(block_bits / modem->code_rate);
    settings->symbols = (sent + bits - 1) / bits;
    settings->payload_bits =
        coded ? block_bits - (modem->early_stop ? CRC_BITS : 0) : settings->symbols * bits;
    if (coded && modem->code_rate > 0.93)
        check_warn(checker, "modem.code_rate",
                   "above a rate of 0.93, LTE's puncturing may leave a code that does not decode "
                   "at any SNR");
    const struct turbo_size *size = turbo_size_from(block_bits);
    const struct turbo_size *other = size == turbo_sizes ? size + 1 : size - 1;
    return !coded || size->bits == block_bits ||
           REFUSE(checker, "modem.block_bits",
                  "the turbo code has no block of %u bits; the nearest are %u and %u", block_bits,
                  MIN(size->bits, other->bits), MAX(size->bits, other->bits));
}

static bool check_importance(struct modem_settings *settings, const struct checker *checker)
{
    settings->importance = checker->importance;
    if (checker->importance && settings->modem.code != CODE_NONE)
        return REFUSE(checker, "sampling",
                      "importance sampling needs modem.code: none; a code's errors have too many "
                      "causes to favour");
    return !(checker->importance && settings->modem.q_delay) ||
           REFUSE(checker, "sampling",
                  "importance sampling weights each symbol alone, but with modem.q_delay two "
                  "symbols share each cell");
}

static bool validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    struct modem_settings *settings = memory;
    if (!channel_validate(&settings->channel, NULL, checker) ||
        !check_rotation(&settings->modem, checker) || !check_importance(settings, checker))
        return false;
    if (settings->channel.profile > PROFILE_IID)
        return REFUSE(checker, settings->channel.taps.count ? "channel.taps" : "channel.profile",
                      "link modem has a flat channel: channel.profile must be awgn, flat or iid");
    const uint32_t bits = modulation_bits(settings->modem.modulation);
    check_code_keys(&settings->modem, checker);
    const bool ldpc = settings->modem.code == CODE_LDPC;
    if (!(ldpc ? size_ldpc_block : size_block)(settings, checker))
        return false;

    struct link_metric *own = link_metrics_from(metrics, facts, checker->arena);
    if (!own)
        return FAIL_MEMORY(checker->error);
    own[MODEM_SER].plotted = false;
    own[MODEM_SER].measured = settings->modem.code == CODE_NONE;
    own[MODEM_BLER].plotted = settings->modem.code != CODE_NONE;
    /* A steady part's phase is shared by a block, but the combined gain does not depend on it. */
    if (is_memoryless(settings)) {
        own[MODEM_SER].burst_limit = settings->modem.q_delay ? 2 : 1; /* a cell's symbols */
        own[MODEM_BER].burst_limit = own[MODEM_SER].burst_limit * bits;
    }
    facts->weighted = settings->importance;
    facts->payload_bits_per_symbol = (double)settings->payload_bits / settings->symbols;
    facts->block_trials = ldpc ? MOST_LANES : 4096;
    while (facts->block_trials > 2 * MOST_LANES &&
           (uint64_t)facts->block_trials * settings->symbols > 1U << 18)
        facts->block_trials /= 2;
    return true;
}

static bool check(const void *memory, struct value *report)
{
    const struct modem_settings *settings = memory;
    const uint32_t bits = modulation_bits(settings->modem.modulation);
    value_add_integer(report, "bits_per_symbol", bits);
    value_add_integer(report, "block_symbols", settings->symbols);
    value_add_integer(report, "payload_bits", settings->payload_bits);
    if (settings->modem.code != CODE_NONE)
        value_add_integer(report, "iterations", settings->modem.iterations);
    value_add_float(report, "snr_minus_ebn0_db",
                    (float)power_to_db((double)settings->payload_bits / settings->symbols));
    channel_report(&settings->channel, report);
    return true;
}

static double block_error_rate(const struct modem_settings *settings, double symbol_error_rate)
{
    return -expm1(settings->symbols * log1p(-symbol_error_rate));
}

struct faded_block {
    const struct modem_settings *settings;
    double snr;
};

/* The block error rate at a combined gain of exp(log_gain), times the density of log_gain. */
static double faded_block_integrand(double log_gain, void *context)
{
    const struct faded_block *block = context;
    const struct diversity fixed = {.branches = 1, .steady = {exp(log_gain)}};
    const double symbol_error_rate =
        modulation_symbol_error_rate(block->settings->modem.modulation, block->snr,
                                     (struct gain_statistics){diversity_transform, &fixed});
    return block_error_rate(block->settings, symbol_error_rate) * exp(log_gain) *
           gsl_ran_gamma_pdf(exp(log_gain), block->settings->channel.fading.antennas, 1.0);
}

static double closed_form(const void *memory, size_t metric, double snr_db)
{
    const struct modem_settings *settings = memory;
    const struct fading_config *fading = &settings->channel.fading;
    const double snr = db_to_power(snr_db);
    struct diversity diversity;
    /* Where I and Q meet the same gain, turning and delaying change nothing. */
    if (settings->modem.code != CODE_NONE ||
        (settings->modem.q_delay && fading->kind == FADING_PER_SYMBOL) ||
        !fading_diversity(fading, &diversity))
        return NAN;
    const struct gain_statistics gain = {diversity_transform, &diversity};
    if (metric == MODEM_BER)
        return modulation_bit_error_rate(settings->modem.modulation, snr, gain);
    const double ser = modulation_symbol_error_rate(settings->modem.modulation, snr, gain);
    if (metric == MODEM_SER)
        return ser;
    if (is_memoryless(settings))
        return block_error_rate(settings, ser);
    if (fading->k_factor > 0 || fading->correlation > 0)
        return NAN;
    /* Past either end the gain is too unlikely, or the errors are. */
    const double top = log(fmin(60.0, 1e4 / snr));
    struct faded_block block = {settings, snr};
    return solve_integral(faded_block_integrand, &block, top - 28, top);
}

static const void *create(const void *memory, const struct link_setup *setup, struct arena *arena)
{
    const struct modem_settings *settings = memory;
    struct modem_plan *plan = ARENA_NEW(arena, struct modem_plan, 1);
    const float *amplitudes = link_noise_amplitudes(setup, arena);
    if (!plan || !amplitudes)
        return NULL;
    *plan =
        (struct modem_plan){settings,
                            setup->seed,
                            setup->point_count,
                            amplitudes,
                            .rotated = settings->modem.q_delay || settings->modem.rotation_deg != 0,
                            .turn = (float complex)phasor(settings->modem.rotation_deg / 360)};
    if (settings->modem.code == CODE_TURBO) {
        const size_t sent = (size_t)settings->symbols * modulation_bits(settings->modem.modulation);
        plan->positions = ARENA_NEW(arena, uint32_t, sent);
        if (!plan->positions ||
            !turbo_code_init(&plan->code, turbo_size_from((uint32_t)settings->modem.block_bits),
                             arena))
            return NULL;
        turbo_rate_match(plan->code.bits, 0, 0, 0, sent, plan->positions);
    }
    if (settings->modem.code == CODE_LDPC) {
        plan->bicm = bicm_create(settings->format, arena);
        if (!plan->bicm)
            return NULL;
    }
    return fading_diversity(&settings->channel.fading, &plan->diversity) &&
                   fading_plan_init(&plan->fading, &settings->channel.fading, 0, 1, arena)
               ? plan
               : NULL;
}

const struct link modem_link = {
    .name = "modem",
    .summary = "One modulation and an optional code over a flat channel.",
    .keys = keys,
    .settings_size = sizeof(struct modem_settings),
    .metrics = metrics,
    .validate = validate,
    .check = check,
    .closed_form = closed_form,
    .create = create,
    .kernels = ISA_TABLE(modem_kernel),
};
