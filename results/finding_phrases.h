/* The parts from which the finding's sentences are made. */
#pragma once

#include "core/text.h"
#include "results/required.h"

#define NO_CURVE SIZE_MAX

/* "rotated with channel.doppler_hz 70": what sets a curve apart from `other`, or from all. */
void phrase_curve(const struct results *results, size_t curve, size_t other, struct text *out);

/* "3.73 dB (3.60 to 4.17)", or "less than 0 dB" for a curve that starts under the target. */
void phrase_need(const struct results *results, const struct required *own, struct text *out);

/* ", 4.15 dB (3.89 to 4.28) less than c", or what else is known. `role` precedes the name. */
void phrase_comparison(const struct results *results, const struct required *own,
                       const struct required *other, const char *role, struct text *out);

/* "; 20, 25 and 35" and what is said of them. */
void phrase_steps(const struct axis *axis, const size_t *steps, size_t count, const char *said,
                  struct text *out);

/* A metric's value with its interval, or its upper end if there was no event. */
void phrase_value(const struct metric *metric, struct estimate own, struct text *out);
