/* What stands behind the handles of linksim.h. The command line also reaches through them, for what
 * the installed interface does not offer: traces, and the ranks of an mpirun. */
#pragma once

#include <locale.h>

#include "phy/receiver.h"
#include "sim/api/linksim.h"
#include "sim/engine/engine.h"

struct linksim_results {
    const struct results *results;
    const char *name; /* for messages */
    struct text text; /* that was last asked for */
    struct arena arena;
};

struct linksim_study {
    struct study study;
    struct linksim_scenario listener; /* only its callbacks and only_inspect are kept */
    const struct warning *told;       /* the study's warnings when they were last passed on */
    atomic_int interrupt;             /* nonzero once cancelled */
    bool has_run, was_saved;
    struct linksim_results results;
    struct text report;
    struct arena arena;
};

/* Every call of the interface lies between these two. The host's locale would change how numbers
 * are read and written. api_leave gives `done`, and otherwise hands the cause on. */
locale_t api_enter(void);
bool api_leave(locale_t host, bool done, const struct error *cause, struct linksim_error *error);

bool api_check_interface(uint32_t interface, const char *what, struct error *error);

size_t api_list_length(const char *const *list);

void api_tell(const struct linksim_study *study, bool is_warning, const char *format, ...)
    PRINTF_LIKE(3);

/* Passes on the warnings that are new. */
void api_tell_warnings(struct linksim_study *study);

/* Options that report calibrations to the listener, with as many threads as the memory holds if
 * `threads` is 0. `processes` like this one share the machine. */
bool api_choose_machine(struct linksim_study *study, int32_t threads, int32_t processes,
                        struct engine_options *options, struct error *error);

/* The threads of one of so many processes on this machine, unless the user gives a number. */
int32_t api_usual_threads(int32_t processes);

/* linksim_run on rank 0. `run_name` is that of coordinator_start. */
bool api_run_on_ranks(struct linksim_study *study, const struct linksim_run_options *options,
                      struct coordinator *coordinator, const char *run_name,
                      struct linksim_error *error);

/* The curve and the step of a variant, at each AXIS=VALUE. Unless `level` is NULL, the noise axis
 * may have any number, which goes there in place of a step; it is NaN if none is given. */
bool api_choose_point(const struct results *results, const char *variant, const char *const *at,
                      size_t *curve, size_t *step, double *level, struct error *error);

/* Descriptors for the caller's receivers, which end with NULL. NULL after an error. */
const struct receiver *const *api_wrap_receivers(const struct linksim_receiver *const *receivers,
                                                 struct arena *arena, struct error *error);

/* The public view of an array, without its data. */
struct linksim_array api_describe_array(const struct array *array);
