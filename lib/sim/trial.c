#include "sim/trial.h"

#include "base/logs.h"
#include "base/random.h"

#include <stdlib.h>

struct rj_aging {
    struct rj_start unit;  /* with its hazard at `since` */
    double limit;          /* the hazard at which it fails */
    const rejuv_dist *law; /* that it follows; NULL while it does not age */
    double since, age, pace;
};

struct rj_due {
    double time;
    uint32_t source;
};

bool rj_script_calls_back(const struct rj_script *script)
{
    bool found = false;
    for (uint32_t i = 0; i < script->subtree->component_count; i++)
        found |=
            script->starts[i].active->calls_back || rj_dist_calls_back(script->starts[i].standby);
    for (size_t i = 0; i < script->step_count; i++)
        found |= rj_dist_calls_back(script->steps[i].law);
    return found;
}

double rj_hazard_by(const rejuv_dist *law, double age)
{
    if (law->erlang.phases == 1)
        return law->erlang.rate * age;
    return exp(rj_dist_log_cumulative_hazard(law, age));
}

static double age_with(const rejuv_dist *law, double hazard)
{
    if (hazard == 0 || isinf(hazard))
        return hazard;
    if (law->erlang.phases == 1)
        return hazard / law->erlang.rate;
    if (law->law->power_hazard)
        return pow(hazard, 1 / law->line.slope) / law->line.scale;
    return rj_dist_age(law, log(hazard));
}

static struct rj_start unit_now(const struct rj_trial *trial, const struct rj_aging *clock)
{
    struct rj_start unit = clock->unit;
    if (!clock->law || trial->now == clock->since || isinf(clock->age))
        return unit;
    double age = clock->age + clock->pace * (trial->now - clock->since);
    unit.hazard = rj_hazard_by(clock->law, age);
    unit.log_tiny_hazard = rj_dist_log_tiny_hazard(clock->law, age, unit.hazard);
    unit.exact = rj_exact_age_of(clock->law, age);
    return unit;
}

static double age_under(const struct rj_start *unit, const rejuv_dist *law)
{
    double age = unit->exact.law ? rj_exact_age_under(unit->exact, law) : NAN;
    if (!isnan(age))
        return age;
    return unit->log_tiny_hazard < 0 ? rj_dist_age(law, unit->log_tiny_hazard)
                                     : age_with(law, unit->hazard);
}

static void set_due(struct rj_trial *trial, uint32_t source, double time)
{
    struct rj_due *dues = trial->dues;
    size_t at = trial->script->subtree->component_count + source;
    for (dues[at].time = time; at > 1; at /= 2)
        dues[at / 2] =
            dues[dues[at | 1].time < dues[at & ~(size_t)1].time ? at | 1 : at & ~(size_t)1];
}

/* Puts a component on the law that its state calls for, with its hazard kept. */
static void retime(struct rj_trial *trial, uint32_t source)
{
    uint32_t piece = trial->script->subtree->sources[source];
    const struct rj_piece_state *cell = &trial->state.cells[piece];
    struct rj_aging *clock = &trial->clocks[source];
    const rejuv_dist *law = cell->awake ? clock->unit.active : clock->unit.standby;
    double pace = cell->awake ? clock->unit.pace : 1;
    bool constant = clock->unit.active->law->timeless;
    if (!constant && (cell->status != RJ_UP || !rj_state_allows(&trial->state, piece)))
        law = NULL;
    if (law == clock->law && pace == clock->pace)
        return;

    clock->unit = unit_now(trial, clock);
    clock->law = law;
    clock->pace = pace;
    clock->since = trial->now;
    clock->age = law ? age_under(&clock->unit, law) : 0;
    double span = INFINITY;
    if (law && !constant && !isinf(clock->age))
        span = (age_with(law, clock->limit) - clock->age) / pace;
    trial->law_failed |= isnan(span);
    set_due(trial, source, isnan(span) ? INFINITY : trial->now + rj_max(span, 0));
}

/* A pdep that a known failure has triggered did not fire: its dependents were seen alive. */
static void settle(struct rj_trial *trial, bool known)
{
    for (uint32_t pdep; (pdep = rj_state_settle(&trial->state)) != RJ_NO_PIECE;) {
        const struct rj_piece *piece = &trial->script->subtree->pieces[pdep];
        double *limit = &trial->clocks[piece->source].limit;
        if (known)
            *limit = INFINITY;
        rj_state_toss(&trial->state, pdep, piece->chance == 1 || *limit < -log1p(-piece->chance));
    }
}

static void fail(struct rj_trial *trial, uint32_t source)
{
    const struct rj_subtree *subtree = trial->script->subtree;
    struct rj_subtree_state *state = &trial->state;
    trial->failures[trial->failure_count++] = source;
    if (state->cells[subtree->sources[source]].status != RJ_UP)
        return;
    rj_state_fail(state, subtree->sources[source]);
    settle(trial, trial->deterministic);
    for (uint32_t i = 0; i < subtree->component_count && subtree->has_restrictions; i++)
        if (subtree->pieces[subtree->sources[i]].restrained)
            retime(trial, i);
    while (state->changed_count > 0) {
        const struct rj_piece *piece = &subtree->pieces[state->changed[--state->changed_count]];
        if (piece->kind == RJ_COMPONENT)
            retime(trial, piece->source);
    }
}

/* Derives the state of the gates from the failures that stand. */
static void replay(struct rj_trial *trial, bool known)
{
    const struct rj_subtree *subtree = trial->script->subtree;
    struct rj_subtree_state *state = &trial->state;
    rj_state_reset(state);
    for (uint32_t i = 0; i < subtree->constant_count; i++) {
        const struct rj_piece *piece = &subtree->pieces[subtree->agents[i]];
        state->cells[subtree->agents[i]].doomed =
            piece->chance == 1 || trial->clocks[piece->source].limit < -log1p(-piece->chance);
    }
    rj_state_strike(state);
    settle(trial, false);
    for (size_t i = 0; i < trial->failure_count; i++) {
        uint32_t piece = subtree->sources[trial->failures[i]];
        if (state->cells[piece].status == RJ_UP)
            rj_state_fail(state, piece);
        settle(trial, known);
    }
    for (uint32_t i = 0; i < subtree->component_count; i++)
        retime(trial, i);
    state->changed_count = 0;
}

static double draw(struct rj_trial *trial)
{
    return trial->deterministic ? INFINITY : -log(rj_random_uniform(&trial->random));
}

/* A pace of 0 is no state's, so the next retime() sets the clock. */
static void reset_clock(struct rj_aging *clock, bool as_new, double allowance)
{
    if (as_new)
        clock->unit =
            (struct rj_start){clock->unit.active, clock->unit.standby, .pace = clock->unit.pace};
    clock->limit = clock->unit.hazard + allowance;
    clock->law = NULL;
    clock->pace = 0;
}

static void renew(struct rj_trial *trial, size_t count, const uint32_t *sources)
{
    for (size_t i = 0; i < count; i++)
        reset_clock(&trial->clocks[sources[i]], true, draw(trial));
    size_t kept = 0;
    for (size_t i = 0; i < trial->failure_count; i++)
        if (trial->clocks[trial->failures[i]].pace != 0)
            trial->failures[kept++] = trial->failures[i];
    trial->failure_count = kept;
    replay(trial, trial->deterministic);
}

static bool is_listed_as_failed(const struct rj_trial *trial, uint32_t source)
{
    for (size_t i = 0; i < trial->failure_count; i++)
        if (trial->failures[i] == source)
            return true;
    return false;
}

static void change_usage(struct rj_trial *trial, const struct rj_step *step)
{
    trial->clocks[step->sources[0]].unit.active = step->law;
    trial->clocks[step->sources[0]].unit.pace = step->pace;
}

static void take_step(struct rj_trial *trial, const struct rj_step *step)
{
    trial->now = step->time;
    if (step->count == 0)
        return;
    if (step->kind == RJ_STEP_USAGE) {
        change_usage(trial, step);
        retime(trial, step->sources[0]);
    } else if (step->kind != RJ_STEP_FAILURE) {
        renew(trial, step->count, step->sources);
    } else if (!is_listed_as_failed(trial, step->sources[0])) {
        fail(trial, step->sources[0]);
    }
}

/* Goes to the next step or failure. False, at `end`, if there is none until then. */
static bool advance(struct rj_trial *trial, double end)
{
    const struct rj_script *script = trial->script;
    struct rj_due due = trial->dues[1];
    if (trial->next_step < script->step_count &&
        script->steps[trial->next_step].time <= rj_min(due.time, end)) {
        take_step(trial, &script->steps[trial->next_step++]);
        return true;
    }
    trial->now = rj_min(due.time, end);
    if (due.time > end || isinf(due.time))
        return false;
    fail(trial, due.source);
    return true;
}

bool rj_trial_run(struct rj_trial *trial, double end)
{
    while (!rj_state_is_down(&trial->state))
        if (!advance(trial, end))
            return false;
    return true;
}

void rj_trial_pass(struct rj_trial *trial, double end)
{
    while (advance(trial, end))
        continue;
}

void rj_trial_repair(struct rj_trial *trial, double time)
{
    const struct rj_script *script = trial->script;
    for (; trial->next_step < script->step_count; trial->next_step++) {
        const struct rj_step *step = &script->steps[trial->next_step];
        if (step->time > time)
            break;
        if (step->kind == RJ_STEP_USAGE && step->count)
            change_usage(trial, step);
    }
    trial->now = time;
    trial->failure_count = 0;
    for (uint32_t i = 0; i < script->subtree->source_count; i++)
        reset_clock(&trial->clocks[i], true, draw(trial));
    replay(trial, false);
}

void rj_trial_draw(struct rj_trial *trial, uint64_t seed, uint64_t number)
{
    trial->random = rj_random_stream(seed, number);
    for (uint32_t i = 0; i < trial->script->subtree->source_count; i++)
        trial->draws[i] = draw(trial);
}

void rj_trial_begin(struct rj_trial *trial)
{
    const struct rj_script *script = trial->script;
    trial->now = script->time;
    trial->next_step = 0;
    for (uint32_t i = 0; i < script->subtree->source_count; i++) {
        bool is_component = i < script->subtree->component_count;
        trial->clocks[i].unit = is_component ? script->starts[i] : (struct rj_start){0};
        reset_clock(&trial->clocks[i], false, trial->draws[i]);
    }
    for (trial->failure_count = 0; trial->failure_count < script->failure_count;
         trial->failure_count++)
        trial->failures[trial->failure_count] = script->failures[trial->failure_count];
    replay(trial, true);
}

struct rj_start rj_trial_observe(const struct rj_trial *trial, uint32_t source)
{
    return unit_now(trial, &trial->clocks[source]);
}

bool rj_trial_open(struct rj_trial *trial, const struct rj_script *script)
{
    const struct rj_subtree *subtree = script->subtree;
    *trial = (struct rj_trial){
        .script = script,
        .draws = rj_private_array(subtree->source_count, sizeof *trial->draws),
        .clocks = rj_private_array(subtree->source_count, sizeof *trial->clocks),
        .dues = rj_private_array(2 * (size_t)subtree->component_count, sizeof *trial->dues),
        .failures = rj_private_array(subtree->component_count, sizeof *trial->failures),
    };
    if (!rj_state_open(&trial->state, subtree) || !trial->draws || !trial->clocks || !trial->dues ||
        !trial->failures)
        return false;
    for (uint32_t i = 0; i < subtree->component_count; i++)
        trial->dues[subtree->component_count + i].source = i;
    return true;
}

void rj_trial_close(struct rj_trial *trial)
{
    rj_state_close(&trial->state);
    free(trial->draws);
    free(trial->clocks);
    free(trial->dues);
    free(trial->failures);
}
