/* Hands a batch to the receiver, in the way that its descriptor asks for. */
#include "sim/legs/cut_lanes.h"
#include "sim/legs/phich/stages_lanes.h"

/* Fills `own` with the user's measured indicators that lie in the unit in any lane. */
static size_t find_own(const struct phich_plan *plan, struct phich_workspace *work, uint32_t user,
                       uint32_t unit)
{
    size_t count = 0;
    for (size_t m = 0; m < plan->measured_count; m++) {
        const uint32_t i = plan->measured[m];
        if (plan->settings->indicators[i].user == user &&
            lane_any(work->spread[i].unit == (int32_t)unit))
            work->own[count++] = i;
    }
    return count;
}

static void add_noise(const struct phich_plan *plan, const struct observation *seen,
                      float amplitude, struct phich_samples *sums)
{
    const vfloat on_pilots = lane_splat(amplitude * plan->pilot_noise_ratio);
    for (size_t at = 0; at < (size_t)plan->antennas * PHICH_REGS; at++) {
        const struct phich_samples *signal = &seen->signal[at];
        const struct phich_samples *noise = &seen->noise[at];
        for (size_t i = 0; i < REG_ELEMENTS; i++)
            sums[at].elements[i] =
                vc_scale_add(noise->elements[i], lane_splat(amplitude), signal->elements[i]);
        for (size_t branch = 0; branch < plan->branches; branch++)
            for (size_t i = 0; i < (size_t)CRS_SYMBOLS * plan->stages->row_pilots; i++)
                sums[at].pilots[branch][i] =
                    vc_scale_add(noise->pilots[branch][i], on_pilots, signal->pilots[branch][i]);
    }
}

/* The observed unit through vector code, for the first `count` indicators of `own`. */
static void read_unit(const struct phich_plan *plan, struct phich_workspace *work, uint32_t unit,
                      size_t count, const uint32_t *points, size_t point_count)
{
    const struct receiver *receiver = plan->settings->receiver.choice.chosen;
    const bool linear = receiver->linear_front_end;
    const struct observation *given = linear ? &work->seen : &work->summed;
    struct phich_reception reception = {plan->branches, plan->antennas, given->signal, given->noise,
                                        receiver_is_told(receiver, "channel") ? work->seen.channel
                                                                              : NULL};
    for (size_t reg = 0; reg < PHICH_REGS; reg++)
        for (size_t branch = 0; branch < plan->branches; branch++)
            reception.filters[reg][branch] = phich_site_at(plan, unit, reg, branch)->filter;
    for (size_t p = 0; p < point_count; p++) {
        const float amplitude = plan->setup->noise_amplitudes[points[p]];
        if (!linear)
            add_noise(plan, &work->seen, amplitude, work->summed.signal);
        if (plan->stages->front_end && (p == 0 || !linear))
            plan->stages->front_end(work->receiver, &reception);
        plan->stages->estimate(work->receiver, &reception, points[p],
                               linear ? amplitude * plan->pilot_noise_ratio : 0, work->estimate);
        vcomplex chips[PHICH_ELEMENTS];
        phich_combine(&reception, amplitude, work->estimate, chips);
        for (size_t i = 0; i < count; i++) {
            const struct spread_indicator *spread = &work->spread[work->own[i]];
            vfloat *soft = &work->soft[p * plan->settings->indicator_count + work->own[i]];
            *soft = lane_select(spread->unit == (int32_t)unit, phich_despread(spread->chips, chips),
                                *soft);
        }
    }
}

/* `answer` is [indicator][antenna][branch][element]. */
static vfloat combine_with_answer(const struct phich_plan *plan, struct phich_workspace *work,
                                  const struct array *answer, size_t measured, float amplitude)
{
    size_t next = measured * plan->antennas * plan->branches * PHICH_ELEMENTS;
    for (size_t antenna = 0; antenna < plan->antennas; antenna++)
        for (size_t branch = 0; branch < plan->branches; branch++)
            for (size_t i = 0; i < PHICH_ELEMENTS; i++)
                work->estimate[antenna * PHICH_REGS + i / REG_ELEMENTS]
                    .of[branch][i % REG_ELEMENTS] = take_complex(answer, next++);
    const struct observation *seen = phich_observe_indicator(plan, work, measured);
    vcomplex chips[PHICH_ELEMENTS];
    phich_combine(
        &(struct phich_reception){plan->branches, plan->antennas, seen->signal, seen->noise},
        amplitude, work->estimate, chips);
    return phich_despread(work->spread[plan->measured[measured]].chips, chips);
}

/* One point through a receiver in plain C. */
static void read_by_adapter(const struct phich_plan *plan, struct phich_workspace *work,
                            uint32_t point, vfloat *soft)
{
    const float amplitude = plan->setup->noise_amplitudes[point];
    adapter_receive(work->adapter, &(struct cut_view){&phich_cut, plan, work, point, amplitude});
    const struct array *channel = adapter_answer(work->adapter, "channel");
    const struct array *llr = adapter_answer(work->adapter, "llr");
    const struct array *bits = llr ? llr : adapter_answer(work->adapter, "bits");
    for (size_t m = 0; m < plan->measured_count; m++) {
        if (bits)
            soft[plan->measured[m]] = take_soft_bit(bits, m);
        else if (channel)
            soft[plan->measured[m]] = combine_with_answer(plan, work, channel, m, amplitude);
    }
}

const vfloat *phich_receive(const struct phich_plan *plan, struct phich_workspace *work,
                            const uint32_t *points, size_t point_count)
{
    if (work->adapter) {
        for (size_t p = 0; p < point_count; p++)
            read_by_adapter(plan, work, points[p],
                            &work->soft[p * plan->settings->indicator_count]);
        return work->soft;
    }
    for (uint32_t user = 0; user < plan->settings->user_count; user++) {
        for (uint32_t unit = 0; unit < plan->unit_count; unit++) {
            const size_t count = find_own(plan, work, user, unit);
            if (count == 0)
                continue;
            phich_observe(plan, work, user, unit, false, &work->seen);
            read_unit(plan, work, unit, count, points, point_count);
        }
    }
    return work->soft;
}
