/* The list of links, and the helpers that all of them use. */
#include "sim/links/link.h"

#include <string.h>

#include "core/units.h"
#include "sim/links/channel_selection/settings.h"
#include "sim/links/modem/settings.h"
#include "sim/links/phich/settings.h"
#include "sim/links/plp/settings.h"
#include "sim/links/pucch/settings.h"
#include "sim/links/pusch/settings.h"

const struct link *const links[] = {
    &modem_link, &pucch_link, &channel_selection_link, &pusch_link, &phich_link, &plp_link, NULL};

const struct link *link_find(const char *name)
{
    for (size_t i = 0; links[i]; i++)
        if (strcasecmp(links[i]->name, name) == 0)
            return links[i];
    return NULL;
}

struct link_metric *link_metrics_from(const struct metric_info *table, struct link_facts *facts,
                                      struct arena *arena)
{
    size_t count = 0;
    while (table[count].name)
        count++;
    struct link_metric *metrics = ARENA_NEW(arena, struct link_metric, count);
    for (size_t i = 0; metrics && i < count; i++)
        metrics[i] = (struct link_metric){table[i].name, table[i].label, true, true, INFINITY};
    facts->metric_count = count;
    facts->metrics = metrics;
    return metrics;
}

float *link_noise_amplitudes(const struct link_setup *setup, struct arena *arena)
{
    float *amplitudes = ARENA_NEW(arena, float, setup->point_count);
    for (size_t point = 0; amplitudes && point < setup->point_count; point++)
        amplitudes[point] = (float)db_to_amplitude(-setup->snr_db[point]);
    return amplitudes;
}
