/* The schemes as tables: against the standard, against their definitions, and a user's own. */
#include "sim/links/channel_selection/settings.h"
#include "tests/support/support.h"

static const char perfect[] = "{link: channel_selection, uplink: perfect}";

static const struct selection_scheme *scheme_of(const char *const *sets)
{
    return &((const struct selection_settings *)load(perfect, sets)->curves[0].settings)->scheme;
}

static struct selection_state state_named(const char *name)
{
    struct selection_state state = {0};
    for (uint32_t block = 0; name[block]; block++) {
        state.scheduled |= (name[block] != '-' ? 1U : 0U) << block;
        state.detected |= (name[block] == 'A' || name[block] == 'N' ? 1U : 0U) << block;
        state.decoded |= (name[block] == 'A' ? 1U : 0U) << block;
    }
    return state;
}

/* Resource 0 is silence. */
static void expect_answer(const struct selection_scheme *scheme, const char *state,
                          uint32_t resource, double complex symbol)
{
    const uint32_t signal = selection_encode(scheme, state_named(state));
    EXPECT(resource == 0 ? signal == SELECTION_SILENCE
                         : signal / SELECTION_MOST_POINTS + 1 == resource &&
                               cabs(scheme->points[signal % SELECTION_MOST_POINTS] - symbol) < 1e-6,
           "state %s gives signal %u", state, signal);
}

TEST(lte_matches_every_row_of_ts_36_213)
{
    const struct selection_scheme *schemes[5] = {0};
    for (int bits = 2; bits <= 4; bits++)
        schemes[bits] = scheme_of(SETS("scheme=lte", format("downlink.ack_bits=%d", bits)));
    const double complex symbols[] = {1, -I, I, -1};
    const struct value *rows = parse_csv(read_shared("tables/3gpp/channel_selection_fdd.csv"));
    assert_int_equal(rows->count, 9 + 27 + 81);
    VALUE_EACH (row, rows) {
        const int bits = (int)number_at(row, "a");
        char state[5] = "";
        REQUIRE(bits >= 2 && bits <= 4);
        for (int i = 0; i < bits; i++)
            state[i] = *text_at(row, format("harq_ack%d", i));
        const int label = (int)fmax(0, 2 * number_at(row, "b0") + number_at(row, "b1"));
        expect_answer(schemes[bits], state, (uint32_t)(number_at(row, "resource") + 1),
                      symbols[label]);
    }
    /* One block on a cell for two is answered twice. */
    assert_int_equal(selection_encode(schemes[4], state_named("-AN-")),
                     selection_encode(schemes[4], state_named("AANN")));
}

TEST(the_counting_schemes_answer_as_defined)
{
    static const struct {
        const char *scheme, *state;
        uint32_t resource;
        double complex symbol;
    } cases[] = {
        {"count", "ADD", 1, -1},
        {"count", "NAD", 2, -1},
        {"count", "-NA", 3, -1},
        {"count", "AAN", 2, I},
        {"count", "DAA", 3, I},
        {"count", "ADA", 1, I},
        {"count", "AAA", 3, -I},
        {"count", "NDD", 1, 1},
        {"count", "DND", 2, 1},
        {"count", "DDN", 3, 1},
        {"count", "NND", 2, 1},
        {"count", "DNN", 3, 1},
        {"count", "NDN", 1, 1},
        {"count", "NNN", 3, 1},
        {"count", "DD-", 0, 0},
        {"count_bundled", "AAAA", 3, -I},
        {"count_bundled", "AA-A", 4, -I},
        {"count_bundled", "AADA", 2, I},
        {"count_bundled", "DDDA", 4, 1},
        {"count_bundled", "DDAN", 3, 1},
        {"count_bundled", "A-DDA", 5, I},
        {"count_bundled", "AADDD", 1, -1},
        {"count_flagged", "AAAA", 4, -I},
        {"count_flagged", "NAAD", 2, I},
        {"count_flagged", "DNNN", 0, 0},
        {"count_flagged", "NDDD", 1, 1},
        {"count_flagged", "-AAA", 3, I},
        {"count_8psk", "DNDN", 2, 1},
        {"count_8psk", "ADDD", 1, -1},
        {"dai", "-A-", 2, -I},
        {"dai", "A-A", 3, -1},
        {"dai", "-ND", 2, I},
        {"dai", "ADA", 1, -1},
        {"dai", "DDN", 3, -I},
        {"no_dai", "ADA", 3, -1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_answer(scheme_of(SETS(format("scheme=%s", cases[i].scheme),
                                     format("downlink.carriers=%zu", strlen(cases[i].state)))),
                      cases[i].state, cases[i].resource, cases[i].symbol);
}

TEST(only_no_dai_can_lose_a_block_and_none_needs_a_missed_resource)
{
    for (enum selection_kind kind = 0; kind < SCHEME_TABLE; kind++) {
        const struct carrier_range range = selection_carriers(kind);
        for (uint32_t blocks = range.least; blocks <= (kind == SCHEME_LTE ? 4 : range.most);
             blocks++) {
            struct selection_scheme scheme;
            REQUIRE(selection_build(&scheme, kind, MIN(blocks, range.most), blocks, &test_arena));
            const struct selection_proof proof = selection_prove(&scheme);
            const bool unindexed = kind == SCHEME_NO_DAI && blocks > 1;
            EXPECT(proof.loses == (unindexed && blocks == 3), "%s with %u",
                   selection_kind_names[kind], blocks);
            EXPECT(proof.repeats ==
                       (unindexed || kind == SCHEME_COUNT_BUNDLED || kind == SCHEME_COUNT_FLAGGED),
                   "%s with %u", selection_kind_names[kind], blocks);
            for (uint32_t index = 0; index < selection_state_count(&scheme); index++) {
                struct selection_state state;
                bool known = !selection_state_at(&scheme, index, &state) ||
                             scheme.encoding[index] == SELECTION_SILENCE;
                for (uint32_t block = 0; !known && block < blocks; block++)
                    known = state.detected >> block & 1U &&
                            scheme.carrier_of[block] ==
                                scheme.carrier_of[scheme.encoding[index] / SELECTION_MOST_POINTS];
                REQUIRE(known);
            }
        }
    }
}

TEST(check_prints_the_table_the_bits_and_the_counter_example)
{
    enter_scratch_folder();
    write_text("a.yaml", perfect);
    const struct value *report = parse(output_of("$linksim check a.yaml --json --set scheme=dai"));
    REQUIRE(number_at(report, "assignment_bits.2") == 2 &&
            number_at(report, "states_enumerated") == 63);
    assert_string_equal(text_at(report, "can_lose_a_block"), "false");
    EXPECT_HAS(output_of("$linksim check a.yaml"),
               "{states: [AxA], resource: 1, symbol: [0, 1], read_as_ack: [1, 3]}");
    const struct outcome outcome = shell("$linksim check a.yaml --set scheme=no_dai");
    assert_int_equal(outcome.status, 1);
    assert_string_equal(text_at(parse(outcome.out), "counter_example.state"), "ADA");
    REQUIRE(number_at(parse(outcome.out), "counter_example.lost.0") == 2);
    output_of("$linksim trace a.yaml --plot a.svg && grep -q 1,2,3 a.svg");
}

#define ROWS                                                                               \
    "{state: AA, resource: 2, point: 2}, {state: Ax, resource: 1, point: 2}, {state: Nx, " \
    "resource: 1, point: 0}, "

TEST(a_faulty_table_is_refused_with_the_state_that_shows_it)
{
    static const char *const cases[][2] = {
        {"{state: xA, resource: 2, point: 0}", "incomplete: no row fits state DN"},
        {"{state: xA, resource: 2, point: 0}, {state: xN, resource: 2, point: 1}",
         "state NN fits both Nx and xN"},
        {"{state: xA, resource: 2, point: 2}, {state: DN, silent: true}",
         "states AA and NA have different ACKs"},
        {"{state: xA, silent: true}, {state: DN, silent: true}",
         "states DD and NA have different ACKs"},
        {"{state: xA, resource: 1, point: 1}, {state: DN, silent: true}",
         "state DA answers on resource 1, which is implicit"},
        {"{state: xAA, resource: 2, point: 0}", "2 of the letters"},
        {"{state: xA, resource: 3, point: 0}", "there are 2"},
        {"{state: xA, resource: 2, point: 4}", "points 0 to 3"},
        {"{state: xA, resource: 2}", "needs a resource and a point"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct study study;
        struct error error;
        const char *yaml = format(
            "link: channel_selection\nscheme: table\ntable:\n  rows: [" ROWS "%s]\n", cases[i][0]);
        REQUIRE(!try_load(yaml, NULL, STUDY_TO_INSPECT, &study, &error));
        EXPECT_HAS(error.message, "test.yaml:4:");
        EXPECT_HAS(error.message, cases[i][1]);
    }
}

TEST(configured_resources_and_bundling_make_such_tables_valid)
{
    const struct selection_scheme *scheme = scheme_of(
        SETS("scheme=table",
             "table.rows=[" ROWS "{state: xA, resource: 1, point: 1}, {state: DN, silent: true}]",
             "resources=[{configured: 9}, {cce: 0}]"));
    expect_answer(scheme, "-A", 1, I);
    scheme = scheme_of(SETS("scheme=table",
                            "table={bundling: true, rows: [" ROWS
                            "{state: xA, resource: 2, point: 2}, {state: DN, silent: true}]}"));
    assert_int_equal(scheme->readings[3].acks[selection_signal(1, 2)], 2);
    REQUIRE(!selection_prove(scheme).loses && selection_prove(scheme).repeats);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(lte_matches_every_row_of_ts_36_213),
        CASE(the_counting_schemes_answer_as_defined),
        CASE(only_no_dai_can_lose_a_block_and_none_needs_a_missed_resource),
        CASE(check_prints_the_table_the_bits_and_the_counter_example),
        CASE(a_faulty_table_is_refused_with_the_state_that_shows_it),
        CASE(configured_resources_and_bundling_make_such_tables_valid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
