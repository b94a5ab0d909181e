/* The modem link's cut at the antennas, and receivers in plain C on it. */
#include "phy/atsc3/bicm.h"
#include "tests/support/support.h"

static const char uncoded[] =
    "{link: modem, modem: {modulation: 16qam, block_bits: 600, rotation_deg: dvb_t2, q_delay: "
    "true}, channel: {profile: iid, rx_antennas: 2}, sweep: {snr_db: [5, 12]}, stop: {trials: 70}}";
static const char turbo[] =
    "{link: modem, modem: {modulation: 16qam, code: turbo, block_bits: 256, code_rate: 1/2, "
    "rotation_deg: dvb_t2, q_delay: true}, channel: {profile: iid, rx_antennas: 2}, "
    "sweep: {snr_db: [3, 4]}, stop: {trials: 300}}";
static const char ldpc[] =
    "{link: modem, modem: {code: ldpc, code_length: 16200, iterations: 10}, channel: {profile: "
    "flat}, sweep: {snr_db: [3, 6]}, stop: {trials: 19}}";

static const char *const told_all[] = {"channel", "noise_variance", NULL};

static bool echo_channel(void *state, struct trial_arrays *trial, struct error *error)
{
    (void)state, (void)error;
    memcpy(trial_answer(trial, "channel"), trial_input(trial, "channel"),
           trial_extent(trial, "antenna") * trial_extent(trial, "symbol") * sizeof(float complex));
    return true;
}

/* -ln of a point's likelihood, but for a constant, from the arrays alone. */
static double distance_of(const struct trial_arrays *trial, size_t symbol, double complex point)
{
    const float complex *received = trial_input(trial, "received");
    const float complex *channel = trial_input(trial, "channel");
    const size_t count = trial_extent(trial, "symbol");
    const size_t delay = (size_t) * (const int32_t *)trial_input(trial, "q_delay");
    double distance = 0;
    for (size_t row = 0; row < trial_extent(trial, "antenna") * count; row += count) {
        const size_t i = row + symbol;
        const size_t q = row + (symbol + delay) % count;
        distance += pow(cabsf(channel[i]) * creal(received[i] / channel[i] - point), 2) +
                    pow(cabsf(channel[q]) * cimag(received[q] / channel[q] - point), 2);
    }
    return distance / *(const float *)trial_input(trial, "noise_variance");
}

/* Gives max-log soft bits, or with the option `hard` their signs. */
static bool demap(void *state, struct trial_arrays *trial, struct error *error)
{
    (void)state, (void)error;
    const float complex *points = trial_input(trial, "points");
    const size_t bits = trial_extent(trial, "sent_bit") / trial_extent(trial, "symbol");
    for (size_t symbol = 0; symbol < trial_extent(trial, "symbol"); symbol++) {
        double distances[MOST_POINTS];
        for (size_t label = 0; label < 1U << bits; label++)
            distances[label] = distance_of(trial, symbol, points[label]);
        for (size_t bit = 0; bit < bits; bit++) {
            double least[2] = {INFINITY, INFINITY};
            for (size_t label = 0; label < 1U << bits; label++) {
                double *own = &least[label >> (bits - 1 - bit) & 1U];
                *own = fmin(*own, distances[label]);
            }
            if (trial_option(trial, "hard") == 1)
                ((uint8_t *)trial_answer(trial, "bits"))[symbol * bits + bit] = least[1] < least[0];
            else
                ((float *)trial_answer(trial, "llr"))[symbol * bits + bit] =
                    (float)((least[1] - least[0]) * trial_option(trial, "scale"));
        }
    }
    return true;
}

static bool guess_ones(void *state, struct trial_arrays *trial, struct error *error)
{
    (void)state, (void)error;
    memset(trial_answer(trial, "bits"), 1, trial_extent(trial, "bit"));
    return true;
}

static void register_all(void)
{
    static const char *const told_channel[] = {"channel", NULL};
    static const struct receiver_option options[] = {
        {"hard", "", 0, 1, 0, true}, {"scale", "", 0, 1e300, 1}, {0}};
    static const struct receiver receivers[] = {
        {{"echo"}, .genie = told_all, .receive = echo_channel},
        {{"echo_without_noise"}, .genie = told_channel, .receive = echo_channel},
        {{"demap"}, .options = options, .genie = told_all, .receive = demap},
        {{"ones"}, .receive = guess_ones}};
    for (size_t i = 0; i < COUNT_OF(receivers); i++)
        register_receiver(&receivers[i]);
}

/* Rounding may move a decision that lies on a boundary. */
static void expect_ideal(const char *yaml, const char *const *sets, const char *metric)
{
    const struct study *ideal = simulate(yaml, NULL);
    const struct study *own = simulate(yaml, sets);
    for (size_t point = 0; point < 2; point++) {
        REQUIRE(rate_at(ideal, metric, point) > 0 && rate_at(ideal, metric, point) < 1);
        EXPECT_NEAR(tally_events(tally_at(own, metric, point)),
                    tally_events(tally_at(ideal, metric, point)), 1);
    }
}

TEST(the_true_channel_given_back_equals_ideal)
{
    register_all();
    expect_ideal(uncoded, SETS("receiver.use=echo"), "ber");
    expect_ideal(turbo, SETS("receiver.use=echo"), "bler");
    expect_ideal(ldpc, SETS("receiver.use=echo"), "bler");
}

TEST(a_demapper_written_from_the_arrays_equals_ideal)
{
    register_all();
    expect_ideal(uncoded, SETS("receiver.use=demap"), "ber");
    expect_ideal(uncoded, SETS("receiver={use: demap, options: {hard: 1}}"), "ser");
    expect_ideal(turbo, SETS("receiver.use=demap"), "bler");
    expect_ideal(ldpc, SETS("receiver.use=demap"), "bler");
}

TEST(huge_soft_bits_decode)
{
    register_all();
    const char *const *sets =
        SETS("receiver={use: demap, options: {scale: 1e30}}", "sweep.snr_db=60", "stop.trials=3");
    REQUIRE(rate_at(simulate(turbo, sets), "ber", 0) == 0);
    REQUIRE(rate_at(simulate(ldpc, sets), "ber", 0) == 0);
}

/* The LDPC decoder needs the noise power. Its waterfall lies between these SNRs. */
TEST(the_noise_is_estimated_for_a_receiver_that_is_not_told_it)
{
    register_all();
    const struct study *study = simulate(
        ldpc, SETS("receiver.use=echo_without_noise", "channel.profile=awgn", "modem.iterations=50",
                   "sweep.snr_db=[0.5, 1.4, 100]", "stop.trials=4"));
    REQUIRE(rate_at(study, "bler", 0) == 1);
    REQUIRE(rate_at(study, "bler", 1) == 0 && rate_at(study, "bler", 2) == 0);
}

TEST(decided_bits_pass_by_the_decoder)
{
    register_all();
    const char *const scenarios[] = {uncoded, turbo, ldpc};
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) {
        double zeros = 0;
        for (uint64_t trial = 0; trial < 19; trial++) {
            const void *data = NULL;
            const struct array *bits = array_of(scenarios[i], NULL, trial, "bits", &data);
            for (size_t bit = 0; bit < bits->size; bit++)
                zeros += !((const uint8_t *)data)[bit];
        }
        const struct study *study =
            simulate(scenarios[i], SETS("receiver.use=ones", "stop.trials=19"));
        REQUIRE(tally_events(tally_at(study, "ber", 1)) == zeros);
    }
}

static void expect_bits(const char *yaml, const char *name, const char *traced)
{
    const void *data = NULL;
    REQUIRE(array_of(yaml, NULL, 53, name, &data)->size == strlen(traced));
    for (size_t i = 0; traced[i]; i++)
        EXPECT(((const uint8_t *)data)[i] == traced[i] - '0', "%s, bit %zu", name, i);
}

static const float complex *samples_of(const char *yaml, const char *name)
{
    const void *data = NULL;
    REQUIRE(array_of(yaml, NULL, 53, name, &data)->rank == 2);
    return data;
}

TEST(the_arrays_are_those_of_the_trace)
{
    const char *const scenarios[] = {uncoded, turbo, ldpc};
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) {
        const char *yaml = scenarios[i];
        const struct value *trace = trace_of(yaml, NULL, 53);
        expect_bits(yaml, "sent_bits", text_at(trace, "bits"));
        expect_bits(yaml, "bits", text_at(trace, i ? "payload" : "bits"));
        expect_bits(yaml, "decoded", text_at(trace, i ? "decoded" : "decided_bits"));
        size_t symbols = 0;
        size_t count = 0;
        const double complex *cells = complexes_in(at(trace, "cells"), &symbols);
        const double complex *gains = complexes_in(at(trace, "channel"), &count);
        const double complex *traced = complexes_in(at(trace, "received"), &count);
        const float complex *received = samples_of(yaml, "received");
        const float complex *channel = samples_of(yaml, "channel");
        const float complex *signal = samples_of(yaml, "signal");
        const float complex *noise = samples_of(yaml, "noise");
        const double amplitude = 1 / sqrt(db_to_power(i ? 3 : 5));
        for (size_t j = 0; j < count; j++) {
            EXPECT_NEAR(cabs(received[j] - traced[j]) + cabs(channel[j] - gains[j]), 0, 1e-5);
            EXPECT_NEAR(cabs(signal[j] - gains[j] * cells[j % symbols]), 0, 1e-5);
            EXPECT_NEAR(cabs(signal[j] + amplitude * noise[j] - received[j]), 0, 1e-5);
        }
    }
}

/* The leg encodes many trials at once, and the chain that meets the outside vectors one. */
TEST(the_ldpc_cells_are_those_of_the_chain_rotated_and_delayed)
{
    static struct bicm_block block;
    const struct value *trace = trace_of(
        ldpc, SETS("modem.modulation=64qam", "modem.rotation_deg=8.6", "modem.q_delay=true"), 13);
    const struct bicm *bicm = bicm_create((struct bicm_format){BICM_SHORT_BITS, 8, 6}, &test_arena);
    uint8_t payload[BICM_MOST_PAYLOAD_BYTES] = {0};
    const char *bits = text_at(trace, "payload");
    for (size_t i = 0; bits[i]; i++)
        payload[i / 8] |= (uint8_t)((bits[i] - '0') << (7 - i % 8));
    bicm_encode_block(bicm, payload, &block);
    size_t count = 0;
    const double complex *cells = complexes_in(at(trace, "cells"), &count);
    REQUIRE(count == 2700);
    for (size_t i = 0; i < count; i++) {
        const uint8_t word = block.cell_words[i];
        const double complex point =
            (bicm->constellation.re[word] + bicm->constellation.im[word] * I) * phasor(8.6 / 360);
        EXPECT_NEAR(creal(cells[i]), creal(point), 1e-6);
        EXPECT_NEAR(cimag(cells[(i + 1) % count]), cimag(point), 1e-6);
    }
}

TEST(an_own_receiver_gets_no_importance_sampling)
{
    register_all();
    EXPECT_HAS(refusal_from(uncoded, SETS("receiver.use=echo", "modem.q_delay=false",
                                          "sampling=importance")),
               "cannot serve receiver echo");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_true_channel_given_back_equals_ideal),
        CASE(a_demapper_written_from_the_arrays_equals_ideal),
        CASE(huge_soft_bits_decode),
        CASE(the_noise_is_estimated_for_a_receiver_that_is_not_told_it),
        CASE(decided_bits_pass_by_the_decoder),
        CASE(the_arrays_are_those_of_the_trace),
        CASE(the_ldpc_cells_are_those_of_the_chain_rotated_and_delayed),
        CASE(an_own_receiver_gets_no_importance_sampling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
