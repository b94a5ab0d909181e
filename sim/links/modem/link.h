/* Link `modem`: random bits over the flat leg. */
#pragma once

#include "sim/legs/flat/settings.h"
#include "sim/links/link.h"

enum modem_metric { MODEM_BER, MODEM_SER, MODEM_BLER, MODEM_METRICS };

extern const struct link modem_link;

ISA_DECLARE(struct link_kernel, modem_kernel);

/* Whether each symbol fails independently of the others. A receiver in plain C sees a whole block,
 * and so may fail on all of it. */
static inline bool modem_is_memoryless(const struct flat_settings *settings)
{
    return settings->channel.fading.kind != FADING_DOPPLER && !flat_is_coded(settings) &&
           settings->receiver.choice.chosen->meets_closed_forms;
}

double modem_closed_form(const void *memory, size_t metric, double snr_db);
