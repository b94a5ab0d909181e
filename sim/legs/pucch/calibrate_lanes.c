/* The samples of a calibration: what the DTX detector reads when nothing was sent. */
#include "sim/legs/pucch/stages_lanes.h"

static void sample_user(const struct pucch_plan *plan, const struct pucch_workspace *work,
                        uint32_t user, struct calibration_tails *tails)
{
    const enum pucch_format format = plan->settings->pucch.format;
    vuint words[4];
    random_words(stream_of(work->batch, DRAW_PAYLOAD, plan->settings->users[user].terminal), 0,
                 words);
    const vmask sampled = work->messages[user].assigned &
                          random_chance(words[3], plan->users[user].calibration_weight);
    for (size_t point = 0; point < tails->point_count; point++) {
        const struct pucch_reading *reading = &work->readings[user * tails->point_count + point];
        const vuint acks = count_two_bits(pucch_nearest_bits(format, reading->q)) & (vuint)sampled;
        add_to_tail(&tails->first[point], reading->energy, acks);
        if (tails->gates && plan->detector->statistic)
            add_to_tail(&tails->second[point],
                        lane_abs(plan->detector->statistic(format, reading).value),
                        acks & (vuint)(reading->energy >= tails->gates[point]));
    }
    tails->bits += (uint64_t)__builtin_popcount(lane_bits(sampled)) * pucch_bits(format);
}

/* The channel is linear, so each user's own signal is taken out again, and every user of a trial
 * gives a sample. Without users, work->without_user keeps the zeros that it started with. */
static void sample(const void *memory, void *workspace, uint64_t first_trial,
                   struct calibration_tails *tails)
{
    const struct pucch_plan *plan = memory;
    struct pucch_workspace *work = workspace;
    const size_t grid_size = pucch_grid_size(plan);
    struct pucch_reception reception = {work->without_user, .point_count = tails->point_count,
                                        .noise_amplitudes = tails->noise_amplitudes,
                                        .end_user = plan->settings->measured_end};
    for (uint64_t trial = first_trial; trial < first_trial + CALIBRATION_TRIALS; trial += LANES) {
        pucch_open(plan, work, (struct batch){plan->setup->seed, trial}, 0);
        if (tails->with_users) {
            pucch_send(plan, work);
        } else {
            pucch_draw_noise(plan, work);
            pucch_read(plan, work, reception);
        }
        for (uint32_t user = 0; user < plan->settings->measured_end; user++) {
            if (plan->users[user].calibration_weight == 0)
                continue;
            if (tails->with_users) {
                pucch_arrive(plan, work, user, user + 1, work->without_user);
                for (size_t i = 0; i < grid_size; i++)
                    work->without_user[i] = vc_sub(work->signal[i], work->without_user[i]);
                reception.first_user = user;
                reception.end_user = user + 1;
                pucch_read(plan, work, reception);
            }
            sample_user(plan, work, user, tails);
        }
    }
    tails->is_futile = work->adapter && !adapter_answer(work->adapter, "presence") &&
                       !(tails->gates && plan->detector->statistic);
}

static void *create_workspace(const void *plan, struct arena *arena)
{
    struct pucch_workspace *work = pucch_workspace_create(plan, arena);
    if (work)
        work->without_user = ARENA_NEW(arena, vcomplex, pucch_grid_size(plan));
    return work;
}

const struct calibrator pucch_calibrator PER_ISA(pucch_calibrator) = {create_workspace, sample,
                                                                      LANES};
