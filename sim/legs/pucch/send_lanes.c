/* From the users' symbols to the receiver's resource elements, on either channel model. */
#include "sim/legs/pucch/stages_lanes.h"

void pucch_transmit_user(const struct pucch_plan *plan, const struct pucch_workspace *work,
                         uint32_t user, vcomplex *sent)
{
    const struct pucch_message *message = &work->messages[user];
    struct pucch_payload payload;
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        const vcomplex *rotation = work->rotations[user].on[slot];
        payload.on[slot][PUCCH_REFERENCE] = vc_keep(message->sending, rotation[PUCCH_REFERENCE]);
        payload.on[slot][PUCCH_DATA] =
            vc_keep(message->sending, vc_mul(rotation[PUCCH_DATA], message->symbol));
    }
    pucch_transmit(&plan->allocation.grants[user].resource, work->sequences[plan->users[user].cell],
                   &payload, sent);
}

void pucch_transmit_reference(const struct pucch_plan *plan, const struct pucch_workspace *work,
                              uint32_t user, vcomplex *sent)
{
    pucch_transmit(&plan->allocation.grants[user].resource, work->sequences[plan->users[user].cell],
                   &work->rotations[user], sent);
}

/* Draws are repeatable, so a path is simply drawn again whenever it is needed. */
static void draw_path(const struct pucch_plan *plan, const struct pucch_workspace *work,
                      uint32_t user, struct path *path)
{
    if (work->biased) {
        path_place(path, &work->paths[user]);
        memcpy(path->gains, work->biased_gains,
               fading_gain_count(&plan->fading) * sizeof *path->gains);
        return;
    }
    path_open(path, &work->paths[user], &plan->fading, work->batch,
              plan->settings->users[user].terminal, work->round);
}

/* False if it is silent in every lane. */
static bool emit(const struct pucch_plan *plan, struct pucch_workspace *work,
                 struct emission emission, struct transmission *out)
{
    out->sending = (vmask){0};
    for (uint32_t user = emission.first_user; user < emission.end_user; user++) {
        if (!lane_any(work->messages[user].sending))
            continue;
        const bool first = !lane_any(out->sending);
        pucch_transmit_user(plan, work, user, first ? out->sent : work->expected);
        for (size_t i = 0; !first && i < plan->allocation.elements; i++)
            out->sent[i] = vc_add(out->sent[i], work->expected[i]);
        out->sending |= work->messages[user].sending;
    }
    return lane_any(out->sending);
}

/* Puts into received[antenna][element] what the grid model makes of sent[] on a user's path. */
static void respond(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                    const vcomplex *sent, enum grid_mode mode, vcomplex *received)
{
    struct path *path = &work->transmissions[0].path;
    draw_path(plan, work, user, path);
    for (size_t slot = 0; slot < LTE_SLOTS; slot++) {
        const size_t first = slot * plan->allocation.elements / LTE_SLOTS;
        grid_propagate(&plan->blocks[plan->allocation.grants[user].block].slots[slot], path,
                       &sent[first], mode, &received[first], plan->allocation.elements);
    }
}

const vcomplex *pucch_respond(const struct pucch_plan *plan, struct pucch_workspace *work,
                              uint32_t user, bool to_reference)
{
    vcomplex *sent = work->transmissions[0].sent;
    if (to_reference)
        pucch_transmit_reference(plan, work, user, sent);
    for (size_t i = 0; !to_reference && i < plan->allocation.elements; i++)
        sent[i] = vc_splat(1.0F);
    respond(plan, work, user, sent, GRID_REPLACE, work->expected);
    return work->expected;
}

struct waveform_traffic pucch_traffic(const struct pucch_plan *plan, struct pucch_workspace *work,
                                      uint32_t first, uint32_t end, vcomplex *signal)
{
    const size_t per_slot = plan->allocation.elements / LTE_SLOTS;
    struct waveform_traffic traffic = {0, 0, work->sources, work->sinks};
    for (uint32_t i = first; i < end; i++) {
        struct transmission *own = &work->transmissions[i];
        const uint32_t user = plan->emissions[i].first_user;
        if (!emit(plan, work, plan->emissions[i], own))
            continue;
        draw_path(plan, work, user, &own->path);
        for (size_t slot = 0; slot < LTE_SLOTS; slot++)
            work->sources[traffic.source_count++] = (struct waveform_source){
                (size_t)plan->allocation.grants[user].block * LTE_SLOTS + slot,
                &own->sent[slot * per_slot], &own->path, own->sending};
    }
    for (size_t block = 0; block < plan->allocation.block_count; block++)
        for (size_t slot = 0; slot < LTE_SLOTS; slot++)
            work->sinks[traffic.sink_count++] = (struct waveform_sink){
                block * LTE_SLOTS + slot,
                &signal[block * plan->allocation.antennas * plan->allocation.elements +
                        slot * per_slot],
                plan->allocation.elements};
    return traffic;
}

void pucch_arrive(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t first,
                  uint32_t end, vcomplex *signal)
{
    if (plan->settings->channel.model == MODEL_WAVEFORM) {
        const struct waveform_traffic traffic = pucch_traffic(plan, work, first, end, signal);
        waveform_propagate(&plan->waveform, work->scratch, &traffic);
        return;
    }
    const size_t per_block = plan->allocation.antennas * plan->allocation.elements;
    memset(work->reached, 0, plan->allocation.block_count * sizeof *work->reached);
    for (uint32_t i = first; i < end; i++) {
        const uint32_t user = plan->emissions[i].first_user;
        const uint32_t block = plan->allocation.grants[user].block;
        if (!emit(plan, work, plan->emissions[i], work->transmissions))
            continue;
        respond(plan, work, user, work->transmissions[0].sent,
                work->reached[block] ? GRID_ADD : GRID_REPLACE, &signal[block * per_block]);
        work->reached[block] = true;
    }
    for (size_t block = 0; block < plan->allocation.block_count; block++)
        if (!work->reached[block])
            memset(&signal[block * per_block], 0, per_block * sizeof *signal);
}

void pucch_draw_noise(const struct pucch_plan *plan, struct pucch_workspace *work)
{
    vcomplex *noise = work->noise;
    for (uint32_t block = 0; block < plan->allocation.block_count; block++) {
        for (uint32_t antenna = 0; antenna < plan->allocation.antennas;
             antenna++, noise += plan->allocation.elements) {
            const uint32_t place = plan->blocks[block].m * CHANNEL_MOST_ANTENNAS + antenna;
            random_gaussians(stream_of(work->batch, DRAW_NOISE, place),
                             work->round * PUCCH_MOST_ELEMENTS, plan->allocation.elements, noise);
        }
    }
}

void pucch_send(const struct pucch_plan *plan, struct pucch_workspace *work)
{
    pucch_arrive(plan, work, 0, plan->emission_count, work->signal);
    pucch_draw_noise(plan, work);
    work->is_decided = false;
}
