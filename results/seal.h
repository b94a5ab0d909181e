/* A checksum behind the end of an HDF5 file, where that library does not look. HDF5 itself notices
 * no damage to numbers, and can crash on damage to its structures. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SEAL_BYTES = 32 };

/* `image` has room for the seal behind its `size` bytes. Gives the sealed image's fingerprint. */
uint64_t seal_append(char *image, size_t size);

enum seal_state {
    SEAL_ABSENT,
    SEAL_INTACT,
    SEAL_BEHIND_USER_BLOCK, /* intact, but a program such as h5jam has put something in front */
    SEAL_BROKEN,
};

enum seal_state seal_check(const char *path);

/* A hash of all of any file, to tell later whether it has changed. 0 if it cannot be read. */
uint64_t seal_fingerprint(const char *path);

/* Whether the path is a regular file with HDF5's signature, sealed or not. */
bool seal_finds_hdf5(const char *path);
