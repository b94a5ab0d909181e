/* Running a helper program through pipes, so that nothing depends on a temporary folder. */
#pragma once

#include "core/text.h"

/* Start from {0}. The caller frees both texts, also after a failure. */
struct process_outcome {
    int status; /* as waitpid gives it */
    struct text out, err;
};

/* Finds arguments[0] on the PATH, feeds it `input` and waits for its end. Gives 0, or an errno. */
int process_run(char *const *arguments, const struct text *input, struct process_outcome *outcome);
