#include "core/memory.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    const int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length < (int)sizeof path ? fopen(path, "re") : NULL;
}

/* The number on the first line that begins with `label`. */
static double number_in(const char *folder, const char *name, const char *label, double otherwise)
{
    FILE *file = open_in(folder, name);
    if (!file)
        return otherwise;
    char line[256];
    bool found = false;
    while (!found && fgets(line, sizeof line, file))
        found = strncmp(line, label, strlen(label)) == 0;
    fclose(file);
    char *end = NULL;
    const double number = found ? strtod(line + strlen(label), &end) : 0;
    return found && end > line + strlen(label) ? number : otherwise;
}

static bool lists_memory(const char *commas)
{
    for (size_t length = 0; *commas; commas += length + (commas[length] == ',')) {
        length = strcspn(commas, ",");
        if (length == strlen("memory") && strncmp(commas, "memory", length) == 0)
            return true;
    }
    return false;
}

enum cgroup_version { CGROUP_V1, CGROUP_V2 };

/* The lines are ID:CONTROLLERS:GROUP, and version 2 names no controllers. */
static bool find_group(const char *process, enum cgroup_version version, char group[PATH_MAX])
{
    FILE *file = open_in(process, "cgroup");
    if (!file)
        return false;
    char line[PATH_MAX];
    bool found = false;
    while (!found && fgets(line, sizeof line, file)) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        found = rest && (version == CGROUP_V2 ? !*controllers : lists_memory(controllers));
        if (found)
            snprintf(group, PATH_MAX, "%.*s", (int)strcspn(rest, "\n"), rest);
    }
    fclose(file);
    return found;
}

/* `root` is the group that the mount shows at its top: in a container, the container's own. */
static double limit_under(const char *mount, const char *root, const char *group, const char *name)
{
    const size_t hidden = strcmp(root, "/") == 0 ? 0 : strlen(root);
    char folder[PATH_MAX];
    if (strncmp(group, root, hidden) != 0 || (group[hidden] && group[hidden] != '/') ||
        snprintf(folder, sizeof folder, "%s%s", mount, group + hidden) >= (int)sizeof folder)
        return HUGE_VAL;
    double least = HUGE_VAL;
    for (char *end = strchr(folder, '\0'); end; end = strrchr(folder + strlen(mount), '/')) {
        *end = '\0';
        least = fmin(least, number_in(folder, name, "", HUGE_VAL));
    }
    return least < 0x1p62 ? least : HUGE_VAL; /* version 1 writes "none" as nearly 2^63 */
}

/* A line of mountinfo: ID PARENT DEVICE ROOT MOUNT ... - TYPE SOURCE OPTIONS. */
static double limit_of_mount(const char *process, char *line)
{
    enum { ROOT = 3, MOUNT = 4, TYPE = 0, OPTIONS = 2 };
    char *tail = strstr(line, " - cgroup");
    if (!tail)
        return HUGE_VAL;
    tail += strlen(" - ");
    const char *before[MOUNT + 1];
    const char *after[OPTIONS + 1];
    for (int i = 0; i <= OPTIONS; i++)
        after[i] = strsep(&tail, " \n");
    for (int i = 0; i <= MOUNT; i++)
        before[i] = strsep(&line, " ");
    if (!before[MOUNT] || !after[OPTIONS])
        return HUGE_VAL;
    const enum cgroup_version version = strcmp(after[TYPE], "cgroup2") == 0 ? CGROUP_V2 : CGROUP_V1;
    char group[PATH_MAX];
    if ((version == CGROUP_V1 && !lists_memory(after[OPTIONS])) ||
        !find_group(process, version, group))
        return HUGE_VAL;
    return limit_under(before[MOUNT], before[ROOT], group,
                       version == CGROUP_V2 ? "memory.max" : "memory.limit_in_bytes");
}

double memory_cgroup_limit(const char *process)
{
    FILE *mounts = open_in(process, "mountinfo");
    if (!mounts)
        return HUGE_VAL;
    double least = HUGE_VAL;
    char line[2 * PATH_MAX];
    while (fgets(line, sizeof line, mounts))
        least = fmin(least, limit_of_mount(process, line));
    fclose(mounts);
    return least;
}

static double used_bytes(const char *label)
{
    return 1024 * number_in("/proc/self", "status", label, 0);
}

static double soft_limit(unsigned resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
               ? (double)limit.rlim_cur
               : HUGE_VAL;
}

/* OMP_STACKSIZE is in kilobytes unless it ends in B, K, M or G. */
static double stack_bytes(void)
{
    static const char units[] = "BKMG";
    const char *setting = getenv("OMP_STACKSIZE");
    char *end = NULL;
    const double size = strtod(setting ? setting : "", &end);
    if (size > 0) {
        const char *unit = strchr(units, toupper((unsigned char)end[strspn(end, " ")]));
        return size * pow(1024, unit && *unit ? (double)(unit - units) : 1);
    }
    const double limit = soft_limit(RLIMIT_STACK);
    return isfinite(limit) ? limit : 0x1p23;
}

static struct memory_limit tighter(struct memory_limit a, struct memory_limit b)
{
    return memory_room(b) < memory_room(a) ? b : a;
}

struct memory_limits memory_limits(void)
{
    const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double resident = used_bytes("RssAnon:");
    const struct memory_limit machine = {0.8 * installed, resident, "80% of this machine's memory"};
    const struct memory_limit group = {memory_cgroup_limit("/proc/self"), resident,
                                       "the limit of this job or container"};
    const struct memory_limit all = {soft_limit(RLIMIT_AS), used_bytes("VmSize:"), "ulimit -v"};
    const struct memory_limit data = {soft_limit(RLIMIT_DATA), used_bytes("VmData:"), "ulimit -d"};
    return (struct memory_limits){tighter(machine, group), tighter(all, data), stack_bytes()};
}

bool memory_refuse(struct memory_limit limit, double bytes, const char *path, const char *action,
                   struct error *error)
{
    return FAIL(error, ERROR_RUNTIME,
                "%s%s%s needs about %.0f MB more memory, but %s (%.0f MB) leaves %.0f MB",
                path ? path : "", path ? ": " : "", action, ceil(bytes / 1e6), limit.name,
                limit.bytes / 1e6, floor(memory_room(limit) / 1e6));
}

bool memory_check(double bytes, const char *path, const char *action, struct error *error)
{
    if (bytes < 1e6) /* not worth reading the limits for */
        return true;
    const struct memory_limits limits = memory_limits();
    const struct memory_limit limit = tighter(limits.resident, limits.mapped);
    return bytes <= memory_room(limit) || memory_refuse(limit, bytes, path, action, error);
}
