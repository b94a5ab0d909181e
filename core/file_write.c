/* The writing half of core/file.h: drafts, and the lock that makes a process a file's only writer.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "core/file.h"
#include "core/hash.h"

/* NULL, or the reason why no rename could replace that file. */
static const char *obstacle(const struct file_draft *draft, const struct stat *file)
{
    if (!S_ISREG(file->st_mode))
        return S_ISDIR(file->st_mode) ? "it is a folder" : "it is not a regular file";
    if (access(draft->target, W_OK) != 0)
        return strerror(errno);
    struct stat folder;
    const uid_t user = geteuid();
    if (stat(draft->folder, &folder) == 0 && (folder.st_mode & S_ISVTX) && user != 0 &&
        user != file->st_uid && user != folder.st_uid)
        return "it belongs to another user, and in this folder only a file's owner may replace it";
    return NULL;
}

/* So that those who shared the file still do. Only root may keep its owner too. */
static void inherit_rights(int descriptor, const struct stat *file)
{
    const bool same_group = fchown(descriptor, file->st_uid, file->st_gid) == 0 ||
                            fchown(descriptor, (uid_t)-1, file->st_gid) == 0;
    /* Another group gets no more than everybody had. */
    const mode_t allowed = same_group ? 0777 : 0707 | (file->st_mode & 07) << 3;
    fchmod(descriptor, file->st_mode & allowed);
}

/* NULL, or the reason why there is no draft. */
static const char *draft_open(const char *path, struct file_draft *draft)
{
    /* The system follows the links first, since it may forbid that. */
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    if ((!exists && errno != ENOENT) || !file_follow_links(path, draft->target))
        return strerror(errno);
    file_folder(draft->target, draft->folder);
    const char *reason = exists ? obstacle(draft, &status) : NULL;
    if (reason)
        return reason;
    const char *name = file_base_name(draft->target);
    if (!*name)
        return "it names no file";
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
        inherit_rights(draft->descriptor, &status);
    return NULL;
}

static bool try_draft(const char *path, struct file_draft *draft, struct error *error)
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
    struct file_draft draft = {0};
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

/* A lock that a killed process leaves must be of use to every user, whatever the umask was. */
static int open_lock(const char *name)
{
    const int flags = O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC;
    for (;;) {
        int descriptor = open(name, flags | O_RDWR | O_CREAT | O_EXCL, 0666);
        if (descriptor >= 0)
            fchmod(descriptor, 0666);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
        descriptor = open(name, flags | O_RDWR);
        if (descriptor < 0 && errno == EACCES)
            descriptor = open(name, flags | O_RDONLY); /* enough for flock, except on NFS */
        if (descriptor >= 0 || errno != ENOENT)
            return descriptor;
    }
}

/* 0, or the cause. A file system without locks gives no protection, and no error. */
static int take_lock(struct claim *claim)
{
    for (;;) {
        claim->descriptor = open_lock(claim->name);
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

static void remove_drafts(const struct file_draft *draft)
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
    struct file_draft draft = {0};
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
        return FAIL(error, ERROR_INPUT,
                    "%s: cannot lock: %s; if no linksim is writing it, remove %s", path,
                    strerror(cause), claim->name);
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

bool file_draft_write(struct file_draft *draft, const char *path, const void *bytes, size_t count,
                      struct error *error)
{
    *draft = (struct file_draft){.path = path};
    const char *reason = draft_open(path, draft);
    if (reason)
        return FAIL(error, ERROR_RUNTIME, "%s: cannot write: %s", path, reason);
    int cause = write_all(draft->descriptor, bytes, count) ? 0 : errno;
    if (close(draft->descriptor) != 0 && !cause)
        cause = errno;
    if (cause)
        file_draft_discard(draft);
    return !cause || FAIL(error, ERROR_RUNTIME, "%s: cannot write: %s", path, strerror(cause));
}

bool file_draft_commit(const struct file_draft *draft, struct error *error)
{
    if (rename(draft->name, draft->target) != 0) {
        error_record(error, ERROR_RUNTIME, "%s: cannot write: %s", draft->path, strerror(errno));
        file_draft_discard(draft);
        return false;
    }
    if (!draft->is_reproducible)
        sync_folder(draft->folder);
    return true;
}

void file_draft_discard(const struct file_draft *draft)
{
    unlink(draft->name);
}

bool file_replace(const char *path, const void *bytes, size_t count, struct error *error)
{
    struct file_draft draft;
    return file_draft_write(&draft, path, bytes, count, error) && file_draft_commit(&draft, error);
}
