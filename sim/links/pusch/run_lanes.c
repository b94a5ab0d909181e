/* The HARQ rounds and their counts, and the samples of a calibration. */
#include "sim/links/pusch/stages_lanes.h"

/* Points that share the air. */
struct group {
    const uint32_t *points;
    size_t count;
};

static void add(struct trial_sums *sums, size_t metric, uint32_t half, vfloat events,
                vfloat opportunities)
{
    sums->events[metric][half] += events;
    sums->opportunities[metric][half] += opportunities;
}

/* Of the first transmission. */
static void add_reception(const struct pusch_plan *plan, const struct sender *sender, uint32_t half,
                          const struct reception *reception, struct trial_sums *sums)
{
    const vfloat one = lane_splat(1.0F);
    const struct ack_counts counts = ack_count(
        sender->ack[half], reception->ack, (vuint)lane_splat_int((1 << plan->format.ack.bits) - 1));
    for (size_t m = 0; m < ACK_METRICS; m++)
        add(sums, PUSCH_FIRST_ACK_METRIC + m, half, lane_to_float((vint)counts.events[m]),
            lane_to_float((vint)counts.opportunities[m]));
    add(sums, PUSCH_RI_ERROR, half, lane_keep(reception->rank != sender->rank[half], one), one);
    add(sums, PUSCH_CHANNEL_MSE, half,
        lane_min(reception->squared_error / (float)PUSCH_LARGEST_MSE, one), one);
}

static void receive_half(const struct pusch_plan *plan, struct pusch_workspace *work,
                         struct group group, uint32_t half)
{
    const size_t users = plan->settings->users.count;
    bool sent = false;
    for (size_t i = 0; i < group.count * users; i++) {
        struct process *process = &work->processes[i];
        if (!lane_any(slice_mask(process->open, half)))
            continue;
        if (!sent)
            stages_send(plan, work, half);
        sent = true;
        const struct reception reception =
            stages_receive(plan, work, i % users, group.points[i / users], process);
        if (work->round == 0)
            add_reception(plan, &work->senders[i % users], half, &reception,
                          &work->sums[i / users]);
    }
}

static void decode(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user,
                   struct process *process, struct trial_sums *sums)
{
    const slice sent = process->open;
    const slice first = work->round == 0 ? sent : 0;
    const struct decoding decoding = stages_decode(plan, work, user, process);
    const slice ended = work->round + 1 == (uint32_t)plan->settings->pusch.max_transmissions
                            ? sent
                            : decoding.passed;
    for (uint32_t half = 0; half < 2; half++) {
        add(sums, PUSCH_BLER, half, ones_in(first & ~process->delivered, half),
            ones_in(first, half));
        add(sums, PUSCH_BER, half, ones_in(first, half) * lane_to_float(decoding.wrong_bits[half]),
            ones_in(first, half) * (float)plan->format.transport.payload_bits);
        add(sums, PUSCH_RESIDUAL_BLER, half, ones_in(ended & ~process->delivered, half),
            ones_in(ended, half));
        add(sums, PUSCH_THROUGHPUT, half, ones_in(sent & ~process->delivered, half),
            ones_in(sent, half));
        add(sums, PUSCH_UNDETECTED, half, ones_in(decoding.passed & decoding.wrong, half),
            ones_in(ended, half));
    }
}

static void run_group(const struct pusch_plan *plan, struct pusch_workspace *work,
                      struct group group, slice counted)
{
    const size_t users = plan->settings->users.count;
    memset(work->sums, 0, group.count * sizeof *work->sums);
    for (size_t i = 0; i < group.count * users; i++) {
        struct process *process = &work->processes[i];
        process->open = pusch_user(plan->settings, i % users)->measure ? counted : 0;
        process->delivered = 0;
        if (process->open)
            harq_buffer_clear(&process->buffer, &plan->format.transport);
    }
    for (uint32_t round = 0, open = counted;
         open && round < (uint32_t)plan->settings->pusch.max_transmissions; round++) {
        stages_scramble(plan, work, round, true);
        receive_half(plan, work, group, 0);
        receive_half(plan, work, group, 1);
        open = 0;
        for (size_t i = 0; i < group.count * users; i++) {
            if (work->processes[i].open)
                decode(plan, work, i % users, &work->processes[i], &work->sums[i / users]);
            open |= work->processes[i].open;
        }
    }
}

static void count_point(const struct pusch_plan *plan, const struct trial_sums *sums,
                        const struct pair_window *window, struct running_tally *tallies)
{
    for (size_t m = 0; m < PUSCH_METRICS; m++)
        for (uint32_t half = 0; plan->settings->metrics[m].measured && half < 2; half++)
            tally_count(&tallies[m], window->halves[half], sums->events[m][half],
                        sums->opportunities[m][half]);
}

static void run(const void *memory, void *workspace, const struct link_job *job)
{
    const struct pusch_plan *plan = memory;
    struct pusch_workspace *work = workspace;
    for (struct batch pair = pair_holding(plan->seed, job->first); pair.first_trial < job->end;
         pair.first_trial += PAIR_TRIALS) {
        const struct pair_window window = pair_window_of(pair, job->first, job->end);
        stages_encode(plan, work, pair);
        for (size_t first = 0; first < job->point_count; first += work->points_at_once) {
            const struct group group = {&job->points[first],
                                        MIN(job->point_count - first, work->points_at_once)};
            run_group(plan, work, group, window.counted);
            for (size_t i = 0; i < group.count; i++)
                count_point(plan, &work->sums[i], &window,
                            &job->tallies[(first + i) * PUSCH_METRICS]);
        }
    }
}

static void sample_user(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user,
                        struct calibration_tails *tails)
{
    const struct pusch_format *format = &plan->format;
    for (size_t point = 0; point < tails->point_count; point++) {
        stages_equalise(plan, work, user, tails->noise_amplitudes[point], true);
        for (uint32_t stretch = 0; stretch < plan->stretches; stretch++) {
            const struct control_reading reading = pusch_read_control(
                format, &format->ack, &work->equalised, work->senders[user].scrambling, work->half,
                stretch * pusch_ack_rows(format));
            add_to_tail(&tails->first[point], reading.evidence, count_two_bits(reading.bits));
        }
    }
    tails->bits += (uint64_t)LANES * plan->stretches * format->ack.bits;
}

static void sample(const void *memory, void *workspace, uint64_t first_trial,
                   struct calibration_tails *tails)
{
    const struct pusch_plan *plan = memory;
    for (uint64_t trial = first_trial; trial < first_trial + CALIBRATION_TRIALS;
         trial += PAIR_TRIALS) {
        stages_encode(plan, workspace, (struct batch){plan->seed, trial});
        stages_scramble(plan, workspace, 0, false);
        for (uint32_t half = 0; half < 2; half++) {
            stages_send(plan, workspace, half);
            for (size_t user = 0; user < plan->settings->users.count; user++)
                if (pusch_user(plan->settings, user)->measure)
                    sample_user(plan, workspace, user, tails);
        }
    }
}

static void *create_workspace(const void *plan, struct arena *arena)
{
    return stages_workspace(plan, ((const struct pusch_plan *)plan)->point_count, arena);
}

static void *create_calibration_workspace(const void *plan, struct arena *arena)
{
    return stages_workspace(plan, 0, arena);
}

extern const struct link_kernel pusch_kernel PER_ISA(pusch_kernel);
const struct link_kernel pusch_kernel = {create_workspace, run, pusch_trace};

extern const struct calibrator pusch_calibrator PER_ISA(pusch_calibrator);
const struct calibrator pusch_calibrator = {create_calibration_workspace, sample};
