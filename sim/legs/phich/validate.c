/* Checks the keys against each other. */
#include <math.h>

#include "channel/leftover.h"
#include "sim/legs/phich/settings.h"

static bool read_format(struct phich_settings *settings, const struct checker *checker)
{
    const struct phich_section *phich = &settings->phich;
    const struct lte_cell *cell = &settings->cell.lte;
    const uint32_t sixths = (uint32_t)lround(6 * phich->ng);
    /* 0.167 may stand for 1/6. */
    if (fabs(6 * phich->ng - sixths) > 0.025 ||
        (sixths != 1 && sixths != 3 && sixths != 6 && sixths != 12))
        return REFUSE(checker, "phich.ng", "phich.ng must be 1/6, 1/2, 1 or 2, not %g", phich->ng);
    if (phich->ports == 3)
        return REFUSE(checker, "phich.ports", "phich.ports must be 1, 2 or 4, not 3");
    settings->format = (struct phich_format){
        phich_group_count(cell, sixths), cell->prefix == LTE_PREFIX_NORMAL ? 4 : 2,
        (uint32_t)phich->i_phich, (uint32_t)phich->ports, phich->rule};
    return true;
}

static void warn_of_leftover(const struct phich_settings *settings, const struct checker *checker)
{
    const struct lte_cell *cell = &settings->cell.lte;
    const struct leftover_case downlink = {
        &settings->channel.fading, LTE_SUBCARRIER_HZ,
        lte_prefix_ts(cell->prefix, 0) / (LTE_SYMBOL_TS * LTE_SUBCARRIER_HZ),
        .subcarriers = (uint32_t)cell->n_prb * LTE_RB_SUBCARRIERS};
    channel_warn_of_leftover(leftover_interference(&downlink), "", checker);
}

static bool validate_on_air(const struct phich_settings *settings, const struct checker *checker)
{
    const struct lte_cell *cell = &settings->cell.lte;
    const struct receiver *receiver = settings->receiver.choice.chosen;
    const struct phich_stages *stages = receiver->stages;
    check_effect(checker, "phich.reference_power_db", !stages || stages->row_pilots > 0,
                 "with the ideal estimator");
    if (phich_unit_count(&settings->format) > phich_unit_room(cell))
        return REFUSE(checker, "phich.ng",
                      "phich.ng and phich.i_phich need %u mapping units, but the first symbol of "
                      "%d resource blocks holds %u",
                      phich_unit_count(&settings->format), cell->n_prb, phich_unit_room(cell));
    if (!receiver_is_told(receiver, "channel") && settings->format.ports == 4 &&
        settings->channel.profile == PROFILE_IID)
        return REFUSE(checker, "channel.profile",
                      "ports 2 and 3 have no reference signal in the PHICH's symbol, so profile "
                      "iid needs receiver.estimator: ideal");
    warn_of_leftover(settings, checker);
    return true;
}

bool phich_validate(struct phich_settings *settings, const struct checker *checker)
{
    if (!read_format(settings, checker))
        return false;
    if (settings->channel.model != MODEL_GRID)
        return REFUSE(checker, "channel.model",
                      "this link has no waveform; channel.model must be grid");
    settings->channel.several_ports = settings->format.ports > 1;
    return channel_validate(&settings->channel, &settings->cell.lte, checker) &&
           receiver_choose(&settings->receiver.choice, phich_receivers, &phich_cut_baseline,
                           checker) &&
           (!settings->on_air || validate_on_air(settings, checker));
}
