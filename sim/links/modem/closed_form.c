/* The exact error rates without a code. */
#include <gsl/gsl_randist.h>

#include "core/solve.h"
#include "core/units.h"
#include "sim/links/modem/link.h"

static double block_error_rate(const struct flat_settings *settings, double symbol_error_rate)
{
    return -expm1(settings->sizes.symbols * log1p(-symbol_error_rate));
}

struct faded_block {
    const struct flat_settings *settings;
    double snr;
};

/* The block error rate at a combined gain of exp(log_gain), times the density of log_gain. */
static double faded_block_integrand(double log_gain, void *context)
{
    const struct faded_block *block = context;
    const struct diversity fixed = {.branches = 1, .steady = {exp(log_gain)}};
    const double symbol_error_rate =
        modulation_symbol_error_rate(block->settings->modem.coding.modulation, block->snr,
                                     (struct gain_statistics){diversity_transform, &fixed});
    return block_error_rate(block->settings, symbol_error_rate) * exp(log_gain) *
           gsl_ran_gamma_pdf(exp(log_gain), block->settings->channel.fading.antennas, 1.0);
}

double modem_closed_form(const void *memory, size_t metric, double snr_db)
{
    const struct flat_settings *settings = memory;
    const struct fading_config *fading = &settings->channel.fading;
    const double snr = db_to_power(snr_db);
    struct diversity diversity;
    /* Where I and Q meet the same gain, rotating and delaying change nothing. */
    if (flat_is_coded(settings) || !settings->receiver.choice.chosen->meets_closed_forms ||
        (settings->modem.q_delay && fading->kind == FADING_PER_SYMBOL) ||
        !fading_diversity(fading, &diversity))
        return NAN;
    const struct gain_statistics gain = {diversity_transform, &diversity};
    if (metric == MODEM_BER)
        return modulation_bit_error_rate(settings->modem.coding.modulation, snr, gain);
    const double ser = modulation_symbol_error_rate(settings->modem.coding.modulation, snr, gain);
    if (metric == MODEM_SER)
        return ser;
    if (modem_is_memoryless(settings))
        return block_error_rate(settings, ser);
    if (fading->k_factor > 0 || fading->correlation > 0)
        return NAN;
    /* Past either end the gain is too unlikely, or the errors are. */
    const double top = log(fmin(60.0, 1e4 / snr));
    struct faded_block block = {settings, snr};
    return solve_integral(faded_block_integrand, &block, top - 28, top);
}
