/* What a terminal gets of a mapping unit, through its own fading and noise.
 *
 * A pilot is the channel plus noise: dividing by the known reference symbol, of modulus 1, leaves
 * the noise as it was. */
#include "sim/legs/phich/stages_lanes.h"

/* Noise is drawn by resource element: in each round each port's rows of pilots, then the units. */
enum {
    ROW_DRAWS = 2 * LTE_MOST_PRB,
    UNIT_DRAWS_FROM = PHICH_MOST_PORTS * CRS_SYMBOLS * ROW_DRAWS,
    ROUND_DRAWS = UNIT_DRAWS_FROM + PHICH_MOST_GROUPS * PHICH_ELEMENTS,
};

static struct stream noise_of(const struct phich_workspace *work, uint32_t antenna)
{
    return stream_of(work->batch, DRAW_NOISE,
                     (uint32_t)work->path_user * CHANNEL_MOST_ANTENNAS + antenna);
}

/* The pilots `first` .. first + count - 1 of each of the site's rows. */
static void observe_pilots(const struct phich_plan *plan, const struct phich_workspace *work,
                           const struct phich_site *site, uint32_t antenna, uint32_t first,
                           uint32_t count, vcomplex *signal, vcomplex *noise)
{
    const size_t taps = plan->grid.fading.config.profile.taps;
    const uint32_t port = site->view.port;
    for (uint32_t row = 0; row < CRS_SYMBOLS; row++, signal += count, noise += count) {
        const size_t place = REG_ELEMENTS + row * PHICH_MOST_ROW_PILOTS + first;
        sparse_path_respond(&plan->grid, &work->path, port, antenna, 1 + row,
                            &site->steering[place * taps], count, signal);
        /* Draws begin at an even position. */
        vcomplex draws[PHICH_MOST_ROW_PILOTS + 1];
        const uint32_t position = work->round * ROUND_DRAWS +
                                  (port * CRS_SYMBOLS + row) * ROW_DRAWS + site->view.first_pilot +
                                  first;
        random_gaussians(noise_of(work, antenna), position & ~1U, count + 1, draws);
        memcpy(noise, &draws[position % 2], count * sizeof *noise);
    }
}

void phich_observe(const struct phich_plan *plan, struct phich_workspace *work, uint32_t user,
                   uint32_t unit, bool all_pilots, const struct observation *out)
{
    const uint32_t row_pilots = all_pilots ? PHICH_MOST_ROW_PILOTS : plan->stages->row_pilots;
    const uint32_t first_draw = work->round * ROUND_DRAWS + UNIT_DRAWS_FROM + unit * PHICH_ELEMENTS;
    if (work->path_user != (int32_t)user)
        sparse_path_draw(&plan->grid, &work->path, work->batch, user, work->round);
    work->path_user = (int32_t)user;
    for (uint32_t at = 0; at < plan->antennas * PHICH_REGS; at++) {
        const uint32_t antenna = at / PHICH_REGS;
        const uint32_t reg = at % PHICH_REGS;
        struct phich_samples *signal = &out->signal[at];
        random_gaussians(noise_of(work, antenna), first_draw + reg * REG_ELEMENTS, REG_ELEMENTS,
                         out->noise[at].elements);
        memset(signal->elements, 0, sizeof signal->elements);
        for (uint32_t branch = 0; branch < plan->branches; branch++) {
            const struct phich_site *site = phich_site_at(plan, unit, reg, branch);
            const vcomplex *sent = &work->units[unit].sent[branch][(size_t)reg * REG_ELEMENTS];
            vcomplex *response = out->channel[at].of[branch];
            sparse_path_respond(&plan->grid, &work->path, site->view.port, antenna, 0,
                                site->steering, REG_ELEMENTS, response);
            for (uint32_t i = 0; i < REG_ELEMENTS; i++)
                signal->elements[i] = vc_mul_add(response[i], sent[i], signal->elements[i]);
            if (row_pilots)
                observe_pilots(plan, work, site, antenna, all_pilots ? 0 : site->unused_pilots,
                               row_pilots, signal->pilots[branch], out->noise[at].pilots[branch]);
        }
    }
}

static void copy_lanes(vmask lanes, const vcomplex *from, vcomplex *to, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] = vc_select(lanes, from[i], to[i]);
}

static void copy_observation(const struct phich_plan *plan, vmask lanes,
                             const struct observation *from, const struct observation *to)
{
    for (size_t at = 0; at < (size_t)plan->antennas * PHICH_REGS; at++) {
        copy_lanes(lanes, from->signal[at].elements, to->signal[at].elements, REG_ELEMENTS);
        copy_lanes(lanes, from->noise[at].elements, to->noise[at].elements, REG_ELEMENTS);
        for (size_t b = 0; b < plan->branches; b++) {
            copy_lanes(lanes, from->signal[at].pilots[b], to->signal[at].pilots[b],
                       PHICH_MOST_PILOTS);
            copy_lanes(lanes, from->noise[at].pilots[b], to->noise[at].pilots[b],
                       PHICH_MOST_PILOTS);
            copy_lanes(lanes, from->channel[at].of[b], to->channel[at].of[b], REG_ELEMENTS);
        }
    }
}

const struct observation *phich_observe_indicator(const struct phich_plan *plan,
                                                  struct phich_workspace *work, size_t measured)
{
    struct observation *kept = &work->cache[measured % work->cache_size];
    if (kept->held == (int32_t)measured)
        return kept;
    kept->held = (int32_t)measured;
    const uint32_t user = plan->settings->indicators[plan->measured[measured]].user;
    const vint units = phich_observed_unit(plan, work, measured);
    phich_observe(plan, work, user, (uint32_t)units[0], true, kept);
    for (int32_t unit = 0; unit < (int32_t)plan->unit_count; unit++) {
        if (unit == units[0] || !lane_any(units == unit))
            continue;
        phich_observe(plan, work, user, (uint32_t)unit, true, &work->seen);
        copy_observation(plan, units == unit, &work->seen, kept);
    }
    return kept;
}
