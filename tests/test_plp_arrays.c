/* The broadcast frame's cut at the antennas, and receivers in plain C on it. */
#include "tests/support/support.h"

/* The cycle's end cuts a block of A short, and with it one of the enhanced PLP. */
static const char layered[] =
    "{link: plp, frame: {fft: 8k, symbols: 3, preamble_cells: 500}, plps: [{id: B, fec_blocks: 2, "
    "modulation: 64qam, code_rate: 4/15, code_length: 16200, time_interleaver: hybrid}, "
    "{id: A, size: 10000, code_rate: 4/15, code_length: 16200}, {id: E, size: 9000, modulation: "
    "16qam, "
    "code_rate: 3/15, code_length: 16200, injection_db: 6}], channel: {profile: tu6, rx_antennas: "
    "2}, "
    "receiver: {estimator: ideal, iterations: 10}, sweep: {snr_db: [-2, 20]}, stop: {trials: 2}}";

/* On AWGN, where a cell needs no equaliser. */
static const char plain[] =
    "{link: plp, frame: {fft: 8k, symbols: 3}, plps: [{id: A, fec_blocks: 1, code_length: 16200}, "
    "{id: B, size: 9000, code_rate: 7/15, code_length: 16200, outer_code: crc}], peaks: {measure: "
    "false}, "
    "receiver: {estimator: ideal, iterations: 10}, sweep: {snr_db: [-3, 4]}, stop: {trials: 2}}";

static const char *const channel_and_noise[] = {"channel", "noise_variance", NULL};

static bool give_channel(void *state, struct trial_arrays *trials, struct error *error)
{
    (void)state, (void)error;
    memcpy(trial_answer(trials, "channel"), trial_input(trials, "channel"),
           trial_find(trials, "channel", true)->size * sizeof(float complex));
    return true;
}

TEST(the_true_channel_as_an_answer_equals_the_ideal_receiver)
{
    static const struct receiver mine = {
        {"mine"}, .genie = channel_and_noise, .receive = give_channel};
    register_receiver(&mine);
    const char *channel = "channel={model: waveform, profile: tu6, doppler_hz: 50, rx_antennas: 2}";
    const struct study *ideal = simulate(layered, SETS(channel, "peaks.reduction=clipping"));
    const struct study *own = simulate(
        layered, SETS(channel, "peaks.reduction=clipping", "receiver={use: mine, iterations: 10}"));
    REQUIRE(same_counts(&ideal->results, &own->results));
    REQUIRE(rate_at(own, "ber.E", 0) > 0 && rate_at(own, "ber.E", 1) == 0);
}

TEST(without_the_noise_power_an_estimate_decodes_at_the_same_snr)
{
    static const char *const channel[] = {"channel", NULL};
    static const struct receiver mine = {{"mine"}, .genie = channel, .receive = give_channel};
    register_receiver(&mine);
    /* The code's threshold lies between the middle two. */
    const char *sweep = "sweep.snr_db=[-50, 0.3, 2, 100]";
    const struct study *studies[] = {simulate(plain, SETS(sweep, "receiver={estimator: ideal}")),
                                     simulate(plain, SETS(sweep, "receiver={use: mine}"))};
    for (size_t i = 0; i < COUNT_OF(studies); i++)
        for (size_t point = 0; point < 4; point++)
            REQUIRE(rate_at(studies[i], "bler.A", point) == (point < 2));
}

/* QPSK has its first bit on the imaginary part. */
static bool give_llr(void *state, struct trial_arrays *trials, struct error *error)
{
    (void)state, (void)error;
    const float complex *received = trial_input(trials, "received");
    const int32_t *places = trial_input(trials, "cell_place");
    const float snr = 1 / *(const float *)trial_input(trials, "noise_variance");
    float *llr = trial_answer(trials, "llr");
    for (size_t cell = 0, cells = trial_extent(trials, "cell"); cell < cells; cell++) {
        const float complex y = places[cell] < 0 ? 0 : received[places[cell]];
        llr[2 * cell] = cimagf(y) * snr * (float)(2 * M_SQRT2);
        llr[2 * cell + 1] = crealf(y) * snr * (float)(2 * M_SQRT2);
    }
    return true;
}

TEST(exact_soft_bits_as_an_answer_equal_the_ideal_receiver)
{
    static const struct receiver mine = {{"mine"}, .genie = channel_and_noise, .receive = give_llr};
    register_receiver(&mine);
    const struct study *ideal = simulate(plain, NULL);
    const struct study *own = simulate(plain, SETS("receiver={use: mine, iterations: 10}"));
    REQUIRE(same_counts(&ideal->results, &own->results));
    REQUIRE(rate_at(own, "ber.B", 0) > 0 && rate_at(own, "ber.B", 1) == 0);
}

static const uint8_t *true_bits;

/* Wrong in the first three bits, and in the last, whose block is not counted. */
static bool give_bits(void *state, struct trial_arrays *trials, struct error *error)
{
    (void)state, (void)error;
    const size_t count = trial_extent(trials, "bit");
    uint8_t *bits = trial_answer(trials, "bits");
    for (size_t i = 0; i < count; i++)
        bits[i] = true_bits[i] ^ (i < 3 || i == count - 1);
    return !trial_input(trials, "bits") && !trial_input(trials, "channel");
}

static const void *elements(const char *yaml, const char *name, size_t *size)
{
    const void *data = NULL;
    *size = array_of(yaml, NULL, 5, name, &data)->size;
    return data;
}

TEST(bits_as_an_answer_are_counted_as_they_are)
{
    static const struct receiver mine = {{"mine"}, .receive = give_bits};
    register_receiver(&mine);
    size_t size = 0;
    true_bits = elements(plain, "bits", &size);
    const struct value *trace = trace_of(plain, SETS("receiver={use: mine}"), 5);
    REQUIRE(number_at(trace, "plps.0.bit_errors") == 3 &&
            number_at(trace, "plps.1.bit_errors") == 0);
    REQUIRE(!value_get(at(trace, "powers"), "estimator_error"));
    EXPECT_HAS(refusal_from(plain, SETS("receiver={use: mine}", "channel.profile=iid")),
               "told the channel");
}

TEST(the_arrays_rebuild_the_received_grid)
{
    size_t size = 0;
    size_t grid = 0;
    const int32_t *formats = elements(layered, "plp_format", &size);
    const float complex *points = elements(layered, "constellation", &size);
    const int32_t *place = elements(layered, "cell_place", &size);
    const float *amplitude = elements(layered, "cell_amplitude", &size);
    const uint8_t *bit = elements(layered, "coded_bits", &size);
    const float complex *sent = elements(layered, "sent", &grid);
    const float complex *reference = elements(layered, "reference", &grid);
    float complex *rebuilt = ARENA_NEW(&test_arena, float complex, grid);
    REQUIRE(rebuilt);
    for (size_t plp = 0; plp < 3; plp++, formats += 5, points += 256) {
        for (int32_t cell = 0; cell < formats[0] * formats[2] / formats[1];
             cell++, place++, amplitude++) {
            size_t label = 0;
            for (int32_t i = 0; i < formats[1]; i++)
                label = label << 1 | *bit++;
            if (*place >= 0)
                rebuilt[*place] += *amplitude * points[label];
        }
    }
    size_t cells = 0;
    size_t pilots = 0;
    for (size_t i = 0; i < grid; i++) {
        cells += rebuilt[i] != 0;
        pilots += i >= grid - 6913 && reference[i] != 0;
        if (rebuilt[i] + reference[i] != 0)
            EXPECT_NEAR(cabsf(rebuilt[i] + reference[i] - sent[i]), 0, 1e-6);
    }
    REQUIRE(cells == 2 * 2700 + 10000 && pilots == 6913 - 6287);

    const float complex *channel = elements(layered, "channel", &size);
    const float complex *signal = elements(layered, "signal", &size);
    const float complex *noise = elements(layered, "noise", &size);
    const float complex *received = elements(layered, "received", &size);
    REQUIRE(size == 2 * grid);
    double power = 0;
    for (size_t i = 0; i < size; i++) {
        EXPECT_NEAR(cabsf(signal[i] - channel[i] * sent[i % grid]), 0, 1e-5);
        EXPECT_NEAR(cabs(received[i] - signal[i] - db_to_amplitude(2) * noise[i]), 0, 1e-5);
        if (i % grid >= 6913 && reference[i % grid] == 0)
            power += energy_of(signal[i]) / (2 * 3 * 6287);
    }
    EXPECT_NEAR(power, number_at(trace_of(layered, NULL, 5), "powers.received"), 1e-5);
}

TEST(the_decided_bits_have_the_errors_of_the_trace)
{
    size_t size = 0;
    const int32_t *formats = elements(layered, "plp_format", &size);
    const uint8_t *counted = elements(layered, "counted", &size);
    assert_memory_equal(counted, ((const uint8_t[]){1, 1, 1, 0, 1, 1, 0}), 7);
    const uint8_t *sent = elements(layered, "bits", &size);
    const uint8_t *decided = elements(layered, "decided_bits", &size);
    const struct value *trace = trace_of(layered, NULL, 5);
    for (size_t plp = 0; plp < 3; plp++, formats += 5) {
        double errors = 0;
        for (int32_t block = 0; block < formats[0]; block++, counted++)
            for (int32_t i = 0; i < formats[4]; i++)
                errors += (*sent++ != *decided++) && *counted;
        REQUIRE(errors == number_at(trace, format("plps.%zu.bit_errors", plp)));
    }
    REQUIRE(number_at(trace, "plps.2.bit_errors") > 0);
}

TEST(the_genie_gives_the_statistics_in_units_of_the_grid)
{
    static const char echo[] =
        "{link: plp, frame: {fft: 8k, symbols: 2}, plps: [{fec_blocks: 1, code_length: 16200}], "
        "channel: {profile: flat, doppler_hz: 30, model: waveform}, echoes: [{delay_us: 100}], "
        "sweep: {snr_db: 0}}";
    size_t size = 0;
    const float *clusters = elements(echo, "delay_clusters", &size);
    const double exact[] = {-1.0 / 8192, 1.0 / 8192, 0.5, 690.2 / 8192, 692.2 / 8192, 0.5};
    REQUIRE(size == COUNT_OF(exact));
    for (size_t i = 0; i < COUNT_OF(exact); i++)
        EXPECT_NEAR(clusters[i], exact[i], 1e-7);
    EXPECT_NEAR(*(const float *)elements(echo, "doppler", &size), 30 * 9216 / 6.912e6, 1e-7);
    EXPECT_NEAR(*(const float *)elements(echo, "interference", &size),
                pow(M_PI * 30 / 843.75, 2) / 6 * 7206.33 / 6913, 1e-7);
}

TEST(best_is_another_name_of_the_wiener_receiver)
{
    REQUIRE(same_counts(
        &simulate(layered, SETS("receiver={estimator: best, iterations: 2}"))->results,
        &simulate(layered, SETS("receiver={estimator: wiener, iterations: 2}"))->results));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_true_channel_as_an_answer_equals_the_ideal_receiver),
        CASE(without_the_noise_power_an_estimate_decodes_at_the_same_snr),
        CASE(exact_soft_bits_as_an_answer_equal_the_ideal_receiver),
        CASE(bits_as_an_answer_are_counted_as_they_are),
        CASE(the_arrays_rebuild_the_received_grid),
        CASE(the_decided_bits_have_the_errors_of_the_trace),
        CASE(the_genie_gives_the_statistics_in_units_of_the_grid),
        CASE(best_is_another_name_of_the_wiener_receiver),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
