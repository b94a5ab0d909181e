#include "results/seal.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "core/hash.h"

static const char mark[] = "linksim FNV-1a: ";

static void format_seal(uint64_t hash, char seal[SEAL_BYTES + 1])
{
    snprintf(seal, SEAL_BYTES + 1, "%s%016" PRIx64, mark, hash);
}

void seal_append(char *image, size_t size)
{
    char seal[SEAL_BYTES + 1];
    format_seal(hash_bytes(HASH_START, image, size), seal);
    memcpy(&image[size], seal, SEAL_BYTES);
}

static enum seal_state state_of(FILE *file)
{
    char stored[SEAL_BYTES];
    const long size = fseek(file, -SEAL_BYTES, SEEK_END) == 0 ? ftell(file) : -1;
    if (size < 0 || fread(stored, SEAL_BYTES, 1, file) != 1 ||
        memcmp(stored, mark, sizeof mark - 1) != 0)
        return SEAL_ABSENT;
    rewind(file);
    uint64_t hash = HASH_START;
    char chunk[16384];
    for (size_t left = (size_t)size, count = 1; left > 0 && count > 0; left -= count) {
        count = fread(chunk, 1, left < sizeof chunk ? left : sizeof chunk, file);
        hash = hash_bytes(hash, chunk, count);
    }
    char found[SEAL_BYTES + 1];
    format_seal(hash, found);
    return memcmp(found, stored, SEAL_BYTES) == 0 ? SEAL_INTACT : SEAL_BROKEN;
}

enum seal_state seal_check(const char *path)
{
    FILE *file = fopen(path, "rbe");
    const enum seal_state state = file ? state_of(file) : SEAL_ABSENT;
    if (file)
        fclose(file);
    return state;
}
