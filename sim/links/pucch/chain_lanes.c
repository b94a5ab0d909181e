#include "sim/links/pucch/chain_lanes.h"

#include "channel/fading_lanes.h"
#include "channel/grid_lanes.h"
#include "core/lane_math.h"

static void draw_payload(const struct pucch_plan *plan, struct batch batch, uint32_t user,
                         struct user_draw *draw)
{
    const struct user_settings *settings = plan->users[user].settings;
    const enum pucch_format format = plan->settings->pucch.format;
    vuint words[4];
    random_words(stream_of(batch, DRAW_PAYLOAD, user), 0, words);
    draw->bits = (vuint){0};
    for (uint32_t bit = 0; bit < pucch_bits(format); bit++) {
        const double probability = format == PUCCH_FORMAT_1 ? 1.0
                                   : settings->ack.count    ? settings->ack.numbers[bit]
                                                            : settings->ack_probability;
        draw->bits |= (vuint)random_chance(words[bit], probability) & 1U << bit;
    }
    draw->silent = random_chance(words[2], settings->dtx_probability);
}

/* S(n_s) of TS 36.211 5.4.1 */
static void choose_turn(const struct pucch_plan *plan, uint32_t user, struct pucch_payload *turn)
{
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        const bool turned = plan->settings->pucch.rotation == ROTATION_LTE &&
                            plan->users[user].resource.slots[slot].n_prime % 2 == 1;
        turn->on[slot][PUCCH_REFERENCE] = vc_splat(1.0F);
        turn->on[slot][PUCCH_DATA] = vc_splat(turned ? I : 1.0F);
    }
}

void chain_draw(const struct pucch_plan *plan, struct pucch_workspace *work, struct batch batch)
{
    work->batch = batch;
    pucch_load_sequence(&plan->sequence, batch.first_trial, work->sequence);
    for (uint32_t user = 0; user < plan->settings->user_count; user++) {
        const struct user_settings *settings = plan->users[user].settings;
        struct user_draw *draw = &work->users[user];
        draw_payload(plan, batch, user, draw);
        draw->power_db = random_from(stream_of(batch, DRAW_POWER, user), &settings->power_db);
        draw->timing_offset_us =
            random_from(stream_of(batch, DRAW_TIMING, user), &settings->timing_offset_us);
        choose_turn(plan, user, &draw->turn);
    }
}

void chain_transmit(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user)
{
    const struct user_draw *draw = &work->users[user];
    const vcomplex symbol = pucch_symbol(plan->settings->pucch.format, draw->bits);
    struct pucch_payload payload;
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        const vcomplex *turn = draw->turn.on[slot];
        payload.on[slot][PUCCH_REFERENCE] = vc_keep(~draw->silent, turn[PUCCH_REFERENCE]);
        payload.on[slot][PUCCH_DATA] = vc_keep(~draw->silent, vc_mul(turn[PUCCH_DATA], symbol));
    }
    pucch_transmit(&plan->users[user].resource, work->sequence, &payload, work->sent);
}

void chain_propagate(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                     vcomplex *received)
{
    const struct user_draw *draw = &work->users[user];
    const struct path path = {lane_db_to_amplitude(draw->power_db), draw->timing_offset_us * 1e-6F,
                              work->gains};
    fading_draw(&plan->fading, work->batch, user, path.gains);
    for (size_t slot = 0; slot < LTE_SLOTS; slot++) {
        const size_t first = slot * plan->elements / LTE_SLOTS;
        grid_propagate(&plan->blocks[plan->users[user].block].slots[slot], &path,
                       &work->sent[first], &received[first], plan->elements);
    }
}

void chain_air(const struct pucch_plan *plan, struct pucch_workspace *work)
{
    const size_t per_block = plan->antennas * plan->elements;
    memset(work->signal, 0, plan->block_count * per_block * sizeof *work->signal);
    for (uint32_t user = 0; user < plan->settings->user_count; user++) {
        chain_transmit(plan, work, user);
        chain_propagate(plan, work, user, &work->signal[plan->users[user].block * per_block]);
    }
    for (uint32_t block = 0; block < plan->block_count; block++) {
        for (uint32_t antenna = 0; antenna < plan->antennas; antenna++) {
            const uint32_t place = plan->blocks[block].m * CHANNEL_MOST_ANTENNAS + antenna;
            random_gaussians(stream_of(work->batch, DRAW_NOISE, place), 0, plan->elements,
                             &work->noise[block * per_block + antenna * plan->elements]);
        }
    }
}

void chain_front_end(const struct pucch_plan *plan, struct pucch_workspace *work)
{
    for (size_t grid = 0; grid < (size_t)plan->block_count * plan->antennas; grid++) {
        for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
            for (uint32_t cover = 0; cover < PUCCH_MOST_COVERS; cover++) {
                const struct pucch_resource *resource =
                    plan->blocks[grid / plan->antennas].on_cover[slot][cover];
                if (!resource)
                    continue;
                pucch_despread(resource, slot, work->sequence, &work->signal[grid * plan->elements],
                               &work->signal_banks[grid]);
                pucch_despread(resource, slot, work->sequence, &work->noise[grid * plan->elements],
                               &work->noise_banks[grid]);
            }
        }
    }
}

/* The index of a user's resource block on an antenna, among the grids and the banks. */
static size_t grid_of(const struct pucch_plan *plan, uint32_t user, size_t antenna)
{
    return (size_t)plan->users[user].block * plan->antennas + antenna;
}

/* Replaces z. Draws are repeatable, so the user's channel is simply drawn again. */
static void observe_ideal(const struct pucch_plan *plan, struct pucch_workspace *work,
                          uint32_t user, struct pucch_statistics *statistics)
{
    statistics->z_re = statistics->z_im = (struct noise_quadratic){0};
    memset(work->expected, 0, plan->antennas * plan->elements * sizeof *work->expected);
    pucch_transmit(&plan->users[user].resource, work->sequence, &work->users[user].turn,
                   work->sent);
    chain_propagate(plan, work, user, work->expected);
    for (size_t antenna = 0; antenna < plan->antennas; antenna++)
        pucch_observe_ideal(plan->slot_symbols, &work->expected[antenna * plan->elements],
                            &work->signal[grid_of(plan, user, antenna) * plan->elements],
                            &work->noise[grid_of(plan, user, antenna) * plan->elements],
                            statistics);
}

void chain_observe(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                   struct pucch_statistics *statistics)
{
    *statistics = (struct pucch_statistics){0};
    for (size_t antenna = 0; antenna < plan->antennas; antenna++)
        pucch_observe_matched(&plan->users[user].resource, &work->users[user].turn,
                              &work->signal_banks[grid_of(plan, user, antenna)],
                              &work->noise_banks[grid_of(plan, user, antenna)], statistics);
    if (plan->settings->receiver.estimator == ESTIMATOR_IDEAL)
        observe_ideal(plan, work, user, statistics);
}
