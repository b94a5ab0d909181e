/* The PHICH's cut at the antennas, receivers in plain C, and the leg under another link. */
#include "phy/lte/phich_receiver_lanes.h"
#include "sim/engine/planning.h"
#include "sim/legs/phich/leg_lanes.h"
#include "sim/links/phich/settings.h"
#include "tests/support/support.h"

/* Lanes differ in their units, in their number of codewords, and in what is blocked. */
static const char busy[] =
    "{link: phich, phich: {ports: 4, reference_power_db: 3}, cell: {n_prb: 15, id: 7}, "
    "scheduler: {carriers: 2, users: 3, rank: [1, 2], n_prb: [1, 4], fields: avoid}, "
    "channel: {profile: eva, doppler_hz: 70, rx_antennas: 2}, sweep: {snr_db: [-10, -4]}, "
    "stop: {trials: 203}}";

/* One port on a flat channel with a line of sight. The first indicator only interferes. */
static const char flat[] =
    "{link: phich, phich: {reference_power_db: -3}, indicators: [{counted: false}, {sequence: 1}, "
    "{group: 2}], channel: {profile: flat, k_factor_db: 0}, sweep: {snr_db: [-8, -4]}, "
    "stop: {trials: 1003}}";

static bool give_channel(void *state, struct trial_arrays *trials, struct error *error)
{
    (void)state, (void)error;
    memcpy(trial_answer(trials, "channel"), trial_input(trials, "channel"),
           trials->count * trial_find(trials, "channel", true)->size * sizeof(float complex));
    return true;
}

/* By the equations of docs/phich.md, for two branches. */
static float soft_of(const struct trial_arrays *trials, size_t indicator)
{
    const size_t antennas = trial_extent(trials, "antenna");
    const float complex *y = trial_input(trials, "received");
    const float complex *h = trial_input(trials, "channel");
    const float complex *chips = trial_input(trials, "reference");
    y += indicator * antennas * PHICH_ELEMENTS;
    h += indicator * antennas * 2 * PHICH_ELEMENTS;
    chips += indicator * PHICH_ELEMENTS;
    float sum = 0;
    for (size_t antenna = 0; antenna < antennas; antenna++) {
        for (size_t i = 0; i < PHICH_ELEMENTS; i++) {
            const float complex twin = h[PHICH_ELEMENTS + i] * conjf(chips[i ^ 1U]);
            sum += crealf(conjf(h[i] * chips[i] + (i % 2 ? twin : -twin)) * y[i]);
        }
        y += PHICH_ELEMENTS;
        h += (size_t)2 * PHICH_ELEMENTS;
    }
    return sum;
}

static bool give_llr(void *state, struct trial_arrays *trials, struct error *error)
{
    (void)state, (void)error;
    float *llr = trial_answer(trials, "llr");
    for (size_t i = 0; i < trial_extent(trials, "indicator"); i++)
        llr[i] = soft_of(trials, i);
    return true;
}

/* It claims an ACK wherever nothing was sent, which must not count. */
static bool give_bits(void *state, struct trial_arrays *trials, struct error *error)
{
    (void)state, (void)error;
    uint8_t *bits = trial_answer(trials, "bits");
    const uint8_t *assigned = trial_input(trials, "assigned");
    for (size_t i = 0; i < trial_extent(trials, "indicator"); i++)
        bits[i] = !assigned[i] || soft_of(trials, i) < 0;
    return true;
}

TEST(each_kind_of_answer_can_equal_ideal)
{
    static const char *const told[] = {"channel", NULL};
    static const struct receiver own[] = {{{"channel"}, .genie = told, .receive = give_channel},
                                          {{"llr"}, .genie = told, .receive = give_llr},
                                          {{"bits"}, .genie = told, .receive = give_bits}};
    const struct study *ideal = simulate(busy, SETS("receiver.estimator=ideal"));
    REQUIRE(rate_at(ideal, "ack_to_nack", 1) > 0 && rate_at(ideal, "blocked", 0) > 0);
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        register_receiver(&own[i]);
        const struct study *study =
            simulate(busy, SETS(format("receiver.use=%s", own[i].part.name)));
        EXPECT(same_counts(&ideal->results, &study->results), "%s differs", own[i].part.name);
    }
}

/* On a flat channel, crs is a positive multiple of the sum of the 5 nearest pilots in each row. */
static bool sum_pilots(void *state, struct trial_arrays *trials, struct error *error)
{
    (void)state;
    if (trial_input(trials, "channel") || trial_input(trials, "noise_variance") ||
        trial_input(trials, "ack"))
        return FAIL(error, ERROR_RUNTIME, "it sees too much");
    const float complex *pilots = trial_input(trials, "pilots");
    float complex *channel = trial_answer(trials, "channel");
    for (size_t reg = 0; reg < trial_extent(trials, "indicator") * PHICH_REGS; reg++) {
        float complex sum = 0;
        for (size_t row = 0; row < CRS_SYMBOLS; row++)
            for (size_t i = 2; i < 7; i++)
                sum += pilots[(reg * CRS_SYMBOLS + row) * PHICH_MOST_ROW_PILOTS + i];
        for (size_t i = 0; i < REG_ELEMENTS; i++)
            channel[reg * REG_ELEMENTS + i] = sum;
    }
    return true;
}

TEST(an_estimate_from_the_pilots_can_equal_crs)
{
    static const struct receiver own = {{"sum"}, .receive = sum_pilots};
    register_receiver(&own);
    /* Cell 10 keeps the groups away from the band's edges. */
    const struct study *crs = simulate(flat, SETS("cell.id=10"));
    REQUIRE(rate_at(crs, "ack_to_nack", 1) > 0);
    REQUIRE(same_counts(&crs->results,
                        &simulate(flat, SETS("cell.id=10", "receiver.use=sum"))->results));
}

/* The two ways round differently, which may change a choice of filter and then a decision. */
TEST(the_bank_gains_nothing_from_signal_and_noise_apart)
{
    static const char low[] = "sweep.snr_db=[-14, -10]";
    enum isa isa;
    struct error error;
    REQUIRE(isa_choose(&isa, &error));
    const struct study *apart = simulate(busy, SETS("receiver.estimator=wiener_bank", low));
    const struct phich_link_settings *settings = apart->curves[0].settings;
    struct receiver summed = {{"summed"},
                              .stages = receiver_stages(&settings->leg.receiver.choice, isa)};
    register_receiver(&summed);
    const struct study *study = simulate(busy, SETS("receiver.use=summed", low));
    for (size_t point = 0; point < 2; point++) {
        /* 203 trials send about 900 ACKs, so this allows one decision. */
        REQUIRE(rate_at(apart, "ack_to_nack", point) > 0.01);
        EXPECT_NEAR(rate_at(study, "ack_to_nack", point), rate_at(apart, "ack_to_nack", point),
                    1.5e-3);
    }
}

static const void *data_of(const char *yaml, uint64_t trial, const char *name)
{
    const void *data = NULL;
    array_of(yaml, NULL, trial, name, &data);
    return data;
}

TEST(the_arrays_hold_the_traced_trial)
{
    enum { TRIAL = 21, USERS = 3, PLACES = 2 * USERS * LTE_MOST_CODEWORDS };
    const struct value *trace = trace_of(busy, NULL, TRIAL);
    const uint8_t *assigned = data_of(busy, TRIAL, "assigned");
    const uint8_t *ack = data_of(busy, TRIAL, "ack");
    const uint8_t *decided = data_of(busy, TRIAL, "decided_ack");
    const int32_t *users = data_of(busy, TRIAL, "indicator_user");
    const float complex *reference = data_of(busy, TRIAL, "reference");
    size_t sent = 0;
    for (size_t i = 0; i < PLACES; i++)
        sent += assigned[i];
    assert_int_equal(sent, at(trace, "indicators")->count);
    VALUE_EACH (own, at(trace, "indicators")) {
        const size_t i = (size_t)((number_at(own, "carrier") * USERS + number_at(own, "user")) * 2 +
                                  number_at(own, "codeword"));
        REQUIRE(assigned[i] && users[i] == number_at(own, "user"));
        REQUIRE(ack[i] == number_at(own, "hi") && decided[i] == number_at(own, "decided"));
        size_t count = 0;
        const double complex *chips = complexes_in(at(own, "d"), &count);
        for (size_t k = 0; k < count; k++)
            EXPECT_NEAR(cabs(chips[k] -
                             (ack[i] ? -1 : 1) * (double complex)reference[i * PHICH_ELEMENTS + k]),
                        0, 1e-6);
    }
}

static void expect_sum(const char *sum, const char *signal, const char *noise, double variance)
{
    const void *data = NULL;
    const size_t size = array_of(busy, NULL, 5, sum, &data)->size;
    const float complex *both = data;
    const float complex *clean = data_of(busy, 5, signal);
    const float complex *unit = data_of(busy, 5, noise);
    for (size_t i = 0; i < size; i++)
        EXPECT_NEAR(cabs(both[i] - clean[i] - sqrt(variance) * unit[i]), 0, 1e-5);
}

TEST(what_is_received_is_signal_and_noise)
{
    EXPECT_NEAR(*(const float *)data_of(busy, 5, "noise_variance"), 10, 1e-5);
    EXPECT_NEAR(*(const float *)data_of(busy, 5, "pilot_noise_ratio"), db_to_power(-3), 1e-6);
    expect_sum("received", "signal", "noise", 10);
    expect_sum("pilots", "pilot_signal", "pilot_noise", db_to_power(7));
}

/* One constant path with the delay d has the response g exp(-j 2 pi f d). */
TEST(the_places_and_statistics_explain_the_channel)
{
    static const char late[] = "{link: phich, phich: {ports: 4}, scheduler: {users: 1}, channel: "
                               "{taps: [{delay_us: 1, power_db: 0}]}, sweep: {snr_db: 0}}";
    const float complex *channel = data_of(late, 3, "channel");
    const float complex *pilots = data_of(late, 3, "pilot_signal");
    const float *element_hz = data_of(late, 3, "element_hz");
    const float *pilot_hz = data_of(late, 3, "pilot_hz");
    const float *time_s = data_of(late, 3, "pilot_time_s");
    for (size_t i = 0; i < (size_t)2 * PHICH_REGS * PHICH_MOST_PILOTS; i++) {
        const size_t first = i / PHICH_MOST_PILOTS * REG_ELEMENTS;
        const double apart_hz = pilot_hz[i] - element_hz[first % PHICH_ELEMENTS];
        EXPECT_NEAR(cabs(pilots[i] - channel[first] * phasor(-apart_hz * 1e-6)), 0, 1e-5);
        /* Ports 0 and 1 have pilots in symbols 0 and 4, and ports 2 and 3 in 1 and 8. */
        static const double symbols[2][CRS_SYMBOLS] = {{0, 4}, {1, 8}};
        EXPECT_NEAR(time_s[i],
                    symbols[first / PHICH_ELEMENTS][i / PHICH_MOST_ROW_PILOTS % 2] * 1e-3 / 14,
                    1e-6);
    }
    const float *statistics = data_of(late, 3, "channel_statistics");
    REQUIRE(statistics[0] == 1e-6F && statistics[1] == 1 && statistics[2] == 0);
    EXPECT_NEAR(((const float *)data_of(flat, 0, "channel_statistics"))[2], 0.5, 1e-6);
    EXPECT_NEAR(((const float *)data_of(busy, 0, "channel_statistics"))[3], 70, 0);
}

static const struct planned_curve *planned(const char *yaml)
{
    const struct study *study = load(yaml, NULL);
    struct planned_curve *curve = ARENA_NEW(&test_arena, struct planned_curve, 1);
    struct error error;
    REQUIRE(curve && plan_curve(study, (struct curve_task){0, 1, study->curves[0].snr_db},
                                &(struct engine_options){.threads = 1, .isa = LANES_ISA},
                                &test_arena, curve, &error));
    return curve;
}

TEST(without_an_snr_there_is_no_cut)
{
    const struct planned_curve *curve = planned("{link: phich, scheduler: {users: 2}}");
    void *work = curve->kernel->create_workspace(curve->plan, &test_arena);
    REQUIRE(work && !curve->kernel->arrive(curve->plan, work, 0).cut);
}

/* As a HARQ loop would: its own resources and answers in each lane, over two rounds. */
TEST(the_leg_carries_the_indicators_that_it_is_given)
{
    const struct planned_curve *curve =
        planned("{link: phich, channel: {profile: epa}, sweep: {snr_db: 60}}");
    const struct phich_plan *plan = ((const struct phich_link_plan *)curve->plan)->leg;
    struct phich_workspace *work = phich_workspace_create(plan, &test_arena);
    REQUIRE(work);
    const struct phich_message message = {(vuint)lane_indices() * 3, lane_splat_int(-1),
                                          lane_indices() % 3 == 0};
    float complex noise[2];
    float complex channel[2];
    for (uint32_t round = 0; round < 2; round++) {
        phich_send(plan, work, (struct batch){1, 0}, round, &message);
        REQUIRE(!lane_any(phich_reads_ack(*phich_receive(plan, work, &(uint32_t){0}, 1)) !=
                          message.ack));
        const struct cut_view view = phich_antennas(plan, work);
        noise[round] = *(const float complex *)cut_take(&view, "noise", &test_arena)->data;
        channel[round] = *(const float complex *)cut_take(&view, "channel", &test_arena)->data;
    }
    REQUIRE(noise[0] != noise[1] && channel[0] != channel[1]);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(each_kind_of_answer_can_equal_ideal),
        CASE(an_estimate_from_the_pilots_can_equal_crs),
        CASE(the_bank_gains_nothing_from_signal_and_noise_apart),
        CASE(the_arrays_hold_the_traced_trial),
        CASE(what_is_received_is_signal_and_noise),
        CASE(the_places_and_statistics_explain_the_channel),
        CASE(without_an_snr_there_is_no_cut),
        CASE(the_leg_carries_the_indicators_that_it_is_given),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
