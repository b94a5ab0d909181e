/* Each terminal's channel, noise and receiver.
 *
 * A pilot is the channel plus noise: dividing by the known reference symbol, of modulus 1, leaves
 * the noise as it was. */
#include "channel/fading_lanes.h"
#include "sim/links/phich/stages_lanes.h"

/* Noise is drawn by resource element: each port's rows of pilots, then the units. */
enum { ROW_DRAWS = 2 * LTE_MOST_PRB, UNIT_DRAWS_FROM = PHICH_MOST_PORTS * CRS_SYMBOLS * ROW_DRAWS };

static vcomplex *taps_at(const struct phich_plan *plan, const struct phich_workspace *work,
                         size_t port, size_t antenna, size_t instant)
{
    const struct fading_config *config = &plan->fading.config;
    return &work->taps[((port * config->antennas + antenna) * PHICH_INSTANTS + instant) *
                       config->profile.taps];
}

static void draw_channel(const struct phich_plan *plan, struct phich_workspace *work,
                         struct batch batch, uint32_t user)
{
    const struct fading_plan *fading = &plan->fading;
    const size_t taps = fading->config.profile.taps;
    fading_draw_ports(fading, &plan->mixing, batch, user, 0, work->gains);
    for (size_t port = 0; port < plan->mixing.ports; port++) {
        for (size_t antenna = 0; antenna < fading->config.antennas; antenna++) {
            const vcomplex *gains =
                &work->gains[port * fading_gain_count(fading) + antenna * fading->terms * taps];
            for (size_t instant = 0; instant < PHICH_INSTANTS; instant++) {
                const float *weights = plan->weights[port][instant];
                vcomplex *out = taps_at(plan, work, port, antenna, instant);
                memset(out, 0, taps * sizeof *out);
                for (size_t term = 0; term < fading->terms; term++)
                    for (size_t tap = 0; tap < taps; tap++)
                        out[tap] = vc_scale_add(gains[term * taps + tap], lane_splat(weights[term]),
                                                out[tap]);
            }
        }
    }
}

static void respond(const struct phich_plan *plan, const struct phich_workspace *work,
                    const struct phich_view *view, const float complex *steering, uint32_t antenna,
                    vcomplex *response)
{
    const size_t taps = plan->fading.config.profile.taps;
    for (uint32_t place = 0; place < view->place_count; place++) {
        const vcomplex *gains =
            taps_at(plan, work, view->port, antenna, view->places[place].instant);
        vcomplex sum = {0};
        for (size_t tap = 0; tap < taps; tap++)
            sum = vc_mul_add(gains[tap], vc_splat(steering[place * taps + tap]), sum);
        response[place] = sum;
    }
}

static void draw_pilot_noise(struct stream noise, const struct phich_view *view, vcomplex *out)
{
    for (uint32_t row = 0; row < CRS_SYMBOLS; row++) {
        /* Draws begin at an even position. */
        vcomplex draws[PHICH_MOST_PILOTS / CRS_SYMBOLS + 1];
        const uint32_t first = (view->port * CRS_SYMBOLS + row) * ROW_DRAWS + view->first_pilot;
        random_gaussians(noise, first & ~1U, view->row_pilots + 1, draws);
        memcpy(&out[(size_t)row * view->row_pilots], &draws[first % 2],
               view->row_pilots * sizeof *out);
    }
}

static void observe(const struct phich_plan *plan, struct phich_workspace *work, struct batch batch,
                    uint32_t user, uint32_t unit)
{
    struct observation *seen = work->observations;
    for (uint32_t antenna = 0; antenna < plan->fading.config.antennas; antenna++) {
        const struct stream noise =
            stream_of(batch, DRAW_NOISE, user * CHANNEL_MOST_ANTENNAS + antenna);
        for (uint32_t reg = 0; reg < PHICH_REGS; reg++, seen++) {
            random_gaussians(noise, UNIT_DRAWS_FROM + unit * PHICH_ELEMENTS + reg * REG_ELEMENTS,
                             REG_ELEMENTS, seen->noise);
            memset(seen->signal, 0, sizeof seen->signal);
            for (uint32_t branch = 0; branch < phich_branches(&plan->settings->format); branch++) {
                const struct phich_view *view = &plan->units[unit].views[reg][branch];
                const vcomplex *sent = &work->units[unit].sent[branch][(size_t)reg * REG_ELEMENTS];
                respond(plan, work, view, plan->units[unit].steering[reg][branch], antenna,
                        seen->response[branch]);
                for (uint32_t i = 0; i < REG_ELEMENTS; i++)
                    seen->signal[i] =
                        vc_mul_add(seen->response[branch][i], sent[i], seen->signal[i]);
                if (view->row_pilots)
                    draw_pilot_noise(noise, view, seen->pilot_noise[branch]);
            }
        }
    }
}

/* Fills the `channel` of every sounding. */
static void estimate(const struct phich_plan *plan, const struct phich_workspace *work,
                     const struct phich_unit *unit, size_t point)
{
    const enum phich_estimator estimator = plan->settings->estimator;
    const uint32_t antennas = plan->fading.config.antennas;
    const uint32_t branches = phich_branches(&plan->settings->format);
    const size_t pilots = phich_pilot_count(&unit->views[0][0]);
    const vfloat noise = lane_splat(plan->noise_amplitudes[point] * plan->pilot_noise);
    for (size_t i = 0; i < (size_t)antennas * PHICH_REGS; i++) {
        const struct observation *seen = &work->observations[i];
        for (size_t branch = 0; branch < branches; branch++) {
            vcomplex *heard = work->soundings[i].pilots[branch];
            vcomplex *channel = work->soundings[i].channel[branch];
            for (size_t pilot = 0; pilot < pilots; pilot++)
                heard[pilot] = vc_scale_add(seen->pilot_noise[branch][pilot], noise,
                                            seen->response[branch][REG_ELEMENTS + pilot]);
            if (estimator == PHICH_ESTIMATOR_IDEAL)
                memcpy(channel, seen->response[branch], REG_ELEMENTS * sizeof *channel);
            if (estimator == PHICH_ESTIMATOR_CRS)
                phich_estimate_told(
                    &unit->told[i % PHICH_REGS][branch][point * REG_ELEMENTS * pilots], heard,
                    channel);
        }
    }
    if (estimator == PHICH_ESTIMATOR_WIENER_BANK)
        phich_estimate_by_bank(unit->banks, branches, antennas, work->soundings);
}

static void combine(const struct phich_plan *plan, const struct phich_workspace *work, size_t point,
                    vcomplex chips[PHICH_ELEMENTS])
{
    const struct phich_format *format = &plan->settings->format;
    const vfloat noise = lane_splat(plan->noise_amplitudes[point]);
    const struct observation *seen = work->observations;
    struct phich_sounding *sounding = work->soundings;
    memset(chips, 0, PHICH_ELEMENTS * sizeof *chips);
    for (uint32_t antenna = 0; antenna < plan->fading.config.antennas; antenna++) {
        for (size_t reg = 0; reg < PHICH_REGS; reg++, seen++, sounding++) {
            vcomplex received[REG_ELEMENTS];
            for (size_t i = 0; i < REG_ELEMENTS; i++)
                received[i] = vc_scale_add(seen->noise[i], noise, seen->signal[i]);
            phich_combine(format, received, sounding->channel, &chips[reg * REG_ELEMENTS]);
        }
    }
}

/* The user's counted indicators that lie in the unit in any lane. Returns their number. */
static size_t find_own(const struct phich_plan *plan, const struct phich_workspace *work,
                       uint32_t user, uint32_t unit, size_t *own)
{
    size_t count = 0;
    for (size_t i = 0; i < indicator_count(plan); i++) {
        const size_t g = i / LTE_MOST_CODEWORDS;
        if (plan->settings->grants.of[g].user == user && plan->settings->sending[g].counted &&
            lane_any(work->indicators[i].unit == (int32_t)unit))
            own[count++] = i;
    }
    return count;
}

void phich_receive(const struct phich_plan *plan, struct phich_workspace *work, struct batch batch,
                   const uint32_t *points, size_t point_count)
{
    for (uint32_t user = 0; user < plan->settings->user_count; user++) {
        bool drawn = false;
        for (uint32_t unit = 0; unit < plan->unit_count; unit++) {
            size_t own[PHICH_MOST_CARRIERS * LTE_MOST_CODEWORDS];
            const size_t count = find_own(plan, work, user, unit, own);
            if (count == 0)
                continue;
            if (!drawn)
                draw_channel(plan, work, batch, user);
            drawn = true;
            observe(plan, work, batch, user, unit);
            for (size_t p = 0; p < point_count; p++) {
                vcomplex chips[PHICH_ELEMENTS];
                estimate(plan, work, &plan->units[unit], points[p]);
                combine(plan, work, points[p], chips);
                for (size_t i = 0; i < count; i++) {
                    const struct indicator *indicator = &work->indicators[own[i]];
                    vfloat *soft = &work->soft[p * indicator_count(plan) + own[i]];
                    *soft = lane_select(indicator->unit == (int32_t)unit,
                                        phich_despread(indicator->chips, chips), *soft);
                }
            }
        }
    }
}
