/* The samples of a calibration: what the DTX detector reads when nothing was sent. */
#include "sim/links/pucch/stages_lanes.h"

/* What the user's receiver would read if it were silent. The channel is linear, so the user's own
 * signal is taken out again, and every user of a trial gives a sample. */
static void sample_user(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                        struct calibration_tails *tails)
{
    const struct user_plan *own = &plan->users[user];
    vuint words[4];
    random_words(stream_of(work->batch, DRAW_PAYLOAD, own->user->terminal), 0, words);
    const vmask sampled =
        work->users[user].assigned & random_chance(words[3], own->calibration_weight);
    if (tails->with_users) {
        const size_t per_block = plan->antennas * plan->elements;
        pucch_arrive(plan, work, user, user + 1, work->spare);
        for (size_t i = own->block * per_block; i < (own->block + 1) * per_block; i++)
            work->spare[i] = vc_sub(work->signal[i], work->spare[i]);
        pucch_front_end(plan, work, own->block, work->spare);
    }
    struct pucch_observation observation;
    pucch_observe_user(plan, work, user, work->spare, &observation);
    for (size_t point = 0; point < tails->point_count; point++) {
        const struct pucch_reading reading =
            pucch_read_user(plan, user, &observation, tails->noise_amplitudes[point]);
        const vuint acks =
            count_two_bits(pucch_nearest_bits(plan->settings->pucch.format, reading.q)) &
            (vuint)sampled;
        add_to_tail(&tails->first[point], reading.energy, acks);
        add_to_tail(&tails->second[point], pucch_second_statistic(plan->settings, reading.q),
                    acks & (vuint)(reading.energy >= tails->gate));
    }
    for (uint32_t lane = 0; lane < LANES; lane++)
        tails->bits += sampled[lane] ? pucch_bits(plan->settings->pucch.format) : 0;
}

static void sample(const void *memory, void *workspace, uint64_t first_trial,
                   struct calibration_tails *tails)
{
    const struct pucch_plan *plan = memory;
    struct pucch_workspace *work = workspace;
    for (uint64_t trial = first_trial; trial < first_trial + CALIBRATION_TRIALS; trial += LANES) {
        pucch_draw_users(plan, work, (struct batch){plan->seed, trial}, 0);
        pucch_draw_noise(plan, work);
        if (tails->with_users)
            pucch_arrive(plan, work, 0, plan->emission_count, work->signal);
        /* Without users, work->spare keeps the zeros that it started with. */
        for (uint32_t block = 0; !tails->with_users && block < plan->block_count; block++)
            pucch_front_end(plan, work, block, work->spare);
        for (uint32_t user = 0; user < plan->settings->user_count; user++)
            if (plan->users[user].calibration_weight > 0)
                sample_user(plan, work, user, tails);
    }
}

const struct calibrator pucch_calibrator PER_ISA(pucch_calibrator) = {pucch_workspace_create,
                                                                      sample};
