/* Conversions and small helpers that every layer uses. */
#pragma once

#include <complex.h>
#include <math.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static inline double db_to_power(double db)
{
    return pow(10.0, db / 10.0);
}

static inline double db_to_amplitude(double db)
{
    return pow(10.0, db / 20.0);
}

static inline double power_to_db(double power)
{
    return 10.0 * log10(power);
}

/* exp(j 2 pi turns) */
static inline double complex phasor(double turns)
{
    const double angle = 2.0 * M_PI * remainder(turns, 1.0);
    return cos(angle) + sin(angle) * (double complex)I;
}

/* |z|^2 */
static inline double energy_of(double complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}
