#include "oracles.h"

#include "../support/support.h"

#include <float.h>

static double value(const rejuv_dist *dist, rejuv_function function, double argument)
{
    return dist ? law_value(dist, function, argument) : 0;
}

/* Hot spares fail independently. */
static struct truth product_of_laws(const struct hard_gate *gate)
{
    struct truth truth = {1, 0, 0};
    for (size_t unit = 0; unit < gate->count; unit++) {
        double failed = value(gate->lifetimes[unit], REJUV_FUNCTION_CDF, gate->time);
        truth.density =
            truth.density * failed +
            truth.unreliability * value(gate->lifetimes[unit], REJUV_FUNCTION_DENSITY, gate->time);
        truth.unreliability *= failed;
    }
    return truth;
}

/* Gamma lifetimes of one rate add up to another. */
static struct truth sum_of_gammas(const struct hard_gate *gate)
{
    double shape = 0;
    for (size_t unit = 0; unit < gate->count; unit++)
        shape += rejuv_dist_parameter(gate->lifetimes[unit], 0);
    rejuv_dist *sum = NULL;
    assert_ok(rejuv_dist_new_gamma(shape, 1, &sum, &failure));
    struct truth truth = {value(sum, REJUV_FUNCTION_CDF, gate->time), 0,
                          value(sum, REJUV_FUNCTION_DENSITY, gate->time)};
    rejuv_dist_free(sum);
    return truth;
}

enum {
    STATES = MOST_UNITS + 1
};

/* Upper triangular: a failure always leads to a later state. */
typedef struct {
    long double at[STATES][STATES];
} matrix;

static void multiply(size_t size, matrix *left, const matrix *right, long double factor)
{
    static matrix product;
    for (size_t i = 0; i < size; i++) {
        for (size_t j = i; j < size; j++) {
            product.at[i][j] = 0;
            for (size_t k = i; k <= j; k++)
                product.at[i][j] += factor * left->at[i][k] * right->at[k][j];
        }
    }
    *left = product;
}

/* A state is the set of failed units, or their number if the spares are cold. Returns the count. */
static size_t fill_rates(const struct hard_gate *gate, matrix *rates)
{
    bool cold = gate->family == COLD_EXPONENTIAL;
    size_t size = cold ? gate->count + 1 : (size_t)1 << gate->count;
    for (size_t state = 0; state + 1 < size; state++) {
        if (cold)
            rates->at[state][state + 1] = rejuv_dist_parameter(gate->lifetimes[state], 0);
        for (size_t unit = 0; !cold && unit < gate->count; unit++) {
            size_t bit = (size_t)1 << unit;
            bool active = (state & (bit - 1)) == bit - 1;
            if (!(state & bit))
                rates->at[state][state | bit] =
                    rejuv_dist_parameter((active ? gate->lifetimes : gate->standbys)[unit], 0);
        }
    }
    return size;
}

/* The chain's matrix exponential, by a positive series and squaring with an exact diagonal. */
static struct truth markov_chain(const struct hard_gate *gate)
{
    static matrix rates, term, sum;
    rates = term = sum = (matrix){{{0}}};
    size_t size = fill_rates(gate, &rates);
    long double exits[STATES] = {0};
    long double fastest = 0;
    for (size_t i = 0; i < size; i++) {
        for (size_t j = i + 1; j < size; j++)
            exits[i] += rates.at[i][j];
        fastest = fmaxl(fastest, exits[i]);
    }
    int squarings = (int)fmaxl(6, ceill(log2l(fastest * gate->time)) + 2);
    long double step = ldexpl(gate->time, -squarings);
    for (size_t i = 0; i < size; i++) {
        rates.at[i][i] = fastest - exits[i];
        term.at[i][i] = expl(-fastest * step);
    }
    for (int power = 1; power < 32; power++) {
        for (size_t i = 0; i < size * STATES; i++)
            sum.at[i / STATES][i % STATES] += term.at[i / STATES][i % STATES];
        multiply(size, &term, &rates, step / power);
    }
    for (int done = 1; done <= squarings; done++) {
        multiply(size, &sum, &sum, 1);
        for (size_t i = 0; i < size; i++)
            sum.at[i][i] = expl(-exits[i] * ldexpl(step, done));
    }
    long double density = 0;
    for (size_t i = 0; i + 1 < size; i++)
        density += sum.at[0][i] * rates.at[i][size - 1];
    return (struct truth){(double)sum.at[0][size - 1], 0, (double)density};
}

/* The trapezoid rule in u, for log(share / rest) = 30 u + 100 u^15: it adapts to nothing. */
enum {
    HALF_GRID = 1200,
    GRID = 2 * HALF_GRID
};

struct grid {
    double shares[GRID], rests[GRID], weights[GRID];
    size_t count;
};

static void fill_grid(struct grid *grid, size_t coarseness)
{
    grid->count = GRID / coarseness;
    double step = 1.0 / (double)grid->count;
    for (size_t i = 0; i < grid->count; i++) {
        double u = ((double)i + 0.5) * step * 2 - 1;
        double z = 30 * u + 100 * pow(u, 15);
        grid->shares[i] = 1 / (1 + exp(-z));
        grid->rests[i] = 1 / (1 + exp(z));
        grid->weights[i] = 2 * step * (30 + 1500 * pow(u, 14)) * grid->shares[i] * grid->rests[i];
    }
}

static void apply(const rejuv_dist *dist, rejuv_function function, size_t count, double *values)
{
    assert_ok(rejuv_dist_values(dist, function, count, values, values, &failure));
}

/* Turns take-over times into the unit's age then; a hazard of 700 is as fatal as any. */
static void ages_at_take_over(const struct hard_gate *gate, size_t unit, size_t count,
                              double *times)
{
    if (gate->standbys[unit])
        apply(gate->standbys[unit], REJUV_FUNCTION_CUMULATIVE_HAZARD, count, times);
    for (size_t i = 0; i < count; i++)
        times[i] = gate->standbys[unit] ? fmin(times[i], 700) : 0;
    apply(gate->lifetimes[unit], REJUV_FUNCTION_INVERSE_CUMULATIVE_HAZARD, count, times);
    for (size_t i = 0; i < count; i++)
        times[i] = fmin(times[i], 1e300);
}

/* The forward recursion, over the densities of the hand-over times, for one or two spares, on one
 * fixed grid. */
static double blind_integral(const struct hard_gate *gate, const struct grid *grid)
{
    static double last[GRID], primary[GRID], ages[GRID];
    size_t count = grid->count;
    size_t spares = gate->count - 1;
    for (size_t i = 0; i < count; i++)
        last[i] = gate->time * grid->shares[i];
    ages_at_take_over(gate, spares, count, last);
    for (size_t i = 0; i < count; i++)
        last[i] += gate->time * grid->rests[i];
    apply(gate->lifetimes[spares], REJUV_FUNCTION_CDF, count, last);

    double total = 0;
    for (size_t i = 0; i < count; i++) {
        double now = gate->time * grid->shares[i];
        double density = value(gate->lifetimes[0], REJUV_FUNCTION_DENSITY, now);
        if (spares == 2) {
            density *= value(gate->standbys[1], REJUV_FUNCTION_CDF, now);
            for (size_t j = 0; j < count; j++)
                primary[j] = ages[j] = now * grid->shares[j];
            apply(gate->lifetimes[0], REJUV_FUNCTION_DENSITY, count, primary);
            ages_at_take_over(gate, 1, count, ages);
            for (size_t j = 0; j < count; j++)
                ages[j] += now * grid->rests[j];
            apply(gate->lifetimes[1], REJUV_FUNCTION_DENSITY, count, ages);
            for (size_t j = 0; j < count; j++)
                density += now * grid->weights[j] * primary[j] * ages[j];
        }
        total += gate->time * grid->weights[i] * density * last[i];
    }
    return total;
}

/* The recursion on other nodes: a hundredth of the tolerance, every integral by Gauss-Kronrod, and
 * cold units, whose lifetimes simply add, in reverse order. */
static struct truth second_opinion(const struct hard_gate *gate)
{
    rejuv_dist *lifetimes[MOST_UNITS];
    for (size_t unit = 0; unit < gate->count; unit++)
        lifetimes[unit] = gate->lifetimes[gate->family == COLD ? gate->count - 1 - unit : unit];
    rejuv_ssp *ssp = NULL;
    rejuv_options *options = NULL;
    rejuv_integrator *integrator = NULL;
    assert_ok(rejuv_ssp_new(gate->count, lifetimes, gate->standbys, &ssp, &failure));
    assert_ok(rejuv_integrator_new("gauss-kronrod", &integrator, &failure));
    assert_ok(rejuv_options_new(&options, &failure));
    assert_ok(rejuv_options_set_integrator(options, integrator, &failure));
    assert_ok(
        rejuv_options_set_tolerance(options, fmax(1e-11, 2e-12 * (double)gate->count), &failure));
    struct truth truth = {.density = NAN};
    rejuv_ssp_unreliability(ssp, options, gate->time, &truth.unreliability, &truth.error, NULL);
    rejuv_options_free(options);
    rejuv_integrator_free(integrator);
    rejuv_ssp_free(ssp);
    return truth;
}

/* Where the blind rule has not converged it proves nothing, and the second opinion stands in. */
static struct truth blind_rule(const struct hard_gate *gate)
{
    static struct grid grid;
    double before = NAN;
    for (size_t coarseness = 8; coarseness >= (gate->count > 2 ? 4 : 1); coarseness /= 2) {
        fill_grid(&grid, coarseness);
        double now = blind_integral(gate, &grid);
        if (fabs(now - before) < 1e-11 * now)
            return (struct truth){now, fabs(now - before), NAN};
        before = now;
    }
    return second_opinion(gate);
}

struct truth truth_of(const struct hard_gate *gate)
{
    struct truth truth = gate->family == HOT                ? product_of_laws(gate)
                         : gate->family == COLD_GAMMA       ? sum_of_gammas(gate)
                         : gate->family >= WARM_EXPONENTIAL ? markov_chain(gate)
                         : gate->family == MIXED_SHORT      ? blind_rule(gate)
                                                            : second_opinion(gate);
    truth.error +=
        4 * DBL_EPSILON * truth.unreliability * (10 + fabs(log(truth.unreliability + DBL_MIN)));
    return truth;
}
