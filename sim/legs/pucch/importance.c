/* What importance sampling needs of the settings, and which fades it favours. */
#include "core/units.h"
#include "sim/legs/pucch/plan.h"

/* No biased distribution favours a rare power or offset, so errors that need one would be missed
 * without a sign. */
static bool check_draws(const struct path_settings *path, const struct checker *checker)
{
    const struct {
        const char *key, *allowed;
        const struct distribution *draw;
        double most;
    } draws[] = {
        {"users.0.power_db", "", &path->power_db, INFINITY},
        {"users.0.timing_offset_us", " within 3 us of 0", &path->timing_offset_us, 3},
        {"users.0.frequency_offset_hz", " within 500 Hz of 0", &path->frequency_offset_hz, 500}};
    for (size_t i = 0; i < COUNT_OF(draws); i++) {
        const struct distribution *draw = draws[i].draw;
        if (draw->spread > 0 && (draw->kind == DISTRIBUTION_NORMAL ||
                                 fabs(draw->centre) + draw->spread > draws[i].most))
            return REFUSE(checker, draws[i].key,
                          "importance sampling would miss the errors of a rare %s; make it a "
                          "number, or uniform%s",
                          draws[i].key, draws[i].allowed);
    }
    return true;
}

bool pucch_read_importance(struct pucch_settings *settings, const struct checker *checker)
{
    const struct fading_config *fading = &settings->channel.fading;
    settings->importance = checker->importance;
    if (!checker->importance)
        return true;
    if (settings->user_count > 1)
        return REFUSE(
            checker, "sampling",
            "importance sampling is for one user, but there are %u: it does not favour the "
            "errors that other users cause",
            settings->user_count);
    const struct receiver *receiver = settings->receiver.choice.chosen;
    if (receiver->importance == IMPORTANCE_UNFIT)
        return REFUSE(checker, "sampling",
                      "importance sampling does not know what makes receiver %s err, and would "
                      "miss errors without a sign",
                      receiver->part.name);
    if (!check_draws(&settings->users[0].settings->path, checker))
        return false;
    if (!pucch_biases_noise(settings) && (fading->kind == FADING_NONE || fading->k_factor > 0))
        return REFUSE(
            checker, "sampling",
            "without Rayleigh fading, importance sampling needs receiver.estimator ideal or "
            "matched, and receiver.dtx none or energy");
    /* Float arithmetic cannot place a fade much deeper than that. */
    return !(checker->highest_snr_db > 90 && fading->kind != FADING_NONE) ||
           REFUSE(checker, "sampling", "on fading, importance sampling ends at an SNR of 90 dB");
}

/* Maximum-ratio combining has every data element. Correlators have a sum for each slot's two parts.
 */
bool pucch_plan_fades(struct pucch_plan *plan, struct arena *arena)
{
    const uint32_t slot_symbols = plan->allocation.slot_symbols;
    const size_t taps = plan->fading.config.profile.taps;
    const size_t gains = plan->fading.terms * taps;
    const bool combines =
        plan->settings->receiver.choice.chosen->importance == IMPORTANCE_COMBINING;
    const size_t rows =
        (size_t)LTE_SLOTS * (combines ? PUCCH_DATA_SYMBOLS * LTE_RB_SUBCARRIERS : PUCCH_PARTS);
    const double late_s = 1e-6 * plan->settings->users[0].settings->path.timing_offset_us.centre;
    double complex *responses = ARENA_NEW(arena, double complex, (rows * gains));
    for (size_t element = 0, data = 0; responses && element < plan->allocation.elements;
         element++) {
        const size_t k = element % LTE_RB_SUBCARRIERS;
        const uint32_t l = (uint32_t)(element / LTE_RB_SUBCARRIERS % slot_symbols);
        const size_t slot = element / LTE_RB_SUBCARRIERS / slot_symbols;
        const struct grid_plan *grid = &plan->blocks[0].slots[slot];
        const enum pucch_part part = pucch_part_of(slot_symbols, l);
        if (combines && part != PUCCH_DATA)
            continue;
        const double symbols =
            part == PUCCH_DATA ? PUCCH_DATA_SYMBOLS : slot_symbols - PUCCH_DATA_SYMBOLS;
        double complex *row = &responses[(combines ? data++ : slot * PUCCH_PARTS + part) * gains];
        for (size_t i = 0; i < gains; i++)
            row[i] += grid->weights[(size_t)l * plan->fading.terms + i / taps] *
                      phasor(-grid->frequency_hz[k] *
                             (plan->fading.config.profile.delay_s[i % taps] + late_s)) /
                      (combines ? 1 : sqrt(symbols * LTE_RB_SUBCARRIERS));
    }
    return responses && fade_modes_init(&plan->fade_modes, &plan->fading, responses, rows, arena);
}
