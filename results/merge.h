/* Adding up the shards of a study, one at a time, so that memory does not grow with their number.
 */
#pragma once

#include "core/text.h"
#include "results/results.h"

struct merger {
    struct results sum;
    const char **paths; /* [shard]: NULL until it has been added */
    const char *first_path;
    uint64_t *ends; /* [point]: behind the last trial of any shard */
    struct arena *arena;
};

/* The first shard becomes the sum, so its memory and every path must outlive the merger. */
bool merge_start(struct merger *merger, const struct results *first, const char *path,
                 struct arena *arena, struct error *error);

/* Refuses another study, and a shard that is already there. */
bool merge_add(struct merger *merger, const struct results *part, const char *path,
               struct error *error);

/* Gives the number of missing shards, and appends them as "1, 4-6". */
size_t merge_missing(const struct merger *merger, struct text *out);

/* Makes the sum a whole run if its trials have no gaps. With a shard missing it is incomplete. */
void merge_finish(struct merger *merger);

/* Whether `earlier` is no shard, is of the same study as the sum, and has no more trials at any
 * point. */
bool merge_supersedes(const struct merger *merger, const struct results *earlier);
