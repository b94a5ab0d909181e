/* `sweep.snr_db: waterfall`. */
#include "results/store.h"
#include "sim/engine/resume.h"
#include "sim/engine/search.h"
#include "tests/support/support.h"

static const char bpsk[] =
    "{link: modem, modem: {modulation: bpsk, block_bits: 64}, sweep: {snr_db: waterfall}, "
    "targets: {bler: 1e-2}, stop: {min_errors: 2000}}";

struct span {
    double first, last, step;
    size_t count;
};

/* The points that are shown, which must be evenly spaced. */
static struct span span_of(const struct study *study, size_t curve)
{
    const struct results *results = &study->results;
    struct span span = {0};
    for (size_t step = 0; step < study_steps(study); step++) {
        const double level = results->axes[results->noise_axis].numbers[step];
        if (results->stopped_by[study_point(study, curve, step)] == STOP_SKIPPED)
            continue;
        span.first = span.count == 0 ? level : span.first;
        span.step = span.count == 1 ? level - span.first : span.step;
        REQUIRE(level == span.first + (double)span.count++ * span.step);
        span.last = level;
    }
    REQUIRE(results_complete(results) && span.count >= 9 && span.count <= 20);
    return span;
}

static double ber(double snr_db)
{
    return q_function(sqrt(2 * db_to_power(snr_db)));
}

static double bler(double snr_db, double bits)
{
    return 1 - pow(1 - ber(snr_db), bits);
}

/* Of a rate with 2000 events. */
#define SLACK (1 + SIGMAS / sqrt(2000))

TEST(each_curve_runs_from_its_plateau_to_its_target)
{
    const struct study *study = simulate(bpsk, SETS("sweep.modem.block_bits=[16, 256]"));
    for (size_t curve = 0; curve < 2; curve++) {
        const double bits = curve ? 256 : 16;
        const struct span span = span_of(study, curve);
        const double top_margin = SIGMAS * sqrt(0.95 * 0.05 / 2000);
        REQUIRE(bler(span.first, bits) > 0.95 - top_margin);
        REQUIRE(bler(span.first + span.step, bits) < 0.95 + top_margin);
        REQUIRE(bler(span.last, bits) < 1e-2 * SLACK);
        REQUIRE(bler(span.last - span.step, bits) > 1e-2 / SLACK / SLACK);
    }
}

TEST(a_bit_error_rate_starts_near_its_ceiling_and_ends_at_the_stop_rules_floor)
{
    const struct study *study =
        simulate(bpsk, SETS("targets=null", "plot.metrics=[ber]", "stop.floor=1e-2",
                            "stop.metrics=[ber]", "sweep={ebn0_db: waterfall}"));
    const struct span span = span_of(study, 0);
    REQUIRE(ber(span.first) > 0.4 / SLACK && ber(span.first + span.step) < 0.4 * SLACK);
    REQUIRE(ber(span.last) < 1e-2 * SLACK && ber(span.last - span.step) > 1e-2 / SLACK / SLACK);
}

TEST(it_ends_on_an_error_floor)
{
    /* A neighbour that is early or late leaks at any SNR. */
    const struct study *study =
        simulate("{link: pucch, pucch: {format: 1a, delta_shift: 1}, channel: {profile: flat}, "
                 "receiver: {estimator: matched, dtx: none}, "
                 "users: [{resource: {from: 0, to: 11}, timing_offset_us: {uniform: [-2, 2]}}], "
                 "sweep: {snr_db: waterfall}, targets: {ack_to_nack: 1e-5}, stop: {trials: 4000}}",
                 NULL);
    const struct span span = span_of(study, 0);
    const size_t last = search_step_at(&study->results, span.last);
    const size_t highest = study_steps(study) - 1;
    REQUIRE(rate_at(study, "ack_to_nack", last) > 1e-3 && study->curves[0].snr_db[highest] <= 40);
    REQUIRE(!surely_below(study, "ack_to_nack", highest, 0.8, last));
}

static void break_after_a_block(void *interrupt, const struct progress *progress)
{
    REQUIRE(!results_complete(progress->results));
    atomic_store((atomic_int *)interrupt, 1);
}

TEST(threads_and_interruptions_change_nothing)
{
    const char *const *sets = SETS("sweep.modem.block_bits=[16, 256]", "stop.min_errors=50");
    struct study *one = load(bpsk, sets);
    struct study *two = load(bpsk, sets);
    run_on(one, 1);
    run_on(two, 2);
    REQUIRE(same_counts(&one->results, &two->results));

    enter_scratch_folder();
    struct study *study = NULL;
    struct results saved;
    int runs = 0;
    for (; !study || !results_complete(&saved); runs++) {
        struct error error;
        atomic_int interrupt = 0;
        study = load(bpsk, sets);
        REQUIRE(runs == 0 || resume_from(study, &saved, "s.h5", &error));
        struct engine_options options = {.threads = 1,
                                         .interrupt = &interrupt,
                                         .on_progress = break_after_a_block,
                                         .context = &interrupt};
        REQUIRE(isa_choose(&options.isa, &error) && engine_run(study, &options, &error) &&
                store_write(&study->results, "s.h5", &error) &&
                store_read("s.h5", &test_arena, &saved, &error));
    }
    REQUIRE(runs > 3 && same_counts(&study->results, &one->results));
    REQUIRE(!saved.planned);
}

TEST(the_commands_show_only_the_range_and_can_extend_it)
{
    enter_scratch_folder();
    write_text("s.yaml", bpsk);
    const char *table = output_of("$linksim run s.yaml --set targets.bler=0.1 --plot s.svg");
    REQUIRE(!strstr(table, " -60 ") && !strstr(table, "skipped"));
    REQUIRE(!strstr(output_of("$linksim show s.h5 --csv"), ",-60,"));
    EXPECT_HAS(shell("$linksim run s.yaml --set targets.bler=0.1").err, "Nothing to add");
    assert_string_equal(output_of("$linksim run s.yaml"), output_of("$linksim run s.yaml -o t.h5"));
    EXPECT_HAS(shell("$linksim run s.yaml --shard 0/2").err, "needs fixed points");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(each_curve_runs_from_its_plateau_to_its_target),
        CASE(a_bit_error_rate_starts_near_its_ceiling_and_ends_at_the_stop_rules_floor),
        CASE(it_ends_on_an_error_floor),
        CASE(threads_and_interruptions_change_nothing),
        CASE(the_commands_show_only_the_range_and_can_extend_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
