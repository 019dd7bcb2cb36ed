/* The elements of time on which collocation holds every G. */
#ifndef RJ_SPARE_MESH_H
#define RJ_SPARE_MESH_H

#include "spare/crowding.h"

/* Lays them by the scheme's features. */
rejuv_status rj_mesh_lay(struct rj_scheme *scheme);

/* Starts a mesh with room for so many elements. The old ones stay where they are. */
rejuv_status rj_mesh_open(struct rj_scheme *scheme, size_t room);

rejuv_status rj_mesh_append(struct rj_scheme *scheme, const struct rj_element *element);

/* Gives an element a rule of at least so many nodes, and appends it. */
rejuv_status rj_mesh_resolve(struct rj_scheme *scheme, struct rj_element *element,
                             const struct rj_crowding *crowding, double count);

/* Numbers the nodes, once all elements are there. */
void rj_mesh_close(struct rj_scheme *scheme);

/* The parts from `first` to before `end`, of an element that is cut into `count` equal ones. */
struct rj_element rj_mesh_parts(const struct rj_element *whole, size_t first, size_t end,
                                size_t count);

/* A rule of at least so many nodes, or of the most that there are. NULL when out of memory. */
const struct rj_gauss *rj_mesh_rule(struct rj_scheme *scheme, double count, unsigned crowding);

#endif
