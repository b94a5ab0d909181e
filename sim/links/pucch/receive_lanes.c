/* The receiver that the scenario chose, for one resource block and one user. */
#include "sim/links/pucch/stages_lanes.h"

static struct pucch_antenna antenna_of(const struct pucch_plan *plan,
                                       const struct pucch_workspace *work, const vcomplex *signal,
                                       uint32_t block, size_t antenna)
{
    const size_t grid = (size_t)block * plan->antennas + antenna;
    return (struct pucch_antenna){
        {&signal[grid * plan->elements], &work->noise[grid * plan->elements]},
        {&work->banks[2 * grid], &work->banks[2 * grid + 1]}};
}

void pucch_front_end(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t block,
                     const vcomplex *signal)
{
    const struct block_plan *own = &plan->blocks[block];
    const bool takes_census = plan->settings->receiver.estimator == ESTIMATOR_BEST;
    if (takes_census)
        work->censuses[block] = (struct pucch_census){0};
    for (size_t index = 0; index < plan->antennas; index++) {
        const struct pucch_antenna antenna = antenna_of(plan, work, signal, block, index);
        for (uint32_t slot = 0; slot < LTE_SLOTS; slot++)
            for (uint32_t cover = 0; cover < PUCCH_MOST_COVERS; cover++)
                if (own->on_cover[slot][cover])
                    pucch_despread(own->on_cover[slot][cover], slot, work->sequences[0], antenna);
        if (takes_census)
            pucch_take_census(antenna, plan->elements, own->covers, &work->censuses[block]);
    }
}

/* The true channel is the grid model's response, on either model. */
static void combine(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                    const vcomplex *signal, struct pucch_combining *combining)
{
    vcomplex *sent = work->transmissions[0].sent;
    *combining = (struct pucch_combining){0};

    pucch_transmit(&plan->users[user].resource, work->sequences[0], &work->users[user].turn, sent);
    pucch_respond(plan, work, user, sent, GRID_REPLACE, work->expected);
    for (size_t antenna = 0; antenna < plan->antennas; antenna++)
        pucch_combine(plan->slot_symbols, &work->expected[antenna * plan->elements],
                      antenna_of(plan, work, signal, plan->users[user].block, antenna), combining);
}

void pucch_observe_user(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                        const vcomplex *signal, struct pucch_observation *observation)
{
    const struct user_plan *own = &plan->users[user];
    struct pucch_statistics *statistics = &observation->statistics;
    for (uint32_t level = 0; level < own->filters->level_count; level++)
        memset(statistics->of[level], 0,
               own->filters->hypothesis_count * sizeof statistics->of[0][0]);
    for (size_t antenna = 0; antenna < plan->antennas; antenna++)
        pucch_observe(&own->resource, own->filters, &work->users[user].turn,
                      antenna_of(plan, work, signal, own->block, antenna), statistics);
    if (plan->settings->receiver.estimator == ESTIMATOR_BEST)
        pucch_observe_census(&own->resource, &work->censuses[own->block], statistics);
    else if (plan->settings->receiver.estimator == ESTIMATOR_IDEAL)
        combine(plan, work, user, signal, &observation->combining);
}

struct pucch_reading pucch_read_user(const struct pucch_plan *plan, uint32_t user,
                                     const struct pucch_observation *observation,
                                     float noise_amplitude)
{
    const enum pucch_estimator estimator = plan->settings->receiver.estimator;
    const struct pucch_reader reader = {plan->users[user].filters, plan->settings->alphabet,
                                        plan->antennas, plan->slot_symbols};
    if (estimator == ESTIMATOR_BEST)
        return pucch_read_windowed(&reader, &observation->statistics, noise_amplitude);
    struct pucch_reading reading =
        pucch_read_matched(&reader, &observation->statistics, noise_amplitude);
    const struct pucch_combining *sum = &observation->combining;
    if (estimator == ESTIMATOR_IDEAL)
        reading.q = vc_scale(vc_scale_add(sum->noise, lane_splat(noise_amplitude), sum->signal),
                             1.0F / (sum->gain + 1e-30F));
    return reading;
}

void pucch_run_batch(const struct pucch_plan *plan, struct pucch_workspace *work,
                     struct batch batch)
{
    pucch_draw_users(plan, work, batch, 0);
    pucch_arrive(plan, work, 0, plan->emission_count, work->signal);
    pucch_draw_noise(plan, work);
    for (uint32_t block = 0; block < plan->block_count; block++)
        pucch_front_end(plan, work, block, work->signal);
}
