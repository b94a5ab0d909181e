#include "results/merge.h"

#include <math.h>
#include <string.h>

#include "core/units.h"
#include "results/own_receivers.h"
#include "results/releases.h"

static bool check_is_shard(const struct results *part, const char *path, struct error *error)
{
    return (part->shard.index != SHARDS_MERGED && part->block_trials) ||
           FAIL(error, ERROR_INPUT, "%s: not a shard; merge takes the files of 'run --shard I/N'",
                path);
}

static void note_part(struct merger *merger, const struct results *part, const char *path)
{
    merger->paths[part->shard.index] = path;
    for (size_t point = 0; point < part->point_count; point++) {
        const uint64_t block_trials = part->block_trials[point];
        if (part->trials[point] > 0)
            merger->ends[point] =
                MAX(merger->ends[point],
                    shard_trial(part->shard, block_trials, part->trials[point] - 1) + 1);
    }
}

bool merge_start(struct merger *merger, const struct results *first, const char *path,
                 struct arena *arena, struct error *error)
{
    if (!check_is_shard(first, path, error))
        return false;
    *merger = (struct merger){*first, ARENA_NEW(arena, const char *, (size_t)first->shard.count),
                              path, ARENA_NEW(arena, uint64_t, first->point_count), arena};
    if (!merger->paths || !merger->ends)
        return FAIL_MEMORY(error);
    note_part(merger, first, path);
    return true;
}

/* The same curves, points and metrics. */
static bool same_layout(const struct results *a, const struct results *b)
{
    bool same = a->point_count == b->point_count && a->metric_count == b->metric_count &&
                a->axis_count == b->axis_count && a->noise_axis == b->noise_axis;
    for (size_t axis = 0; same && axis < a->axis_count; axis++) {
        same = a->axes[axis].count == b->axes[axis].count &&
               strcmp(a->axes[axis].name, b->axes[axis].name) == 0;
        for (size_t i = 0; same && i < a->axes[axis].count; i++)
            same = strcmp(a->axes[axis].labels[i], b->axes[axis].labels[i]) == 0;
    }
    for (size_t m = 0; same && m < a->metric_count; m++)
        same = strcmp(a->metrics[m].name, b->metrics[m].name) == 0;
    for (size_t curve = 0; same && curve < results_line_count(a, a->noise_axis); curve++)
        same = strcmp(a->settings[curve], b->settings[curve]) == 0;
    return same;
}

/* The first line of `text`, other than the title, that differs from that of `other`; or NULL. */
static const char *first_difference(const char *text, const char *other)
{
    while (*text || *other) {
        const size_t length = strcspn(text, "\n");
        const bool titles = strncmp(text, "title:", 6) == 0 && strncmp(other, "title:", 6) == 0;
        if (!titles && strncmp(text, other, length + 1) != 0)
            return text + strspn(text, " ");
        text += length + (text[length] != '\0');
        other += strcspn(other, "\n");
        other += *other != '\0';
    }
    return NULL;
}

/* The scenarios are the same, but they do not hold the version of an own receiver. */
static bool check_receivers(const struct merger *merger, const struct results *part,
                            const char *path, struct error *error)
{
    const struct results *sum = &merger->sum;
    const size_t curves =
        MIN(results_line_count(sum, sum->noise_axis), results_line_count(part, part->noise_axis));
    for (size_t curve = 0; curve < curves; curve++) {
        const char *ours = own_receiver_in(sum->settings[curve]);
        const char *theirs = own_receiver_in(part->settings[curve]);
        if (ours && theirs && strncmp(ours, theirs, strcspn(ours, "\n") + 1) != 0)
            return FAIL(error, ERROR_INPUT, "%s is of the receiver '%.*s', but %s is of '%.*s'",
                        path, (int)strcspn(theirs, "\n"), theirs, merger->first_path,
                        (int)strcspn(ours, "\n"), ours);
    }
    return true;
}

static bool check_fits(const struct merger *merger, const struct results *part, const char *path,
                       struct error *error)
{
    const struct results *sum = &merger->sum;
    /* A later release writes out more keys. Then the curves' settings tell whether it is the same.
     */
    const bool comparable =
        strcmp(part->program_version, sum->program_version) == 0 || !same_layout(sum, part);
    const char *line =
        comparable ? first_difference(part->scenario_resolved, sum->scenario_resolved) : NULL;
    if (line)
        return FAIL(error, ERROR_INPUT, "%s holds a different study from %s: it has '%.*s'", path,
                    merger->first_path, (int)MIN(strcspn(line, "\n"), 80), line);
    if (part->shard.count != sum->shard.count)
        return FAIL(error, ERROR_INPUT, "%s is one of %d shards, but %s is one of %d", path,
                    part->shard.count, merger->first_path, sum->shard.count);
    if (!check_receivers(merger, part, path, error))
        return false;
    if (!same_layout(sum, part) || sum->parameter_count != part->parameter_count ||
        memcmp(sum->block_trials, part->block_trials, sum->point_count * sizeof(uint64_t)) != 0)
        return FAIL(
            error, ERROR_INPUT,
            "%s and %s are laid out differently; run all shards with one version of linksim", path,
            merger->first_path);
    const char *earlier = merger->paths[part->shard.index];
    return !earlier || FAIL(error, ERROR_INPUT, "shard %d of %d is repeated: %s and %s",
                            part->shard.index, part->shard.count, earlier, path);
}

/* The reason that says most about the sum's precision: later ones in the list mean less of it. */
static enum stop_reason weaker_reason(enum stop_reason a, enum stop_reason b)
{
    return a == STOP_UNFINISHED || b == STOP_UNFINISHED ? STOP_UNFINISHED : MAX(a, b);
}

/* A shard of release 0.2.0 has none, whichever comes first. */
static bool adopt_derived(struct results *sum, const struct results *part, struct arena *arena)
{
    if (sum->derived_count > 0 || part->derived_count == 0)
        return true;
    const size_t curves = results_line_count(sum, sum->noise_axis);
    sum->derived = ARENA_NEW(arena, struct parameter, part->derived_count);
    for (size_t i = 0; sum->derived && i < part->derived_count; i++) {
        double *values = ARENA_NEW(arena, double, curves);
        if (!values)
            return false;
        memcpy(values, part->derived[i].values, curves * sizeof *values);
        sum->derived[sum->derived_count++] =
            (struct parameter){arena_copy_text(arena, part->derived[i].name), values};
    }
    return !arena->failed;
}

bool merge_add(struct merger *merger, const struct results *part, const char *path,
               struct error *error)
{
    struct results *sum = &merger->sum;
    if (!check_is_shard(part, path, error) || !check_fits(merger, part, path, error))
        return false;
    for (size_t i = 0; i < part->releases.count; i++)
        if (!releases_add(&sum->releases, part->releases.names[i], merger->arena))
            return FAIL_MEMORY(error);
    if (!adopt_derived(sum, part, merger->arena))
        return FAIL_MEMORY(error);
    note_part(merger, part, path);
    for (size_t point = 0; point < sum->point_count; point++) {
        if (part->trials[point] == 0 && part->stopped_by[point] != STOP_UNFINISHED)
            continue; /* the study was too short to give this shard a block */
        const bool was_idle = sum->trials[point] == 0 && sum->stopped_by[point] != STOP_UNFINISHED;
        sum->stopped_by[point] =
            was_idle ? part->stopped_by[point]
                     : weaker_reason(sum->stopped_by[point], part->stopped_by[point]);
        sum->trials[point] += part->trials[point];
        for (size_t m = 0; m < sum->metric_count; m++)
            tally_add(&sum->metrics[m].tallies[point], &part->metrics[m].tallies[point]);
        for (size_t i = 0; i < sum->parameter_count; i++)
            if (isnan(sum->parameters[i].values[point]))
                sum->parameters[i].values[point] = part->parameters[i].values[point];
    }
    return true;
}

size_t merge_missing(const struct merger *merger, struct text *out)
{
    const int32_t count = merger->sum.shard.count;
    size_t missing = 0;
    for (int32_t index = 0; index < count; index++) {
        if (merger->paths[index])
            continue;
        const int32_t first = index;
        while (index + 1 < count && !merger->paths[index + 1])
            index++;
        text_printf(out, "%s%d", missing ? ", " : "", first);
        if (index > first)
            text_printf(out, "%s%d", index > first + 1 ? "-" : ", ", index);
        missing += (size_t)(index - first + 1);
    }
    return missing;
}

void merge_finish(struct merger *merger)
{
    struct results *sum = &merger->sum;
    bool all_there = true;
    for (int32_t index = 0; index < sum->shard.count; index++)
        all_there &= merger->paths[index] != NULL;
    bool gapless = true;
    for (size_t point = 0; point < sum->point_count; point++) {
        gapless &= sum->trials[point] == merger->ends[point];
        if (!all_there)
            sum->stopped_by[point] = STOP_UNFINISHED;
    }
    sum->shard = gapless ? (struct shard){0, 1} : (struct shard){SHARDS_MERGED, sum->shard.count};
    sum->block_trials = NULL;
}

bool merge_supersedes(const struct merger *merger, const struct results *earlier)
{
    bool covered = !earlier->block_trials && same_layout(&merger->sum, earlier);
    for (size_t point = 0; covered && point < earlier->point_count; point++)
        covered = earlier->trials[point] <= merger->sum.trials[point];
    return covered;
}
