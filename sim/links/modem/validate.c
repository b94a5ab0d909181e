/* Checks the keys against each other, and sizes a block. */
#include "core/units.h"
#include "phy/fec/crc.h"
#include "phy/fec/turbo.h"
#include "sim/legs/bicm_keys.h"
#include "sim/links/modem/settings.h"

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
    if (modem->rotation_deg != MODEM_DVB_T2_ANGLE)
        return true;
    modem->rotation_deg = dvb_t2[modem->modulation];
    return modem->rotation_deg > 0 ||
           REFUSE(checker, "modem.rotation_deg",
                  "DVB-T2 has no angle for %s; give modem.rotation_deg as a number",
                  modulation_names[modem->modulation]);
}

static int32_t usual_iterations(enum modem_code code)
{
    return code == CODE_LDPC ? BICM_USUAL_ITERATIONS : 6;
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
    const int32_t usual = usual_iterations(modem->code);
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

bool modem_validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    struct modem_settings *settings = memory;
    facts->implied =
        (struct implied_default){"modem", "iterations", usual_iterations(settings->modem.code)};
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

    struct link_metric *own = link_metrics_from(modem_metrics, facts, checker->arena);
    if (!own)
        return FAIL_MEMORY(checker->error);
    own[MODEM_SER].plotted = false;
    own[MODEM_SER].measured = settings->modem.code == CODE_NONE;
    own[MODEM_BLER].plotted = settings->modem.code != CODE_NONE;
    /* A steady part's phase is shared by a block, but the combined gain does not depend on it. */
    if (modem_is_memoryless(settings)) {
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
