/* The waveform model against the grid model, and against the signal of TS 36.211 5.6 itself. */
#include "channel/leftover.h"
#include "tests/support/support.h"

static const char base[] = "{link: pucch, cell: {id: 17, n_prb: 25}, channel: {model: waveform}, "
                           "receiver: {estimator: matched, dtx: none}}";

/* The power of the waveform's difference from the grid, relative to the grid's signal. */
static double difference(const char *first, const char *second, const char *third,
                         uint64_t trial_count)
{
    double error = 0;
    double power = 0;
    for (uint64_t trial = 0; trial < trial_count; trial++) {
        size_t count = 0;
        const struct value *waveform = trace_of(base, SETS(first, second, third), 7 * trial);
        const struct value *grid =
            trace_of(base, SETS(first, second, third, "channel.model=grid"), 7 * trial);
        const double complex *own = complexes_in(at(waveform, "blocks.0.signal"), &count);
        const double complex *exact = complexes_in(at(grid, "blocks.0.signal"), &count);
        for (size_t i = 0; i < count; i++) {
            error += energy_of(own[i] - exact[i]);
            power += energy_of(exact[i]);
        }
    }
    print_message("%.1f dB: %s %s %s\n", power_to_db(error / power), first, second, third);
    return error / power;
}

TEST(inside_the_prefix_it_equals_the_grid)
{
    const char *const sizes[] = {"channel.fft_size=auto", "channel.fft_size=standard",
                                 "channel.fft_size=1536"};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        /* Without a delay, only rounding is left. */
        REQUIRE(difference("users=[{resource: [3, 4, 20]}]", "channel.profile=iid", sizes[i], 2) <
                1e-11);
        REQUIRE(difference("cell.cyclic_prefix=extended", "channel.profile=flat", sizes[i], 2) <
                1e-11);
        /* Away from the prefix's ends, the interpolator's design error of 2e-4 is. */
        REQUIRE(
            difference("channel={model: waveform, profile: epa, rx_antennas: 3, k_factor_db: 0}",
                       "users.0.timing_offset_us={uniform: [1.5, 2.5]}", sizes[i], 4) < 4e-8);
        /* At the ends it rings on the step between symbols: docs/channel.md promises -40 dB. */
        REQUIRE(difference("channel={model: waveform, profile: eva, doppler_hz: 70}",
                           "users.0.timing_offset_us={uniform: [0, 2]}", sizes[i], 4) < 1e-4);
    }
    REQUIRE(difference("users.0.timing_offset_us=-1.3", "receiver.window_advance_us=3.1", "seed=1",
                       2) < 4e-8);
    REQUIRE(difference("users.0.timing_offset_us=14.2", "cell.cyclic_prefix=extended", "seed=1",
                       2) < 4e-8);
}

/* s(t) of TS 36.211 5.6 for the normal prefix, with t in units of Ts. */
static double complex standard_signal(const double complex *grid, const double prb[2], double t)
{
    double start = 0;
    for (int l = 0; l < 14 && t >= 0; l++) {
        const double prefix = l % 7 ? 144 : 160;
        if (t < start + prefix + 2048) {
            double complex sum = 0;
            for (int k = 0; k < 12; k++)
                sum += grid[12 * l + k] *
                       phasor((12 * prb[l / 7] + k - 25 * 6 + 0.5) * (t - start - prefix) / 2048);
            return sum;
        }
        start += prefix + 2048;
    }
    return 0;
}

static double window_of(int l)
{
    return 160 + 2192.0 * l + (l >= 7 ? 16 : 0);
}

static double against_the_standard(double delay_us, double offset_hz, const char *size)
{
    const struct value *trace =
        trace_of(base,
                 SETS(format("users.0={resource: 5, timing_offset_us: %g, frequency_offset_hz: %g}",
                             delay_us, offset_hz),
                      size),
                 3);
    size_t count = 0;
    const double *prb = numbers_in(at(trace, "users.0.prb"), &count);
    const double complex *grid = complexes_in(at(trace, "users.0.grid"), &count);
    const double complex *signal = complexes_in(at(trace, "blocks.0.signal"), &count);
    double error = 0;
    for (int l = 0; l < 14; l++) {
        double complex bins[12] = {0};
        for (int n = 0; n < 2048; n++) {
            const double t = window_of(l) + n + 0.5;
            const double complex sample =
                standard_signal(grid, prb, t - delay_us * 30.72) * phasor(offset_hz * t / 30.72e6);
            for (int k = 0; k < 12; k++)
                bins[k] += sample *
                           phasor(-(12 * prb[l / 7] + k - 25 * 6 + 0.5) * (n + 0.5) / 2048) / 2048;
        }
        for (int k = 0; k < 12; k++)
            error += energy_of(signal[12 * l + k] - bins[k]) / 168;
    }
    print_message("%.1f dB: %g us, %g Hz, %s\n", power_to_db(error), delay_us, offset_hz, size);
    return error;
}

/* Sampling puts each symbol's edge half a sample early against the window. On 12 subcarriers of 128
 * that turns the interference by up to pi 11 / 128, and so may change it by -11 dB. */
TEST(outside_the_prefix_it_follows_the_continuous_signal)
{
    const double cases[][2] = {{-3.3, 0}, {9.1, 0}, {-25, 0}, {80, 0}, {1.5, 900}, {7.7, -4000}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const double interference = difference(
            format("users.0.timing_offset_us=%g", cases[i][0]),
            format("users.0.frequency_offset_hz=%g", cases[i][1]), "users.0.resource=5", 1);
        REQUIRE(interference > 1e-3);
        REQUIRE(against_the_standard(cases[i][0], cases[i][1], "channel.fft_size=auto") <
                interference * pow(M_PI * 11 / 128, 2));
    }
    REQUIRE(against_the_standard(-3.3, 500, "channel.fft_size=2048") < 1e-5);
}

TEST(the_warning_knows_the_interference_within_two_decibels)
{
    struct fading_config fading = {0};
    REQUIRE(profile_get(PROFILE_FLAT, 0, &fading.profile, &test_arena));
    const double cases[][3] = {{-2, 0, 0}, {8, 0, 0}, {20, 0, 0}, {0, 700, 0}, {0, 0, 2500}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        fading.doppler_hz = cases[i][2];
        const struct leftover_case user = {
            &fading, 15e3, 144 / 30.72e6, 0, 12, {.centre = cases[i][0]}, {.centre = cases[i][1]}};
        const double measured =
            difference(format("users.0={timing_offset_us: %g, frequency_offset_hz: %g}",
                              cases[i][0], cases[i][1]),
                       format("channel.doppler_hz=%g", cases[i][2]),
                       cases[i][2] > 0 ? "channel.profile=flat" : "seed=1", 20);
        EXPECT_NEAR(power_to_db(leftover_interference(&user) / measured), 0, 2);
    }
}

TEST(the_grid_warns_from_ten_decibels_under_the_noise)
{
    const char *late = "users.0.timing_offset_us=8";
    REQUIRE(!load(base, SETS(late, "sweep.snr_db=30"))->warnings);
    REQUIRE(!load(base, SETS(late, "sweep.snr_db=0", "channel.model=grid"))->warnings);
    REQUIRE(
        !load(base, SETS("users.0.timing_offset_us=4", "sweep.snr_db=100", "channel.model=grid"))
             ->warnings);
    const struct warning *warning =
        load(base, SETS(late, "sweep.snr_db=[0, 6]", "channel.model=grid"))->warnings;
    REQUIRE(warning);
    EXPECT_HAS(warning->message, "within 10 dB of the noise");
}

TEST(error_rates_follow_the_closed_form_and_the_grid)
{
    const struct study *study =
        simulate(base, SETS("receiver.estimator=ideal", "sweep.snr_db=-20", trials(20000)));
    EXPECT_RATE(study, "ack_to_nack", 0, q_function(sqrt(2 * 96 * db_to_power(-20))));
    study =
        simulate(base, SETS("users=[{resource: [0, 1, 2], timing_offset_us: {uniform: [0, 2]}, "
                            "frequency_offset_hz: {normal: [0, 100]}}]",
                            "channel={profile: eva, doppler_hz: 70}",
                            "sweep={channel.model: [grid, waveform], snr_db: -8}", trials(8000)));
    EXPECT_RATE(study, "ack_to_nack", 1, rate_at(study, "ack_to_nack", 0));
}

static const float complex *read_samples(const char *path, size_t count)
{
    float complex *samples = ARENA_NEW(&test_arena, float complex, count + 1);
    FILE *file = fopen(path, "rb");
    REQUIRE(samples && file);
    const size_t read = fread(samples, sizeof *samples, count + 1, file);
    fclose(file);
    assert_int_equal(read, count);
    return samples;
}

TEST(sigmf_holds_the_standard_signal_and_the_very_noise_of_the_trial)
{
    enter_scratch_folder();
    write_text("a.yaml", base);
    const char *command = "$linksim trace a.yaml --trial 13 --json --set sweep.snr_db=3 "
                          "--set 'channel={model: waveform, profile: flat, rx_antennas: 2}'";
    const struct value *trace = parse(output_of(format("%s --sigmf received", command)));
    output_of(format("%s --sigmf sent.sigmf-meta --sent", command));
    const struct value *meta = parse(read_text("received.sigmf-meta"));
    REQUIRE(number_at(meta, "global.core:sample_rate") == 7.68e6 &&
            number_at(meta, "global.core:num_channels") == 2);
    assert_string_equal(text_at(meta, "global.core:datatype"), "cf32_le");

    size_t count = 0;
    const double *prb = numbers_in(at(trace, "users.0.prb"), &count);
    const double complex *grid = complexes_in(at(trace, "users.0.grid"), &count);
    const float complex *sent = read_samples("sent.sigmf-data", 7680);
    for (int n = 0; n < 7680; n++)
        EXPECT_NEAR(cabs(sent[n] * sqrt(512) - standard_signal(grid, prb, 4 * n)), 0, 1e-4);

    const double complex *elements = complexes_in(at(trace, "blocks.0.received"), &count);
    const float complex *received = read_samples("received.sigmf-data", (size_t)2 * 7680);
    for (int i = 0; i < 2 * 168; i++) {
        const int l = i % 168 / 12;
        double complex bin = 0;
        for (int n = 0; n < 512; n++)
            bin += received[2 * ((int)window_of(l) / 4 + n) + i / 168] *
                   phasor(-(12 * prb[l / 7] + i % 12 - 25 * 6 + 0.5) * n / 512);
        EXPECT_NEAR(cabs(bin / sqrt(512) - elements[i]), 0, 1e-4);
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(inside_the_prefix_it_equals_the_grid),
        CASE(outside_the_prefix_it_follows_the_continuous_signal),
        CASE(the_warning_knows_the_interference_within_two_decibels),
        CASE(the_grid_warns_from_ten_decibels_under_the_noise),
        CASE(error_rates_follow_the_closed_form_and_the_grid),
        CASE(sigmf_holds_the_standard_signal_and_the_very_noise_of_the_trial),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
