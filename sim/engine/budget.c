#include "sim/engine/budget.h"

#include <math.h>

#include "core/units.h"
#include "results/store.h"
#include "sim/engine/planning.h"

/* A thread's share of the blocks that wait to be folded. */
static double tally_bytes(const struct study *study)
{
    enum { BLOCKS_AHEAD = 4, LEAST_RING_BYTES = 1 << 19 };
    size_t metrics = 0;
    for (size_t curve = 0; curve < study->curve_count; curve++)
        metrics = MAX(metrics, study->curves[curve].facts.metric_count);
    const double tallies = (double)metrics * (double)study_steps(study);
    return fmax(tallies * BLOCKS_AHEAD * sizeof(struct tally), LEAST_RING_BYTES);
}

/* What counts against one limit: once, and for each thread. */
struct demand {
    struct memory_limit limit;
    double once, each;
};

static double most_threads(struct demand demand)
{
    return floor((memory_room(demand.limit) - demand.once) / demand.each);
}

bool budget_threads(const struct study *study, struct budget_request request,
                    const struct memory_limits *limits, int32_t *threads, struct error *error)
{
    /* A checkpoint is saved while the threads hold their memory. */
    const bool runs = request.purpose == STUDY_TO_RUN;
    const double incidentals = 2e6; /* what a save leaves behind in the heap */
    const struct study_memory memory = study_memory(study, request.isa);
    const double saving = runs ? store_build_bytes(&study->results) + incidentals : 0;
    const double each = fmax(memory.thread + (runs ? tally_bytes(study) : 0), 1);
    const struct demand resident = {limits->resident, saving + memory.plan * request.processes,
                                    each * request.processes};
    /* The first thread has its stack already. */
    const struct demand mapped = {limits->mapped, saving + memory.plan - limits->stack_bytes,
                                  each + limits->stack_bytes};
    const struct demand tighter = most_threads(mapped) < most_threads(resident) ? mapped : resident;
    const double most = most_threads(tighter);
    if (most >= (request.exactly ? request.threads : 1)) {
        *threads = (int32_t)fmin(most, request.threads);
        return true;
    }
    struct error cause;
    if (most >= 1)
        return FAIL(error, ERROR_INPUT,
                    "%s: each thread needs about %.0f MB of memory, and %s (%.0f MB) has room for "
                    "%.0f of them; give fewer --threads",
                    study->source.name, ceil(tighter.each / 1e6), tighter.limit.name,
                    tighter.limit.bytes / 1e6, most);
    memory_refuse(tighter.limit, tighter.once + tighter.each, study->source.name,
                  runs ? "running and saving this study" : "one trial", &cause);
    return FAIL(error, ERROR_INPUT, "%s; each thread needs about %.0f MB", cause.message,
                ceil(each / 1e6));
}
