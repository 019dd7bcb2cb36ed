#include "spare/unit.h"

#include "base/logs.h"

struct rj_unit rj_unit_fresh(const rejuv_dist *law, double pace, const rejuv_dist *standby)
{
    return (struct rj_unit){.standby = standby, .first = {.law = law, .pace = pace}};
}

size_t rj_unit_phase_before(const struct rj_unit *unit, double time)
{
    size_t low = 0;
    size_t high = unit->changes.count;
    while (low < high) {
        size_t middle = low + (high - low + 1) / 2;
        if (rj_unit_phase(unit, middle)->start < time)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

bool rj_unit_calls_back(const struct rj_unit *unit)
{
    bool found = rj_dist_calls_back(unit->standby);
    for (size_t i = 0; i <= unit->changes.count; i++)
        found |= rj_dist_calls_back(rj_unit_phase(unit, i)->law);
    return found;
}

static double gain(const rejuv_dist *law, double age, double span)
{
    if (age == 0)
        return exp(rj_dist_log_cumulative_hazard(law, span));
    double gained;
    rj_dist_hazard_gain(law, 1, &age, &span, &gained);
    return gained;
}

static double gain_until(const struct rj_phase *phase, double time)
{
    return phase->gained + gain(phase->law, phase->age, phase->pace * (time - phase->start));
}

double rj_unit_active_gain(const struct rj_unit *unit, double time)
{
    return gain_until(rj_unit_phase_until(unit, time), time);
}

double rj_unit_standby_gain(const struct rj_unit *unit, double time)
{
    if (!unit->standby)
        return 0;
    return gain(unit->standby, unit->standby_age, time - unit->first.start);
}

static struct rj_wear wear_at(const rejuv_dist *law, double age, double hazard)
{
    return (struct rj_wear){hazard, rj_dist_log_tiny_hazard(law, age, hazard),
                            rj_exact_age_of(law, rj_min(RJ_OLDEST, age))};
}

struct rj_wear rj_unit_wear(const struct rj_unit *unit, bool active, double time, double hazard)
{
    if (time == unit->first.start || !(active || unit->standby))
        return (struct rj_wear){hazard, unit->log_tiny_hazard, unit->exact};
    if (!active)
        return wear_at(unit->standby, unit->standby_age + (time - unit->first.start), hazard);
    const struct rj_phase *phase = rj_unit_phase_until(unit, time);
    return wear_at(phase->law, rj_phase_age(phase, time), hazard);
}

double rj_age_at(const rejuv_dist *law, double hazard)
{
    return hazard == 0 ? 0 : rj_min(RJ_OLDEST, rj_dist_age(law, log(hazard)));
}

static double age_with(const rejuv_dist *law, struct rj_wear wear)
{
    double age = rj_exact_age_under(wear.exact, law);
    if (isnan(age))
        age = wear.log_tiny_hazard < 0 ? rj_dist_age(law, wear.log_tiny_hazard)
                                       : rj_age_at(law, wear.hazard);
    return rj_min(RJ_OLDEST, age);
}

double rj_unit_seen_age(const struct rj_unit *unit, const rejuv_dist *law)
{
    return age_with(law, rj_unit_seen_wear(unit));
}

bool rj_units_alike_active(const struct rj_unit *a, const struct rj_unit *b)
{
    return a->hazard == b->hazard && a->log_tiny_hazard == b->log_tiny_hazard &&
           a->exact.age == b->exact.age && rj_dist_equal(a->exact.law, b->exact.law) &&
           a->first.pace == b->first.pace && rj_dist_equal(a->first.law, b->first.law);
}

bool rj_units_alike(const struct rj_unit *a, const struct rj_unit *b)
{
    return rj_units_alike_active(a, b) && rj_dist_equal(a->standby, b->standby);
}

void rj_unit_take_over(const struct rj_unit *unit, const struct rj_phase *phase, size_t count,
                       const double *waits, double *ages, double *skipped)
{
    const rejuv_dist *standby = unit->standby;
    if (!standby) {
        double age = phase == &unit->first ? phase->age : rj_unit_seen_age(unit, phase->law);
        for (size_t i = 0; i < count; i++)
            ages[i] = age;
        for (size_t i = 0; i < count && skipped; i++)
            skipped[i] = 0;
        return;
    }
    double log_hazards[RJ_BATCH];
    double slowdown = rj_dist_pace_to(phase->law, standby);
    for (size_t i = 0; i < count; i++)
        ages[i] = unit->standby_age + waits[i];
    if (skipped || isnan(slowdown))
        standby->law->log_cumulative_hazard(standby, count, ages, log_hazards);
    if (skipped)
        standby->kernels->failed(unit->hazard, count, log_hazards, skipped);
    if (isnan(slowdown))
        phase->law->law->age(phase->law, count, log_hazards, ages);
    else
        for (size_t i = 0; i < count; i++)
            ages[i] = rj_min(RJ_OLDEST, slowdown * ages[i]);
}

void rj_unit_change(struct rj_unit *unit, double time, const rejuv_dist *law, double pace)
{
    size_t count = unit->changes.count;
    struct rj_phase *phase = count ? &unit->changes.at[count - 1] : &unit->first;
    bool later = time > phase->start;
    if (later && law == phase->law && pace == phase->pace)
        return;
    double gained = later ? gain_until(phase, time) : phase->gained;
    double age = age_with(law, rj_unit_wear(unit, true, time, unit->hazard + gained));
    if (later) {
        phase = &unit->changes.at[unit->changes.count++];
    } else if (count > 0) {
        const struct rj_phase *before = rj_unit_phase(unit, count - 1);
        unit->changes.count -= law == before->law && pace == before->pace;
    }
    *phase = (struct rj_phase){time, law, pace, age, gained};
}

void rj_unit_see(struct rj_unit *unit, double time, struct rj_wear wear)
{
    size_t count = unit->changes.count;
    size_t next = rj_unit_phase_before(unit, time);
    struct rj_phase current = *rj_unit_phase(unit, next);
    unit->hazard = wear.log_tiny_hazard < 0 ? 0 : wear.hazard;
    unit->log_tiny_hazard = wear.log_tiny_hazard;
    unit->exact = wear.exact;
    unit->standby_age = unit->standby ? rj_unit_seen_age(unit, unit->standby) : 0;
    unit->first = (struct rj_phase){.start = time, .law = current.law};
    unit->changes.count = 0;
    rj_unit_change(unit, time, current.law, current.pace);
    for (; next < count; next++) {
        struct rj_phase later = unit->changes.at[next];
        rj_unit_change(unit, later.start, later.law, later.pace);
    }
}
