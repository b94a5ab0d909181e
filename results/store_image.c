/* The file is built in memory, because HDF5 cannot recover from a full disk. Nor can it from a
 * lack of memory, so the image's room is taken before it starts. */
#include <stdlib.h>
#include <string.h>

#include "core/file.h"
#include "results/required.h"
#include "results/seal.h"
#include "results/store_layout.h"

enum { GROWTH_BYTES = 1 << 18 };

/* A text of variable length has a reference, and an entry in a heap. */
static double text_bytes(const char *text)
{
    return 48 + (double)strlen(text);
}

static double scale_bytes(const struct axis *axis)
{
    double bytes = 2048; /* the header, and the references to and from the datasets */
    for (size_t i = 0; i < axis->count; i++)
        bytes += axis->numbers ? sizeof(double) : text_bytes(axis->labels[i]);
    return bytes;
}

/* Each has a group below /required. */
static size_t metrics_with_targets(const struct results *results)
{
    size_t count = 0;
    for (size_t m = 0; m < results->metric_count; m++)
        count += results->metrics[m].target_count > 0;
    return count;
}

static double required_bytes(const struct results *results)
{
    return (double)required_count(results) * REQUIRED_FIGURES * sizeof(double);
}

/* A little more than the size of the file. */
static double image_bytes(const struct results *results)
{
    enum { GROUP_BYTES = 8192, POINT_ARRAYS = 14, REASON_BYTES = 48, REQUIREMENT_BYTES = 160 };
    const double metrics = (double)results->metric_count;
    const double parameters = (double)results->parameter_count;
    double group = GROUP_BYTES + scale_bytes(&results->variants);
    for (size_t axis = 0; axis < results->axis_count; axis++)
        group += scale_bytes(&results->axes[axis]);
    const double tally = 8 * (2 * TALLY_GROUPS + TALLY_NAMED + POINT_ARRAYS) + REASON_BYTES;
    double bytes =
        GROWTH_BYTES + (2 * metrics + 4) * group + 2048 * parameters +
        (double)results->point_count * (metrics * tally + 8 * (parameters + 4) + REASON_BYTES) +
        (double)results->requirement_count * REQUIREMENT_BYTES + text_bytes(results->scenario) +
        text_bytes(results->scenario_resolved);
    const size_t curves = results_line_count(results, results->noise_axis);
    bytes += (double)(metrics_with_targets(results) + 1) * group + required_bytes(results) +
             (double)results->derived_count * (2048 + 8 * (double)curves);
    for (size_t curve = 0; curve < curves; curve++)
        bytes += 8 + text_bytes(results->settings[curve]);
    return bytes;
}

/* HDF5's cache and buffers, and the columns that are derived for it. */
static double working_bytes(const struct results *results)
{
    const double cache =
        6e6 + store_cache_bytes(results->metric_count + metrics_with_targets(results) / 2 +
                                results->derived_count / 16);
    return cache + required_bytes(results) +
           (double)results->point_count * 8 * (TALLY_GROUPS + TALLY_NAMED + 12);
}

double store_build_bytes(const struct results *results)
{
    return image_bytes(results) + working_bytes(results);
}

double store_results_bytes(size_t points, size_t metrics)
{
    return (double)points * (double)metrics * (sizeof(struct tally) + 4 * sizeof(double));
}

/* The image belongs to us and is only lent to HDF5, which saves a copy of it. */
struct loan {
    char *bytes;
    size_t capacity; /* without the room for the seal */
};

static void *lend(void *unused, size_t size, H5FD_file_image_op_t operation, void *context)
{
    (void)unused;
    (void)operation;
    struct loan *loan = context;
    if (size > loan->capacity) {
        char *grown = realloc(loan->bytes, size + SEAL_BYTES);
        if (!grown)
            return NULL;
        *loan = (struct loan){grown, size};
    }
    return loan->bytes;
}

static herr_t take_back(void *bytes, H5FD_file_image_op_t operation, void *context)
{
    (void)bytes;
    (void)operation;
    (void)context;
    return 0;
}

static void *share_context(void *context)
{
    return context;
}

static herr_t keep_context(void *context)
{
    (void)context;
    return 0;
}

/* The size of the image, or 0. */
static size_t build(const struct results *results, struct loan *loan)
{
    store_prepare_library();
    H5FD_file_image_callbacks_t callbacks = {.image_realloc = lend,
                                             .image_free = take_back,
                                             .udata_copy = share_context,
                                             .udata_free = keep_context,
                                             .udata = loan};
    /* HDF5 takes two open files of one name for the same, so each image has its own. */
    char name[64];
    snprintf(name, sizeof name, "/dev/null/image-%p", (void *)loan);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    const hid_t file = H5Pset_fapl_core(access, GROWTH_BYTES, false) >= 0 &&
                               H5Pset_file_image_callbacks(access, &callbacks) >= 0
                           ? H5Fcreate(name, H5F_ACC_TRUNC, H5P_DEFAULT, access)
                           : H5I_INVALID_HID;
    const bool filled =
        file >= 0 && store_fill(results, file) && H5Fflush(file, H5F_SCOPE_GLOBAL) >= 0;
    const ssize_t size = filled ? H5Fget_file_image(file, NULL, 0) : 0;
    const bool closed = H5Fclose(file) >= 0;
    H5Pclose(access);
    H5garbage_collect(); /* or its lists of free blocks would hold the next save's memory */
    return closed && size > 0 && (size_t)size <= loan->capacity ? (size_t)size : 0;
}

/* In pieces, as HDF5 would take it, so that the gaps in the heap count. */
static bool can_allocate(size_t bytes)
{
    enum { PIECE_BYTES = 1 << 15 };
    const size_t count = bytes / PIECE_BYTES + 1;
    void **pieces = (void **)calloc(count, sizeof *pieces);
    size_t taken = 0;
    for (; pieces && taken < count; taken++) {
        pieces[taken] = malloc(PIECE_BYTES);
        if (!pieces[taken])
            break;
    }
    for (size_t i = 0; i < taken; i++)
        free(pieces[i]);
    free((void *)pieces);
    return taken == count;
}

static void free_loan(void *loan)
{
    free(((struct loan *)loan)->bytes);
}

bool store_build(const struct results *results, const char *path, struct arena *arena,
                 struct store_image *image, struct error *error)
{
    struct loan *loan = ARENA_NEW(arena, struct loan, 1);
    if (!loan || !arena_defer(arena, free_loan, loan))
        return FAIL_MEMORY(error);
    const size_t capacity = (size_t)image_bytes(results);
    *loan = (struct loan){malloc(capacity + SEAL_BYTES), capacity};
    if (!loan->bytes || !can_allocate((size_t)working_bytes(results)))
        return FAIL(
            error, ERROR_RUNTIME,
            "%s: cannot write: there is no room for the %.0f MB of memory that saving needs", path,
            store_build_bytes(results) / 1e6);
    const size_t size = build(results, loan);
    if (size == 0)
        return FAIL(error, ERROR_RUNTIME, "%s: HDF5 could not build the file", path);
    *image = (struct store_image){loan->bytes, size + SEAL_BYTES, seal_append(loan->bytes, size)};
    return true;
}

bool store_write(const struct results *results, const char *path, struct error *error)
{
    struct arena arena = {0};
    struct store_image image;
    const bool written = store_build(results, path, &arena, &image, error) &&
                         file_replace(path, image.bytes, image.size, error);
    arena_free(&arena);
    return written;
}
