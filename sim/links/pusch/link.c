/* The link's keys, metrics and closed form. */
#include "sim/links/pusch/link.h"

#include "core/units.h"

#define AT(member) .offset = offsetof(struct pusch_settings, member)
static const struct key keys[] = {
    {"cell", AT(cell), .type = KEY_SECTION, .fields = cell_keys},
    {"pusch", AT(pusch), .type = KEY_SECTION, .fields = pusch_section_keys},
    {"dmrs", AT(dmrs), .type = KEY_SECTION, .fields = pusch_dmrs_keys},
    {"users", AT(users), .type = KEY_RECORDS, .fields = pusch_user_keys,
     .record_size = sizeof(struct pusch_user), .most = PUSCH_MOST_USERS, .fallback = "[{}]",
     .help = "The terminals."},
    {"channel", AT(channel), .type = KEY_SECTION, .fields = channel_keys},
    {"receiver", AT(receiver), .type = KEY_SECTION, .fields = pusch_receiver_keys},
    {0},
};

static const struct metric_info metric_table[PUSCH_METRICS + 1] = {
    {"bler", "Block error rate",
     "Blocks that are wrong or fail their CRC after the first transmission."},
    {"ber", "Bit error rate", "Wrong payload bits after the first transmission."},
    {"residual_bler", "Residual block error rate", "Blocks that are not delivered when HARQ ends."},
    {"throughput", "Throughput (fraction of the maximum)",
     "A mean: delivered blocks per transmission, over time."},
    {"undetected_error", "Undetected block error rate",
     "Blocks that passed their CRC with wrong bits."},
    ACK_METRIC_ROWS,
    {"ri_error", "Rank-indication error rate", "Wrong rank indications."},
    {"channel_mse", "Squared error of the channel estimate",
     "A mean over the data's resource elements, relative to the user's mean power."},
};

static bool choose_metrics(const struct pusch_settings *settings, const struct checker *checker,
                           struct link_facts *facts)
{
    struct link_metric *metrics = link_metrics_from(metric_table, facts, checker->arena);
    if (!metrics)
        return FAIL_MEMORY(checker->error);
    struct link_metric *acks = &metrics[PUSCH_FIRST_ACK_METRIC];
    for (size_t m = 0; m < ACK_METRICS; m++)
        acks[m].measured = false;
    bool anyone = false;
    for (size_t i = 0; i < settings->users.count; i++) {
        anyone |= pusch_user(settings, i)->measure;
        if (pusch_user(settings, i)->measure && pusch_first_format(settings)->ack.bits)
            ack_mark_metrics(&pusch_user(settings, i)->ack, true, acks);
    }
    ack_choose_plotted(pusch_detects_dtx(settings), acks);
    const bool harq = settings->pusch.max_transmissions > 1;
    metrics[PUSCH_BER].plotted = metrics[PUSCH_UNDETECTED].plotted =
        metrics[PUSCH_CHANNEL_MSE].plotted = false;
    metrics[PUSCH_RESIDUAL_BLER].plotted = metrics[PUSCH_THROUGHPUT].plotted = harq;
    metrics[PUSCH_UNDETECTED].too_rare = true;
    metrics[PUSCH_THROUGHPUT].mean = (struct mean_form){1, -1};
    metrics[PUSCH_RI_ERROR].measured = pusch_first_format(settings)->rank.bits > 0;
    /* A receiver in plain C may turn out to give no estimate. */
    const struct receiver *receiver = settings->receiver.choice.chosen;
    metrics[PUSCH_CHANNEL_MSE].measured =
        !receiver->stages || !receiver_is_told(receiver, "channel");
    metrics[PUSCH_CHANNEL_MSE].mean = (struct mean_form){0, PUSCH_LARGEST_MSE};
    metrics[PUSCH_CHANNEL_MSE].burst_limit = NO_BURSTS;
    return anyone ||
           REFUSE(checker, "users", "every user has measure: false, so nothing is counted");
}

static bool add_user_metrics(const struct pusch_settings *settings, const struct checker *checker,
                             struct link_facts *facts)
{
    const size_t users = settings->users.count;
    check_effect(checker, "pusch.per_user_metrics", users > 1, "with one user");
    if (users == 1)
        return true;
    struct link_metric *own = link_add_user_metrics(facts, users, checker->arena);
    if (!own)
        return FAIL_MEMORY(checker->error);
    for (size_t user = 0; user < users; user++, own += PUSCH_METRICS) {
        struct link_metric acks[ACK_METRICS] = {0};
        ack_mark_metrics(&pusch_user(settings, user)->ack, true, acks);
        for (size_t m = 0; m < PUSCH_METRICS; m++) {
            const size_t ack = m - PUSCH_FIRST_ACK_METRIC;
            own[m].measured &=
                pusch_user(settings, user)->measure && (ack >= ACK_METRICS || acks[ack].measured) &&
                (settings->pusch.per_user_metrics || m == PUSCH_BLER || m == PUSCH_CHANNEL_MSE);
        }
    }
    return true;
}

/* Of the first user, on all its layers, in the resource elements that are not reference signals. */
static double payload_per_element(const struct pusch_settings *settings)
{
    const struct pusch_formats *formats = &settings->ranks[pusch_user(settings, 0)->rank - 1];
    double bits = 0;
    for (uint32_t q = 0; q < formats->count; q++)
        bits += formats->of[q].transport.payload_bits;
    return bits / pusch_symbols(formats->of);
}

/* Of all measured users, with a block in every subframe of 1 ms. NaN if their blocks differ in
 * size, since the throughput counts all blocks alike. */
static double peak_mbps(const struct pusch_settings *settings)
{
    uint32_t size = 0;
    double bits = 0;
    for (size_t i = 0; i < settings->users.count; i++) {
        const struct pusch_user *user = pusch_user(settings, i);
        const struct pusch_formats *formats = &settings->ranks[user->rank - 1];
        for (uint32_t q = 0; user->measure && q < formats->count; q++) {
            if (size && size != formats->of[q].transport.payload_bits)
                return NAN;
            size = formats->of[q].transport.payload_bits;
            bits += size;
        }
    }
    return bits / 1000;
}

static void derive(const void *settings, struct value *derived)
{
    const struct pusch_format *format = pusch_first_format(settings);
    link_derive_coding(derived, NULL,
                       (struct link_coding){format->transport.payload_bits, format->symbol_bits,
                                            pusch_code_rate(format),
                                            payload_per_element(settings)});
    link_derive_peak(derived, NULL, peak_mbps(settings));
}

static bool validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    static const char *const parameters[] = {"dtx_threshold"};
    struct pusch_settings *settings = memory;
    if (!pusch_validate(settings, checker))
        return false;
    *facts = (struct link_facts){.parameter_count = pusch_detects_dtx(settings),
                                 .parameters = parameters,
                                 .step = STEP_PAIR,
                                 .block_trials = 256,
                                 .payload_bits_per_symbol = payload_per_element(settings)};
    while (facts->block_trials > 2 * MOST_LANES &&
           facts->block_trials * pusch_first_format(settings)->subcarriers > 3072)
        facts->block_trials /= 2;
    return choose_metrics(settings, checker, facts) && add_user_metrics(settings, checker, facts);
}

static bool check(const void *settings, struct value *report)
{
    return pusch_check(settings, report);
}

/* One ACK bit on a known, constant, flat channel is BPSK with the energy of all its symbols. */
static double closed_form(const void *memory, size_t metric, double snr_db)
{
    const struct pusch_settings *settings = memory;
    const struct pusch_format *format = pusch_first_format(settings);
    const struct fading_config *fading = &settings->channel.fading;
    const struct path_settings *path = &pusch_user(settings, 0)->path;
    const bool plain = format->ack.mapping == MAPPING_PLAIN;
    struct diversity diversity;
    if (metric < PUSCH_FIRST_ACK_METRIC || metric > PUSCH_FIRST_ACK_METRIC + METRIC_ACK_MISSED ||
        format->ack.bits != 1 || settings->users.count > 1 || settings->channel.several_ports ||
        !settings->receiver.choice.chosen->meets_closed_forms || pusch_detects_dtx(settings) ||
        (plain && format->symbol_bits > 4) || path->power_db.kind != DISTRIBUTION_FIXED ||
        !path_is_aligned(path) || !fading_is_constant(fading) ||
        !fading_diversity(fading, &diversity))
        return NAN;
    /* Half the distance between the two points on each axis, on the odd integers. */
    const double outermost = (1U << format->symbol_bits / 2) - 1;
    const double level = plain ? (outermost + 1) / 2 : outermost;
    const double energy =
        2 * level * level / (double)qam_power(format->symbol_bits) * format->ack.symbols;
    return modulation_bit_error_rate(MODULATION_BPSK,
                                     energy * db_to_power(snr_db + path->power_db.centre),
                                     (struct gain_statistics){diversity_transform, &diversity});
}

static const void *create(const void *settings, const struct plan_setup *setup, struct arena *arena)
{
    return pusch_plan_create(settings, pusch_span(settings).rounds, setup, arena);
}

static double parameter(const void *plan, size_t index, size_t point)
{
    (void)index;
    return (double)((const struct pusch_plan *)plan)->dtx_thresholds[point];
}

const struct link pusch_link = {
    .name = "pusch",
    .summary =
        "Uplink data with the turbo code and HARQ, and HARQ-ACK on the constellation's corners.",
    .keys = keys,
    .settings_size = sizeof(struct pusch_settings),
    .metrics = metric_table,
    .cut = &pusch_cut_baseline,
    .validate = validate,
    .check = check,
    .closed_form = closed_form,
    .create = create,
    .kernels = ISA_TABLE(pusch_kernel),
    .parameter = parameter,
    .derive = derive,
};
