/* The trace's figure: one trial's channels, and many trials as the DTX detectors see them. */
#include "core/units.h"
#include "plots/histogram.h"
#include "sim/legs/batch_lanes.h"
#include "sim/legs/pucch/stages_lanes.h"

enum sent_kind { SENT_ACK, SENT_NACK, SENT_MIXED, SENT_DTX, SENT_KINDS };
enum { MOST_DOTS = 3000, MOST_CHANNELS = 18 };

static const uint32_t looks[SENT_KINDS] = {0, 1, 3, 2};

struct samples {
    size_t count, capacity;
    double *re, *im, *energy_db, *second;
};

static bool shows_angle(const struct pucch_plan *plan)
{
    return plan->detector->in_degrees || plan->settings->pucch.format == PUCCH_FORMAT_1B;
}

static void add_sample(const struct pucch_plan *plan, struct samples *samples,
                       struct pucch_reading reading, uint32_t lane)
{
    if (samples->count == samples->capacity)
        return;
    const double sine = (double)pucch_off_axis(plan->settings->pucch.format, reading.q)[lane];
    samples->re[samples->count] = (double)reading.q.re[lane];
    samples->im[samples->count] = (double)reading.q.im[lane];
    samples->energy_db[samples->count] = power_to_db((double)reading.energy[lane]);
    samples->second[samples->count++] =
        shows_angle(plan) ? asin(fmin(sine, 1.0)) * 180 / M_PI : (double)reading.q.re[lane];
}

static void gather(const struct pucch_plan *plan, struct pucch_workspace *work,
                   const struct trace *trace, struct samples kinds[SENT_KINDS])
{
    const uint32_t all_bits = (1U << pucch_bits(plan->settings->pucch.format)) - 1;
    const uint64_t end = trace->trial + trace->picture_trials;
    for (struct batch batch = batch_holding(plan->setup->seed, trace->trial);
         batch.first_trial < end; batch.first_trial += LANES) {
        const struct pucch_message *messages = pucch_open(plan, work, batch, 0);
        pucch_send(plan, work);
        const struct pucch_reading *readings =
            pucch_receive(plan, work, plan->setup->noise_amplitudes, 1);
        for (uint32_t user = 0; user < plan->settings->user_count; user++) {
            const struct pucch_message *sent = &messages[user];
            for (uint32_t lane = 0; plan->settings->users[user].measured && lane < LANES; lane++) {
                const enum sent_kind kind = !sent->sending[lane]           ? SENT_DTX
                                            : sent->bits[lane] == all_bits ? SENT_ACK
                                            : sent->bits[lane] == 0        ? SENT_NACK
                                                                           : SENT_MIXED;
                if (sent->assigned[lane] && batch.first_trial + lane >= trace->trial &&
                    batch.first_trial + lane < end)
                    add_sample(plan, &kinds[kind], readings[user], lane);
            }
        }
    }
}

static void draw_scatter(struct panel *panel, const struct samples kinds[SENT_KINDS],
                         struct arena *arena)
{
    static const char *const labels[SENT_KINDS] = {"ACK sent", "NACK sent", "ACK and NACK sent",
                                                   "nothing sent (DTX)"};
    *panel = (struct panel){
        .title = "Coherent output q", .x = {"Re q", -2, 2}, .y = {"Im q", -2, 2}, .square = true};
    for (size_t kind = SENT_KINDS; kind-- > 0;) {
        const size_t count = MIN(kinds[kind].count, MOST_DOTS);
        struct series *dots =
            count ? panel_add_series(panel, labels[kind], SERIES_DOTS, looks[kind], count, arena)
                  : NULL;
        for (size_t i = 0; dots && i < count; i++)
            dots->samples[dots->count++] =
                (struct figure_sample){kinds[kind].re[i], kinds[kind].im[i], NAN, NAN};
    }
}

static void draw_histograms(const struct pucch_plan *plan, struct panel panels[2],
                            const struct samples kinds[SENT_KINDS], struct arena *arena)
{
    const bool two_bits = plan->settings->pucch.format == PUCCH_FORMAT_1B;
    const bool by_angle = shows_angle(plan);
    panels[0].title = by_angle ? "Its angle from a neighbour's axis" : "Its projection";
    panels[0].x = by_angle ? (struct scale){"Angle (degrees)", 0, two_bits ? 45 : 90}
                           : (struct scale){"Re q", -2, 2};
    panels[1].title = "Despread energy";
    panels[1].x = (struct scale){"Energy over the noise (dB)", -10, 10};
    for (size_t kind = 0; kind < SENT_KINDS; kind++)
        for (size_t i = 0; i < kinds[kind].count; i++)
            if (isfinite(kinds[kind].energy_db[i]))
                panels[1].x.to = fmax(panels[1].x.to, ceil(kinds[kind].energy_db[i]));
    for (size_t kind = 0; kind < SENT_KINDS; kind++) {
        histogram_add(&panels[0], kinds[kind].second, kinds[kind].count, looks[kind], arena);
        histogram_add(&panels[1], kinds[kind].energy_db, kinds[kind].count, looks[kind], arena);
    }
    for (size_t i = 1; i < plan->detector->threshold_count; i++)
        panel_add_guide(&panels[0], (struct guide){pucch_threshold_value(plan, i, 0), true});
    if (plan->thresholds[0].energy > 0 && isfinite(plan->thresholds[0].energy))
        panel_add_guide(&panels[1],
                        (struct guide){power_to_db(pucch_threshold_value(plan, 0, 0)), true});
}

/* On the first antenna, at the first reference symbol of each slot. */
static void draw_channels(const struct pucch_plan *plan, struct pucch_workspace *work,
                          const struct trace *trace, struct panel *panel)
{
    *panel = (struct panel){.title = arena_printf(trace->arena, "Each user's channel in trial %llu",
                                                  (unsigned long long)trace->trial),
                            .x = {"Subcarrier: first slot, then second"},
                            .y = {"Gain at antenna 0 (dB)"}};
    pucch_open(plan, work, batch_holding(plan->setup->seed, trace->trial), 0);
    for (uint32_t user = 0; user < MIN(plan->settings->user_count, MOST_CHANNELS); user++) {
        const vcomplex *channel = pucch_respond(plan, work, user, false);
        for (size_t slot = 0; slot < LTE_SLOTS; slot++) {
            const vcomplex *gains =
                &channel[(slot * plan->allocation.slot_symbols + 2) * LTE_RB_SUBCARRIERS];
            struct series *line =
                panel_add_series(panel, NULL, SERIES_THIN, 4, LTE_RB_SUBCARRIERS, trace->arena);
            for (size_t k = 0; line && k < LTE_RB_SUBCARRIERS; k++)
                line->samples[line->count++] = (struct figure_sample){
                    (double)(slot * LTE_RB_SUBCARRIERS + k),
                    power_to_db((double)vc_energy(gains[k])[trace->trial % LANES]), NAN, NAN};
        }
    }
    panel_fit(panel);
}

void pucch_draw_chart(const struct pucch_plan *plan, struct pucch_workspace *work,
                      struct trace *trace)
{
    struct arena *arena = trace->arena;
    struct figure *figure = trace->figure;
    const size_t capacity = (size_t)MIN(trace->picture_trials * plan->settings->user_count, 250000);
    struct samples kinds[SENT_KINDS];
    for (size_t kind = 0; kind < SENT_KINDS; kind++)
        kinds[kind] = (struct samples){0,
                                       capacity,
                                       ARENA_NEW(arena, double, capacity),
                                       ARENA_NEW(arena, double, capacity),
                                       ARENA_NEW(arena, double, capacity),
                                       ARENA_NEW(arena, double, capacity)};
    if (arena->failed)
        return;
    gather(plan, work, trace, kinds);
    figure->panel_count = 4;
    draw_scatter(&figure->panels[0], kinds, arena);
    draw_histograms(plan, &figure->panels[1], kinds, arena);
    draw_channels(plan, work, trace, &figure->panels[3]);
    figure->note =
        arena_printf(arena, "%llu trials from trial %llu on.%s",
                     (unsigned long long)trace->picture_trials, (unsigned long long)trace->trial,
                     plan->detector->threshold_count ? " Dashes: thresholds." : "");
}
