/* How much more memory this process may take. */
#pragma once

#include "core/error.h"

struct memory_limit {
    double bytes;     /* infinite if there is no limit */
    double used;      /* of them, by this process */
    const char *name; /* for a message: "ulimit -v" */
};

/* The tightest limit of each kind. */
struct memory_limits {
    struct memory_limit
        resident;               /* 80% of the machine's, or the control group's; others share it */
    struct memory_limit mapped; /* ulimit -v or -d, where a thread's whole stack counts */
    double stack_bytes;         /* of a further thread */
};

struct memory_limits memory_limits(void);

static inline double memory_room(struct memory_limit limit)
{
    return limit.bytes > limit.used ? limit.bytes - limit.used : 0;
}

/* The least limit of a process's control group and of those above it, in version 1 or 2; or
 * infinity. `process` is its folder in /proc. */
double memory_cgroup_limit(const char *process);

/* Records "PATH: ACTION needs about ... more, but ...", and is false. `path` may be NULL. */
bool memory_refuse(struct memory_limit limit, double bytes, const char *path, const char *action,
                   struct error *error);

/* Refuses in that way unless so many more bytes fit. */
bool memory_check(double bytes, const char *path, const char *action, struct error *error);
