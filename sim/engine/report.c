#include "sim/engine/report.h"

#include <string.h>

#include "results/export.h"
#include "sim/engine/planning.h"

/* Whether a curve's report says anything that the previous one's did not. */
static bool differs(const struct value *report, struct text *previous)
{
    struct text current = {0};
    if (report)
        value_write_flow(report, &current);
    const bool changed = strcmp(text_string(&current), text_string(previous)) != 0;
    text_free(previous);
    *previous = current;
    return changed;
}

static void add_report(const struct study *study, size_t curve, struct value *root)
{
    struct value *into = root;
    if (curve > 0) {
        struct value *others = value_get(root, "other_curves");
        into = value_add(others ? others : value_add(root, "other_curves", VALUE_LIST), NULL,
                         VALUE_MAP);
        export_place(into, &study->results, study_point(study, curve, 0),
                     study->results.noise_axis);
    }
    study->link->check(study->curves[curve].settings, into);
}

/* The first curve's report stands at the top level; others follow where they differ, while there
 * is room. Those with a fault have twice as much. */
static bool add_reports(const struct study *study, struct value *root)
{
    const size_t room = 16 << 20;
    const size_t before = root->arena->bytes;
    bool all_sound = true;
    struct text previous = {0};
    int64_t unlisted = 0;
    for (size_t curve = 0; curve < study->curve_count; curve++) {
        struct arena scratch = {0};
        struct value *report = value_new(&scratch, VALUE_MAP);
        const bool sound = study->link->check(study->curves[curve].settings, report);
        const bool is_new = differs(report, &previous);
        const bool fits = root->arena->bytes - before < (sound ? room : 2 * room);
        if (is_new && fits)
            add_report(study, curve, root);
        unlisted += is_new && !fits;
        all_sound &= sound;
        root->arena->failed |= scratch.failed;
        arena_free(&scratch);
    }
    text_free(&previous);
    if (unlisted)
        value_add_integer(root, "unlisted_curves", unlisted);
    return all_sound;
}

bool study_report(const struct study *study, enum isa isa, struct value *root)
{
    value_add_copy(root, "settings", study->resolved);
    value_add_integer(root, "curves", (int64_t)study->curve_count);
    value_add_integer(root, "points", (int64_t)study->results.point_count);
    const struct study_memory memory = study_memory(study, isa);
    value_add_real(root, "memory_mb_per_thread", ceil((memory.plan + memory.thread) / 1e6));
    struct value *metrics = value_add(root, "metrics", VALUE_LIST);
    for (size_t m = 0; m < study->results.metric_count; m++)
        value_add_text(metrics, NULL, study->results.metrics[m].name);
    return add_reports(study, root);
}
