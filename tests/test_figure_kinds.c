/* What each kind of figure shows, and the baseline. */
#include <math.h>

#include "plots/curves.h"
#include "results/required.h"
#include "sim/scenario/plot_keys.h"
#include "tests/support/support.h"

/* Each doubling of the antennas on AWGN is worth 3.01 dB exactly. */
static const char antennas[] =
    "{link: modem, sweep: {snr_db: {from: -3, to: 15, step: 0.5}, channel.rx_antennas: [1, 2, 4]},"
    " compare: {a: {modem.modulation: qpsk}, b: {modem.modulation: bpsk}}, stop: {trials: 256},"
    " targets: {ber: 0.02}, plot: {metrics: ber}}";
static const double doubling_db = 3.0103, bpsk_db = 3.2407; /* Q(sqrt(2 x)) = 0.02 */

static const struct figure *try_figure(const struct study *study, const char *const *sets,
                                       struct error *error)
{
    struct results *results = ARENA_NEW(&test_arena, struct results, 1);
    struct plot_settings settings;
    size_t count = 0;
    while (sets && sets[count])
        count++;
    REQUIRE(results);
    *results = study->results;
    return plot_settings_load(results, count, sets, &test_arena, &settings, error)
               ? curves_figure(
                     &(struct curve_request){1, results, SETS("a"), .settings = &settings},
                     &test_arena, error)
               : NULL;
}

static const struct figure *figure_of(const struct study *study, const char *const *sets)
{
    struct error error;
    const struct figure *figure = try_figure(study, sets, &error);
    EXPECT(figure, "%s", error.message);
    return figure;
}

/* A 95% interval's half-width is two standard errors. */
static void expect_sample(const struct figure_sample *sample, double x, double y)
{
    REQUIRE(sample->x == x && sample->high - sample->low < 0.5);
    EXPECT_NEAR(sample->y, y, 1e-4 + SIGMAS * (sample->high - sample->low) / 4);
}

TEST(required_snrs_and_gains_follow_the_closed_form_and_the_optimum_is_ringed)
{
    const struct study *study =
        simulate(antennas, SETS("baseline={variant: b, channel.rx_antennas: 2}"));
    const struct panel *required = figure_of(study, SETS("plot.kind=required"))->panels;
    const struct panel *gain = figure_of(study, SETS("plot.kind=gain"))->panels;
    const struct panel *moved = figure_of(study, SETS("plot.kind=gain", "baseline=a"))->panels;
    assert_string_equal(required->x.label, "Receive antennas");
    assert_string_equal(required->y.label, "SNR (dB) at bit error rate 0.02");
    for (int variant = 0; variant < 2; variant++) {
        for (int step = 0; step < 3; step++) {
            expect_sample(&required->series[variant].samples[step], 1 << step,
                          bpsk_db + doubling_db * (1 - variant - step));
            expect_sample(&gain->series[variant].samples[step], 1 << step,
                          doubling_db * (variant + step - 2));
            expect_sample(&moved->series[variant].samples[step], 1 << step, doubling_db * variant);
        }
    }
    const struct series *rings = &required->series[2];
    REQUIRE(rings->style == SERIES_RINGS && rings->count == 2 && rings->samples[0].x == 4 &&
            rings->samples[1].x == 4);
}

TEST(a_heat_maps_contour_runs_through_the_required_snrs)
{
    const struct figure *figure =
        figure_of(simulate(antennas, NULL),
                  SETS("plot.kind=heatmap", "plot.x=snr_db", "plot.select={variant: b}"));
    const struct series *contour = figure->panels->series;
    REQUIRE(figure->panel_count == 1 && figure->panels->cell_count == (size_t)37 * 3 &&
            contour->style == SERIES_CONTOUR);
    size_t met = 0;
    for (const struct figure_sample *sample = contour->samples;
         sample < contour->samples + contour->count; sample++) {
        if (sample->y != 1 && sample->y != 2 && sample->y != 4)
            continue;
        met |= (size_t)sample->y;
        EXPECT_NEAR(sample->x, bpsk_db - doubling_db * log2(sample->y), 0.25); /* half a cell */
    }
    REQUIRE(met == 7);
}

TEST(a_search_along_a_numeric_axis_draws_the_required_snr)
{
    const struct study *study =
        simulate(antennas, SETS("sweep.snr_db=auto", "stop={snr_tolerance_db: 0.5}"));
    assert_string_equal(figure_of(study, NULL)->panels->x.label, "Receive antennas");
    assert_string_equal(figure_of(study, SETS("plot.kind=curves"))->panels->x.label, "SNR (dB)");
    assert_string_equal(figure_of(study, SETS("plot.x=variant"))->panels->y.label,
                        "Bit error rate");

    enter_scratch_folder();
    write_text("a.yaml", antennas);
    write_text("own.csv", "snr_db,ber\n0,0.1\n3,0.03\n");
    output_of("$linksim run a.yaml -o fixed.h5 && $linksim run a.yaml --set sweep.snr_db=auto "
              "--set 'stop={snr_tolerance_db: 0.5}' --set plot.metrics=ser --plot a.svg");
    EXPECT_HAS(read_text("a.svg"), ">Symbol error rate<");
    static const char *const others[] = {"--metric bler", "--metric ber own.csv",
                                         "--metric ber fixed.h5"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        EXPECT_HAS(output_of(format("$linksim plot a.h5 %s -o a.svg && cat a.svg", others[i])),
                   " error rate<");
}

TEST(a_figure_claims_no_more_than_was_measured)
{
    const struct study *study =
        simulate(antennas, SETS("compare=null", "targets={ber: [0.02, 1e-12]}"));
    const struct figure *gain = figure_of(study, SETS("plot.kind=gain"));
    expect_sample(&gain->panels->series->samples[1], 2, doubling_db);
    REQUIRE(!gain->panels->title);
    EXPECT_HAS(gain->panels[1].title, "3 of 3 points lack a crossing");
    REQUIRE(
        figure_of(study, SETS("plot.kind=required", "plot.select={channel.rx_antennas: [1, 2]}"))
            ->panels->series_count == 1); /* no ring */
    const struct panel *map =
        figure_of(study, SETS("plot.kind=heatmap", "plot.colour_scale=linear"))->panels;
    REQUIRE(map->series[0].count > 0 && map->series[1].count == 0);
    study = simulate(antennas, SETS("sweep.snr_db=waterfall", "stop.trials=16"));
    REQUIRE(figure_of(study, SETS("plot.kind=heatmap"))->panels->x.from > -40);
}

TEST(one_factor_takes_the_colour_and_the_other_the_dashes_and_markers)
{
    const struct study *study = simulate(antennas, SETS("plot.metrics=[ber, bler]"));
    const struct figure *figure = figure_of(study, NULL);
    const struct panel *blocks = &figure->panels[1];
    const struct pen first = blocks->series[0].pen;
    size_t same_colour = 0;
    size_t same_marker = 0;
    for (const struct series *own = blocks->series; own < blocks->series + blocks->series_count;
         own++) {
        if (own->style == SERIES_THIN)
            continue;
        same_colour += own->pen.rgb == first.rgb;
        same_marker += own->pen.marker == first.marker && own->pen.dashes == first.dashes;
        REQUIRE(own->samples[0].is_unmarked == (own->samples[1].y > 0.98)); /* the plateau */
    }
    REQUIRE(same_colour == 2 && same_marker == 3);
    REQUIRE(blocks->y.from == figure->panels->y.from && blocks->y.to == figure->panels->y.to);
    assert_string_equal(figure->entries[1].label, "Receive antennas 2");

    figure = figure_of(study, SETS("plot.labels={channel.rx_antennas=2: Two, ber: BER}",
                                   "plot.y_range=[1e-3, 1]", "plot.x_label=X"));
    assert_string_equal(format("%s %s %s %g", figure->entries[1].label, figure->panels->y.label,
                               figure->panels->x.label, figure->panels->y.from),
                        "Two BER X 0.001");
}

TEST(a_curve_under_another_is_drawn_wider)
{
    const struct panel *panel =
        figure_of(simulate(antennas, SETS("compare={a: {}, b: {}}", "sweep.channel.rx_antennas=1")),
                  NULL)
            ->panels;
    REQUIRE(panel->series_count == 4 && panel->series[1].pen.curves_on_top == 1 &&
            panel->series[3].pen.curves_on_top == 0);
}

TEST(wrong_words_are_refused_by_name)
{
    const struct study *study = simulate(antennas, SETS("stop.trials=16"));
    static const char *const cases[][2] = {{"baseline=c", "a, b"},
                                           {"baseline={channel.rx_antennas: 3}", "1, 2, 4"},
                                           {"baseline={snr_db: 0}", "snr_db"},
                                           {"plot.select={speed: 1}", "channel.rx_antennas"},
                                           {"plot.select={variant: [c]}", "a, b"},
                                           {"plot.labels={a: [1]}", "'a'"},
                                           {"plot.x_range=[3, 1]", "x_range"},
                                           {"plot.y_range=[0, 1]", "logarithmic"},
                                           {"plot.style=nature", "ieee"},
                                           {"seed=3", "run the scenario again"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        EXPECT(!try_figure(study, SETS(cases[i][0]), &error), "%s is taken", cases[i][0]);
        EXPECT_HAS(error.message, cases[i][1]);
    }
    EXPECT_HAS(refusal_from(antennas, SETS("baseline=c")), "a, b");
    EXPECT_HAS(warnings_from(antennas, SETS("plot.labels={c: C}")), "'c' is no variant");
}

TEST(the_baseline_is_stored_and_changes_without_a_new_trial)
{
    enter_scratch_folder();
    write_text("a.yaml", antennas);
    output_of("$linksim run a.yaml");
    EXPECT_HAS(shell("$linksim run a.yaml --set baseline=b --set plot.style=ieee").err, "a.h5");
    const struct value *shown = parse(output_of("$linksim show a.h5 --json"));
    EXPECT_NEAR(number_at(shown, "required.0.gain_db"), -doubling_db,
                SIGMAS *
                    (number_at(shown, "required.0.gain_ci_high") -
                     number_at(shown, "required.0.gain_ci_low")) /
                    4);
    output_of("$linksim plot a.h5 -o a.svg --set plot.kind=gain");
    EXPECT_HAS(read_text("a.svg"), "Baseline: b");
    REQUIRE(!strstr(read_text("a.svg"), "intervals"));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(required_snrs_and_gains_follow_the_closed_form_and_the_optimum_is_ringed),
        CASE(a_heat_maps_contour_runs_through_the_required_snrs),
        CASE(a_search_along_a_numeric_axis_draws_the_required_snr),
        CASE(a_figure_claims_no_more_than_was_measured),
        CASE(one_factor_takes_the_colour_and_the_other_the_dashes_and_markers),
        CASE(a_curve_under_another_is_drawn_wider),
        CASE(wrong_words_are_refused_by_name),
        CASE(the_baseline_is_stored_and_changes_without_a_new_trial),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
