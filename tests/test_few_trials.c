/* Intervals must hold the truth from one trial up, for every metric of every link. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

#include "sim/engine/planning.h"
#include "tests/support/support.h"

static void add_trial(struct tally *tally, double events, double opportunities)
{
    tally->events[0] += events;
    tally->opportunities[0] += opportunities;
    tally->events_squared += events * events;
    tally->opportunities_squared += opportunities * opportunities;
    tally->cross += events * opportunities;
    tally->event_trials += events > 0;
}

static bool covers(const struct tally *tally, struct rate_kind kind, double truth)
{
    const struct estimate estimate = estimate_rate(tally, kind);
    return !(estimate.low > truth || estimate.high < truth); /* no opportunity makes no claim */
}

/* A trial of independent symbols, each of which loses `burst` bits or none. */
struct symbols {
    unsigned count, burst;
    double rate;
};

/* The probability of the outcomes of the trials left, with `least` wrong symbols or more each,
 * whose interval misses. `weight` has the factorial of all trials. */
static double misses(struct symbols symbols, struct tally tally, unsigned left, unsigned least,
                     double weight)
{
    if (left == 0)
        return covers(&tally, (struct rate_kind){symbols.burst}, symbols.rate) ? 0 : weight;
    double sum = 0;
    for (unsigned taken = 0; least <= symbols.count && taken <= left; taken++) {
        sum += misses(symbols, tally, left - taken, least + 1, weight);
        add_trial(&tally, least * symbols.burst, symbols.count * symbols.burst);
        weight *= gsl_ran_binomial_pdf(least, symbols.rate, symbols.count) / (taken + 1);
    }
    return sum;
}

TEST(independent_symbols_are_covered_in_every_outcome_of_a_few_trials)
{
    static const unsigned shapes[][2] = {{1, 2}, {1, 10}, {1, 200}, {2, 10}, {2, 30}, {3, 10},
                                         {5, 5}, {8, 3},  {12, 3},  {20, 2}, {40, 2}};
    const double rates[] = {0.003, 0.02, 0.06, 0.0918, 0.15, 0.3, 0.5, 0.75, 0.95};
    double lowest = 1;
    for (size_t i = 0; i < COUNT_OF(shapes) * COUNT_OF(rates) * 2; i++) {
        const unsigned *shape = shapes[i / 2 / COUNT_OF(rates)];
        const struct symbols symbols = {shape[1], i % 2 ? 4 : 1, rates[i / 2 % COUNT_OF(rates)]};
        const double coverage =
            1 - misses(symbols, (struct tally){0}, shape[0], 0, tgamma(shape[0] + 1));
        EXPECT(coverage >= 0.95, "%.4f: %u trials of %u symbols of %u bits at %g", coverage,
               shape[0], symbols.count, symbols.burst, symbols.rate);
        lowest = fmin(lowest, coverage);
    }
    print_message("lowest exact coverage %.4f\n", lowest);
}

TEST(trials_that_agree_by_chance_are_no_surer_than_their_symbols)
{
    struct tally tally = {0};
    for (int trial = 0; trial < 3; trial++)
        add_trial(&tally, 1, 8);
    const struct estimate rate = estimate_rate(&tally, (struct rate_kind){1});
    EXPECT_NEAR(rate.low, gsl_cdf_beta_Pinv(0.025, 3, 22), 1e-6);
    EXPECT_NEAR(rate.high, gsl_cdf_beta_Pinv(0.975, 4, 21), 1e-6);
}

TEST(many_trials_are_judged_by_their_own_spread)
{
    struct tally tally = {0};
    for (int trial = 0; trial < 4096; trial++)
        add_trial(&tally, trial % 2 ? 90 : 110, 1000);
    const struct estimate rate = estimate_rate(&tally, (struct rate_kind){8});
    const double margin = 1.96 * 10 / 1000 / sqrt(4096);
    EXPECT_NEAR(rate.value - rate.low, margin, 0.02 * margin);
}

/* The outcomes of a curve's first trials. Trials drawn from them have their rate as the truth. */
struct population {
    size_t count;
    struct tally all;
    struct trial {
        double events, opportunities;
    } * trials;
};

/* [metric]. A job of TALLY_GROUPS trials has one trial in each group. */
static struct population *gather(const struct study *study, size_t jobs)
{
    struct error error;
    struct engine_options options = {.threads = 1};
    REQUIRE(isa_choose(&options.isa, &error));
    const struct curve_task task = {.point_count = 1, .snr_db = study->curves[0].snr_db};
    struct planned_curve curve;
    REQUIRE(plan_curve(study, task, &options, &test_arena, &curve, &error));
    struct worker *worker = worker_kernel_for(options.isa)->create(&curve, &test_arena);
    const size_t metrics = study->curves[0].facts.metric_count;
    struct tally *tallies = ARENA_NEW(&test_arena, struct tally, metrics);
    struct population *all = ARENA_NEW(&test_arena, struct population, metrics);
    REQUIRE(worker && tallies && all);
    for (size_t m = 0; m < metrics; m++) {
        all[m].trials = ARENA_NEW(&test_arena, struct trial, (jobs * TALLY_GROUPS));
        REQUIRE(all[m].trials);
    }
    for (size_t job = 0; job < jobs; job++) {
        worker_kernel_for(options.isa)
            ->run(worker, &(struct block){job * TALLY_GROUPS, (job + 1) * TALLY_GROUPS, 1,
                                          &(uint32_t){0}, tallies});
        for (size_t i = 0; i < metrics * TALLY_GROUPS; i++) {
            const size_t m = i / TALLY_GROUPS;
            const struct trial trial = {tallies[m].events[i % TALLY_GROUPS],
                                        tallies[m].opportunities[i % TALLY_GROUPS]};
            all[m].trials[all[m].count++] = trial;
            add_trial(&all[m].all, trial.events, trial.opportunities);
        }
    }
    return all;
}

/* Independent bursts of b events vary by at most b p (1 - p) for each opportunity. */
static void expect_true_limit(const struct population *population, double limit, const char *name)
{
    const double size = tally_opportunities(&population->all) / (double)population->count;
    const double rate = tally_events(&population->all) / tally_opportunities(&population->all);
    if (limit <= NO_BURSTS || limit >= size || rate == 0 || rate == 1)
        return;
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < population->count; i++) {
        const double ratio =
            pow(population->trials[i].events - rate * size, 2) / (limit * size * rate * (1 - rate));
        sum += ratio;
        squares += ratio * ratio;
    }
    const double mean = sum / (double)population->count;
    const double error = sqrt(squares - sum * mean) / (double)population->count;
    print_message("%s: %.2f +- %.2f of the variance that its limit allows\n", name, mean, error);
    EXPECT(mean <= 1 + SIGMAS * error, "%s has larger bursts than its limit", name);
}

static double lowest_coverage(const struct population *population, struct rate_kind kind,
                              gsl_rng *rng, const char *name)
{
    enum { RUNS = 400 / SAMPLE_DIVISOR };
    static const unsigned counts[] = {1, 2, 3, 6, 12, 40};
    const double truth = tally_events(&population->all) / tally_opportunities(&population->all);
    double lowest = 1;
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        double covered = 0;
        for (int run = 0; run < RUNS; run++) {
            struct tally tally = {0};
            for (unsigned t = 0; t < counts[i]; t++) {
                const struct trial trial =
                    population->trials[gsl_rng_uniform_int(rng, population->count)];
                add_trial(&tally, trial.events, trial.opportunities);
            }
            covered += covers(&tally, kind, truth);
        }
        EXPECT(covered / RUNS >= 0.95 - SIGMAS * sqrt(0.95 * 0.05 / RUNS), "%s: %.3f in %u trials",
               name, covered / RUNS, counts[i]);
        lowest = fmin(lowest, covered / RUNS);
    }
    return lowest;
}

static void expect_covered(const char *yaml, size_t jobs)
{
    const struct study *study = load(yaml, NULL);
    const struct link_facts *facts = &study->curves[0].facts;
    const struct population *populations = gather(study, MAX(jobs / SAMPLE_DIVISOR, 1));
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    double lowest = 1;
    for (size_t m = 0; m < facts->metric_count; m++) {
        const struct link_metric *metric = &facts->metrics[m];
        const struct rate_kind kind = {metric->burst_limit, facts->weighted};
        if (!metric->measured)
            continue;
        if (!facts->weighted)
            expect_true_limit(&populations[m], metric->burst_limit, metric->name);
        lowest = fmin(lowest, lowest_coverage(&populations[m], kind, rng,
                                              format("%s of %s", metric->name, yaml)));
    }
    gsl_rng_free(rng);
    print_message("coverage %.3f or more: %.90s\n", lowest, yaml);
}

TEST(modem_is_covered)
{
    static const char *const cases[] = {
        "modem: {modulation: bpsk, block_bits: 10}, channel: {profile: iid}, sweep: {snr_db: 3}",
        "modem: {modulation: 256qam, block_bits: 800}, sweep: {snr_db: 5}",
        ("modem: {modulation: 16qam, block_bits: 400, rotation_deg: 17, q_delay: true}, channel: "
         "{profile: iid, k_factor_db: 3}, sweep: {snr_db: 14}"),
        "modem: {block_bits: 1000}, channel: {profile: flat}, sweep: {snr_db: 10}",
        "modem: {code: turbo, block_bits: 40}, sweep: {snr_db: -1}"};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_covered(format("{link: modem, %s}", cases[i]), 200);
}

TEST(importance_sampling_is_covered)
{
    expect_covered(
        "{link: modem, sampling: importance, modem: {block_bits: 2}, sweep: {snr_db: 15}}", 200);
    expect_covered("{link: modem, sampling: importance, modem: {block_bits: 100}, channel: "
                   "{profile: flat}, sweep: {snr_db: 50}}",
                   200);
    expect_covered("{link: pucch, sampling: importance, receiver: {estimator: ideal, dtx: none}, "
                   "channel: {profile: epa, rx_antennas: 2}, sweep: {snr_db: 10}}",
                   200);
}

TEST(the_control_channels_are_covered)
{
    expect_covered("{link: pucch, users: [{resource: '0:11', dtx_probability: 0.3}], receiver: "
                   "{dtx_to_ack: 0.1}, channel: {profile: epa}, sweep: {snr_db: -12}}",
                   50);
    expect_covered(
        "{link: channel_selection, downlink: {carriers: 2, assignment_miss: 0.1, block_error: "
        "0.3}, receiver: {dtx_to_ack: 0.1}, channel: {profile: epa}, sweep: {snr_db: -8}}",
        50);
    expect_covered("{link: phich, scheduler: {users: 6, carriers: 2, rank: [1, 2], n_prb: [2, 3]}, "
                   "channel: {profile: epa}, sweep: {snr_db: -5}}",
                   50);
}

TEST(pusch_is_covered)
{
    expect_covered("{link: pusch, pusch: {n_prb: 1, mcs: 9, max_transmissions: 4}, channel: "
                   "{profile: epa, doppler_hz: 5}, sweep: {snr_db: 4}}",
                   30);
    expect_covered("{link: pusch, pusch: {n_prb: 1, mcs: 9}, channel: {profile: flat, doppler_hz: "
                   "600}, sweep: {snr_db: 40}}",
                   30);
}

TEST(plp_is_covered)
{
    expect_covered(
        "{link: plp, frame: {fft: 8k, symbols: 24, pilots: sp32_4, guard: 192}, peaks: {measure: "
        "false}, plps: [{id: a, fec_blocks: 16, code_length: 16200, code_rate: 2/15, "
        "time_interleaver: hybrid}], receiver: {iterations: 15}, sweep: {snr_db: -5.8}}",
        2);
    expect_covered("{link: plp, frame: {fft: 8k, symbols: 8}, peaks: {threshold_db: 10.5, "
                   "oversampling: 1}, plps: [{id: a, fec_blocks: 4, code_length: 16200}], "
                   "receiver: {estimator: ideal, iterations: 10}, sweep: {snr_db: 1.4}}",
                   4);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(independent_symbols_are_covered_in_every_outcome_of_a_few_trials),
        CASE(trials_that_agree_by_chance_are_no_surer_than_their_symbols),
        CASE(many_trials_are_judged_by_their_own_spread),
        CASE(modem_is_covered),
        CASE(importance_sampling_is_covered),
        CASE(the_control_channels_are_covered),
        CASE(pusch_is_covered),
        CASE(plp_is_covered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
