/* Any bytes as a scenario: loaded, checked, and loaded again in their resolved form. */
#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/engine/study.h"
#include "tests/fuzz/fuzz.h"

static _Noreturn void fail(const char *what, const char *detail)
{
    fprintf(stderr, "%s: %s\n", what, detail);
    abort();
}

static void check_study(const struct study *study, enum study_purpose purpose, struct arena *arena)
{
    struct text out = {0};
    struct value *report = value_new(arena, VALUE_MAP);
    study->link->check(study->curves[0].settings, report);
    value_write_json(report, &out);
    text_free(&out);

    const char *resolved = study->results.scenario_resolved;
    struct study again;
    struct error error;
    if (!study_load(&(struct scenario_source){"again", resolved, strlen(resolved)}, purpose, arena,
                    &again, &error))
        fail(error.message, resolved);
    for (size_t curve = 0; curve < study->curve_count; curve++)
        if (again.curve_count != study->curve_count ||
            strcmp(again.results.settings[curve], study->results.settings[curve]) != 0)
            fail("the resolved scenario is another study", resolved);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    gsl_set_error_handler_off();
    const enum study_purpose purpose = count % 2 ? STUDY_TO_RUN : STUDY_TO_INSPECT;
    struct arena arena = {0};
    struct study study;
    struct error error;
    if (study_load(&(struct scenario_source){"fuzz", (const char *)bytes, count}, purpose, &arena,
                   &study, &error))
        check_study(&study, purpose, &arena);
    else if (error.kind != ERROR_INPUT || strncmp(error.message, "fuzz:", 5) != 0)
        fail("a refusal without its place", error.message);
    arena_free(&arena);
    return 0;
}
