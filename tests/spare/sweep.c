/* The hard gates against their oracles. REJUV_SWEEP sets how many; the first ones are the same. */
#include "oracles.h"

#include "../support/support.h"

START_TEST(hard_gates_meet_the_tolerance_or_say_so)
{
    const char *setting = getenv("REJUV_SWEEP");
    size_t count = setting ? strtoul(setting, NULL, 10) : 140;
    size_t met = 0;
    double worst = 0;
    for (uint64_t seed = 0; seed < count; seed++) {
        struct hard_gate gate;
        hard_gate_draw(seed, &gate);
        struct truth truth = truth_of(&gate);
        double value;
        double error;
        rejuv_status status =
            rejuv_ssp_unreliability(gate.ssp, NULL, gate.time, &value, &error, NULL);
        double off = fabs(value - truth.unreliability);
        ck_assert_msg(off <= error + truth.error, "seed %d: %.17g, not %.17g, with an error of %g",
                      (int)seed, value, truth.unreliability, error);
        ck_assert(status == REJUV_ERROR_TOLERANCE || (!status && error <= 1e-9 * value + 1e-290));
        bool provable = truth.error <= 2e-10 * truth.unreliability + 1e-290;
        if (!status && provable && value > 1e-280) {
            assert_close(value, truth.unreliability, 1e-9);
            worst = fmax(worst, off / value);
        }
        met += !status && provable;

        if (!isnan(truth.density) && gate.count < 8) {
            rejuv_ssp_density(gate.ssp, NULL, gate.time, &value, &error, NULL);
            ck_assert_msg(fabs(value - truth.density) <= error + 2e-12 * truth.density + 1e-290,
                          "seed %d: density %.17g, not %.17g", (int)seed, value, truth.density);
        }
        hard_gate_clear(&gate);
    }
    printf("%zu of %zu are shown to meet 1e-9; the worst of them is off by %.1e\n", met, count,
           worst);
    fflush(stdout);
    ck_assert_uint_ge(100 * met, 99 * count);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, hard_gates_meet_the_tolerance_or_say_so);
}
