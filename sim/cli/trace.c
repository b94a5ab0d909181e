#include <inttypes.h>

#include "core/file.h"
#include "core/units.h"
#include "plots/render.h"
#include "plots/view.h"
#include "results/export.h"
#include "sim/cli/commands.h"
#include "sim/version.h"

static bool read_request(struct invocation *call, struct trace *trace, struct sigmf_paths *paths)
{
    const struct options *options = &call->options;
    struct arena *arena = &call->arena;
    const char *figure = option_value(options, OPTION_PLOT);
    const char *sigmf = option_value(options, OPTION_SIGMF);
    int64_t trial = 0;
    int64_t trials = 4000;
    if (!option_integer(options, OPTION_TRIAL, 0, 1000000000000000, &trial, &call->error) ||
        !option_integer(options, OPTION_TRIALS, 1, 1000000, &trials, &call->error) ||
        (figure && !render_check_path(figure, &call->error)) ||
        (sigmf && !sigmf_paths_for(sigmf, arena, paths, &call->error)))
        return false;
    const struct file_use uses[] = {{scenario_file(call), "the scenario itself"},
                                    {paths->data, "the samples"},
                                    {paths->meta, "the samples' description"},
                                    {figure, "the figure"}};
    if (!file_check_apart(uses, COUNT_OF(uses), &call->error))
        return false;
    if (!sigmf && option_value(options, OPTION_SENT))
        return FAIL(&call->error, ERROR_INPUT, "--sent goes with --sigmf");
    if (!figure && option_value(options, OPTION_TRIALS))
        return FAIL(&call->error, ERROR_INPUT, "--trials goes with --plot; one trial is --trial");
    *trace = (struct trace){.trial = (uint64_t)trial,
                            .stages = value_new(arena, VALUE_MAP),
                            .arena = arena,
                            .figure = figure ? ARENA_NEW(arena, struct figure, 1) : NULL,
                            .picture_trials = (uint64_t)trials,
                            .recording = sigmf ? ARENA_NEW(arena, struct recording, 1) : NULL,
                            .record_sent = option_value(options, OPTION_SENT) != NULL};
    return !arena->failed || FAIL_MEMORY(&call->error);
}

/* Starts the stages with what identifies the trial. */
static void identify(const struct study *study, size_t curve, size_t step, struct trace *trace)
{
    struct value *stages = trace->stages;
    value_add_text(stages, "link", study->link->name);
    export_place(stages, &study->results, study_point(study, curve, step), NO_AXIS);
    if (!value_get(stages, "snr_db") && !study->curves[curve].facts.noiseless)
        value_add_real(stages, "snr_db", study->curves[curve].snr_db[step]);
    if (!value_get(stages, "seed"))
        value_add_unsigned(stages, "seed", study->curves[curve].common->seed);
    value_add_integer(stages, "trial", (int64_t)trace->trial);
}

/* Of the stages that `identify` made. */
static const char *describe(const struct study *study, const struct trace *trace)
{
    struct text words = {0};
    text_append(&words, study->results.title);
    const char *separator = *study->results.title ? "\n" : "";
    VALUE_EACH (entry, trace->stages) {
        text_printf(&words, "%s%s ", separator, entry->key);
        value_write_flow(entry, &words);
        separator = ", ";
    }
    return text_finish(&words, trace->arena);
}

static bool draw(struct invocation *call, const struct trace *trace, size_t curve, size_t step)
{
    const struct study *study = &call->study->study;
    const char *path = option_value(&call->options, OPTION_PLOT);
    struct figure *figure = trace->figure;
    struct view view;
    if (!view_init(&view, &study->results, study->plot, true, trace->arena, &call->error))
        return false;
    struct text note = {0};
    text_append(&note,
                view_point_words(&view, study_point(study, curve, step), !trace->figure_is_static));
    if (!trace->figure_is_static)
        text_printf(&note, "Seed %" PRIu64 ", trial %" PRIu64 ". ",
                    study->curves[curve].common->seed, trace->trial);
    text_append(&note, figure->note ? figure->note : "");
    figure->note = text_finish(&note, trace->arena);
    figure->title = study->results.title;
    figure->page = (struct page){study->plot->page.style, study->plot->page.width_in};
    if (!render_figure(figure, path, &call->error))
        return false;
    print_message("Drew ", path);
    return true;
}

bool command_trace(struct invocation *call)
{
    struct engine_options engine;
    struct trace trace;
    struct sigmf_paths paths = {0};
    size_t curve = 0;
    size_t step = 0;
    int32_t threads = 0;
    if (!read_request(call, &trace, &paths) || !read_threads(call, &threads) ||
        !load_study(call, true) ||
        !api_choose_machine(call->study, threads, 1, &engine, &call->error))
        return false;
    const struct study *study = &call->study->study;
    if (!api_choose_point(&study->results, option_value(&call->options, OPTION_VARIANT),
                          call->options.given[OPTION_AT].items, &curve, &step, NULL, &call->error))
        return false;
    identify(study, curve, step, &trace);
    const char *description = describe(study, &trace);
    const bool traced = engine_trace(study, curve, step, &engine, &trace, &call->error);
    progress_wipe(&call->display);
    if (!traced)
        return false;
    if (trace.recording && !trace.recording->samples)
        return FAIL(&call->error, ERROR_INPUT,
                    "these settings send no signal that --sigmf could record");
    if (trace.recording &&
        !sigmf_write(trace.recording, description, "linksim " LINKSIM_VERSION, paths, &call->error))
        return false;
    if (trace.figure && !draw(call, &trace, curve, step))
        return false;
    const bool wrote = trace.figure || trace.recording;
    return (wrote && !option_value(&call->options, OPTION_JSON)) || print_value(call, trace.stages);
}
