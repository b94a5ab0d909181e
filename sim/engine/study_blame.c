#include "sim/engine/study_blame.h"

#include <stdio.h>
#include <string.h>

/* The length of at most that many bytes of UTF-8, in whole characters. */
static int whole_characters(const char *text, size_t most)
{
    size_t length = strnlen(text, most);
    while (length > 0 && ((unsigned char)text[length] & 0xC0U) == 0x80U)
        length--;
    return (int)length;
}

static void append_place(const char *name, const char *label, const char *quote, struct text *out)
{
    const int length = whole_characters(label, 60);
    text_printf(out, "%s%.80s %s%.*s%s%s", out->length ? ", " : "in the curve with ", name, quote,
                length, label, label[length] ? "..." : "", quote);
}

/* The caller frees it. */
static struct text place_of(const struct study *study, size_t curve)
{
    const struct results *results = &study->results;
    const size_t point = study_point(study, curve, 0);
    struct text place = {0};
    if (results->variants.count > 1)
        append_place("variant", results->variants.labels[results_variant_of(results, point)], "'",
                     &place);
    for (size_t a = 0; a < results->axis_count; a++) {
        const struct axis *axis = &results->axes[a];
        if ((int32_t)a != results->noise_axis && axis->count > 1)
            append_place(axis->name, axis->labels[results_step_of(results, point, a)], "", &place);
    }
    return place;
}

void study_blame_curve(const struct study *study, size_t curve, struct error *error)
{
    if (error->kind != ERROR_INPUT || study->curve_count < 2)
        return;
    struct text place = place_of(study, curve);
    const size_t room = sizeof error->message - sizeof " ()" - place.length;
    const size_t kept = (size_t)whole_characters(error->message, room);
    snprintf(error->message + kept, sizeof error->message - kept, " (%s)", text_string(&place));
    text_free(&place);
}

void study_blame_warnings(const struct study *study, size_t curve, struct warning *first,
                          struct arena *arena)
{
    if (!first || curve == 0)
        return;
    struct text place = place_of(study, curve);
    for (struct warning *warning = first; warning; warning = warning->next) {
        const char *message =
            arena_printf(arena, "%s (first %s)", warning->message, text_string(&place));
        warning->message = message ? message : warning->message;
    }
    text_free(&place);
}
