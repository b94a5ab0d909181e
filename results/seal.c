#include "results/seal.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "core/hash.h"

static const char mark[] = "linksim FNV-1a: ";

static void format_seal(uint64_t hash, char seal[SEAL_BYTES + 1])
{
    snprintf(seal, SEAL_BYTES + 1, "%s%016" PRIx64, mark, hash);
}

uint64_t seal_append(char *image, size_t size)
{
    char seal[SEAL_BYTES + 1];
    const uint64_t hash = hash_bytes(HASH_START, image, size);
    format_seal(hash, seal);
    memcpy(&image[size], seal, SEAL_BYTES);
    return hash_bytes(hash, seal, SEAL_BYTES);
}

/* HDF5 looks for its signature at 0, 512, 1024 and so on. -1 if there is none. */
static long find_signature(FILE *file)
{
    static const char signature[] = "\211HDF\r\n\032\n";
    char found[sizeof signature - 1];
    for (long at = 0; fseek(file, at, SEEK_SET) == 0 && fread(found, sizeof found, 1, file) == 1;
         at = at ? 2 * at : 512)
        if (memcmp(found, signature, sizeof found) == 0)
            return at;
    return -1;
}

/* Of the next `count` bytes, or as many as there are. */
static uint64_t hash_next(FILE *file, size_t count)
{
    uint64_t hash = HASH_START;
    char chunk[16384];
    for (size_t got = 1; count > 0 && got > 0; count -= got) {
        got = fread(chunk, 1, count < sizeof chunk ? count : sizeof chunk, file);
        hash = hash_bytes(hash, chunk, got);
    }
    return hash;
}

static enum seal_state state_of(FILE *file)
{
    char stored[SEAL_BYTES];
    const long size = fseek(file, -SEAL_BYTES, SEEK_END) == 0 ? ftell(file) : -1;
    if (size < 0 || fread(stored, SEAL_BYTES, 1, file) != 1 ||
        memcmp(stored, mark, sizeof mark - 1) != 0)
        return SEAL_ABSENT;
    const long start = find_signature(file);
    if (start < 0 || start > size || fseek(file, start, SEEK_SET) != 0)
        return SEAL_BROKEN;
    char found[SEAL_BYTES + 1];
    format_seal(hash_next(file, (size_t)(size - start)), found);
    if (memcmp(found, stored, SEAL_BYTES) != 0)
        return SEAL_BROKEN;
    return start == 0 ? SEAL_INTACT : SEAL_BEHIND_USER_BLOCK;
}

enum seal_state seal_check(const char *path)
{
    FILE *file = fopen(path, "rbe");
    const enum seal_state state = file ? state_of(file) : SEAL_ABSENT;
    if (file)
        fclose(file);
    return state;
}

uint64_t seal_fingerprint(const char *path)
{
    FILE *file = fopen(path, "rbe");
    const uint64_t hash = file ? hash_next(file, SIZE_MAX) : 0;
    if (file)
        fclose(file);
    return hash;
}

bool seal_finds_hdf5(const char *path)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    const bool found = file && find_signature(file) >= 0;
    if (file)
        fclose(file);
    return found;
}
