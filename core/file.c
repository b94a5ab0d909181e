#include "core/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "core/hash.h"

bool file_read(const char *path, size_t most_bytes, struct text *out, struct error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return FAIL(error, ERROR_INPUT, "%s: cannot read: %s", path, strerror(errno));
    char chunk[16384];
    size_t total = 0;
    size_t count = 0;
    while (total <= most_bytes && (count = fread(chunk, 1, sizeof chunk, file)) > 0) {
        text_append_bytes(out, chunk, count);
        total += count;
    }
    const int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause)
        return FAIL(error, ERROR_INPUT, "%s: cannot read: %s", path, strerror(cause));
    if (total > most_bytes)
        return FAIL(error, ERROR_INPUT, "%s: larger than the limit of %zu bytes", path, most_bytes);
    return !out->failed || FAIL_MEMORY(error);
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool file_is_same(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

const char *file_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *file_extension(const char *path)
{
    const char *name = file_base_name(path);
    const char *dot = strrchr(name, '.');
    return dot && dot != name ? dot : name + strlen(name);
}

const char *file_with_extension(struct arena *arena, const char *path, const char *extension)
{
    return arena_printf(arena, "%.*s%s", (int)(file_extension(path) - path), path, extension);
}

/* A new file in the folder of the one that it will replace. */
struct draft {
    char target[PATH_MAX], folder[PATH_MAX], name[PATH_MAX + 80];
    char stem[32]; /* with which the names of the target's drafts and of its lock begin */
    int descriptor;
};

/* NULL, or the reason why there is no draft. */
static const char *draft_open(const char *path, struct draft *draft)
{
    if (strlen(path) >= PATH_MAX || strlen(file_base_name(path)) > NAME_MAX)
        return strerror(ENAMETOOLONG);
    if (!realpath(path, draft->target))
        snprintf(draft->target, sizeof draft->target, "%s", path);
    struct stat status;
    const bool exists = stat(draft->target, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return S_ISDIR(status.st_mode) ? "it is a folder" : "it is not a regular file";
    if (exists && access(draft->target, W_OK) != 0)
        return strerror(errno);
    const char *name = file_base_name(draft->target);
    if (!*name)
        return "it names no file";
    snprintf(draft->folder, sizeof draft->folder, "%.*s.", (int)(name - draft->target),
             draft->target);
    snprintf(draft->stem, sizeof draft->stem, ".linksim-%016" PRIx64,
             hash_bytes(HASH_START, name, strlen(name)));
    for (unsigned attempt = 0;; attempt++) {
        snprintf(draft->name, sizeof draft->name, "%s/%s-%ld-%u.tmp", draft->folder, draft->stem,
                 (long)getpid(), attempt);
        draft->descriptor = open(draft->name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (draft->descriptor >= 0)
            break;
        if (errno != EEXIST)
            return errno == ENOENT ? "its folder does not exist" : strerror(errno);
    }
    if (exists)
        fchmod(draft->descriptor, status.st_mode & 0777);
    return NULL;
}

static bool try_draft(const char *path, struct draft *draft, struct error *error)
{
    const char *reason = draft_open(path, draft);
    if (reason)
        return FAIL(error, ERROR_INPUT, "%s: cannot write: %s", path, reason);
    close(draft->descriptor);
    unlink(draft->name);
    return true;
}

bool file_check_writable(const char *path, struct error *error)
{
    struct draft draft = {0};
    return try_draft(path, &draft, error);
}

/* The lock is a file of its own, because the claimed one is replaced at each save. */
struct claim {
    char name[PATH_MAX + 80];
    int descriptor;
};

static void release_claim(void *memory)
{
    const struct claim *claim = memory;
    unlink(claim->name);
    close(claim->descriptor);
}

/* 0, or the cause. A file system without locks gives no protection, and no error. */
static int take_lock(struct claim *claim)
{
    for (;;) {
        claim->descriptor = open(claim->name, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
        if (claim->descriptor < 0)
            return errno;
        const bool taken = flock(claim->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
        /* Its last holder may have removed it between the open and the lock. */
        struct stat opened;
        struct stat named;
        if (!taken && fstat(claim->descriptor, &opened) == 0 && stat(claim->name, &named) == 0 &&
            opened.st_ino == named.st_ino)
            return 0;
        close(claim->descriptor);
        if (taken)
            return EWOULDBLOCK;
    }
}

static void remove_drafts(const struct draft *draft)
{
    DIR *folder = opendir(draft->folder);
    const size_t length = strlen(draft->stem);
    for (const struct dirent *entry = folder ? readdir(folder) : NULL; entry;
         entry = readdir(folder))
        if (strncmp(entry->d_name, draft->stem, length) == 0 && entry->d_name[length] == '-')
            unlinkat(dirfd(folder), entry->d_name, 0);
    if (folder)
        closedir(folder);
}

bool file_claim(const char *path, struct arena *arena, struct error *error)
{
    struct draft draft = {0};
    struct claim *claim = ARENA_NEW(arena, struct claim, 1);
    if (!claim)
        return FAIL_MEMORY(error);
    if (!try_draft(path, &draft, error))
        return false;
    snprintf(claim->name, sizeof claim->name, "%s/%s.lock", draft.folder, draft.stem);
    int cause = take_lock(claim);
    /* A process that has just been killed holds its lock until its memory is freed. */
    for (int attempt = 0; cause == EWOULDBLOCK && attempt < 25; attempt++) {
        nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
        cause = take_lock(claim);
    }
    if (cause == EWOULDBLOCK)
        return FAIL(error, ERROR_INPUT,
                    "%s is in use by another linksim; wait for it, or choose another file with -o",
                    path);
    if (cause)
        return FAIL(error, ERROR_INPUT, "%s: cannot lock: %s", path, strerror(cause));
    remove_drafts(&draft);
    return arena_defer(arena, release_claim, claim) || FAIL_MEMORY(error);
}

static bool write_all(int descriptor, const char *bytes, size_t count)
{
    while (count > 0) {
        const ssize_t written = write(descriptor, bytes, count);
        if (written < 0 && errno != EINTR)
            return false;
        if (written > 0) {
            bytes += written;
            count -= (size_t)written;
        }
    }
    return fsync(descriptor) == 0;
}

/* Makes the rename itself durable, where the file system allows it. */
static void sync_folder(const char *folder)
{
    const int descriptor = open(folder, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

bool file_replace(const char *path, const void *bytes, size_t count, struct error *error)
{
    struct draft draft = {0};
    const char *reason = draft_open(path, &draft);
    if (reason)
        return FAIL(error, ERROR_RUNTIME, "%s: cannot write: %s", path, reason);
    int cause = write_all(draft.descriptor, bytes, count) ? 0 : errno;
    if (close(draft.descriptor) != 0 && !cause)
        cause = errno;
    if (!cause && rename(draft.name, draft.target) != 0)
        cause = errno;
    if (cause) {
        unlink(draft.name);
        return FAIL(error, ERROR_RUNTIME, "%s: cannot write: %s", path, strerror(cause));
    }
    sync_folder(draft.folder);
    return true;
}
