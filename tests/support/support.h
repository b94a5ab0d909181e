/* What the tests share. Each test file defines run_test_file; main is here. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/units.h"
#include "phy/receiver.h"
#include "sim/engine/engine.h"

int run_test_file(void);

#define TEST(name) static void name(void **unused_state __attribute__((unused)))
#define CASE(name) cmocka_unit_test_teardown(name, release_test_memory)

/* cmocka's own assertions return as far as the static analyser can tell. */
_Noreturn void stop_test(const char *file, int line, const char *format, ...) PRINTF_LIKE(3);
#define EXPECT(condition, ...) ((condition) ? (void)0 : stop_test(__FILE__, __LINE__, __VA_ARGS__))
#define REQUIRE(condition) EXPECT(condition, "%s", #condition)

/* scripts/test prints the reason after the word "because". */
_Noreturn void skip_because(const char *reason);

#define EXPECT_NEAR(actual, expected, tolerance) \
    expect_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
void expect_near(double actual, double expected, double tolerance, const char *what,
                 const char *file, int line);

#define EXPECT_HAS(text, part) expect_has(text, part, __FILE__, __LINE__)
void expect_has(const char *text, const char *part, const char *file, int line);

/* Statistical checks allow this many standard errors: one false alarm in 150,000. */
#define SIGMAS 4.5

/* Released after each test. */
extern struct arena test_arena;
int release_test_memory(void **state);
const char *format(const char *pattern, ...) PRINTF_LIKE(1);

/* The Gaussian tail. */
double q_function(double x);

/* ---- Studies (support/studies.c) ---- */

/* A list of --set options. */
#define SETS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* 8 in the slow builds, which are sanitized or have narrow vectors; else 1. */
double sample_divisor(void);

/* "stop.trials=N", divided by that. */
const char *trials(uint64_t count);

/* Studies that are loaded from now on can name it under receiver.use, until the test ends. */
void register_receiver(const struct receiver *receiver);

/* `sets` may be NULL. */
bool try_load(const char *yaml, const char *const *sets, enum study_purpose purpose,
              struct study *study, struct error *error);
struct study *load(const char *yaml, const char *const *sets);
const char *warnings_from(const char *yaml, const char *const *sets); /* one on each line */
const char *refusal_from(const char *yaml, const char *const *sets);  /* it must be refused */
void run_on(struct study *study, int32_t threads);
struct study *simulate(const char *yaml, const char *const *sets);

/* The message of a run that must fail. */
const char *failure_of(const char *yaml, const char *const *sets);

/* One array of the cut at the antennas, at point 0; *data is then that trial's elements. */
const struct array *array_of(const char *yaml, const char *const *sets, uint64_t trial,
                             const char *name, const void **data);
const struct value *trace_of(const char *yaml, const char *const *sets, uint64_t trial);

const struct tally *tally_at(const struct study *study, const char *metric, size_t point);
double rate_at(const struct study *study, const char *metric, size_t point);
double error_at(const struct study *study, const char *metric, size_t point); /* standard error */

/* Within SIGMAS standard errors of an exact rate. */
#define EXPECT_RATE(study, metric, point, exact) \
    expect_rate(study, metric, point, exact, __FILE__, __LINE__)
void expect_rate(const struct study *study, const char *metric, size_t point, double exact,
                 const char *file, int line);

#define EXPECT_BOTH_ERRORS(study, point, exact)       \
    (EXPECT_RATE(study, "ack_to_nack", point, exact), \
     EXPECT_RATE(study, "nack_to_ack", point, exact))

/* The rate at one point lies under `factor` times that at another, by SIGMAS standard errors. */
bool surely_below(const struct study *study, const char *metric, size_t point, double factor,
                  size_t other);

bool same_counts(const struct results *a, const struct results *b);

/* ---- Files and values (support/data.c) ---- */

const char *read_text(const char *path);

/* A file of the reference folder beside the checkout. Without it the test is skipped. */
const char *read_shared(const char *path);

const struct value *parse(const char *json_or_yaml);

/* Lists of maps. */
const struct value *parse_lines(const char *jsonl);
const struct value *parse_csv(const char *csv);

/* By dotted path. The value must exist. */
const struct value *at(const struct value *root, const char *path);
const char *text_at(const struct value *root, const char *path);
double number_at(const struct value *root, const char *path);
double number_of(const struct value *value);

/* Every number below a value, in order; [re, im] pairs give two each. */
const double *numbers_in(const struct value *value, size_t *count);
const double complex *complexes_in(const struct value *value, size_t *count);

/* The first `count` bits of a hex string as text of 0 and 1, highest bit first. */
const char *bits_of_hex(const char *hex, size_t count);

/* ---- The program (support/program.c) ---- */

struct outcome {
    int status;
    const char *out, *err;
};

/* Makes a new, empty folder the current one; it is removed after the test. */
void enter_scratch_folder(void);
void write_text(const char *path, const char *text);

/* Runs a shell command in which $linksim is the program and $source the checkout. */
struct outcome shell(const char *command);

/* The same, for a command that must succeed. Gives its standard output. */
const char *output_of(const char *command);

/* Open MPI keeps memory to its end, and runs as root only if it is told to. */
#define MPIRUN                                                                             \
    "ASAN_OPTIONS=detect_leaks=0 mpirun $(test $(id -u) = 0 && echo --allow-run-as-root) " \
    "--oversubscribe --bind-to none --mca btl self,vader"

/* Runs a script that must succeed. Without the modules of scripts/setup.sh the test is skipped. */
const char *run_python(const char *script);
