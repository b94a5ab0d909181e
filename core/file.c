#include "core/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

bool file_follow_links(const char *path, char target[PATH_MAX])
{
    enum { MOST_LINKS = 40 };
    int length = snprintf(target, PATH_MAX, "%s", path);
    for (int links = 0; links <= MOST_LINKS && length < PATH_MAX; links++) {
        char next[PATH_MAX];
        const ssize_t count = readlink(target, next, sizeof next - 1);
        if (count <= 0)
            return true;
        next[count] = '\0';
        const int kept = next[0] == '/' ? 0 : (int)(file_base_name(target) - target);
        length = kept + snprintf(&target[kept], (size_t)(PATH_MAX - kept), "%s", next);
    }
    errno = length < PATH_MAX ? ELOOP : ENAMETOOLONG;
    return false;
}

void file_folder(const char *path, char folder[PATH_MAX])
{
    snprintf(folder, PATH_MAX, "%.*s.", (int)(file_base_name(path) - path), path);
}

static bool is_one_inode(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool file_is_same(const char *a, const char *b)
{
    char targets[2][PATH_MAX];
    char folders[2][PATH_MAX];
    if (is_one_inode(a, b))
        return true;
    if (!file_follow_links(a, targets[0]) || !file_follow_links(b, targets[1]))
        return false;
    file_folder(targets[0], folders[0]);
    file_folder(targets[1], folders[1]);
    return strcmp(file_base_name(targets[0]), file_base_name(targets[1])) == 0 &&
           is_one_inode(folders[0], folders[1]);
}

bool file_check_apart(const struct file_use *uses, size_t count, struct error *error)
{
    for (size_t later = 1; later < count; later++)
        for (size_t earlier = 0; uses[later].path && earlier < later; earlier++)
            if (uses[earlier].path && file_is_same(uses[earlier].path, uses[later].path))
                return FAIL(error, ERROR_INPUT, "%s: %s would replace %s; name another file",
                            uses[later].path, uses[later].role, uses[earlier].role);
    return true;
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
