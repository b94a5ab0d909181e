/* The automatic sweep. */
#include <gsl/gsl_cdf.h>

#include "results/required.h"
#include "results/store.h"
#include "sim/engine/resume.h"
#include "tests/support/support.h"

static const char bpsk[] =
    "{link: modem, modem: {modulation: bpsk, block_bits: 16}, sweep: {snr_db: auto}, "
    "targets: {ber: 1e-2}}";

static struct estimate required_snr(const struct study *study, double target, size_t curve)
{
    struct required required;
    REQUIRE(required_find(&study->results, results_metric(&study->results, "ber"), target, curve,
                          &required));
    return required.snr;
}

/* The tolerance is 1.96 standard errors. */
static void expect_found(const struct study *study, double target, size_t curve, double exact,
                         double tolerance)
{
    const struct estimate snr = required_snr(study, target, curve);
    REQUIRE(snr.high - snr.value <= tolerance && snr.value - snr.low <= tolerance);
    EXPECT_NEAR(snr.value, exact, tolerance * SIGMAS / 1.96);
}

static double rayleigh_snr_db(double rate)
{
    return power_to_db(1 / (1 / pow(1 - 2 * rate, 2) - 1));
}

TEST(it_finds_each_target_of_each_curve_to_the_tolerance)
{
    const struct study *study =
        simulate(bpsk, SETS("targets.ber=[0.2, 1e-3]", "sweep.channel.profile=[awgn, iid]"));
    expect_found(study, 0.2, 0, power_to_db(0.841621 * 0.841621 / 2), 0.1);
    expect_found(study, 1e-3, 0, power_to_db(3.090232 * 3.090232 / 2), 0.1);
    expect_found(study, 0.2, 1, rayleigh_snr_db(0.2), 0.1);
    expect_found(study, 1e-3, 1, rayleigh_snr_db(1e-3), 0.1);
}

TEST(the_trials_go_near_the_crossing)
{
    const struct study *study =
        simulate(bpsk, SETS("targets.ber=1e-4", "stop.snr_tolerance_db=0.03"));
    const double exact = power_to_db(3.719016 * 3.719016 / 2);
    expect_found(study, 1e-4, 0, exact, 0.03);
    double near = 0;
    double all = 0;
    for (size_t point = 0; point < study->results.point_count; point++) {
        all += (double)study->results.trials[point];
        near += fabs(study->curves[0].snr_db[point] - exact) < 1
                    ? (double)study->results.trials[point]
                    : 0;
    }
    REQUIRE(near > 0.8 * all);
}

TEST(it_copes_with_a_sharp_bend_and_with_the_end_of_its_range)
{
    const struct study *study =
        simulate(bpsk, SETS("modem.block_bits=1024", "targets={bler: 0.99}"));
    struct required required;
    REQUIRE(required_find(&study->results, results_metric(&study->results, "bler"), 0.99, 0,
                          &required));
    EXPECT_NEAR(required.snr.value,
                power_to_db(pow(gsl_cdf_ugaussian_Qinv(1 - pow(0.01, 1.0 / 1024)), 2) / 2),
                0.1 * SIGMAS / 1.96);
    for (size_t point = 0; point < study->results.point_count; point++)
        REQUIRE(study->results.trials[point] < 1000000);
    expect_found(
        simulate(bpsk, SETS("channel.profile=iid", "sampling=importance", "targets.ber=5e-10")),
        5e-10, 0, rayleigh_snr_db(5e-10), 0.1);
}

TEST(with_importance_sampling_it_reaches_1e_12)
{
    const struct study *study = simulate(bpsk, SETS("targets.ber=1e-12", "sampling=importance"));
    expect_found(study, 1e-12, 0, power_to_db(7.034484 * 7.034484 / 2), 0.1);
}

struct breaker {
    atomic_int interrupt;
    int blocks_left;
};

static void break_soon(void *context, const struct progress *progress)
{
    struct breaker *breaker = context;
    (void)progress;
    if (--breaker->blocks_left == 0)
        atomic_store(&breaker->interrupt, 1);
}

TEST(interruptions_change_nothing)
{
    const char *const *sets =
        SETS("sweep.channel.profile=[awgn, flat]", "stop.snr_tolerance_db=0.2");
    const struct study *unbroken = simulate(bpsk, sets);
    enter_scratch_folder();
    struct study *study = NULL;
    int runs = 0;
    for (; !study || !results_complete(&study->results); runs++) {
        struct error error;
        struct results saved;
        struct breaker breaker = {0, 3 + runs};
        study = load(bpsk, sets);
        REQUIRE(runs == 0 || (store_read("s.h5", &test_arena, &saved, &error) &&
                              resume_from(study, &saved, "s.h5", &error)));
        struct engine_options options = {.threads = 1,
                                         .interrupt = &breaker.interrupt,
                                         .on_progress = break_soon,
                                         .context = &breaker};
        REQUIRE(isa_choose(&options.isa, &error) && engine_run(study, &options, &error) &&
                store_write(&study->results, "s.h5", &error));
    }
    REQUIRE(runs > 3 && same_counts(&study->results, &unbroken->results));
}

TEST(the_user_hears_of_a_target_out_of_reach)
{
    enter_scratch_folder();
    write_text("s.yaml", bpsk);
    EXPECT_HAS(shell("$linksim run s.yaml --set targets.ber=0.7").err, "found no SNR");
    EXPECT_HAS(shell("$linksim run s.yaml --fresh --set stop.max_trials=100").err,
               "stop.max_trials ended");
    const struct outcome further = shell("$linksim run s.yaml --plot s.svg");
    REQUIRE(further.status == 0 && strstr(further.err, "Continuing") &&
            !strstr(further.err, "warning"));
    EXPECT_HAS(shell("$linksim run s.yaml --set targets=null").err, "needs a rate to search for");
    EXPECT_HAS(shell("$linksim run s.yaml --shard 0/2").err, "needs fixed points");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(it_finds_each_target_of_each_curve_to_the_tolerance),
        CASE(the_trials_go_near_the_crossing),
        CASE(it_copes_with_a_sharp_bend_and_with_the_end_of_its_range),
        CASE(with_importance_sampling_it_reaches_1e_12),
        CASE(interruptions_change_nothing),
        CASE(the_user_hears_of_a_target_out_of_reach),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
