/* The practical receiver, which knows only the reference signals: a Wiener filter in the domain of
 * the discrete cosine transform (DCT) for each layer. docs/pusch.md gives the method. */
#include "core/lane_math.h"
#include "phy/lte/layer_filter_lanes.h"
#include "phy/lte/pusch_equaliser_lanes.h"

/* Each pass estimates every layer from what the others' estimates leave over. */
enum { PASSES = 3 };

/* Of the received power, until the first pass has left a residual to measure. */
static const float first_noise_share = 0.05F;

struct estimator {
    uint32_t antennas, layer_count;
    struct layer_filter filter;
    struct layer_estimate layers[LTE_MOST_LAYERS];
    vcomplex *residual; /* [antenna][slot][subcarrier] */
    vcomplex *block;    /* [layer][antenna][12] */
};

static void *create_workspace(const struct pusch_allocation *allocation, struct arena *arena)
{
    const size_t antennas = allocation->antennas;
    const size_t per_slot = antennas * allocation->format->subcarriers;
    struct estimator *estimator = ARENA_NEW(arena, struct estimator, 1);
    if (!estimator)
        return NULL;
    estimator->antennas = allocation->antennas;
    estimator->residual = ARENA_NEW(arena, vcomplex, (LTE_SLOTS * per_slot));
    estimator->block =
        ARENA_NEW(arena, vcomplex, (allocation->most_layers * antennas * LTE_RB_SUBCARRIERS));
    for (uint32_t layer = 0; layer < allocation->most_layers; layer++)
        estimator->layers[layer] = (struct layer_estimate){ARENA_NEW(arena, vcomplex, per_slot),
                                                           ARENA_NEW(arena, vcomplex, per_slot)};
    return layer_filter_init(&estimator->filter, allocation->format, allocation->antennas, arena)
               ? estimator
               : NULL;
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
static void add_layer(struct estimator *estimator, uint32_t antennas, uint32_t layer,
                      const vcomplex *reference, float multiple)
{
    const struct layer_estimate *estimate = &estimator->layers[layer];
    const size_t count = estimator->filter.format->subcarriers;
    for (size_t slot = 0; slot < LTE_SLOTS; slot++) {
        const vfloat t = lane_splat(slot ? 1.0F : -1.0F);
        const vcomplex rotation = lane_polar(lane_splat(multiple), 0.5F * t * estimate->cycles);
        for (size_t antenna = 0; antenna < antennas; antenna++) {
            vcomplex *row = &estimator->residual[(antenna * LTE_SLOTS + slot) * count];
            for (size_t k = 0, at = antenna * count; k < count; k++, at++)
                row[k] = vc_mul_add(vc_scale_add(estimate->slope[at], t, estimate->mean[at]),
                                    vc_mul(reference[slot * count + k], rotation), row[k]);
        }
    }
}

static vfloat residual_power(const struct estimator *estimator, uint32_t antennas)
{
    const size_t count = (size_t)antennas * LTE_SLOTS * estimator->filter.format->subcarriers;
    vfloat sum = lane_splat(1e-20F);
    for (size_t i = 0; i < count; i++)
        sum += vc_energy(estimator->residual[i]);
    return sum / (float)count;
}

/* Gives the noise power, together with that of the estimates' errors. */
static vfloat separate(struct estimator *estimator, const struct pusch_reception *reception)
{
    const vcomplex *const *references = reception->references;
    struct layer_filter *filter = &estimator->filter;
    const uint32_t antennas = reception->antennas;
    filter->noise_power = first_noise_share * residual_power(estimator, antennas);
    vfloat taken = {0}; /* the share of the noise that went into the estimates */
    for (uint32_t pass = 0; pass < PASSES; pass++) {
        taken = (vfloat){0};
        for (uint32_t layer = 0; layer < reception->layers; layer++) {
            struct layer_room room = room_of(reception->dmrs, reception->layers, layer);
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
    }
    return filter->noise_power * (1.0F + taken);
}

static void estimate_layers(void *workspace, const struct pusch_reception *reception,
                            struct pusch_channel *channel)
{
    struct estimator *estimator = workspace;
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
    estimator->layer_count = reception->layers;
    if (reception->layers > 1) {
        channel->noise_power = separate(estimator, reception);
        return;
    }
    layer_filter_run(&estimator->filter, reception->antennas, estimator->residual,
                     reception->references[0], room_of(reception->dmrs, 1, 0), estimator->layers);
    channel->noise_power = estimator->filter.noise_power;
}

static void channel_at(void *workspace, uint32_t symbol, size_t first,
                       struct pusch_channel *channel)
{
    const struct estimator *estimator = workspace;
    const struct pusch_format *format = estimator->filter.format;
    const size_t count = format->subcarriers;
    const size_t end = estimator->antennas * count;
    const float t = 2.0F * ((float)symbol - (float)dmrs_symbol(format->slot_symbols)) /
                        (float)format->slot_symbols -
                    1.0F;
    vcomplex *out = estimator->block;
    channel->stride = LTE_RB_SUBCARRIERS;
    for (uint32_t layer = 0; layer < estimator->layer_count; layer++) {
        const struct layer_estimate *estimate = &estimator->layers[layer];
        const vcomplex rotation = lane_phasor(0.5F * t * estimate->cycles);
        channel->of[layer] = out;
        for (size_t start = first; start < end; start += count)
            for (size_t i = start; i < start + LTE_RB_SUBCARRIERS; i++)
                *out++ = vc_mul(vc_scale_add(estimate->slope[i], lane_splat(t), estimate->mean[i]),
                                rotation);
    }
}

static void describe(const void *workspace, uint32_t layer, uint32_t lane, struct value *out)
{
    const struct estimator *estimator = workspace;
    value_add_float(out, "noise_power", estimator->filter.noise_power[lane]);
    value_add_float(out, "timing_offset_us", estimator->layers[layer].delay_s[lane] * 1e6F);
    value_add_float(out, "frequency_offset_hz",
                    estimator->layers[layer].cycles[lane] * (float)(LTE_SLOTS / LTE_SUBFRAME_S));
}

/* Half a cycle from one slot's reference symbol to the next is 1000 Hz. */
const struct pusch_stages pusch_dmrs_estimator = {create_workspace, estimate_layers, channel_at,
                                                  describe, .frequency_range_hz = 1000};

const struct receiver pusch_dct_wiener PER_ISA(pusch_dct_wiener) = {
    {"dct_wiener",
     "estimates the channel, noise, timing and frequency from the reference symbols, with a Wiener "
     "filter in the delay domain.",
     .alias = "best"},
    .stages = &pusch_dmrs_estimator,
};
