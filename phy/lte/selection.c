#include "phy/lte/selection.h"

#include "core/units.h"

bool selection_state_at(const struct selection_scheme *scheme, uint32_t index,
                        struct selection_state *state)
{
    const uint32_t detected = index >> scheme->blocks;
    const uint32_t low = index & selection_all(scheme);
    *state = (struct selection_state){detected | low, detected, detected & low};
    const uint32_t missed = state->scheduled & ~detected;
    for (uint32_t block = 1; block < scheme->blocks; block++)
        if (scheme->carrier_of[block] == scheme->carrier_of[block - 1] &&
            (missed >> (block - 1) & 3U) && (detected >> (block - 1) & 3U))
            return false;
    return state->scheduled != 0;
}

const char *selection_state_name(const struct selection_scheme *scheme,
                                 struct selection_state state, char name[SELECTION_MOST_BLOCKS + 1])
{
    for (uint32_t block = 0; block < scheme->blocks; block++)
        name[block] = "-DNA"[(state.scheduled >> block & 1U) + (state.detected >> block & 1U) +
                             (state.decoded >> block & 1U)];
    name[scheme->blocks] = '\0';
    return name;
}

bool selection_matches(const char *pattern, uint32_t detected, uint32_t decoded)
{
    for (; *pattern; pattern++, detected >>= 1, decoded >>= 1) {
        const char letter = "DNA"[(detected & 1U) + (decoded & 1U)];
        if (*pattern == 'x' ? letter == 'A' : *pattern != letter)
            return false;
    }
    return true;
}

bool selection_tabulate(struct selection_scheme *scheme, selection_rule followed,
                        selection_rule believed, const void *context, struct arena *arena)
{
    scheme->encoding = ARENA_NEW(arena, uint8_t, selection_state_count(scheme));
    scheme->readings = ARENA_NEW(arena, struct selection_reading, selection_all(scheme) + 1);
    if (!scheme->encoding || !scheme->readings)
        return false;
    for (uint32_t index = 0; index < selection_state_count(scheme); index++) {
        struct selection_state state;
        scheme->encoding[index] = SELECTION_SILENCE;
        const bool possible = selection_state_at(scheme, index, &state);
        if (state.detected == 0)
            continue;
        scheme->encoding[index] = (uint8_t)followed(scheme, state, context);
        const uint32_t signal =
            believed == followed ? scheme->encoding[index] : believed(scheme, state, context);
        if (!possible || signal == SELECTION_SILENCE)
            continue;
        struct selection_reading *reading = &scheme->readings[state.scheduled];
        uint16_t *expected = &reading->expected[signal / SELECTION_MOST_POINTS];
        const uint16_t point = (uint16_t)(1U << signal % SELECTION_MOST_POINTS);
        reading->acks[signal] =
            (uint8_t)(state.decoded & (*expected & point ? reading->acks[signal] : UINT8_MAX));
        *expected |= point;
    }
    return true;
}

void selection_set_psk(struct selection_scheme *scheme, uint32_t count)
{
    scheme->point_count = count;
    for (uint32_t point = 0; point < count; point++) {
        /* Rounded, so that a point on an axis has an exact zero. */
        const double complex z = phasor((double)point / count);
        scheme->points[point] = __builtin_complex((float)(round(creal(z) * 1e9) / 1e9 + 0.0),
                                                  (float)(round(cimag(z) * 1e9) / 1e9 + 0.0));
    }
}

/* The likeliest example is the one that shows the most. */
static void keep_example(bool *found, struct selection_state *kept, struct selection_state state)
{
    if (!*found || __builtin_popcount(state.scheduled << 8 | state.decoded) >
                       __builtin_popcount(kept->scheduled << 8 | kept->decoded))
        *kept = state;
    *found = true;
}

struct selection_proof selection_prove(const struct selection_scheme *scheme)
{
    struct selection_proof proof = {0};
    for (uint32_t index = 0; index < selection_state_count(scheme); index++) {
        struct selection_state state;
        if (!selection_state_at(scheme, index, &state))
            continue;
        const uint32_t acks = scheme->readings[state.scheduled].acks[scheme->encoding[index]];
        proof.states++;
        if (acks & ~state.decoded)
            keep_example(&proof.loses, &proof.losing, state);
        if (state.decoded & ~acks)
            keep_example(&proof.repeats, &proof.repeating, state);
    }
    return proof;
}
