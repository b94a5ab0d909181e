#include "phy/lte/selection_schemes.h"

const char *const selection_kind_names[SCHEME_KINDS + 1] = {
    "count", "count_bundled", "count_8psk", "count_flagged", "dai", "no_dai", "lte", "table"};

enum qpsk_point { PLUS_1, PLUS_J, MINUS_1, MINUS_J };

/* The first row that fits a state gives its answer; without one, the terminal is silent. */
struct row {
    const char *pattern;
    uint32_t resource; /* from 1 */
    uint32_t point;
};

/* The phase counts the decoded carriers, and the resource says which they are. */
static const struct row count_rows[] = {{"Axx", 1, MINUS_1},
                                        {"xAx", 2, MINUS_1},
                                        {"xxA", 3, MINUS_1},
                                        {"AAx", 2, PLUS_J},
                                        {"xAA", 3, PLUS_J},
                                        {"AxA", 1, PLUS_J},
                                        {"AAA", 3, MINUS_J},
                                        {"NDx", 1, PLUS_1},
                                        {"xND", 2, PLUS_1},
                                        {"xxN", 3, PLUS_1},
                                        {0}};

/* Points are eighths of a turn. "None" has 90 degrees of room on either side. */
static const struct row count_8psk_rows[] = {
    {"Axxx", 1, 4}, {"xAxx", 2, 4}, {"xxAx", 3, 4}, {"xxxA", 4, 4}, {"AxxA", 1, 2},
    {"AAxx", 2, 2}, {"xAAx", 3, 2}, {"xxAA", 4, 2}, {"AxAx", 1, 3}, {"xAxA", 2, 3},
    {"AAxA", 1, 6}, {"AAAx", 2, 6}, {"xAAA", 3, 6}, {"AxAA", 4, 6}, {"AAAA", 4, 5},
    {"Nxxx", 1, 0}, {"xNxx", 2, 0}, {"xxNx", 3, 0}, {"xxxN", 4, 0}, {0}};

/* For when the flag says that all four carriers are scheduled. */
static const struct row flagged_rows[] = {{"Nxxx", 1, PLUS_1},
                                          {"Axxx", 1, MINUS_1},
                                          {"AAxx", 1, PLUS_J},
                                          {"AAAx", 1, MINUS_J},
                                          {"xAxx", 2, MINUS_1},
                                          {"xAAx", 2, PLUS_J},
                                          {"xAxA", 2, PLUS_1},
                                          {"xAAA", 2, MINUS_J},
                                          {"xxAx", 3, MINUS_1},
                                          {"xxAA", 3, PLUS_J},
                                          {"AxAx", 3, PLUS_1},
                                          {"AxAA", 3, MINUS_J},
                                          {"xxxA", 4, MINUS_1},
                                          {"AxxA", 4, PLUS_J},
                                          {"AAxA", 4, PLUS_1},
                                          {"AAAA", 4, MINUS_J},
                                          {0}};

/* By the number of carriers. Letters and resources count along those carriers. */
static const struct row dai_1[] = {{"A", 1, MINUS_J}, {"N", 1, PLUS_J}, {0}};
static const struct row dai_2[] = {{"AA", 2, MINUS_1}, {"Ax", 1, MINUS_J}, {"xA", 2, PLUS_1},
                                   {"xN", 2, PLUS_J},  {"ND", 1, PLUS_J},  {0}};
static const struct row dai_3[] = {{"AAA", 3, MINUS_1},
                                   {"AAx", 2, MINUS_1},
                                   {"AxA", 1, MINUS_1},
                                   {"Axx", 1, MINUS_J},
                                   {"xAA", 3, PLUS_J},
                                   {"xAx", 2, PLUS_1},
                                   {"xxA", 3, PLUS_1},
                                   {"Nxx", 1, PLUS_J},
                                   {"DNx", 2, PLUS_J},
                                   {"DDN", 3, MINUS_J},
                                   {0}};

/* TS 36.213 Table 10.1.2.2.1-3 */
static const struct row lte_2[] = {
    {"AA", 2, MINUS_1}, {"Ax", 1, MINUS_1}, {"xA", 2, PLUS_1}, {"Nx", 1, PLUS_1}, {0}};

/* TS 36.213 Table 10.1.2.2.1-4 */
static const struct row lte_3[] = {{"AAA", 2, MINUS_1},
                                   {"AxA", 2, PLUS_J},
                                   {"xAA", 2, MINUS_J},
                                   {"xxA", 3, MINUS_1},
                                   {"AAx", 1, MINUS_1},
                                   {"Axx", 1, PLUS_J},
                                   {"xAx", 1, MINUS_J},
                                   {"xxN", 3, PLUS_1},
                                   {"NxD", 1, PLUS_1},
                                   {"xND", 1, PLUS_1},
                                   {0}};

/* TS 36.213 Table 10.1.2.2.1-5 */
static const struct row lte_4[] = {{"AAAA", 2, MINUS_1}, {"AxAA", 3, MINUS_J}, {"xAAA", 2, MINUS_J},
                                   {"xxAA", 4, MINUS_1}, {"AAAx", 2, PLUS_J},  {"AxAx", 3, PLUS_1},
                                   {"xAAx", 2, PLUS_1},  {"xxAx", 4, PLUS_J},  {"AAxA", 3, MINUS_1},
                                   {"AxxA", 3, PLUS_J},  {"xAxA", 4, MINUS_J}, {"xxxA", 4, PLUS_1},
                                   {"AAxx", 1, MINUS_1}, {"Axxx", 1, PLUS_J},  {"xAxx", 1, MINUS_J},
                                   {"xNxx", 1, PLUS_1},  {"Nxxx", 1, PLUS_1},  {0}};

static uint32_t look_up(const struct row *rows, uint32_t detected, uint32_t decoded)
{
    for (; rows->pattern; rows++)
        if (selection_matches(rows->pattern, detected, decoded))
            return selection_signal(rows->resource - 1, rows->point);
    return SELECTION_SILENCE;
}

static uint32_t by_rows(const struct selection_scheme *scheme, struct selection_state state,
                        const void *rows)
{
    (void)scheme;
    return look_up(rows, state.detected, state.decoded);
}

/* Looks up `count` groups of carriers as one carrier each. Any detected assignment of a group tells
 * the terminal which of the group's carriers were scheduled. */
static uint32_t by_groups(const struct row *rows, const uint32_t *groups, uint32_t count,
                          struct selection_state state)
{
    uint32_t detected = 0;
    uint32_t decoded = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (state.detected & groups[i]) {
            detected |= 1U << i;
            decoded |= (state.scheduled & ~state.decoded & groups[i] ? 0U : 1U) << i;
        }
    }
    const uint32_t signal = look_up(rows, detected, decoded);
    const uint32_t group = signal / SELECTION_MOST_POINTS;
    return group >= count
               ? SELECTION_SILENCE
               : selection_signal((uint32_t)__builtin_ctz(state.detected & groups[group]),
                                  signal % SELECTION_MOST_POINTS);
}

static uint32_t bundled(const struct selection_scheme *scheme, struct selection_state state,
                        const void *rows)
{
    const uint32_t groups[] = {0x01, 0x12 & selection_all(scheme), 0x0C};
    return by_groups(rows, groups, 3, state);
}

static uint32_t flagged(const struct selection_scheme *scheme, struct selection_state state,
                        const void *rows)
{
    return state.scheduled == selection_all(scheme) ? by_rows(scheme, state, flagged_rows)
                                                    : bundled(scheme, state, rows);
}

static uint32_t along(uint32_t carriers, struct selection_state state)
{
    static const struct row *const tables[] = {dai_1, dai_1, dai_2, dai_3};
    uint32_t groups[3] = {0};
    uint32_t count = 0;
    for (; carriers && count < 3; carriers &= carriers - 1)
        groups[count++] = carriers & -carriers;
    return by_groups(tables[count], groups, count, state);
}

static uint32_t along_scheduled(const struct selection_scheme *scheme, struct selection_state state,
                                const void *rows)
{
    (void)scheme;
    (void)rows;
    return along(state.scheduled, state);
}

static uint32_t along_detected(const struct selection_scheme *scheme, struct selection_state state,
                               const void *rows)
{
    (void)scheme;
    (void)rows;
    return along(state.detected, state);
}

/* TS 36.213 10.1.2.2.1: a cell for two blocks that received one gives its answer for both. */
static uint32_t lte(const struct selection_scheme *scheme, struct selection_state state,
                    const void *rows)
{
    for (uint32_t block = 0; block + 1 < scheme->blocks; block++) {
        const uint32_t pair = 3U << block;
        if (scheme->carrier_of[block] == scheme->carrier_of[block + 1] &&
            (state.scheduled & pair) != pair) {
            state.detected |= state.detected & pair ? pair : 0;
            state.decoded |= state.decoded & pair ? pair : 0;
        }
    }
    return by_rows(scheme, state, rows);
}

static const struct {
    struct carrier_range carriers;
    uint32_t points;
    selection_rule followed, believed;
    const struct row *rows;
} kinds[SCHEME_KINDS] = {
    [SCHEME_COUNT] = {{1, 3, 3}, 4, by_rows, by_rows, count_rows},
    [SCHEME_COUNT_BUNDLED] = {{4, 5, 4}, 4, bundled, bundled, count_rows},
    [SCHEME_COUNT_8PSK] = {{4, 4, 4}, 8, by_rows, by_rows, count_8psk_rows},
    [SCHEME_COUNT_FLAGGED] = {{4, 4, 4}, 4, flagged, flagged, count_rows},
    [SCHEME_DAI] = {{1, 3, 3}, 4, along_scheduled, along_scheduled},
    [SCHEME_NO_DAI] = {{1, 3, 3}, 4, along_detected, along_scheduled},
    [SCHEME_LTE] = {{2, 2, 2}, 4, lte, lte},
    [SCHEME_TABLE] = {{1, SELECTION_MOST_BLOCKS, 0}},
};

struct carrier_range selection_carriers(enum selection_kind kind)
{
    return kinds[kind].carriers;
}

static uint32_t assignment_bits(enum selection_kind kind, uint32_t carriers, uint32_t carrier)
{
    const bool paired = carrier >= 2 || (carrier == 1 && carriers == 5);
    if (kind == SCHEME_DAI)
        return carriers - 1; /* one for each other carrier */
    if (kind == SCHEME_COUNT_FLAGGED)
        return 1U + paired;
    return kind == SCHEME_COUNT_BUNDLED && paired;
}

bool selection_build(struct selection_scheme *scheme, enum selection_kind kind, uint32_t carriers,
                     uint32_t blocks, struct arena *arena)
{
    static const struct row *const lte_rows[] = {[2] = lte_2, lte_3, lte_4};
    *scheme =
        (struct selection_scheme){.blocks = blocks, .carriers = carriers, .resources = blocks};
    selection_set_psk(scheme, kinds[kind].points);
    for (uint32_t block = 0; block < blocks; block++)
        scheme->carrier_of[block] = blocks > carriers ? block / 2 : block;
    for (uint32_t carrier = 0; carrier < carriers; carrier++)
        scheme->assignment_bits[carrier] = assignment_bits(kind, carriers, carrier);
    return selection_tabulate(scheme, kinds[kind].followed, kinds[kind].believed,
                              kind == SCHEME_LTE ? lte_rows[blocks] : kinds[kind].rows, arena);
}
