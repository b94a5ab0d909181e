/* The HARQ rounds and their counts. */
#include "sim/links/pusch/stages_lanes.h"

/* Points that share the air. */
struct group {
    const uint32_t *points;
    size_t count;
};

static void add(struct recipient *sums, size_t metric, uint32_t half, vfloat events,
                vfloat opportunities)
{
    sums->events[metric][half] += events;
    sums->opportunities[metric][half] += opportunities;
}

/* Of the first transmission. */
static void add_reception(const struct pusch_plan *plan, const struct sender *sender, uint32_t half,
                          const struct reception *reception, struct recipient *sums)
{
    const vfloat one = lane_splat(1.0F);
    const struct ack_counts counts =
        ack_count(sender->ack[half], reception->ack,
                  (vuint)lane_splat_int((1 << plan->format->ack.bits) - 1));
    for (size_t m = 0; m < ACK_METRICS; m++)
        add(sums, PUSCH_FIRST_ACK_METRIC + m, half, lane_to_float((vint)counts.events[m]),
            lane_to_float((vint)counts.opportunities[m]));
    add(sums, PUSCH_RI_ERROR, half, lane_keep(reception->rank != sender->rank[half], one), one);
    add(sums, PUSCH_CHANNEL_MSE, half,
        lane_min(reception->squared_error / (float)PUSCH_LARGEST_MSE, one), one);
}

/* `faded` says whether the half has its channel yet. In round 0 all points hear the same. */
static void receive_point(const struct pusch_plan *plan, struct pusch_workspace *work,
                          uint32_t point, struct recipient *recipients, uint32_t half, bool *faded)
{
    const struct pusch_settings *settings = plan->settings;
    slice open = 0;
    for (size_t user = 0; user < settings->users.count; user++)
        open |= open_trials(&recipients[user]);
    if (!lane_any(slice_mask(open, half)))
        return;
    if (!*faded)
        pusch_fade(plan, work, half);
    if (work->round > 0)
        pusch_retransmit(plan, work, recipients);
    if (work->round > 0 || !*faded)
        pusch_send(plan, work);
    *faded = true;
    for (size_t band = 0; band < settings->band_count; band++) {
        bool equalised = false;
        for (size_t i = 0; i < settings->bands[band].user_count; i++) {
            const uint32_t user = settings->bands[band].users[i];
            if (!lane_any(slice_mask(open_trials(&recipients[user]), half)))
                continue;
            if (!equalised)
                pusch_equalise_band(plan, work, band, plan->noise_amplitudes[point], false);
            equalised = true;
            const struct reception reception =
                pusch_receive(plan, work, user, point, &recipients[user]);
            if (work->round == 0)
                add_reception(plan, &work->senders[user], half, &reception, &recipients[user]);
        }
    }
}

/* A block that is delivered in k transmissions makes each of them worth 1 / k. The rest is lost. */
static void add_throughput(struct harq_span span, uint32_t round, uint32_t transmissions,
                           slice ended, slice delivered, struct recipient *sums)
{
    const uint32_t from = MAX(round + 1 - transmissions, span.first_counted);
    const uint32_t to = MIN(round + 1, span.first_counted + span.counted);
    for (uint32_t half = 0; from < to && half < 2; half++) {
        const vfloat counted = ones_in(ended, half) * (float)(to - from);
        add(sums, PUSCH_THROUGHPUT, half,
            counted - counted * ones_in(delivered, half) / (float)transmissions, counted);
    }
}

/* All but the throughput is of the trial's first block. */
static void decode(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user,
                   uint32_t codeword, struct recipient *sums)
{
    const uint32_t payload_bits = plan->users[user].formats->of[codeword].transport.payload_bits;
    const uint32_t round = work->round;
    const slice first = round == 0 ? sums->processes[codeword].open : 0;
    const struct decoding decoding =
        pusch_decode(plan, work, user, codeword, &sums->processes[codeword]);
    const slice delivered = decoding.passed & ~decoding.wrong;
    const slice ended = round < PUSCH_MOST_TRANSMISSIONS ? decoding.ended[round] : 0;
    for (uint32_t half = 0; half < 2; half++) {
        add(sums, PUSCH_BLER, half, ones_in(first & ~delivered, half), ones_in(first, half));
        add(sums, PUSCH_BER, half, ones_in(first, half) * lane_to_float(decoding.wrong_bits[half]),
            ones_in(first, half) * (float)payload_bits);
        add(sums, PUSCH_RESIDUAL_BLER, half, ones_in(ended & ~delivered, half),
            ones_in(ended, half));
        add(sums, PUSCH_UNDETECTED, half, ones_in(ended & decoding.passed & decoding.wrong, half),
            ones_in(ended, half));
    }
    for (uint32_t k = 0; k < PUSCH_MOST_TRANSMISSIONS; k++)
        if (decoding.ended[k])
            add_throughput(pusch_span(plan->settings), round, k + 1, decoding.ended[k], delivered,
                           sums);
}

static void run_group(const struct pusch_plan *plan, struct pusch_workspace *work,
                      struct group group, slice counted)
{
    const size_t users = plan->settings->users.count;
    for (size_t i = 0; i < group.count * users; i++)
        pusch_open_processes(plan, i % users,
                             pusch_user(plan->settings, i % users)->measure ? counted : 0,
                             &work->recipients[i]);
    for (uint32_t round = 0, open = counted; open; round++) {
        pusch_start_round(plan, work, round, NOBODY);
        for (uint32_t half = 0; half < 2; half++) {
            bool faded = false;
            for (size_t i = 0; i < group.count; i++)
                receive_point(plan, work, group.points[i], &work->recipients[i * users], half,
                              &faded);
        }
        open = 0;
        for (size_t i = 0; i < group.count * users; i++) {
            for (uint32_t q = 0; q < LTE_MOST_CODEWORDS; q++)
                if (work->recipients[i].processes[q].open)
                    decode(plan, work, i % users, q, &work->recipients[i]);
            open |= open_trials(&work->recipients[i]);
        }
    }
}

static void count_point(const struct pusch_settings *settings, const struct recipient *recipients,
                        const struct pair_window *window, struct running_tally *tallies)
{
    for (size_t index = 0; index < settings->metric_count; index++) {
        const size_t m = index % PUSCH_METRICS;
        const size_t set = index / PUSCH_METRICS; /* all users, then each one */
        for (uint32_t half = 0; settings->metrics[index].measured && half < 2; half++) {
            vfloat events = {0};
            vfloat opportunities = {0};
            for (size_t user = set ? set - 1 : 0; user < (set ? set : settings->users.count);
                 user++) {
                events += recipients[user].events[m][half];
                opportunities += recipients[user].opportunities[m][half];
            }
            tally_count(&tallies[index], window->halves[half], events, opportunities);
        }
    }
}

static void run(const void *memory, void *workspace, const struct link_job *job)
{
    const struct pusch_plan *plan = memory;
    struct pusch_workspace *work = workspace;
    for (struct batch pair = pair_holding(plan->seed, job->first); pair.first_trial < job->end;
         pair.first_trial += PAIR_TRIALS) {
        const struct pair_window window = pair_window_of(pair, job->first, job->end);
        pusch_encode(plan, work, pair);
        for (size_t first = 0; first < job->point_count; first += work->points_at_once) {
            const struct group group = {&job->points[first],
                                        MIN(job->point_count - first, work->points_at_once)};
            run_group(plan, work, group, window.counted);
            for (size_t i = 0; i < group.count; i++)
                count_point(plan->settings, &work->recipients[i * plan->settings->users.count],
                            &window, &job->tallies[(first + i) * plan->settings->metric_count]);
        }
    }
}

const struct link_kernel pusch_kernel PER_ISA(pusch_kernel) = {pusch_workspace_create, run,
                                                               pusch_trace};
