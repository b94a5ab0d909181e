#include "results/required.h"
#include "results/store_writer.h"

/* columns[REQUIRED_FIGURES][curve][target] */
static bool find_required(const struct results *results, const struct metric *metric, size_t count,
                          double *columns)
{
    for (size_t i = 0; i < count; i++) {
        struct required required;
        if (!required_find(results, metric, metric->targets[i % metric->target_count],
                           i / metric->target_count, &required))
            return false;
        for (size_t figure = 0; figure < REQUIRED_FIGURES; figure++)
            columns[figure * count + i] = required_figure(&required, figure);
    }
    return true;
}

static void put_required(struct writer *writer, hid_t parent, const struct metric *metric)
{
    const struct results *results = writer->results;
    const size_t count = results_line_count(results, results->noise_axis) * metric->target_count;
    struct arena arena = {0};
    double *columns = ARENA_NEW(&arena, double, (size_t)REQUIRED_FIGURES *count);
    const struct axis targets = {"target", metric->target_count, NULL,
                                 ARENA_NEW(&arena, double, metric->target_count)};
    if (columns && targets.numbers && find_required(results, metric, count, columns)) {
        for (size_t i = 0; i < targets.count; i++)
            targets.numbers[i] = metric->targets[i];
        const hid_t group = create_group(parent, metric->name);
        struct shape shape = open_shape_without(writer, group, results->noise_axis);
        add_dimension(writer, group, &targets, &shape);
        for (size_t figure = 0; figure < REQUIRED_FIGURES; figure++)
            put_dataset(writer, group, required_figure_name(results, figure), H5T_NATIVE_DOUBLE,
                        &shape, &columns[figure * count]);
        close_shape(&shape);
        H5Gclose(group);
    } else {
        writer->failed = true;
    }
    arena_free(&arena);
}

void store_put_required(struct writer *writer, hid_t file)
{
    const struct results *results = writer->results;
    /* Crossings take many intervals, which a checkpoint should not wait for. */
    if (required_count(results) == 0 || !results_complete(results))
        return;
    const hid_t group = create_group(file, "required");
    for (size_t m = 0; m < results->metric_count; m++)
        if (results->metrics[m].target_count)
            put_required(writer, group, &results->metrics[m]);
    H5Gclose(group);
}
