/* A receiver is a descriptor in one file, and one line in its physical channel's list. Nothing
 * outside that file asks which receiver it is: a leg goes by the properties declared here, and
 * one that is left out takes the cautious value. docs/architecture.md walks through an example. */
#pragma once

#include "core/part.h"
#include "phy/arrays.h"

/* A number that a scenario sets as receiver.options.NAME. */
struct receiver_option {
    const char *name, *help;
    double min, max, fallback;
    bool whole;
};

/* Which errors importance sampling knows how to make common. */
enum importance_fit {
    IMPORTANCE_UNFIT,
    IMPORTANCE_FADES,       /* those of deep fades */
    IMPORTANCE_CORRELATION, /* also those of noise, where data are correlated with the pilots */
    IMPORTANCE_COMBINING,   /* also those of noise, behind maximum-ratio combining */
};

struct receiver {
    struct part part;
    const char *version;                   /* of a receiver that is not built in */
    const struct receiver_option *options; /* ends with {0} */
    bool takes_any_option;

    /* The genie's arrays that it is told. Ends with NULL. */
    const char *const *genie;

    /* It may be given the signal and the unit noise apart, and serve all SNRs in one pass. */
    bool linear_front_end;
    /* Its DTX statistic is a ratio to the noise power, and near 1 for noise alone. One threshold
     * then holds for noise at every SNR. */
    bool statistic_is_noise_ratio;
    /* That statistic has the distribution that its leg knows, and needs no calibration on noise. */
    bool exact_threshold;
    bool immune_to_orthogonal_users;
    /* It decides by maximum-ratio combining with the true channel, as closed forms assume. */
    bool meets_closed_forms;
    enum importance_fit importance;

    /* Either it is vector code, and this is the struct of functions that its leg defines... */
    const void *stages;

    /* ...or plain C. `create` is optional, and makes one thread's state from the arrays' shapes.
     * `receive` gets one trial, and fills every element of the answers that it gives. */
    void *(*create)(const struct receiver *self, const struct trial_arrays *shapes,
                    struct arena *arena);
    bool (*receive)(void *state, struct trial_arrays *trials, struct error *error);

    /* In place of `receive`, where a call is costly: several batches, of about batch_trials in all.
     */
    bool (*receive_batches)(void *state, struct trial_arrays *const *batches, size_t count,
                            struct error *error);
    size_t batch_trials;
};

bool receiver_is_told(const struct receiver *receiver, const char *array);
