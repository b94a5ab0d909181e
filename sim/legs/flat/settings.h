/* The flat leg: a stream of symbols over a channel without delay spread, with an optional code. */
#pragma once

#include "phy/fec/code.h"
#include "phy/modem/flat_receiver.h"
#include "sim/legs/channel_keys.h"
#include "sim/legs/receiver_keys.h"

enum { FLAT_DVB_T2_ANGLE = 1000 }; /* rotation_deg: dvb_t2, until validation puts in the angle */

struct flat_settings {
    struct flat_section {
        int32_t code; /* a row of `codes` */
        struct code_settings coding;
        double rotation_deg;
        bool q_delay;
    } modem;
    struct channel_settings channel;
    struct flat_receiver_section {
        struct receiver_choice choice;
    } receiver;

    /* Filled by validation. */
    const struct code *code; /* for its properties; the plan has the build that runs */
    struct code_sizes sizes;
    bool importance;
};

/* The sections `modem` and `receiver`. */
extern const struct key flat_section_keys[], flat_receiver_keys[];

ISA_DECLARE(struct cut, flat_cut);

static inline bool flat_is_coded(const struct flat_settings *settings)
{
    return settings->code->encode != NULL;
}

/* How many batches go over the leg together: one, or a pair. */
static inline uint32_t flat_batches(const struct flat_settings *settings)
{
    return flat_is_coded(settings) && !settings->code->along_block ? 2 : 1;
}

bool flat_validate(struct flat_settings *settings, const struct checker *checker);
void flat_report(const struct flat_settings *settings, struct value *report);
