/* Receivers in plain C on the PUSCH, and its arrays. */
#include "sim/links/pusch/link.h"
#include "tests/support/support.h"

enum { ROWS = 12, SYMBOLS = 14, PLACES = 12 * ROWS, MOST = 4 };

static const char *const told_all[] = {"channel", "noise_variance", NULL};

static bool give_channel(void *state, struct trial_arrays *trials, struct error *error)
{
    (void)state, (void)error;
    memcpy(trial_answer(trials, "channel"), trial_input(trials, "channel"),
           trial_find(trials, "channel", true)->size * sizeof(float complex));
    return true;
}

static const struct receiver echo = {{"echo"}, .genie = told_all, .receive = give_channel};

static void expect_same(const struct study *study, const char *metric, size_t points)
{
    for (size_t point = 0; point < points; point++)
        EXPECT(rate_at(study, metric, point) == rate_at(study, metric, points + point),
               "%s at point %zu", metric, point);
    EXPECT(rate_at(study, metric, 0) > 0, "%s has no events", metric);
}

TEST(the_true_channel_as_an_answer_equals_the_ideal_receiver)
{
    static const char *const metrics[] = {"bler.0",     "bler.1",     "bler.2",
                                          "ber",        "throughput", "residual_bler",
                                          "ack_missed", "dtx_to_ack", "ri_error"};
    register_receiver(&echo);
    const struct study *study = simulate(
        "{link: pusch, pusch: {n_prb: 1, mcs: 11, max_transmissions: 2, ack_bits: 2, ri_bits: 1}, "
        "users: [{rank: 3}, {first_prb: 3, dtx_probability: 0.5}, {field: 1}], "
        "channel: {profile: eva, doppler_hz: 70, rx_antennas: 4}, "
        "receiver: {dtx: cfar, dtx_to_ack: 0.1}, sweep: {snr_db: [-6, 6]}, stop: {trials: 200}, "
        "compare: {ideal: {receiver.estimator: ideal}, own: {receiver.use: echo}}}",
        NULL);
    for (size_t m = 0; m < COUNT_OF(metrics); m++)
        expect_same(study, metrics[m], 2);
    EXPECT_NEAR(rate_at(study, "channel_mse", 2), 0, 0);
}

/* Least squares on each reference symbol, held over its slot. */
static bool give_least_squares(void *state, struct trial_arrays *trials, struct error *error)
{
    (void)state, (void)error;
    const float complex *received = trial_input(trials, "received");
    const float complex *reference = trial_input(trials, "reference");
    float complex *channel = trial_answer(trials, "channel");
    for (size_t l = 0; l < SYMBOLS; l++)
        for (size_t k = 0; k < ROWS; k++)
            channel[l * ROWS + k] =
                received[(l / 7 * 7 + 3) * ROWS + k] * conjf(reference[l / 7 * ROWS + k]);
    return trial_input(trials, "noise_variance") == NULL;
}

TEST(a_least_squares_estimate_errs_by_the_noise_power_and_decodes)
{
    static const struct receiver own = {{"own"}, .receive = give_least_squares};
    register_receiver(&own);
    const struct study *study =
        simulate("{link: pusch, pusch: {n_prb: 1, mcs: 5}, receiver: {use: own}, "
                 "sweep: {snr_db: 12}, stop: {trials: 500}}",
                 NULL);
    EXPECT_NEAR(PUSCH_LARGEST_MSE * rate_at(study, "channel_mse", 0) / db_to_power(-12), 1,
                SIGMAS / sqrt(500 * 2 * ROWS));
    EXPECT_NEAR(rate_at(study, "bler", 0), 0, 0);
}

/* Zero forcing of one resource element, with as many antennas as layers. */
static void solve(const struct trial_arrays *trials, size_t element, double complex *out)
{
    const size_t count = trial_extent(trials, "layer");
    const float complex *received = trial_input(trials, "received");
    const float complex *channel = trial_input(trials, "channel");
    double complex rows[MOST][MOST + 1] = {0};
    for (size_t a = 0; a < count; a++) {
        for (size_t layer = 0; layer < count; layer++)
            rows[a][layer] = channel[(layer * count + a) * SYMBOLS * ROWS + element];
        rows[a][count] = received[a * SYMBOLS * ROWS + element];
    }
    for (size_t pivot = 0; pivot < count; pivot++)
        for (size_t a = 0; a < count; a++)
            for (size_t i = count + 1; a != pivot && i-- > pivot;)
                rows[a][i] -= rows[pivot][i] * rows[a][pivot] / rows[pivot][pivot];
    for (size_t layer = 0; layer < count; layer++)
        out[layer] = rows[layer][count] / rows[layer][layer];
}

/* QPSK on one resource block. The ratios are exact on AWGN. */
static bool give_ratios(void *state, struct trial_arrays *trials, struct error *error)
{
    (void)state, (void)error;
    const uint8_t *is_data = trial_input(trials, "is_data");
    const double scale =
        sqrt(8.0 / ROWS) / (double)*(const float *)trial_input(trials, "noise_variance");
    float *llr = trial_answer(trials, "llr");
    for (size_t l = 0, column = 0; l < SYMBOLS; column += is_data[l++]) {
        double complex layers[ROWS][MOST] = {0};
        for (size_t k = 0; is_data[l] && k < ROWS; k++)
            solve(trials, l * ROWS + k, layers[k]);
        for (size_t i = 0; is_data[l] && i < trial_extent(trials, "layer") * ROWS; i++) {
            double complex sum = 0;
            for (size_t k = 0; k < ROWS; k++)
                sum += layers[k][i / ROWS] * phasor((double)(k * i % ROWS) / ROWS);
            float *own = &llr[2 * (i / ROWS * PLACES + column * ROWS + i % ROWS)];
            own[0] = (float)(creal(sum) * scale);
            own[1] = (float)(cimag(sum) * scale);
        }
    }
    return true;
}

/* The ratio of one bit of control information: both bits of a symbol carry it, scrambled alike. */
static float control_ratio(struct trial_arrays *trials, int32_t kind)
{
    const int32_t *control = trial_input(trials, "control");
    const uint8_t *scrambling = trial_input(trials, "scrambling");
    const float *llr = trial_answer(trials, "llr");
    float sum = 0;
    for (size_t i = 0; i < PLACES; i++)
        if (control[i] == kind)
            sum += (llr[2 * i] + llr[2 * i + 1]) * (scrambling[2 * i] ? -1.0F : 1.0F);
    return sum;
}

static bool give_ratios_and_control(void *state, struct trial_arrays *trials, struct error *error)
{
    give_ratios(state, trials, error);
    *(uint8_t *)trial_answer(trials, "ack") = control_ratio(trials, 1) < 0;
    *(uint8_t *)trial_answer(trials, "ri") = control_ratio(trials, 2) < 0;
    /* Far below where the built-in detector's threshold may lie. */
    *(float *)trial_answer(trials, "presence") = fabsf(control_ratio(trials, 1)) - 1000;
    return true;
}

static const struct receiver data_only = {{"data"}, .genie = told_all, .receive = give_ratios};
static const struct receiver whole = {
    {"whole"}, .genie = told_all, .receive = give_ratios_and_control};

static const char with_control[] =
    "{link: pusch, pusch: {n_prb: 1, mcs: 9, ack_bits: 1, ack_symbols: 8, ri_bits: 1, "
    "ri_offset_index: 0}, sweep: {snr_db: 0}, stop: {trials: 32}}";

/* Rounding to soft bits may tip a block here and there. */
TEST(exact_ratios_do_as_well_as_the_ideal_receiver_over_retransmissions)
{
    static const char *const metrics[] = {"bler", "residual_bler", "throughput", "ack_missed",
                                          "ri_error"};
    register_receiver(&whole);
    const struct study *study =
        simulate(with_control,
                 SETS("pusch.max_transmissions=2", "pusch.ack_symbols=1", "receiver.dtx=none",
                      "sweep.snr_db=[-2, 2]", "stop.trials=1000",
                      "compare={ideal: {receiver.estimator: ideal}, own: {receiver.use: whole}}"));
    for (size_t m = 0; m < COUNT_OF(metrics); m++) {
        EXPECT(rate_at(study, metrics[m], 0) > 0.01, "%s", metrics[m]);
        for (size_t point = 0; point < 2; point++)
            EXPECT_NEAR(rate_at(study, metrics[m], 2 + point), rate_at(study, metrics[m], point),
                        0.003);
    }
}

TEST(ratios_reach_their_codewords_on_several_layers)
{
    register_receiver(&data_only);
    const struct study *study = simulate(
        "{link: pusch, pusch: {n_prb: 1, mcs: 9}, users: [{}, {rank: 3, field: 1}], channel: "
        "{profile: flat, rx_antennas: 4}, receiver: {use: data}, sweep: {snr_db: [-30, 100]}, "
        "stop: {trials: 64}}",
        NULL);
    EXPECT_NEAR(rate_at(study, "bler", 0), 1, 0);
    EXPECT_NEAR(rate_at(study, "bler", 1), 0, 0);
}

TEST(the_calibration_serves_presence_and_the_detector_behind_a_given_channel)
{
    register_receiver(&whole);
    register_receiver(&echo);
    const struct study *study = simulate(
        with_control, SETS("users=[{dtx_probability: 0.5}]", "stop.trials=6000",
                           "receiver={dtx_to_ack: 0.05, calibration_samples: 4000, iterations: 1}",
                           "compare={a: {receiver.use: whole}, b: {receiver.use: echo}}"));
    for (size_t point = 0; point < 2; point++) {
        EXPECT_NEAR(rate_at(study, "dtx_to_ack", point), 0.05,
                    SIGMAS * hypot(error_at(study, "dtx_to_ack", point), sqrt(0.05 / 4000)));
        REQUIRE(rate_at(study, "ack_missed", point) < 0.5);
    }
    REQUIRE(study->results.parameters[0].values[0] < -900);
}

/* For the payloads f0 and 0f0f, with one wrong bit unless the redundancy version is 2. */
static bool give_bits(void *state, struct trial_arrays *trials, struct error *error)
{
    (void)state, (void)error;
    const int32_t *rv = trial_input(trials, "rv");
    const int32_t *tbs = trial_input(trials, "tbs");
    const size_t longest = trial_extent(trials, "payload_bit");
    uint8_t *bits = trial_answer(trials, "bits");
    for (size_t q = 0; q < trial_extent(trials, "codeword"); q++)
        for (size_t i = 0; i < longest; i++)
            bits[q * longest + i] =
                i >= (size_t)tbs[q] || (i / 4 % 2 == q) != (i == 5 && rv[q] != 2);
    return true;
}

TEST(given_bits_drive_the_retransmissions)
{
    static const struct receiver own = {{"own"}, .receive = give_bits};
    register_receiver(&own);
    const struct study *study =
        simulate("{link: pusch, pusch: {n_prb: 1, modulation: qpsk, tbs: 8, max_transmissions: 4}, "
                 "users: [{rank: 3, payload_hex: f00f0f}], channel: {rx_antennas: 4}, "
                 "receiver: {use: own}, sweep: {snr_db: 30}, stop: {trials: 50}}",
                 NULL);
    EXPECT_NEAR(rate_at(study, "bler", 0), 1, 0);
    EXPECT_NEAR(rate_at(study, "ber", 0), 2.0 / 24, 1e-9);
    EXPECT_NEAR(rate_at(study, "residual_bler", 0), 0, 0);
    EXPECT_NEAR(rate_at(study, "throughput", 0), 0.5, 1e-9);
    REQUIRE(isnan(rate_at(study, "undetected_error", 0)) &&
            isnan(rate_at(study, "channel_mse", 0)));
}

static bool give_ratios_and_ack(void *state, struct trial_arrays *trials, struct error *error)
{
    *(uint8_t *)trial_answer(trials, "ack") = 1;
    return give_ratios(state, trials, error);
}

TEST(control_information_is_never_taken_from_another_receiver)
{
    static const struct receiver acks = {
        {"acks"}, .genie = told_all, .receive = give_ratios_and_ack};
    static const char *const cases[][2] = {
        {"receiver={use: data}", "must give 'ack' beside 'llr'"},
        {"receiver={use: acks}", "must give 'presence' beside 'llr'"},
        {"receiver={use: acks, dtx: none}", "must give 'ri' beside 'llr'"},
        {"receiver={use: whole, dtx: cfar}", "formula of cfar does not hold"},
    };
    register_receiver(&data_only);
    register_receiver(&acks);
    register_receiver(&whole);
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        EXPECT_HAS(failure_of(with_control, SETS(cases[i][0])), cases[i][1]);
}

static const char two_bands[] =
    "{link: pusch, pusch: {n_prb: 1, mcs: 11, ack_bits: 2, ri_bits: 2}, receiver: {dtx: cfar}, "
    "users: [{}, {first_prb: 2, rank: 3, dtx_probability: 0.5}], "
    "channel: {profile: eva, doppler_hz: 300, rx_antennas: 4}, sweep: {snr_db: 6}}";

/* From the index-th part of an array's first dimension on. */
static const void *part_of(uint64_t trial, const char *name, size_t index)
{
    const void *data = NULL;
    const struct array *array = array_of(two_bands, NULL, trial, name, &data);
    return (const char *)data +
           index * array->size / array->shape[0] * array_element_bytes(array->info->type);
}

static void expect_numbers(const float complex *numbers, const struct value *traced, size_t size)
{
    size_t count = 0;
    const double complex *expected = complexes_in(traced, &count);
    assert_int_equal(count, size);
    for (size_t i = 0; i < count; i++)
        EXPECT_NEAR(cabs((double complex)numbers[i] - expected[i]), 0, 1e-5);
}

static void expect_bits(const uint8_t *bits, const char *text)
{
    for (size_t i = 0; text[i]; i++)
        assert_int_equal(bits[i], text[i] - '0');
}

TEST(the_arrays_agree_with_the_trace)
{
    for (uint64_t trial = 14; trial < 19; trial++) {
        const struct value *user = at(trace_of(two_bands, NULL, trial), "users.1");
        expect_numbers(part_of(trial, "signal", 1), at(user, "signal"), (size_t)SYMBOLS * ROWS);
        expect_numbers(part_of(trial, "channel", 3), at(user, "layers.2.channel"),
                       (size_t)SYMBOLS * ROWS);
        expect_numbers(part_of(trial, "reference", 2), at(user, "layers.1.grid.3"), ROWS);
        expect_bits(part_of(trial, "bits", 2), text_at(user, "codewords.1.payload"));
        expect_bits(part_of(trial, "scrambled", 1), text_at(user, "scrambled"));
        expect_bits(part_of(trial, "ack", 1), text_at(user, "ack"));
        expect_bits(part_of(trial, "ri", 1), text_at(user, "ri"));
        expect_bits(part_of(trial, "decided_ack", 1), text_at(user, "decided_ack"));
        expect_bits(part_of(trial, "silent", 1), *text_at(user, "ack") ? "0" : "1");
        expect_bits(part_of(trial, "decided_dtx", 1), *text_at(user, "decided_ack") ? "0" : "1");
        const float complex *received = part_of(trial, "received", 1);
        const float complex *signal = part_of(trial, "signal", 1);
        const float complex *noise = part_of(trial, "noise", 1);
        for (size_t i = 0; i < (size_t)MOST * SYMBOLS * ROWS; i++)
            EXPECT_NEAR(
                (double)cabsf(received[i] - signal[i] - (float)db_to_amplitude(-6) * noise[i]), 0,
                1e-5);
    }
    assert_memory_equal(part_of(0, "layer_user", 0), ((int32_t[]){0, 1, 1, 1}),
                        4 * sizeof(int32_t));
    assert_memory_equal(part_of(0, "layer_codeword", 0), ((int32_t[]){0, 1, 2, 2}),
                        4 * sizeof(int32_t));
    assert_memory_equal(part_of(0, "user_band", 0), ((int32_t[]){0, 1}), 2 * sizeof(int32_t));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_true_channel_as_an_answer_equals_the_ideal_receiver),
        CASE(a_least_squares_estimate_errs_by_the_noise_power_and_decodes),
        CASE(exact_ratios_do_as_well_as_the_ideal_receiver_over_retransmissions),
        CASE(ratios_reach_their_codewords_on_several_layers),
        CASE(the_calibration_serves_presence_and_the_detector_behind_a_given_channel),
        CASE(given_bits_drive_the_retransmissions),
        CASE(control_information_is_never_taken_from_another_receiver),
        CASE(the_arrays_agree_with_the_trace),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
