/* The keys of the DTX detector against each other, and against the format. */
#include <string.h>

#include "sim/legs/pucch/plan.h"

enum { MOST_DETECTORS = 15 };

static const struct pucch_detector *detector_at(int32_t index)
{
    return part_at(pucch_detectors, index, ISA_BASELINE);
}

static bool fits(const struct pucch_detector *detector, const struct pucch_settings *settings)
{
    return !(detector->refused_formats >> settings->pucch.format & 1U);
}

static bool refuse_format(const struct pucch_settings *settings, const struct checker *checker)
{
    const char *names[MOST_DETECTORS + 1] = {0};
    size_t count = 0;
    for (int32_t i = 0; i < MOST_DETECTORS && detector_at(i); i++)
        if (detector_at(i)->threshold_count > 0 && fits(detector_at(i), settings))
            names[count++] = detector_at(i)->part.name;
    const char *rest = "";
    struct text others = {0};
    text_append_choices(&others, names);
    check_record(checker, "receiver.dtx", "the %s detector is not for format %s; use %s",
                 settings->detector->part.name,
                 key_find(pucch_section_keys, "format", &rest)->choices[settings->pucch.format],
                 text_string(&others));
    text_free(&others);
    return false;
}

/* The key of a threshold's name, if there is one. */
static double given_threshold(const struct pucch_receiver_section *receiver, const char *name)
{
    const char *rest = "";
    const struct key *key = key_find(pucch_receiver_keys, name, &rest);
    double given = NAN;
    if (key)
        memcpy(&given, (const char *)receiver + key->offset, sizeof given);
    return given;
}

/* One of the two stands for both. */
static bool mirror_thresholds(struct pucch_receiver_section *receiver,
                              const struct checker *checker)
{
    const char *given =
        isnan(receiver->ack_threshold) ? "receiver.nack_threshold" : "receiver.ack_threshold";
    check_default(checker, "receiver.nack_threshold",
                  receiver->nack_threshold == -receiver->ack_threshold);
    if (isnan(receiver->ack_threshold))
        receiver->ack_threshold = -receiver->nack_threshold;
    if (isnan(receiver->nack_threshold))
        receiver->nack_threshold = -receiver->ack_threshold;
    return !(receiver->ack_threshold > receiver->nack_threshold) ||
           REFUSE(checker, given,
                  "receiver.ack_threshold (%g) must not lie above receiver.nack_threshold (%g): an "
                  "ACK is at -1",
                  receiver->ack_threshold, receiver->nack_threshold);
}

static void check_effects(const struct pucch_settings *settings, const struct checker *checker)
{
    const struct pucch_detector *detector = settings->detector;
    const bool detects = detector->threshold_count > 0;
    const bool sets_gate = detects && isnan(settings->given[0]);
    const bool sets_any = sets_gate || (detector->statistic && isnan(settings->given[1]));
    const char *fixed = detects ? "beside fixed thresholds" : "with receiver.dtx: none";
    check_effect(checker, "receiver.energy_threshold", detects, fixed);
    check_effect(checker, "receiver.dtx_to_ack", sets_any, fixed);
    check_effect(checker, "receiver.calibration", sets_any, fixed);
    check_effect(checker, "receiver.gate_share", detector->statistic && sets_gate,
                 detector->statistic ? fixed : "on a detector without a second test");
    for (int32_t i = 0; detector_at(i); i++) {
        const struct pucch_detector *other = detector_at(i);
        for (size_t t = 1; t < other->threshold_count; t++) {
            const char *reason =
                arena_printf(checker->arena, "without receiver.dtx: %s", other->part.name);
            check_effect(checker, check_key(checker, "receiver", other->thresholds[t]),
                         other == detector, reason ? reason : "");
        }
    }
}

bool pucch_read_detector(struct pucch_settings *settings, const struct checker *checker)
{
    const struct pucch_detector *detector = settings->detector =
        detector_at(settings->receiver.dtx);
    if (!fits(detector, settings))
        return refuse_format(settings, checker);
    if (!mirror_thresholds(&settings->receiver, checker))
        return false;
    for (size_t i = 0; i < PUCCH_MOST_THRESHOLDS; i++)
        settings->given[i] = i < detector->threshold_count
                                 ? given_threshold(&settings->receiver, detector->thresholds[i])
                                 : (double)NAN;
    check_effects(settings, checker);
    return calibration_validate(&settings->receiver.goal, pucch_calibrates(settings), checker);
}
