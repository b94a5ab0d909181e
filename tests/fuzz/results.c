/* A results file with the edits that the bytes describe: attributes and arrays removed, reshaped,
 * or given other values. Random bytes would hardly get past HDF5's own checks; tests/test_store.c
 * has those. Whatever is read is then shown, drawn, merged and continued. */
#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/file.h"
#include "core/units.h"
#include "plots/curves.h"
#include "plots/script.h"
#include "results/export.h"
#include "results/merge.h"
#include "results/seal.h"
#include "results/store.h"
#include "results/store_layout.h"
#include "sim/engine/engine.h"
#include "sim/engine/resume.h"
#include "tests/fuzz/fuzz.h"

enum { MOST_ITEMS = 512, MOST_VALUES = 4096, EDIT_BYTES = 5, MOST_EDITS = 6 };

static const char scenario[] =
    "{link: channel_selection, receiver: {estimator: matched, energy_threshold: 2}, stop: {trials: "
    "64}, "
    "sweep: {snr_db: [-20, -15, -5], channel.profile: [awgn]}, compare: {a: {}, b: {seed: 2}}, "
    "targets: {ack_missed: 0.1, throughput: 0.5}, requirements: [{metric: ack_missed, limit: 0.1, "
    "snr_db: -12}]}";

static struct {
    struct arena arena;
    struct text image;
    char path[64];
    size_t count;
    struct item {
        const char *path, *attribute; /* the second is NULL for an array */
    } items[MOST_ITEMS];
} original;

static void load(struct study *study, struct arena *arena)
{
    struct error error;
    if (!study_load(&(struct scenario_source){"fuzz", scenario, strlen(scenario)}, STUDY_TO_RUN,
                    arena, study, &error) ||
        !study_make_shard(study, (struct shard){0, 2}, arena, &error))
        abort();
}

static void add_item(const char *path, const char *attribute)
{
    if (original.count < MOST_ITEMS)
        original.items[original.count++] =
            (struct item){arena_copy_text(&original.arena, path),
                          attribute ? arena_copy_text(&original.arena, attribute) : NULL};
}

static herr_t list_attribute(hid_t object, const char *name, const H5A_info_t *info, void *path)
{
    (void)object, (void)info;
    add_item(path, name);
    return 0;
}

/* Two metrics stand for all, and the copies of the axes are never read. */
static herr_t list_link(hid_t file, const char *path, const H5L_info_t *info, void *unused)
{
    (void)info, (void)unused;
    if ((strstr(path, "metrics/") && !strstr(path, "ack_missed") && !strstr(path, "throughput")) ||
        strstr(path, "/variant") || strstr(path, "/channel.profile"))
        return 0;
    const hid_t object = H5Oopen(file, path, H5P_DEFAULT);
    if (H5Iget_type(object) == H5I_DATASET)
        add_item(path, NULL);
    else
        H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, NULL, list_attribute, (void *)path);
    H5Oclose(object);
    return 0;
}

static void remove_file(void)
{
    unlink(original.path);
}

static void make_original(void)
{
    struct study study;
    struct error error;
    gsl_set_error_handler_off();
    snprintf(original.path, sizeof original.path, "%s/linksim-fuzz-%ld.h5", P_tmpdir,
             (long)getpid());
    load(&study, &original.arena);
    if (!engine_run(&study, &(struct engine_options){.threads = 1}, &error) ||
        !store_write(&study.results, original.path, &error) ||
        !file_read(original.path, SIZE_MAX - 1, &original.image, &error) ||
        atexit(remove_file) != 0)
        abort();
    const hid_t file = H5Fopen(original.path, H5F_ACC_RDONLY, H5P_DEFAULT);
    H5Aiterate2(file, H5_INDEX_NAME, H5_ITER_INC, NULL, list_attribute, "/");
    H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, list_link, NULL);
    H5Fclose(file);
}

struct contents {
    hsize_t count;
    bool is_text;
    double numbers[MOST_VALUES];
    const char *texts[MOST_VALUES];
};

static void take_out(hid_t file, struct item item, hid_t text_type, struct contents *contents,
                     struct arena *arena)
{
    const hid_t object =
        item.attribute ? H5Aopen_by_name(file, item.path, item.attribute, H5P_DEFAULT, H5P_DEFAULT)
                       : H5Dopen2(file, item.path, H5P_DEFAULT);
    if (object < 0)
        return;
    const hid_t space = item.attribute ? H5Aget_space(object) : H5Dget_space(object);
    const hid_t type = item.attribute ? H5Aget_type(object) : H5Dget_type(object);
    contents->count = (hsize_t)H5Sget_simple_extent_npoints(space);
    contents->is_text = H5Tget_class(type) == H5T_STRING;
    void *into = contents->is_text ? (void *)contents->texts : contents->numbers;
    const hid_t as = contents->is_text ? text_type : H5T_NATIVE_DOUBLE;
    item.attribute ? H5Aread(object, as, into)
                   : H5Dread(object, as, H5S_ALL, H5S_ALL, H5P_DEFAULT, into);
    for (size_t i = 0; contents->is_text && i < contents->count; i++)
        arena_defer(arena, free, (void *)contents->texts[i]);
    H5Tclose(type);
    H5Sclose(space);
    H5Idec_ref(object);
    item.attribute ? H5Adelete_by_name(file, item.path, item.attribute, H5P_DEFAULT)
                   : H5Ldelete(file, item.path, H5P_DEFAULT);
}

static void put_back(hid_t file, struct item item, hid_t text_type, const struct contents *contents)
{
    const hid_t type = contents->is_text ? text_type : H5T_NATIVE_DOUBLE;
    const void *from = contents->is_text ? (const void *)contents->texts : contents->numbers;
    const hid_t space = H5Screate_simple(1, &contents->count, NULL);
    const hid_t object =
        item.attribute
            ? H5Acreate_by_name(file, item.path, item.attribute, type, space, H5P_DEFAULT,
                                H5P_DEFAULT, H5P_DEFAULT)
            : H5Dcreate2(file, item.path, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    item.attribute ? H5Awrite(object, type, from)
                   : H5Dwrite(object, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, from);
    H5Idec_ref(object);
    H5Sclose(space);
}

static void edit(hid_t file, const uint8_t bytes[EDIT_BYTES], struct arena *arena)
{
    enum change { REMOVE, RESIZE, RETYPE, SET_ALL, SET_ONE, CHANGES };
    static const double numbers[] = {0,   1,      -1,   2,     3,      0.5,      1e-320, 1e-30,
                                     1e9, 0x1p53, 1e37, 1e300, -1e300, INFINITY, NAN,    -15};
    static const char *const texts[] = {"",
                                        "snr_db",
                                        "variant",
                                        "mean",
                                        "rate",
                                        "ack_missed",
                                        "throughput",
                                        "skipped",
                                        "channel.profile",
                                        "/",
                                        "%s%n",
                                        "\xFF\xC0",
                                        "link: modem",
                                        "unfinished",
                                        "a\nb",
                                        ".."};
    const struct item item = original.items[(bytes[0] | (size_t)bytes[1] << 8) % original.count];
    const enum change change = bytes[2] % CHANGES;
    const hid_t text_type = store_text_type();
    struct contents *contents = ARENA_NEW(arena, struct contents, 1);
    take_out(file, item, text_type, contents, arena);
    contents->count = change == RESIZE ? bytes[3] % 16 : contents->count;
    contents->is_text ^= change == RETYPE;
    for (size_t i = 0; i < contents->count; i++) {
        if (change == SET_ALL || (change == SET_ONE && i == bytes[3] % contents->count)) {
            contents->numbers[i] = numbers[bytes[4] % COUNT_OF(numbers)];
            contents->texts[i] = texts[bytes[4] % COUNT_OF(texts)];
        }
    }
    if (change != REMOVE)
        put_back(file, item, text_type, contents);
    H5Tclose(text_type);
}

static void write_image(const struct text *image)
{
    FILE *file = fopen(original.path, "wbe");
    if (!file || fwrite(image->bytes, 1, image->length, file) != image->length || fclose(file) != 0)
        abort();
}

/* With a seal the file is read in this process, where the fuzzer can see it. */
static void seal_file(void)
{
    struct text image = {0};
    struct error error;
    if (!file_read(original.path, SIZE_MAX - 1, &image, &error))
        abort();
    text_append_bytes(&image, (const char[SEAL_BYTES]){0}, SEAL_BYTES);
    seal_append(image.bytes, image.length - SEAL_BYTES);
    write_image(&image);
    text_free(&image);
}

static void use(const struct results *results, struct arena *arena)
{
    struct text out = {0};
    struct error error;
    export_table(results, &out);
    export_csv(results, &out);
    export_json(results, &out);
    export_error_trials(results, &out);
    export_requirements_csv(results, &out);
    const struct figure *figure = curves_figure(
        &(struct curve_request){1, results, (const char *const[]){"a"}}, arena, &error);
    if (figure)
        script_write(figure, "svg", true, NULL, &out, &error);

    struct study study;
    struct merger merger;
    load(&study, arena);
    resume_from(&study, results, "a", &error);
    study.results.shard.index = 1;
    if (merge_start(&merger, results, "a", arena, &error) &&
        merge_add(&merger, &study.results, "b", &error)) {
        merge_finish(&merger);
        export_table(&merger.sum, &out);
    }
    text_free(&out);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    if (original.count == 0)
        make_original();
    struct arena arena = {0};
    write_image(&original.image);
    const hid_t file = H5Fopen(original.path, H5F_ACC_RDWR, H5P_DEFAULT);
    for (size_t i = 0; i < MIN(count / EDIT_BYTES, MOST_EDITS); i++)
        edit(file, &bytes[i * EDIT_BYTES], &arena);
    H5Fclose(file);
    seal_file();
    struct results results;
    struct error error;
    if (store_read(original.path, &arena, &results, &error))
        use(&results, &arena);
    arena_free(&arena);
    return 0;
}
