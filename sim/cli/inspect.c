/* The commands that look at a scenario without running it. */
#include <string.h>

#include "results/export.h"
#include "sim/cli/commands.h"

static bool print_value(struct invocation *call, const struct value *value)
{
    if (call->arena.failed)
        return FAIL_MEMORY(&call->error);
    if (option_value(&call->options, OPTION_JSON))
        value_write_json(value, &call->out);
    else
        value_write_yaml(value, &call->out);
    return true;
}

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

/* The first curve's report stands at the top level; others follow where they differ. */
static bool add_reports(const struct study *study, struct value *root)
{
    bool sound = true;
    struct text previous = {0};
    struct value *others = NULL;
    for (size_t curve = 0; curve < study->curve_count; curve++) {
        struct value *report = value_new(root->arena, VALUE_MAP);
        sound &= study->link->check(study->curves[curve].settings, report);
        if (!differs(report, &previous))
            continue;
        struct value *into = root;
        if (curve > 0) {
            others = others ? others : value_add(root, "other_curves", VALUE_LIST);
            into = value_add(others, NULL, VALUE_MAP);
            export_place(into, &study->results, study_point(study, curve, 0),
                         study->results.noise_axis);
        }
        VALUE_EACH (entry, report)
            value_add_copy(into, entry->key, entry);
    }
    text_free(&previous);
    return sound;
}

bool command_check(struct invocation *call)
{
    struct study study;
    if (!load_study(call, STUDY_TO_INSPECT, &study))
        return false;
    struct value *root = value_new(&call->arena, VALUE_MAP);
    if (!root)
        return FAIL_MEMORY(&call->error);
    value_add_copy(root, "settings", study.resolved);
    value_add_integer(root, "curves", (int64_t)study.curve_count);
    value_add_integer(root, "points", (int64_t)study.results.point_count);
    struct value *metrics = value_add(root, "metrics", VALUE_LIST);
    for (size_t m = 0; m < study.results.metric_count; m++)
        value_add_text(metrics, NULL, study.results.metrics[m].name);
    call->status = add_reports(&study, root) ? EXIT_DONE : EXIT_FAILED;
    return print_value(call, root);
}

static bool find_step(const struct axis *axis, const char *label, size_t *step, struct error *error)
{
    double number = 0;
    const bool numeric = axis->numbers && parse_real(label, &number);
    for (*step = 0; *step < axis->count; (*step)++)
        if (numeric ? axis->numbers[*step] == number : strcmp(axis->labels[*step], label) == 0)
            return true;
    struct text labels = {0};
    for (size_t i = 0; i < axis->count; i++)
        text_printf(&labels, "%s%s", i ? ", " : "", axis->labels[i]);
    error_record(error, ERROR_INPUT, "the scenario has no %s '%s'; it has %s", axis->name, label,
                 text_string(&labels));
    text_free(&labels);
    return false;
}

/* The curve and the step that --variant and --at choose. */
static bool choose_point(struct invocation *call, const struct results *results, size_t *curve,
                         size_t *noise_step)
{
    size_t steps[RESULTS_MOST_AXES] = {0};
    const struct string_list *places = &call->options.given[OPTION_AT];
    for (size_t i = 0; i < places->count; i++) {
        const char *place = places->items[i];
        const size_t length = strcspn(place, "=");
        const char *name = arena_printf(&call->arena, "%.*s", (int)length, place);
        const int32_t axis = name && place[length] ? results_axis(results, name) : NO_AXIS;
        if (axis == NO_AXIS)
            return FAIL(
                &call->error, ERROR_INPUT,
                "--at %s: expected an axis of the sweep and one of its values, as in snr_db=0",
                place);
        if (!find_step(&results->axes[axis], place + length + 1, &steps[axis], &call->error))
            return false;
    }
    const char *variant = option_value(&call->options, OPTION_VARIANT);
    *curve = *noise_step = 0;
    if (variant && !find_step(&results->variants, variant, curve, &call->error))
        return false;
    for (size_t axis = 0; axis < results->axis_count; axis++) {
        if ((int32_t)axis == results->noise_axis)
            *noise_step = steps[axis];
        else
            *curve = *curve * results->axes[axis].count + steps[axis];
    }
    return true;
}

bool command_trace(struct invocation *call)
{
    struct study study;
    struct engine_options engine;
    int64_t trial = 0;
    size_t curve = 0;
    size_t step = 0;
    if (!option_integer(&call->options, OPTION_TRIAL, 0, 1000000000000000, &trial, &call->error) ||
        !choose_machine(call, &engine) || !load_study(call, STUDY_TO_INSPECT, &study) ||
        !choose_point(call, &study.results, &curve, &step))
        return false;
    struct link_trace trace = {.trial = (uint64_t)trial,
                               .stages = value_new(&call->arena, VALUE_MAP)};
    if (!trace.stages)
        return FAIL_MEMORY(&call->error);
    value_add_text(trace.stages, "link", study.link->name);
    export_place(trace.stages, &study.results, study_point(&study, curve, step), NO_AXIS);
    if (!value_get(trace.stages, "snr_db"))
        value_add_real(trace.stages, "snr_db", study.curves[curve].snr_db[step]);
    if (!value_get(trace.stages, "seed"))
        value_add_integer(trace.stages, "seed", study.curves[curve].common->seed);
    value_add_integer(trace.stages, "trial", trial);
    return engine_trace(&study, curve, step, &engine, &trace, &call->error) &&
           print_value(call, trace.stages);
}
