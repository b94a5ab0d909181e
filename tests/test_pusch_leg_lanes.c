/* Each PUSCH receiver and DTX detector, called directly on a signal whose reading is known, and the
 * leg with messages that are not the link's. */
#include "phy/lte/pusch_rx_lanes.h"
#include "phy/lte/pusch_tx_lanes.h"
#include "sim/legs/pusch/leg_lanes.h"
#include "tests/support/support.h"

enum { PRB = 6, ROWS = 12 * PRB, SYMBOLS = 14, PLACES = 12 * ROWS, ACK_SYMBOLS = 8 };

static const void *find_part(const struct part_entry *list, const char *name)
{
    for (int32_t i = 0; part_at(list, i, LANES_ISA); i++)
        if (strcmp(list[i].builds[LANES_ISA]->name, name) == 0)
            return part_at(list, i, LANES_ISA);
    stop_test(__FILE__, __LINE__, "no part %s", name);
}

/* Every QPSK symbol has the bits 1, 1, which unscrambled are an ACK. There is no noise. */
struct scene {
    struct pusch_format format;
    slice ones[2 * PLACES], zeros[2 * PLACES];
    vcomplex reference[2 * ROWS], row[ROWS], symbols[PLACES];
    vcomplex channel[SYMBOLS * ROWS], signal[SYMBOLS * ROWS], noise[SYMBOLS * ROWS];
    struct pusch_equalised equalised;
};

/* The channel is one path of gain 2j. */
static struct scene *make_scene(double delay_s, double frequency_hz)
{
    struct scene *scene = ARENA_NEW(&test_arena, struct scene, 1);
    REQUIRE(scene);
    pusch_format_init(&scene->format, (struct lte_grant){PRB, MODULATION_QPSK, 104}, 1,
                      LTE_PREFIX_NORMAL);
    scene->format.ack.bits = 1;
    scene->format.ack.symbols = ACK_SYMBOLS;
    REQUIRE(pusch_format_prepare(&scene->format, &test_arena));
    memset(scene->ones, 0xff, sizeof scene->ones);
    for (size_t k = 0; k < COUNT_OF(scene->reference); k++)
        scene->reference[k] = vc_splat((float complex)phasor((double)(k * k) / 71));
    pusch_modulate(&scene->format, scene->ones, 0, 0, scene->reference, scene->row, scene->signal);
    for (size_t l = 0, i = 0; l < SYMBOLS; l++) {
        for (size_t k = 0; k < ROWS; k++, i++) {
            const double cycles =
                frequency_hz * (double)l * 1e-3 / SYMBOLS - delay_s * (double)k * 15e3;
            scene->channel[i] = vc_splat(2 * I * (float complex)phasor(cycles));
            scene->signal[i] = vc_mul(scene->signal[i], scene->channel[i]);
        }
    }
    scene->equalised.symbols = scene->symbols;
    return scene;
}

/* Equalises the scene with a receiver, and gives what that describes. */
static const struct value *equalise(const char *name, struct scene *scene, float amplitude)
{
    const struct receiver *receiver = find_part(pusch_receivers, name);
    const struct pusch_stages *stages = receiver->stages;
    const struct pusch_responses truth = {{scene->channel}, .symbol_stride = ROWS};
    const struct pusch_reception reception = {1,
                                              1,
                                              scene->signal,
                                              scene->noise,
                                              amplitude,
                                              &(struct dmrs_layer){0},
                                              {scene->reference},
                                              receiver_is_told(receiver, "channel") ? &truth
                                                                                    : NULL};
    void *workspace =
        stages->workspace(&(struct pusch_allocation){&scene->format, 1, 1}, &test_arena);
    REQUIRE(workspace);
    struct pusch_equaliser equaliser = {&scene->format, scene->row, stages->channel_at, workspace,
                                        .truth = &truth};
    stages->estimate(workspace, &reception, &equaliser.channel);
    pusch_equalise(&equaliser, &reception, &scene->equalised);
    struct value *found = value_new(&test_arena, VALUE_MAP);
    if (stages->describe)
        stages->describe(workspace, 0, LANES - 1, found);
    return found;
}

static void expect_sent_symbols(const struct scene *scene)
{
    for (size_t i = 0; i < PLACES; i++) {
        EXPECT_NEAR((double)scene->symbols[i].re[0], -M_SQRT1_2, 1e-4);
        EXPECT_NEAR((double)scene->symbols[i].im[LANES - 1], -M_SQRT1_2, 1e-4);
    }
}

TEST(the_ideal_receiver_gives_the_sent_symbols_and_the_true_sinr)
{
    struct scene *scene = make_scene(2e-6, 300);
    equalise("ideal", scene, 2);
    expect_sent_symbols(scene);
    EXPECT_NEAR((double)scene->equalised.sinr[5][0], 1, 1e-5);
    EXPECT_NEAR((double)scene->equalised.squared_error[0], 0, 0);
}

TEST(without_noise_the_wiener_estimator_finds_one_path_exactly)
{
    struct scene *scene = make_scene(2e-6, 300);
    const struct value *found = equalise("dct_wiener", scene, 0);
    EXPECT_NEAR(number_at(found, "timing_offset_us"), 2, 1e-4);
    EXPECT_NEAR(number_at(found, "frequency_offset_hz"), 300, 0.01);
    EXPECT_NEAR(number_at(found, "noise_power"), 0, 1e-9);
    EXPECT_NEAR((double)scene->equalised.squared_error[0] / PLACES, 0, 1e-9);
    expect_sent_symbols(scene);
}

/* At an SINR of 1, each axis is 1 + tanh(1) times as likely with its own bit as with any. The
 * correlation of 2 Q' equal soft values is the root of their number. */
TEST(the_detectors_give_their_closed_forms)
{
    struct scene *scene = make_scene(0, 0);
    equalise("ideal", scene, 2);
    const struct pusch_codeword codeword = {&scene->format, &scene->equalised, scene->zeros};
    const double likelihood = 2 * ACK_SYMBOLS * log(1 + tanh(1));
    const struct {
        const char *name;
        double statistic;
    } cases[] = {{"none", likelihood}, {"energy", likelihood}, {"cfar", sqrt(2 * ACK_SYMBOLS)}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct pusch_detector *detector = find_part(pusch_detectors, cases[i].name);
        const struct control_reading reading = detector->read(&codeword, 1, 0);
        assert_int_equal(reading.bits[0], 1);
        EXPECT_NEAR((double)reading.evidence[0], cases[i].statistic, 1e-3);
    }
    const struct pusch_detector *cfar = find_part(pusch_detectors, "cfar");
    EXPECT_NEAR(cfar->ceiling(&scene->format, 1), sqrt(2 * ACK_SYMBOLS), 1e-6);
    EXPECT_NEAR(q_function(cfar->threshold(2, 0.01)), 0.005, 1e-9);
}

/* Trial 0 sends what the base station expects, trial 1 another redundancy version, and trial 2
 * nothing. All others are as trial 0, and the lane sets their HARQ-ACK. */
TEST(the_leg_carries_a_links_own_payload_acks_and_retransmissions)
{
    const struct study *study =
        load("{link: pusch, pusch: {n_prb: 1, mcs: 5, ack_bits: 2, ack_symbols: 24, "
             "max_transmissions: 2}, receiver: {estimator: ideal, dtx_threshold: 0}, sweep: "
             "{snr_db: 30}}",
             NULL);
    struct failure failure = {0};
    const struct plan_setup setup = {
        1, LANES_ISA, 1, 1, (double[]){30}, (float[]){0.03F}, .failure = &failure};
    const struct pusch_plan *plan =
        pusch_plan_create(study->curves[0].settings, 2, &setup, &test_arena);
    struct pusch_workspace *work = plan ? pusch_workspace_create(plan, 1, &test_arena) : NULL;
    REQUIRE(work);
    slice payload[72];
    for (uint32_t i = 0; i < COUNT_OF(payload); i++)
        payload[i] = (i + 1) * 2654435761U;
    const slice all = ALL_TRIALS >> (32 - PAIR_TRIALS);
    const struct ack_message ack = {(vuint)lane_indices() & 3U, lane_indices() != 0};
    struct pusch_recipient *recipient = pusch_recipients(work, &(size_t){0});
    struct pusch_process *process = recipient->processes;
    process->open = all;
    process->harq = (struct pusch_harq){{ALL_TRIALS}};
    pusch_harq_advance(&process->harq, all, all);
    pusch_encode(plan, work, (struct batch){1, 0}, (const slice *[]){payload});
    struct pusch_message *message = pusch_open(plan, work, 1);
    message->harq[0] = (struct pusch_harq){{2, all & ~6U}};
    for (uint32_t half = 0; half < 2; half++) {
        message->uci[half].ack = ack;
        pusch_send(plan, work, half);
        pusch_receive(plan, work, 0, recipient);
        for (uint32_t lane = 0; lane < LANES; lane++) {
            if (half == 0 && lane == 2)
                continue; /* noise alone is as near to an ACK as to data */
            const bool sent = lane != 0;
            assert_int_equal(recipient->uci.ack.present[lane] != 0, sent);
            REQUIRE(!sent || recipient->uci.ack.bits[lane] == lane % 4);
        }
    }
    const struct pusch_decoding decoding = pusch_decode(plan, work, 0, 0, process);
    assert_int_equal(decoding.passed, all & ~6U);
    for (size_t i = 0; i < COUNT_OF(payload); i++)
        assert_int_equal((decoding.payload[i] ^ payload[i]) & decoding.passed, 0);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_ideal_receiver_gives_the_sent_symbols_and_the_true_sinr),
        CASE(without_noise_the_wiener_estimator_finds_one_path_exactly),
        CASE(the_detectors_give_their_closed_forms),
        CASE(the_leg_carries_a_links_own_payload_acks_and_retransmissions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
