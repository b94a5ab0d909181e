#include "results/interval.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "core/solve.h"

static const double tail = 0.025;

/* Up to this many trials, their spread is not trusted to show their variance. */
static const double few_trials = 8;

/* Up to this many effective events, the next may have the largest weight. */
static const double few_weights = 3;

struct beta {
    double a, b, probability;
};

static double beta_miss(double log_x, void *context)
{
    const struct beta *beta = context;
    const double x = exp(log_x);
    /* GSL's continued fraction loses its digits for a huge b, where the gamma limit is exact. */
    const double below =
        beta->b > 1e5 && x < 1
            ? gsl_cdf_gamma_P(-log1p(-x) * (beta->b + 0.5 * (beta->a - 1)), beta->a, 1.0)
            : gsl_cdf_beta_P(x, beta->a, beta->b);
    return below - beta->probability;
}

/* The Cornish-Fisher expansion, good to 1e-4 deviations once both shapes pass 300. */
static double near_normal_quantile(double probability, double a, double b)
{
    const double n = a + b;
    const double deviation = sqrt(a * b / (n + 1)) / n;
    const double skew = 2 * (b - a) * sqrt(n + 1) / ((n + 2) * sqrt(a * b));
    const double kurtosis = 6 * ((a - b) * (a - b) * (n + 1) / (a * b * (n + 2)) - 1) / (n + 3);
    const double z = gsl_cdf_ugaussian_Pinv(probability);
    return a / n + deviation * (z + skew * (z * z - 1) / 6 + kurtosis * z * (z * z - 3) / 24 -
                                skew * skew * z * (2 * z * z - 5) / 36);
}

static double beta_quantile(double probability, double a, double b)
{
    if (a > b)
        return 1.0 - beta_quantile(1.0 - probability, b, a);
    if (a > 300)
        return near_normal_quantile(probability, a, b);
    struct beta beta = {a, b, probability};
    const double beyond_any_tail = fmin(1.0, (a + 10 * sqrt(a) + 10) / (a + b));
    const double log_x = solve_root(beta_miss, &beta, -200.0, log(beyond_any_tail));
    return isnan(log_x) ? 0.0 : exp(log_x);
}

/* Of equal size, that would be as precise as the real ones. */
static double effective_trials(const struct tally *tally)
{
    return pow(tally_opportunities(tally), 2) / tally->opportunities_squared;
}

/* The sum of the trials' squared residuals at that rate. A few trials may agree by chance, and one
 * always does, so the sum is raised toward what independent bursts of `burst` events would give.
 * The first term covers Student's correction, and the second a spread that is zero. */
static double spread(const struct tally *tally, double rate, double burst)
{
    const double seen = fmax(tally->events_squared - 2 * rate * tally->cross +
                                 rate * rate * tally->opportunities_squared,
                             0.0);
    const double events = tally_events(tally);
    const double most =
        burst * (events * (1 - 2 * rate) + rate * rate * tally_opportunities(tally));
    const double doubt = few_trials / effective_trials(tally);
    return fmax(seen, fmin(most, seen * (1 + doubt) + most * doubt * doubt));
}

/* One end of the interval: add a trial of `size` opportunities that all went the adverse way, and
 * take the quantile of the beta distribution with the resulting mean and variance. For independent
 * trials of one opportunity each, this is exactly Clopper and Pearson's bound. */
static double bound(const struct tally *tally, double size, double burst, bool upper, bool rough)
{
    const double extra_events = upper ? size : 0;
    const double opportunities = tally_opportunities(tally) + size;
    const double rate = (tally_events(tally) + extra_events) / opportunities;
    if (rate <= 0 || rate >= 1)
        return rate <= 0 ? 0.0 : 1.0;
    const double extra_residual = extra_events - rate * size;
    const double residuals = spread(tally, rate, burst) + extra_residual * extra_residual;
    const double effective_size = rate * (1 - rate) * opportunities * opportunities / residuals;
    if (rough) /* skewed to the right, the quantile lies more than 1.9 deviations out */
        return rate < 0.25 && rate * effective_size > 0.5
                   ? rate + 1.9 * sqrt(rate * (1 - rate) / (effective_size + 1))
                   : 0;
    return beta_quantile(upper ? 1 - tail : tail, rate * effective_size,
                         (1 - rate) * effective_size);
}

/* The opportunities of the imaginary trial at each end, and the `burst` of spread(). */
struct caution {
    double lower, upper, burst;
};

static struct caution caution_for(const struct tally *tally, struct rate_kind kind)
{
    const double events = tally_events(tally);
    const double trial_size = tally->opportunities_squared / tally_opportunities(tally);
    const double seen = events > 0 ? tally->events_squared / events : 0;

    /* Weights span decades, so the first few say little of the next. Weighted events are the rule
     * and not the exception, and those that were seen soon set the size. */
    if (kind.weighted) {
        const double most = MOST_WEIGHT * trial_size;
        const double effective = tally_effective_events(tally);
        const double size =
            effective > few_weights ? seen * pow(most / seen, few_weights / effective) : most;
        return (struct caution){trial_size, size, 0};
    }

    /* One draw of an exponential distribution lies under 1/40 of its mean in 2.5% of cases. */
    if (kind.burst_limit <= NO_BURSTS)
        return (struct caution){trial_size, seen * (1 + few_trials / sqrt(effective_trials(tally))),
                                0};

    /* With no events, the next could be as large a burst as a trial allows. As trials with events
     * gather, the adverse trial shrinks to the bursts that were seen. Where it starts as a whole
     * trial, it also covers the doubt about the spread. */
    const double worst = fmax(seen, fmin(trial_size, kind.burst_limit));
    return (struct caution){
        worst, seen + (worst - seen) / sqrt(1 + tally->event_trials),
        kind.burst_limit < trial_size ? fmin(kind.burst_limit, fmax(seen, events > 0)) : 0};
}

struct estimate estimate_rate(const struct tally *tally, struct rate_kind kind)
{
    const double events = tally_events(tally);
    const double opportunities = tally_opportunities(tally);
    if (!(opportunities > 0))
        return (struct estimate){NAN, NAN, NAN};
    const double rate = events / opportunities;
    const struct caution caution = caution_for(tally, kind);
    const double high = fmax(rate, bound(tally, caution.upper, caution.burst, true, kind.rough));
    if (kind.weighted && events > 0 && rate < LEAST_WEIGHTED_RATE)
        return (struct estimate){0, 0, fmax(high, LEAST_WEIGHTED_RATE)};
    return (struct estimate){
        rate,
        kind.rough ? rate : fmin(rate, bound(tally, caution.lower, caution.burst, false, false)),
        high};
}
