/* A user's tables of points: what lands where, and what the note says of the rest. */
#include "plots/curves.h"
#include "tests/support/support.h"

struct example {
    const char *axis, *panels; /* the latter parted by commas */
    const char *table;
    const char *points; /* as `describe` gives them; NULL if the table is refused */
    const char *words;  /* of the note or the refusal; "" if there must be no note */
    const char *role, *heading;
};

static const char *describe(const struct figure *figure, const char *const *metrics)
{
    struct text out = {0};
    for (size_t p = 0; p < figure->panel_count; p++) {
        for (size_t s = 0; s < figure->panels[p].series_count; s++) {
            const struct series *series = &figure->panels[p].series[s];
            if (!series->is_overlay)
                continue;
            text_printf(&out, "%s%s<%s>", out.length ? " " : "", metrics[p], series->label);
            for (size_t i = 0; i < series->count; i++) {
                const struct figure_sample *sample = &series->samples[i];
                text_printf(&out, " %g:%g", sample->x, sample->y);
                if (!isnan(sample->high))
                    text_printf(&out, "[%.4g,%.4g]", sample->low, sample->high);
            }
        }
    }
    return text_finish(&out, &test_arena);
}

static void check(const struct example *example)
{
    const bool by_noise = strstr(example->axis, "_db") != NULL;
    const struct study *study =
        simulate(format("{link: modem, channel: {profile: flat}, sweep: {%s: [1, 2]%s}, "
                        "stop: {trials: 1}}",
                        example->axis, by_noise ? "" : ", snr_db: 0"),
                 NULL);
    const char *metrics[3];
    size_t count = 0;
    for (char *rest = arena_copy_text(&test_arena, example->panels); rest;)
        metrics[count++] = strsep(&rest, ",");
    struct csv csv;
    struct error error;
    struct text notes = {0};
    struct column_choice choice = {example->role, example->heading};
    const char *const name = "t";
    const struct curve_request request = {
        1,     &study->results,       &name,   count, metrics, 1, &csv,
        &name, example->role != NULL, &choice, &notes};
    const struct figure *figure =
        csv_parse("t.csv", example->table, strlen(example->table), &test_arena, &csv, &error)
            ? curves_figure(&request, &test_arena, &error)
            : NULL;
    const char *note = text_finish(&notes, &test_arena);
    const char *found = figure ? describe(figure, metrics) : error.message;
    EXPECT(example->points ? strcmp(found, example->points) == 0 : !figure, "%s gives %s",
           example->table, found);
    EXPECT_HAS(figure ? note : found, example->words);
    EXPECT(*example->words || !*note, "%s", note);
    REQUIRE(strchr(note, '\n') == strrchr(note, '\n'));
}

static void check_all(const struct example *examples, size_t count)
{
    for (size_t i = 0; i < count; i++)
        check(&examples[i]);
}

TEST(nothing_lands_on_the_panel_of_another_metric)
{
    static const char both[] = "EbN0,BER,FER\n0,0.1,0.9\n4,0.01,0.3\n8,0.001,0.01\n";
    static const struct example examples[] = {
        {"ebn0_db", "ber,bler", both, "ber<t> 0:0.1 4:0.01 8:0.001 bler<t> 0:0.9 4:0.3 8:0.01", ""},
        {"ebn0_db", "ber", both, "ber<t> 0:0.1 4:0.01 8:0.001", "'FER' (it needs --metric bler)"},
        {"snr_db", "ber", "snr,PER\n0,0.9\n", NULL, "--metric bler"},
        {"snr_db", "ber", "snr,mmse_fer,theory\n0,0.9,0.8\n", NULL, "--metric bler"},
        {"snr_db", "ber", "snr,EVM\n0,0.2\n", NULL, "left out 'EVM'"},
        {"snr_db", "bler", "snr,residual BLER\n0,0.2\n", NULL, "left out 'residual BLER'"},
        {"snr_db", "bler", "snr,Packet error rate\n0,0.2\n", "bler<t> 0:0.2", ""},
        {"snr_db", "ber,bler", "snr,per_user_ber\n0,0.2\n", "ber<t, per_user_ber> 0:0.2",
         "took 'per_user_ber' for ber"},
        {"snr_db", "bler", "snr,metric,value\n0,FER,0.5\n0,ber,0.1\n", "bler<t> 0:0.5",
         "a metric without a panel at line 3"},
        {"snr_db", "ber", "snr,BER,BER std,log10(BER)\n0,0.1,0.01,-1\n", "ber<t> 0:0.1",
         "left out 'BER std', 'log10(BER)'"}};
    check_all(examples, COUNT_OF(examples));
}

TEST(headings_may_have_prefixes_and_suffixes)
{
    static const struct example examples[] = {
        {"ebn0_db", "ber",
         "ebn0_db,bits,errors,ber_sim\n0,100000,14100,0.141\n4,100000,5860,0.0586\n",
         "ber<t, ber_sim> 0:0.141 4:0.0586", "t.csv: left out 'bits', 'errors'\n"},
        {"snr_db", "ber,bler", "SNRdB,simBER,Measured FER\n0,0.1,0.5\n",
         "ber<t, simBER> 0:0.1 bler<t, Measured FER> 0:0.5", ""},
        {"ebn0_db", "ber", "$E_b/N_0$ [dB],BER\n0,0.1\n", "ber<t> 0:0.1", ""},
        {"ebn0_db", "ber", "Eb/N\u2080,BER\n0,0.1\n", "ber<t> 0:0.1", ""},
        {"snr_db", "ber", "snr,BER max-log,BER min-sum\n0,0.1,0.2\n",
         "ber<t, BER max-log> 0:0.1 ber<t, BER min-sum> 0:0.2", ""},
        {"snr_db", "ber", "snr,BER (low),BER (medium)\n0,0.1,0.2\n",
         "ber<t, BER (low)> 0:0.1 ber<t, BER (medium)> 0:0.2", "'BER (low)'"},
        {"snr_db", "ber", "snr,code A,coding,mcs\n0,0.1,0.2,1\n",
         "ber<t, code A> 0:0.1 ber<t, coding> 0:0.2", "left out 'mcs'"},
        {"snr_db", "ber", "snr,MCS 5,Doppler 70 Hz\n0,0.1,0.2\n",
         "ber<t, MCS 5> 0:0.1 ber<t, Doppler 70 Hz> 0:0.2", "took 'MCS 5' for ber"}};
    check_all(examples, COUNT_OF(examples));
}

TEST(another_quantity_is_not_taken_for_the_axis)
{
    static const struct example examples[] = {
        {"snr_db", "ber", "doppler_hz,ber\n5,0.1\n", NULL, "'doppler_hz' is another quantity"},
        {"snr_db", "ber", "Distance (m),ber\n5,0.1\n", NULL, "is another quantity"},
        {"snr_db", "ber", "SINR (dB),ber\n5,0.1\n", NULL, "without any interference"},
        {"snr_db", "ber", "SNR per bit,ber\n5,0.1\n", NULL, "along ebn0_db"},
        {"snr_db", "ber", "SNR (linear),ber\n5,0.1\n", NULL, "another unit"},
        {"snr_db", "ber", "ber,bler\n0.1,0.5\n", NULL, "no column holds snr_db"},
        {"snr_db", "ber", "snr_lin,snr_db,ber\n10,10.5,0.1\n", "ber<t> 10.5:0.1", "'snr_lin'"},
        {"snr_db", "ber", "C/N (dB),ber\n5,0.1\n", "ber<t> 5:0.1", "took 'C/N (dB)' for snr_db"},
        {"snr_db", "ber", "ber,level\n0.1,5\n", "ber<t> 5:0.1", "took 'level' for snr_db"},
        {"channel.doppler_hz", "ber", "snr,ber\n5,0.1\n", NULL, "is another quantity"},
        {"channel.doppler_hz", "ber", "Doppler (kHz),ber\n5,0.1\n", NULL, "another unit"},
        {"channel.doppler_hz", "ber", "ber,fd (Hz)\n0.1,5\n", "ber<t> 5:0.1", ""}};
    check_all(examples, COUNT_OF(examples));
}

TEST(the_layouts_of_other_programs_are_read)
{
    static const char aff3ct[] =
        "[metadata]\ncommand=aff3ct -K 32 -N 64 -m 0 -M 4\n"
        "title=Code (64, 32), 6 and 8 bits\nurl=a 1 2\n[trace]\n"
        "# * Simulation ------\n#    ** SNR min (m) = 0.0 dB\n"
        "#  Signal Noise Ratio || Bit Error Rate (BER) || Time\n"
        "# Es/N0 | Eb/N0 || FRA |  BE |  FE | BER | FER || SIM_THR | ET/RT\n"
        "#  (dB) |  (dB) ||     |     |     |     |     || (Mb/s) | (hhmmss)\n"
        "# ------|-------||-----|-----|-----|-----|-----||--------|------\n"
        " 6.02 | 0.00 || 100 | 451 | 100 | 1.41e-01 | 1.0 || 20.0 | 00h00'00\n"
        "10.02 | 4.00 || 200 | 375 | 100 | 5.86e-02 | 0.5 || 20.0 | 00h00'01\n"
        "# End of the simulation.\n";
    static const struct example examples[] = {
        {"ebn0_db", "ber,bler", aff3ct, "ber<t> 0:0.141 4:0.0586 bler<t> 0:1 4:0.5",
         "left out 'Es/N0', 'FRA', 'BE', 'FE', 'SIM_THR', 'ET/RT'\n"},
        {"snr_db", "ber", aff3ct, "ber<t> 6.02:0.141 10.02:0.0586", "'Eb/N0'"},
        {"ebn0_db", "ber", "a,,b,\nX,Y,X,Y\n0,0.0786,4,0.0586\n4,0.0125,8,0.00925\n,,9,0.004\n",
         "ber<t, a> 0:0.0786 4:0.0125 ber<t, b> 4:0.0586 8:0.00925 9:0.004",
         "took 'X' for ebn0_db"},
        {"snr_db", "ber", "1,,2,\nX,Y,X,Y\n0,0.1,4,0.2\n", "ber<t, 1> 0:0.1 ber<t, 2> 4:0.2",
         "'X'"},
        {"snr_db", "ber,bler", "FER,,BER,\nX,Y,X,Y\n0,0.1,4,0.2\n", "ber<t> 4:0.2 bler<t> 0:0.1",
         "'X'"},
        {"snr_db", "ber", "who,snr,ber\nM\xFCller,0,0.1\n", "ber<t, M\u00FCller> 0:0.1",
         "Windows-1252"},
        {"snr_db", "ber", "| SNR | BER |\n|---:|:---|\n| 0 | 0.1 |\n", "ber<t> 0:0.1", ""}};
    check_all(examples, COUNT_OF(examples));
}

/* The bars are Clopper and Pearson's; with no error in n trials the upper one is 1 - 0.025^(1/n).
 */
TEST(counts_give_rates_with_intervals)
{
    static const char counts[] = "snr_db,errors,trials\n0,500,1000\n4,100,1000\n8,0,1000\n";
    static const struct example examples[] = {
        {"snr_db", "ber", counts,
         "ber<t> 0:0.5[0.4685,0.5315] 4:0.1[0.08211,0.1203] 8:nan[0,0.003682]",
         "took 'errors' over 'trials' for ber"},
        {"snr_db", "ber,bler", counts, NULL, "--metric"},
        {"snr_db", "ber", "snr,frame errors,frames\n0,500,1000\n", NULL, "left out 'frame errors'"},
        {"snr_db", "ber,bler", "snr,n_frames,n_frame_errors\n0,1000,500\n",
         "bler<t> 0:0.5[0.4685,0.5315]", "for bler"},
        {"snr_db", "ber", "snr,errors,trials\n0,1500,1000\n", NULL, "t.csv:2: '1500' of '1000'"}};
    check_all(examples, COUNT_OF(examples));
}

TEST(bars_follow_their_rate)
{
    static const struct example examples[] = {
        {"snr_db", "ber", "snr,BER (%),ci_low,ci_high\n0,10,8,12\n", "ber<t> 0:0.1[0.08,0.12]", ""},
        {"snr_db", "ber", "snr,ber,ci_low,ci_high\n0,10%,8,12%\n", "ber<t> 0:0.1[0.08,0.12]", ""},
        {"snr_db", "ber", "snr,BER (%),ci_low,ci_high\n0,10,0.08,0.12\n", "ber<t> 0:0.1[0.08,0.12]",
         ""},
        {"snr_db", "ber", "snr,ber,ber_lo,ber_hi\n0,0.1,0.08,0.12\n", "ber<t> 0:0.1[0.08,0.12]",
         ""},
        {"snr_db", "ber,bler", "snr,ber,ci_low,ci_high,bler\n0,0.1,0.08,0.12,0.5\n",
         "ber<t> 0:0.1[0.08,0.12] bler<t> 0:0.5", "for a bar of 'ber'"},
        {"snr_db", "ber", "snr,ber,ci_low,ci_high\n0,0.1,0.01,0.01\n", "ber<t> 0:0.1",
         "does not hold its point at line 2"}};
    check_all(examples, COUNT_OF(examples));
}

TEST(every_row_is_drawn_or_named)
{
    static const struct example examples[] = {
        {"snr_db", "bler", "snr_db,mcs,bler\n0,5,0.5\n1,5,0.1\n0,6,0.9\n1,6,0.5\n",
         "bler<t, mcs = 5> 0:0.5 1:0.1 bler<t, mcs = 6> 0:0.9 1:0.5", ""},
        {"snr_db", "ber", "snr,ber,K\n0,0.5,40\n1,0.1,40\n0,0.9,80\n",
         "ber<t, K = 40> 0:0.5 1:0.1 ber<t, K = 80> 0:0.9", "took 'K' for the curves' labels"},
        {"snr_db", "ber", "trials,snr,ber\n10,0,0.5\n10,1,0.4\n90,2,0.3\n90,3,0.2\n",
         "ber<t> 0:0.5 1:0.4 2:0.3 3:0.2", "left out 'trials'"},
        {"snr_db", "ber", "user,snr,ber\n#1,0,0.1\ntotal,0,0.2\nsum,0,0.3\n",
         "ber<t, #1> 0:0.1 ber<t, total> 0:0.2 ber<t, sum> 0:0.3", ""},
        {"snr_db", "ber", "user,snr,ber\na,1,0.2\na,2,0.1\nTotal,3,0.3\n", "ber<t, a> 1:0.2 2:0.1",
         "a sum at line 4"},
        {"snr_db", "ber", "user,snr,ber\n#1,0,0.1\n#2,0,0.2\n", "ber<t, #1> 0:0.1 ber<t, #2> 0:0.2",
         ""},
        {"snr_db", "ber,bler", "snr,ber,bler\n#0,0.3,1\n1,0.1,0.5\n# 2,0.1,0.2\nTotal,0.1,0.5\n",
         "ber<t> 1:0.1 bler<t> 1:0.5", "a remark or a sum at line 2, 4, 5\n"},
        {"snr_db", "ber", "snr,ber\n0,0.1\n4,0\n,0.2\n", "ber<t> 0:0.1",
         "cannot show at line 3; left out a row without a point at line 4\n"}};
    check_all(examples, COUNT_OF(examples));
}

TEST(a_column_can_be_chosen_outright)
{
    static const char table[] = "SINR,Pe,BER\n5,0.2,0.1\n";
    static const struct example examples[] = {
        {"snr_db", "ber", table, "ber<t> 5:0.1", "left out 'Pe'", "x", "sinr"},
        {"snr_db", "ber", table, "ber<t> 5:0.1", "left out 'Pe'", "snr_db", "1"},
        {"snr_db", "ber,bler", "snr,Pe,BER\n5,0.2,0.1\n", "ber<t> 5:0.1 bler<t> 5:0.2", "", "fer",
         "Pe"},
        {"snr_db", "ber", "snr,Pe,BER\n5,0.2,0.1\n", "ber<t> 5:0.2", "left out 'BER'", "ber", "2"},
        {"snr_db", "ber", "snr,K,ber\n5,7,0.1\n", "ber<t, K = 7> 5:0.1", "", "label", "K"},
        {"snr_db", "ber", "who,snr,ber\nme,5,0.1\n", "ber<t> 5:0.1", "", "skip", "who"},
        {"snr_db", "ber", table, NULL, "no table has that column", "x", "SIR"},
        {"snr_db", "ber", table, NULL, "a column can be ber, x, label", "bler", "Pe"}};
    check_all(examples, COUNT_OF(examples));
}

TEST(plot_takes_the_choice_and_prints_the_note)
{
    enter_scratch_folder();
    write_text("s.yaml", "{link: modem, sweep: {snr_db: [0, 3]}, stop: {trials: 16}}");
    write_text("lab.csv", "SINR,Pe,spare\n1,0.1,7\n");
    output_of("$linksim run s.yaml");
    const struct outcome outcome =
        shell("$linksim plot s.h5 lab.csv -o s.svg --metric FER --column x=SINR --column bler=Pe");
    assert_int_equal(outcome.status, 0);
    EXPECT_HAS(outcome.err, "note: lab.csv: left out 'spare'\n");
    EXPECT_HAS(read_text("s.svg"), ">lab<");
    EXPECT_HAS(shell("$linksim plot s.h5 lab.csv -o s.svg --column Pe").err, "ROLE=HEADING");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(nothing_lands_on_the_panel_of_another_metric),
        CASE(headings_may_have_prefixes_and_suffixes),
        CASE(another_quantity_is_not_taken_for_the_axis),
        CASE(the_layouts_of_other_programs_are_read),
        CASE(counts_give_rates_with_intervals),
        CASE(bars_follow_their_rate),
        CASE(every_row_is_drawn_or_named),
        CASE(a_column_can_be_chosen_outright),
        CASE(plot_takes_the_choice_and_prints_the_note),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
