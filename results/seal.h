/* A checksum behind the end of an HDF5 file, where that library does not look. HDF5 itself notices
 * no damage to numbers, and can crash on damage to its structures. */
#pragma once

#include <stddef.h>

enum { SEAL_BYTES = 32 };

/* `image` has room for the seal behind its `size` bytes. */
void seal_append(char *image, size_t size);

enum seal_state { SEAL_ABSENT, SEAL_INTACT, SEAL_BROKEN };

enum seal_state seal_check(const char *path);
