/* One user's fading and noise, biased toward its errors. docs/statistics.md gives the method.
 *
 * The noise has three biased distributions: toward each of the two nearest decision boundaries, and
 * toward the DTX threshold. Each is the true one times exp(-lambda statistic), with the lambda that
 * puts the statistic's mean on its threshold. */
#include "channel/fade_modes_lanes.h"
#include "core/tilt_lanes.h"
#include "results/interval.h"
#include "sim/legs/pucch/stages_lanes.h"

enum {
    BOUNDARIES = 2,
    TOWARD_DTX = BOUNDARIES,
    NOISE_TILTS,
    MOST_BRANCHES = CHANNEL_MOST_ANTENNAS * LTE_SLOTS
};
_Static_assert((FADE_TILTS + 1) * (NOISE_TILTS + 1) <= MOST_WEIGHT, "intervals rely on this");

/* The correlations for each antenna and slot, in units of the noise. */
struct sums {
    vcomplex of[MOST_BRANCHES][PUCCH_PARTS];
};

/* A distribution that treats `half` 0 and 1 of each branch apart: (reference +- rotation data) /
 * sqrt 2. */
struct halves_tilt {
    vcomplex rotation;
    vfloat factors[2];
};

struct scene {
    const struct pucch_plan *plan;
    struct pucch_workspace *work;
    size_t branches;
    float per_noise;                     /* 1 / the noise amplitude */
    vcomplex shape[PUCCH_MOST_ELEMENTS]; /* the user's elements; each correlator has unit energy */
    struct sums signal;
    vfloat data_amplitude; /* of all data elements together */
};

LANE_INLINE enum pucch_part part_of_element(const struct pucch_plan *plan, size_t element)
{
    return pucch_part_of(plan->allocation.slot_symbols,
                         (uint32_t)(element / LTE_RB_SUBCARRIERS % plan->allocation.slot_symbols));
}

static void correlate(const struct scene *scene, const vcomplex *grid, float scale,
                      struct sums *sums)
{
    const size_t per_slot = scene->plan->allocation.elements / LTE_SLOTS;
    for (size_t branch = 0; branch < scene->branches; branch++, grid += per_slot) {
        const vcomplex *shape = &scene->shape[branch % LTE_SLOTS * per_slot];
        vcomplex *own = sums->of[branch];
        own[PUCCH_REFERENCE] = own[PUCCH_DATA] = (vcomplex){0};
        for (size_t first = 0; first < per_slot; first += LTE_RB_SUBCARRIERS) {
            vcomplex sum = {0};
            for (size_t i = first; i < first + LTE_RB_SUBCARRIERS; i++)
                sum = vc_mul_add(vc_conj(shape[i]), grid[i], sum);
            own[part_of_element(scene->plan, first)] =
                vc_scale_add(sum, lane_splat(scale), own[part_of_element(scene->plan, first)]);
        }
    }
}

/* Changes the noise so that its sums go from `before` to `after`. */
static void move_noise(const struct scene *scene, const struct sums *before,
                       const struct sums *after)
{
    const size_t per_slot = scene->plan->allocation.elements / LTE_SLOTS;
    for (size_t first = 0; first < scene->branches * per_slot; first += LTE_RB_SUBCARRIERS) {
        const enum pucch_part part = part_of_element(scene->plan, first);
        const vcomplex change =
            vc_sub(after->of[first / per_slot][part], before->of[first / per_slot][part]);
        const vcomplex *shape = &scene->shape[first % scene->plan->allocation.elements];
        for (size_t k = 0; k < LTE_RB_SUBCARRIERS; k++)
            scene->work->noise[first + k] =
                vc_mul_add(change, shape[k], scene->work->noise[first + k]);
    }
}

LANE_INLINE void halve(const vcomplex parts[PUCCH_PARTS], vcomplex rotation, vcomplex halves[2])
{
    const vcomplex data = vc_mul(parts[PUCCH_DATA], rotation);
    halves[0] = vc_scale(vc_add(parts[PUCCH_REFERENCE], data), lane_splat((float)M_SQRT1_2));
    halves[1] = vc_scale(vc_sub(parts[PUCCH_REFERENCE], data), lane_splat((float)M_SQRT1_2));
}

static void draw_halves(const struct scene *scene, const struct halves_tilt *tilt, vmask chosen,
                        struct sums *noise)
{
    for (size_t branch = 0; branch < scene->branches; branch++) {
        vcomplex *own = noise->of[branch];
        vcomplex signal[2];
        vcomplex z[2];
        halve(scene->signal.of[branch], tilt->rotation, signal);
        halve(own, tilt->rotation, z);
        for (size_t half = 0; half < 2; half++)
            z[half] =
                vc_scale(tilt_draw(tilt_toward_zero(signal[half], tilt->factors[half]), z[half]),
                         lane_splat((float)M_SQRT1_2));
        own[PUCCH_REFERENCE] = vc_select(chosen, vc_add(z[0], z[1]), own[PUCCH_REFERENCE]);
        own[PUCCH_DATA] =
            vc_select(chosen, vc_mul(vc_sub(z[0], z[1]), vc_conj(tilt->rotation)), own[PUCCH_DATA]);
    }
}

static vfloat halves_log_ratio(const struct scene *scene, const struct halves_tilt *tilt,
                               const struct sums *noise)
{
    vfloat sum = {0};
    for (size_t branch = 0; branch < scene->branches; branch++) {
        vcomplex signal[2];
        vcomplex z[2];
        halve(scene->signal.of[branch], tilt->rotation, signal);
        halve(noise->of[branch], tilt->rotation, z);
        for (size_t half = 0; half < 2; half++)
            sum += tilt_log_ratio(tilt_toward_zero(signal[half], tilt->factors[half]), z[half]);
    }
    return sum;
}

static void half_energies(const struct scene *scene, vcomplex rotation, vfloat energies[2])
{
    energies[0] = energies[1] = (vfloat){0};
    for (size_t branch = 0; branch < scene->branches; branch++) {
        vcomplex halves[2];
        halve(scene->signal.of[branch], rotation, halves);
        for (size_t half = 0; half < 2; half++)
            energies[half] += vc_energy(halves[half]);
    }
}

/* From the sent symbol to the direction across one of its boundaries, which lie at +-45 degrees for
 * two bits, and at right angles for one. */
static vcomplex boundary_direction(const struct scene *scene, size_t boundary)
{
    const float side = boundary ? (float)-M_SQRT1_2 : (float)M_SQRT1_2;
    return vc_splat(scene->plan->settings->pucch.format == PUCCH_FORMAT_1B
                        ? __builtin_complex((float)M_SQRT1_2, side)
                        : 1.0F);
}

/* The correlating receiver errs when half 1 has more energy than half 0. */
static struct halves_tilt toward_boundary(const struct scene *scene, size_t boundary)
{
    const vcomplex rotation =
        vc_conj(vc_mul(scene->work->messages[0].symbol, boundary_direction(scene, boundary)));
    const float dimensions = (float)scene->branches;
    vfloat energies[2];
    half_energies(scene, rotation, energies);
    vfloat lambda = {0};
    for (int bit = 1; bit <= 10; bit++) {
        const vfloat more = lambda + ldexpf(1.0F, -bit);
        const vfloat right = 1.0F / (1.0F + more);
        const vfloat wrong = 1.0F / (1.0F - more);
        lambda = lane_select(right * (right * energies[0] + dimensions) >
                                 wrong * (wrong * energies[1] + dimensions),
                             more, lambda);
    }
    return (struct halves_tilt){rotation, {1.0F / (1.0F + lambda), 1.0F / (1.0F - lambda)}};
}

/* A user that sends is made weaker, and a silent one's noise stronger. */
static struct halves_tilt toward_threshold(const struct scene *scene, float threshold)
{
    const float dimensions = (float)(scene->branches * PUCCH_PARTS);
    const vfloat one = lane_splat(1.0F);
    vfloat energies[2];
    half_energies(scene, vc_splat(1.0F), energies);
    const float level = fmaxf(threshold, 1e-3F);
    vfloat factor =
        2 * level /
        (1.0F + lane_sqrt(1.0F + (energies[0] + energies[1]) * (4 * level / dimensions)));
    factor =
        lane_select(scene->work->messages[0].sending, lane_min(factor, one), lane_max(factor, one));
    return (struct halves_tilt){vc_splat(1.0F), {factor, factor}};
}

/* Maximum-ratio combining decides on one sum: that along the signal's own data elements. */
static vcomplex along_signal(const struct scene *scene, const vcomplex *grid)
{
    vcomplex sum = {0};
    for (size_t first = 0; first < pucch_grid_size(scene->plan); first += LTE_RB_SUBCARRIERS)
        for (size_t i = first;
             part_of_element(scene->plan, first) == PUCCH_DATA && i < first + LTE_RB_SUBCARRIERS;
             i++)
            sum = vc_mul_add(vc_conj(scene->work->signal[i]), grid[i], sum);
    return sum;
}

static struct tilt onto_boundary(const struct scene *scene, size_t boundary)
{
    const vcomplex rotation = boundary_direction(scene, boundary);
    return (struct tilt){
        vc_scale(rotation, rotation.re * scene->data_amplitude * -scene->per_noise),
        lane_splat(1.0F)};
}

static void shift_noise(const struct scene *scene, vuint choice)
{
    const vcomplex shift =
        vc_scale(vc_keep(choice < BOUNDARIES, vc_select(choice == 0, onto_boundary(scene, 0).mean,
                                                        onto_boundary(scene, 1).mean)),
                 1.0F / scene->data_amplitude);
    for (size_t first = 0; first < pucch_grid_size(scene->plan); first += LTE_RB_SUBCARRIERS)
        for (size_t i = first;
             part_of_element(scene->plan, first) == PUCCH_DATA && i < first + LTE_RB_SUBCARRIERS;
             i++)
            scene->work->noise[i] =
                vc_mul_add(shift, scene->work->signal[i], scene->work->noise[i]);
}

static void set_scene(struct scene *scene)
{
    const struct pucch_plan *plan = scene->plan;
    pucch_transmit(&plan->allocation.grants[0].resource, scene->work->sequences[0],
                   &scene->work->rotations[0], scene->shape);
    for (size_t i = 0; i < plan->allocation.elements; i++) {
        const uint32_t symbols = part_of_element(plan, i) == PUCCH_DATA
                                     ? PUCCH_DATA_SYMBOLS
                                     : plan->allocation.slot_symbols - PUCCH_DATA_SYMBOLS;
        scene->shape[i] = vc_scale(scene->shape[i],
                                   lane_splat(1.0F / sqrtf((float)(symbols * LTE_RB_SUBCARRIERS))));
    }
    correlate(scene, scene->work->signal, scene->per_noise, &scene->signal);
    scene->data_amplitude = lane_sqrt(along_signal(scene, scene->work->signal).re + 1e-30F);
}

static vfloat bias_noise(const struct pucch_plan *plan, struct pucch_workspace *work,
                         uint32_t point, vuint choice)
{
    const struct pucch_settings *settings = plan->settings;
    const bool has_bits = settings->pucch.format != PUCCH_FORMAT_1;
    const bool shifts =
        has_bits && settings->receiver.choice.chosen->importance == IMPORTANCE_COMBINING;
    struct scene scene = {plan, work, (size_t)plan->allocation.antennas * LTE_SLOTS,
                          1.0F / plan->setup->noise_amplitudes[point]};
    set_scene(&scene);
    if (shifts)
        shift_noise(&scene, choice);

    const struct halves_tilt none = {vc_splat(1.0F), {lane_splat(1.0F), lane_splat(1.0F)}};
    struct halves_tilt tilts[NOISE_TILTS];
    for (size_t i = 0; i < BOUNDARIES; i++)
        tilts[i] = has_bits && !shifts ? toward_boundary(&scene, i) : none;
    tilts[TOWARD_DTX] = settings->detector->threshold_count > 0
                            ? toward_threshold(&scene, plan->thresholds[point].energy)
                            : none;
    struct sums before;
    correlate(&scene, work->noise, 1.0F, &before);
    struct sums after = before;
    for (uint32_t i = 0; i < NOISE_TILTS; i++)
        draw_halves(&scene, &tilts[i], choice == i, &after);
    move_noise(&scene, &before, &after);

    const vcomplex along = vc_scale(along_signal(&scene, work->noise), 1.0F / scene.data_amplitude);
    vfloat log_ratios[NOISE_TILTS];
    for (size_t i = 0; i < NOISE_TILTS; i++)
        log_ratios[i] = shifts && i < BOUNDARIES ? tilt_log_ratio(onto_boundary(&scene, i), along)
                                                 : halves_log_ratio(&scene, &tilts[i], &after);
    return tilt_weight(log_ratios, NOISE_TILTS);
}

static vfloat bias_fading(const struct pucch_plan *plan, struct pucch_workspace *work,
                          uint32_t point, vuint choice)
{
    const vfloat amplitude =
        lane_db_to_amplitude(work->paths[0].power_db) / plan->setup->noise_amplitudes[point];
    const float per_bit = plan->settings->pucch.format == PUCCH_FORMAT_1B ? 0.5F : 1.0F;
    fading_draw(&plan->fading, work->batch, plan->settings->users[0].terminal, 0,
                work->biased_gains);
    return fade_modes_bias(&plan->fade_modes,
                           lane_keep(work->messages[0].sending, amplitude * amplitude * per_bit),
                           choice, work->biased_gains);
}

vfloat pucch_send_biased(const struct pucch_plan *plan, struct pucch_workspace *work,
                         uint32_t point)
{
    vuint choices[4];
    random_words(stream_of(work->batch, DRAW_BIAS, 0), 0, choices);
    vfloat weight = bias_fading(plan, work, point, choices[0]);
    work->biased = true;
    pucch_send(plan, work);
    if (pucch_biases_noise(plan->settings))
        weight = tilt_joint_weight(weight, bias_noise(plan, work, point, choices[1] & 3U));
    return weight;
}
