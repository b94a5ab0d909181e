/* The static report: a block's sizes. */
#include "core/units.h"
#include "sim/links/modem/settings.h"

bool modem_check(const void *memory, struct value *report)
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
