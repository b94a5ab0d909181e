#include "phy/atsc3/estimator_lanes.h"

#include "core/samples_lanes.h"
#include "core/units.h"

static uint32_t column_count(const struct symbol_pattern *pattern)
{
    return pattern->carriers / pattern->dx + 1;
}

void estimator_take_pilots(const struct estimator *estimator, struct noisy_grid received,
                           struct split pilots)
{
    const struct ofdm_grid *grid = estimator->grid;
    for (uint32_t symbol = 0; symbol < grid->symbols; symbol++) {
        const struct symbol_pattern *pattern = ofdm_pattern(grid, symbol);
        const uint32_t kind = grid->kinds[symbol];
        const uint32_t step = kind >= SYMBOL_DATA ? grid->format.pilots->dy : 1;
        const float scale = (float)(1 / pattern->scattered_power);
        for (uint32_t column = kind >= SYMBOL_DATA ? kind - SYMBOL_DATA : 0;
             column < column_count(pattern); column += step) {
            const uint32_t carrier = pattern->first + column * pattern->dx;
            const size_t place = (size_t)symbol * grid->stride + carrier;
            const float complex value = split_get(received.signal, place) +
                                        received.amplitude * split_get(received.noise, place);
            split_set(pilots, (size_t)symbol * estimator->column_stride + column,
                      value * (scale * pattern->pilots[carrier]));
        }
    }
}

static void filter_along_time(const struct estimator *estimator, const struct time_filter *filter,
                              struct split pilots, uint32_t count, struct split columns)
{
    vfloat weights[ESTIMATOR_PILOTS * OFDM_MOST_DY];
    for (size_t i = 0; i < filter->count; i++)
        weights[i] =
            lane_look_up16(&filter->weights[i * OFDM_MOST_DY], lane_indices() & (OFDM_MOST_DY - 1));
    for (size_t column = 0; column < count; column += LANES) {
        vcomplex sum = {0};
        for (size_t i = 0; i < filter->count; i++)
            sum = vc_scale_add(
                split_load(pilots, (filter->first + i) * estimator->column_stride + column),
                weights[i], sum);
        split_store(columns, column, sum);
    }
}

/* Near the band's edges the filter stands still, and each carrier has weights of its own. */
static void filter_edge(const float complex *weights, struct split columns, uint32_t from,
                        uint32_t to, struct split response)
{
    for (size_t carrier = from; carrier < to; carrier++) {
        float complex sum = 0;
        for (size_t i = 0; i < ESTIMATOR_COLUMNS; i++)
            sum += complex_product(weights[carrier * ESTIMATOR_COLUMNS + i], split_get(columns, i));
        split_set(response, carrier, sum);
    }
}

static void filter_along_frequency(const float complex *weights, struct split columns,
                                   uint32_t count, uint32_t dx, struct split response)
{
    const uint32_t middle = (ESTIMATOR_COLUMNS / 2 - 1) * dx;
    const size_t last = count - ESTIMATOR_COLUMNS; /* where the filter can begin */
    filter_edge(weights, columns, 0, middle, response);
    for (size_t first = 0; first < last; first += LANES) {
        for (size_t carrier = middle; carrier < middle + dx; carrier++) {
            const float complex *own = &weights[carrier * ESTIMATOR_COLUMNS];
            vcomplex even = {0};
            vcomplex odd = {0};
            for (size_t i = 0; i < ESTIMATOR_COLUMNS; i += 2) {
                even = vc_mul_add(vc_splat(own[i]), split_load(columns, first + i), even);
                odd = vc_mul_add(vc_splat(own[i + 1]), split_load(columns, first + i + 1), odd);
            }
            const vcomplex sum = vc_add(even, odd);
            for (uint32_t lane = 0; lane < MIN(LANES, last - first); lane++)
                split_set(response, (first + lane) * dx + carrier, vc_lane(sum, lane));
        }
    }
    filter_edge(weights, split_at(columns, last), middle, (ESTIMATOR_COLUMNS - 1) * dx + 1,
                split_at(response, last * dx));
}

void estimator_run(const struct estimator *estimator, struct split pilots, uint32_t symbol,
                   struct split columns, struct split response)
{
    const struct symbol_pattern *pattern = ofdm_pattern(estimator->grid, symbol);
    const struct time_filter *filter = &estimator->along_time[symbol];
    if (filter->count)
        filter_along_time(estimator, filter, pilots, column_count(pattern), columns);
    else
        columns = split_at(pilots, (size_t)symbol * estimator->column_stride);
    filter_along_frequency(filter->count ? estimator->data.weights : estimator->preamble.weights,
                           columns, column_count(pattern), pattern->dx,
                           split_at(response, pattern->first));
}
