#include "tests/support/support.h"

double sample_divisor(void)
{
    return getenv("LINKSIM_TEST_BRIEFLY") ? 8 : SAMPLE_DIVISOR;
}

const char *trials(uint64_t count)
{
    return format("stop.trials=%llu", (unsigned long long)((double)count / sample_divisor()));
}

enum { MOST_REGISTERED = 8 };
static const struct receiver *registered[MOST_REGISTERED + 1];

static void unregister(void *place)
{
    *(const struct receiver **)place = NULL;
}

void register_receiver(const struct receiver *receiver)
{
    size_t count = 0;
    while (registered[count])
        count++;
    REQUIRE(count < MOST_REGISTERED);
    registered[count] = receiver;
    REQUIRE(arena_defer(&test_arena, unregister, (void *)&registered[count]));
}

bool try_load(const char *yaml, const char *const *sets, enum study_purpose purpose,
              struct study *study, struct error *error)
{
    struct scenario_source source = {"test.yaml", yaml, strlen(yaml),
                                     0,           sets, .receivers = registered};
    while (sets && sets[source.set_count])
        source.set_count++;
    return study_load(&source, purpose, &test_arena, study, error);
}

struct study *load(const char *yaml, const char *const *sets)
{
    struct error error;
    struct study *study = ARENA_NEW(&test_arena, struct study, 1);
    REQUIRE(study);
    EXPECT(try_load(yaml, sets, STUDY_TO_INSPECT, study, &error), "%s", error.message);
    return study;
}

const char *warnings_from(const char *yaml, const char *const *sets)
{
    struct text all = {0};
    for (const struct warning *warning = load(yaml, sets)->warnings; warning;
         warning = warning->next)
        if (!warning->withdrawn)
            text_printf(&all, "%s\n", warning->message);
    return text_finish(&all, &test_arena);
}

const char *refusal_from(const char *yaml, const char *const *sets)
{
    struct error error;
    struct study study;
    EXPECT(!try_load(yaml, sets, STUDY_TO_INSPECT, &study, &error), "accepted: %.300s", yaml);
    return format("%s", error.message);
}

static struct engine_options machine(int32_t threads)
{
    struct error error;
    struct engine_options options = {.threads = threads};
    REQUIRE(isa_choose(&options.isa, &error));
    return options;
}

void run_on(struct study *study, int32_t threads)
{
    struct error error;
    const struct engine_options options = machine(threads);
    EXPECT(engine_run(study, &options, &error), "%s", error.message);
    REQUIRE(results_complete(&study->results));
}

struct study *simulate(const char *yaml, const char *const *sets)
{
    struct study *study = load(yaml, sets);
    run_on(study, 2);
    return study;
}

const char *failure_of(const char *yaml, const char *const *sets)
{
    struct error error;
    const struct engine_options options = machine(2);
    REQUIRE(!engine_run(load(yaml, sets), &options, &error));
    return format("%s", error.message);
}

const struct array *array_of(const char *yaml, const char *const *sets, uint64_t trial,
                             const char *name, const void **data)
{
    struct error error;
    const struct engine_options options = machine(1);
    const struct study *study = load(yaml, sets);
    struct planned_curve curve;
    EXPECT(plan_curve(study, (struct curve_task){0, 1, study->curves[0].snr_db}, &options,
                      &test_arena, &curve, &error),
           "%s", error.message);
    void *workspace = curve.kernel->create_workspace(curve.plan, &test_arena);
    REQUIRE(workspace);
    const struct cut_view view = curve.kernel->arrive(curve.plan, workspace, trial);
    const struct array *array = view.cut ? cut_take(&view, name, &test_arena) : NULL;
    EXPECT(array, "no array %s", name);
    *data = array_data(array, trial % view.cut->trials);
    return array;
}

const struct value *trace_of(const char *yaml, const char *const *sets, uint64_t trial)
{
    struct error error;
    const struct engine_options options = machine(1);
    struct trace trace = {
        .trial = trial, .stages = value_new(&test_arena, VALUE_MAP), .arena = &test_arena};
    EXPECT(engine_trace(load(yaml, sets), 0, 0, &options, &trace, &error), "%s", error.message);
    return trace.stages;
}

const struct tally *tally_at(const struct study *study, const char *metric, size_t point)
{
    const struct metric *found = results_metric(&study->results, metric);
    EXPECT(found && point < study->results.point_count, "no %s at point %zu", metric, point);
    return &found->tallies[point];
}

double rate_at(const struct study *study, const char *metric, size_t point)
{
    const struct tally *tally = tally_at(study, metric, point);
    return tally_events(tally) / tally_opportunities(tally);
}

double error_at(const struct study *study, const char *metric, size_t point)
{
    const struct tally *tally = tally_at(study, metric, point);
    const double rate = rate_at(study, metric, point);
    return sqrt(fmax(0, tally->events_squared - 2 * rate * tally->cross +
                            rate * rate * tally->opportunities_squared)) /
           tally_opportunities(tally);
}

void expect_rate(const struct study *study, const char *metric, size_t point, double exact,
                 const char *file, int line)
{
    /* Too few events make the measured error too small; independent ones give its lower limit. */
    const double least =
        sqrt(exact * (1 - exact) / tally_opportunities(tally_at(study, metric, point)));
    expect_near(rate_at(study, metric, point), exact,
                SIGMAS * fmax(least, error_at(study, metric, point)),
                format("%s at point %zu", metric, point), file, line);
}

bool surely_below(const struct study *study, const char *metric, size_t point, double factor,
                  size_t other)
{
    const double margin =
        SIGMAS * hypot(error_at(study, metric, point), factor * error_at(study, metric, other));
    const double rates[2] = {rate_at(study, metric, point), rate_at(study, metric, other)};
    const bool below = rates[0] + margin < factor * rates[1];
    if (!below)
        print_error("%s: %g against %g times %g, margin %g\n", metric, rates[0], factor, rates[1],
                    margin);
    return below;
}

static bool same_tally(const struct tally *a, const struct tally *b)
{
    bool same = a->events_squared == b->events_squared && a->cross == b->cross &&
                a->opportunities_squared == b->opportunities_squared &&
                a->event_trials == b->event_trials;
    same &= a->named.count == b->named.count &&
            memcmp(a->named.trials, b->named.trials, a->named.count * sizeof *a->named.trials) == 0;
    for (size_t group = 0; group < TALLY_GROUPS; group++)
        same &= a->events[group] == b->events[group] &&
                a->opportunities[group] == b->opportunities[group];
    return same;
}

bool same_counts(const struct results *a, const struct results *b)
{
    bool same = a->point_count == b->point_count && a->metric_count == b->metric_count;
    for (size_t point = 0; same && point < a->point_count; point++) {
        same = a->trials[point] == b->trials[point] && a->stopped_by[point] == b->stopped_by[point];
        for (size_t m = 0; m < a->metric_count; m++)
            same &= same_tally(&a->metrics[m].tallies[point], &b->metrics[m].tallies[point]);
    }
    return same;
}
