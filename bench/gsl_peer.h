/* The health-record system of ehr.json, as one would compute it with GSL. */
#ifndef BENCH_GSL_PEER_H
#define BENCH_GSL_PEER_H

/* The two-spare gate, by the six triple integrals of Carberry, Rahme and Xu (eq. 6 to 11). */
double peer_literal(double time, double tolerance);

/* The same gate, by the double integral that the hand-over recursion leaves. */
double peer_reduced(double time, double tolerance);

/* When the system's reliability reaches 0.99: Brent's method over the reduced integrals. */
double peer_next_rejuvenation(double tolerance);

#endif
