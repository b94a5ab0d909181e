#include "channel/fade_modes.h"

#include "core/eigen.h"
#include "core/units.h"

/* A mode with a smaller share of the strongest one's power is left without bias. */
static const double least_share = 1e-9;

static bool init_antennas(struct fade_modes *modes)
{
    const size_t count = modes->fading->config.antennas;
    double powers[CHANNEL_MOST_ANTENNAS];
    double vectors[CHANNEL_MOST_ANTENNAS * CHANNEL_MOST_ANTENNAS];
    if (!fading_antenna_modes(&modes->fading->config, powers, vectors))
        return false;
    for (size_t i = 0; i < count * count; i++) {
        modes->antenna_powers[i / count] = (float)powers[i / count];
        modes->antenna_vectors[i / count][i % count] = (float)vectors[i];
    }
    return true;
}

/* The modes are the singular vectors of the responses. There are far fewer rows than gains, so they
 * are found from the covariance of the rows. */
bool fade_modes_init(struct fade_modes *modes, const struct fading_plan *fading,
                     const double complex *responses, size_t rows, struct arena *arena)
{
    const size_t taps = fading->config.profile.taps;
    const size_t scattered = fading->scattered_terms * taps;
    const size_t stride = fading->terms * taps;
    const size_t pairs = rows * rows;
    *modes = (struct fade_modes){
        fading, .vectors = ARENA_NEW(arena, float complex, (MOST_FADE_MODES * scattered))};
    double complex *covariance = ARENA_NEW(arena, double complex, pairs);
    double complex *left = ARENA_NEW(arena, double complex, pairs);
    double *powers = ARENA_NEW(arena, double, rows);
    if (arena->failed || !init_antennas(modes))
        return false;
    for (size_t pair = 0; pair < pairs; pair++)
        for (size_t i = 0; i < scattered; i++)
            covariance[pair] += responses[pair / rows * stride + i] *
                                conj(responses[pair % rows * stride + i]) *
                                pow(fading->scattered_amplitude[i % taps], 2);
    if (!eigen_hermitian(rows, covariance, powers, left))
        return false;
    for (size_t mode = 0;
         mode < MIN(rows, MOST_FADE_MODES) && powers[mode] > least_share * powers[0]; mode++) {
        const double complex *own = &left[mode * rows];
        for (size_t i = 0; i < scattered; i++) {
            double complex sum = 0;
            for (size_t row = 0; row < rows; row++)
                sum += conj(responses[row * stride + i]) * own[row];
            modes->vectors[mode * scattered + i] =
                (float complex)(sum * fading->scattered_amplitude[i % taps] / sqrt(powers[mode]));
        }
        for (size_t row = 0; stride > scattered && row < rows; row++)
            modes->steady[mode] += (float complex)(
                conj(own[row]) * responses[row * stride + scattered] / sqrt(powers[mode]));
        modes->powers[modes->count++] = (float)powers[mode];
    }
    return true;
}
