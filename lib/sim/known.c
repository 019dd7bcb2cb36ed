#include "sim/known.h"

#include "base/logs.h"

double rj_known_time(const struct rj_machine *machine, const struct rj_unit *units)
{
    double time = -INFINITY;
    for (uint32_t i = 0; i < machine->component_count; i++)
        time = rj_max(time, rj_known_unit(machine, units, i)->first.start);
    return time;
}

static uint64_t turn_of(const struct rj_machine *machine, const struct rj_unit *units,
                        uint32_t source)
{
    return (uint64_t)rj_known_unit(machine, units, source)->failure_order << 32 | source;
}

uint32_t rj_known_next_failure(const struct rj_machine *machine, const struct rj_unit *units,
                               uint32_t source)
{
    uint64_t least = source == RJ_NO_PIECE ? 0 : turn_of(machine, units, source) + 1;
    uint64_t next = UINT64_MAX;
    for (uint32_t i = 0; i < machine->component_count; i++) {
        uint64_t turn = turn_of(machine, units, i);
        if (rj_known_unit(machine, units, i)->failed && turn >= least && turn < next)
            next = turn;
    }
    return (uint32_t)next;
}

static void settle(struct rj_state *state)
{
    for (uint32_t pdep; (pdep = rj_state_settle(state)) != RJ_NO_PIECE;)
        rj_state_toss(state, pdep, state->machine->pieces[pdep].chance == 1);
}

void rj_known_impose(struct rj_state *state, const struct rj_unit *units)
{
    const struct rj_machine *machine = state->machine;
    for (uint32_t source = RJ_NO_PIECE;
         (source = rj_known_next_failure(machine, units, source)) != RJ_NO_PIECE;) {
        if (state->cells[machine->sources[source]].status == RJ_UP)
            rj_state_fail(state, machine->sources[source]);
        settle(state);
    }
}

void rj_known_replay(struct rj_state *state, const struct rj_unit *units)
{
    const struct rj_machine *machine = state->machine;
    rj_state_reset(state);
    for (uint32_t i = 0; i < machine->constant_count; i++)
        state->cells[machine->agents[i]].doomed = machine->pieces[machine->agents[i]].chance == 1;
    rj_state_strike(state);
    settle(state);
    rj_known_impose(state, units);
}
