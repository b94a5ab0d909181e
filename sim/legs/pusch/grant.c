/* From the keys of the `pusch` section to the format of a transmission. */
#include "core/units.h"
#include "sim/legs/pusch/settings.h"

/* TS 36.213 7.1.7 lets a receiver skip a block above this rate. */
static const double highest_useful_rate = 0.93;

enum { USUAL_PRB = 6, USUAL_MCS = 10 };

static bool check_allocation(uint32_t n_prb, const struct checker *checker)
{
    uint32_t below = n_prb;
    uint32_t above = n_prb;
    while (!lte_allocation_is_valid(below))
        below--;
    while (!lte_allocation_is_valid(above))
        above++;
    if (above > LTE_MOST_PRB) {
        above = below;
        below = 100;
    }
    return lte_allocation_is_valid(n_prb) ||
           REFUSE(checker, "pusch.n_prb",
                  "pusch.n_prb = %u is not a valid allocation: it must be a "
                  "product of 2, 3 and 5, such as %u or %u",
                  n_prb, below, above);
}

/* Keys that say the same thing twice must agree. */
static bool check_agreement(const struct pusch_section *pusch, struct lte_grant grant,
                            enum modulation given, const char *source,
                            const struct checker *checker)
{
    if (pusch->n_prb != KEY_UNSET && (uint32_t)pusch->n_prb != grant.n_prb)
        return REFUSE(checker, "pusch.n_prb",
                      "%s has %u resource blocks, not %d; leave pusch.n_prb out", source,
                      grant.n_prb, pusch->n_prb);
    if (pusch->modulation != KEY_UNSET && given != grant.modulation)
        return REFUSE(checker, "pusch.modulation", "%s means %s, not %s; give one of the two",
                      source, modulation_names[grant.modulation], modulation_names[given]);
    return pusch->tbs == KEY_UNSET || (uint32_t)pusch->tbs == grant.payload_bits ||
           REFUSE(checker, "pusch.tbs", "%s means %u bits, not %d; give one of the two", source,
                  grant.payload_bits, pusch->tbs);
}

/* The other prefix keeps the payload, in another number of symbols. */
static void warn_of_other_prefix(uint32_t frc, enum lte_prefix prefix,
                                 const struct checker *checker)
{
    const bool extended = lte_reference_prefix(frc) == LTE_PREFIX_EXTENDED;
    const char *standard = extended ? "extended" : "normal";
    if (prefix != lte_reference_prefix(frc))
        check_warn(checker, "pusch.frc",
                   "TS 36.104 defines %s with the %s cyclic prefix: with this one it has a %s code "
                   "rate, and is not the standard's reference channel; set cell.cyclic_prefix: %s",
                   lte_reference_names[frc], standard, extended ? "lower" : "higher", standard);
}

static bool choose_grant(struct pusch_settings *settings, struct lte_grant *grant,
                         const struct checker *checker)
{
    static const enum modulation choices[] = {MODULATION_QPSK, MODULATION_16QAM, MODULATION_64QAM,
                                              MODULATION_256QAM};
    struct pusch_section *pusch = &settings->pusch;
    const uint32_t n_prb = pusch->n_prb == KEY_UNSET ? USUAL_PRB : (uint32_t)pusch->n_prb;
    const enum modulation modulation = choices[MAX(pusch->modulation, 0)];
    check_default(checker, "pusch.n_prb", pusch->frc != KEY_UNSET || n_prb == USUAL_PRB);
    if (!check_allocation(n_prb, checker))
        return false;
    if (pusch->frc != KEY_UNSET) {
        *grant = lte_reference_channels[pusch->frc];
        warn_of_other_prefix((uint32_t)pusch->frc, settings->cell.lte.prefix, checker);
        return (pusch->mcs == KEY_UNSET ||
                REFUSE(checker, "pusch.mcs", "give pusch.frc or pusch.mcs, not both")) &&
               check_agreement(pusch, *grant, modulation, "that pusch.frc", checker);
    }
    if (pusch->mcs != KEY_UNSET || (pusch->modulation == KEY_UNSET && pusch->tbs == KEY_UNSET)) {
        pusch->mcs = pusch->mcs == KEY_UNSET ? USUAL_MCS : pusch->mcs;
        check_default(checker, "pusch.mcs",
                      pusch->mcs == USUAL_MCS && pusch->modulation == KEY_UNSET &&
                          pusch->tbs == KEY_UNSET);
        *grant = lte_grant_for((uint32_t)pusch->mcs, n_prb);
        return check_agreement(pusch, *grant, modulation, "that pusch.mcs", checker);
    }
    const uint32_t bits = LTE_SLOTS * (lte_slot_symbols(settings->cell.lte.prefix) - 1) * n_prb *
                          LTE_RB_SUBCARRIERS * modulation_bits(modulation);
    *grant = (struct lte_grant){
        n_prb, modulation, pusch->tbs == KEY_UNSET ? bits / 2 - CRC_BITS : (uint32_t)pusch->tbs};
    return pusch->modulation != KEY_UNSET ||
           REFUSE(checker, "pusch.tbs", "pusch.tbs needs pusch.modulation");
}

static void make_formats(struct pusch_settings *settings, uint32_t rank, struct lte_grant grant)
{
    const struct pusch_section *pusch = &settings->pusch;
    struct pusch_formats *formats = &settings->ranks[rank - 1];
    const uint32_t ack_bits = pusch->ack_bits == KEY_UNSET
                                  ? (uint32_t)pusch_user(settings, 0)->ack.bits.count
                                  : (uint32_t)pusch->ack_bits;
    formats->count = lte_codewords(rank);
    for (uint32_t q = 0; q < formats->count; q++) {
        const uint32_t layers = lte_codeword_layers(rank, q);
        struct lte_grant own = grant;
        own.payload_bits = layers == 2 && pusch->mcs != KEY_UNSET
                               ? lte_two_layer_bits((uint32_t)pusch->mcs, grant.n_prb)
                               : layers * grant.payload_bits;
        pusch_format_init(&formats->of[q], own, layers, settings->cell.lte.prefix);
    }
    for (uint32_t q = 0; q < formats->count; q++) {
        struct pusch_format *format = &formats->of[q];
        format->ack.bits = ack_bits;
        format->ack.mapping = pusch->ack_mapping;
        format->ack.symbols = ack_bits && pusch->ack_symbols != KEY_UNSET
                                  ? (uint32_t)pusch->ack_symbols
                                  : pusch_control_symbols(formats->of, formats->count, ack_bits,
                                                          lte_ack_offsets[pusch->ack_offset_index]);
        format->rank.bits = (uint32_t)pusch->ri_bits;
        format->rank.symbols = pusch_control_symbols(formats->of, formats->count, format->rank.bits,
                                                     lte_rank_offsets[pusch->ri_offset_index]);
    }
}

static bool check_control(const struct pusch_settings *settings, const struct checker *checker)
{
    const struct pusch_section *pusch = &settings->pusch;
    const struct pusch_format *format = pusch_first_format(settings);
    const uint32_t most = PUSCH_CONTROL_COLUMNS * format->subcarriers;
    check_default(checker, "pusch.ack_bits",
                  format->ack.bits == pusch_user(settings, 0)->ack.bits.count);
    const char *without = "without pusch.ack_bits";
    check_effect(checker, "pusch.ack_mapping", format->ack.bits, without);
    check_effect(checker, "pusch.ack_symbols", format->ack.bits, without);
    check_effect(checker, "pusch.ack_offset_index",
                 format->ack.bits && pusch->ack_symbols == KEY_UNSET,
                 format->ack.bits ? "beside pusch.ack_symbols" : without);
    check_effect(checker, "pusch.ri_offset_index", format->rank.bits, "without pusch.ri_bits");
    return format->ack.symbols <= most ||
           REFUSE(checker, "pusch.ack_symbols",
                  "pusch.ack_symbols cannot exceed %u, four symbols of the allocation", most);
}

static bool choose_versions(struct pusch_settings *settings, const struct checker *checker)
{
    static const uint32_t next[PUSCH_REDUNDANCY_VERSIONS] = {2, 0, 3, 1};
    const struct number_list *given = &settings->pusch.rv;
    if (given->count == 0)
        return REFUSE(checker, "pusch.rv", "pusch.rv is empty; give at least one version");
    for (size_t round = 0; round < PUSCH_MOST_TRANSMISSIONS; round++)
        settings->versions[round] = round > 0 && given->count == 1
                                        ? next[settings->versions[round - 1]]
                                        : (uint32_t)given->numbers[round % given->count];
    return true;
}

static double highest_code_rate(const struct pusch_settings *settings)
{
    double rate = 0;
    for (size_t i = 0; i < LTE_MOST_LAYERS; i++)
        for (size_t q = 0; q < settings->ranks[i].count; q++)
            rate = fmax(rate, pusch_code_rate(&settings->ranks[i].of[q]));
    return rate;
}

/* Only a redundancy version that is new brings new bits. */
bool pusch_is_decodable(const struct pusch_settings *settings)
{
    uint32_t versions = 0;
    for (int32_t k = 0; k < settings->pusch.max_transmissions; k++)
        versions |= 1U << settings->versions[k];
    return highest_code_rate(settings) <= __builtin_popcount(versions);
}

/* A trace of such a block is still of use, and so is HARQ that brings the rate under 1. */
static bool check_rate(const struct pusch_settings *settings, const struct checker *checker)
{
    const struct pusch_format *format = pusch_first_format(settings);
    const double rate = highest_code_rate(settings);
    const char *path = check_given(checker, "pusch.tbs")   ? "pusch.tbs"
                       : check_given(checker, "pusch.mcs") ? "pusch.mcs"
                                                           : "pusch.frc";
    if (checker->to_run && !pusch_is_decodable(settings))
        return REFUSE(checker, path,
                      "the code rate is %.2f: %u payload bits and their CRC in %u channel bits "
                      "cannot be decoded; take a lower mcs or tbs, or more resource blocks or "
                      "redundancy versions",
                      rate, format->transport.payload_bits, pusch_data_bits(format));
    if (rate > highest_useful_rate)
        check_warn(checker, path,
                   "the code rate is %.2f: above %.2f, a first transmission %s be decoded", rate,
                   highest_useful_rate, rate > 1 ? "cannot" : "can hardly");
    else if (rate > 1.0 / 3 && settings->versions[0] % 3 != 0)
        check_warn(checker, "pusch.rv",
                   "redundancy version %u starts among the parity bits: at a code rate of %.2f, a "
                   "first transmission may not decode at any SNR",
                   settings->versions[0], rate);
    return true;
}

bool pusch_read_grant(struct pusch_settings *settings, const struct checker *checker)
{
    struct lte_grant grant;
    if (!choose_grant(settings, &grant, checker))
        return false;
    for (size_t i = 0; i < settings->users.count; i++)
        make_formats(settings, (uint32_t)pusch_user(settings, i)->rank, grant);
    return check_control(settings, checker) && choose_versions(settings, checker) &&
           check_rate(settings, checker);
}
