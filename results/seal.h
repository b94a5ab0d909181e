/* A checksum behind the end of an HDF5 file, where that library does not look. HDF5 itself notices
 * no damage to numbers, and can crash on damage to its structures. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { SEAL_BYTES = 32 };

/* `image` has room for the seal behind its `size` bytes. */
void seal_append(char *image, size_t size);

/* False only if the file has a seal, and it does not match. */
bool seal_holds(const char *path);
