/* Large batches for a receiver that is costly to call, such as one in Python.
 *
 * A thread runs several tasks, each with a workspace and on a fiber of its own. A task that comes
 * to the receiver pauses there. When all have paused or ended, the receiver gets their trials in
 * one call. No link need know of this, and it holds in feedback loops too. */
#pragma once

#include "phy/receiver.h"
#include "sim/legs/leg.h"

struct gathering;

/* A task brings `call_trials` to each call. There is a workspace for as many tasks as the setup's
 * batch_trials ask for, within `most_tasks` and a share of the memory; at least one. NULL if memory
 * ran out. */
struct gathering *gathering_create(const struct plan_setup *setup, size_t call_trials,
                                   size_t most_tasks,
                                   void *(*create_workspace)(const void *plan, struct arena *arena),
                                   const void *plan, struct arena *arena);

size_t gathering_width(const struct gathering *gathering);

typedef void gathered_task(void *context, size_t index, void *workspace);

/* Runs tasks 0 .. count - 1, up to the width, to their ends. */
void gathering_run(struct gathering *gathering, size_t count, gathered_task *task, void *context);

/* Calls the receiver's receive_batches: with those of the other tasks if this is one. */
bool gathering_receive(const struct receiver *receiver, void *state, struct trial_arrays *trials,
                       struct error *error);
