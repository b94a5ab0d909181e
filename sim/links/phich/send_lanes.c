/* The base station: grants, their resources, and the sum of the indicators. */
#include "sim/links/phich/stages_lanes.h"

const struct phich_grants *phich_lane_grants(const struct phich_plan *plan,
                                             struct phich_workspace *work, uint32_t lane)
{
    const struct phich_settings *settings = plan->settings;
    if (settings->source != PHICH_FROM_SCHEDULER)
        return &settings->grants;
    phich_schedule(plan, &work->words[(size_t)lane * settings->grants.count * PHICH_GRANT_WORDS],
                   &work->grants);
    return &work->grants;
}

static void set_count(struct lane_count *count, uint32_t lane, float events, uint32_t opportunities)
{
    count->events[lane] = events;
    count->opportunities[lane] = (float)opportunities;
}

static void assign_lane(const struct phich_plan *plan, struct phich_workspace *work, uint32_t lane)
{
    const struct phich_grants *grants = phich_lane_grants(plan, work, lane);
    uint32_t codewords = 0;
    uint32_t blocked = 0;
    struct indicator *indicator = work->indicators;
    for (const struct phich_grant *grant = grants->of; grant < grants->of + grants->count;
         grant++) {
        codewords += phich_codewords(grant);
        blocked += grant->blocked;
        for (uint32_t codeword = 0; codeword < LTE_MOST_CODEWORDS; codeword++, indicator++) {
            const uint32_t resource = phich_grant_resource(grant, codeword);
            indicator->resource[lane] = resource;
            indicator->unit[lane] = codeword < phich_codewords(grant)
                                        ? (int32_t)phich_unit_of(&plan->settings->format, resource)
                                        : -1;
        }
    }
    uint16_t takers[PHICH_MOST_RESOURCES];
    const uint32_t spacing = phich_spacing(grants);
    set_count(&work->counts[PHICH_COLLISION], lane, (float)phich_count_takers(grants, takers),
              codewords);
    set_count(&work->counts[PHICH_BLOCKED], lane, (float)blocked, grants->count);
    set_count(&work->counts[PHICH_SHIFT_SPACING], lane,
              (float)(spacing % DMRS_SHIFTS) / PHICH_SPACING_SCALE, spacing < DMRS_SHIFTS);
}

void phich_assign(const struct phich_plan *plan, struct phich_workspace *work, struct batch batch)
{
    const struct phich_grants *grants = &plan->settings->grants;
    for (size_t g = 0; plan->settings->source == PHICH_FROM_SCHEDULER && g < grants->count; g++) {
        vuint words[PHICH_GRANT_WORDS];
        random_words(stream_of(batch, DRAW_SCHEDULE, grant_stream(&grants->of[g])), 0, words);
        for (size_t lane = 0; lane < LANES; lane++)
            for (size_t i = 0; i < PHICH_GRANT_WORDS; i++)
                work->words[(lane * grants->count + g) * PHICH_GRANT_WORDS + i] = words[i][lane];
    }
    for (uint32_t lane = 0; lane < LANES; lane++)
        assign_lane(plan, work, lane);
}

static vfloat amplitude_of(const struct phich_plan *plan, const struct phich_workspace *work,
                           size_t index)
{
    const struct phich_sending *sending = plan->settings->sending;
    const vfloat power = lane_splat(sending[index / LTE_MOST_CODEWORDS].power);
    if (plan->settings->phich.power == PHICH_POWER_EACH)
        return lane_sqrt(power);
    const vuint group = work->indicators[index].resource / PHICH_MOST_SEQUENCES;
    vfloat total = power;
    for (size_t i = 0; i < indicator_count(plan); i++) {
        const struct indicator *other = &work->indicators[i];
        if (i != index)
            total +=
                lane_keep((other->unit >= 0) & (other->resource / PHICH_MOST_SEQUENCES == group),
                          lane_splat(sending[i / LTE_MOST_CODEWORDS].power));
    }
    return lane_sqrt(power / total);
}

static void add_indicator(const struct phich_plan *plan, struct phich_workspace *work, size_t index)
{
    const struct indicator *indicator = &work->indicators[index];
    const vfloat symbol = lane_flip_sign(amplitude_of(plan, work, index), (vuint)indicator->ack);
    for (int32_t unit = 0; unit < (int32_t)plan->unit_count; unit++) {
        const vmask here = indicator->unit == unit;
        vcomplex *sum = work->units[unit].chips;
        /* Not fused, so that equal and opposite indicators cancel exactly. */
        for (size_t i = 0; lane_any(here) && i < PHICH_ELEMENTS; i++)
            sum[i] = vc_add(sum[i], vc_scale(indicator->chips[i], lane_keep(here, symbol)));
    }
}

void phich_send(const struct phich_plan *plan, struct phich_workspace *work, struct batch batch)
{
    const struct phich_settings *settings = plan->settings;
    vuint scrambling = {0};
    for (uint32_t lane = 0; lane < LANES; lane++)
        scrambling[lane] =
            plan->scrambling[cell_subframe(&settings->cell, batch.first_trial + lane)];
    for (uint32_t unit = 0; unit < plan->unit_count; unit++)
        memset(work->units[unit].chips, 0, sizeof work->units[unit].chips);
    for (size_t g = 0; g < settings->grants.count; g++) {
        vuint words[4];
        random_words(stream_of(batch, DRAW_PAYLOAD, grant_stream(&settings->grants.of[g])), 0,
                     words);
        for (size_t codeword = 0; codeword < LTE_MOST_CODEWORDS; codeword++) {
            struct indicator *indicator = &work->indicators[g * LTE_MOST_CODEWORDS + codeword];
            if (!lane_any(indicator->unit >= 0))
                continue;
            indicator->ack = random_chance(words[codeword], settings->sending[g].ack_probability);
            phich_spread(&settings->format, indicator->resource, scrambling, indicator->chips);
            add_indicator(plan, work, g * LTE_MOST_CODEWORDS + codeword);
        }
    }
    for (uint32_t unit = 0; unit < plan->unit_count; unit++)
        phich_precode(&settings->format, work->units[unit].chips, work->units[unit].sent);
}
