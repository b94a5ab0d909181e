/* The samples of a calibration: what the DTX detector reads when nothing was sent. */
#include "sim/links/pusch/stages_lanes.h"

static void sample_user(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user,
                        struct calibration_tails *tails)
{
    const struct pusch_format *format = plan->users[user].formats->of;
    vuint words[4];
    random_words(stream_of(half_of(work->pair, work->half), DRAW_PAYLOAD, (uint32_t)user), 1,
                 words);
    const vmask sampled = random_chance(words[0], plan->users[user].calibration_weight);
    for (size_t point = 0; point < tails->point_count; point++) {
        pusch_equalise_band(plan, work, pusch_user(plan->settings, user)->band,
                            tails->noise_amplitudes[point], true);
        for (uint32_t stretch = 0; stretch < plan->stretches; stretch++) {
            const struct control_reading reading =
                pusch_read_user(plan, work, user, CONTROL_ACK, stretch * pusch_ack_rows(format));
            add_to_tail(&tails->first[point], reading.evidence,
                        count_two_bits(reading.bits) & (vuint)sampled);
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
        pusch_encode(plan, workspace, (struct batch){plan->seed, trial});
        for (size_t user = 0; user < plan->settings->users.count; user++) {
            if (plan->users[user].calibration_weight == 0)
                continue;
            pusch_start_round(plan, workspace, 0, user);
            for (uint32_t half = 0; half < 2; half++) {
                pusch_fade(plan, workspace, half);
                pusch_send(plan, workspace);
                sample_user(plan, workspace, user, tails);
            }
        }
    }
}

static void *create_calibration_workspace(const void *plan, struct arena *arena)
{
    return pusch_workspace_for(plan, 0, arena);
}

const struct calibrator pusch_calibrator PER_ISA(pusch_calibrator) = {create_calibration_workspace,
                                                                      sample};
