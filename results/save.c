#include "results/save.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/file.h"
#include "core/units.h"
#include "results/releases.h"
#include "results/seal.h"
#include "results/store.h"

/* How to get the format that an ending promises; NULL if it promises no other than HDF5. */
static const char *advice_for(const char *extension)
{
    static const struct {
        const char *endings, *advice; /* each ending is followed by a blank */
    } formats[] = {
        {".csv .tsv .xls .xlsx .ods .parquet ", "'linksim show FILE.h5 --csv' prints them as CSV"},
        {".json .jsonl .xml .yaml .yml ", "'linksim show FILE.h5 --json' prints them as JSON"},
        {".txt .log .md .html .tex ", "'linksim show FILE.h5' prints them as text"},
        {".png .svg .pdf .jpg .jpeg .gif .eps .ps .tif .tiff .bmp .fig ",
         "'linksim plot FILE.h5 -o FIGURE' draws them as PNG, SVG or PDF"},
        {".gp ", "'linksim plot FILE.h5 -o FIGURE --script' writes gnuplot's source"},
        {".mat ", "MATLAB reads that with h5read"},
        {".npy .npz .pkl .pickle ", "Python reads that with h5py or xarray"},
        {".sigmf .sigmf-data .sigmf-meta ",
         "'linksim trace SCENARIO --sigmf NAME' records samples"},
        {".gz .bz2 .xz .zst .zip .tar ", "pack it afterwards"},
    };
    char word[NAME_MAX + 2];
    snprintf(word, sizeof word, "%s ", extension);
    for (size_t i = 0; *extension && i < COUNT_OF(formats); i++)
        if (strcasestr(formats[i].endings, word))
            return formats[i].advice;
    return NULL;
}

static bool check_ending(const char *path, struct error *error)
{
    const char *advice = advice_for(file_extension(path));
    return !advice || FAIL(error, ERROR_INPUT,
                           "%s: results are saved as HDF5, not as %s; name a FILE.h5, and %s", path,
                           file_extension(path), advice);
}

/* Results that already bear a misleading name can still be continued. */
static bool check_name(const char *path, enum save_mode mode, struct error *error)
{
    char target[PATH_MAX];
    return (mode != SAVE_FRESH && seal_finds_hdf5(path)) ||
           (check_ending(path, error) &&
            (!file_follow_links(path, target) || check_ending(target, error)));
}

bool save_open(struct save_file *file, const char *path, enum save_mode mode, const char *release,
               struct arena *arena, struct error *error)
{
    *file = (struct save_file){.path = path, .mode = mode, .release = release, .arena = arena};
    if (!check_name(path, mode, error))
        return false;
    file->is_claimed = file_claim(path, arena, &file->refusal);
    if (!file->is_claimed && !(mode == SAVE_CONTINUE && seal_finds_hdf5(path))) {
        *error = file->refusal;
        return false;
    }
    const bool exists = file_exists(path);
    file->has_earlier = exists && mode != SAVE_FRESH;
    file->is_expendable = exists && mode == SAVE_FRESH;
    file->fingerprint = seal_fingerprint(path); /* before the reading, so that no change slips by */
    return true;
}

static bool add_releases(struct releases *to, struct releases more, struct arena *arena)
{
    bool added = true;
    for (size_t i = 0; added && i < more.count; i++)
        added = releases_add(to, more.names[i], arena);
    return added;
}

bool save_read_earlier(struct save_file *file, struct arena *arena, struct results *earlier,
                       struct error *error)
{
    struct error cause;
    const enum store_outcome outcome = store_examine(file->path, arena, earlier, &cause);
    if (outcome == STORE_OUT_OF_REACH)
        return FAIL(error, cause.kind, "%s. The file is left as it is", cause.message);
    if (outcome == STORE_UNUSABLE)
        return FAIL(error, cause.kind, "%s; choose another file with -o%s", cause.message,
                    file->is_claimed ? ", or replace it with --fresh" : "");
    file->is_expendable = outcome == STORE_READ;
    return file->mode != SAVE_CONTINUE ||
           add_releases(&file->releases, earlier->releases, file->arena) || FAIL_MEMORY(error);
}

/* A shard's copy has its mark in front, where no pattern that gathers the shards expects it. */
static bool name_copy(const char *target, bool is_shard, unsigned number, char copy[PATH_MAX])
{
    enum { LONGEST_STEM = NAME_MAX - 32 };
    const char *name = file_base_name(target);
    const int folder = (int)(name - target);
    const int stem = (int)MIN(file_extension(target) - name, LONGEST_STEM);
    const int length =
        is_shard
            ? snprintf(copy, PATH_MAX, "%.*sedited-%u.%.*s.h5", folder, target, number, stem, name)
            : snprintf(copy, PATH_MAX, "%.*s%.*s.edited-%u.h5", folder, target, stem, name, number);
    return length < PATH_MAX;
}

/* The file itself gets the other name. That takes no room, and a program that still has it open
 * goes on writing to what is kept. Gives 0, or an errno. */
static int set_aside(const char *target, bool is_shard, char copy[PATH_MAX])
{
    for (unsigned number = 1; name_copy(target, is_shard, number, copy); number++) {
        if (link(target, copy) == 0)
            return 0;
        if (errno != EEXIST && !file_exists(copy)) /* a file system without hard links */
            return rename(target, copy) == 0 ? 0 : errno;
    }
    return ENAMETOOLONG;
}

static bool set_aside_and_commit(struct save_file *file, const struct file_draft *draft,
                                 bool is_shard, const char *reason, struct error *error)
{
    char copy[PATH_MAX];
    const int cause = set_aside(draft->target, is_shard, copy);
    if (cause) {
        file_draft_discard(draft);
        return FAIL(error, ERROR_RUNTIME, "%s: cannot write: %s, and no copy can be kept: %s",
                    file->path, reason, strerror(cause));
    }
    if (!file_draft_commit(draft, error)) {
        if (file_exists(draft->target))
            unlink(copy);
        else
            rename(copy, draft->target);
        return false;
    }
    snprintf(file->warning, sizeof file->warning, "%s; a copy is kept as %s", reason, copy);
    return true;
}

/* HDF5 holds an exclusive flock on a file that it has open for writing. The shared one that is
 * taken here shows that, and keeps such a writer out between the check and the rename. */
static bool commit(struct save_file *file, const struct file_draft *draft, bool is_shard,
                   struct error *error)
{
    const int old = open(draft->target, O_RDONLY | O_CLOEXEC);
    const char *reason = NULL;
    if (old >= 0 && flock(old, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        reason = "another program has the results file open for writing";
    else if (file_exists(draft->target) &&
             (!file->is_expendable || seal_fingerprint(draft->target) != file->fingerprint))
        reason = "another program has changed the results file";
    const bool committed = reason ? set_aside_and_commit(file, draft, is_shard, reason, error)
                                  : file_draft_commit(draft, error);
    if (old >= 0)
        close(old);
    return committed;
}

bool save_results(struct save_file *file, const struct results *results, struct error *error)
{
    *file->warning = '\0';
    if (!file->is_claimed)
        return FAIL(error, ERROR_RUNTIME, "%s", file->refusal.message);
    struct results stamped = *results;
    stamped.program_version = file->release;
    stamped.releases = file->releases;
    if (!add_releases(&stamped.releases, results->releases, file->arena) ||
        !releases_add(&stamped.releases, file->release, file->arena))
        return FAIL_MEMORY(error);
    struct arena arena = {0};
    struct store_image image;
    struct file_draft draft;
    const bool saved = store_build(&stamped, file->path, &arena, &image, error) &&
                       file_draft_write(&draft, file->path, image.bytes, image.size, error) &&
                       commit(file, &draft, results->block_trials != NULL, error);
    arena_free(&arena);
    if (saved) {
        file->releases = stamped.releases;
        file->is_expendable = true;
        file->fingerprint = image.fingerprint;
    }
    return saved;
}

bool save_check_other_output(const char *path, struct error *error)
{
    return file_check_writable(path, error) &&
           (!seal_finds_hdf5(path) ||
            FAIL(error, ERROR_INPUT,
                 "%s: that file holds HDF5 data, which would be lost; name another file", path));
}
