/* Reading results. */
#include <math.h>
#include <stdlib.h>

#include "core/units.h"
#include "plots/curves.h"
#include "plots/render.h"
#include "results/export.h"
#include "results/store.h"
#include "sim/api/handles.h"
#include "sim/scenario/plot_keys.h"

struct linksim_results *linksim_results_of(struct linksim_study *study)
{
    return study->results.results ? &study->results : NULL;
}

static bool open_file(struct linksim_results *opened, const char *path, struct error *error)
{
    struct results *results = ARENA_NEW(&opened->arena, struct results, 1);
    opened->results = results;
    opened->name = arena_copy_text(&opened->arena, path);
    return results && opened->name ? store_read(path, &opened->arena, results, error)
                                   : FAIL_MEMORY(error);
}

struct linksim_results *linksim_open(const char *path, struct linksim_error *error)
{
    const locale_t host = api_enter();
    struct error cause;
    struct linksim_results *opened = calloc(1, sizeof *opened);
    if (api_leave(host, opened ? open_file(opened, path, &cause) : FAIL_MEMORY(&cause), &cause,
                  error))
        return opened;
    linksim_close(opened);
    return NULL;
}

void linksim_close(struct linksim_results *opened)
{
    if (!opened)
        return;
    text_free(&opened->text);
    arena_free(&opened->arena);
    free(opened);
}

bool linksim_is_complete(const struct linksim_results *results)
{
    return results_complete(results->results);
}

bool linksim_axis(const struct linksim_results *results, size_t index, struct linksim_axis *axis)
{
    if (index > results->results->axis_count)
        return false;
    const struct axis *own =
        index ? &results->results->axes[index - 1] : &results->results->variants;
    *axis = (struct linksim_axis){own->name, own->count, own->labels, own->numbers};
    return true;
}

const char *linksim_metric(const struct linksim_results *results, size_t index)
{
    return index < results->results->metric_count ? results->results->metrics[index].name : NULL;
}

bool linksim_point(const struct linksim_results *results, const char *metric, size_t index,
                   struct linksim_point *point)
{
    const struct results *own = results->results;
    const struct metric *found = results_metric(own, metric);
    if (!found || index >= own->point_count)
        return false;
    const struct estimate estimate = results_estimate(own, found, index);
    *point = (struct linksim_point){
        estimate.value,
        estimate.low,
        estimate.high,
        found->mean ? (double)NAN : tally_events(&found->tallies[index]),
        found->mean ? (double)NAN : tally_opportunities(&found->tallies[index]),
        own->trials[index],
        stop_reason_names[own->stopped_by[index]]};
    return true;
}

static bool write_text(struct linksim_results *results, enum linksim_format format,
                       struct error *error)
{
    static void (*const writers[])(const struct results *, struct text *) = {
        [LINKSIM_TABLE] = export_table,
        [LINKSIM_BRIEF] = export_brief,
        [LINKSIM_CSV] = export_csv,
        [LINKSIM_JSON] = export_json,
        [LINKSIM_REQUIREMENTS] = export_requirements_csv,
        [LINKSIM_ERROR_TRIALS] = export_error_trials,
        [LINKSIM_DOUBTS] = export_doubts,
        [LINKSIM_CROSSINGS] = export_crossings_csv};
    if ((size_t)format >= COUNT_OF(writers))
        return FAIL(error, ERROR_INPUT, "there is no format %d", (int)format);
    text_free(&results->text);
    writers[format](results->results, &results->text);
    return !results->text.failed || FAIL_MEMORY(error);
}

const char *linksim_text(struct linksim_results *results, enum linksim_format format,
                         struct linksim_error *error)
{
    const locale_t host = api_enter();
    struct error cause;
    return api_leave(host, write_text(results, format, &cause), &cause, error)
               ? text_string(&results->text)
               : NULL;
}

static bool draw(const struct linksim_results *results, const char *path, const char *const *sets,
                 struct arena *arena, struct error *error)
{
    struct results own = *results->results;
    struct plot_settings settings;
    if (!render_check_path(path, error) ||
        !plot_settings_load(&own, api_list_length(sets), sets, arena, &settings, error))
        return false;
    const struct curve_request request = {1,
                                          &own,
                                          &results->name,
                                          settings.metrics.count,
                                          settings.metrics.names,
                                          .settings = &settings};
    const struct figure *figure = curves_figure(&request, arena, error);
    return figure && render_figure(figure, path, error);
}

bool linksim_plot(const struct linksim_results *results, const char *path, const char *const *sets,
                  struct linksim_error *error)
{
    const locale_t host = api_enter();
    struct arena arena = {0};
    struct error cause;
    const bool drawn = draw(results, path, sets, &arena, &cause);
    arena_free(&arena);
    return api_leave(host, drawn, &cause, error);
}
