/* Requirements, and the scenarios of TS 36.104. */
#include <glob.h>

#include "results/requirement.h"
#include "sim/legs/pucch/settings.h"
#include "sim/legs/pusch/settings.h"
#include "tests/support/support.h"

static struct finding judged(const struct study *study, size_t index)
{
    struct finding finding;
    REQUIRE(index < study->results.requirement_count &&
            requirement_judge(&study->results, &study->results.requirements[index], &finding));
    return finding;
}

TEST(a_verdict_needs_evidence)
{
    const struct study *study =
        simulate("{link: modem, modem: {modulation: bpsk}, sweep: {snr_db: [3, 4, 5]}, stop: "
                 "{trials: 2000}, requirements: ["
                 "{metric: ber, limit: 0.01, snr_db: 7}, {metric: ber, limit: 0.01, snr_db: 4}, "
                 "{metric: ber, limit: 0.1, snr_db: 4}, {metric: ber, limit: 0.1, snr_db: 2}, "
                 "{metric: ber, limit: 1e-6, snr_db: 20}, {metric: ber, limit: 0.03}, {metric: "
                 "ber, limit: 0.02}]}",
                 NULL);
    const bool verdicts[] = {true, false, true, false, false, true, false};
    for (size_t i = 0; i < COUNT_OF(verdicts); i++)
        EXPECT(judged(study, i).passed == verdicts[i], "requirement %zu", i);
    const struct estimate margin = judged(study, 0).margin; /* BPSK has 1% errors at 4.323 dB */
    EXPECT_NEAR(margin.value, 7 - 4.323, margin.high - margin.low);
    EXPECT_NEAR(judged(study, 2).margin.low, 1, 0);
    assert_int_equal(requirements_failed(&study->results), 4);
}

TEST(a_run_exits_1_on_a_failure_and_keeps_its_results)
{
    enter_scratch_folder();
    write_text("a.yaml", "{link: modem, sweep: {snr_db: [6, 7, 8]}, stop: {trials: 500}, "
                         "requirements: [{metric: ber, limit: 0.01, snr_db: 9}]}");
    EXPECT_HAS(output_of("$linksim run a.yaml"), "pass");
    const struct outcome outcome = shell("$linksim run a.yaml --set requirements.0.snr_db=7");
    REQUIRE(outcome.status == 1);
    EXPECT_HAS(outcome.out, "FAIL");
    EXPECT_HAS(outcome.err, "1 of 1 requirements failed");
    REQUIRE(number_at(parse(output_of("$linksim show a.h5 --json")), "requirements.0.margin_db") <
            0);
    assert_string_equal(
        text_at(parse_csv(output_of("$linksim show a.h5 --requirements")), "0.verdict"), "FAIL");
}

static bool is_setting(const struct cell_settings *cell, const struct channel_settings *channel,
                       const struct value *row)
{
    const double mhz = number_at(row, "bandwidth_mhz");
    return channel->rx_antennas == number_at(row, "n_rx") &&
           cell->lte.n_prb == (mhz < 2 ? 6 : 5 * mhz) &&
           (cell->lte.prefix == LTE_PREFIX_EXTENDED) == (*text_at(row, "cp") == 'e') &&
           strcasecmp(profile_names[channel->profile], text_at(row, "channel")) == 0 &&
           channel->doppler_hz == number_at(row, "doppler_hz");
}

/* A requirement at the row's SNR. */
struct claim {
    const void *settings;
    const char *metric;
    double limit;
};

static bool covers_pucch(struct claim claim, const struct value *row)
{
    /* Those of channel_selection begin with these too. */
    const struct pucch_settings *settings = claim.settings;
    const char *test = settings->selects           ? "channel_selection"
                       : settings->user_count == 4 ? "multi_user"
                                                   : "single_user";
    /* A calibration with other users present is told the true SNR and channel. */
    const bool practical =
        !settings->receiver.choice.chosen->genie &&
        (settings->orthogonal || settings->receiver.calibration != CALIBRATION_WITH_USERS);
    return practical && strcmp(test, text_at(row, "test")) == 0 &&
           settings->channel.model == MODEL_WAVEFORM &&
           strcmp(claim.metric, text_at(row, "metric")) == 0 &&
           claim.limit == number_at(row, "max_probability") &&
           is_setting(&settings->cell, &settings->channel, row);
}

static bool is_pusch_setting(const struct pusch_settings *settings, const struct value *row)
{
    return strcmp(lte_reference_names[settings->pusch.frc], text_at(row, "frc")) == 0 &&
           !settings->receiver.choice.chosen->genie &&
           pusch_user(settings, 0)->rank == number_at(row, "n_tx") &&
           is_setting(&settings->cell, &settings->channel, row);
}

static bool covers_throughput(struct claim claim, const struct value *row)
{
    const struct pusch_settings *settings = claim.settings;
    return strcmp(claim.metric, "throughput") == 0 && settings->pusch.max_transmissions == 4 &&
           claim.limit == number_at(row, "throughput_fraction") && is_pusch_setting(settings, row);
}

static bool covers_ack(struct claim claim, const struct value *row)
{
    const struct pusch_settings *settings = claim.settings;
    return strcmp(claim.metric, "ack_missed") == 0 && settings->detector->threshold &&
           settings->pusch.ack_offset_index == number_at(row, "i_offset") &&
           claim.limit == number_at(row, "max_missed_detection") && is_pusch_setting(settings, row);
}

/* Each row must be covered once, but for the PUCCH's with two antennas. Gives their number. */
static size_t rows_covered(const char *table, bool pusch,
                           bool (*covers)(struct claim, const struct value *))
{
    const struct value *rows = parse_csv(read_shared(format("tables/3gpp/%s.csv", table)));
    const struct study *studies[32] = {0};
    glob_t files;
    REQUIRE(glob(SOURCE_DIR "/scenarios/conformance/*.yaml", 0, NULL, &files) == 0 &&
            files.gl_pathc < COUNT_OF(studies));
    for (size_t i = 0, count = 0; i < files.gl_pathc; i++)
        if ((strstr(files.gl_pathv[i], "conformance/pusch") != NULL) == pusch)
            studies[count++] = load(read_text(files.gl_pathv[i]), NULL);
    globfree(&files);
    size_t wanted = 0;
    VALUE_EACH (row, rows) {
        if (!pusch && strcmp(text_at(row, "n_tx"), "1") != 0)
            continue;
        const double snr_db = number_at(row, "snr_db");
        size_t found = 0;
        for (const struct study *const *study = studies; *study; study++) {
            const struct results *results = &(*study)->results;
            for (size_t i = 0; i < results->requirement_count; i++) {
                const struct requirement *own = &results->requirements[i];
                const struct claim claim = {(*study)->curves[own->curve].settings,
                                            results->metrics[own->metric].name, own->limit};
                found += own->snr_db == snr_db && covers(claim, row);
            }
        }
        EXPECT(found == 1, "row %zu of %s is covered %zu times", wanted, table, found);
        wanted++;
    }
    return wanted;
}

TEST(the_scenarios_cover_the_tables)
{
    assert_int_equal(rows_covered("pucch_requirements", false, covers_pucch), 96 + 18);
    assert_int_equal(rows_covered("pusch_requirements", true, covers_throughput), 342 + 36);
    assert_int_equal(rows_covered("pusch_ack_requirements", true, covers_ack), 24);
}

/* The whole set is for scripts/conformance. */
TEST(a_few_cases_pass_with_a_margin)
{
    static const char *const cases[][2] = {
        {"pucch_1a_2rx", "{cell.n_prb: 100, channel: {profile: etu, doppler_hz: 300}, "
                         "requirements.0.snr_db: -5.2}"},
        {"channel_selection",
         "{channel: {profile: eva, doppler_hz: 70, rx_antennas: 2}, requirements.0.snr_db: -4.3}"},
        {"pucch_1a_multi_user", "{cell.n_prb: 6, requirements.0.snr_db: -4.1}"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct study *study =
            simulate(read_text(format(SOURCE_DIR "/scenarios/conformance/%s.yaml", cases[i][0])),
                     SETS(format("compare={case: %s}", cases[i][1]),
                          "receiver.calibration_samples=12000", "stop.trials=10000"));
        REQUIRE(judged(study, 0).margin.value > 1.5);
    }
}

TEST(a_few_pusch_cases_pass)
{
    static const char *const cases[][3] = {
        {"qpsk_4rx",
         "pusch.frc: A3-1, channel.profile: etu, channel.doppler_hz: 300, "
         "requirements: [{metric: throughput, limit: 0.7, snr_db: -0.7}]",
         "[-5, -3, -0.5]"},
        {"16qam_2rx",
         "pusch.frc: A4-2, cell.cyclic_prefix: extended, channel.profile: etu, "
         "channel.doppler_hz: 70, requirements: [{metric: throughput, limit: 0.3, snr_db: 4.7}]",
         "[0, 2.5, 5]"},
        {"64qam_2rx",
         "pusch.frc: A5-2, channel.profile: epa, channel.doppler_hz: 5, "
         "requirements: [{metric: throughput, limit: 0.7, snr_db: 17.7}]",
         "[13, 15.5, 18]"},
        {"two_layers_qpsk_2rx", "pusch.frc: A3-2, requirements.0.snr_db: 4.6", "[0, 2.5, 5]"},
        {"ack_qpsk",
         "pusch.frc: A3-1, channel.profile: eva, channel.doppler_hz: 5, "
         "requirements.0.snr_db: 6.8",
         "[2, 4, 6]"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct study *study = simulate(
            read_text(format(SOURCE_DIR "/scenarios/conformance/pusch_%s.yaml", cases[i][0])),
            SETS(format("compare={case: {%s}}", cases[i][1]),
                 format("sweep.snr_db=%s", cases[i][2]),
                 i == 4 ? "stop.trials=4000" : "stop.trials=256"));
        EXPECT(judged(study, 0).margin.low > 0, "%s", cases[i][0]);
    }
}

/* An independent model of that receiver needs -8.1 dB, to the nearest 0.1. */
TEST(the_matched_receiver_needs_the_published_snr)
{
    const struct study *study =
        simulate("{link: pucch, users: [{ack: [1]}], channel: {profile: epa, doppler_hz: 5, "
                 "rx_antennas: 2}, receiver: {estimator: matched}, "
                 "sweep: {snr_db: [-9, -8.5, -8, -7.5, -7]}, requirements: [{metric: ack_missed, "
                 "limit: 0.01, snr_db: -5.4}]}",
                 SETS(trials(400000)));
    const struct estimate snr = judged(study, 0).snr;
    EXPECT_NEAR(snr.value, -8.1, 0.05 + SIGMAS * (snr.high - snr.low) / 3.92);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_verdict_needs_evidence),
        CASE(a_run_exits_1_on_a_failure_and_keeps_its_results),
        CASE(the_scenarios_cover_the_tables),
        CASE(a_few_cases_pass_with_a_margin),
        CASE(a_few_pusch_cases_pass),
        CASE(the_matched_receiver_needs_the_published_snr),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
