/* The keys that pick a leg's receiver and set its options. */
#pragma once

#include "phy/receiver.h"
#include "sim/legs/cut.h"
#include "sim/scenario/checker.h"
#include "sim/scenario/keys.h"

struct receiver_choice {
    int32_t estimator; /* a row of the leg's list */
    const char *use;
    const struct value *options; /* validation adds the defaults */

    /* Filled by validation. The descriptor is there for its properties: see receiver_stages. */
    const struct receiver *chosen;
    const struct part_entry *entry; /* NULL unless it is built in */
};

/* For the section `receiver`, in a struct that has them as its member `choice`. */
#define RECEIVER_KEYS(type, list, usual)                                                           \
    {"estimator",     KEY_CHOICE,          offsetof(type, choice.estimator),                       \
     .parts = (list), .fallback = (usual), .help = "The receiver."},                               \
        {"use", KEY_TEXT, offsetof(type, choice.use),                                              \
         .help = "In place of estimator: the name of a receiver that the caller has registered."}, \
    {                                                                                              \
        "options", KEY_OPTIONS, offsetof(type, choice.options),                                    \
            .help = "The receiver's own settings, each of which can be swept."                     \
    }

/* `cut` is the leg's, of any instruction set. */
bool receiver_choose(struct receiver_choice *choice, const struct part_entry *list,
                     const struct cut *cut, const struct checker *checker);

/* The vector code of the chosen receiver, or NULL if it is plain C and needs an adapter. */
const void *receiver_stages(const struct receiver_choice *choice, enum isa isa);
