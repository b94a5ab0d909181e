/* The stages of the broadcast receiver, called directly on signals whose answer is known. */
#include "core/random_lanes.h"
#include "phy/atsc3/layers_lanes.h"
#include "tests/support/support.h"

enum { ANTENNAS = 2, SYMBOLS = 24, MIDDLE = 12 };

static const double sample_rate_hz = 6.912e6;

/* One path on each antenna, with a delay of 5 us. */
static float complex response_at(size_t antenna, size_t carrier)
{
    return (float complex)((antenna ? 2 * I : 0.5) *
                           phasor(-5e-6 * sample_rate_hz / OFDM_8K * (double)carrier));
}

/* A frame of pilots and dummy cells through that channel. */
static struct atsc3_reception receive_frame(float amplitude)
{
    const struct ofdm_format ofdm = {.fft = OFDM_8K,
                                     .guard = guard_interval_find(OFDM_8K, 1024, 6),
                                     .pilots = &pilot_patterns[4],
                                     .boost = 2,
                                     .sample_rate_hz = sample_rate_hz,
                                     .preamble_symbols = 1};
    struct ofdm_grid *grid = ARENA_NEW(&test_arena, struct ofdm_grid, 1);
    REQUIRE(grid && ofdm_grid_init(grid, &ofdm, &(uint32_t){SYMBOLS}, 1, &test_arena));
    const size_t size = ofdm_grid_size(grid);
    const struct atsc3_reception reception = {grid,
                                              ANTENNAS,
                                              0,
                                              iq_new(&test_arena, ANTENNAS * size),
                                              iq_new(&test_arena, ANTENNAS * size),
                                              amplitude,
                                              iq_new(&test_arena, ANTENNAS * size)};
    REQUIRE(!test_arena.failed);
    for (size_t i = 0; i < ANTENNAS * size; i++) {
        iq_set(reception.channel, i, response_at(i / size, i % grid->stride));
        iq_set(reception.signal, i, iq_get(reception.channel, i) * iq_get(grid->idle, i % size));
    }
    random_row_gaussians((struct row_stream){1}, 0, ANTENNAS * size, reception.noise.re,
                         reception.noise.im);
    return reception;
}

static const struct atsc3_stages *stages_of(const char *name)
{
    enum isa isa = ISA_BASELINE;
    struct error error;
    REQUIRE(isa_choose(&isa, &error));
    for (int32_t i = 0; atsc3_receivers[i].builds[0]; i++) {
        const struct receiver *receiver = part_at(atsc3_receivers, i, isa);
        if (strcmp(receiver->part.name, name) == 0)
            return receiver->stages;
    }
    stop_test(__FILE__, __LINE__, "no receiver %s", name);
}

TEST(combining_with_the_ideal_estimate_gives_the_cell_and_the_sum_of_the_gains)
{
    const struct atsc3_reception reception = receive_frame(0);
    const struct ofdm_grid *grid = reception.grid;
    const struct soft_cells equalised = {iq_new(&test_arena, ofdm_grid_size(grid)),
                                         ARENA_NEW(&test_arena, float, ofdm_grid_size(grid))};
    REQUIRE(!test_arena.failed);
    struct channel_estimate estimates[ANTENNAS];
    for (uint32_t antenna = 0; antenna < ANTENNAS; antenna++)
        estimates[antenna] = stages_of("ideal")->estimate(NULL, &reception, antenna, MIDDLE);
    equalise_symbol(&reception, MIDDLE, estimates, 0.1F, 0.01F, equalised);
    for (size_t k = 0, place = (size_t)MIDDLE * grid->stride; k < grid->carriers; k++, place++) {
        EXPECT_NEAR(cabsf(iq_get(equalised.values, place) - iq_get(grid->idle, place)), 0, 1e-5);
        EXPECT_NEAR(equalised.snr[place], 1 / (0.1 / 4.25 + 0.01), 1e-3);
    }
}

TEST(wiener_filters_for_one_static_path_average_their_pilots)
{
    /* 8 pilots in time on each of 32 carriers leave 1 / 256 of a pilot's noise. */
    const struct atsc3_reception reception = receive_frame(0.1F);
    const struct ofdm_grid *grid = reception.grid;
    const struct channel_prior prior = {0, 1, {{5e-6, 5e-6, 1}}};
    const struct atsc3_stages *stages = stages_of("wiener");
    const void *plan = stages->plan(
        &(struct atsc3_knowledge){grid, ANTENNAS, 1, .prior = &prior, .noise = &(double){0.01}},
        &test_arena);
    void *work = plan ? stages->workspace(plan, &test_arena) : NULL;
    REQUIRE(work);
    stages->begin(work, &reception);
    const double exact = 0.01 / ofdm_pattern(grid, MIDDLE)->scattered_power / 256;
    double mean = 0;
    for (uint32_t antenna = 0; antenna < ANTENNAS; antenna++) {
        const struct channel_estimate estimate =
            stages->estimate(work, &reception, antenna, MIDDLE);
        EXPECT_NEAR(estimate.error / exact, 1, 0.01);
        for (size_t k = 0; k < grid->carriers; k++)
            mean += energy_of(iq_get(estimate.response, k) - response_at(antenna, k)) /
                    (ANTENNAS * grid->carriers);
    }
    /* The band holds 36 lengths of the filter. */
    EXPECT_NEAR(mean / exact, 1, SIGMAS / sqrt(ANTENNAS * 36));
}

TEST(the_pilots_tell_the_noise_also_behind_an_estimate_that_absorbs_it)
{
    const struct atsc3_reception reception = receive_frame(0.1F);
    const struct ofdm_grid *grid = reception.grid;
    const struct iq_arrays response = iq_new(&test_arena, grid->stride);
    REQUIRE(!test_arena.failed);
    struct pilot_residuals exact = {0};
    struct pilot_residuals nearest = {0};
    for (uint32_t symbol = 1; symbol <= SYMBOLS; symbol++) {
        const struct symbol_pattern *pattern = ofdm_pattern(grid, symbol);
        const size_t row = reception_row(&reception, 0, symbol);
        residuals_add(&exact, &reception, 0, symbol, iq_at(reception.channel, row));
        /* Each carrier takes the error of the last scattered pilot. */
        float complex error = 0;
        for (size_t k = 0; k < grid->carriers; k++) {
            if (k % pattern->dx == 0 && pattern->pilots[k] != 0)
                error = reception_at(&reception, row + k) / pattern->pilots[k] - response_at(0, k);
            iq_set(response, k, response_at(0, k) + error);
        }
        residuals_add(&nearest, &reception, 0, symbol, response);
    }
    const double tolerance = SIGMAS / sqrt(exact.continual.count);
    EXPECT_NEAR(residuals_noise(&exact) / 0.01, 1, tolerance);
    EXPECT_NEAR(residuals_noise(&nearest) / (0.01 + 0.01 / ofdm_pattern(grid, 1)->scattered_power),
                1, tolerance);
}

TEST(cancelling_the_core_layer_leaves_the_enhanced_one)
{
    enum { CELLS = BICM_SHORT_BITS / 2 };
    const struct bicm_format coding = {BICM_SHORT_BITS, 4, 2, OUTER_BCH};
    const struct plp_format formats[2] = {{coding, CELLS}, {coding, CELLS, .injection_db = 10}};
    const struct plp_layout layout = {
        CELLS, 2, 0, {{0, PLP_CORE, {0, CELLS, 1}}, {1, PLP_ENHANCED, {0, CELLS, 1}}}};
    const struct frame_cycle cycle = {1, &layout, formats};
    static uint32_t places[CELLS];
    static float snr[2][2 * CELLS + LANES];
    for (uint32_t i = 0; i < CELLS; i++) {
        places[i] = i;
        snr[0][i] = 110;
    }
    struct routes routes;
    REQUIRE(routes_init(&routes, &cycle, &test_arena) &&
            routes_place(&routes, &cycle, places, &test_arena));
    const struct bicm *bicms[2] = {bicm_create(coding, &test_arena),
                                   bicm_create(coding, &test_arena)};
    const struct plp_codec codec = {bicms,
                                    {20, true},
                                    bicm_coder_create(&test_arena),
                                    {iq_new(&test_arena, routes.stream_cells), snr[1]}};
    const struct soft_cells grid = {iq_new(&test_arena, CELLS), snr[0]};
    uint8_t *payloads = ARENA_NEW(&test_arena, uint8_t, routes.payload_bytes);
    struct decoded_plps decoded = {ARENA_NEW(&test_arena, uint8_t, routes.payload_bytes)};
    REQUIRE(!test_arena.failed);
    random_row_bytes((struct row_stream){1}, routes.payload_bytes, payloads);
    layers_transmit(&codec, &routes, payloads, grid.values);
    layers_decode(&codec, &routes, grid, &decoded);
    assert_memory_equal(decoded.payloads, payloads, routes.payload_bytes);
    /* The core has 10 / 11 of the power, and the enhanced layer is noise to it. */
    for (size_t i = 0; i < CELLS; i++) {
        EXPECT_NEAR(codec.streams.snr[i], 100.0 / 11, 1e-4);
        EXPECT_NEAR(codec.streams.snr[CELLS + i], 10, 1e-4);
        EXPECT_NEAR(fabsf(codec.streams.values.re[CELLS + i]), M_SQRT1_2, 1e-5);
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(combining_with_the_ideal_estimate_gives_the_cell_and_the_sum_of_the_gains),
        CASE(wiener_filters_for_one_static_path_average_their_pilots),
        CASE(the_pilots_tell_the_noise_also_behind_an_estimate_that_absorbs_it),
        CASE(cancelling_the_core_layer_leaves_the_enhanced_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
