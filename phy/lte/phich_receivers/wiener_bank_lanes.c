/* A bank of fixed Wiener filters: for each assumed shape of the channel, in delay and Doppler, one
 * for each assumed level of SNR. They follow from a view's places alone.
 *
 * Under a shape and a level, the pilots y are Gaussian with the covariance N C, where only the
 * noise power N is unknown. For n pilots its likeliest value is y^H C^-1 y / n, and minus the
 * logarithm of the likelihood is then n ln N + ln det C, but for a constant. */
#include "phy/lte/phich_receivers/wiener_bank_lanes.h"

#include <gsl/gsl_sf_bessel.h>

#include "core/lane_math.h"
#include "phy/quadratic_lanes.h"
#include "phy/wiener.h"

enum { SHAPES = 6, LEVELS = 11, PILOTS = PHICH_MOST_PILOTS };
enum { MODES_AT_ONCE = LANES == 16 ? 3 : 2 }; /* as the registers allow */
_Static_assert(PILOTS % MODES_AT_ONCE == 0, "the front end reads whole sets of modes");

/* Power falls exponentially with delay, by `decay_nepers` over the span, and has the classical
 * Doppler spectrum. The last span is the extended prefix. */
static const struct assumption {
    double span_s, doppler_hz;
} assumptions[SHAPES] = {
    {0.4e-6, 10}, {2e-6, 50}, {5.5e-6, 50}, {1e-6, 400}, {5.5e-6, 400}, {16.7e-6, 100},
};
static const double decay_nepers = 4;
static const double lowest_level_db = -10, level_step_db = 5;

/* A weaker mode would add little even at the highest level, and is left to the noise. */
static const double least_mode_power = 3e-4;

/* Single precision cannot tell less noise from none, as a share of the pilots' energy. */
static const float least_noise_share = 1e-6F, tiny = 1e-30F;

/* One of the uncorrelated parts into which an assumed channel splits the pilots. */
struct mode {
    float complex from_pilots[PILOTS], to_elements[REG_ELEMENTS];
    float power;         /* of the channel in it, where that of a pilot is 1 */
    float gains[LEVELS]; /* Wiener's */
};

/* A view's filters. */
struct bank {
    float levels[LEVELS]; /* a pilot's SNR, linear */
    struct shape {
        uint32_t mode_count;
        struct mode modes[PILOTS];
        float log_determinants[LEVELS]; /* of the pilots' covariance, with noise of unit power */
    } shapes[SHAPES];
};

struct projection {
    vcomplex signal, noise;
};

struct workspace {
    const float *levels;
    float pilot_count;
    struct noise_quadratic energy; /* of all pilots */
    struct fit {
        struct noise_quadratic explained[LEVELS]; /* what the filter takes for the channel */
        float log_determinants[LEVELS];
        size_t first_projection;
    } fits[SHAPES];
    struct projection projections[]; /* [shape][reg][branch][antenna][mode], without gaps */
};

static double complex assumed_covariance(const struct assumption *assumption, const double *time_s,
                                         struct phich_place a, struct phich_place b)
{
    const double complex exponent =
        decay_nepers + 2 * M_PI * (a.hz - b.hz) * assumption->span_s * (double complex)I;
    const double apart_s = time_s[a.instant] - time_s[b.instant];
    return (1 - cexp(-exponent)) / exponent * decay_nepers / (1 - exp(-decay_nepers)) *
           gsl_sf_bessel_J0(2 * M_PI * assumption->doppler_hz * apart_s);
}

static bool design_shape(struct shape *shape, const struct assumption *assumption,
                         const struct phich_view *view, const double *time_s, const float *levels)
{
    const struct phich_place *pilots = &view->places[REG_ELEMENTS];
    double complex between_pilots[PILOTS * PILOTS];
    double complex with_elements[REG_ELEMENTS][PILOTS];
    for (size_t a = 0; a < PILOTS; a++) {
        for (size_t b = 0; b <= a; b++) {
            const double complex both =
                assumed_covariance(assumption, time_s, pilots[a], pilots[b]);
            between_pilots[a * PILOTS + b] = both;
            between_pilots[b * PILOTS + a] = conj(both);
        }
        for (size_t i = 0; i < REG_ELEMENTS; i++)
            with_elements[i][a] =
                assumed_covariance(assumption, time_s, view->places[i], pilots[a]);
    }
    double complex filters[PILOTS * PILOTS];
    double powers[PILOTS];
    if (!wiener_modes(PILOTS, between_pilots, NULL, powers, filters))
        return false;
    for (size_t m = 0; m < PILOTS && powers[m] > least_mode_power; m++) {
        struct mode *mode = &shape->modes[shape->mode_count++];
        const double complex *filter = &filters[m * PILOTS];
        mode->power = (float)powers[m];
        for (size_t pilot = 0; pilot < PILOTS; pilot++)
            mode->from_pilots[pilot] = (float complex)filter[pilot];
        for (size_t i = 0; i < REG_ELEMENTS; i++) {
            double complex cross = 0;
            for (size_t pilot = 0; pilot < PILOTS; pilot++)
                cross += with_elements[i][pilot] * conj(filter[pilot]);
            mode->to_elements[i] = (float complex)(cross / powers[m]);
        }
        for (size_t level = 0; level < LEVELS; level++) {
            const double snr = levels[level] * powers[m];
            mode->gains[level] = (float)(snr / (1 + snr));
            shape->log_determinants[level] += (float)log1p(snr);
        }
    }
    return true;
}

static size_t filter_bytes(size_t point_count)
{
    (void)point_count;
    return sizeof(struct bank);
}

static bool design(const struct phich_view *view, const struct phich_knowledge *knowledge,
                   void *filter)
{
    struct bank *bank = filter;
    for (uint32_t level = 0; level < LEVELS; level++)
        bank->levels[level] = (float)db_to_power(lowest_level_db + level * level_step_db);
    bool designed = true;
    for (size_t i = 0; designed && i < SHAPES; i++)
        designed =
            design_shape(&bank->shapes[i], &assumptions[i], view, knowledge->time_s, bank->levels);
    return designed;
}

static size_t workspace_bytes(uint32_t branches, uint32_t antennas)
{
    return sizeof(struct workspace) +
           sizeof(struct projection) * SHAPES * PHICH_REGS * branches * antennas * PILOTS;
}

LANE_INLINE void add_energy(struct noise_quadratic *sum, vcomplex signal, vcomplex noise)
{
    sum->c[0] = vc_dot_add(signal, signal, sum->c[0]);
    sum->c[1] = vc_dot_add(vc_add(signal, signal), noise, sum->c[1]);
    sum->c[2] = vc_dot_add(noise, noise, sum->c[2]);
}

/* Several modes at once keep the multipliers busy. Those beyond the last are zero. */
static void project(const struct shape *shape, const vcomplex *signal, const vcomplex *noise,
                    struct projection *out)
{
    for (size_t first = 0; first < shape->mode_count; first += MODES_AT_ONCE) {
        struct projection sums[MODES_AT_ONCE];
#pragma GCC unroll 4
        for (size_t m = 0; m < MODES_AT_ONCE; m++)
            sums[m].signal = sums[m].noise = (vcomplex){0};
        for (size_t pilot = 0; pilot < PILOTS; pilot++) {
#pragma GCC unroll 4
            for (size_t m = 0; m < MODES_AT_ONCE; m++) {
                const vcomplex weight = vc_splat(shape->modes[first + m].from_pilots[pilot]);
                sums[m].signal = vc_mul_add(signal[pilot], weight, sums[m].signal);
                sums[m].noise = vc_mul_add(noise[pilot], weight, sums[m].noise);
            }
        }
#pragma GCC unroll 4
        for (size_t m = 0; m < MODES_AT_ONCE; m++)
            out[first + m] = sums[m];
    }
}

/* `projections` are one view's, [antenna][mode]. */
static void add_to_fit(struct fit *fit, const struct shape *shape, size_t antennas,
                       const struct projection *projections)
{
    struct noise_quadratic energies[PILOTS];
    for (size_t m = 0; m < shape->mode_count; m++) {
        struct noise_quadratic energy = {0};
        for (size_t i = m; i < antennas * shape->mode_count; i += shape->mode_count)
            add_energy(&energy, projections[i].signal, projections[i].noise);
        energies[m] = energy;
    }
    for (size_t level = 0; level < LEVELS; level++) {
        struct noise_quadratic sum = fit->explained[level];
        for (size_t m = 0; m < shape->mode_count; m++) {
#pragma GCC unroll 3
            for (size_t i = 0; i < COUNT_OF(sum.c); i++)
                sum.c[i] =
                    lane_fma(energies[m].c[i], lane_splat(shape->modes[m].gains[level]), sum.c[i]);
        }
        fit->explained[level] = sum;
        fit->log_determinants[level] += (float)antennas * shape->log_determinants[level];
    }
}

static const struct shape *shape_of(const struct phich_reception *reception, size_t reg,
                                    size_t branch, size_t index)
{
    return &((const struct bank *)reception->filters[reg][branch])->shapes[index];
}

static void front_end(void *workspace, const struct phich_reception *reception)
{
    struct workspace *work = workspace;
    const size_t antennas = reception->antennas;
    struct noise_quadratic energy = {{lane_splat(tiny)}};
    for (size_t at = 0; at < antennas * PHICH_REGS; at++)
        for (size_t branch = 0; branch < reception->branches; branch++)
            for (size_t pilot = 0; pilot < PILOTS; pilot++)
                add_energy(&energy, reception->signal[at].pilots[branch][pilot],
                           reception->noise[at].pilots[branch][pilot]);
    work->energy = energy;
    work->levels = ((const struct bank *)reception->filters[0][0])->levels;
    work->pilot_count = (float)(antennas * PHICH_REGS * reception->branches * PILOTS);
    size_t next = 0;
    for (size_t index = 0; index < SHAPES; index++) {
        work->fits[index] = (struct fit){.first_projection = next};
        for (size_t reg = 0; reg < PHICH_REGS; reg++) {
            for (size_t branch = 0; branch < reception->branches; branch++) {
                const struct shape *shape = shape_of(reception, reg, branch, index);
                const struct projection *own = &work->projections[next];
                for (size_t at = reg; at < antennas * PHICH_REGS; at += PHICH_REGS) {
                    project(shape, reception->signal[at].pilots[branch],
                            reception->noise[at].pilots[branch], &work->projections[next]);
                    next += shape->mode_count;
                }
                add_to_fit(&work->fits[index], shape, antennas, own);
            }
        }
    }
}

struct phich_bank_choice phich_bank_choose(const void *workspace, float pilot_noise)
{
    const struct workspace *work = workspace;
    const vfloat energy = lane_max(quadratic_at(&work->energy, pilot_noise), lane_splat(tiny));
    struct phich_bank_choice choice = {0};
    vfloat least_cost = lane_splat(INFINITY);
    for (int32_t shape = 0; shape < SHAPES; shape++) {
        const struct fit *fit = &work->fits[shape];
        for (size_t level = 0; level < LEVELS; level++) {
            const vfloat rest = lane_max(energy - quadratic_at(&fit->explained[level], pilot_noise),
                                         energy * least_noise_share);
            const vfloat cost = work->pilot_count * lane_log(rest) + fit->log_determinants[level];
            const vmask better = cost < least_cost;
            least_cost = lane_min(cost, least_cost);
            choice.shape = lane_select_int(better, lane_splat_int(shape), choice.shape);
            choice.snr = lane_select(better, lane_splat(work->levels[level]), choice.snr);
            choice.noise_power = lane_select(better, rest, choice.noise_power);
        }
    }
    choice.noise_power /= work->pilot_count;
    return choice;
}

/* Adds a shape's estimate of one view at one antenna. */
static void add_estimate(const struct shape *shape, const vfloat *gains,
                         const struct projection *projections, float pilot_noise,
                         vcomplex channel[REG_ELEMENTS])
{
    vcomplex sums[REG_ELEMENTS];
#pragma GCC unroll 4
    for (size_t i = 0; i < REG_ELEMENTS; i++)
        sums[i] = channel[i];
    for (size_t m = 0; m < shape->mode_count; m++) {
        const vcomplex kept = vc_scale(
            vc_scale_add(projections[m].noise, lane_splat(pilot_noise), projections[m].signal),
            gains[m]);
#pragma GCC unroll 4
        for (size_t i = 0; i < REG_ELEMENTS; i++)
            sums[i] = vc_mul_add(kept, vc_splat(shape->modes[m].to_elements[i]), sums[i]);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < REG_ELEMENTS; i++)
        channel[i] = sums[i];
}

static void estimate(const void *workspace, const struct phich_reception *reception, size_t point,
                     float pilot_noise, struct phich_response *channel)
{
    (void)point;
    const struct workspace *work = workspace;
    const size_t count = (size_t)reception->antennas * PHICH_REGS;
    const struct phich_bank_choice choice = phich_bank_choose(work, pilot_noise);
    memset(channel, 0, count * sizeof *channel);
    for (size_t index = 0; index < SHAPES; index++) {
        const vmask chosen = choice.shape == (int32_t)index;
        const vfloat snr = lane_keep(chosen, choice.snr); /* other lanes get gains of 0 */
        const struct projection *next = &work->projections[work->fits[index].first_projection];
        for (size_t reg = 0; lane_any(chosen) && reg < PHICH_REGS; reg++) {
            for (size_t branch = 0; branch < reception->branches; branch++) {
                const struct shape *shape = shape_of(reception, reg, branch, index);
                vfloat gains[PILOTS];
                for (size_t m = 0; m < shape->mode_count; m++)
                    gains[m] = snr * shape->modes[m].power / (1.0F + snr * shape->modes[m].power);
                for (size_t at = reg; at < count; at += PHICH_REGS, next += shape->mode_count)
                    add_estimate(shape, gains, next, pilot_noise, channel[at].of[branch]);
            }
        }
    }
}

const struct receiver phich_wiener_bank PER_ISA(phich_wiener_bank) = {
    {"wiener_bank", "picks a fixed Wiener filter by the cell reference signals alone, as a real "
                    "terminal can."},
    .linear_front_end = true,
    .stages = &(const struct phich_stages){PHICH_MOST_ROW_PILOTS, filter_bytes, design,
                                           workspace_bytes, front_end, estimate},
};
