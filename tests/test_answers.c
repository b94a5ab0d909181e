/* Crossings, derived values, Eb/N0 and Mb/s, as the file and the commands give them. */
#include "results/merge.h"
#include "tests/support/support.h"

static const char angles[] =
    "{link: modem, modem: {modulation: qpsk, q_delay: true, block_bits: 64}, channel: {profile: "
    "iid}, "
    "sweep: {ebn0_db: {from: 0, to: 24, step: 4}, modem.rotation_deg: [0, 15, 30]}, "
    "compare: {'=one': {}, two: {channel.rx_antennas: 2}}, targets: {ber: [0.01, 0.03, 1e-9]}, "
    "stop: {trials: 1024}}";

static const char pusch[] = "{link: pusch, pusch: {n_prb: 6, mcs: 10}, stop: {trials: 64}}";

/* In 4 data symbols and a preamble of 8192 + 512 samples at 6.912 MHz. */
static const char plp[] =
    "{link: plp, frame: {fft: 8k, guard: 512, pilots: sp3_2, symbols: 4}, peaks: {measure: false}, "
    "stop: {trials: 2}, plps: ["
    "{id: A, size: 16200, modulation: qpsk, code_rate: 4/15, code_length: 16200}, "
    "{id: B, size: 16200, modulation: 16qam, code_rate: 8/15, code_length: 16200, injection_db: "
    "4}]}";

static double derived(const struct study *study, const char *name)
{
    for (size_t i = 0; i < study->results.derived_count; i++)
        if (strcmp(study->results.derived[i].name, name) == 0)
            return study->results.derived[i].values[0];
    stop_test(__FILE__, __LINE__, "nothing derived is named %s", name);
}

TEST(crossings_are_those_of_the_json)
{
    enter_scratch_folder();
    write_text("a.yaml", angles);
    EXPECT_HAS(output_of("$linksim run a.yaml"), "and the gain over the first variant\n");
    EXPECT_HAS(output_of("$linksim run a.yaml --set 'baseline={modem.rotation_deg: 0}'"),
               "and the gain over modem.rotation_deg 0\n");
    const char *csv = output_of("$linksim show a.h5 --crossings");
    EXPECT_HAS(
        csv, "variant,modem.rotation_deg,metric,target,ebn0_db,ci_low,ci_high,gain_db,gain_ci_low,"
             "gain_ci_high,payload_bits,modulation_bits,code_rate,bits_per_re\n'=one,0,ber,0.01,");
    EXPECT_HAS(csv, "\ntwo,30,ber,1e-09,,,,,,,64,2,1,2\n");
    const struct value *rows = parse_csv(csv);
    const struct value *json = parse(output_of("$linksim show a.h5 --json"));
    assert_int_equal(rows->count, 18);
    const char *const columns[] = {"ebn0_db", "ci_low",      "ci_high",
                                   "gain_db", "gain_ci_low", "gain_ci_high"};
    for (size_t i = 0; i < 12 * COUNT_OF(columns); i++) {
        const char *path = format("%zu.%s", i / COUNT_OF(columns), columns[i % COUNT_OF(columns)]);
        EXPECT_NEAR(number_at(rows, path), number_at(at(json, "required"), path), 0);
    }
    REQUIRE(number_at(rows, "2.gain_ci_low") > 0);
    EXPECT_NEAR(number_at(json, "derived.5.payload_bits"), 64, 0);
    EXPECT_HAS(shell("$linksim show a.h5 --crossings --json").err, "not both");
}

TEST(show_takes_a_baseline_and_without_one_the_crossings_have_no_gain)
{
    enter_scratch_folder();
    write_text("a.yaml", "{link: modem, sweep: {snr_db: [0, 4, 8], channel.rx_antennas: [1, 2]}, "
                         "targets: {ber: 3e-2}, stop: {trials: 64}}");
    output_of("$linksim run a.yaml");
    EXPECT_HAS(output_of("$linksim show a.h5 --crossings"), ",,,");
    const char *set = "--set 'baseline={channel.rx_antennas: 1}'";
    const char *shown = output_of(format("$linksim show a.h5 --crossings %s", set));
    REQUIRE(number_at(parse_csv(shown), "1.gain_ci_low") > 0 && !strstr(shown, ",,,"));
    EXPECT_NEAR(number_at(parse(output_of("$linksim show a.h5 --json")), "required.1.gain_db"), 0,
                0);
    EXPECT_HAS(shell("$linksim show a.h5 --set seed=2").err, "only the baseline");
    EXPECT_HAS(shell("$linksim show a.h5 --set baseline=absent").err, "absent");
    output_of(format("$linksim run a.yaml %s", set));
    assert_string_equal(output_of("$linksim show a.h5 --crossings"), shown);
}

TEST(xarray_labels_the_required_snrs_and_derived_values)
{
    enter_scratch_folder();
    write_text("a.yaml", angles);
    output_of("$linksim run a.yaml --json >a.json");
    EXPECT_HAS(
        run_python("import json, math, xarray\n"
                   "found = xarray.open_dataset('a.h5', group='required/ber')\n"
                   "assert found['gain_db'].dims == ('variant', 'modem.rotation_deg', 'target')\n"
                   "rows = json.load(open('a.json'))['required']\n"
                   "for row in rows:\n"
                   "    place = found.sel({name: row[name] for name in found.dims})\n"
                   "    for name in place.data_vars:\n"
                   "        got = float(place[name])\n"
                   "        assert math.isnan(got) if row[name] is None else got == row[name], "
                   "(name, row)\n"
                   "bits = xarray.open_dataset('a.h5', group='derived')['payload_bits']\n"
                   "print(len(rows), len(found.data_vars), int(bits.sel(variant='two')[2]))\n"),
        "18 6 64");
}

/* MCS 10 on 6 resource blocks has 1032 bits (TS 36.213 table 7.1.7.2.1-1) in 12 x 72 elements. */
TEST(links_derive_their_sizes_and_rates)
{
    const struct study *study = load(pusch, SETS("sweep.snr_db=0"));
    EXPECT_NEAR(derived(study, "payload_bits"), 1032, 0);
    EXPECT_NEAR(derived(study, "modulation_bits"), 2, 0);
    EXPECT_NEAR(derived(study, "code_rate"), (1032 + 24) / 1728.0, 1e-12);
    EXPECT_NEAR(derived(study, "bits_per_re"), 1032 / 864.0, 1e-12);
    EXPECT_NEAR(derived(study, "peak_mbps"), 1.032, 1e-12);

    study = load(plp, SETS("sweep.snr_db=0"));
    EXPECT_NEAR(derived(study, "payload_bits.A"), 4320 - 168, 0);
    EXPECT_NEAR(derived(study, "code_rate.B"), 8 / 15.0, 1e-12);
    EXPECT_NEAR(derived(study, "bits_per_re.B"), (8640 - 168) / 4050.0, 1e-12);
    EXPECT_NEAR(derived(study, "peak_mbps.B"), 4 * (8640 - 168) / (5 * 8704 / 6.912), 1e-9);
}

static void expect_ebn0(const char *yaml, const char *change, double ebn0_db, double bits_per_re,
                        const char *metric)
{
    const struct study *per_bit = simulate(yaml, SETS(change, format("sweep.ebn0_db=%g", ebn0_db)));
    const double snr_db = ebn0_db + 10 * log10(bits_per_re);
    EXPECT_NEAR(per_bit->curves[0].snr_db[0], snr_db, 1e-9);
    EXPECT_HAS(per_bit->results.snr_definition, "per payload bit");
    const struct study *per_element =
        simulate(yaml, SETS(change, format("sweep.snr_db=%.15g", snr_db)));
    REQUIRE(rate_at(per_bit, metric, 0) > 0 &&
            same_counts(&per_bit->results, &per_element->results));
}

TEST(ebn0_is_the_snr_less_the_payload_of_an_element)
{
    expect_ebn0(pusch, "users=[{}]", 0, 1032 / 864.0, "ber");
    expect_ebn0(pusch, "users=[{rank: 2, tx_antennas: 2}]", 0, 2 * 1032 / 864.0, "ber");
    expect_ebn0(plp, "seed=1", 0, (2 * 4152 + 4 * 8472) / 16200.0, "ber.B");
    expect_ebn0(
        "{link: modem, modem: {modulation: qpsk, code: turbo, block_bits: 40}, stop: {trials: 64}}",
        "seed=1", 0, 40 / 66.0, "ber");
}

TEST(a_warning_about_high_snrs_follows_ebn0)
{
    const char *const fast =
        "{link: pusch, pusch: {n_prb: 6, mcs: 28}, channel: {profile: eva, doppler_hz: 300}}";
    const char *warning = strstr(warnings_from(fast, SETS("sweep.snr_db=60")), "from snr_db ");
    REQUIRE(warning);
    const double from_db =
        strtod(warning + strlen("from snr_db "), NULL) - 10 * log10(4392 / 864.0);
    EXPECT_HAS(warnings_from(fast, SETS(format("sweep.ebn0_db=%g", from_db + 0.2))), "from snr_db");
    REQUIRE(!strstr(warnings_from(fast, SETS(format("sweep.ebn0_db=%g", from_db - 0.2))),
                    "from snr_db"));
}

static double value_of(const struct study *study, const char *name, size_t point)
{
    const struct metric *metric = results_metric(&study->results, name);
    REQUIRE(metric);
    return results_estimate(&study->results, metric, point).value;
}

TEST(throughput_in_mbps_is_a_metric_where_it_is_named)
{
    REQUIRE(!results_metric(&load(pusch, SETS("sweep.snr_db=0"))->results, "throughput_mbps"));
    const struct study *study =
        simulate(pusch, SETS("sweep.snr_db=[-10, 20]", "plot.metrics=throughput_mbps"));
    EXPECT_NEAR(value_of(study, "throughput_mbps", 0), 0, 1e-12);
    EXPECT_NEAR(value_of(study, "throughput_mbps", 1), 1.032, 1e-12);
    study = simulate(plp,
                     SETS("sweep.snr_db=4", "plot.metrics=[throughput_mbps.A, throughput_mbps.B]"));
    EXPECT_NEAR(value_of(study, "throughput_mbps.A", 0), derived(study, "peak_mbps.A"), 1e-12);
    EXPECT_NEAR(value_of(study, "throughput_mbps.B", 0), 0, 1e-12);
    EXPECT_HAS(refusal_from(pusch, SETS("sweep.snr_db=0", "users=[{rank: 3, tx_antennas: 4}]",
                                        "channel.rx_antennas=4", "targets={throughput_mbps: 1}")),
               "of one size");
}

TEST(a_search_finds_a_rate_in_mbps)
{
    enter_scratch_folder();
    write_text("a.yaml", "{link: pusch, pusch: {n_prb: 6, mcs: 10}, sweep: {snr_db: auto}, stop: "
                         "{snr_tolerance_db: 0.3}}");
    const struct value *share =
        parse(output_of("$linksim run a.yaml --json --set 'targets={throughput: 0.5}'"));
    const struct value *rate = parse(
        output_of("$linksim run a.yaml --json --fresh --set 'targets={throughput_mbps: 0.516}'"));
    EXPECT_NEAR(number_at(rate, "required.0.snr_db"), number_at(share, "required.0.snr_db"), 1e-9);
}

TEST(released_results_gain_mbps_without_another_trial)
{
    enter_scratch_folder();
    output_of("cp \"$source\"/tests/data/release_0.2.0/pusch.* . && chmod u+w *");
    const struct outcome run = shell("$linksim run pusch.yaml --set plot.metrics=throughput_mbps");
    EXPECT(run.status == 0 && strstr(run.err, "Continuing"), "%s", run.err);
    output_of("$linksim show pusch.h5 --csv | grep -v ,throughput_mbps, | cut -d, -f1-5,8- >now && "
              "cut -d, -f1-5,8- pusch.csv | cmp - now");
    const struct value *json = parse(output_of("$linksim show pusch.h5 --json"));
    size_t point = 0;
    VALUE_EACH (row, at(json, "points"))
        if (strcmp(text_at(row, "metric"), "throughput") == 0)
            EXPECT_NEAR(number_at(json, format("throughput.%zu.value", point++)),
                        0.328 * number_at(row, "value"), 1e-12);
    assert_int_equal(point, 4);
}

TEST(a_file_is_drawn_in_mbps_although_its_scenario_does_not_ask)
{
    enter_scratch_folder();
    write_text("a.yaml", pusch);
    output_of("$linksim run a.yaml --set 'sweep.snr_db=[0, 10]' && $linksim plot a.h5 --metric "
              "throughput_mbps -o a.svg");
    EXPECT_HAS(read_text("a.svg"), "Mb/s");
    EXPECT_HAS(refusal_from(plp, SETS("sweep.snr_db=0", "targets={throughput_mbps: 1}")),
               "throughput_mbps.B");
}

TEST(a_merge_has_derived_values_if_any_shard_has)
{
    struct study *shards[2];
    struct error error;
    struct merger merger;
    for (int32_t i = 0; i < 2; i++) {
        shards[i] = load(pusch, SETS("sweep.snr_db=0"));
        REQUIRE(study_make_shard(shards[i], (struct shard){i, 2}, &test_arena, &error));
    }
    shards[0]->results.derived_count = 0;
    REQUIRE(merge_start(&merger, &shards[0]->results, "0", &test_arena, &error) &&
            merge_add(&merger, &shards[1]->results, "1", &error));
    EXPECT_NEAR(derived(&(struct study){.results = merger.sum}, "payload_bits"), 1032, 0);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(crossings_are_those_of_the_json),
        CASE(show_takes_a_baseline_and_without_one_the_crossings_have_no_gain),
        CASE(xarray_labels_the_required_snrs_and_derived_values),
        CASE(links_derive_their_sizes_and_rates),
        CASE(ebn0_is_the_snr_less_the_payload_of_an_element),
        CASE(a_warning_about_high_snrs_follows_ebn0),
        CASE(throughput_in_mbps_is_a_metric_where_it_is_named),
        CASE(a_search_finds_a_rate_in_mbps),
        CASE(released_results_gain_mbps_without_another_trial),
        CASE(a_file_is_drawn_in_mbps_although_its_scenario_does_not_ask),
        CASE(a_merge_has_derived_values_if_any_shard_has),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
