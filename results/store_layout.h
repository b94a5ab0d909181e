/* What the writer and the reader of the HDF5 file share. */
#pragma once

#include <hdf5.h>
#include <stddef.h>

#include "results/store.h"

/* The datasets under /state/metrics/NAME, as fields of struct tally. */
struct tally_field {
    const char *name;
    size_t offset;
    size_t width; /* doubles per point */
};

static const struct tally_field tally_fields[] = {
    {"group_events", offsetof(struct tally, events), TALLY_GROUPS},
    {"group_opportunities", offsetof(struct tally, opportunities), TALLY_GROUPS},
    {"events_squared", offsetof(struct tally, events_squared), 1},
    {"opportunities_squared", offsetof(struct tally, opportunities_squared), 1},
    {"events_times_opportunities", offsetof(struct tally, cross), 1},
    {"event_trials", offsetof(struct tally, event_trials), 1},
};

/* Variable-length UTF-8, as an array of pointers in memory. The caller closes it. */
static inline hid_t store_text_type(void)
{
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

/* A count of 0 makes a scalar. Negative after a failure. */
static inline herr_t store_put_attribute(hid_t owner, const char *name, hid_t type, hsize_t count,
                                         const void *values)
{
    const hid_t space = count ? H5Screate_simple(1, &count, NULL) : H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    const herr_t status = H5Awrite(attribute, type, values);
    H5Aclose(attribute);
    H5Sclose(space);
    return status;
}

/* Before any other call of HDF5. Its clean-up at exit would trip over what a damaged file, or a
 * lack of memory, leaves open. */
static inline void store_prepare_library(void)
{
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

/* HDF5's cache of headers grows with the metrics until it is full. Measured with HDF5 1.10. */
static inline double store_cache_bytes(size_t metrics)
{
    return 1.8e5 * (double)(metrics < 200 ? metrics : 200);
}

/* Writes the results into an empty, open file. */
bool store_fill(const struct results *results, hid_t file);

/* Reads an open file. Gives one of the outcomes of results/store.h, but never STORE_READ_EDITED. */
enum store_outcome store_extract(hid_t file, const char *path, struct arena *arena,
                                 struct results *results, struct error *error);
