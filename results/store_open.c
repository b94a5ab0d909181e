/* Opening a file that may be anything, and telling a bad file from a good one that is out of reach.
 */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/memory.h"
#include "results/seal.h"
#include "results/store_layout.h"

static enum store_outcome refuse(enum store_outcome outcome, const char *path, const char *reason,
                                 struct error *error)
{
    error_record(error, ERROR_INPUT, "%s: %s", path, reason);
    return outcome;
}

static enum store_outcome open_and_read(const char *path, struct arena *arena,
                                        struct results *results, struct error *error)
{
    /* Results are replaced, never changed in place, so reading needs no lock. */
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(access, false, true);
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    if (file < 0)
        return refuse(STORE_UNUSABLE, path, "the HDF5 file is truncated or damaged", error);
    const enum store_outcome outcome = store_extract(file, path, arena, results, error);
    H5Fclose(file);
    return outcome;
}

/* HDF5 can crash or hang on a damaged file, so a child process reads one without a seal first.
 * Gives the child's status. */
static int try_in_child(const char *path)
{
    enum { MOST_SECONDS = 20 };
    const pid_t child = fork();
    if (child == 0) {
        struct arena arena = {0};
        struct results results;
        struct error error;
        close(STDERR_FILENO);
        signal(SIGALRM, SIG_DFL);
        alarm(MOST_SECONDS);
        open_and_read(path, &arena, &results, &error);
        _exit(0);
    }
    int status = 0;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

enum store_outcome store_examine(const char *path, struct arena *arena, struct results *results,
                                 struct error *error)
{
    static const char unsealed_version[] = "0.1.0";
    static const double library_bytes = 4e6; /* that HDF5 needs to open any file */
    if (access(path, R_OK) != 0) {
        error_record(error, ERROR_INPUT, "%s: cannot read: %s", path, strerror(errno));
        return STORE_OUT_OF_REACH;
    }
    if (!memory_check(library_bytes, path, "reading it", error))
        return STORE_OUT_OF_REACH;
    if (!seal_finds_hdf5(path))
        return refuse(STORE_UNUSABLE, path, "not an HDF5 results file", error);
    const enum seal_state seal = seal_check(path);
    if (seal == SEAL_BROKEN)
        return refuse(STORE_UNUSABLE, path, "damaged: its checksum does not match", error);
    store_prepare_library();
    const int status = seal == SEAL_ABSENT ? try_in_child(path) : 0;
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)
        return refuse(STORE_OUT_OF_REACH, path, "the memory ran out while reading it", error);
    if (status != 0)
        return refuse(STORE_UNUSABLE, path, "the HDF5 file is damaged", error);
    const enum store_outcome outcome = open_and_read(path, arena, results, error);
    if (outcome != STORE_READ || seal == SEAL_INTACT)
        return outcome;
    const bool never_sealed = strcmp(results->program_version, unsealed_version) == 0;
    return never_sealed ? STORE_READ : STORE_READ_EDITED;
}

bool store_read(const char *path, struct arena *arena, struct results *results, struct error *error)
{
    const enum store_outcome outcome = store_examine(path, arena, results, error);
    return outcome == STORE_READ || outcome == STORE_READ_EDITED;
}
