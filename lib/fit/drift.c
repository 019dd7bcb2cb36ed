/*
 * The Shiryaev-Roberts procedure (Pollak, Ann. Statist. 13, 1985), averaged over a few ways in
 * which a law may change. For each, with L the likelihood ratio of a run under the changed law,
 *
 *     R <- R L + (1 if the run failed),     starting from R = 1.
 *
 * Under the law, L has mean 1 whatever the censoring, so R less the count of failures is a
 * martingale. An alarm at mean R >= 1 + 1 / rate therefore takes at least 1 / rate failures on
 * average. Adding 1 for every run, as is usual, would let restarts that show nothing raise an
 * alarm.
 */
#include "base/logs.h"
#include "fit/runs.h"
#include "fit/standard.h"

#include <rejuv/drift.h>

#include <stdlib.h>

/* Each turns the cumulative hazard H into factor H^power. */
static const struct change {
    double factor, power;
    rejuv_drift_verdict verdict;
} changes[] = {
    {1.5, 1, REJUV_DRIFT_VERDICT_EARLIER}, {3, 1, REJUV_DRIFT_VERDICT_EARLIER},
    {10, 1, REJUV_DRIFT_VERDICT_EARLIER},  {0.6, 1, REJUV_DRIFT_VERDICT_LATER},
    {0.2, 1, REJUV_DRIFT_VERDICT_LATER},   {1, 0.5, REJUV_DRIFT_VERDICT_SHAPE},
    {1, 2, REJUV_DRIFT_VERDICT_SHAPE},
};

enum {
    CHANGES = RJ_LENGTH(changes)
};

struct rejuv_drift {
    double alarm; /* the sum of the statistics that raises one */
    double statistics[CHANGES];
};

/* A run, by log H at each of its ages. */
struct exposure {
    double entry, survived, failed_by;
    bool failed;
};

static void start_afresh(rejuv_drift *drift)
{
    for (size_t i = 0; i < CHANGES; i++)
        drift->statistics[i] = 1;
}

rejuv_status rejuv_drift_new(double false_alarm_rate, rejuv_drift **drift, rejuv_error **error)
{
    RJ_REQUIRE(drift);
    if (!(false_alarm_rate > 1e-300 && false_alarm_rate < 1))
        return RJ_FAIL(error, REJUV_ERROR_ARGUMENT,
                       "the false-alarm rate must be between 0 and 1, not %g", false_alarm_rate);
    rejuv_drift *made = malloc(sizeof *made);
    if (!made)
        return RJ_FAIL_MEMORY(error);
    made->alarm = CHANGES * (1 + 1 / false_alarm_rate);
    start_afresh(made);
    *drift = made;
    return REJUV_OK;
}

void rejuv_drift_free(rejuv_drift *drift)
{
    free(drift);
}

double rejuv_drift_evidence(const rejuv_drift *drift)
{
    if (!drift)
        return NAN;
    double sum = 0;
    for (size_t i = 0; i < CHANGES; i++)
        sum += drift->statistics[i];
    return sum / drift->alarm;
}

/* Of the run as a draw of H, whose law is the same for every lifetime law. */
static double log_likelihood(const struct exposure *run, const struct change *change)
{
    double shift = log(change->factor);
    double survived = shift + change->power * run->survived;
    double before_entry = exp(shift + change->power * run->entry);
    if (!run->failed)
        return before_entry - exp(survived);
    if (run->failed_by - run->survived > 1e-9)
        return before_entry +
               rj_log_chance_between(survived, shift + change->power * run->failed_by);
    return before_entry - exp(survived) + log(change->power) + survived;
}

/* So far out in a tail that no other law is needed to reject this one. */
static rejuv_drift_verdict judge_impossible(const struct exposure *run)
{
    const double far = 300; /* H^2 stays finite */
    if (run->failed && run->failed_by < -far)
        return REJUV_DRIFT_VERDICT_EARLIER;
    return run->survived > far ? REJUV_DRIFT_VERDICT_LATER : REJUV_DRIFT_VERDICT_NONE;
}

static rejuv_drift_verdict weigh(rejuv_drift *drift, const struct exposure *run)
{
    double unchanged = log_likelihood(run, &(struct change){1, 1, REJUV_DRIFT_VERDICT_NONE});
    double strongest_evidence = -INFINITY;
    size_t strongest = 0;
    for (size_t i = 0; i < CHANGES; i++) {
        double evidence = log(drift->statistics[i]) + log_likelihood(run, &changes[i]) - unchanged;
        drift->statistics[i] = exp(evidence) + run->failed;
        if (evidence > strongest_evidence) {
            strongest_evidence = evidence;
            strongest = i;
        }
    }
    if (rejuv_drift_evidence(drift) < 1)
        return REJUV_DRIFT_VERDICT_NONE;

    /* Failures far too early show as scatter, but the caller must hear that they are early. */
    bool early = changes[strongest].power < 1 && run->failed && run->failed_by < 0;
    return early ? REJUV_DRIFT_VERDICT_EARLIER : changes[strongest].verdict;
}

rejuv_status rejuv_drift_add(rejuv_drift *drift, const rejuv_dist *dist, double entry,
                             double survived, double failed_by, rejuv_drift_verdict *verdict,
                             rejuv_error **error)
{
    RJ_REQUIRE(drift);
    RJ_REQUIRE(dist);
    RJ_REQUIRE(verdict);
    RJ_TRY(rj_run_check(entry, survived, failed_by, error));
    struct exposure run = {
        .entry = rj_dist_log_cumulative_hazard(dist, entry),
        .survived = rj_dist_log_cumulative_hazard(dist, survived),
        .failed_by = rj_dist_log_cumulative_hazard(dist, failed_by),
        .failed = failed_by < INFINITY,
    };
    if (isnan(run.entry) || isnan(run.survived) || isnan(run.failed_by))
        return RJ_FAIL_LAW(error, dist->calls_back);
    *verdict = judge_impossible(&run);
    if (!*verdict)
        *verdict = weigh(drift, &run);
    if (*verdict)
        start_afresh(drift);
    return REJUV_OK;
}
