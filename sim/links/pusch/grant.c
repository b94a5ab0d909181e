/* From the keys of the `pusch` section to the format of a transmission. */
#include "core/units.h"
#include "sim/links/pusch/settings.h"

/* TS 36.213 7.1.7 lets a receiver skip a block above this rate. */
static const double highest_useful_rate = 0.93;

static bool check_allocation(uint32_t n_prb, const struct checker *checker)
{
    uint32_t below = n_prb;
    uint32_t above = n_prb;
    while (!lte_allocation_is_valid(below))
        below--;
    while (!lte_allocation_is_valid(above))
        above++;
    return below == n_prb || REFUSE(checker, "pusch.n_prb",
                                    "pusch.n_prb = %u is not a valid allocation: it must be a "
                                    "product of 2, 3 and 5, such as %u or %u",
                                    n_prb, below, above <= LTE_MOST_PRB ? above : 100);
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

static bool choose_grant(const struct pusch_settings *settings, struct lte_grant *grant,
                         const struct checker *checker)
{
    static const enum modulation choices[] = {MODULATION_QPSK, MODULATION_16QAM, MODULATION_64QAM,
                                              MODULATION_256QAM};
    const struct pusch_section *pusch = &settings->pusch;
    const uint32_t n_prb = pusch->n_prb == KEY_UNSET ? 6 : (uint32_t)pusch->n_prb;
    const enum modulation modulation = choices[MAX(pusch->modulation, 0)];
    if (!check_allocation(n_prb, checker))
        return false;
    if (pusch->frc != KEY_UNSET) {
        *grant = lte_reference_channels[pusch->frc];
        return (pusch->mcs == KEY_UNSET ||
                REFUSE(checker, "pusch.mcs", "give pusch.frc or pusch.mcs, not both")) &&
               check_agreement(pusch, *grant, modulation, "that pusch.frc", checker);
    }
    if (pusch->mcs != KEY_UNSET || (pusch->modulation == KEY_UNSET && pusch->tbs == KEY_UNSET)) {
        *grant = lte_grant_for(pusch->mcs == KEY_UNSET ? 10 : (uint32_t)pusch->mcs, n_prb);
        return check_agreement(pusch, *grant, modulation, "that pusch.mcs", checker);
    }
    const uint32_t bits = LTE_SLOTS * (lte_slot_symbols(settings->cell.lte.prefix) - 1) * n_prb *
                          LTE_RB_SUBCARRIERS * modulation_bits(modulation);
    *grant = (struct lte_grant){
        n_prb, modulation, pusch->tbs == KEY_UNSET ? bits / 2 - CRC_BITS : (uint32_t)pusch->tbs};
    return pusch->modulation != KEY_UNSET ||
           REFUSE(checker, "pusch.tbs", "pusch.tbs needs pusch.modulation");
}

static bool add_control(struct pusch_settings *settings, const struct checker *checker)
{
    const struct pusch_section *pusch = &settings->pusch;
    struct pusch_format *format = &settings->format;
    const uint32_t most = PUSCH_CONTROL_COLUMNS * format->subcarriers;
    format->ack.bits = pusch->ack_bits == KEY_UNSET
                           ? (uint32_t)pusch_user(settings, 0)->ack.bits.count
                           : (uint32_t)pusch->ack_bits;
    format->ack.mapping = pusch->ack_mapping;
    format->ack.symbols = format->ack.bits && pusch->ack_symbols != KEY_UNSET
                              ? (uint32_t)pusch->ack_symbols
                              : pusch_control_symbols(format, format->ack.bits,
                                                      lte_ack_offsets[pusch->ack_offset_index]);
    format->rank.bits = (uint32_t)pusch->ri_bits;
    format->rank.symbols =
        pusch_control_symbols(format, format->rank.bits, lte_rank_offsets[pusch->ri_offset_index]);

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

/* A trace of such a block is still of use, and so is HARQ that brings the rate under 1. */
static bool check_rate(const struct pusch_settings *settings, const struct checker *checker)
{
    const struct pusch_format *format = &settings->format;
    const double rate = pusch_code_rate(format);
    const char *path = check_given(checker, "pusch.tbs")   ? "pusch.tbs"
                       : check_given(checker, "pusch.mcs") ? "pusch.mcs"
                                                           : "pusch.frc";
    if (checker->to_run && rate > settings->pusch.max_transmissions)
        return REFUSE(checker, path,
                      "the code rate is %.2f: %u payload bits and their CRC in %u channel bits "
                      "cannot be decoded; "
                      "send fewer bits, or use more resource blocks or transmissions",
                      rate, format->transport.payload_bits, pusch_data_bits(format));
    if (rate > highest_useful_rate)
        check_warn(checker, path,
                   "the code rate is %.2f: above %.2f, a first transmission %s be decoded", rate,
                   highest_useful_rate, rate > 1 ? "cannot" : "can hardly");
    return true;
}

bool pusch_read_grant(struct pusch_settings *settings, const struct checker *checker)
{
    struct lte_grant grant;
    if (!choose_grant(settings, &grant, checker))
        return false;
    pusch_format_init(&settings->format, grant, settings->cell.lte.prefix);
    return add_control(settings, checker) && choose_versions(settings, checker) &&
           check_rate(settings, checker);
}
