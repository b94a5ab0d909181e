#include "phy/modem/modulation.h"

#include <math.h>

#include "core/solve.h"

const char *const modulation_names[MODULATION_COUNT + 1] = {"bpsk",  "qpsk",  "8psk",
                                                            "16qam", "64qam", "256qam"};

struct wedge {
    double distance_squared;
    struct gain_statistics gain;
};

static double wedge_integrand(double angle, void *context)
{
    const struct wedge *wedge = context;
    const double sine = sin(angle);
    return wedge->gain.transform(wedge->distance_squared / (sine * sine), wedge->gain.context);
}

/* Craig's integral, averaged over the gain. With d^2 in units of N0, an angle of pi/2 gives
 * Q(sqrt(2) d), and pi/4 gives its square. */
static double craig(double angle, double distance_squared, struct gain_statistics gain)
{
    struct wedge wedge = {distance_squared, gain};
    return solve_integral(wedge_integrand, &wedge, 0, angle) / M_PI;
}

/* The probability that noise turns a PSK point by more than the angle, either way. */
static double phase_beyond(double angle, double snr, struct gain_statistics gain)
{
    return craig(M_PI - angle, snr * sin(angle) * sin(angle), gain);
}

static int gray_distance(uint32_t a, uint32_t b)
{
    return __builtin_popcount(a ^ a >> 1 ^ b ^ b >> 1);
}

/* Each boundary that the noise crosses on an axis adds or takes away one wrong bit. */
static double qam_bit_error_rate(uint32_t bits, double snr, struct gain_statistics gain)
{
    const uint32_t levels = 1U << bits / 2;
    double wrong_bits = 0;
    for (uint32_t steps = 1; steps < levels; steps++) {
        int change = 0;
        for (uint32_t sent = 0; sent + steps < levels; sent++)
            change += gray_distance(sent, sent + steps) - gray_distance(sent, sent + steps - 1);
        const double distance = 2.0 * steps - 1;
        wrong_bits +=
            2.0 * change * craig(M_PI_2, snr * distance * distance / (double)qam_power(bits), gain);
    }
    return wrong_bits / levels / (0.5 * bits);
}

double modulation_bit_error_rate(enum modulation modulation, double snr,
                                 struct gain_statistics gain)
{
    if (modulation == MODULATION_BPSK)
        return craig(M_PI_2, snr, gain);
    /* Gray 8PSK: on average 1, 2, 2 and 2 bits are wrong at 1, 2, 3 and 4 steps away. */
    if (modulation == MODULATION_8PSK)
        return (phase_beyond(M_PI / 8, snr, gain) + phase_beyond(3 * M_PI / 8, snr, gain)) / 3;
    return qam_bit_error_rate(modulation_bits(modulation), snr, gain);
}

double modulation_symbol_error_rate(enum modulation modulation, double snr,
                                    struct gain_statistics gain)
{
    if (modulation == MODULATION_BPSK)
        return craig(M_PI_2, snr, gain);
    if (modulation == MODULATION_8PSK)
        return phase_beyond(M_PI / 8, snr, gain);
    const uint32_t bits = modulation_bits(modulation);
    const double neighbours = 2.0 - 2.0 / (double)(1U << bits / 2); /* on one axis */
    const double distance_squared = snr / (double)qam_power(bits);
    return 2 * neighbours * craig(M_PI_2, distance_squared, gain) -
           neighbours * neighbours * craig(M_PI_4, distance_squared, gain);
}
