/* Link plp before any signal: mapping, signalling, and what check and trace say of a layout. */

#include "sim/legs/broadcast/settings.h"
#include "tests/support/support.h"

static const char grid[] = "{link: plp, frame: {cells_per_symbol: 10, symbols: 26}}";

static const struct value *report_of(const char *yaml, const char *const *sets, bool sound)
{
    const struct study *study = load(yaml, sets);
    struct value *report = value_new(&test_arena, VALUE_MAP);
    REQUIRE(study->link->check(study->curves[0].settings, report) == sound);
    return report;
}

static const char *flow(const struct value *root, const char *path)
{
    struct text text = {0};
    value_write_flow(at(root, path), &text);
    return text_finish(&text, &test_arena);
}

#define EXPECT_FLOW(root, path, expected) assert_string_equal(flow(root, path), expected)

TEST(the_five_layouts_of_the_patent_fill_their_grid)
{
    static const char *const lowest_cells[] = {
        "A0 B0 C0 F0 E4 D8 D9 C18 C20 F10 E19 D23 D24 C38 C40 F20 E34 D38 D39 C58 C60 F30 E49 D53 "
        "D54 C78 ",
        "A0 C2 A5 C7 A10 C12 A15 C17 A20 C22 A25 C27 A30 C32 A35 C37 A40 C42 A45 C47 A50 C52 A55 "
        "C57 A60 C62 ",
        "A0 C3 C5 B3 A13 C19 C21 E7 A26 D3 C37 B14 A39 A40 C53 C55 B18 A53 C69 C71 E22 A66 D8 C87 "
        "B29 A79 ",
        "A0 B0 E0 D4 C8 C9 B18 B20 F2 D19 C23 C24 B38 B40 F12 D34 G8 G9 B58 B60 F22 D49 G23 G24 "
        "B78 H0 ",
        "A0 A2 A4 A6 A8 A10 A12 A14 A16 A18 A20 A22 A24 A26 A28 A30 A32 A34 A36 A38 A40 A42 A44 "
        "A46 A48 A50 "};
    static const char *const broken_rules[] = {"[]", "[]", "[5, 6, 7]", "[2, 6, 7]", "[6, 7]"};
    static const int bits[] = {2 * 49 + 4 * 87, 4 * 87, 6 * 87, 2 * 49 + 6 * 87, 6 * 87};
    for (size_t i = 0; i < COUNT_OF(lowest_cells); i++) {
        const char *yaml = read_text(format(SOURCE_DIR "/scenarios/plp/layout_%zu.yaml", i + 1));
        const struct value *report = report_of(yaml, NULL, true);
        EXPECT_FLOW(report, "unused_cells", "0");
        EXPECT_FLOW(report, "dvb_t2_violations", broken_rules[i]);
        REQUIRE(number_at(report, "signalling_bits") == bits[i]);
        const struct value *cells = at(trace_of(yaml, NULL, 0), "cells");
        const char *found = "";
        for (size_t address = 0; address < cells->count; address += 10)
            found = format("%s%s%.0f ", found, text_at(cells, format("%zu.0", address)),
                           number_at(cells, format("%zu.1", address)));
        assert_string_equal(found, lowest_cells[i]);
    }
}

static uint32_t random_below(uint32_t limit)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(state >> 33) % limit;
}

enum { MOST_CELLS = 9000, FRAMES = 3 }; /* more than two of the audit's windows */

static struct plp_extent random_extent(uint32_t cells)
{
    const uint32_t size = 1 + random_below(cells / 8);
    const uint32_t width = random_below(3) == 0 ? size : 1 + random_below(MIN(size, 100));
    struct plp_extent extent = {random_below(cells), size, divide_up(size, width)};
    extent.interval = extent.subslices > 1 ? 1 + random_below(6 * width) : 0;
    return extent;
}

/* The specification's formula, apart from the product's. */
static uint32_t address_of(struct plp_extent extent, uint32_t cell)
{
    const uint32_t width = (uint32_t)ceil((double)extent.size / extent.subslices);
    return extent.start + cell / width * extent.interval + cell % width;
}

/* Adds core PLPs wherever they happen to fit, and an enhanced PLP of id 63 over the first. */
static void random_valid_layout(struct plp_layout *layout)
{
    bool taken[MOST_CELLS] = {0};
    *layout = (struct plp_layout){.cells = 100 + random_below(MOST_CELLS - 100)};
    for (uint32_t id = 0; layout->plp_count == 0 || id < MOST_PLPS - 1; id++) {
        const struct plp_extent extent = random_extent(layout->cells);
        bool fits = extent.subslices == 1 || extent.interval >= plp_subslice_size(extent);
        for (uint32_t k = 0; fits && k < extent.size; k++)
            fits = address_of(extent, k) < layout->cells && !taken[address_of(extent, k)];
        for (uint32_t k = 0; fits && k < extent.size; k++)
            taken[address_of(extent, k)] = true;
        if (fits)
            layout->plps[layout->plp_count++] = (struct plp){id % 63, PLP_CORE, extent};
    }
    const struct plp_extent core = layout->plps[0].extent;
    const uint32_t first = random_below(core.size);
    layout->plps[layout->plp_count++] = (struct plp){
        63, PLP_ENHANCED, {address_of(core, first), 1 + random_below(core.size - first), 1}};
}

static struct routes routes_for(const struct frame_cycle *cycle, const uint32_t *places)
{
    struct routes routes;
    REQUIRE(routes_init(&routes, cycle, &test_arena));
    REQUIRE(routes_place(&routes, cycle, places, &test_arena));
    return routes;
}

static void expect_round_trip(enum signalling_form form, const struct plp_format *formats,
                              const uint32_t *places)
{
    struct plp_layout layouts[FRAMES];
    struct plp_layout parsed[FRAMES];
    for (size_t frame = 0; frame < FRAMES; frame++) {
        struct signalling_message message;
        struct plp_audit audit;
        random_valid_layout(&layouts[frame]);
        REQUIRE(plp_audit(&layouts[frame], &(int64_t){PLP_AUDIT_EFFORT}, &audit));
        parsed[frame].cells = layouts[frame].cells;
        REQUIRE(audit.fault_count == 0 && signalling_pack(&layouts[frame], form, &message));
        REQUIRE(signalling_parse(&message, form, &parsed[frame]));
    }
    const struct routes sent = routes_for(&(struct frame_cycle){FRAMES, layouts, formats}, places);
    const struct routes back = routes_for(&(struct frame_cycle){FRAMES, parsed, formats}, places);
    float *streams = ARENA_NEW(&test_arena, float, sent.stream_cells);
    float *frames = ARENA_NEW(&test_arena, float, (size_t)FRAMES *MOST_CELLS);
    REQUIRE(streams && frames && back.stream_cells == sent.stream_cells);
    for (uint32_t i = 0; i < sent.stream_cells; i++)
        streams[i] = (float)(i + 1);
    routes_map(&sent, streams, frames);
    memset(streams, 0, sent.stream_cells * sizeof *streams);
    routes_demap(&back, frames, streams);
    for (uint32_t id = 0; id < 63; id++)
        for (uint32_t i = sent.plps[id].first, k = 0; k < sent.plps[id].cells; k++)
            REQUIRE(streams[i + k] == (float)(i + k + 1));
    for (uint32_t run = 0; run < FRAMES; run++)
        REQUIRE(back.runs[run].core == sent.runs[run].core &&
                back.runs[run].count == layouts[run].plps[layouts[run].plp_count - 1].extent.size);

    const struct plp *plp = layouts[0].plps;
    for (uint32_t k = 0; formats[plp->id].interleaver.mode == TI_NONE && k < plp->extent.size; k++)
        REQUIRE(frames[address_of(plp->extent, k)] == (float)(sent.plps[plp->id].first + k + 1));
}

TEST(demapping_from_the_parsed_fields_undoes_mapping)
{
    static uint32_t places[FRAMES * MOST_CELLS];
    for (uint32_t i = 0; i < COUNT_OF(places); i++)
        places[i] = i;
    for (uint32_t round = 0; round < 300; round++) {
        struct plp_format formats[MOST_PLPS] = {0};
        for (size_t id = 0; id < MOST_PLPS; id++) {
            formats[id].block_cells = 1 + random_below(40);
            if (id < 63 && random_below(3) == 0)
                formats[id].interleaver =
                    (struct time_interleaver){TI_CONVOLUTIONAL, .rows = 2 + random_below(9)};
        }
        expect_round_trip(round % SIGNALLING_FORMS, formats, places);
    }
}

static uint64_t listed_address(const struct plp_audit *audit, enum plp_fault_kind kind, uint32_t a,
                               uint32_t b)
{
    for (const struct plp_fault *fault = audit->faults; fault < audit->faults + audit->fault_count;
         fault++)
        if (fault->kind == kind && fault->owners[0] == a && fault->owners[1] == b)
            return fault->address;
    return UINT64_MAX;
}

enum { OWNERS = 4 };

static void expect_audit(const struct plp_layout *layout, uint8_t takers[OWNERS][MOST_CELLS],
                         const uint64_t *overruns)
{
    struct plp_audit audit;
    REQUIRE(plp_audit(layout, &(int64_t){PLP_AUDIT_EFFORT}, &audit));
    uint32_t unused = 0;
    for (uint32_t cell = 0; cell < layout->cells; cell++)
        unused += !(takers[0][cell] | takers[1][cell] | takers[2][cell] | takers[3][cell]);
    REQUIRE(audit.unused_cells == unused);
    for (uint32_t a = 0; a < OWNERS; a++) {
        REQUIRE(listed_address(&audit, PLP_OVERRUN, a, a) == overruns[a]);
        for (uint32_t b = a; b < OWNERS; b++) {
            uint32_t cell = 0;
            while (cell < layout->cells && takers[a][cell] * takers[b][cell] < 1 + (a == b))
                cell++;
            const uint64_t listed = listed_address(&audit, PLP_OVERLAP, a, b);
            REQUIRE(cell < layout->cells ? listed == cell : listed >= cell);
        }
    }
}

TEST(the_audit_agrees_with_counting_every_cell)
{
    for (int round = 0; round < 1000; round++) {
        uint8_t takers[OWNERS][MOST_CELLS] = {0};
        uint64_t overruns[OWNERS];
        struct plp_layout layout = {16 + random_below(MOST_CELLS - 16), OWNERS - 1, 1};
        for (uint32_t owner = 0; owner < OWNERS; owner++) {
            const struct plp_extent extent = random_extent(layout.cells);
            *(owner < OWNERS - 1 ? &layout.plps[owner].extent : layout.reserved) = extent;
            overruns[owner] = UINT64_MAX;
            for (uint32_t k = 0; k < extent.size; k++) {
                const uint32_t address = address_of(extent, k);
                if (address < layout.cells)
                    takers[owner][address]++;
                else
                    overruns[owner] = MIN(overruns[owner], address);
            }
        }
        expect_audit(&layout, takers, overruns);
    }
}

TEST(each_form_sends_the_fields_of_its_definition)
{
    const char *plps =
        "plps=[{start: 3, size: 40, subslices: 8, interval: 6}, {size: 2, layer: enhanced}]";
    const char *place = "000000000000000000000011";
    static const char *const slicings[][2] = {{"atsc3", "00000000000111"},
                                              {"wide", "000000000000000000001000"},
                                              {"compact", "1000000000101"}};
    for (size_t i = 0; i < COUNT_OF(slicings); i++) {
        const struct value *trace =
            trace_of(grid, SETS(plps, format("signalling=%s", slicings[i][0])), 0);
        assert_string_equal(
            text_at(trace, "signalling.fields"),
            format("1%s%024d%s%024d%s%024d", place, 101000, slicings[i][1], 110, place, 10));
        EXPECT_FLOW(trace, "signalling.parsed.0.subslices", "8");
    }
    /* On a tie the count is sent. */
    const struct plp_layout tie = {1000, 1, .plps = {{0, PLP_CORE, {0, 25, 5, 9}}}};
    struct signalling_message message;
    struct plp_layout parsed;
    REQUIRE(signalling_pack(&tie, SIGNALLING_COMPACT, &message));
    REQUIRE(message.bits[message.directory_length + 49] == 0);
    message.length--;
    REQUIRE(!signalling_parse(&message, SIGNALLING_COMPACT, &parsed));
    /* In the wide form a count of 1 is unsliced, and 0 is reserved. */
    REQUIRE(signalling_pack(&tie, SIGNALLING_WIDE, &message));
    message.bits[message.length - 27] = 0;
    REQUIRE(signalling_parse(&message, SIGNALLING_WIDE, &parsed));
    REQUIRE(!plp_is_dispersed(parsed.plps[0].extent));
    message.bits[message.length - 25] = 0;
    REQUIRE(!signalling_parse(&message, SIGNALLING_WIDE, &parsed));
}

TEST(check_names_what_does_not_fit)
{
    const char *fine = "plps=[{id: A, size: 20000, subslice_size: 1, interval: 2}]";
    const char *large = "frame={cells_per_symbol: 1e4, symbols: 2000}";
    const struct value *report = report_of(grid, SETS(large, fine), false);
    EXPECT_FLOW(report, "field_overflows",
                "[{frame: 0, plp: A, field: subslices, value_to_send: 19999, bits: 14}]");
    EXPECT_FLOW(report, "dvb_t2_violations", "[3]");
    report_of(grid, SETS(large, fine, "signalling=wide"), true);
    report_of(grid, SETS(large, fine, "signalling=compact"), true);
    report_of(grid, SETS(large, "plps=[{size: 1, start: 16777215}]"), true);
    report_of(grid, SETS(large, "plps=[{size: 1, start: 16777216}]"), false);

    report = report_of(grid, SETS("plps=[{id: 7, size: 11, subslices: 3, interval: 5}]"), true);
    EXPECT_HAS(text_at(report, "notes.0"), "PLP 7 in frame 0 has a short last subslice, 3 of 4");
    report =
        report_of(grid, SETS("plps=[{id: A, size: 20}]", "reserved=[{start: 19, size: 3}]"), false);
    EXPECT_FLOW(report, "collisions.0.plps", "[A, reserved]");
    EXPECT_FLOW(report, "unused_cells", "238");
}

TEST(frames_differ_in_length_and_in_their_plps)
{
    const char *const *sets =
        SETS("frame={cells_per_symbol: 10, symbols: 2, preamble_symbols: 2, preamble_cells: 3, "
             "closing_cells: 4}",
             "plps=[{id: A, size: 8}]",
             "frames=[{}, {symbols: 3, plps: [{id: A, start: 1, subslices: 2, interval: 30}]}, "
             "{plps: [{id: A, subslices: 4, interval: 3}]}]");
    const struct value *report = report_of(grid, sets, true);
    EXPECT_FLOW(report, "unused_cells", "76");
    EXPECT_FLOW(report, "dvb_t2_violations", "[1, 4]");
    const struct value *second = at(trace_of(grid, sets, 4), "cells");
    REQUIRE(second->count == 40 && at(second, "0")->kind == VALUE_NULL);
    EXPECT_FLOW(second, "31", "[A, 4]");
}

TEST(an_enhanced_plp_follows_the_core_plps_beneath)
{
    const char *plps = "plps=[{id: A, size: 6, subslices: 3, interval: 10}, {id: B, size: 6, "
                       "subslices: 2, interval: 10}, {id: E, start: 11, size: 7, injection_db: "
                       "3}, {id: F, start: 0, size: 3, layer: enhanced}]";
    const struct value *cells = at(trace_of(grid, SETS(plps), 0), "enhanced_cells");
    EXPECT_FLOW(cells, "10", "[F, 2]");
    EXPECT_FLOW(cells, "21", "[E, 2]");
    EXPECT_FLOW(cells, "2", "[E, 3]");
    EXPECT_FLOW(cells, "12", "[E, 6]");
    REQUIRE(number_at(report_of(grid, SETS(plps), true), "signalling_bits") == 2 * 87 + 2 * 48);
    EXPECT_FLOW(report_of(grid, SETS(plps, "plps.3.size=4"), false), "collisions.0.message",
                "PLP E and PLP F overlap at cell 11");
    EXPECT_FLOW(report_of(grid, SETS(plps, "plps.2.size=10"), false), "collisions.0.message",
                "PLP E has no core PLP to follow at cell 15");
}

TEST(impossible_settings_are_refused_with_their_cause)
{
    static const char ofdm[] = "{link: plp, frame: {fft: 8k, symbols: 4}, plps: [{id: A, "
                               "fec_blocks: 1, code_length: 16200}], sweep: {snr_db: 0}}";
    static const char *const cases[][2] = {
        {"plps=[{size: 9, subslices: 4, interval: 5}]", "fill only 3 of the 4"},
        {"plps=[{size: 9, subslice_size: 4, interval: 5}]", "signalled as subslices of 3, not 4"},
        {"plps.0.subslices=2", "plps.0.interval is required"},
        {"plps.0.size=5", "its fec_blocks take 8100 cells"},
        {"plps=[{id: A}]", "needs size or fec_blocks"},
        {"plps=[{id: A, size: 1}, {id: A, size: 1}]", "two PLPs with the id A"},
        {"plps.0.id=a/b", "without a slash"},
        {"plps.0.code_rate=1/2", "plps.0.code_rate must be one of"},
        {"plps.0.injection_db=5.5", "a multiple of 0.5 up to 5"},
        {"plps.0.ti_rows=600", "512, 724"},
        {"plps.0.time_interleaver=convolutional", "needs 269732 with the delay"},
        {"plps=[{size: 9000, time_interleaver: hybrid}]", "whole FEC blocks of 32400"},
        {"plps=[{size: 4, layer: enhanced, subslices: 2}]", "takes its subslices from the core"},
        {"frames=[{plps: [{id: A, code_length: 64800}]}]", "differs from plps.0.code_length"},
        {"plps.0.start=20000", "PLP A overruns the frame at cell 25148"},
        {"frame={cells_per_symbol: 9000, symbols: 1}", "a bare grid is for check and trace"},
        {"frame.cells_per_symbol=10", "exactly one of fft"},
        {"frame.fft=10000", "8k, 16k or 32k"},
        {"frame.guard=4096", "1536, 2048 samples at 8K"},
        {"frame.pilots=SP24_2", "sp32_4 at 8K, not sp24_2"},
        {"frame.preamble_cells=4308", "the 4307 cells"},
        {"frame.symbols=9000", "a trial has 9001 symbols"},
        {"channel.profile=iid", "receiver.estimator: ideal"},
        {"peaks.oversampling=3", "1, 2, 4 or 8"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct study study;
        struct error error;
        EXPECT(!try_load(ofdm, SETS(cases[i][0]), STUDY_TO_RUN, &study, &error), "%s", cases[i][0]);
        EXPECT_HAS(error.message, cases[i][1]);
    }
}

/* The audit refuses what would take it more than about half a second. */
TEST(sixty_four_plps_in_sixteen_million_cells_are_within_the_audits_effort)
{
    const char *plps = "";
    const char *pairs = "";
    for (int i = 0; i < MOST_PLPS; i++) {
        plps = format("%s%s{size: 262143, subslice_size: 1, interval: 64}", plps, i ? ", " : "");
        pairs = format("%s%s{size: 5e5, start: %d, subslice_size: 1, interval: 32}", pairs,
                       i ? ", " : "", i % 32);
    }
    const char *frame = "frame={cells_per_symbol: 4096, symbols: 4096}";
    const struct value *report =
        report_of(grid,
                  SETS(frame, "signalling=wide", format("plps=[%s]", plps),
                       "frames=[{}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}]"),
                  true);
    EXPECT_FLOW(report, "unused_cells", "768");
    report = report_of(grid, SETS(frame, "signalling=wide", format("plps=[%s]", pairs)), false);
    REQUIRE(at(report, "collisions")->count == 32);
    EXPECT_FLOW(report, "collisions.31.message", "PLP 31 and PLP 63 overlap at cell 31");
}

TEST(a_layout_that_would_take_long_to_audit_is_refused)
{
    const char *plps = "{size: 1e8, subslices: 1e8, interval: 2}";
    for (int doubling = 0; doubling < 6; doubling++)
        plps = format("%s, %s", plps, plps);
    struct study study;
    struct error error;
    REQUIRE(!try_load(
        grid, SETS("frame={cells_per_symbol: 1e6, symbols: 268}", format("plps=[%s]", plps)),
        STUDY_TO_INSPECT, &study, &error));
    EXPECT_HAS(error.message, "too long to search for overlaps");
}

TEST(the_program_exits_1_on_an_overlap_and_keeps_ids_as_text)
{
    enter_scratch_folder();
    write_text(
        "a.yaml",
        "link: plp\nframe: {fft: 8192, symbols: 1}\nsweep: {snr_db: 30}\nstop: {trials: 1}\n"
        "plps: [{id: '`touch x` \"a,b\"', size: 2025, modulation: 256qam, code_length: 16200}]\n");
    const struct outcome overlap =
        shell("$linksim check \"$source\"/scenarios/plp/layout_1.yaml --set plps.1.start=9");
    REQUIRE(overlap.status == 1);
    EXPECT_HAS(overlap.out, "PLP A and PLP B overlap at cell 9");
    EXPECT_HAS(output_of("$linksim run a.yaml >/dev/null && $linksim show a.h5 --csv"),
               "\"bler.`touch x` \"\"a,b\"\"\"");
    EXPECT_HAS(output_of("$linksim trace a.yaml --plot a.svg && test ! -e x && cat a.svg"),
               "`touch x`");
}

TEST(a_frame_that_only_names_a_plp_keeps_its_place)
{
    const struct value *trace = trace_of(
        "{link: plp, frame: {cells_per_symbol: 10, symbols: 2}, frames: [{plps: [{id: C}]}], "
        "plps: [{id: C, size: 4, start: 3, subslices: 2, interval: 10}]}",
        NULL, 0);
    REQUIRE(number_at(trace, "cells.13.1") == 2 && at(trace, "cells.0")->kind == VALUE_NULL);
}

TEST(an_echo_beyond_the_reach_of_the_pilots_draws_a_warning)
{
    static const char scenario[] = "{link: plp, frame: {fft: 8k, guard: 1024, pilots: sp16_2, "
                                   "symbols: 8}, plps: [{fec_blocks: 1}], echoes: []}";
    assert_string_equal(warnings_from(scenario, NULL), "");
    for (int sign = -1; sign <= 1; sign += 2)
        EXPECT_HAS(warnings_from(scenario, SETS(format("echoes=[{delay_us: %d}]", 80 * sign))),
                   "up to 74 us, and the channel spans 80 us");
}

TEST(a_layout_that_is_hardly_what_was_meant_draws_a_warning)
{
    const char *base = "plps=[{id: A, size: 40, start: 100, subslices: 4, interval: 20}]";
    static const char *const cases[][2] = {
        {"frames=[{plps: [{id: A, start: 105}]}]", "does not keep its slicing"},
        {"frames=[{plps: [{id: A, subslices: 2, interval: 30}]}]", "does not keep its start"},
        {"frames=[{plps: [{id: B, size: 1}]}]", "PLP A is in none of the frames"},
        {"plps=[{fec_blocks: 1, time_interleaver: hybrid, ti_blocks: 2}]", "some are empty"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        EXPECT_HAS(warnings_from(grid, SETS(base, cases[i][0])), cases[i][1]);
    assert_string_equal(
        warnings_from(grid, SETS(base, "frames=[{plps: [{id: A, start: 5, subslices: 1}]}]")), "");
    const char *band = "plps=[{size: 8, subslices: 4, interval: symbol}]";
    EXPECT_HAS(warnings_from(grid, SETS(band, "frame.preamble_cells=3")), "symbols start at 3");
    assert_string_equal(warnings_from(grid, SETS(band, "frame.preamble_cells=3", "plps.0.start=3")),
                        "");
}

TEST(an_enhanced_plp_without_a_start_follows_the_one_before)
{
    const struct value *report =
        report_of(grid,
                  SETS("plps=[{size: 6, start: 5, subslices: 3, interval: 10}, {size: 4, layer: "
                       "enhanced}, {size: 2, layer: enhanced}]"),
                  true);
    EXPECT_FLOW(report, "frames.0.plps.1.start", "5");
    EXPECT_FLOW(report, "frames.0.plps.2.start", "25");
}

TEST(a_frame_can_do_without_the_reserved_cells)
{
    const struct value *report =
        report_of(grid,
                  SETS("plps=[{size: 10}]", "reserved=[{start: 10, size: 50}]",
                       "frames=[{}, {reserved: []}]"),
                  true);
    EXPECT_FLOW(report, "frames.0.unused_cells", "200");
    EXPECT_FLOW(report, "frames.1.unused_cells", "250");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_five_layouts_of_the_patent_fill_their_grid),
        CASE(demapping_from_the_parsed_fields_undoes_mapping),
        CASE(the_audit_agrees_with_counting_every_cell),
        CASE(each_form_sends_the_fields_of_its_definition),
        CASE(check_names_what_does_not_fit),
        CASE(frames_differ_in_length_and_in_their_plps),
        CASE(an_enhanced_plp_follows_the_core_plps_beneath),
        CASE(impossible_settings_are_refused_with_their_cause),
        CASE(sixty_four_plps_in_sixteen_million_cells_are_within_the_audits_effort),
        CASE(a_layout_that_would_take_long_to_audit_is_refused),
        CASE(the_program_exits_1_on_an_overlap_and_keeps_ids_as_text),
        CASE(a_frame_that_only_names_a_plp_keeps_its_place),
        CASE(an_echo_beyond_the_reach_of_the_pilots_draws_a_warning),
        CASE(a_layout_that_is_hardly_what_was_meant_draws_a_warning),
        CASE(an_enhanced_plp_without_a_start_follows_the_one_before),
        CASE(a_frame_can_do_without_the_reserved_cells),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
