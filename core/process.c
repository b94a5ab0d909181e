#include "core/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ; // NOLINT(readability-redundant-declaration): only glibc declares it

enum { STREAMS = 3 }; /* the child's standard input, output and error */

/* A descriptor is -1 while it is closed. */
struct pipes {
    int theirs[STREAMS];
    struct pollfd ours[STREAMS];
};

static void close_end(int *descriptor)
{
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

static int open_pipes(struct pipes *pipes)
{
    for (int i = 0; i < STREAMS; i++) {
        int ends[2];
        if (pipe2(ends, O_CLOEXEC) != 0)
            return errno;
        const bool is_input = i == STDIN_FILENO;
        pipes->theirs[i] = ends[!is_input];
        pipes->ours[i] = (struct pollfd){ends[is_input], is_input ? POLLOUT : POLLIN, 0};
    }
    return fcntl(pipes->ours[STDIN_FILENO].fd, F_SETFL, O_NONBLOCK) == 0 ? 0 : errno;
}

static int spawn(char *const *arguments, const struct pipes *pipes, pid_t *child)
{
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause)
        return cause;
    for (int i = 0; i < STREAMS && !cause; i++)
        cause = posix_spawn_file_actions_adddup2(&actions, pipes->theirs[i], i);
    if (!cause)
        cause = posix_spawnp(child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static void collect(struct pollfd *end, struct text *into)
{
    char chunk[16384];
    if (!end->revents)
        return;
    const ssize_t count = read(end->fd, chunk, sizeof chunk);
    if (count > 0)
        text_append_bytes(into, chunk, (size_t)count);
    else if (count == 0 || errno != EINTR)
        close_end(&end->fd);
}

/* Until the child has closed both of its outputs. */
static int converse(struct pollfd ends[STREAMS], const struct text *input,
                    struct process_outcome *outcome)
{
    size_t sent = 0;
    while (ends[STDOUT_FILENO].fd >= 0 || ends[STDERR_FILENO].fd >= 0) {
        if (sent == input->length)
            close_end(&ends[STDIN_FILENO].fd);
        if (poll(ends, STREAMS, -1) < 0) {
            if (errno != EINTR)
                return errno;
            continue;
        }
        if (ends[STDIN_FILENO].revents) {
            const ssize_t count =
                write(ends[STDIN_FILENO].fd, input->bytes + sent, input->length - sent);
            if (count < 0 && errno != EINTR && errno != EAGAIN)
                return errno;
            sent += count > 0 ? (size_t)count : 0;
        }
        collect(&ends[STDOUT_FILENO], &outcome->out);
        collect(&ends[STDERR_FILENO], &outcome->err);
    }
    return outcome->out.failed || outcome->err.failed ? ENOMEM : 0;
}

int process_run(char *const *arguments, const struct text *input, struct process_outcome *outcome)
{
    struct pipes pipes = {{-1, -1, -1}, {{.fd = -1}, {.fd = -1}, {.fd = -1}}};
    pid_t child = 0;
    int cause = open_pipes(&pipes);
    if (!cause)
        cause = spawn(arguments, &pipes, &child);
    const bool started = !cause;
    /* The child's end of its input stays open here, so that its early exit raises no SIGPIPE. */
    close_end(&pipes.theirs[STDOUT_FILENO]);
    close_end(&pipes.theirs[STDERR_FILENO]);
    if (started)
        cause = converse(pipes.ours, input, outcome);
    close_end(&pipes.theirs[STDIN_FILENO]);
    for (int i = 0; i < STREAMS; i++)
        close_end(&pipes.ours[i].fd);
    while (started && waitpid(child, &outcome->status, 0) < 0)
        if (errno != EINTR)
            return errno;
    return cause;
}
