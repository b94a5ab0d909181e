/* Receivers that come through linksim.h, and the gathering of their batches on fibers. */
#include <dlfcn.h>

#include "sim/api/handles.h"
#include "tests/support/support.h"

/* Stands before a plug-in's receiver, and notes how it is called. */
struct spy {
    struct linksim_receiver inner, outer;
    atomic_size_t trials, largest;
    atomic_int inside;
    atomic_bool overlapped, saw_too_much;
    struct linksim_study *study;
    size_t cancel_after; /* trials, or 0 */
};

static bool pass_through(void *context, struct linksim_batch *batch, struct linksim_error *error)
{
    struct spy *spy = context;
    if (atomic_fetch_add(&spy->inside, 1) > 0)
        spy->overlapped = true;
    spy->trials += batch->trials;
    if (batch->trials > spy->largest)
        spy->largest = batch->trials;
    for (const struct linksim_array *array = batch->arrays;
         array < batch->arrays + batch->array_count; array++)
        if (array->group != LINKSIM_OBSERVED && array->group != LINKSIM_ANSWER &&
            !receiver_is_told(&(struct receiver){.genie = spy->inner.genie}, array->name))
            spy->saw_too_much = true;
    if (spy->cancel_after && spy->trials >= spy->cancel_after)
        linksim_cancel(spy->study);
    const bool received = spy->inner.receive(spy->inner.context, batch, error);
    spy->inside--;
    return received;
}

static struct spy *spy_on(const char *plugin, size_t batch_trials)
{
    void *library = dlopen(format(PLUGINS "/%s_plugin.so", plugin), RTLD_NOW);
    const void *symbol = library ? dlsym(library, "linksim_plugin") : NULL;
    struct spy *spy = ARENA_NEW(&test_arena, struct spy, 1);
    REQUIRE(symbol && spy);
    const struct linksim_receiver *const *(*entry)(void) = NULL;
    memcpy((void *)&entry, (const void *)&symbol, sizeof entry);
    spy->inner = spy->outer = *entry()[0];
    spy->outer.name = "spy";
    spy->outer.batch_trials = batch_trials;
    spy->outer.receive = pass_through;
    spy->outer.context = spy;
    return spy;
}

static void free_study(void *study)
{
    linksim_free(study);
}

static struct linksim_study *load_with(struct spy *spy, const char *yaml, const char *set)
{
    const struct linksim_scenario scenario = {
        LINKSIM_INTERFACE, .text = yaml, .sets = SETS("receiver.use=spy", set),
        .receivers = (const struct linksim_receiver *const[]){&spy->outer, NULL}};
    struct linksim_error error;
    spy->study = linksim_load(&scenario, &error);
    EXPECT(spy->study, "%s", error.message);
    REQUIRE(arena_defer(&test_arena, free_study, spy->study));
    return spy->study;
}

static const struct results *run_with(struct spy *spy, const char *yaml, const char *set,
                                      int32_t threads)
{
    struct linksim_error error;
    EXPECT(linksim_run(load_with(spy, yaml, set),
                       &(struct linksim_run_options){LINKSIM_INTERFACE, .threads = threads},
                       &error),
           "%s", error.message);
    REQUIRE(!spy->saw_too_much && (spy->outer.concurrent || !spy->overlapped));
    return &spy->study->study.results;
}

/* Rates only: a mean such as channel_mse is of the receiver's own rounding. */
static void expect_twins(const struct results *own, const struct results *twin)
{
    uint32_t named = 0;
    for (size_t m = 0; m < twin->metric_count; m++) {
        const struct metric *metric = &twin->metrics[m];
        for (size_t point = 0; !metric->mean && point < twin->point_count; point++) {
            const struct tally *a = &results_metric(own, metric->name)->tallies[point];
            const struct tally *b = &metric->tallies[point];
            EXPECT(tally_events(a) == tally_events(b) &&
                       tally_opportunities(a) == tally_opportunities(b),
                   "%s, %s at point %zu: %g events against %g", twin->link, metric->name, point,
                   tally_events(a), tally_events(b));
            REQUIRE(own->trials[point] == twin->trials[point] && a->named.count == b->named.count);
            assert_memory_equal(a->named.trials, b->named.trials,
                                b->named.count * sizeof *b->named.trials);
            named += b->named.count;
        }
    }
    EXPECT(named > 0, "%s has no errors to compare", twin->link);
}

static const struct twin {
    const char *plugin, *estimator, *yaml;
    size_t least_batch; /* that it must see if it asks for 1024 */
} twins[] = {
    {"echo", "ideal",
     "{link: modem, modem: {modulation: 16qam, block_bits: 64}, channel: {profile: iid, "
     "rx_antennas: 2}, sweep: {snr_db: [5, 12]}, stop: {trials: 4133}}",
     1024},
    {"echo", "ideal",
     "{link: modem, modem: {code: turbo, block_bits: 40}, channel: {profile: flat}, "
     "sweep: {snr_db: [0, 5]}, stop: {trials: 555}}",
     256},
    {"echo", "ideal",
     "{link: pucch, pucch: {format: 1b}, users: [{resource: [0, 40]}], channel: {profile: flat}, "
     "receiver: {dtx: none}, sweep: {snr_db: [-14, -5]}, stop: {min_errors: 60, max_trials: 2100}}",
     512},
    {"example", "matched",
     "{link: pucch, users: [{resource: [0, 1], dtx_probability: 0.3}], channel: {profile: eva}, "
     "receiver: {dtx: coherent, energy_threshold: 1.5, calibration_samples: 2000}, "
     "sweep: {snr_db: [-12, -6]}, stop: {trials: 1100}}",
     512},
    {"example", "matched",
     "{link: channel_selection, downlink: {max_transmissions: 4, block_error: 0.3}, channel: "
     "{profile: flat}, receiver: {calibration_samples: 2000}, sweep: {snr_db: [-12, -6]}, "
     "stop: {trials: 1100}}",
     256},
    {"echo", "ideal",
     "{link: pusch, pusch: {n_prb: 1, mcs: 8, max_transmissions: 3, ack_bits: 1}, channel: "
     "{profile: flat}, receiver: {dtx: none}, sweep: {snr_db: [-2, 6]}, stop: {trials: 260}}",
     128},
    {"echo", "ideal",
     "{link: phich, scheduler: {users: 2}, channel: {profile: flat}, sweep: {snr_db: [-10, -4]}, "
     "stop: {trials: 1030}}",
     128},
    {"echo", "ideal",
     "{link: plp, frame: {fft: 8k, symbols: 3}, plps: [{id: A, fec_blocks: 1, code_length: "
     "16200}], "
     "peaks: {measure: false}, receiver: {iterations: 5}, sweep: {snr_db: [-3, 4]}, "
     "stop: {trials: 3}}",
     1},
};

TEST(on_every_link_it_counts_as_its_built_in_twin_for_any_threads_and_batches)
{
    static const struct {
        size_t batch_trials;
        int32_t threads;
    } ways[] = {{0, 1}, {1, 2}, {100, 3}};
    for (const struct twin *twin = twins; twin < twins + COUNT_OF(twins); twin++) {
        const struct study *built_in =
            simulate(twin->yaml, SETS(format("receiver.estimator=%s", twin->estimator)));
        for (size_t i = 0; i < COUNT_OF(ways); i++) {
            struct spy *spy = spy_on(twin->plugin, ways[i].batch_trials);
            expect_twins(run_with(spy, twin->yaml, NULL, ways[i].threads), &built_in->results);
            EXPECT(i == 0 ? spy->largest >= twin->least_batch && spy->largest <= 1024
                          : spy->largest <= MAX(ways[i].batch_trials, MOST_LANES),
                   "%s gave batches of up to %zu", built_in->link->name, (size_t)spy->largest);
        }
    }
}

static const char silent_user[] = "{link: pucch, users: [{dtx_probability: 1}], sweep: {snr_db: "
                                  "[-10, 10]}, stop: {trials: 8000}}";

TEST(a_calibration_meets_its_target_and_is_the_same_for_any_threads_and_batches)
{
    const char *goal = "receiver={use: spy, dtx_to_ack: 0.1, calibration_samples: 8000, options: "
                       "{data_weight: 3}}";
    struct spy *spy = spy_on("example", 0);
    const struct results *once = run_with(spy, silent_user, goal, 1);
    for (size_t point = 0; point < 2;
         point++) /* the threshold and the count each have that error */
        EXPECT_NEAR(rate_at(&spy->study->study, "dtx_to_ack", point), 0.1,
                    SIGMAS * sqrt(2 * 0.09 / 8000));
    const struct results *again = run_with(spy_on("example", 48), silent_user, goal, 3);
    REQUIRE(same_counts(once, again));
    assert_memory_equal(once->parameters[0].values, again->parameters[0].values,
                        2 * sizeof(double));
}

TEST(the_pusch_calibrates_alike_for_any_threads_and_batches)
{
    const char *yaml =
        "{link: pusch, pusch: {n_prb: 1, mcs: 4, ack_bits: 1}, users: [{dtx_probability: 0.5}], "
        "receiver: {dtx_to_ack: 0.1, calibration_samples: 500}, channel: {profile: flat}, "
        "sweep: {snr_db: 0}, stop: {trials: 64}}";
    const struct results *once = run_with(spy_on("echo", 1), yaml, NULL, 1);
    const struct results *again = run_with(spy_on("echo", 0), yaml, NULL, 2);
    REQUIRE(same_counts(once, again) && isfinite(once->parameters[0].values[0]));
    REQUIRE(once->parameters[0].values[0] == again->parameters[0].values[0]);
}

/* The calibration would take 2e7 samples at each point. */
TEST(without_presence_a_calibration_ends_at_once_and_lets_everything_pass)
{
    static const char *const users[] = {
        "[{dtx_probability: 1}]", "[{resource: [0, 1], dtx_probability: 1, timing_offset_us: 2}]"};
    for (size_t i = 0; i < COUNT_OF(users); i++) {
        const char *yaml = format(
            "{link: pucch, users: %s, sweep: {snr_db: [-10, 10]}, stop: {trials: 500}}", users[i]);
        struct spy *spy = spy_on("echo", 256);
        const struct results *own = run_with(spy, yaml, "receiver.dtx_to_ack=1e-4", 2);
        EXPECT(spy->trials < 2e4 * 2, "it was given %zu trials", (size_t)spy->trials);
        assert_string_equal(own->parameters[0].name, "energy_threshold");
        REQUIRE(own->parameters[0].values[0] == -(double)INFINITY &&
                own->parameters[0].values[1] == -(double)INFINITY);
        expect_twins(own, run_with(spy_on("echo", 0), yaml, "receiver.dtx=none", 1));
    }
}

TEST(a_cancellation_waits_for_no_further_call_and_keeps_only_whole_blocks)
{
    const char *yaml = "{link: pucch, receiver: {dtx: none}, sweep: {snr_db: [-22, -20, -18]}, "
                       "stop: {trials: 1e6}}";
    struct spy *spy = spy_on("example", 128);
    spy->cancel_after = 3 * 2048 + 256;
    const struct results *own = run_with(spy, yaml, NULL, 1);
    REQUIRE(spy->trials == spy->cancel_after && own->trials[0] == 2048 && !results_complete(own));
    expect_twins(own,
                 &simulate(yaml, SETS("receiver.estimator=matched", "stop.trials=2048"))->results);
}

TEST(a_cancelled_receiver_decides_no_trial_that_is_read)
{
    struct spy *spy = spy_on("example", 0);
    spy->cancel_after = 100;
    struct linksim_error error;
    struct linksim_trials *trials = linksim_trials_open(
        load_with(spy, silent_user, "receiver.dtx=none"),
        &(struct linksim_selection){LINKSIM_INTERFACE, .arrays = SETS("decided_ack")}, &error);
    REQUIRE(trials);
    uint8_t decided[200];
    REQUIRE(linksim_trials_read(trials, 0, 64, (void *[]){decided}, &error));
    REQUIRE(!linksim_trials_read(trials, 0, 200, (void *[]){decided}, &error));
    EXPECT_HAS(error.message, "cancelled");
    linksim_trials_close(trials);
}

static bool report_options(void *context, struct linksim_batch *batch, struct linksim_error *error)
{
    (void)context;
    snprintf(error->message, sizeof error->message, "%g %g %g %s %g",
             linksim_number(batch, "gain", 0), linksim_number(batch, "on", 0),
             linksim_number(batch, "absent", 7), batch->options[1].text,
             number_at(parse(batch->options_json), "taps.1"));
    return false;
}

TEST(options_arrive_with_their_types_and_a_failure_keeps_its_words)
{
    struct spy *spy = spy_on("echo", 0);
    spy->inner.receive = report_options;
    struct linksim_error error;
    REQUIRE(
        !linksim_run(load_with(spy, silent_user,
                               "receiver.options={on: true, gain: 0.5, kind: soft, taps: [1, 2]}"),
                     &(struct linksim_run_options){LINKSIM_INTERFACE, .threads = 1}, &error));
    REQUIRE(error.cause == LINKSIM_FAILED);
    assert_string_equal(error.message, "receiver spy failed: 0.5 1 7 soft 2");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(on_every_link_it_counts_as_its_built_in_twin_for_any_threads_and_batches),
        CASE(a_calibration_meets_its_target_and_is_the_same_for_any_threads_and_batches),
        CASE(the_pusch_calibrates_alike_for_any_threads_and_batches),
        CASE(without_presence_a_calibration_ends_at_once_and_lets_everything_pass),
        CASE(a_cancellation_waits_for_no_further_call_and_keeps_only_whole_blocks),
        CASE(a_cancelled_receiver_decides_no_trial_that_is_read),
        CASE(options_arrive_with_their_types_and_a_failure_keeps_its_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
