/* What a scheduler's units say about a machine. */
#ifndef RJ_SIM_KNOWN_H
#define RJ_SIM_KNOWN_H

#include "sim/state.h"

static inline const struct rj_unit *rj_known_unit(const struct rj_machine *machine,
                                                  const struct rj_unit *units, uint32_t source)
{
    return &units[machine->pieces[machine->sources[source]].unit];
}

/* When the units were last seen. */
double rj_known_time(const struct rj_machine *machine, const struct rj_unit *units);

/* The source that failed next after `source`, or first for RJ_NO_PIECE; at the end, RJ_NO_PIECE. */
uint32_t rj_known_next_failure(const struct rj_machine *machine, const struct rj_unit *units,
                               uint32_t source);

/* Fails the failed units in their order. A pdep that they trigger does not fire. */
void rj_known_impose(struct rj_state *state, const struct rj_unit *units);

/* The same from the start, after the constant events that are certain. */
void rj_known_replay(struct rj_state *state, const struct rj_unit *units);

#endif
