/* Library code reports a failure by returning false (or NULL) and filling a struct error. */
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

enum error_kind {
    ERROR_NONE,
    ERROR_RUNTIME, /* the machine failed us: memory, disk, a helper program */
    ERROR_INPUT,   /* the user can fix it: a command line or a scenario */
};

struct error {
    enum error_kind kind;
    char message[1536];
};

void error_record(struct error *error, enum error_kind kind, const char *format, ...)
    PRINTF_LIKE(3);

/* Records the error and is false, so that a caller can `return FAIL(...)`. */
#define FAIL(...) (error_record(__VA_ARGS__), false)
#define FAIL_MEMORY(error) FAIL(error, ERROR_RUNTIME, "out of memory")
