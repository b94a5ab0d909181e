/* Only the tallies are read; rates and intervals are derived from them again. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/text.h"
#include "core/units.h"
#include "results/axis.h"
#include "results/releases.h"
#include "results/store_layout.h"

struct reader {
    hid_t file;
    struct arena *arena;
    struct arena scratch; /* for numbers that are copied on */
    bool lacks_memory;
    const char *damage; /* the first item that was missing or misshapen */
};

/* An attribute or a dataset, read whole. */
struct item {
    size_t count;
    double *numbers;
    const char **texts;
};

enum presence { REQUIRED, OPTIONAL };

static void blame(struct reader *reader, const char *name)
{
    if (reader->damage)
        return;
    reader->damage = name ? name : "memory";
    /* HDF5 fails alike for damage and for lack of memory, and damage can make it ask for any. */
    struct error ignored;
    reader->lacks_memory |= errno == ENOMEM && !memory_check(64e6, NULL, "", &ignored);
}

static herr_t read_object(hid_t object, hid_t type, void *into)
{
    return H5Iget_type(object) == H5I_ATTR
               ? H5Aread(object, type, into)
               : H5Dread(object, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, into);
}

static bool read_variable_texts(struct reader *reader, hid_t object, hid_t type, struct item *item)
{
    char **raw = ARENA_NEW(&reader->scratch, char *, item->count);
    if (!raw || read_object(object, type, (void *)raw) < 0)
        return false;
    for (size_t i = 0; i < item->count; i++) {
        item->texts[i] = arena_copy_text(reader->arena, raw[i] ? raw[i] : "");
        H5free_memory(raw[i]);
    }
    return !reader->arena->failed;
}

/* As h5py writes NumPy's strings, and MATLAB all. HDF5 turns their padding into a terminator. */
static bool read_fixed_texts(struct reader *reader, hid_t object, hid_t type, struct item *item)
{
    enum { MOST_BYTES = 1 << 26 };
    const size_t size = H5Tget_size(type) + 1;
    char *raw =
        size <= MOST_BYTES / item->count ? arena_array(reader->arena, item->count, size) : NULL;
    if (!raw || H5Tset_size(type, size) < 0 || H5Tset_strpad(type, H5T_STR_NULLTERM) < 0 ||
        read_object(object, type, raw) < 0)
        return false;
    for (size_t i = 0; i < item->count; i++)
        item->texts[i] = &raw[i * size];
    return true;
}

static bool read_texts(struct reader *reader, hid_t object, hid_t stored_type, struct item *item)
{
    const bool variable = H5Tis_variable_str(stored_type) > 0;
    const hid_t type = variable ? store_text_type() : H5Tcopy(stored_type);
    H5Tset_cset(type, H5Tget_cset(stored_type)); /* HDF5 converts between none */
    item->texts = ARENA_NEW(reader->arena, const char *, item->count);
    const bool read = item->texts && (variable ? read_variable_texts(reader, object, type, item)
                                               : read_fixed_texts(reader, object, type, item));
    H5Tclose(type);
    return read;
}

/* The dataset at `path`, or else that object's attribute. A count of 0 if it cannot be read. */
static struct item read_item_into(struct reader *reader, const char *path, const char *attribute,
                                  struct arena *for_numbers)
{
    const hid_t object =
        attribute ? H5Aopen_by_name(reader->file, path, attribute, H5P_DEFAULT, H5P_DEFAULT)
                  : H5Dopen2(reader->file, path, H5P_DEFAULT);
    if (object < 0)
        return (struct item){0};
    const hid_t space = attribute ? H5Aget_space(object) : H5Dget_space(object);
    const hid_t type = attribute ? H5Aget_type(object) : H5Dget_type(object);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    struct item item = {.count = (size_t)count};
    bool read = count > 0 && count <= (hssize_t)RESULTS_MOST_TALLIES * TALLY_GROUPS;
    if (read && H5Tget_class(type) == H5T_STRING) {
        read = read_texts(reader, object, type, &item);
    } else if (read) {
        item.numbers = ARENA_NEW(for_numbers, double, item.count);
        read = item.numbers && read_object(object, H5T_NATIVE_DOUBLE, item.numbers) >= 0;
    }
    H5Tclose(type);
    H5Sclose(space);
    H5Idec_ref(object);
    return read ? item : (struct item){0};
}

static struct item read_item(struct reader *reader, const char *path, const char *attribute)
{
    return read_item_into(reader, path, attribute, reader->arena);
}

static const char *text_attribute(struct reader *reader, const char *path, const char *name,
                                  enum presence presence)
{
    const struct item item = read_item(reader, path, name);
    if (!item.texts && presence == REQUIRED)
        blame(reader, name);
    return item.texts ? item.texts[0] : "";
}

/* Not through a double, which would round a large seed. */
static void read_integer(struct reader *reader, const char *path, const char *name, hid_t type,
                         void *integer)
{
    const hid_t attribute = H5Aopen_by_name(reader->file, path, name, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    if (H5Sget_simple_extent_npoints(space) != 1 || H5Aread(attribute, type, integer) < 0)
        blame(reader, name);
    H5Sclose(space);
    H5Aclose(attribute);
}

static int64_t integer_attribute(struct reader *reader, const char *path, const char *name)
{
    int64_t integer = 0;
    read_integer(reader, path, name, H5T_NATIVE_INT64, &integer);
    return integer;
}

static uint64_t seed_attribute(struct reader *reader)
{
    uint64_t seed = 0;
    read_integer(reader, "/", "seed", H5T_NATIVE_UINT64, &seed);
    return seed;
}

static const char **text_dataset(struct reader *reader, const char *path, size_t count)
{
    const struct item item = read_item(reader, path, NULL);
    if (item.count == count && item.texts)
        return item.texts;
    blame(reader, path);
    return NULL;
}

/* The numbers last until the scratch memory is freed. */
static const double *number_dataset(struct reader *reader, const char *path, size_t count,
                                    enum presence presence)
{
    const struct item item = read_item_into(reader, path, NULL, &reader->scratch);
    if (item.count == count && item.numbers)
        return item.numbers;
    if (presence == REQUIRED || item.count > 0)
        blame(reader, path);
    return NULL;
}

static void free_scratch(struct reader *reader)
{
    reader->lacks_memory |= reader->scratch.failed;
    arena_free(&reader->scratch);
}

static void copy_numbers(struct reader *reader, const char *path, size_t count,
                         enum presence presence, double *into)
{
    const double *numbers = number_dataset(reader, path, count, presence);
    if (numbers)
        memcpy(into, numbers, count * sizeof *into);
}

static void read_axis(struct reader *reader, const char *name, struct axis *axis)
{
    const struct item item = read_item(reader, name, NULL);
    *axis = (struct axis){name, item.count, item.texts, item.numbers};
    if (item.count == 0 || item.count > RESULTS_MOST_TALLIES) {
        blame(reader, name);
        return;
    }
    if (item.texts)
        return;
    axis->labels = ARENA_NEW(reader->arena, const char *, item.count);
    for (size_t i = 0; axis->labels && i < item.count; i++) {
        struct text label = {0};
        text_append_real(&label, item.numbers[i]);
        axis->labels[i] = text_finish(&label, reader->arena);
        if (!isfinite(item.numbers[i]))
            blame(reader, name);
    }
}

static void read_axes(struct reader *reader, struct results *results)
{
    read_axis(reader, "variant", &results->variants);
    const struct item names = read_item(reader, "/", "axis_names");
    if (names.count > RESULTS_MOST_AXES || names.numbers) {
        blame(reader, "axis_names");
        return;
    }
    results->axis_count = names.count;
    double tallies = (double)results->variants.count * (double)results->metric_count;
    for (size_t axis = 0; axis < names.count; axis++) {
        read_axis(reader, names.texts[axis], &results->axes[axis]);
        tallies *= (double)results->axes[axis].count;
    }
    results->noise_axis =
        results_axis(results, text_attribute(reader, "/", "noise_axis", OPTIONAL));
    results->plot_axis = results_axis(results, text_attribute(reader, "/", "plot_axis", OPTIONAL));
    const struct item baseline = read_item(reader, "/", "baseline");
    for (size_t i = 0; baseline.numbers && i < baseline.count && i <= names.count; i++)
        if (baseline.numbers[i] >= 0 &&
            baseline.numbers[i] < (double)results_dimension(results, i)->count)
            results->baseline[i] = (uint32_t)baseline.numbers[i] + 1;
    if (tallies > RESULTS_MOST_TALLIES ||
        (results->noise_axis != NO_AXIS && !results->axes[results->noise_axis].numbers))
        blame(reader, "axis_names");
}

static bool is_count(double number)
{
    return number >= 0 && number < 0x1p126;
}

static void read_named_trials(struct reader *reader, size_t points, struct metric *metric)
{
    const char *path = arena_printf(reader->arena, "/metrics/%s/error_trials", metric->name);
    const double *trials = number_dataset(reader, path, points * TALLY_NAMED, REQUIRED);
    for (size_t i = 0; trials && i < points * TALLY_NAMED; i++)
        if (trials[i] >= 0 && trials[i] <= 0x1p53)
            name_trial(&metric->tallies[i / TALLY_NAMED].named, (uint64_t)trials[i]);
}

static void read_metric(struct reader *reader, size_t points, struct metric *metric)
{
    struct arena *arena = reader->arena;
    const char *group = arena_printf(arena, "/metrics/%s", metric->name);
    metric->description = text_attribute(reader, group, "description", REQUIRED);
    metric->plotted = integer_attribute(reader, group, "plotted") != 0;
    const struct item targets = read_item(reader, group, "targets");
    metric->targets = targets.numbers;
    metric->target_count = targets.numbers ? targets.count : 0;
    copy_numbers(reader, arena_printf(arena, "/metrics/%s/theory", metric->name), points, OPTIONAL,
                 metric->theory);
    copy_numbers(reader, arena_printf(arena, "/state/metrics/%s/burst_limit", metric->name), points,
                 REQUIRED, metric->burst_limit);
    metric->mean = strcmp(text_attribute(reader, group, "kind", REQUIRED), "mean") == 0;
    if (metric->mean) {
        copy_numbers(reader, arena_printf(arena, "/state/metrics/%s/offset", metric->name), points,
                     REQUIRED, metric->offset);
        copy_numbers(reader, arena_printf(arena, "/state/metrics/%s/scale", metric->name), points,
                     REQUIRED, metric->scale);
    }
    read_named_trials(reader, points, metric);
    for (size_t i = 0; i < COUNT_OF(tally_fields); i++) {
        const struct tally_field *field = &tally_fields[i];
        const char *path = arena_printf(arena, "/state/metrics/%s/%s", metric->name, field->name);
        const double *numbers = number_dataset(reader, path, points * field->width, REQUIRED);
        for (size_t n = 0; numbers && n < points * field->width; n++)
            if (!is_count(numbers[n]))
                blame(reader, path);
        for (size_t point = 0; numbers && point < points; point++)
            memcpy((char *)&metric->tallies[point] + field->offset, &numbers[point * field->width],
                   field->width * sizeof *numbers);
        free_scratch(reader);
    }
}

/* A point array of trials. NULL if it is optional and absent. */
static uint64_t *read_counts(struct reader *reader, const char *path, size_t points,
                             enum presence presence)
{
    const double *numbers = number_dataset(reader, path, points, presence);
    uint64_t *counts = numbers ? ARENA_NEW(reader->arena, uint64_t, points) : NULL;
    for (size_t point = 0; counts && point < points; point++) {
        if (numbers[point] >= 0 && numbers[point] <= 0x1p53)
            counts[point] = (uint64_t)numbers[point];
        else
            blame(reader, path);
    }
    return counts;
}

static void read_shard(struct reader *reader, struct results *results)
{
    const int64_t index = integer_attribute(reader, "/", "shard_index");
    const int64_t count = integer_attribute(reader, "/", "shard_count");
    if (count < 1 || count > MOST_SHARDS || index < SHARDS_MERGED || index >= count)
        blame(reader, "shard_index");
    results->shard = (struct shard){(int32_t)index, (int32_t)count};
    results->block_trials = read_counts(reader, "/state/block_trials", results->point_count,
                                        count > 1 && index >= 0 ? REQUIRED : OPTIONAL);
    for (size_t point = 0; results->block_trials && point < results->point_count; point++)
        if (results->block_trials[point] == 0 || results->block_trials[point] > UINT32_MAX)
            blame(reader, "/state/block_trials");
}

static void read_progress(struct reader *reader, struct results *results)
{
    const size_t points = results->point_count;
    const uint64_t *trials = read_counts(reader, "/state/trials", points, REQUIRED);
    const double *weighted = number_dataset(reader, "/state/weighted", points, OPTIONAL);
    const char **reasons = text_dataset(reader, "/state/stopped_by", points);
    results->planned = read_counts(reader, "/state/planned_trials", points, OPTIONAL);
    read_shard(reader, results);
    for (size_t point = 0; trials && reasons && point < points; point++) {
        results->trials[point] = trials[point];
        results->weighted[point] = weighted && weighted[point] != 0;
        for (int reason = 0; reason < STOP_REASON_COUNT; reason++)
            if (strcmp(reasons[point], stop_reason_names[reason]) == 0)
                results->stopped_by[point] = (enum stop_reason)reason;
    }
    results->settings =
        text_dataset(reader, "/state/settings", results_line_count(results, results->noise_axis));
}

static void read_requirements(struct reader *reader, struct results *results)
{
    const struct item metrics = read_item(reader, "/requirements/metric", NULL);
    if (!metrics.texts || reader->damage)
        return;
    const double *curves = number_dataset(reader, "/requirements/curve", metrics.count, REQUIRED);
    const double *limits = number_dataset(reader, "/requirements/limit", metrics.count, REQUIRED);
    const double *snrs = number_dataset(reader, "/requirements/snr_db", metrics.count, REQUIRED);
    results->requirements = ARENA_NEW(reader->arena, struct requirement, metrics.count);
    for (size_t i = 0; curves && limits && snrs && results->requirements && i < metrics.count;
         i++) {
        const struct metric *metric = results_metric(results, metrics.texts[i]);
        if (metric && curves[i] >= 0 &&
            curves[i] < (double)results_line_count(results, results->noise_axis))
            results->requirements[results->requirement_count++] = (struct requirement){
                (size_t)curves[i], (size_t)(metric - results->metrics), limits[i], snrs[i]};
        else
            blame(reader, "/requirements");
    }
}

/* A file that names none was written by one release, as far as anyone knows. */
static void read_releases(struct reader *reader, struct results *results)
{
    enum { MOST_RELEASES = 1000 };
    const struct item names = read_item(reader, "/", "program_versions");
    for (size_t i = 0; names.texts && i < MIN(names.count, MOST_RELEASES); i++)
        releases_add(&results->releases, names.texts[i], reader->arena);
    releases_add(&results->releases, results->program_version, reader->arena);
}

/* Files of release 0.2.0 have none, and nothing is lost with one that is missing. */
static void read_derived(struct reader *reader, struct results *results)
{
    const struct item names = read_item(reader, "/", "derived_names");
    const size_t count = names.texts ? MIN(names.count, RESULTS_MOST_DERIVED) : 0;
    results->derived = ARENA_NEW(reader->arena, struct parameter, count);
    for (size_t i = 0; results->derived && i < count; i++) {
        const char *path = arena_printf(reader->arena, "/derived/%s", names.texts[i]);
        const struct item item = read_item(reader, path, NULL);
        if (item.numbers && item.count == results_line_count(results, results->noise_axis))
            results->derived[results->derived_count++] =
                (struct parameter){names.texts[i], item.numbers};
    }
}

static bool check_room(const struct results *results, const char *path, struct error *error)
{
    size_t points = results->variants.count;
    for (size_t axis = 0; axis < results->axis_count; axis++)
        points *= results->axes[axis].count;
    const double scratch = (double)points * (TALLY_GROUPS + TALLY_NAMED) * sizeof(double);
    return memory_check(store_results_bytes(points, results->metric_count) + scratch +
                            store_cache_bytes(results->metric_count),
                        path, "reading it", error);
}

/* False, with an error, if the results are too large to try. */
static bool read_results(struct reader *reader, const char *path, struct results *results,
                         struct error *error)
{
    const struct item metrics = read_item(reader, "/", "metric_names");
    const struct item parameters = read_item(reader, "/", "parameter_names");
    *results = (struct results){
        .title = text_attribute(reader, "/", "title", REQUIRED),
        .link = text_attribute(reader, "/", "link", REQUIRED),
        .program_version = text_attribute(reader, "/", "program_version", REQUIRED),
        .snr_definition = text_attribute(reader, "/", "snr_definition", REQUIRED),
        .scenario = text_attribute(reader, "/", "scenario", REQUIRED),
        .scenario_resolved = text_attribute(reader, "/", "scenario_resolved", REQUIRED),
        .seed = seed_attribute(reader),
        .metric_count = metrics.count,
        .parameter_count = parameters.texts ? MIN(parameters.count, 1024) : 0,
    };
    if (!metrics.texts) {
        blame(reader, "metric_names");
        return true;
    }
    read_releases(reader, results);
    read_axes(reader, results);
    if (!reader->damage && !check_room(results, path, error))
        return false;
    if (reader->damage || !results_allocate(results, reader->arena))
        return true;
    read_progress(reader, results);
    for (size_t i = 0; i < results->metric_count && !reader->damage; i++) {
        results->metrics[i].name = metrics.texts[i];
        read_metric(reader, results->point_count, &results->metrics[i]);
    }
    read_requirements(reader, results);
    read_derived(reader, results);
    for (size_t i = 0; parameters.texts && i < results->parameter_count; i++) {
        results->parameters[i].name = parameters.texts[i];
        copy_numbers(reader, arena_printf(reader->arena, "/parameters/%s", parameters.texts[i]),
                     results->point_count, REQUIRED, results->parameters[i].values);
    }
    return true;
}

enum store_outcome store_extract(hid_t file, const char *path, struct arena *arena,
                                 struct results *results, struct error *error)
{
    struct reader reader = {.file = file, .arena = arena};
    errno = 0;
    const int64_t version = integer_attribute(&reader, "/", "format_version");
    const bool is_ours =
        !reader.damage && strcmp(text_attribute(&reader, "/", "program", OPTIONAL), "linksim") == 0;
    const bool tried =
        is_ours && version <= STORE_FORMAT_VERSION && read_results(&reader, path, results, error);
    free_scratch(&reader);
    if (reader.lacks_memory || arena->failed) {
        error_record(error, ERROR_RUNTIME, "%s: the memory ran out while reading it", path);
        return STORE_OUT_OF_REACH;
    }
    if (!is_ours) {
        error_record(error, ERROR_INPUT, "%s: an HDF5 file, but not linksim's results", path);
        return STORE_UNUSABLE;
    }
    if (version > STORE_FORMAT_VERSION)
        error_record(error, ERROR_INPUT,
                     "%s: format version %" PRId64
                     " needs a newer linksim; this one reads up to %d",
                     path, version, STORE_FORMAT_VERSION);
    if (!tried)
        return STORE_OUT_OF_REACH;
    if (reader.damage)
        error_record(error, ERROR_INPUT, "%s: damaged: '%s' is missing or malformed", path,
                     reader.damage);
    return reader.damage ? STORE_UNUSABLE : STORE_READ;
}
