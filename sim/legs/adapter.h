/* Serves a receiver in plain C: it fills the arrays that the receiver may see, calls it, and checks
 * its answers. One belongs to a workspace. */
#pragma once

#include "sim/legs/cut.h"
#include "sim/legs/leg.h"
#include "sim/legs/receiver_keys.h"

struct adapter;

/* NULL if memory ran out. */
struct adapter *adapter_create(const struct receiver_choice *choice, const struct cut *cut,
                               const void *plan, const struct plan_setup *setup,
                               struct arena *arena);

/* A failure goes into the setup's. Once that is abandoned, the receiver gives nothing. */
void adapter_receive(struct adapter *adapter, const struct cut_view *view);

/* What the receiver last gave under that name, or NULL. Of the answers that decide bits, which are
 * all but `presence`, `ack` and `ri`, it has given at most one. */
const struct array *adapter_answer(const struct adapter *adapter, const char *name);

/* Ends the run with "receiver NAME " and these words, for an answer that the leg cannot use. */
void adapter_refuse(const struct adapter *adapter, const char *format, ...) PRINTF_LIKE(2);
