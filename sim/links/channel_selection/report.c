/* The static report: a scheme's table and its proof. */
#include <string.h>

#include "sim/links/channel_selection/settings.h"

void selection_describe_signal(const struct selection_scheme *scheme, uint32_t signal,
                               struct value *out)
{
    if (signal == SELECTION_SILENCE) {
        value_add_bool(out, "silent", true);
        return;
    }
    value_add_integer(out, "resource", signal / SELECTION_MOST_POINTS + 1);
    value_add_complex(out, "symbol", scheme->points[signal % SELECTION_MOST_POINTS]);
}

void selection_describe_blocks(struct value *out, const char *key, uint32_t blocks)
{
    struct value *list = value_add(out, key, VALUE_LIST);
    for (; blocks; blocks &= blocks - 1)
        value_add_integer(list, NULL, __builtin_ctz(blocks) + 1);
}

struct pattern {
    char letters[SELECTION_MOST_BLOCKS + 1];
};

/* Joins the patterns of one signal that differ only by N against D in one place. */
static size_t merge_patterns(struct pattern *patterns, size_t count, uint32_t blocks)
{
    for (uint32_t place = blocks; place-- > 0;) {
        for (size_t i = 0; i < count; i++) {
            struct pattern twin = patterns[i];
            twin.letters[place] = 'D';
            for (size_t j = i + 1; patterns[i].letters[place] == 'N' && j < count; j++) {
                if (strcmp(patterns[j].letters, twin.letters) == 0) {
                    patterns[i].letters[place] = 'x';
                    memmove(&patterns[j], &patterns[j + 1], (--count - j) * sizeof *patterns);
                }
            }
        }
    }
    return count;
}

static void add_table(const struct selection_scheme *scheme, uint32_t scheduled,
                      struct pattern *patterns, struct value *rows)
{
    for (uint32_t signal = 0; signal < SELECTION_SIGNALS; signal++) {
        size_t count = 0;
        for (uint32_t index = selection_state_count(scheme); index-- > 0;) {
            struct selection_state state;
            if (scheme->encoding[index] == signal && selection_state_at(scheme, index, &state) &&
                state.scheduled == scheduled)
                selection_state_name(scheme, state, patterns[count++].letters);
        }
        count = merge_patterns(patterns, count, scheme->blocks);
        struct value *row = count ? value_add(rows, NULL, VALUE_MAP) : NULL;
        struct value *states = value_add(row, "states", VALUE_LIST);
        for (size_t i = 0; i < count; i++)
            value_add_text(states, NULL, patterns[i].letters);
        selection_describe_signal(scheme, signal, row);
        selection_describe_blocks(row, "read_as_ack", scheme->readings[scheduled].acks[signal]);
    }
}

static void add_example(const struct selection_scheme *scheme, struct selection_state state,
                        struct value *out)
{
    char name[SELECTION_MOST_BLOCKS + 1];
    const uint32_t signal = selection_encode(scheme, state);
    const uint32_t acks = scheme->readings[state.scheduled].acks[signal];
    value_add_text(out, "state", selection_state_name(scheme, state, name));
    selection_describe_signal(scheme, signal, out);
    selection_describe_blocks(out, "read_as_ack", acks);
    selection_describe_blocks(out, "lost", acks & ~state.decoded);
    selection_describe_blocks(out, "sent_again_needlessly", state.decoded & ~acks);
}

bool selection_check(const void *memory, struct value *report)
{
    const struct selection_settings *settings = memory;
    const struct selection_scheme *scheme = &settings->scheme;
    value_add_text(report, "scheme", selection_kind_names[settings->kind]);
    struct value *bits = value_add(report, "assignment_bits", VALUE_LIST);
    for (uint32_t carrier = 0; carrier < scheme->carriers; carrier++)
        value_add_integer(bits, NULL, scheme->assignment_bits[carrier]);

    /* Where the answer depends on the schedule, the first 1, 2, ... carriers are shown too. */
    const bool by_schedule = scheme->assignment_bits[scheme->carriers - 1] > 0;
    struct value *rows = value_add(report, "table", VALUE_LIST);
    struct pattern *patterns =
        rows ? ARENA_NEW(rows->arena, struct pattern, selection_state_count(scheme)) : NULL;
    for (uint32_t scheduled = selection_all(scheme); patterns && scheduled;
         scheduled = by_schedule ? scheduled >> 1 : 0)
        add_table(scheme, scheduled, patterns, rows);

    const struct selection_proof proof = selection_prove(scheme);
    value_add_integer(report, "states_enumerated", proof.states);
    value_add_bool(report, "can_lose_a_block", proof.loses);
    if (proof.loses)
        add_example(scheme, proof.losing, value_add(report, "counter_example", VALUE_MAP));
    value_add_bool(report, "can_retransmit_needlessly", proof.repeats);
    if (proof.repeats)
        add_example(scheme, proof.repeating, value_add(report, "needless_example", VALUE_MAP));
    const bool apart =
        settings->uplink_kind == UPLINK_PERFECT || pucch_check(&settings->uplink, report);
    return apart && !proof.loses;
}
