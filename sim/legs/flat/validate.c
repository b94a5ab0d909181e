/* Checks the keys against each other, sizes a block, and reports it. */
#include <string.h>

#include "core/units.h"
#include "sim/legs/flat/settings.h"

static bool check_rotation(struct flat_section *modem, const struct checker *checker)
{
    /* EN 302 755 6.3.3 */
    static const double dvb_t2[MODULATION_COUNT] = {[MODULATION_QPSK] = 29,
                                                    [MODULATION_16QAM] = 16.8,
                                                    [MODULATION_64QAM] = 8.6,
                                                    [MODULATION_256QAM] = 3.576334375};
    if (modem->q_delay && !check_given(checker, "modem.rotation_deg"))
        check_warn(checker, "modem.q_delay",
                   "modem.q_delay without modem.rotation_deg leaves the constellation unrotated; "
                   "dvb_t2 gives the standard's angle");
    if (modem->rotation_deg != FLAT_DVB_T2_ANGLE)
        return true;
    modem->rotation_deg = dvb_t2[modem->coding.modulation];
    return modem->rotation_deg > 0 ||
           REFUSE(checker, "modem.rotation_deg",
                  "DVB-T2 has no angle for %s; give modem.rotation_deg as a number",
                  modulation_names[modem->coding.modulation]);
}

static bool code_reads(const struct code *code, const char *key)
{
    for (const char *const *own = code->keys; *own; own++)
        if (strcmp(*own, key) == 0)
            return true;
    return false;
}

/* Warns of a key that only other codes read. */
static void check_code_key(const struct code *chosen, const char *key,
                           const struct checker *checker)
{
    const char *readers[KEY_MOST_CHOICES + 1] = {0};
    size_t count = 0;
    for (int32_t i = 0; part_at(codes, i, ISA_BASELINE); i++) {
        const struct code *code = part_at(codes, i, ISA_BASELINE);
        if (code_reads(code, key))
            readers[count++] = code->part.name;
    }
    if (count == 0)
        return;
    struct text reason = {0};
    text_append(&reason, "unless modem.code is ");
    text_append_choices(&reason, readers);
    check_effect(checker, check_key(checker, "modem", key), code_reads(chosen, key),
                 text_string(&reason));
    text_free(&reason);
}

static bool size_block(struct flat_settings *settings, const struct checker *checker)
{
    const struct code *code = settings->code;
    struct code_settings *coding = &settings->modem.coding;
    for (const struct key *key = flat_section_keys; key->name; key++)
        check_code_key(code, key->name, checker);
    if (coding->iterations == KEY_UNSET)
        coding->iterations = code->usual_iterations;
    check_default(checker, "modem.iterations", coding->iterations == code->usual_iterations);
    struct code_remark remark = {0};
    if (!code->size(coding, &settings->sizes, &remark))
        return REFUSE(checker, check_key(checker, "modem", remark.key), "%s", remark.message);
    if (remark.key)
        check_warn(checker, check_key(checker, "modem", remark.key), "%s", remark.message);
    return true;
}

static bool check_importance(struct flat_settings *settings, const struct checker *checker)
{
    const struct receiver *receiver = settings->receiver.choice.chosen;
    settings->importance = checker->importance;
    if (!checker->importance)
        return true;
    if (flat_is_coded(settings))
        return REFUSE(checker, "sampling",
                      "importance sampling needs modem.code: none; a code's errors have too many "
                      "causes to favour");
    if (receiver->importance != IMPORTANCE_COMBINING || !receiver->stages)
        return REFUSE(checker, "sampling",
                      "importance sampling weights each symbol alone, behind maximum-ratio "
                      "combining, so it cannot serve receiver %s",
                      receiver->part.name);
    return !settings->modem.q_delay ||
           REFUSE(checker, "sampling",
                  "importance sampling weights each symbol alone, but with modem.q_delay two "
                  "symbols share each cell");
}

bool flat_validate(struct flat_settings *settings, const struct checker *checker)
{
    settings->code = part_at(codes, settings->modem.code, ISA_BASELINE);
    if (!channel_validate(&settings->channel, NULL, checker) ||
        !receiver_choose(&settings->receiver.choice, flat_receivers, &flat_cut_baseline, checker) ||
        !check_rotation(&settings->modem, checker) || !check_importance(settings, checker))
        return false;
    if (settings->channel.profile > PROFILE_IID)
        return REFUSE(checker, settings->channel.taps.count ? "channel.taps" : "channel.profile",
                      "link modem has a flat channel: channel.profile must be awgn, flat or iid");
    return size_block(settings, checker);
}

void flat_report(const struct flat_settings *settings, struct value *report)
{
    const struct code_sizes sizes = settings->sizes;
    value_add_integer(report, "bits_per_symbol",
                      modulation_bits(settings->modem.coding.modulation));
    value_add_integer(report, "block_symbols", sizes.symbols);
    value_add_integer(report, "payload_bits", sizes.payload_bits);
    if (code_reads(settings->code, "iterations"))
        value_add_integer(report, "iterations", settings->modem.coding.iterations);
    value_add_float(report, "snr_minus_ebn0_db",
                    (float)power_to_db((double)sizes.payload_bits / sizes.symbols));
    channel_report(&settings->channel, report);
}
