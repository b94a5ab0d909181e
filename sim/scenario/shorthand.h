/* A profile with its Doppler shift in one word, as the conformance tests name them: ETU70, EVA 5.
 */
#pragma once

#include "core/value.h"

/* Rewrites such a channel.profile as channel.profile and channel.doppler_hz. */
bool expand_profile(struct value *tree, struct error *error);
