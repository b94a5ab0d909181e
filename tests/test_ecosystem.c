/* What other programs make of linksim's files, and linksim of theirs. */
#include "plots/curves.h"
#include "tests/support/support.h"

/* The first block of a page in that language. */
static const char *snippet(const char *page, const char *language)
{
    const char *start = strstr(read_text(page), format("```%s\n", language));
    REQUIRE(start);
    start = strchr(start, '\n') + 1;
    return format("%.*s", (int)(strstr(start, "```") - start), start);
}

TEST(the_manuals_python_finds_named_axes_and_the_right_values)
{
    enter_scratch_folder();
    output_of("$linksim example pucch/rotation >rotation.yaml && $linksim run rotation.yaml --set "
              "'stop={trials: 64}'");
    const char *printed = run_python(
        format("%s"
               "assert list(curves['value'].dims) == ['variant', 'snr_db'] and "
               "(curves['value'].values == rates).all()\n"
               "with h5py.File('rotation.h5') as file:\n"
               "    assert [d[0].name.split('/')[-1] for d in "
               "file['metrics/nack_to_ack/ci_low'].dims] == ['variant', 'snr_db']\n"
               "print(repr(float(curves['value'].sel(variant='rotated', snr_db=-12))))\n",
               snippet(SOURCE_DIR "/docs/results.md", "python")));
    const struct value *row =
        parse_csv(
            output_of(
                "$linksim show rotation.h5 --csv | grep -E '^(variant|rotated,-12,nack_to_ack),'"))
            ->first;
    REQUIRE(number_at(row, "value") > 0 && strtod(printed, NULL) == number_at(row, "value"));
}

TEST(what_a_user_added_to_the_results_is_not_lost)
{
    enter_scratch_folder();
    write_text("s.yaml", "{link: modem, sweep: {snr_db: 0}, stop: {trials: 16}}");
    output_of("$linksim run s.yaml");
    run_python("import h5py\nwith h5py.File('s.h5', 'a') as file:\n    file['mine'] = [1, 2]\n");
    assert_string_equal(
        output_of("cp s.h5 mine && $linksim run s.yaml >/dev/null && cmp s.h5 mine && ls *.h5"),
        "s.h5\n");
    const struct outcome longer =
        shell("$linksim run s.yaml --set stop.trials=32 && cmp mine s.edited-1.h5");
    REQUIRE(longer.status == 0);
    EXPECT_HAS(longer.err, "a copy is kept as s.edited-1.h5");
    output_of("$linksim run s.yaml --set stop.trials=64 && ! test -e s.edited-2.h5");
}

TEST(the_schema_takes_every_example_and_finds_mistakes)
{
    enter_scratch_folder();
    output_of("$linksim keys --json-schema >schema.json");
    run_python("import glob, json, jsonschema, yaml\n"
               "schema = json.load(open('schema.json'))\n"
               "jsonschema.Draft7Validator.check_schema(schema)\n"
               "check = jsonschema.Draft7Validator(schema)\n"
               "paths = glob.glob('" SOURCE_DIR "/scenarios/*/*.yaml')\n"
               "assert len(paths) > 50\n"
               "for path in paths: check.validate(yaml.load(open(path), yaml.CSafeLoader))\n"
               "check.validate({'link': 'modem', 'modem': {'modulation': '16-QAM'}, "
               "'channel.profile': 'iid'})\n"
               "check.validate({'link': 'pucch', 'channel': {'profile': 'EVA 5'}, 'seed': '1e6'})\n"
               "for wrong in {'chanel': {}}, {'modem': {'modulation': '17qam'}}, {'seed': -1}, "
               "{'seed': 'a'}, {'users': []}:\n"
               "    assert not check.is_valid({'link': 'modem', **wrong}), wrong\n");
}

static const struct figure *overlaid(const char *table, size_t metrics, struct error *error)
{
    static const char *const names[] = {"ber", "bler"};
    const struct study *study =
        simulate("{link: modem, sweep: {snr_db: 0}, stop: {trials: 1}}", NULL);
    struct csv csv;
    const struct curve_request request = {1,
                                          &study->results,
                                          (const char *const[]){"ours"},
                                          metrics,
                                          names,
                                          1,
                                          &csv,
                                          (const char *const[]){"lab"}};
    return csv_parse("lab.csv", table, strlen(table), &test_arena, &csv, error)
               ? curves_figure(&request, &test_arena, error)
               : NULL;
}

TEST(points_are_read_as_people_save_them)
{
    static const char *const tables[] = {
        "snr_db,ber\n-1.5,0.125\n4,1e-3\n",
        "\xEF\xBB\xBF\"SNR (dB)\",\"BER\"\r\n\"-1.5\",0.125\r\n\r\n4,0.001,\r\n",
        "Measured in 2024, room 3\n\nBER;SNR [dB];\n0,125;\u22121,5;\n1,00E-03;4;\n;;\nEnd\n",
        "# from Fig. 3\n-1.5\t12.5%\n4\t10^-3\n7\t\n",
        "snr,ber,note\n(dB),-,\n-1.5,0.125,\"two\nlines\"\n4,0.001\nTotal,0.126\n",
        "  -1.5   0.125\n   4     0.001\n",
        "SNR (dB)  BER (%)\n-1.5 12.5\n4 0.1\n",
        "Es/N0 in dB,ber\ndB,%\n-1.5,12.5\n4,0.1\n",
        ",x,ber\n0,-1.5,0.125\n1,4,0.001\n",
        "# saved by numpy\n# ber snr_db\n0.125 -1.5\n0.001 4\n",
        "trials, snr, ber\n100, -1.5, 0.125\n9000, 4, 0.001\n9000, 9, 0\n",
        "variant,snr_db,metric,value\n,-1.5,ber,0.125\n,-1.5,ser,0.5\ndefault,4,ber,0.001\n"};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        struct error error;
        const struct figure *figure = overlaid(tables[i], 1, &error);
        EXPECT(figure, "table %zu: %s", i, error.message);
        const struct series *series = &figure->panels[0].series[1];
        EXPECT(figure->panels[0].series_count == 2 && series->count == 2, "table %zu", i);
        assert_string_equal(series->label, "lab");
        REQUIRE(series->samples[0].x == -1.5 && series->samples[0].y == 0.125 &&
                series->samples[1].x == 4 && series->samples[1].y == 0.001);
        REQUIRE(figure->panels[0].x.from < -1.5 && figure->panels[0].y.from < 0.001);
    }
}

TEST(columns_find_their_panels_and_labels_their_curves)
{
    struct error error;
    const struct figure *figure =
        overlaid("source,snr_db,bler,ber\nA,0,0.5,0.1\nB,0,0.4,0.2\nA,1,0.3,\n", 2, &error);
    REQUIRE(figure && figure->panels[0].series[1].count == 1 &&
            figure->panels[1].series[1].count == 2);
    const struct series *second = &figure->panels[1].series[2];
    assert_string_equal(second->label, "lab, B");
    REQUIRE(second->samples[0].y == 0.4 && second->look == figure->panels[0].series[2].look &&
            second->look == 2);
    figure = overlaid("0,0.5,0.25\n", 1, &error);
    REQUIRE(figure && figure->panels[0].series[2].samples[0].y == 0.25);
    assert_string_equal(figure->panels[0].series[2].label, "lab, column 3");
    static const char *const two_curves[][2] = {
        {"snr,BER (ours),BER (paper)\n0,0.5,0.25\n", "lab, BER (paper)"},
        {"antennas,snr,ber\n1,0,0.5\n2,0,0.25\n1,1,0.4\n2,1,0.2\n", "lab, antennas = 2"},
        {"snr_db,1,2\n0,0.5,0.25\n", "lab, 2"},
        {"variant,snr_db,metric,value\na,0,ber,0.5\n'-3 dB,0,ber,0.25\n", "lab, -3 dB"}};
    for (size_t i = 0; i < COUNT_OF(two_curves); i++) {
        figure = overlaid(two_curves[i][0], 1, &error);
        EXPECT(figure && figure->panels[0].series_count == 3, "table %zu", i);
        REQUIRE(figure->panels[0].series[2].samples[0].y == 0.25);
        assert_string_equal(figure->panels[0].series[2].label, two_curves[i][1]);
    }
}

TEST(doubtful_points_are_refused)
{
    static const char *const cases[][2] = {
        {"snr_db,ber\n0,5,0,1\n", "lab.csv:2: 4 cells"},
        {"snr_db,ber\n0,0.1\n1,low\n", "lab.csv:3: 'low'"},
        {"Eb/N0 (dB),ber\n0,0.1\n", "along ebn0_db"},
        {"snr,ours,theirs\n0,0.1,0.2\n", "--metric"},
        {"ber\n0.1\n", "two numbers"},
        {"# ebn0_db,ber\n0,0.1\n", "along ebn0_db"},
        {"Eb/N0 in dB,BER\n0,0.1\n", "along ebn0_db"},
        {"snr,ber\n0,15.9\n", "lab.csv:2: '15.9' in column 2 is no rate"},
        {"snr,ber\n0,-2.5\n", "is no rate"},
        {"A,,B,\nX,Y,X,Y\n0,0.16,1,0.2\n", "no column is named after a metric"},
        {"snr,ber\n0,0.16\n4;0.05\n8,0.006\n", "lab.csv:3: '4;0.05'"},
        {"snr,ber\n0,0.16\n4 dB,5 x10-2\n", "lab.csv:3: '4 dB'"},
        {"snr,ber\n0,0.16\n\nsnr,bler\n0,0.5\n", "lab.csv:4: a second table"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        REQUIRE(!overlaid(cases[i][0], 2, &error));
        EXPECT_HAS(error.message, cases[i][1]);
    }
}

TEST(plot_lays_files_and_points_over_each_other)
{
    enter_scratch_folder();
    write_text("s.yaml", "{link: modem, sweep: {snr_db: [0, 3]}, stop: {trials: 16}}");
    write_text("paper.csv", "who,snr_db,ber\n\"`touch run` a_b\",1,0.1\n");
    output_of("$linksim run s.yaml -o one.h5 && $linksim run s.yaml --seed 2 -o two.h5 && $linksim "
              "show two.h5 --csv >shown.csv && "
              "$linksim plot paper.csv one.h5 two.h5 shown.csv -o s.svg && ! test -e run");
    static const char *const labels[] = {">one<", ">two<", ">shown<", "paper, `touch run` a_b"};
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        EXPECT_HAS(read_text("s.svg"), labels[i]);
}

TEST(the_manual_page_and_the_completion_know_every_command_and_option)
{
    enter_scratch_folder();
    write_text("complete.sh", ". \"$source/packaging/linksim.bash\"; COMP_WORDS=(\"$linksim\" "
                              "\"$@\"); COMP_CWORD=$#; _linksim; echo \"${COMPREPLY[*]}\"");
    assert_string_equal(
        output_of("bash complete.sh ''"),
        "--help --version check example export keys list merge plot run show trace\n");
    assert_string_equal(output_of("bash complete.sh run --s"), "--seed --set --shard\n");
    assert_string_equal(output_of("bash complete.sh example pucch/ro"), "pucch/rotation\n");
    assert_string_equal(output_of("bash complete.sh export --arrays received,sil"),
                        "received,silent\n");
    assert_string_equal(output_of("bash complete.sh keys pu"), "pucch pusch\n");
    assert_string_equal(output_of("bash complete.sh run --set users.0.pow"), "users.0.power_db=\n");
    output_of("tr -d '\\\\' <\"$source/packaging/linksim.1\" >page; for command in $(bash "
              "complete.sh ''); do "
              "for word in $command $(bash complete.sh $command -); do "
              "grep -qw -- $word page && grep -qw -- $word \"$source/docs/commands.md\" || { echo "
              "$word >&2; exit 1; }; done; done");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_manuals_python_finds_named_axes_and_the_right_values),
        CASE(what_a_user_added_to_the_results_is_not_lost),
        CASE(the_schema_takes_every_example_and_finds_mistakes),
        CASE(points_are_read_as_people_save_them),
        CASE(columns_find_their_panels_and_labels_their_curves),
        CASE(doubtful_points_are_refused),
        CASE(plot_lays_files_and_points_over_each_other),
        CASE(the_manual_page_and_the_completion_know_every_command_and_option),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
