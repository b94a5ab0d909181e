/* Checks the keys against each other, builds the scheme and places the terminal. */
#include <string.h>

#include "core/units.h"
#include "sim/links/channel_selection/settings.h"

static bool choose_carriers(struct selection_settings *settings, const struct checker *checker)
{
    struct downlink_section *downlink = &settings->downlink;
    const struct row_settings *rows = settings->table.rows.records;
    const bool own_table = settings->kind == SCHEME_TABLE;
    const struct carrier_range range = selection_carriers(settings->kind);
    check_effect(checker, "table.rows", own_table, "without scheme: table");
    check_effect(checker, "table.constellation", own_table, "without scheme: table");
    check_effect(checker, "table.bundling", own_table, "without scheme: table");
    check_effect(checker, "downlink.ack_bits", settings->kind == SCHEME_LTE, "without scheme: lte");
    if (own_table && !rows)
        return REFUSE(checker, "scheme", "scheme: table needs table.rows");
    const int32_t usual =
        (int32_t)(own_table ? MAX(MIN(strlen(rows->state), range.most), 1) : range.usual);
    check_default(checker, "downlink.carriers", downlink->carriers == usual);
    if (downlink->carriers == KEY_UNSET)
        downlink->carriers = usual;
    if (downlink->carriers >= (int32_t)range.least && downlink->carriers <= (int32_t)range.most)
        return true;
    if (range.least == range.most)
        return REFUSE(checker, "downlink.carriers", "scheme %s serves %u carriers, not %d",
                      selection_kind_names[settings->kind], range.most, downlink->carriers);
    return REFUSE(checker, "downlink.carriers", "scheme %s serves %u to %u carriers, not %d",
                  selection_kind_names[settings->kind], range.least, range.most,
                  downlink->carriers);
}

static bool check_lists(const struct downlink_section *downlink, const struct checker *checker)
{
    const struct {
        const char *path;
        size_t count;
        bool per_attempt;
    } lists[] = {{"downlink.assignment_miss", downlink->assignment_miss.count},
                 {"downlink.schedule_probability", downlink->schedule_probability.count},
                 {"downlink.block_error", downlink->block_error.count,
                  downlink->block_error_per == ERROR_PER_ATTEMPT}};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        if (lists[i].count != 1 &&
            (lists[i].per_attempt ? lists[i].count == 0
                                  : lists[i].count != (size_t)downlink->carriers))
            return REFUSE(checker, lists[i].path,
                          "%s must be one number, or one for each of the %d carriers%s",
                          lists[i].path, downlink->carriers,
                          i == 2 ? "; for attempts, set downlink.block_error_per: attempt" : "");
    double scheduled = 0;
    for (size_t i = 0; i < downlink->schedule_probability.count; i++)
        scheduled += downlink->schedule_probability.numbers[i];
    return scheduled > 0 || REFUSE(checker, "downlink.schedule_probability",
                                   "downlink.schedule_probability is 0, so nothing is ever sent");
}

static bool build_scheme(struct selection_settings *settings, const struct checker *checker)
{
    const struct resource_settings *resources = settings->resources.records;
    const uint32_t carriers = (uint32_t)settings->downlink.carriers;
    const uint32_t blocks =
        settings->kind == SCHEME_LTE ? (uint32_t)settings->downlink.ack_bits : carriers;
    bool in_order = true;
    for (size_t i = 0; i < settings->resources.count; i++) {
        in_order &= resources[i].cce == (int32_t)i;
        const char *path = check_path(checker, "resources", i, "cce");
        if ((resources[i].cce == KEY_UNSET) == (resources[i].configured == KEY_UNSET))
            return REFUSE(checker, path, "resources.%zu needs exactly one of cce and configured",
                          i);
        if (i >= blocks && resources[i].cce != KEY_UNSET)
            return REFUSE(checker, path,
                          "resource %zu has no carrier whose assignment could imply it; it must be "
                          "configured",
                          i + 1);
        settings->configured |= (resources[i].configured != KEY_UNSET ? 1U : 0U) << i;
    }
    if (settings->kind == SCHEME_TABLE)
        return selection_read_table(settings, checker);
    if (settings->resources.count && settings->resources.count != blocks)
        return REFUSE(checker, "resources", "this scheme needs %u resources, not %zu", blocks,
                      settings->resources.count);
    check_default(checker, "resources", in_order);
    return selection_build(&settings->scheme, settings->kind, carriers, blocks, checker->arena) ||
           FAIL_MEMORY(checker->error);
}

static enum pucch_alphabet alphabet_of(const struct selection_scheme *scheme)
{
    enum pucch_alphabet alphabet = ALPHABET_BPSK;
    for (uint32_t index = 0; index < selection_state_count(scheme); index++) {
        const float complex point = scheme->points[scheme->encoding[index] % SELECTION_MOST_POINTS];
        if (scheme->encoding[index] != SELECTION_SILENCE && cimagf(point) != 0)
            alphabet = MAX(alphabet, crealf(point) == 0 ? ALPHABET_QPSK : ALPHABET_ANY_PHASE);
    }
    return alphabet;
}

static bool place_terminal(struct selection_settings *settings, const struct checker *checker)
{
    struct pucch_settings *uplink = &settings->uplink;
    const struct resource_settings *given = settings->resources.records;
    struct pucch_terminal terminal = {&settings->terminal, settings->scheme.resources};
    for (uint32_t i = 0; i < terminal.resource_count; i++) {
        const bool configured = given && given[i].configured != KEY_UNSET;
        terminal.resources[i] =
            configured ? (uint32_t)given[i].configured
                       : (given ? (uint32_t)given[i].cce : i) + (uint32_t)uplink->pucch.cce_offset;
        for (uint32_t other = 0; other < i; other++)
            if (terminal.resources[other] == terminal.resources[i])
                return REFUSE(
                    checker, check_path(checker, "resources", i, configured ? "configured" : "cce"),
                    "resources %u and %u are both n_PUCCH %u; a choice needs different ones",
                    other + 1, i + 1, terminal.resources[i]);
    }
    terminal.implicit = settings->configured != (1U << terminal.resource_count) - 1;
    terminal.alphabet = alphabet_of(&settings->scheme);
    terminal.selects = !(settings->kind == SCHEME_COUNT && settings->scheme.carriers == 1);
    terminal.rounds = (uint32_t)MAX(settings->downlink.max_transmissions - 1, 1);
    return pucch_validate(uplink, &terminal, checker);
}

static bool validate_uplink(struct selection_settings *settings, const struct checker *checker,
                            struct link_facts *facts)
{
    static const char *const sections[] = {"terminal", "cell",    "pucch",
                                           "users",    "channel", "receiver"};
    const bool real = settings->uplink_kind == UPLINK_PUCCH;
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        check_effect(checker, sections[i], real, "with uplink: perfect");
    facts->noiseless = !real;
    facts->step = STEP_GROUP;
    facts->block_trials = 16384;
    if (!real)
        return true;
    const struct pucch_detector *detector =
        part_at(pucch_detectors, settings->uplink.receiver.dtx, ISA_BASELINE);
    if (detector->statistic)
        return REFUSE(checker, "receiver.dtx",
                      "channel selection uses every phase, so receiver.dtx must be energy or none");
    check_effect(checker, "pucch.format", settings->uplink.entries.count > 0,
                 "without users, the other terminals that send it");
    check_effect(checker, "pucch.per_user_metrics", false, "on this link");
    facts->parameters = detector->thresholds;
    facts->parameter_count = detector->threshold_count;
    facts->block_trials = pucch_block_trials(&settings->uplink);
    return place_terminal(settings, checker);
}

static bool choose_metrics(const struct selection_settings *settings, const struct checker *checker,
                           struct link_facts *facts)
{
    const struct downlink_section *downlink = &settings->downlink;
    struct link_metric *metrics = link_metrics_from(selection_metrics, facts, checker->arena);
    if (!metrics)
        return FAIL_MEMORY(checker->error);
    for (size_t m = SELECTION_ACK_MISSED; m < SELECTION_METRICS; m++) {
        metrics[m].plotted = false;
        metrics[m].measured = m > SELECTION_DTX_TO_ACK;
    }
    for (uint32_t block = 0; block < settings->scheme.blocks; block++) {
        const uint32_t carrier = settings->scheme.carrier_of[block];
        const bool scheduled = selection_value_at(&downlink->schedule_probability, carrier) > 0;
        const double detected = (1 - downlink->outage_probability) *
                                (1 - selection_value_at(&downlink->assignment_miss, carrier));
        const double error = selection_block_error(settings, block, 0);
        metrics[SELECTION_ACK_MISSED].measured |= scheduled && detected > 0 && error < 1;
        metrics[SELECTION_NACK_TO_ACK].measured |= scheduled && detected > 0 && error > 0;
        metrics[SELECTION_DTX_TO_ACK].measured |= scheduled && detected < 1;
    }
    /* These count the wasted transmissions, and the retransmissions of all that were allowed. */
    metrics[SELECTION_THROUGHPUT].mean = (struct mean_form){1, -1};
    metrics[SELECTION_TRANSMISSIONS].mean = (struct mean_form){1, downlink->max_transmissions - 1};
    return true;
}

bool selection_validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    struct selection_settings *settings = memory;
    return choose_carriers(settings, checker) && check_lists(&settings->downlink, checker) &&
           build_scheme(settings, checker) && validate_uplink(settings, checker, facts) &&
           choose_metrics(settings, checker, facts);
}
