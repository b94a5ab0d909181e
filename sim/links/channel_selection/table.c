/* The user's own scheme. */
#include <string.h>

#include "phy/modem/modulation.h"
#include "sim/links/channel_selection/settings.h"

static const char *row_path(const struct checker *checker, size_t row, const char *key)
{
    return check_path(checker, "table.rows", row, key);
}

static void set_points(struct selection_scheme *scheme, enum table_constellation constellation)
{
    selection_set_psk(scheme, constellation == TABLE_16QAM ? 16 : 2U << constellation);
    /* TS 36.211 Table 7.1.3-1 */
    for (uint32_t bits = 0; constellation == TABLE_16QAM && bits < 16; bits++)
        scheme->points[bits] =
            __builtin_complex((bits & 8 ? -1.0F : 1.0F) * (bits & 2 ? 3.0F : 1.0F),
                              (bits & 4 ? -1.0F : 1.0F) * (bits & 1 ? 3.0F : 1.0F)) /
            sqrtf(qam_power(4));
}

static bool check_row(const struct selection_scheme *scheme, const struct row_settings *row,
                      size_t index, const struct checker *checker)
{
    if (strlen(row->state) != scheme->blocks || row->state[strspn(row->state, "ANDx")])
        return REFUSE(
            checker, row_path(checker, index, "state"),
            "a state must be %u of the letters A, N, D and x, one for each carrier, not '%.40s'",
            scheme->blocks, row->state);
    if (row->silent ? row->resource != KEY_UNSET || row->point != KEY_UNSET
                    : row->resource == KEY_UNSET || row->point == KEY_UNSET)
        return REFUSE(checker, row_path(checker, index, "silent"),
                      "the row for %s needs a resource and a point, or else silent: true",
                      row->state);
    if (row->resource > (int32_t)scheme->resources)
        return REFUSE(
            checker, row_path(checker, index, "resource"),
            "the row for %s answers on resource %d, but there are %u; list more under resources",
            row->state, row->resource, scheme->resources);
    return row->point < (int32_t)scheme->point_count ||
           REFUSE(checker, row_path(checker, index, "point"),
                  "the row for %s has point %d, but table.constellation has points 0 to %u",
                  row->state, row->point, scheme->point_count - 1);
}

static uint32_t signal_of(const struct row_settings *row)
{
    return row->silent ? SELECTION_SILENCE
                       : selection_signal((uint32_t)row->resource - 1, (uint32_t)row->point);
}

/* What the states seen so far have claimed. */
struct claims {
    uint8_t *answers; /* [selection_index of a state with all carriers scheduled] */
    bool taken[SELECTION_SIGNALS];
    struct selection_state by[SELECTION_SIGNALS];
};

/* *row is the first that fits the state. */
static bool find_row(const struct selection_settings *settings, struct selection_state state,
                     const char *name, size_t *row, const struct checker *checker)
{
    const struct row_settings *rows = settings->table.rows.records;
    const size_t count = settings->table.rows.count;
    *row = count;
    for (size_t i = 0; i < count; i++) {
        if (!selection_matches(rows[i].state, state.detected, state.decoded))
            continue;
        if (*row < count && signal_of(&rows[i]) != signal_of(&rows[*row]))
            return REFUSE(
                checker, row_path(checker, i, "state"),
                "the table is ambiguous: state %s fits both %s and %s, which answer differently",
                name, rows[*row].state, rows[i].state);
        *row = *row < count ? *row : i;
    }
    return *row < count ||
           REFUSE(checker, "table.rows", "the table is incomplete: no row fits state %s", name);
}

static bool claim(const struct selection_settings *settings, struct selection_state state,
                  struct claims *claims, const struct checker *checker)
{
    const struct selection_scheme *scheme = &settings->scheme;
    char name[SELECTION_MOST_BLOCKS + 1];
    char other[SELECTION_MOST_BLOCKS + 1];
    size_t row = 0;
    if (!find_row(settings, state, selection_state_name(scheme, state, name), &row, checker))
        return false;
    const uint32_t signal = signal_of((struct row_settings *)settings->table.rows.records + row);
    const uint32_t resource = signal / SELECTION_MOST_POINTS;
    if (signal != SELECTION_SILENCE && !((state.detected | settings->configured) >> resource & 1U))
        return REFUSE(checker, row_path(checker, row, "resource"),
                      "state %s answers on resource %u, which is implicit: the terminal cannot "
                      "know it after missing carrier %u's assignment",
                      name, resource + 1, resource + 1);
    if (claims->taken[signal] && claims->by[signal].decoded != state.decoded &&
        !settings->table.bundling)
        return REFUSE(checker, row_path(checker, row, "state"),
                      "the table is ambiguous: states %s and %s have different ACKs but the same "
                      "signal; table.bundling: true allows that",
                      selection_state_name(scheme, claims->by[signal], other), name);
    claims->taken[signal] = true;
    claims->by[signal] = state;
    claims->answers[selection_index(scheme, state)] = (uint8_t)signal;
    return true;
}

/* The terminal cannot tell a missed carrier from one that was not scheduled. */
static uint32_t by_answers(const struct selection_scheme *scheme, struct selection_state state,
                           const void *answers)
{
    state.scheduled = selection_all(scheme);
    return ((const uint8_t *)answers)[selection_index(scheme, state)];
}

bool selection_read_table(struct selection_settings *settings, const struct checker *checker)
{
    const struct row_settings *rows = settings->table.rows.records;
    const uint32_t carriers = (uint32_t)settings->downlink.carriers;
    struct selection_scheme *scheme = &settings->scheme;
    *scheme = (struct selection_scheme){
        .blocks = carriers,
        .carriers = carriers,
        .resources = settings->resources.count ? (uint32_t)settings->resources.count : carriers};
    for (uint32_t block = 0; block < carriers; block++)
        scheme->carrier_of[block] = block;
    set_points(scheme, settings->table.constellation);
    for (size_t i = 0; i < settings->table.rows.count; i++)
        if (!check_row(scheme, &rows[i], i, checker))
            return false;

    struct claims claims = {
        .answers = ARENA_NEW(checker->scenario->arena, uint8_t, selection_state_count(scheme))};
    if (!claims.answers)
        return FAIL_MEMORY(checker->error);
    claims.taken[SELECTION_SILENCE] = true;
    claims.by[SELECTION_SILENCE].scheduled = selection_all(scheme);
    for (uint32_t index = selection_state_count(scheme); index-- > 0;) {
        struct selection_state state;
        if (selection_state_at(scheme, index, &state) && state.scheduled == selection_all(scheme) &&
            state.detected && !claim(settings, state, &claims, checker))
            return false;
    }
    return selection_tabulate(scheme, by_answers, by_answers, claims.answers, checker->arena) ||
           FAIL_MEMORY(checker->error);
}
