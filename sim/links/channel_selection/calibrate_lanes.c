/* The samples of a calibration: what the DTX detector reads when nothing was sent. */
#include "sim/links/channel_selection/stages_lanes.h"

/* First transmissions to a terminal that missed them all. */
static void sample(const void *memory, void *workspace, uint64_t first_trial,
                   struct calibration_tails *tails)
{
    const struct selection_plan *plan = memory;
    for (uint64_t trial = first_trial; trial < first_trial + CALIBRATION_TRIALS; trial += LANES) {
        const struct batch batch = {plan->seed, trial};
        const vuint scheduled = selection_first_schedule(plan, batch);
        selection_uplink_prepare(plan, workspace, batch, 0, tails->with_users);
        selection_uplink_send(plan, workspace, (vuint)lane_splat_int(SELECTION_SILENCE),
                              tails->with_users);
        for (size_t point = 0; point < tails->point_count; point++) {
            vfloat energy;
            const vuint signals = selection_uplink_detect(plan, workspace, scheduled,
                                                          tails->noise_amplitudes[point], &energy);
            add_to_tail(
                &tails->first[point], energy,
                lane_count_bits8(selection_read_acks(&plan->settings->scheme, scheduled, signals)));
        }
        for (uint32_t lane = 0; lane < LANES; lane++)
            tails->bits += lane_count_bits8(scheduled)[lane];
    }
}

const struct calibrator selection_calibrator PER_ISA(selection_calibrator) = {
    selection_workspace_create, sample};
