/* Trials in an HDF5 file. docs/receivers.md specifies it. */
#include <errno.h>
#include <hdf5_hl.h>
#include <sys/resource.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "core/file.h"
#include "core/units.h"
#include "results/export.h"
#include "results/store_layout.h"
#include "sim/api/trials.h"
#include "sim/version.h"

enum { CHUNK_BYTES = 1 << 20, METADATA_BYTES = 1 << 20 };

/* HDF5 calls fail harmlessly on a failed handle, so one sticky flag is checked. */
struct exporter {
    struct linksim_trials *trials;
    uint64_t first, count;
    size_t chunk_trials;
    size_t dataset_count; /* the arrays, and then the trials' numbers */
    hid_t file, *datasets;
    void **chunks;
    bool failed;
    struct arena arena;
};

static void note(struct exporter *exporter, int64_t status)
{
    exporter->failed |= status < 0;
}

static size_t trial_bytes(const struct exporter *exporter, size_t dataset)
{
    const struct linksim_layout *layout = &exporter->trials->layout;
    return dataset < layout->array_count ? layout->arrays[dataset].bytes : sizeof(int64_t);
}

/* The caller closes it. h5py reads a compound of `r` and `i` as complex64. */
static hid_t type_of(enum linksim_type type)
{
    if (type != LINKSIM_COMPLEX)
        return H5Tcopy(type == LINKSIM_REAL  ? H5T_NATIVE_FLOAT
                       : type == LINKSIM_BIT ? H5T_NATIVE_UINT8
                                             : H5T_NATIVE_INT32);
    const hid_t pair = H5Tcreate(H5T_COMPOUND, 2 * sizeof(float));
    H5Tinsert(pair, "r", 0, H5T_NATIVE_FLOAT);
    H5Tinsert(pair, "i", sizeof(float), H5T_NATIVE_FLOAT);
    return pair;
}

static hid_t create_chunked(const struct exporter *exporter, const char *name, hid_t type,
                            size_t rank, const size_t *shape)
{
    hsize_t sizes[1 + ARRAY_MOST_DIMENSIONS] = {exporter->count};
    for (size_t d = 0; d < rank; d++)
        sizes[1 + d] = shape[d];
    const hid_t space = H5Screate_simple((int)rank + 1, sizes, NULL);
    const hid_t properties = H5Pcreate(H5P_DATASET_CREATE);
    sizes[0] = exporter->chunk_trials;
    H5Pset_chunk(properties, (int)rank + 1, sizes);
    const hid_t dataset =
        H5Dcreate2(exporter->file, name, type, space, H5P_DEFAULT, properties, H5P_DEFAULT);
    H5Pclose(properties);
    H5Sclose(space);
    H5Tclose(type);
    return dataset;
}

/* A scale that counts from 0, made when it is first needed. The caller closes it. */
static hid_t open_scale(struct exporter *exporter, const char *name, hsize_t length)
{
    if (H5Lexists(exporter->file, name, H5P_DEFAULT) > 0)
        return H5Dopen2(exporter->file, name, H5P_DEFAULT);
    int32_t *numbers = ARENA_NEW(&exporter->arena, int32_t, length);
    for (hsize_t i = 0; numbers && i < length; i++)
        numbers[i] = (int32_t)i;
    note(exporter,
         numbers ? H5LTmake_dataset(exporter->file, name, 1, &length, H5T_NATIVE_INT32, numbers)
                 : -1);
    const hid_t scale = H5Dopen2(exporter->file, name, H5P_DEFAULT);
    note(exporter, H5DSset_scale(scale, name));
    return scale;
}

static void put_text(struct exporter *exporter, hid_t owner, const char *name, const char *text)
{
    const hid_t type = store_text_type();
    note(exporter, store_put_attribute(owner, name, type, 0, (const void *)&text));
    H5Tclose(type);
}

static void create_array(struct exporter *exporter, size_t index, hid_t trial_scale)
{
    const struct linksim_array *array = &exporter->trials->layout.arrays[index];
    const hid_t dataset = exporter->datasets[index] =
        create_chunked(exporter, array->name, type_of(array->type), array->rank, array->shape);
    put_text(exporter, dataset, "description", array->help);
    put_text(exporter, dataset, "group", array_group_names[array->group]);
    note(exporter, H5DSattach_scale(dataset, trial_scale, 0));
    note(exporter, H5DSset_label(dataset, 0, "trial"));
    for (unsigned d = 0; d < array->rank; d++) {
        const hid_t scale = open_scale(exporter, array->dimensions[d], array->shape[d]);
        note(exporter, H5DSattach_scale(dataset, scale, 1 + d));
        note(exporter, H5DSset_label(dataset, 1 + d, array->dimensions[d]));
        H5Dclose(scale);
    }
}

static void describe(struct exporter *exporter)
{
    const struct linksim_trials *trials = exporter->trials;
    const struct results *results = &trials->study->study.results;
    struct value *place = value_new(&exporter->arena, VALUE_MAP);
    export_place(place, results, study_point(&trials->study->study, trials->curve_index, 0),
                 results->noise_axis);
    struct text flow = {0};
    if (place)
        value_write_flow(place, &flow);
    const char *const texts[][2] = {{"program", "linksim export"},
                                    {"program_version", LINKSIM_VERSION},
                                    {"link", results->link},
                                    {"scenario", results->scenario},
                                    {"scenario_resolved", results->scenario_resolved},
                                    {"curve", text_string(&flow)},
                                    {"snr_definition", results->snr_definition}};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        put_text(exporter, exporter->file, texts[i][0], texts[i][1]);
    text_free(&flow);
    const hid_t file = exporter->file;
    const struct linksim_layout *layout = &trials->layout;
    note(exporter,
         store_put_attribute(file, "seed", H5T_NATIVE_UINT64, 0, &trials->curve.setup->seed));
    note(exporter, store_put_attribute(file, "snr_db", H5T_NATIVE_DOUBLE, 0, &layout->snr_db));
    note(exporter, store_put_attribute(file, "noise_variance", H5T_NATIVE_DOUBLE, 0,
                                       &layout->noise_variance));
}

static void create_datasets(struct exporter *exporter)
{
    const size_t arrays = exporter->trials->layout.array_count;
    /* netCDF, and so xarray, reads a compound only if the file has named it before. */
    const hid_t pair = type_of(LINKSIM_COMPLEX);
    note(exporter,
         H5Tcommit2(exporter->file, "_complex64", pair, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    H5Tclose(pair);
    exporter->datasets[arrays] =
        create_chunked(exporter, "trial", H5Tcopy(H5T_NATIVE_INT64), 0, NULL);
    note(exporter, H5DSset_scale(exporter->datasets[arrays], "trial"));
    for (size_t i = 0; i < arrays; i++)
        create_array(exporter, i, exporter->datasets[arrays]);
    describe(exporter);
}

/* Leaves in exporter->count the trials that were written. */
static bool write_chunks(struct exporter *exporter, struct error *error)
{
    const struct linksim_study *study = exporter->trials->study;
    int64_t *numbers = exporter->chunks[exporter->dataset_count - 1];
    uint64_t done = 0;
    while (done < exporter->count && !exporter->failed && !atomic_load(&study->interrupt)) {
        const size_t some = (size_t)MIN(exporter->chunk_trials, exporter->count - done);
        const bool read =
            trials_read(exporter->trials, exporter->first + done, some, exporter->chunks, error);
        if (!read && !atomic_load(&study->interrupt))
            return false;
        if (!read)
            break;
        for (size_t i = 0; i < some; i++)
            numbers[i] = (int64_t)(exporter->first + done + i);
        const hsize_t offset[1 + ARRAY_MOST_DIMENSIONS] = {done};
        for (size_t i = 0; i < exporter->dataset_count; i++)
            note(exporter, H5Dwrite_chunk(exporter->datasets[i], H5P_DEFAULT, 0, offset,
                                          exporter->chunk_trials * trial_bytes(exporter, i),
                                          exporter->chunks[i]));
        done += some;
        if (study->listener.on_progress)
            study->listener.on_progress(
                study->listener.context,
                &(struct linksim_progress){(double)done / (double)exporter->count, done, 0, 1});
    }
    exporter->count = done;
    return true;
}

static void close_dataset(struct exporter *exporter, hid_t dataset)
{
    hsize_t sizes[1 + ARRAY_MOST_DIMENSIONS] = {0};
    const hid_t space = H5Dget_space(dataset);
    note(exporter, H5Sget_simple_extent_dims(space, sizes, NULL));
    H5Sclose(space);
    if (sizes[0] > exporter->count) {
        sizes[0] = exporter->count;
        note(exporter, H5Dset_extent(dataset, sizes));
    }
    note(exporter, H5Dclose(dataset));
}

static bool write_file(struct exporter *exporter, const struct file_draft *draft,
                       struct error *error)
{
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(access, false, true); /* the draft is this process's alone */
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18); /* for long attributes */
    exporter->file = H5Fcreate(draft->name, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    H5Pclose(access);
    errno = 0;
    create_datasets(exporter);
    const bool simulated = write_chunks(exporter, error);
    int cause = exporter->failed ? errno : 0;
    for (size_t i = 0; i < exporter->dataset_count; i++)
        close_dataset(exporter, exporter->datasets[i]);
    note(exporter, H5Fclose(exporter->file));
    cause = cause ? cause : errno;
    /* HDF5 keeps a file open that it could not flush, so removing it would not free the disk. */
    if (exporter->failed)
        note(exporter, truncate(draft->name, 0));
    return simulated && (!exporter->failed || FAIL(error, ERROR_RUNTIME, "%s: cannot write: %s",
                                                   draft->path, strerror(cause ? cause : EIO)));
}

/* Each dimension has one scale, however many arrays share it. A frame's are as long as its bits. */
static double scale_bytes(const struct linksim_layout *layout)
{
    const char *names[CUT_MOST_DIMENSIONS];
    size_t count = 0;
    double bytes = 0;
    for (const struct linksim_array *array = layout->arrays;
         array < layout->arrays + layout->array_count; array++) {
        for (size_t d = 0; d < array->rank; d++) {
            size_t known = 0;
            while (known < count && strcmp(names[known], array->dimensions[d]) != 0)
                known++;
            if (known < count)
                continue;
            names[count++] = array->dimensions[d];
            bytes += (double)(array->shape[d] * sizeof(int32_t));
        }
    }
    return bytes;
}

static bool check_room(const struct exporter *exporter, const struct file_draft *draft,
                       struct error *error)
{
    enum { INDEX_BYTES_PER_CHUNK = 128 };
    const double chunks = ceil((double)exporter->count / (double)exporter->chunk_trials);
    double needed = METADATA_BYTES + scale_bytes(&exporter->trials->layout);
    for (size_t i = 0; i < exporter->dataset_count; i++)
        needed += chunks * (double)(exporter->chunk_trials * trial_bytes(exporter, i) +
                                    INDEX_BYTES_PER_CHUNK);
    struct statvfs disk;
    struct rlimit limit;
    const double available = statvfs(draft->folder, &disk) == 0 && disk.f_blocks > 0
                                 ? (double)disk.f_bavail * (double)disk.f_frsize
                                 : HUGE_VAL;
    const double allowed = getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
                               ? (double)limit.rlim_cur
                               : HUGE_VAL;
    return needed <= fmin(available, allowed) ||
           FAIL(error, ERROR_INPUT,
                "%s: these trials need %.0f MB, but %s %.0f MB; ask for fewer trials or arrays",
                draft->path, ceil(needed / 1e6),
                available < allowed ? "the disk has room for" : "ulimit -f allows",
                floor(fmin(available, allowed) / 1e6));
}

static bool holds_results(const char *path)
{
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    const bool holds = file >= 0 && H5Aexists(file, "format_version") > 0;
    H5Fclose(file);
    return holds;
}

static bool check_output(const struct linksim_study *study, const char *path, bool replace,
                         struct error *error)
{
    const struct file_use uses[] = {
        {study->listener.text ? NULL : study->study.source.name, "the scenario itself"},
        {path, "the trials"}};
    const char *ending = file_extension(path);
    if (!file_check_apart(uses, COUNT_OF(uses), error))
        return false;
    if (strcasecmp(ending, ".h5") != 0 && strcasecmp(ending, ".hdf5") != 0)
        return FAIL(error, ERROR_INPUT, "%s: trials are written as HDF5; end the name in .h5",
                    path);
    if (!replace && file_exists(path))
        return FAIL(error, ERROR_INPUT,
                    "%s exists; choose another file with -o, or replace it with --fresh", path);
    return !file_exists(path) || !holds_results(path) ||
           FAIL(error, ERROR_INPUT, "%s holds a study's results; name another file", path);
}

static bool export_trials(struct exporter *exporter, const char *path, bool replace,
                          struct error *error)
{
    store_prepare_library();
    if (exporter->count == 0)
        return FAIL(error, ERROR_INPUT, "an export needs at least one trial");
    if (!trials_check_range(exporter->first, exporter->count, error) ||
        !file_claim(path, &exporter->arena, error) ||
        !check_output(exporter->trials->study, path, replace, error))
        return false;
    exporter->dataset_count = exporter->trials->layout.array_count + 1;
    size_t largest = 1;
    for (size_t i = 0; i < exporter->dataset_count; i++)
        largest = MAX(largest, trial_bytes(exporter, i));
    exporter->chunk_trials = (size_t)MIN(MAX(CHUNK_BYTES / largest, 1), exporter->count);
    exporter->datasets = ARENA_NEW(&exporter->arena, hid_t, exporter->dataset_count);
    exporter->chunks = ARENA_NEW(&exporter->arena, void *, exporter->dataset_count);
    for (size_t i = 0; exporter->chunks && i < exporter->dataset_count; i++)
        exporter->chunks[i] =
            arena_array(&exporter->arena, exporter->chunk_trials, trial_bytes(exporter, i));
    if (!exporter->datasets || !exporter->chunks || exporter->arena.failed)
        return FAIL_MEMORY(error);

    struct file_draft draft;
    if (!file_draft_write(&draft, path, "", 0, error))
        return false;
    draft.is_reproducible = true;
    /* Another program may have taken the name meanwhile. */
    if (check_room(exporter, &draft, error) && write_file(exporter, &draft, error) &&
        check_output(exporter->trials->study, path, replace, error))
        return file_draft_commit(&draft, error);
    file_draft_discard(&draft);
    return false;
}

bool linksim_export(struct linksim_trials *trials, const char *path, bool replace, uint64_t first,
                    uint64_t *count, struct linksim_error *error)
{
    const locale_t host = api_enter();
    struct exporter exporter = {trials, first, *count};
    struct error cause;
    const bool done = export_trials(&exporter, path, replace, &cause);
    *count = done ? exporter.count : 0;
    arena_free(&exporter.arena);
    return api_leave(host, done, &cause, error);
}
