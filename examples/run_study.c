/* Runs a study through liblinksim, and prints one metric at every point. Ctrl-C saves and ends it.
 *
 *     cc run_study.c $(pkg-config --cflags --libs linksim) -o run_study
 *     ./run_study study.yaml study.h5 nack_to_ack
 */
#include <inttypes.h>
#include <linksim.h>
#include <signal.h>
#include <stdio.h>

static struct linksim_study *study;

static void cancel(int number)
{
    (void)number;
    linksim_cancel(study); // NOLINT(bugprone-signal-handler,cert-sig30-c): it only sets a flag
}

static void show_progress(void *context, const struct linksim_progress *progress)
{
    int *shown = context;
    const int percent = (int)(100 * progress->fraction);
    if (!progress->calibrating && percent != *shown)
        fprintf(stderr, "%3d%%\r", percent);
    *shown = percent;
}

static void show_message(void *context, bool is_warning, const char *line)
{
    (void)context;
    (void)is_warning;
    fprintf(stderr, "%s\n", line);
}

/* The last axis runs fastest. */
static void print_place(const struct linksim_results *results, size_t index)
{
    struct linksim_axis axis;
    size_t stride = 1;
    for (size_t i = 0; linksim_axis(results, i, &axis); i++)
        stride *= axis.length;
    for (size_t i = 0; linksim_axis(results, i, &axis); i++) {
        stride /= axis.length;
        printf("%s=%s ", axis.name, axis.labels[index / stride % axis.length]);
    }
}

static bool print_metric(const struct linksim_results *results, const char *metric)
{
    struct linksim_point point;
    size_t index = 0;
    for (; linksim_point(results, metric, index, &point); index++) {
        print_place(results, index);
        printf("%s=%.3g (%.3g to %.3g) trials=%" PRIu64 "\n", metric, point.value, point.ci_low,
               point.ci_high, point.trials);
    }
    if (index == 0)
        fprintf(stderr, "The results have no metric %s.\n", metric);
    return index > 0;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fprintf(stderr, "Usage: %s SCENARIO RESULTS.h5 METRIC\n", argv[0]);
        return 2;
    }
    int shown = -1;
    const struct linksim_scenario scenario = {.interface = LINKSIM_INTERFACE,
                                              .path = argv[1],
                                              .on_progress = show_progress,
                                              .on_message = show_message,
                                              .context = &shown};
    const struct linksim_run_options options = {.interface = LINKSIM_INTERFACE, .output = argv[2]};
    struct linksim_error error;
    study = linksim_load(&scenario, &error);
    if (study)
        signal(SIGINT, cancel);
    const bool ran = study && linksim_run(study, &options, &error);
    signal(SIGINT, SIG_DFL);
    if (!ran)
        fprintf(stderr, "%s\n", error.message);
    const bool done = ran && print_metric(linksim_results_of(study), argv[3]) &&
                      linksim_is_complete(linksim_results_of(study));
    linksim_free(study);
    return done ? 0 : 1;
}
