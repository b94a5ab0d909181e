#include "phy/lte/pusch_estimator_lanes.h"

#include "core/lane_math.h"

/* Each pass estimates every layer from what the others' estimates leave over. */
enum { PASSES = 3 };

/* Of the received power, until the first pass has left a residual to measure. */
static const float first_noise_share = 0.05F;

bool pusch_estimator_init(struct pusch_estimator *estimator, const struct pusch_format *format,
                          uint32_t antennas, uint32_t most_layers, struct arena *arena)
{
    const size_t per_slot = (size_t)antennas * format->subcarriers;
    estimator->residual = ARENA_NEW(arena, vcomplex, (LTE_SLOTS * per_slot));
    for (uint32_t layer = 0; layer < most_layers; layer++)
        estimator->layers[layer] = (struct layer_estimate){ARENA_NEW(arena, vcomplex, per_slot),
                                                           ARENA_NEW(arena, vcomplex, per_slot)};
    return layer_filter_init(&estimator->filter, format, antennas, arena);
}

/* Layers on the same shift and cover cannot be told apart, and do not limit each other. */
static struct layer_room room_of(const struct dmrs_layer *layers, uint32_t count, uint32_t own)
{
    uint32_t gaps[2] = {DMRS_SHIFTS, DMRS_SHIFTS}; /* [has another cover] */
    for (uint32_t other = 0; other < count; other++) {
        const uint32_t gap = dmrs_spacing((struct dmrs_layer[]){layers[own], layers[other]}, 2);
        const bool differs = layers[own].flipped != layers[other].flipped;
        if (gap > 0 || differs)
            gaps[differs] = MIN(gaps[differs], gap);
    }
    const bool steady = gaps[1] < 2;
    return (struct layer_room){steady ? gaps[0] : MIN(gaps[0], gaps[1]), steady,
                               .alone = count == 1};
}

/* Adds to the residual a multiple of what the layer's estimate explains. */
static void add_layer(struct pusch_estimator *estimator, uint32_t antennas, uint32_t layer,
                      const vcomplex *reference, float multiple)
{
    const struct layer_estimate *estimate = &estimator->layers[layer];
    const size_t count = estimator->filter.format->subcarriers;
    for (size_t slot = 0; slot < LTE_SLOTS; slot++) {
        const vfloat t = lane_splat(slot ? 1.0F : -1.0F);
        const vcomplex turn = lane_polar(lane_splat(multiple), 0.5F * t * estimate->turns);
        for (size_t antenna = 0; antenna < antennas; antenna++) {
            vcomplex *row = &estimator->residual[(antenna * LTE_SLOTS + slot) * count];
            for (size_t k = 0, at = antenna * count; k < count; k++, at++)
                row[k] = vc_mul_add(vc_scale_add(estimate->slope[at], t, estimate->mean[at]),
                                    vc_mul(reference[slot * count + k], turn), row[k]);
        }
    }
}

static vfloat residual_power(const struct pusch_estimator *estimator, uint32_t antennas)
{
    const size_t count = (size_t)antennas * LTE_SLOTS * estimator->filter.format->subcarriers;
    vfloat sum = lane_splat(1e-20F);
    for (size_t i = 0; i < count; i++)
        sum += vc_energy(estimator->residual[i]);
    return sum / (float)count;
}

static void separate(struct pusch_estimator *estimator, const struct pusch_reception *reception,
                     const struct dmrs_layer *layers, const vcomplex *const *references)
{
    struct layer_filter *filter = &estimator->filter;
    const uint32_t antennas = reception->antennas;
    filter->noise_power = first_noise_share * residual_power(estimator, antennas);
    for (uint32_t pass = 0; pass < PASSES; pass++) {
        vfloat taken = {0}; /* the share of the noise that went into the estimates */
        for (uint32_t layer = 0; layer < reception->layers; layer++) {
            struct layer_room room = room_of(layers, reception->layers, layer);
            room.crowded = pass == 0;
            if (pass > 0)
                add_layer(estimator, antennas, layer, references[layer], 1);
            layer_filter_run(filter, antennas, estimator->residual, references[layer], room,
                             &estimator->layers[layer]);
            add_layer(estimator, antennas, layer, references[layer], -1);
            taken +=
                estimator->layers[layer].freedom / (float)(LTE_SLOTS * filter->format->subcarriers);
        }
        taken = lane_min(taken, lane_splat(0.8F));
        filter->noise_power = residual_power(estimator, antennas) / (1.0F - taken);
        estimator->disturbance = filter->noise_power * (1.0F + taken);
    }
}

void pusch_estimate(struct pusch_estimator *estimator, const struct pusch_reception *reception,
                    const struct dmrs_layer *layers, const vcomplex *const *references)
{
    const struct pusch_format *format = estimator->filter.format;
    const size_t count = format->subcarriers;
    for (size_t row = 0; row < (size_t)reception->antennas * LTE_SLOTS; row++) {
        const size_t first =
            (row * format->slot_symbols + dmrs_symbol(format->slot_symbols)) * count;
        for (size_t k = 0; k < count; k++)
            estimator->residual[row * count + k] =
                vc_scale_add(reception->noise[first + k], lane_splat(reception->noise_amplitude),
                             reception->signal[first + k]);
    }
    if (reception->layers > 1) {
        separate(estimator, reception, layers, references);
    } else {
        layer_filter_run(&estimator->filter, reception->antennas, estimator->residual,
                         references[0], room_of(layers, 1, 0), estimator->layers);
        estimator->disturbance = estimator->filter.noise_power;
    }
    estimator->noise_power = estimator->filter.noise_power;
}

void pusch_estimate_at(const struct pusch_estimator *estimator, uint32_t antennas, uint32_t layer,
                       uint32_t symbol, size_t first, vcomplex *channel)
{
    const struct pusch_format *format = estimator->filter.format;
    const struct layer_estimate *estimate = &estimator->layers[layer];
    const float t = 2.0F * ((float)symbol - (float)dmrs_symbol(format->slot_symbols)) /
                        (float)format->slot_symbols -
                    1.0F;
    const vcomplex turn = lane_phasor(0.5F * t * estimate->turns);
    for (size_t antenna = 0; antenna < antennas; antenna++, first += format->subcarriers)
        for (size_t i = first; i < first + LTE_RB_SUBCARRIERS; i++)
            *channel++ =
                vc_mul(vc_scale_add(estimate->slope[i], lane_splat(t), estimate->mean[i]), turn);
}
