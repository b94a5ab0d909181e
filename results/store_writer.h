/* Attributes, and datasets with dimension scales, for the files that write the HDF5 file. */
#pragma once

#include <hdf5_hl.h>

#include "results/store_layout.h"

enum { MOST_RANK = RESULTS_MOST_AXES + 2 };

/* HDF5 calls fail harmlessly on a failed handle, so one sticky flag is checked at the end. */
struct writer {
    const struct results *results;
    hid_t text_type;
    struct arena arena;
    bool failed;
};

/* Dimensions with their open scales. */
struct shape {
    int rank;
    hsize_t sizes[MOST_RANK];
    hid_t scales[MOST_RANK];
};

static inline void note(struct writer *writer, int64_t status)
{
    writer->failed |= status < 0;
}

static inline void put_attribute(struct writer *writer, hid_t owner, const char *name, hid_t type,
                                 hsize_t count, const void *values)
{
    note(writer, store_put_attribute(owner, name, type, count, values));
}

static inline void put_text(struct writer *writer, hid_t owner, const char *name, const char *text)
{
    put_attribute(writer, owner, name, writer->text_type, 0, (const void *)&text);
}

static inline void put_integer(struct writer *writer, hid_t owner, const char *name,
                               int64_t integer)
{
    put_attribute(writer, owner, name, H5T_NATIVE_INT64, 0, &integer);
}

/* The caller closes it. */
static inline hid_t create_dataset(struct writer *writer, hid_t group, const char *name, hid_t type,
                                   const struct shape *shape, const void *values)
{
    const hid_t space = H5Screate_simple(shape->rank, shape->sizes, NULL);
    const hid_t dataset =
        H5Dcreate2(group, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    note(writer, H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    H5Sclose(space);
    return dataset;
}

static inline void put_dataset(struct writer *writer, hid_t group, const char *name, hid_t type,
                               const struct shape *shape, const void *values)
{
    const hid_t dataset = create_dataset(writer, group, name, type, shape, values);
    for (int dimension = 0; dimension < shape->rank; dimension++)
        note(writer, H5DSattach_scale(dataset, shape->scales[dimension], (unsigned)dimension));
    H5Dclose(dataset);
}

static inline void add_dimension(struct writer *writer, hid_t group, const struct axis *axis,
                                 struct shape *shape)
{
    const struct shape line = {.rank = 1, .sizes = {axis->count}};
    const hid_t scale =
        axis->numbers
            ? create_dataset(writer, group, axis->name, H5T_NATIVE_DOUBLE, &line, axis->numbers)
            : create_dataset(writer, group, axis->name, writer->text_type, &line, axis->labels);
    note(writer, H5DSset_scale(scale, axis->name));
    if (writer->results->noise_axis != NO_AXIS &&
        axis == &writer->results->axes[writer->results->noise_axis]) {
        put_text(writer, scale, "units", "dB");
        put_text(writer, scale, "definition", writer->results->snr_definition);
    }
    shape->sizes[shape->rank] = axis->count;
    shape->scales[shape->rank++] = scale;
}

/* A dimension that merely counts from 0. */
static inline void add_index(struct writer *writer, hid_t group, const char *name, size_t count,
                             struct shape *shape)
{
    const struct axis axis = {name, count, NULL, ARENA_NEW(&writer->arena, double, count)};
    for (size_t i = 0; axis.numbers && i < count; i++)
        axis.numbers[i] = (double)i;
    add_dimension(writer, group, &axis, shape);
}

/* Every group has its own scales: xarray takes coordinates only from the group that it opens. */
static inline struct shape open_shape_without(struct writer *writer, hid_t group, int32_t skipped)
{
    struct shape shape = {0};
    add_dimension(writer, group, &writer->results->variants, &shape);
    for (size_t axis = 0; axis < writer->results->axis_count; axis++)
        if ((int32_t)axis != skipped)
            add_dimension(writer, group, &writer->results->axes[axis], &shape);
    return shape;
}

static inline struct shape open_point_shape(struct writer *writer, hid_t group)
{
    return open_shape_without(writer, group, NO_AXIS);
}

static inline void close_shape(const struct shape *shape)
{
    for (int dimension = 0; dimension < shape->rank; dimension++)
        H5Dclose(shape->scales[dimension]);
}

static inline hid_t create_group(hid_t parent, const char *name)
{
    return H5Gcreate2(parent, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
}

/* The group /required, if the results are complete and have targets. */
void store_put_required(struct writer *writer, hid_t file);
