/* Link plp on the air, against closed forms and the published thresholds. */
#include "tests/support/support.h"

static const char small[] =
    "{link: plp, frame: {fft: 8k, symbols: 2}, plps: [{id: A, fec_blocks: 1, code_length: 16200}], "
    "peaks: {measure: false}, receiver: {estimator: ideal}, sweep: {snr_db: 30}, stop: {trials: "
    "1}}";

enum { CELLS = 6287, CARRIERS = 6913 }; /* of its symbols */

static double power_of(const struct value *trace, const char *name)
{
    return number_at(at(trace, "powers"), name);
}

TEST(the_signals_have_the_snr_that_was_asked_for)
{
    const struct value *trace =
        trace_of(small,
                 SETS("frame.pilot_boost=4", "channel.rx_antennas=2", "sweep.snr_db=7",
                      "plps=[{size: 12574, code_length: 16200}, {size: 8100, code_length: 16200, "
                      "injection_db: 2}]"),
                 0);
    /* A cell's power varies less than that of Gaussian noise. */
    EXPECT_NEAR(power_of(trace, "received"), 1, SIGMAS / sqrt(2 * CELLS));
    EXPECT_NEAR(power_of(trace, "noise") * db_to_power(7), 1, SIGMAS / sqrt(4 * CELLS));
}

TEST(every_path_of_a_busy_cycle_works_at_both_ends_of_the_snr)
{
    static const char busy[] =
        "{link: plp, frame: {fft: 8k, guard: 512, pilots: sp4_4, pilot_boost: 2, "
        "carrier_reduction: 1, symbols: 4, preamble_cells: 3000, closing_symbol: true}, "
        "plps: [{id: A, size: 6000, modulation: 16qam, code_length: 16200}, "
        "{id: B, fec_blocks: 3, modulation: 64qam, code_rate: 4/15, code_length: 16200, "
        "time_interleaver: hybrid, ti_blocks: 2}, "
        "{id: E, size: 9000, start: 1000, injection_db: 20, code_length: 16200, modulation: "
        "16qam}], "
        "frames: [{}, {symbols: 3, plps: [{id: B, fec_blocks: 2, subslices: 7, interval: 3000}, "
        "{id: A, subslices: 6, interval: 3000}]}], "
        "channel: {profile: tu6, doppler_hz: 1, rx_antennas: 2, k_factor_db: 3}, echoes: "
        "[{delay_us: -20.3, power_db: -6}], "
        "receiver: {iterations: 5}, signalling: compact, sweep: {snr_db: [-50, 100], "
        "channel.model: [grid, waveform], receiver.estimator: [ideal, wiener]}, stop: {trials: 1}}";
    const struct study *study = simulate(busy, NULL);
    static const char *const ids[] = {"A", "B", "E"};
    static const double blocks[] = {2, 5, 2};
    for (size_t point = 0; point < 8; point++) {
        for (size_t i = 0; i < COUNT_OF(ids); i++) {
            const struct tally *bits = tally_at(study, format("ber.%s", ids[i]), point);
            REQUIRE(tally_opportunities(tally_at(study, format("bler.%s", ids[i]), point)) ==
                    blocks[i]);
            EXPECT_NEAR(rate_at(study, format("ber.%s", ids[i]), point), point < 4 ? 0.5 : 0,
                        point < 4 ? SIGMAS * 0.5 / sqrt(tally_opportunities(bits)) : 0);
        }
    }
}

TEST(the_larger_transforms_and_the_convolutional_interleaver_carry_their_blocks)
{
    const struct study *study = simulate(
        small, SETS("frame={fft: 16k, symbols: 2, pilots: sp24_2, guard: 384, preamble_cells: 500}",
                    "channel={model: waveform, profile: tu6}", "receiver.estimator=wiener"));
    REQUIRE(rate_at(study, "bler.A", 0) == 0);
    /* Of 280,000 cells, 512 times 511 may be on their way at the end. */
    study = simulate(
        small,
        SETS("frame={fft: 32k, symbols: 6}", "frames=[{}, {}]",
             "plps=[{id: A, size: 140000, code_length: 16200, time_interleaver: convolutional}, "
             "{id: E, size: 140000, code_length: 16200, injection_db: 9}]"));
    REQUIRE(tally_opportunities(tally_at(study, "bler.A", 0)) == 2 &&
            rate_at(study, "bler.A", 0) == 0);
    REQUIRE(tally_opportunities(tally_at(study, "bler.E", 0)) == 2 &&
            rate_at(study, "bler.E", 0) == 0);
}

/* On AWGN, for BER 1e-6. The middle of the BLER curve lies less than 1 dB lower. */
static double published_db(int cell_bits, int rate)
{
    VALUE_EACH (row, parse_csv(read_shared("tables/atsc3/required_snr.csv")))
        if (number_at(row, "n") == 16200 && number_at(row, "rate_num") == rate &&
            number_at(row, "bits_per_cell") == cell_bits)
            return number_at(row, "awgn_db");
    stop_test(__FILE__, __LINE__, "no such code");
}

TEST(both_layers_begin_to_work_where_the_formulas_say)
{
    const double alpha_squared = db_to_power(-6);
    const double offsets_db[] = {-1, 0.3};
    double snr_db[4];
    for (size_t i = 0; i < 2; i++) {
        const double core = db_to_power(published_db(2, 4) + offsets_db[i]);
        const double enhanced = db_to_power(published_db(4, 9) + offsets_db[i]);
        snr_db[i] = power_to_db(core * (1 + alpha_squared) / (1 - alpha_squared * core));
        snr_db[2 + i] = power_to_db(enhanced * (1 + alpha_squared) / alpha_squared);
    }
    const struct study *study = simulate(
        small,
        SETS("plps=[{id: A, size: 8100, code_rate: 4/15, code_length: 16200}, {id: E, size: 8100, "
             "modulation: 16qam, code_rate: 9/15, code_length: 16200, injection_db: 6}]",
             format("sweep.snr_db=[%g, %g, %g, %g]", snr_db[0], snr_db[1], snr_db[2], snr_db[3]),
             "stop.trials=6"));
    REQUIRE(rate_at(study, "bler.A", 0) > 0.5 && rate_at(study, "bler.A", 1) == 0);
    REQUIRE(rate_at(study, "bler.E", 2) > 0.5 && rate_at(study, "bler.E", 3) == 0);
}

TEST(on_flat_fading_a_block_fails_as_often_as_the_gain_is_too_low)
{
    /* Two transmitters without delay sum to one Rayleigh gain, as do two antennas that are alike,
     * at twice the power. */
    const double threshold = db_to_power(published_db(4, 8) - 12);
    static const char *const channels[] = {
        "channel.rx_antennas=1", "echoes=[{delay_us: 0}]",
        "channel={profile: flat, rx_antennas: 2, correlation: 1}"};
    const int count = 200;
    for (size_t i = 0; i < COUNT_OF(channels); i++) {
        const struct study *study = simulate(
            small, SETS("frame.symbols=1", "plps.0.modulation=16qam", "channel.profile=flat",
                        channels[i], i == 2 ? "sweep.snr_db=8.99" : "sweep.snr_db=12",
                        "receiver.iterations=20", format("stop.trials=%d", count)));
        const double most = 1 - exp(-threshold * db_to_power(0.3));
        const double least = 1 - exp(-threshold * db_to_power(-1));
        EXPECT_NEAR(rate_at(study, "bler.A", 0), (most + least) / 2,
                    (most - least) / 2 + SIGMAS * sqrt(most * (1 - most) / count));
    }
}

TEST(a_dispersed_plp_gains_the_diversity_of_the_whole_frame)
{
    const struct study *study = simulate(
        small, SETS("frame.symbols=12", "plps.0.modulation=16qam", "plps.0.code_rate=4/15",
                    "plps.0.interval=symbol", "channel={profile: iid}", "receiver.iterations=15",
                    "sweep={snr_db: 5.5, plps.0.subslices: [1, 12]}", "stop.trials=120"));
    REQUIRE(surely_below(study, "bler.A", 1, 1, 0));
}

TEST(the_models_agree_while_the_guard_holds_every_path)
{
    const struct value *traces[4];
    for (size_t i = 0; i < COUNT_OF(traces); i++)
        traces[i] = trace_of(
            small,
            SETS("channel.profile=tu6", i < 2 ? "channel.doppler_hz=0" : "channel.doppler_hz=10",
                 "echoes=[{delay_us: 143.07}]", "frame.symbols=1", "plps.0.modulation=16qam",
                 i % 2 ? "channel.model=waveform" : "channel.model=grid"),
            3);
    EXPECT_NEAR(power_of(traces[1], "received") / power_of(traces[0], "received"), 1, 1e-5);
    EXPECT_NEAR(power_of(traces[1], "interference"), 0, 1e-10);
    /* Both draw the same fading. At 10 Hz the waveform adds interference of -36 dB, whose product
     * with the signal averages out over the cells. */
    EXPECT_NEAR(power_of(traces[3], "received") / power_of(traces[2], "received"), 1,
                SIGMAS * 2 * db_to_amplitude(-36) / sqrt(CELLS));
}

static bool warns_of_interference(const char *const *sets)
{
    const struct warning *warning = load(small, sets)->warnings;
    while (warning && !strstr(warning->message, "grid model leaves out"))
        warning = warning->next;
    return warning;
}

/* With the mean power of its recording. Beside that, the many cells of a long frame go unlisted. */
static const struct value *long_trace(const char *const *sets, uint64_t trial)
{
    struct error error;
    struct engine_options options = {.threads = 1};
    struct recording recording;
    struct trace trace = {trial, value_new(&test_arena, VALUE_MAP), &test_arena,
                          .recording = &recording};
    REQUIRE(isa_choose(&options.isa, &error));
    REQUIRE(engine_trace(load(small, sets), 0, 0, &options, &trace, &error));
    double energy = 0;
    for (size_t i = 0; i < recording.count; i++)
        energy += energy_of(recording.samples[i]);
    value_add_real(trace.stages, "recorded_power", energy / (double)recording.count);
    return trace.stages;
}

TEST(an_echo_beyond_the_guard_interferes)
{
    /* Half of the power comes 800 samples late, on carriers of 7206 / 6913 times a cell's power. */
    const char *echo = format("echoes=[{delay_us: %.6f}]", (1024 + 800) / 6.912);
    const double kept = 1 - 800.0 / 8192;
    const double exact = 0.5 * (1 - kept * kept) * 7206.33 / CARRIERS;
    const struct value *trace =
        long_trace(SETS(echo, "channel.model=waveform", "frame.symbols=20"), 0);
    const double independent = 20 * 800.0 * CELLS / 8192;
    EXPECT_NEAR(power_of(trace, "interference") / exact, 1, SIGMAS / sqrt(independent));
    /* The echo misses the first 1824 samples. */
    EXPECT_NEAR(number_at(trace, "recorded_power"), 1 - 0.5 * 1824 / (21 * 9216),
                SIGMAS / sqrt(20.0 * CELLS));
    const double from_db = -10 - power_to_db(0.5 * (1 - kept * kept));
    REQUIRE(warns_of_interference(SETS(echo, format("sweep.snr_db=%g", from_db + 0.1))));
    REQUIRE(!warns_of_interference(SETS(echo, format("sweep.snr_db=%g", from_db - 0.1))));
}

TEST(the_receiver_leaves_the_weaker_signal_outside_the_guard)
{
    /* A tenth of the power comes 1824 samples early. With the rest at the guard's end, it misses by
     * 800. The last symbol has none behind it, and loses only its own part. */
    const char *echo =
        format("echoes=[{delay_us: %.6f, power_db: %.6f}]", -1824 / 6.912, power_to_db(1 / 9.0));
    const double kept = 1 - 800.0 / 8192;
    const double exact = 0.1 * (1 - kept * kept - (1 - kept) / 20) * 7206.33 / CARRIERS;
    const struct value *trace =
        long_trace(SETS(echo, "channel.model=waveform", "frame.symbols=20"), 0);
    EXPECT_NEAR(power_of(trace, "interference") / exact, 1,
                SIGMAS / sqrt(20 * 800.0 * CELLS / 8192));
    /* The estimator finds both on that clock. */
    trace = long_trace(SETS("echoes=[{delay_us: -160, power_db: -30}]", "channel.model=waveform",
                            "receiver.estimator=wiener", "frame.symbols=4"),
                       0);
    REQUIRE(power_of(trace, "estimator_error") < power_of(trace, "noise") / 2);
}

TEST(doppler_spreads_power_between_carriers)
{
    const struct value *trace = long_trace(
        SETS("channel={model: waveform, profile: tdl-a, delay_spread_ns: 1000, doppler_hz: 100}",
             "frame.symbols=60"),
        0);
    const double exact = pow(M_PI * 100 / 843.75, 2) / 6 * 7206.33 / CARRIERS;
    /* 80 ms hold 2 f_d T = 16 independent fades, and the taps' powers count as 6 equal ones. */
    EXPECT_NEAR(power_of(trace, "interference") / exact, 1, SIGMAS / sqrt(16 * 6));
}

TEST(the_estimator_errs_as_much_as_its_design_says)
{
    const char *const *sets = SETS("channel={profile: tu6, doppler_hz: 100}",
                                   "echoes=[{delay_us: 100}]", "receiver.estimator=wiener",
                                   "frame.symbols=40", "frame.pilot_boost=2", "sweep.snr_db=15");
    const struct value *trace = long_trace(sets, 0);
    const double error = power_of(trace, "estimator_error");
    /* The error is noise through the filters, of which the frame's pilots hold at least as many
     * independent values as the filters' gain leaves. */
    const double gain = error * db_to_power(15 + 3.1);
    REQUIRE(gain < 0.15);
    EXPECT_NEAR(error / power_of(trace, "expected_estimator_error"), 1,
                SIGMAS / sqrt(gain * 40 * 576));
}

TEST(peaks_are_those_of_gaussian_samples)
{
    /* At the Nyquist rate of the carriers, samples are independent. Those of the transform lie
     * closer, so the count of independent ones is between the carriers' and the transform's. */
    const struct study *study =
        simulate(small, SETS("frame.symbols=40", "plps.0.modulation=16qam", "plps.0.fec_blocks=62",
                             "receiver.iterations=1", "peaks={oversampling: 1, threshold_db: 9.5}",
                             "stop.trials=10"));
    const double above = exp(-db_to_power(9.5));
    const double least = 1 - pow(1 - above, CARRIERS);
    const double most = 1 - pow(1 - above, 8192);
    EXPECT_NEAR(rate_at(study, "papr_exceeded", 0), (most + least) / 2,
                (most - least) / 2 + SIGMAS * 0.5 / sqrt(400));
    /* The largest of n has the mean ln n + 0.577 and the deviation 1.28, which is 0.58 dB. */
    const struct metric *mean = results_metric(&study->results, "papr_db");
    EXPECT_NEAR(results_estimate(&study->results, mean, 0).value, power_to_db(log(8192) + 0.577),
                SIGMAS * 0.58 / sqrt(400));
}

TEST(clipping_lowers_the_peaks_and_costs_errors)
{
    /* A limiter at 3 dB keeps the power 1 - exp(-2), of which Bussgang's gain squared is useful. */
    const double level = db_to_power(3);
    const double gain = 1 - exp(-level) + sqrt(M_PI * level) / 2 * erfc(sqrt(level));
    const double unfiltered = 2 * (1 - gain / sqrt(1 - exp(-level))) * 7206.33 / CARRIERS;
    /* That leaves at most 20.3 dB, where this code needs 22. */
    const char *plp =
        "plps=[{id: A, fec_blocks: 6, modulation: 256qam, code_rate: 13/15, code_length: 16200}]";
    const struct value *plain = trace_of(small, SETS(plp, "peaks={}"), 0);
    const struct value *clipped =
        trace_of(small, SETS(plp, "peaks={reduction: clipping, clip_db: 3}"), 0);
    /* The filter drops the distortion outside the band, which is less than half. */
    REQUIRE(power_of(clipped, "distortion") < unfiltered &&
            power_of(clipped, "distortion") > unfiltered / 2);
    REQUIRE(number_at(clipped, "papr_db.0") < number_at(plain, "papr_db.0") - 2);
    REQUIRE(number_at(plain, "plps.0.block_errors") == 0 &&
            number_at(clipped, "plps.0.block_errors") == 6);
}

TEST(counts_depend_on_neither_threads_nor_the_other_points)
{
    const char *channel = "channel={model: waveform, profile: tu6, doppler_hz: 50}";
    const char *receiver = "receiver={estimator: wiener, iterations: 8}";
    struct study *studies[3];
    for (size_t i = 0; i < 3; i++) {
        studies[i] =
            load(small, SETS(channel, receiver, "peaks.reduction=clipping", "stop.trials=5",
                             i < 2 ? "sweep.snr_db=[-3, 0]" : "sweep.snr_db=0"));
        run_on(studies[i], i == 1 ? 3 : 1);
    }
    REQUIRE(same_counts(&studies[0]->results, &studies[1]->results));
    REQUIRE(rate_at(studies[0], "ber.A", 1) == rate_at(studies[2], "ber.A", 0) &&
            rate_at(studies[2], "ber.A", 0) > 0);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_signals_have_the_snr_that_was_asked_for),
        CASE(every_path_of_a_busy_cycle_works_at_both_ends_of_the_snr),
        CASE(the_larger_transforms_and_the_convolutional_interleaver_carry_their_blocks),
        CASE(both_layers_begin_to_work_where_the_formulas_say),
        CASE(on_flat_fading_a_block_fails_as_often_as_the_gain_is_too_low),
        CASE(a_dispersed_plp_gains_the_diversity_of_the_whole_frame),
        CASE(the_models_agree_while_the_guard_holds_every_path),
        CASE(an_echo_beyond_the_guard_interferes),
        CASE(the_receiver_leaves_the_weaker_signal_outside_the_guard),
        CASE(doppler_spreads_power_between_carriers),
        CASE(the_estimator_errs_as_much_as_its_design_says),
        CASE(peaks_are_those_of_gaussian_samples),
        CASE(clipping_lowers_the_peaks_and_costs_errors),
        CASE(counts_depend_on_neither_threads_nor_the_other_points),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
