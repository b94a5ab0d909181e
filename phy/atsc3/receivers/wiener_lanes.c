/* Wiener filters on the scattered pilots, along time and then along frequency. */
#include "core/iq_arrays_lanes.h"
#include "core/samples_lanes.h"
#include "core/units.h"
#include "phy/atsc3/estimator.h"

struct workspace {
    const struct estimator *estimators; /* [point] */
    struct iq_arrays pilots;    /* [antenna][symbol][column_stride], and 0 where there is none */
    struct iq_arrays columns;   /* [column_stride] */
    struct iq_arrays responses; /* [antenna][stride] */
};

static void *create_workspace(const void *plan, struct arena *arena)
{
    const struct estimator *estimator = plan;
    const size_t antennas = estimator->antennas;
    struct workspace *work = ARENA_NEW(arena, struct workspace, 1);
    if (work)
        *work = (struct workspace){
            plan, iq_new(arena, antennas * estimator->grid->symbols * estimator->column_stride),
            iq_new(arena, estimator->column_stride),
            iq_new(arena, antennas * estimator->grid->stride)};
    return arena->failed ? NULL : work;
}

static uint32_t column_count(const struct symbol_pattern *pattern)
{
    return pattern->carriers / pattern->dx + 1;
}

/* Divides each scattered pilot by what was sent. */
static void take_pilots(void *memory, const struct atsc3_reception *reception)
{
    const struct workspace *work = memory;
    const struct ofdm_grid *grid = reception->grid;
    for (size_t row = 0; row < (size_t)reception->antennas * grid->symbols; row++) {
        const uint32_t symbol = (uint32_t)(row % grid->symbols);
        const struct symbol_pattern *pattern = ofdm_pattern(grid, symbol);
        const uint32_t kind = grid->kinds[symbol];
        const uint32_t step = kind >= SYMBOL_DATA ? grid->format.pilots->dy : 1;
        const float scale = (float)(1 / pattern->scattered_power);
        for (uint32_t column = kind >= SYMBOL_DATA ? kind - SYMBOL_DATA : 0;
             column < column_count(pattern); column += step) {
            const uint32_t carrier = pattern->first + column * pattern->dx;
            const float complex value = reception_at(reception, row * grid->stride + carrier);
            iq_set(work->pilots, row * work->estimators->column_stride + column,
                   value * (scale * pattern->pilots[carrier]));
        }
    }
}

static void filter_along_time(const struct estimator *estimator, const struct time_filter *filter,
                              struct iq_arrays pilots, uint32_t count, struct iq_arrays columns)
{
    vfloat weights[ESTIMATOR_PILOTS * OFDM_MOST_DY];
    for (size_t i = 0; i < filter->count; i++)
        weights[i] =
            lane_look_up16(&filter->weights[i * OFDM_MOST_DY], lane_indices() & (OFDM_MOST_DY - 1));
    for (size_t column = 0; column < count; column += LANES) {
        vcomplex sum = {0};
        for (size_t i = 0; i < filter->count; i++)
            sum = vc_scale_add(
                iq_load(pilots, (filter->first + i) * estimator->column_stride + column),
                weights[i], sum);
        iq_store(columns, column, sum);
    }
}

/* Near the band's edges the filter stands still, and each carrier has weights of its own. */
static void filter_edge(const float complex *weights, struct iq_arrays columns, uint32_t from,
                        uint32_t to, struct iq_arrays response)
{
    for (size_t carrier = from; carrier < to; carrier++) {
        float complex sum = 0;
        for (size_t i = 0; i < ESTIMATOR_COLUMNS; i++)
            sum += complex_product(weights[carrier * ESTIMATOR_COLUMNS + i], iq_get(columns, i));
        iq_set(response, carrier, sum);
    }
}

static void filter_along_frequency(const float complex *weights, struct iq_arrays columns,
                                   uint32_t count, uint32_t dx, struct iq_arrays response)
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
                even = vc_mul_add(vc_splat(own[i]), iq_load(columns, first + i), even);
                odd = vc_mul_add(vc_splat(own[i + 1]), iq_load(columns, first + i + 1), odd);
            }
            const vcomplex sum = vc_add(even, odd);
            for (uint32_t lane = 0; lane < MIN(LANES, last - first); lane++)
                iq_set(response, (first + lane) * dx + carrier, vc_lane(sum, lane));
        }
    }
    filter_edge(weights, iq_at(columns, last), middle, (ESTIMATOR_COLUMNS - 1) * dx + 1,
                iq_at(response, last * dx));
}

static struct channel_estimate estimate(void *memory, const struct atsc3_reception *reception,
                                        uint32_t antenna, uint32_t symbol)
{
    const struct workspace *work = memory;
    const struct estimator *estimator = &work->estimators[reception->point];
    const struct iq_arrays pilots =
        iq_at(work->pilots, (size_t)antenna * estimator->grid->symbols * estimator->column_stride);
    const struct iq_arrays response = ofdm_row(estimator->grid, work->responses, antenna);
    struct iq_arrays columns = work->columns;
    const struct symbol_pattern *pattern = ofdm_pattern(estimator->grid, symbol);
    const struct time_filter *filter = &estimator->along_time[symbol];
    if (filter->count)
        filter_along_time(estimator, filter, pilots, column_count(pattern), columns);
    else
        columns = iq_at(pilots, (size_t)symbol * estimator->column_stride);
    filter_along_frequency(filter->count ? estimator->data.weights : estimator->preamble.weights,
                           columns, column_count(pattern), pattern->dx,
                           iq_at(response, pattern->first));
    return (struct channel_estimate){response, estimator->error[symbol]};
}

/* FEC blocks share the error of the estimate, which adds less variance than failing in pairs would:
 * see docs/validation.md. */
const struct receiver atsc3_wiener PER_ISA(atsc3_wiener) = {
    {"wiener",
     "runs Wiener filters on the pilots, and is told the noise power, the Doppler spread "
     "and each transmitter's power and span of delays.",
     .alias = "best"},
    .genie = (const char *const[]){"noise_variance", "interference", "distortion", "doppler",
                                   "delay_clusters", NULL},
    .stages = &(const struct atsc3_stages){estimators_create, create_workspace, take_pilots,
                                           estimate, .burst_blocks = 2},
};
