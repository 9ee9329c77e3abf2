/*
 * Espalier's C interface: coordinates from distances.
 *
 * A job runs on a thread of its own, so that its caller can wait for it in short steps and cancel it. Every function
 * may be called from any thread, but none in the child of a fork. Text is UTF-8. docs/c.md lists the requests.
 */
#ifndef ESPALIER_H
#define ESPALIER_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct espalier_job espalier_job;

/* Numbers, row by row. */
typedef struct {
    const char *name;
    const double *values;
    int64_t rows;
    int64_t columns;
} espalier_array;

/* What espalier_wait returns. After any of the last four, the output "error" has the cause. */
enum {
    ESPALIER_RUNNING = 0,
    ESPALIER_DONE = 1, /* There is a result, even if its status is "infeasible" or "interrupted". */
    ESPALIER_BAD_INPUT = 2,
    ESPALIER_CANNOT_WRITE = 3,
    ESPALIER_NO_MEMORY = 4,
    ESPALIER_FAILED = 5 /* It was cancelled before it had a result, or Espalier has a fault. */
};

/*
 * Starts a job. The request is a JSON object. It and the arrays are not used after the call returns. The commands
 * "report" and "write" take a job that is done as `earlier`; the others take NULL.
 * Returns NULL only if there is no memory.
 */
espalier_job *espalier_start(const char *request, const espalier_array *arrays, int32_t count, espalier_job *earlier);

/* Waits for at most so many milliseconds, or to the end if that is negative. */
int32_t espalier_wait(espalier_job *job, int32_t milliseconds);

/* Asks a job to stop soon, with what it has found. */
void espalier_cancel(espalier_job *job);

/*
 * Returns the size of an output in bytes, or -1 if the job has none of that name. The output is copied only if it
 * fits in `capacity`. Text gets no final zero.
 */
int64_t espalier_get(espalier_job *job, const char *name, void *buffer, int64_t capacity);

/* Cancels a job if it still runs, and gives it up. It does not wait. */
void espalier_free(espalier_job *job);

#ifdef __cplusplus
}
#endif

#endif
