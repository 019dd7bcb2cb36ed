/*
 * Trial n draws from stream n, and belongs to a block that depends only on the number of trials.
 * Threads take whole blocks, and the blocks' sums are added in order.
 */
#include "sim/batch.h"

#include <rejuv/simulation.h>

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_BLOCKS = 1024,
    MOST_SUMS = 1 << 20, /* held for all blocks together */
    LEAST_BLOCK = 64,
};

struct pool {
    const struct rj_batch *batch;
    uint64_t block_size;
    size_t block_count;
    double *sums; /* of each block */
    atomic_size_t next_block;
    atomic_int status;
};

/* Sums go to memory of the thread's own first: neighbouring blocks share cache lines. */
static rejuv_status play_block(struct pool *pool, struct rj_trial *trial, size_t block,
                               double *sums)
{
    const struct rj_batch *batch = pool->batch;
    uint64_t first = block * pool->block_size;
    memset(sums, 0, batch->sum_count * sizeof *sums);
    for (uint64_t n = first; n < batch->trials && n - first < pool->block_size; n++) {
        rj_trial_draw(trial, batch->seed, n);
        rj_trial_begin(trial);
        if (!batch->play(batch->context, trial, sums))
            return REJUV_ERROR_LIMIT;
    }
    memcpy(pool->sums + block * batch->sum_count, sums, batch->sum_count * sizeof *sums);
    return trial->law_failed ? REJUV_ERROR_CALLBACK : REJUV_OK;
}

/* Returns the failure of the progress callback, which only the caller's thread is given. */
static rejuv_status work(struct pool *pool, const rejuv_options *options, rejuv_error **error)
{
    struct rj_trial trial;
    double *sums = rj_private_array(pool->batch->sum_count, sizeof *sums);
    rejuv_status stopped = REJUV_OK;
    rejuv_status status =
        rj_trial_open(&trial, pool->batch->script) && sums ? REJUV_OK : REJUV_ERROR_MEMORY;
    while (!status && !atomic_load(&pool->status)) {
        size_t block = atomic_fetch_add(&pool->next_block, 1);
        if (block >= pool->block_count)
            break;
        stopped = rj_progress(options, (double)block / (double)pool->block_count, error);
        status = stopped ? stopped : play_block(pool, &trial, block, sums);
    }
    if (status)
        atomic_store(&pool->status, (int)status);
    rj_trial_close(&trial);
    free(sums);
    return stopped;
}

static void *work_quietly(void *pool)
{
    work(pool, rj_options(NULL), NULL);
    return NULL;
}

/* A thread that cannot be started only leaves more blocks to the others. */
static rejuv_status work_together(struct pool *pool, rejuv_error **error)
{
    pthread_t helpers[MOST_BLOCKS];
    size_t count = 0;
    while (count + 1 < pool->batch->threads && count + 1 < pool->block_count &&
           pthread_create(&helpers[count], NULL, work_quietly, pool) == 0)
        count++;
    rejuv_status stopped = work(pool, rj_options(pool->batch->options), error);
    while (count > 0)
        pthread_join(helpers[--count], NULL);
    RJ_TRY(stopped);

    rejuv_status status = (rejuv_status)atomic_load(&pool->status);
    if (status == REJUV_ERROR_CALLBACK)
        return RJ_FAIL_LAW(error, rj_script_calls_back(pool->batch->script));
    if (status == REJUV_ERROR_LIMIT)
        return RJ_FAIL(error, status, "a trial is past the limit of %d failures of the system",
                       REJUV_MAX_TRIAL_FAILURES);
    return status == REJUV_ERROR_MEMORY ? RJ_FAIL_MEMORY(error) : status;
}

rejuv_status rj_batch_run(const struct rj_batch *batch, double *sums, rejuv_error **error)
{
    size_t most = MOST_SUMS / batch->sum_count + 1;
    struct pool pool = {.batch = batch};
    pool.block_size = batch->trials / (most < MOST_BLOCKS ? most : MOST_BLOCKS) + LEAST_BLOCK;
    pool.block_count = (size_t)((batch->trials - 1) / pool.block_size + 1);
    pool.sums = rj_array_new(pool.block_count, batch->sum_count * sizeof *sums);
    if (!pool.sums)
        return RJ_FAIL_MEMORY(error);
    rejuv_status status = work_together(&pool, error);
    for (size_t i = 0; i < batch->sum_count; i++) {
        sums[i] = 0;
        for (size_t block = 0; block < pool.block_count; block++)
            sums[i] += pool.sums[block * batch->sum_count + i];
    }
    free(pool.sums);
    return status;
}
