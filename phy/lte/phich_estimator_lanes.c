/* Under a shape and a level, the pilots y are Gaussian with the covariance N C, where only the
 * noise power N is unknown. For n pilots its likeliest value is y^H C^-1 y / n, and minus the
 * logarithm of the likelihood is then n ln N + ln det C, but for a constant. */
#include "phy/lte/phich_estimator_lanes.h"

#include "core/lane_math.h"

/* Single precision cannot tell less noise from none, as a share of the pilots' energy. */
static const float least_noise_share = 1e-6F, tiny = 1e-30F;

struct unit {
    const struct phich_bank *const (*banks)[2];
    uint32_t branches, antennas;
    struct phich_sounding *soundings;
};

LANE_INLINE vcomplex mode_of(const struct phich_mode *mode, const vcomplex *pilots, size_t count)
{
    /* A sum for each row, so that neither waits for the other. */
    const size_t half = count / CRS_SYMBOLS;
    vcomplex first = {0};
    vcomplex second = {0};
    for (size_t i = 0; i < half; i++) {
        first = vc_mul_add(pilots[i], vc_splat(mode->from_pilots[i]), first);
        second = vc_mul_add(pilots[half + i], vc_splat(mode->from_pilots[half + i]), second);
    }
    return vc_add(first, second);
}

static vfloat pilot_energy(const struct unit *unit, size_t count)
{
    vfloat energy = lane_splat(tiny);
    for (size_t i = 0; i < (size_t)unit->antennas * PHICH_REGS; i++)
        for (size_t branch = 0; branch < unit->branches; branch++)
            for (size_t pilot = 0; pilot < count; pilot++)
                energy += vc_energy(unit->soundings[i].pilots[branch][pilot]);
    return energy;
}

/* For each level: the pilots' energy that a shape's filter takes for the channel, and ln det C. */
struct fit {
    vfloat explained[PHICH_BANK_LEVELS];
    float log_determinants[PHICH_BANK_LEVELS];
};

static void add_to_fit(struct fit *fit, const struct unit *unit, size_t reg, size_t branch,
                       size_t shape_index)
{
    const struct phich_bank *bank = unit->banks[reg][branch];
    const struct phich_shape *shape = &bank->shapes[shape_index];
    for (const struct phich_mode *mode = shape->modes; mode < shape->modes + shape->mode_count;
         mode++) {
        vfloat energy = {0};
        for (size_t antenna = 0; antenna < unit->antennas; antenna++)
            energy +=
                vc_energy(mode_of(mode, unit->soundings[antenna * PHICH_REGS + reg].pilots[branch],
                                  bank->pilot_count));
        for (size_t level = 0; level < PHICH_BANK_LEVELS; level++)
            fit->explained[level] =
                lane_fma(energy, lane_splat(mode->gains[level]), fit->explained[level]);
    }
    for (size_t level = 0; level < PHICH_BANK_LEVELS; level++)
        fit->log_determinants[level] += (float)unit->antennas * shape->log_determinants[level];
}

static struct phich_choice choose(const struct unit *unit)
{
    const struct phich_bank *any = unit->banks[0][0];
    const float pilots = (float)(unit->antennas * PHICH_REGS * unit->branches * any->pilot_count);
    const vfloat energy = pilot_energy(unit, any->pilot_count);
    struct phich_choice choice = {0};
    vfloat least_cost = lane_splat(INFINITY);
    for (size_t shape = 0; shape < PHICH_BANK_SHAPES; shape++) {
        struct fit fit = {0};
        for (size_t reg = 0; reg < PHICH_REGS; reg++)
            for (size_t branch = 0; branch < unit->branches; branch++)
                add_to_fit(&fit, unit, reg, branch, shape);
        for (size_t level = 0; level < PHICH_BANK_LEVELS; level++) {
            const vfloat rest = lane_max(energy - fit.explained[level], energy * least_noise_share);
            const vfloat cost = pilots * lane_log(rest) + fit.log_determinants[level];
            const vmask better = cost < least_cost;
            least_cost = lane_min(cost, least_cost);
            choice.shape = lane_select_int(better, lane_splat_int((int32_t)shape), choice.shape);
            choice.snr = lane_select(better, lane_splat(any->levels[level]), choice.snr);
            choice.noise_power = lane_select(better, rest, choice.noise_power);
        }
    }
    choice.noise_power /= pilots;
    return choice;
}

/* Adds a shape's estimate. A lane that chose another shape has an `snr` of 0. */
static void add_estimate(const struct unit *unit, size_t reg, size_t branch, size_t shape_index,
                         vfloat snr)
{
    const struct phich_bank *bank = unit->banks[reg][branch];
    const struct phich_shape *shape = &bank->shapes[shape_index];
    for (const struct phich_mode *mode = shape->modes; mode < shape->modes + shape->mode_count;
         mode++) {
        const vfloat gain = snr * mode->power / (1.0F + snr * mode->power);
        for (size_t antenna = 0; antenna < unit->antennas; antenna++) {
            struct phich_sounding *sounding = &unit->soundings[antenna * PHICH_REGS + reg];
            const vcomplex kept =
                vc_scale(mode_of(mode, sounding->pilots[branch], bank->pilot_count), gain);
            vcomplex *channel = sounding->channel[branch];
            for (size_t i = 0; i < REG_ELEMENTS; i++)
                channel[i] = vc_mul_add(kept, vc_splat(mode->to_elements[i]), channel[i]);
        }
    }
}

struct phich_choice phich_estimate_by_bank(const struct phich_bank *const banks[PHICH_REGS][2],
                                           uint32_t branches, uint32_t antennas,
                                           struct phich_sounding *soundings)
{
    const struct unit unit = {banks, branches, antennas, soundings};
    const struct phich_choice choice = choose(&unit);
    for (size_t i = 0; i < (size_t)antennas * PHICH_REGS; i++)
        memset(soundings[i].channel, 0, sizeof soundings[i].channel);
    for (size_t shape = 0; shape < PHICH_BANK_SHAPES; shape++) {
        const vmask chosen = choice.shape == (int32_t)shape;
        for (size_t reg = 0; lane_any(chosen) && reg < PHICH_REGS; reg++)
            for (size_t branch = 0; branch < branches; branch++)
                add_estimate(&unit, reg, branch, shape, lane_keep(chosen, choice.snr));
    }
    return choice;
}
