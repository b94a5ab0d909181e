/* Loading a study, and what all calls of the interface share. */
#include <gsl/gsl_errno.h>
#include <malloc.h>
#include <omp.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/file.h"
#include "core/units.h"
#include "sim/api/handles.h"
#include "sim/engine/budget.h"
#include "sim/engine/report.h"
#include "sim/scenario/yaml_load.h"
#include "sim/version.h"

const char *linksim_version(void)
{
    return LINKSIM_VERSION;
}

static locale_t plain_locale;

/* GSL's own handler would print and abort. One that the host has chosen is its own affair. */
static void prepare_libraries(void)
{
    plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    gsl_error_handler_t *const hosts = gsl_set_error_handler_off();
    if (hosts)
        gsl_set_error_handler(hosts);
}

locale_t api_enter(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, prepare_libraries);
    return uselocale(plain_locale);
}

bool api_leave(locale_t host, bool done, const struct error *cause, struct linksim_error *error)
{
    uselocale(host);
    if (!done && error) {
        error->cause = cause->kind == ERROR_INPUT ? LINKSIM_BAD_INPUT : LINKSIM_FAILED;
        snprintf(error->message, sizeof error->message, "%s", cause->message);
    }
    return done;
}

bool api_check_interface(uint32_t interface, const char *what, struct error *error)
{
    if (interface == 0)
        return FAIL(error, ERROR_INPUT, "%s: set its member `interface` to LINKSIM_INTERFACE",
                    what);
    return interface <= LINKSIM_INTERFACE ||
           FAIL(error, ERROR_INPUT,
                "%s was built for interface %u, but linksim " LINKSIM_VERSION " has interface %d",
                what, interface, LINKSIM_INTERFACE);
}

size_t api_list_length(const char *const *list)
{
    size_t length = 0;
    while (list && list[length])
        length++;
    return length;
}

void api_tell(const struct linksim_study *study, bool is_warning, const char *format, ...)
{
    char *line = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = study->listener.on_message ? vasprintf(&line, format, arguments) : -1;
    va_end(arguments);
    if (length < 0)
        return;
    study->listener.on_message(study->listener.context, is_warning, line);
    free(line);
}

void api_tell_warnings(struct linksim_study *study)
{
    for (const struct warning *warning = study->study.warnings; warning; warning = warning->next) {
        const struct warning *same = study->told;
        while (same && strcmp(same->topic, warning->topic) != 0)
            same = same->next;
        if (!warning->withdrawn && !same)
            api_tell(study, true, "%s", warning->message);
    }
    study->told = study->study.warnings;
}

/* The study would otherwise compare built-in receivers alone, without a sign. */
static void warn_of_unused_receivers(const struct linksim_study *own)
{
    const struct study *study = &own->study;
    bool used = !study->source.receivers[0];
    for (size_t curve = 0; curve < study->curve_count; curve++)
        used |= study->curves[curve].own_receiver != NULL;
    if (!used)
        api_tell(own, true, "warning: no curve has receiver.use: %s, so that receiver is not used",
                 study->source.receivers[0]->part.name);
}

static bool load(struct linksim_study *study, const struct linksim_scenario *scenario,
                 struct error *error)
{
    if (!api_check_interface(scenario->interface, "struct linksim_scenario", error))
        return false;
    if (!scenario->path && !scenario->text)
        return FAIL(error, ERROR_INPUT, "struct linksim_scenario needs a path or a text");
    study->listener = *scenario;
    struct scenario_source source = {
        scenario->path ? scenario->path : "scenario",
        scenario->text,
        scenario->text && !scenario->length ? strlen(scenario->text) : scenario->length,
        api_list_length(scenario->sets),
        scenario->sets,
        .receivers = api_wrap_receivers(scenario->receivers, &study->arena, error)};
    struct text file = {0};
    bool loaded = source.receivers &&
                  (scenario->text || file_read(scenario->path, YAML_MOST_BYTES, &file, error));
    if (!scenario->text) {
        source.bytes = text_string(&file);
        source.length = file.length;
    }
    loaded = loaded && study_load(&source, scenario->only_inspect ? STUDY_TO_INSPECT : STUDY_TO_RUN,
                                  &study->arena, &study->study, error);
    text_free(&file);
    if (loaded) {
        api_tell_warnings(study);
        warn_of_unused_receivers(study);
    }
    return loaded;
}

struct linksim_study *linksim_load(const struct linksim_scenario *scenario,
                                   struct linksim_error *error)
{
    const locale_t host = api_enter();
    struct error cause;
    struct linksim_study *study = calloc(1, sizeof *study);
    if (api_leave(host, study ? load(study, scenario, &cause) : FAIL_MEMORY(&cause), &cause, error))
        return study;
    linksim_free(study);
    return NULL;
}

void linksim_free(struct linksim_study *study)
{
    if (!study)
        return;
    text_free(&study->report);
    text_free(&study->results.text);
    arena_free(&study->arena);
    free(study);
}

static bool write_report(struct linksim_study *study, bool as_json, bool *sound,
                         struct error *error)
{
    enum isa isa = ISA_BASELINE;
    if (!isa_choose(&isa, error))
        return false;
    struct arena arena = {0};
    struct value *root = value_new(&arena, VALUE_MAP);
    *sound = root && study_report(&study->study, isa, root);
    text_free(&study->report);
    if (!arena.failed)
        (as_json ? value_write_json : value_write_yaml)(root, &study->report);
    const bool written = !arena.failed && !study->report.failed;
    arena_free(&arena);
    return written || FAIL_MEMORY(error);
}

const char *linksim_check(struct linksim_study *study, bool as_json, bool *sound,
                          struct linksim_error *error)
{
    const locale_t host = api_enter();
    struct error cause;
    return api_leave(host, write_report(study, as_json, sound, &cause), &cause, error)
               ? text_string(&study->report)
               : NULL;
}

void linksim_cancel(struct linksim_study *study)
{
    atomic_store(&study->interrupt, 1);
}

static void tell_calibration(void *context, double fraction)
{
    const struct linksim_study *study = context;
    if (study->listener.on_progress)
        study->listener.on_progress(study->listener.context,
                                    &(struct linksim_progress){fraction, .calibrating = true});
}

int32_t api_usual_threads(int32_t processes)
{
    const long usual = MIN(omp_get_max_threads(), ENGINE_MOST_THREADS);
    return (int32_t)(processes > 1 && !getenv("OMP_NUM_THREADS")
                         ? MAX(MIN(usual, sysconf(_SC_NPROCESSORS_ONLN) / processes), 1)
                         : usual);
}

bool api_choose_machine(struct linksim_study *study, int32_t threads, int32_t processes,
                        struct engine_options *options, struct error *error)
{
    *options = (struct engine_options){
        .interrupt = &study->interrupt, .on_calibration = tell_calibration, .context = study};
    if (threads < 0 || threads > ENGINE_MOST_THREADS)
        return FAIL(error, ERROR_INPUT, "threads must be from 1 to %d, not %d", ENGINE_MOST_THREADS,
                    threads);
    if (!isa_choose(&options->isa, error))
        return false;
    const struct memory_limits limits = memory_limits();
#ifdef M_ARENA_MAX
    /* glibc would reserve 64 MB of addresses for each thread that allocates, and keep large blocks
     * that were freed. */
    if (isfinite(limits.mapped.bytes)) {
        mallopt(M_ARENA_MAX, 1);
        mallopt(M_MMAP_THRESHOLD, 1 << 17);
    }
#endif
    const struct budget_request request = {
        study->listener.only_inspect ? STUDY_TO_INSPECT : STUDY_TO_RUN,
        threads ? threads : api_usual_threads(processes), threads > 0, processes, options->isa};
    if (!budget_threads(&study->study, request, &limits, &options->threads, error))
        return false;
    if (options->threads < request.threads)
        api_tell(study, true,
                 "warning: the memory does not hold a thread for each core, so fewer are used");
    return true;
}
