#include "tests/support/support.h"

#include <gsl/gsl_errno.h>

enum { SKIPPED = 77 };

struct arena test_arena;

int release_test_memory(void **state)
{
    (void)state;
    arena_free(&test_arena);
    return 0;
}

void stop_test(const char *file, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(file, line);
    abort();
}

void skip_because(const char *reason)
{
    print_message("skipped: %s\n", reason);
    skip();
    abort();
}

void expect_near(double actual, double expected, double tolerance, const char *what,
                 const char *file, int line)
{
    if (!(fabs(actual - expected) <= tolerance))
        stop_test(file, line, "%s is %.9g, not %.9g +- %.3g", what, actual, expected, tolerance);
}

void expect_has(const char *text, const char *part, const char *file, int line)
{
    if (!strstr(text, part))
        stop_test(file, line, "'%s' is not in: %.800s", part, text);
}

const char *format(const char *pattern, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, pattern);
    const int length = vasprintf(&text, pattern, arguments);
    va_end(arguments);
    REQUIRE(length >= 0 && arena_defer(&test_arena, free, text));
    return text;
}

double q_function(double x)
{
    return 0.5 * erfc(x / M_SQRT2);
}

int main(void)
{
    gsl_set_error_handler_off();
    enum isa isa;
    struct error error;
    if (!isa_choose(&isa, &error)) {
        printf("skipped: %s\n", error.message);
        return SKIPPED;
    }
    return run_test_file();
}
