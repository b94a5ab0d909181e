/* When a point has had enough trials. */
#pragma once

#include "results/results.h"
#include "sim/scenario/stop_keys.h"

/* No point runs beyond this many trials. */
uint64_t stop_rule_limit(const struct stop_rule *rule);

/* With the shard's part of every number of trials. stop_rule_judge sees to the other rules. */
struct stop_rule stop_rule_share(const struct stop_rule *rule, struct shard shard,
                                 uint64_t block_trials);

bool stop_rules_equal(const struct stop_rule *a, const struct stop_rule *b);

struct verdict {
    enum stop_reason reason;
    double progress; /* a guess, from 0 to 1, for the progress bar */
};

/* `watched` are the metrics that the rule looks at. A shard is judged as if all shards had counted
 * what it has. */
struct verdict stop_rule_judge(const struct stop_rule *rule, const struct results *results,
                               const struct metric *const *watched, size_t watched_count,
                               size_t point);
