/* The samples of a calibration: what the DTX detector reads when nothing was sent. */
#include "sim/legs/pusch/stages_lanes.h"

static void sample_user(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user,
                        struct calibration_tails *tails)
{
    const struct pusch_format *format = plan->users[user].formats->of;
    vuint words[4];
    random_words(stream_of(half_of(work->pair, work->half), DRAW_PAYLOAD, (uint32_t)user), 1,
                 words);
    const vmask sampled = random_chance(words[0], plan->users[user].calibration_weight);
    for (size_t point = 0; point < tails->point_count; point++) {
        pusch_listen(plan, work, tails->noise_amplitudes[point]);
        struct largest *tail = &(work->answers.presence ? tails->second : tails->first)[point];
        for (uint32_t stretch = 0; stretch < plan->stretches; stretch++) {
            const struct control_reading reading =
                pusch_read_ack(plan, work, user, stretch * pusch_ack_rows(format));
            add_to_tail(tail, reading.evidence, count_two_bits(reading.bits) & (vuint)sampled);
        }
    }
    tails->bits +=
        (uint64_t)__builtin_popcount(lane_bits(sampled)) * plan->stretches * format->ack.bits;
}

static void sample(const void *memory, void *workspace, uint64_t first_trial,
                   struct calibration_tails *tails)
{
    const struct pusch_plan *plan = memory;
    for (uint64_t trial = first_trial; trial < first_trial + CALIBRATION_TRIALS;
         trial += PAIR_TRIALS) {
        pusch_encode(plan, workspace, (struct batch){plan->setup->seed, trial}, NULL);
        for (size_t user = 0; user < plan->settings->users.count; user++) {
            if (plan->users[user].calibration_weight == 0)
                continue;
            struct pusch_uci *uci = pusch_open(plan, workspace, 0)[user].uci;
            uci[0].ack.present = uci[1].ack.present = (vmask){0};
            for (uint32_t half = 0; half < 2; half++) {
                pusch_send(plan, workspace, half);
                sample_user(plan, workspace, user, tails);
            }
        }
    }
}

static void *create_workspace(const void *plan, struct arena *arena)
{
    struct pusch_workspace *work = pusch_workspace_create(plan, 0, arena);
    if (work)
        work->only_ack = true;
    return work;
}

const struct calibrator pusch_calibrator PER_ISA(pusch_calibrator) = {create_workspace, sample,
                                                                      LANES};
