#include "plots/render.h"

#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/file.h"
#include "core/units.h"
#include "plots/script.h"

extern char **environ; // NOLINT(readability-redundant-declaration): only glibc declares it

static const char *format_of(const char *path, struct error *error)
{
    static const char *const extensions[] = {".png", ".svg", ".pdf"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (strcasecmp(file_extension(path), extensions[i]) == 0)
            return extensions[i] + 1;
    error_record(error, ERROR_INPUT, "%s: a figure's name must end in .png, .svg or .pdf", path);
    return NULL;
}

bool render_check_path(const char *path, struct error *error)
{
    return format_of(path, error) && file_check_writable(path, error);
}

enum { STREAMS = 3 }; /* gnuplot's standard input, output and error, as temporary files */

static bool run_gnuplot(FILE *const streams[STREAMS], int *status, struct error *error)
{
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause)
        return FAIL_MEMORY(error);
    for (int i = 0; i < STREAMS && !cause; i++)
        cause = posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    char program[] = "gnuplot";
    char no_startup_files[] = "--default-settings";
    char *const arguments[] = {program, no_startup_files, NULL};
    pid_t child = 0;
    if (!cause)
        cause = posix_spawnp(&child, program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause == ENOENT)
        return FAIL(error, ERROR_RUNTIME,
                    "gnuplot is not installed (on Debian: apt-get install gnuplot-nox)");
    while (!cause && waitpid(child, status, 0) < 0)
        cause = errno == EINTR ? 0 : errno;
    return !cause || FAIL(error, ERROR_RUNTIME, "cannot run gnuplot: %s", strerror(cause));
}

static void read_back(FILE *stream, struct text *out)
{
    char chunk[16384];
    rewind(stream);
    for (size_t count = 0; (count = fread(chunk, 1, sizeof chunk, stream)) > 0;)
        text_append_bytes(out, chunk, count);
}

static const char *last_line(struct text *text)
{
    while (text->length > 0 && strchr(" \n", text->bytes[text->length - 1]))
        text->bytes[--text->length] = '\0';
    const char *newline = strrchr(text_string(text), '\n');
    return newline ? newline + 1 : text->length ? text->bytes : "it drew nothing";
}

static bool draw(const struct text *script, FILE *const streams[STREAMS], const char *path,
                 struct error *error)
{
    if (!streams[0] || !streams[1] || !streams[2] ||
        fwrite(script->bytes, 1, script->length, streams[0]) != script->length ||
        fseek(streams[0], 0, SEEK_SET) != 0)
        return FAIL(error, ERROR_RUNTIME, "cannot write a temporary file: %s", strerror(errno));
    int status = 0;
    if (!run_gnuplot(streams, &status, error))
        return false;
    struct text picture = {0};
    struct text complaints = {0};
    read_back(streams[1], &picture);
    read_back(streams[2], &complaints);
    const bool drawn =
        status != 0 || picture.length == 0 || picture.failed
            ? FAIL(error, ERROR_RUNTIME, "gnuplot failed: %s", last_line(&complaints))
            : file_replace(path, picture.bytes, picture.length, error);
    text_free(&picture);
    text_free(&complaints);
    return drawn;
}

bool render_figure(const struct figure *figure, const char *path, struct error *error)
{
    const char *format = format_of(path, error);
    if (!format)
        return false;
    struct text script = {0};
    script_write(figure, format, NULL, &script);
    FILE *const streams[STREAMS] = {tmpfile(), tmpfile(), tmpfile()};
    const bool drawn = script.failed ? FAIL_MEMORY(error) : draw(&script, streams, path, error);
    for (int i = 0; i < STREAMS; i++)
        if (streams[i])
            fclose(streams[i]);
    text_free(&script);
    return drawn;
}

bool render_script(const struct figure *figure, const char *path, const char *script_path,
                   struct error *error)
{
    const char *format = format_of(path, error);
    if (!format)
        return false;
    struct text script = {0};
    script_write(figure, format, file_base_name(path), &script);
    const bool written = script.failed
                             ? FAIL_MEMORY(error)
                             : file_replace(script_path, script.bytes, script.length, error);
    text_free(&script);
    return written;
}
