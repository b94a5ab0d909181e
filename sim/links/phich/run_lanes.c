/* A step: schedule, give each codeword its resource, send random indicators, receive, and count. */
#include "sim/legs/phich/leg_lanes.h"
#include "sim/links/phich/link.h"
#include "sim/links/phich/settings.h"
#include "sim/links/step_lanes.h"

struct workspace {
    struct phich_workspace *leg;
    struct phich_message *messages;              /* [grant][codeword] */
    struct lane_count counts[PHICH_ACK_TO_NACK]; /* what the grants alone decide */
    bool assigned;                               /* fixed grants need that only once */
    uint32_t *words;                             /* [lane][grant][PHICH_GRANT_WORDS] */
    struct phich_grants grants;                  /* the scheduler's, of one lane */
};

static void *create_workspace(const void *memory, struct arena *arena)
{
    const struct phich_link_plan *plan = memory;
    struct workspace *work = ARENA_NEW(arena, struct workspace, 1);
    if (!work)
        return NULL;
    work->leg = phich_workspace_create(plan->leg, arena);
    work->messages = ARENA_NEW(arena, struct phich_message, plan->settings->leg.indicator_count);
    work->words = ARENA_NEW(arena, uint32_t,
                            (size_t)LANES * PHICH_GRANT_WORDS * plan->settings->grants.count);
    return arena->failed ? NULL : work;
}

/* A grant's draws stay its own when users or carriers are added. */
static void draw_for_grant(const struct phich_grant *grant, struct batch batch,
                           enum draw_purpose purpose, vuint words[4])
{
    random_words(stream_of(batch, purpose, grant->carrier * PHICH_MOST_USERS + grant->user), 0,
                 words);
}

static void draw_schedule(const struct phich_link_settings *settings, struct workspace *work,
                          struct batch batch)
{
    const struct phich_grants *grants = &settings->grants;
    for (size_t g = 0; settings->source == PHICH_FROM_SCHEDULER && g < grants->count; g++) {
        vuint words[PHICH_GRANT_WORDS];
        draw_for_grant(&grants->of[g], batch, DRAW_SCHEDULE, words);
        for (size_t lane = 0; lane < LANES; lane++)
            for (size_t i = 0; i < PHICH_GRANT_WORDS; i++)
                work->words[(lane * grants->count + g) * PHICH_GRANT_WORDS + i] = words[i][lane];
    }
}

/* After draw_schedule. Valid until the next call. */
static const struct phich_grants *lane_grants(const struct phich_link_plan *plan,
                                              struct workspace *work, size_t lane)
{
    const struct phich_link_settings *settings = plan->settings;
    if (settings->source != PHICH_FROM_SCHEDULER)
        return &settings->grants;
    phich_schedule(plan, &work->words[lane * settings->grants.count * PHICH_GRANT_WORDS],
                   &work->grants);
    return &work->grants;
}

static void set_count(struct lane_count *sums, uint32_t lane, float events, uint32_t opportunities)
{
    sums->events[lane] = events;
    sums->opportunities[lane] = (float)opportunities;
}

static void assign_lane(const struct phich_link_plan *plan, struct workspace *work, uint32_t lane)
{
    const struct phich_grants *grants = lane_grants(plan, work, lane);
    const uint32_t most_codewords = plan->settings->most_codewords;
    uint32_t codewords = 0;
    uint32_t blocked = 0;
    struct phich_message *message = work->messages;
    for (const struct phich_grant *grant = grants->of; grant < grants->of + grants->count;
         grant++) {
        const uint32_t own = phich_codewords(grant);
        codewords += own;
        blocked += grant->blocked;
        for (uint32_t codeword = 0; codeword < most_codewords; codeword++, message++) {
            message->resource[lane] = phich_grant_resource(grant, codeword);
            message->sent[lane] = codeword < own ? -1 : 0;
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

/* Fills the messages' resources, and `counts`. */
static void assign(const struct phich_link_plan *plan, struct workspace *work, struct batch batch)
{
    draw_schedule(plan->settings, work, batch);
    for (uint32_t lane = 0; !work->assigned && lane < LANES; lane++)
        assign_lane(plan, work, lane);
    work->assigned = plan->settings->source != PHICH_FROM_SCHEDULER;
}

static void send_random_bits(const struct phich_link_plan *plan, struct workspace *work,
                             struct batch batch)
{
    const struct phich_link_settings *settings = plan->settings;
    struct phich_message *message = work->messages;
    for (size_t g = 0; g < settings->grants.count; g++) {
        vuint words[4];
        draw_for_grant(&settings->grants.of[g], batch, DRAW_PAYLOAD, words);
        for (size_t codeword = 0; codeword < settings->most_codewords; codeword++, message++)
            message->ack = random_chance(words[codeword], settings->sending[g].ack_probability);
    }
    phich_send(plan->leg, work->leg, batch, 0, work->messages);
}

/* From one point's soft[indicator]. */
static void count_errors(const struct phich_settings *leg, const struct phich_message *messages,
                         const vfloat *soft, struct lane_count *counts)
{
    const vfloat one = lane_splat(1.0F);
    for (size_t i = 0; i < leg->indicator_count; i++) {
        if (!leg->indicators[i].measured)
            continue;
        const vmask ack = messages[i].sent & messages[i].ack;
        const vmask nack = messages[i].sent & ~messages[i].ack;
        const vmask read_ack = phich_reads_ack(soft[i]);
        count(&counts[PHICH_ACK_TO_NACK], lane_keep(ack & ~read_ack, one), lane_keep(ack, one));
        count(&counts[PHICH_NACK_TO_ACK], lane_keep(nack & read_ack, one), lane_keep(nack, one));
    }
}

static void run_step(const void *memory, void *workspace, const struct step *step)
{
    const struct phich_link_plan *plan = memory;
    const struct phich_settings *leg = &plan->settings->leg;
    struct workspace *work = workspace;
    assign(plan, work, step->first);
    for (size_t p = 0; p < step->point_count; p++)
        memcpy(step_counts(step, 0, p, 0), work->counts, sizeof work->counts);
    if (!leg->on_air)
        return;
    send_random_bits(plan, work, step->first);
    const vfloat *soft = phich_receive(plan->leg, work->leg, step->points, step->point_count);
    for (size_t p = 0; p < step->point_count; p++)
        count_errors(leg, work->messages, &soft[p * leg->indicator_count],
                     step_counts(step, 0, p, 0));
}

/* Assigns the trial's batch. The grants are valid until the next call. */
static const struct phich_grants *assign_trial(const struct phich_link_plan *plan,
                                               struct workspace *work, uint64_t trial)
{
    assign(plan, work, batch_holding(plan->leg->setup->seed, trial));
    return lane_grants(plan, work, trial % LANES);
}

static struct cut_view arrive(const void *memory, void *workspace, uint64_t trial)
{
    const struct phich_link_plan *plan = memory;
    struct workspace *work = workspace;
    if (!plan->settings->leg.on_air)
        return (struct cut_view){0};
    assign_trial(plan, work, trial);
    send_random_bits(plan, work, batch_holding(plan->leg->setup->seed, trial));
    return phich_antennas(plan->leg, work->leg);
}

static void trace_trial(const void *memory, void *workspace, struct trace *trace)
{
    const struct phich_link_plan *plan = memory;
    const struct phich_link_settings *settings = plan->settings;
    struct workspace *work = workspace;
    const uint32_t lane = (uint32_t)(trace->trial % LANES);
    const struct phich_grants *grants = assign_trial(plan, work, trace->trial);
    value_add_integer(trace->stages, "subframe", cell_subframe(&settings->leg.cell, trace->trial));
    phich_describe(settings, grants, trace->stages);
    if (plan->leg->unit_count == 0)
        return;

    send_random_bits(plan, work, batch_holding(plan->leg->setup->seed, trace->trial));
    phich_receive(plan->leg, work->leg, (const uint32_t[]){0}, 1);
    struct value *indicators = value_add(trace->stages, "indicators", VALUE_LIST);
    for (size_t g = 0; g < grants->count; g++) {
        for (uint32_t codeword = 0; codeword < phich_codewords(&grants->of[g]); codeword++) {
            struct value *out = value_add(indicators, NULL, VALUE_MAP);
            phich_name_codeword(settings, &grants->of[g], codeword, out);
            phich_trace_indicator(plan->leg, work->leg, g * settings->most_codewords + codeword,
                                  lane, out);
        }
    }
    phich_trace_units(plan->leg, work->leg, lane, trace->stages);
}

static void chart(const void *memory, void *work, struct trace *trace)
{
    const struct phich_link_plan *plan = memory;
    phich_draw_chart(plan->settings, assign_trial(plan, work, trace->trial), trace->figure,
                     trace->arena);
}

const struct link_kernel phich_kernel PER_ISA(phich_kernel) = {
    create_workspace, .step = run_step, .trace = trace_trial, .chart = chart, .arrive = arrive};
