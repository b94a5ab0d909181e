/* The metrics and the derived values of a curve. */
#include "sim/links/link.h"

#include <math.h>
#include <stdio.h>

#include "results/throughput.h"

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

void link_name_metric(struct link_metric *metric, const char *kind, const char *owner,
                      struct arena *arena)
{
    metric->name = arena_printf(arena, "%s.%s", metric->name, owner);
    metric->label = arena_printf(arena, "%s of %s %s", metric->label, kind, owner);
}

struct link_metric *link_add_user_metrics(struct link_facts *facts, size_t users,
                                          struct arena *arena)
{
    const size_t each = facts->metric_count;
    struct link_metric *metrics = ARENA_NEW(arena, struct link_metric, (1 + users) * each);
    for (size_t i = 0; metrics && i < (1 + users) * each; i++) {
        metrics[i] = facts->metrics[i % each];
        if (i < each)
            continue;
        char user[24];
        snprintf(user, sizeof user, "%zu", i / each - 1);
        link_name_metric(&metrics[i], "user", user, arena);
        metrics[i].plotted = false;
    }
    if (arena->failed)
        return NULL;
    facts->metrics = metrics;
    facts->metric_count = (1 + users) * each;
    facts->user_count = users;
    return &metrics[each];
}

static void derive(struct value *derived, const char *name, const char *owner, double number)
{
    const char *key = owner ? arena_printf(derived->arena, "%s.%s", name, owner) : name;
    if (key)
        value_add_real(derived, key, number);
}

void link_derive_coding(struct value *derived, const char *owner, struct link_coding coding)
{
    derive(derived, "payload_bits", owner, coding.payload_bits);
    derive(derived, "modulation_bits", owner, coding.modulation_bits);
    derive(derived, "code_rate", owner, coding.code_rate);
    derive(derived, "bits_per_re", owner, coding.bits_per_re);
}

void link_derive_peak(struct value *derived, const char *owner, double mbps)
{
    derive(derived, PEAK_THROUGHPUT, owner, mbps);
}
