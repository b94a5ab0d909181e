/* The link's keys and metrics. */
#include "sim/links/modem/link.h"

#include "sim/legs/flat/plan.h"

#define AT(member) .offset = offsetof(struct flat_settings, member)
static const struct key keys[] = {
    {"modem", AT(modem), .type = KEY_SECTION, .fields = flat_section_keys},
    {"channel", AT(channel), .type = KEY_SECTION, .fields = channel_keys},
    {"receiver", AT(receiver), .type = KEY_SECTION, .fields = flat_receiver_keys},
    {0},
};

static const struct metric_info metrics[MODEM_METRICS + 1] = {
    [MODEM_BER] = {"ber", "Bit error rate", "Wrong bits, of all bits."},
    [MODEM_SER] = {"ser", "Symbol error rate", "Wrong symbols, of all symbols."},
    [MODEM_BLER] = {"bler", "Block error rate", "Blocks with any wrong bit, of all blocks."},
};

static uint32_t block_trials(const struct flat_settings *settings)
{
    uint32_t trials = settings->code->along_block ? MOST_LANES : 4096;
    while (trials > 2 * MOST_LANES && (uint64_t)trials * settings->sizes.symbols > 1U << 18)
        trials /= 2;
    return trials;
}

static double payload_per_symbol(const struct flat_settings *settings)
{
    return (double)settings->sizes.payload_bits / settings->sizes.symbols;
}

static bool validate(void *memory, const struct checker *checker, struct link_facts *facts)
{
    struct flat_settings *settings = memory;
    if (!flat_validate(settings, checker))
        return false;
    *facts =
        (struct link_facts){.step = flat_batches(settings) == 2 ? STEP_PAIR : STEP_BATCH,
                            .block_trials = block_trials(settings),
                            .payload_bits_per_symbol = payload_per_symbol(settings),
                            .weighted = settings->importance,
                            .implied = {"modem", "iterations", settings->code->usual_iterations}};
    struct link_metric *own = link_metrics_from(metrics, facts, checker->arena);
    if (!own)
        return FAIL_MEMORY(checker->error);
    own[MODEM_SER].plotted = false;
    own[MODEM_SER].measured = !flat_is_coded(settings);
    own[MODEM_BLER].plotted = flat_is_coded(settings);
    /* A steady part's phase is shared by a block, but the combined gain does not depend on it. */
    if (modem_is_memoryless(settings)) {
        own[MODEM_SER].burst_limit = settings->modem.q_delay ? 2 : 1; /* a cell's symbols */
        own[MODEM_BER].burst_limit =
            own[MODEM_SER].burst_limit * modulation_bits(settings->modem.coding.modulation);
    }
    return true;
}

static bool check(const void *settings, struct value *report)
{
    flat_report(settings, report);
    return true;
}

static void derive(const void *memory, struct value *derived)
{
    const struct flat_settings *settings = memory;
    const double bits = modulation_bits(settings->modem.coding.modulation);
    const double per_symbol = payload_per_symbol(settings);
    link_derive_coding(
        derived, NULL,
        (struct link_coding){settings->sizes.payload_bits, bits, per_symbol / bits, per_symbol});
}

static const void *create(const void *settings, const struct plan_setup *setup, struct arena *arena)
{
    return flat_plan_create(settings, setup, arena);
}

const struct link modem_link = {
    .name = "modem",
    .summary = "One modulation and an optional code over a flat channel.",
    .keys = keys,
    .settings_size = sizeof(struct flat_settings),
    .metrics = metrics,
    .cut = &flat_cut_baseline,
    .validate = validate,
    .check = check,
    .closed_form = modem_closed_form,
    .create = create,
    .kernels = ISA_TABLE(modem_kernel),
    .derive = derive,
};
