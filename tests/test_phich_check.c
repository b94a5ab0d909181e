/* Shifts, covers and PHICH resources, as `check` reports them. */
#include "sim/links/phich/settings.h"
#include "tests/support/support.h"

static const char plain[] = "{link: phich}";
static const char example[] =
    "{link: phich, phich: {rule: per_codeword}, dmrs: {table: sets_01, cover_rule: by_table}, "
    "carriers: [{grants: [{rank: 2, field: 0}, {rank: 2, field: 2}]}, "
    "{grants: [{rank: 2, field: 4}, {rank: 2, field: 3}]}]}";
static const char automatic[] =
    "{link: phich, carriers: [{grants: [{rank: 2, field: auto}, {rank: 2, field: auto}]}, "
    "{grants: [{rank: 2, field: auto}, {rank: 2, field: auto}]}]}";

/* With check's verdict under `sound`. */
static const struct value *report_of(const char *yaml, const char *const *sets)
{
    struct value *report = value_new(&test_arena, VALUE_MAP);
    value_add_bool(report, "sound", phich_check(load(yaml, sets)->curves[0].settings, report));
    return report;
}

static const char *flow(const struct value *root, const char *path)
{
    struct text text = {0};
    value_write_flow(at(root, path), &text);
    return text_finish(&text, &test_arena);
}

/* As in "0+ 6-". */
static const char *layers_of(const char *table, const char *rule, int32_t offset, int32_t rank,
                             int32_t field)
{
    const struct value *report = report_of(
        plain, SETS(format("dmrs={table: %s, cover_rule: %s}", table, rule),
                    format("carriers=[{shift_offset: %d, grants: [{rank: %d, field: %d}]}]", offset,
                           rank, field)));
    const char *text = "";
    VALUE_EACH (layer, at(report, "carriers.0.grants.0.layers"))
        text = format("%s %g%s", text, number_at(layer, "shift"), text_at(layer, "cover"));
    return text + 1;
}

TEST(the_standards_table_is_that_of_the_standard)
{
    size_t rows = 0;
    VALUE_EACH (row, parse_csv(read_shared("tables/3gpp/dmrs_rel10.csv"))) {
        if (strcmp(text_at(row, "quantity"), "n_dmrs2") != 0)
            continue;
        const int32_t layer = (int32_t)number_at(row, "layer");
        for (int32_t rank = layer + 1; rank <= LTE_MOST_LAYERS; rank++) {
            const struct value *own =
                at(report_of(plain, SETS(format("carriers=[{grants: [{rank: %d, field: %g}]}]",
                                                rank, number_at(row, "index")))),
                   format("carriers.0.grants.0.layers.%d", layer));
            EXPECT_NEAR(number_at(own, "shift"), number_at(row, "value"), 0);
            assert_string_equal(text_at(own, "cover"),
                                number_at(row, "w0") == number_at(row, "w1") ? "+" : "-");
        }
        rows++;
    }
    assert_int_equal(rows, 32);
}

TEST(named_and_own_tables_give_layer_0)
{
    static const char *const tables[][2] = {
        {"rel8", " 0+ 6+ 3- 4+ 2+ 8- 10- 9-"},
        {"sets_01", " 0+ 6+ 3- 4+ 1+ 7- 10- 9-"},
        {"sets_02", " 0+ 6+ 3- 5+ 2+ 8- 11- 9-"},
        {"sets_12", " 1+ 7+ 4- 5+ 2+ 8- 11- 10-"},
        {"[7-, 6+, 5-, 4+, 3-, 2+, 1-, 0+]", " 7- 6+ 5- 4+ 3- 2+ 1- 0+"},
        {"[0+, 1+, 2+, 3-, 4-, 5-, 6+, 7+, 8+, 9-, 10-, 11-]",
         " 0+ 1+ 2+ 3- 4- 5- 6+ 7+ 8+ 9- 10- 11-"}};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        const char *text = "";
        for (int32_t field = 0; field < (i == 5 ? 12 : 8); field++)
            text = format("%s %s", text, layers_of(tables[i][0], "alternate", 0, 1, field));
        assert_string_equal(text, tables[i][1]);
    }
}

TEST(further_layers_follow_the_cover_rule)
{
    assert_string_equal(layers_of("sets_01", "alternate", 0, 2, 2), "3- 9+");
    assert_string_equal(layers_of("sets_01", "alternate", 0, 3, 6), "10- 1+ 4-");
    assert_string_equal(layers_of("sets_01", "standard", 0, 4, 0), "0+ 3- 6+ 9-");
    assert_string_equal(layers_of("sets_01", "same", 0, 4, 2), "3- 6- 9- 0-");
    assert_string_equal(layers_of("sets_01", "by_table", 0, 4, 4), "1+ 4+ 7- 10-");
    assert_string_equal(layers_of("rel8", "by_table", 0, 4, 3), "4+ 7- 10- 1-");
    assert_string_equal(layers_of("rel8", "by_sum", 0, 2, 2), "3- 9+");
    assert_string_equal(layers_of("rel8", "by_sum", 1, 2, 2), "3+ 9-");
    assert_string_equal(layers_of("rel10", "none", 0, 4, 2), "3+ 9+ 6+ 0+");
}

TEST(groups_and_resources_match_the_vectors)
{
    size_t cases = 0;
    VALUE_EACH (vector, parse_lines(read_shared("vectors/lte/phich.jsonl"))) {
        const bool placed = strcmp(text_at(vector, "type"), "resource") == 0;
        const struct value *report =
            report_of(plain, SETS(format("cell.n_prb=%g", number_at(vector, "n_prb")),
                                  format("phich.ng=%s", text_at(vector, "ng")),
                                  format("carriers=[{grants: [{first_prb: %g, field: %g}]}]",
                                         placed ? number_at(vector, "i_prb_lowest") : 0,
                                         placed ? number_at(vector, "n_dmrs") : 0)));
        EXPECT_NEAR(number_at(report, "n_group"), number_at(vector, "n_group"), 0);
        if (!placed)
            continue;
        const struct value *own = at(report, "carriers.0.grants.0.codewords.0");
        EXPECT_NEAR(number_at(own, "group"), number_at(vector, "group"), 0);
        EXPECT_NEAR(number_at(own, "sequence"), number_at(vector, "seq"), 0);
        cases++;
    }
    assert_int_equal(cases, 48);
}

/* I = 20, N = 7, field 3, n1 = 2. At rank 3 the codewords begin on the shifts 4 and 7. */
TEST(each_rule_places_both_codewords)
{
    static const struct {
        const char *settings;
        double places[4];
    } cases[] = {{"phich.rule=rel8", {2, 5, 2, 5}},
                 {"phich.rule=per_codeword", {3, 6, 6, 1}},
                 {"phich.rule=offset_both", {5, 0, 1, 3}},
                 {"phich.rule=offset_group", {5, 6, 1, 1}},
                 {"phich.rule=offset_sequence", {3, 0, 6, 3}},
                 {"phich.rule=rel10", {2, 5, 3, 6}},
                 {"phich.i_phich=1", {9, 5, 10, 6}},
                 {"cell.cyclic_prefix=extended", {9, 0, 10, 0}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct value *report = report_of(
            "{link: phich, dmrs: {table: rel8}, carriers: [{shift_offset: 2, grants: [{first_prb: "
            "20, rank: 3, field: 3}]}]}",
            SETS(cases[i].settings));
        const struct value *codewords = at(report, "carriers.0.grants.0.codewords");
        for (size_t k = 0; k < 4; k++)
            EXPECT_NEAR(number_at(codewords, format("%zu.%s", k / 2, k % 2 ? "sequence" : "group")),
                        cases[i].places[k], 0);
    }
}

/* The number of collision-free fields of four grants, and in *best their greatest spacing. */
static uint32_t enumerate(struct phich_grants grants, uint32_t *best)
{
    uint32_t count = 0;
    uint16_t takers[PHICH_MOST_RESOURCES];
    for (uint32_t choice = 0; choice < 4096; choice++) {
        for (uint32_t g = 0; g < 4; g++)
            grants.of[g].field = choice >> 3 * g & 7U;
        if (phich_count_takers(&grants, takers) == 0) {
            count++;
            *best = MAX(*best, phich_spacing(&grants));
        }
    }
    return count;
}

TEST(enumeration_and_search_give_the_published_table)
{
    static const struct {
        const char *table, *rule;
        int32_t offset;
        uint32_t count[2], best[2]; /* with 7 groups and with 4 */
    } rows[] = {{"rel8", "rel8", 0, {0, 0}, {0, 0}},
                {"rel8", "per_codeword", 0, {384, 0}, {2, 0}},
                {"sets_01", "per_codeword", 0, {384, 0}, {3, 0}},
                {"sets_02", "per_codeword", 0, {384, 0}, {3, 0}},
                {"sets_12", "per_codeword", 0, {384, 0}, {3, 0}},
                {"rel8", "offset_both", 1, {1216, 64}, {3, 2}},
                {"rel8", "offset_group", 1, {1216, 1024}, {3, 3}},
                {"rel8", "offset_sequence", 1, {1216, 1024}, {3, 3}}};
    for (size_t i = 0; i < 2 * COUNT_OF(rows); i++) {
        const char *const *sets =
            SETS(format("dmrs.table=%s", rows[i / 2].table),
                 format("phich={rule: %s, ng: %s}", rows[i / 2].rule, i % 2 ? "0.5" : "1"),
                 format("carriers.1.shift_offset=%d", rows[i / 2].offset));
        const struct phich_link_settings *settings = load(automatic, sets)->curves[0].settings;
        uint32_t best = 0;
        assert_int_equal(enumerate(settings->grants, &best), rows[i / 2].count[i % 2]);
        assert_int_equal(best, rows[i / 2].best[i % 2]);
        const struct value *report = report_of(automatic, sets);
        assert_int_equal(settings->search, best ? SEARCH_BEST : SEARCH_NONE);
        assert_int_equal(at(report, "sound")->flag, best > 0);
        if (best)
            EXPECT_NEAR(number_at(report, "min_shift_spacing"), best, 0);
    }
}

/* The greatest spacing of the fields of three grants that check accepts, or -1. */
static int32_t best_accepted(const struct phich_link_settings *settings)
{
    struct phich_grants grants = settings->grants;
    int32_t best = -1;
    for (uint32_t choice = 0; choice < 512; choice++) {
        for (uint32_t g = 0; g < 3; g++)
            grants.of[g].field = choice >> 3 * g & 7U;
        if (phich_describe(settings, &grants, NULL))
            best = MAX(best, (int32_t)phich_spacing(&grants));
    }
    return best;
}

TEST(the_search_agrees_with_trying_everything_on_uneven_grants)
{
    uint32_t outcomes = 0;
    for (uint32_t i = 0; i < 96; i++) {
        const struct phich_link_settings *settings =
            load(plain, SETS(format("phich={ng: 1/6, rule: %s}", phich_rule_names[i % 6]),
                             format("dmrs.cover_rule=%s", i % 5 ? "standard" : "none"),
                             format("carriers=[{grants: [{n_prb: 3, rank: %u, field: auto}, "
                                    "{first_prb: 2, n_prb: 3, rank: %u, field: auto}, "
                                    "{first_prb: %u, rank: 2, field: auto}]}]",
                                    1 + i / 6 % 4, 1 + i / 24, i % 7)))
                ->curves[0]
                .settings;
        const int32_t best = best_accepted(settings);
        assert_int_equal(settings->search, best < 0 ? SEARCH_NONE : SEARCH_BEST);
        REQUIRE(best < 0 || (phich_describe(settings, &settings->grants, NULL) &&
                             phich_spacing(&settings->grants) == (uint32_t)best));
        outcomes |= 1U << (best + 1);
    }
    REQUIRE(__builtin_popcount(outcomes) >= 4);
}

TEST(the_search_keeps_fixed_fields_and_says_when_it_gives_up)
{
    const struct value *report = report_of(example, SETS("carriers.1.grants.1.field=auto"));
    EXPECT_NEAR(number_at(report, "carriers.1.grants.0.field"), 4, 0);
    EXPECT_NEAR(number_at(report, "min_shift_spacing"), 3, 0);
    REQUIRE(at(report, "sound")->flag);

    const struct phich_link_settings *settings =
        load(automatic, SETS("phich.rule=per_codeword"))->curves[0].settings;
    struct phich_grants grants = settings->grants;
    enum phich_search previous = SEARCH_GAVE_UP;
    uint32_t seen = 0;
    for (int64_t effort = 1; effort < 100000; effort *= 2) {
        const enum phich_search outcome = phich_search_fields(&grants, effort);
        REQUIRE(outcome <= previous);
        previous = outcome;
        seen |= 1U << outcome;
    }
    assert_int_equal(seen, 1U << SEARCH_GAVE_UP | 1U << SEARCH_UNPROVEN | 1U << SEARCH_BEST);
}

TEST(collisions_are_named_and_check_exits_1)
{
    enter_scratch_folder();
    write_text("a.yaml", example);
    const struct value *sound = parse(output_of("$linksim check a.yaml --json"));
    assert_int_equal(at(sound, "collisions")->count, 0);
    EXPECT_NEAR(number_at(sound, "min_shift_spacing"), 3, 0);

    const struct outcome outcome = shell("$linksim check a.yaml --json --set phich.ng=1/2");
    assert_int_equal(outcome.status, 1);
    const struct value *report = parse(outcome.out);
    assert_int_equal(at(report, "collisions")->count, 1);
    assert_string_equal(flow(report, "collisions.0"),
                        "{group: 1, sequence: 1, codewords: [{carrier: 0, user: 1, codeword: 1}, "
                        "{carrier: 1, user: 0, codeword: 0}]}");
}

TEST(only_overlapping_layers_clash_or_have_a_spacing)
{
    static const char pair[] =
        "{link: phich, carriers: [{grants: [{n_prb: 4}, {first_prb: 3, n_prb: 4}]}]}";
    const struct value *report = report_of(pair, NULL);
    REQUIRE(!at(report, "sound")->flag && at(report, "collisions")->count == 0);
    assert_int_equal(at(report, "layer_clashes")->count, 1);
    report = report_of(pair, SETS("carriers.0.grants.1.first_prb=4"));
    REQUIRE(at(report, "sound")->flag && at(report, "min_shift_spacing")->kind == VALUE_NULL);
    /* Layer 1 of the first, 6-, has the second's shift and the other cover. */
    report = report_of(
        pair, SETS("dmrs.table=rel8", "carriers.0.grants.0.rank=2", "carriers.0.grants.1.field=1"));
    REQUIRE(at(report, "sound")->flag);
    EXPECT_NEAR(number_at(report, "min_shift_spacing"), 0, 0);
}

TEST(bad_settings_are_refused_with_their_cause)
{
    static const char *const cases[][3] = {
        {"carriers=[{grants: [{first_prb: 50}]}]", "outside the band"},
        {"carriers=[{grants: [{first_prb: 48, n_prb: 3}]}]", "outside the band"},
        {"carriers=[{grants: [{field: 8}]}]", "only the fields 0 to 7"},
        {"carriers=[{shift_offset: 1}]", "at least one entry with grants"},
        {"dmrs.table=[0+, 1+]", "8 or 12 entries, not 2"},
        {"dmrs.table=[0+, 1+, 2+, 3+, 4+, 5+, 6+, 12-]", "entry 7 of dmrs.table is '12-'"},
        {"dmrs.table=[0+, 1+, 2+, 3+, 4+, 5+, 6x, 7-]", "entry 6 of dmrs.table is '6x'"},
        {"dmrs.table=rel9", "it must be rel8"},
        {"phich.ng=1.5", "1/6, 1/2, 1 or 2"},
        {"phich.ports=3", "1, 2 or 4"},
        {"channel.model=waveform", "must be grid"},
        {"scheduler={users: 13, n_prb: [2, 4]}", "13 allocations of 4"},
        {"scheduler={users: 1, shift_offset: [0, 1]}", "one for each of the 1"},
        {"scheduler.users=1", "only one of", "indicators=[{}]"},
        {"indicators=[{group: 7}]", "groups 0 to 6"},
        {"indicators=[{counted: false}]", "must be counted"},
        {"indicators=[{sequence: 4}]", "sequences 0 to 3", "cell.cyclic_prefix=extended"},
        {"phich={ng: 2, i_phich: 1}", "need 4 mapping units", "cell.n_prb=6"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct study study;
        struct error error;
        EXPECT(!try_load("{link: phich, sweep: {snr_db: 0}}", SETS(cases[i][0], cases[i][2]),
                         STUDY_TO_INSPECT, &study, &error),
               "%s is accepted", cases[i][0]);
        EXPECT_HAS(error.message, cases[i][1]);
    }
}

static bool has_indicators(const struct phich_link_settings *settings, const struct value *row)
{
    static const char *const roles[] = {"wanted", "int1", "int2"};
    const struct phich_indicator_settings *own = settings->indicators.records;
    const struct value *third = value_get(row, "int2_seq");
    const size_t count = third && (third->kind == VALUE_INTEGER || third->kind == VALUE_REAL ||
                                   (third->kind == VALUE_TEXT && *third->text))
                             ? 3
                             : 2;
    bool same = settings->indicators.count == count;
    for (size_t i = 0; same && i < count; i++)
        same = own[i].group == number_at(row, "group") &&
               own[i].sequence == number_at(row, format("%s_seq", roles[i])) &&
               own[i].power_db == number_at(row, format("%s_power_db", roles[i])) &&
               own[i].counted == (i == 0) &&
               settings->sending[i].ack_probability == (i == 0 ? 1 : 0.5);
    return same;
}

TEST(the_conformance_scenario_has_every_row_of_the_table)
{
    const struct study *study =
        load(read_text(SOURCE_DIR "/scenarios/conformance/phich.yaml"), NULL);
    const struct value *rows = parse_csv(read_shared("tables/3gpp/phich_requirements.csv"));
    assert_int_equal(study->results.requirement_count, rows->count);
    const struct requirement *requirement = study->results.requirements;
    VALUE_EACH (row, rows) {
        const struct phich_link_settings *own = study->curves[requirement->curve].settings;
        const struct fading_config *fading = &own->leg.channel.fading;
        const bool medium = strcmp(text_at(row, "correlation"), "medium") == 0;
        assert_string_equal(study->results.metrics[requirement->metric].name, "ack_to_nack");
        REQUIRE(requirement->limit == number_at(row, "max_pm_an") &&
                requirement->snr_db == number_at(row, "snr_db"));
        REQUIRE(own->leg.cell.lte.n_prb == 5 * number_at(row, "bandwidth_mhz") &&
                own->leg.cell.lte.prefix == LTE_PREFIX_NORMAL && own->leg.phich.ng == 1);
        REQUIRE(own->leg.format.ports == number_at(row, "n_tx") &&
                fading->antennas == number_at(row, "n_rx"));
        REQUIRE(strcasecmp(profile_names[own->leg.channel.profile], text_at(row, "channel")) == 0 &&
                fading->doppler_hz == number_at(row, "doppler_hz"));
        REQUIRE(fading->correlation == (medium ? 0.9 : 0) &&
                fading->tx_correlation == (medium ? 0.3 : 0));
        REQUIRE(!own->leg.receiver.choice.chosen->genie &&
                own->leg.phich.power == PHICH_POWER_SHARED);
        EXPECT_NEAR(-power_to_db(phich_branches(&own->leg.format)) -
                        own->leg.phich.reference_power_db,
                    number_at(row, "phich_ra_rb_db"), 0.05); /* the table has whole decibels */
        REQUIRE(has_indicators(own, row));
        requirement++;
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_standards_table_is_that_of_the_standard),
        CASE(named_and_own_tables_give_layer_0),
        CASE(further_layers_follow_the_cover_rule),
        CASE(groups_and_resources_match_the_vectors),
        CASE(each_rule_places_both_codewords),
        CASE(enumeration_and_search_give_the_published_table),
        CASE(the_search_agrees_with_trying_everything_on_uneven_grants),
        CASE(the_search_keeps_fixed_fields_and_says_when_it_gives_up),
        CASE(collisions_are_named_and_check_exits_1),
        CASE(only_overlapping_layers_clash_or_have_a_spacing),
        CASE(bad_settings_are_refused_with_their_cause),
        CASE(the_conformance_scenario_has_every_row_of_the_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
