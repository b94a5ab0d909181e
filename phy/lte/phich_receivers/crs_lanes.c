/* The Wiener filter for the channel's true statistics and the true noise power. */
#include "core/units.h"
#include "phy/lte/phich_receiver_lanes.h"
#include "phy/wiener.h"

enum { ROW_PILOTS = 5, PILOTS = CRS_SYMBOLS * ROW_PILOTS, PLACES = REG_ELEMENTS + PILOTS };

/* Keeps the pilots' covariance invertible, and the filters within single precision. */
static const double least_noise = 1e-6;

/* A view has one for each point. */
struct filter {
    float complex weights[REG_ELEMENTS][PILOTS];
};

/* E[h(a) conj(h(b))] of a view's places. */
struct covariance {
    double complex of[PLACES][PLACES];
};

static double complex look_up(const void *process, uint32_t a, uint32_t b)
{
    const struct covariance *covariance = process;
    return covariance->of[a][b];
}

static void add_tap(struct covariance *sum, const struct phich_place *places,
                    const struct phich_statistics *statistics, uint32_t tap)
{
    const double scattered = pow(statistics->scattered_amplitude[tap], 2);
    const double direct = tap == 0 ? pow(statistics->line_of_sight_amplitude, 2) : 0;
    double complex phases[PLACES];
    for (uint32_t a = 0; a < PLACES; a++)
        phases[a] = phasor(-places[a].hz * statistics->delay_s[tap]);
    for (uint32_t a = 0; a < PLACES; a++)
        for (uint32_t b = 0; b < PLACES; b++)
            sum->of[a][b] +=
                (scattered * statistics->in_time[places[a].instant][places[b].instant] + direct) *
                phases[a] * conj(phases[b]);
}

static size_t filter_bytes(size_t point_count)
{
    return point_count * sizeof(struct filter);
}

static bool design(const struct phich_view *view, const struct phich_knowledge *knowledge,
                   void *memory)
{
    struct filter *filters = memory;
    struct covariance covariance = {0};
    struct wiener wiener = {look_up, &covariance, PILOTS};
    for (uint32_t tap = 0; tap < knowledge->statistics->taps; tap++)
        add_tap(&covariance, view->places, knowledge->statistics, tap);
    for (uint32_t pilot = 0; pilot < PILOTS; pilot++)
        wiener.places[pilot] = REG_ELEMENTS + pilot;
    for (size_t point = 0; point < knowledge->point_count; point++) {
        wiener_factor(&wiener, fmax(pow(knowledge->pilot_noise[point], 2), least_noise));
        for (uint32_t element = 0; element < REG_ELEMENTS; element++) {
            double complex weights[PILOTS];
            wiener_solve(&wiener, element, weights);
            for (uint32_t pilot = 0; pilot < PILOTS; pilot++)
                filters[point].weights[element][pilot] = (float complex)weights[pilot];
        }
    }
    return true;
}

LANE_INLINE void apply(const struct filter *filter, const vcomplex *signal, const vcomplex *noise,
                       vfloat amplitude, vcomplex channel[REG_ELEMENTS])
{
    vcomplex sums[REG_ELEMENTS];
#pragma GCC unroll 4
    for (size_t i = 0; i < REG_ELEMENTS; i++)
        sums[i] = (vcomplex){0};
#pragma GCC unroll 10
    for (size_t pilot = 0; pilot < PILOTS; pilot++) {
        const vcomplex heard = vc_scale_add(noise[pilot], amplitude, signal[pilot]);
#pragma GCC unroll 4
        for (size_t i = 0; i < REG_ELEMENTS; i++)
            sums[i] = vc_mul_add(heard, vc_splat(filter->weights[i][pilot]), sums[i]);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < REG_ELEMENTS; i++)
        channel[i] = sums[i];
}

static void estimate(const void *workspace, const struct phich_reception *reception, size_t point,
                     float pilot_noise, struct phich_response *channel)
{
    (void)workspace;
    for (size_t at = 0; at < (size_t)reception->antennas * PHICH_REGS; at++) {
        for (size_t branch = 0; branch < reception->branches; branch++) {
            const struct filter *filters = reception->filters[at % PHICH_REGS][branch];
            apply(&filters[point], reception->signal[at].pilots[branch],
                  reception->noise[at].pilots[branch], lane_splat(pilot_noise),
                  channel[at].of[branch]);
        }
    }
}

const struct receiver phich_crs PER_ISA(phich_crs) = {
    {"crs", "is a Wiener filter on the cell reference signals that is told the delay profile, the "
            "Doppler shift and the noise power."},
    .genie = (const char *const[]){"channel_statistics", "noise_variance", NULL},
    .linear_front_end = true,
    .stages = &(const struct phich_stages){ROW_PILOTS, filter_bytes, design, .estimate = estimate},
};
