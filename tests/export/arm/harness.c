/* Runs exported filters under QEMU. filters.h includes them, and lists them in FILTERS.
 *
 * The file "jobs" holds, for each job, four words (the filter, a side, whether to work in place,
 * the number of calls), then for each call a count and its samples. The filtered samples go to
 * the file "results".
 *
 * The state, the input and the output each lie against one side of a room, so that a read or a
 * write beyond them is a fault. On the other side lie guard bytes. Whatever the filter has not
 * been given is NaN: the guards, the stack, and the state before its reset.
 */
#include "filters.h"
#include "platform.h"

enum { GUARD = 256, DIRT = 0xFF };

static __attribute__((noinline)) void dirty_the_stack(void)
{
    uint8_t below[1024];
    memset(below, DIRT, sizeof below);
    __asm volatile("" : : "r"(below) : "memory");
}

#define X(name, sample) \
    static void name##_start(void *s) { \
        if (name##_self_test()) stop("the self-test failed"); \
        dirty_the_stack(); \
        name##_reset(s); \
    } \
    static void name##_call(void *s, void *x, void *y, uint32_t n) { name##_run(s, x, y, n); }
FILTERS
#undef X

static const struct filter {
    void (*reset)(void *);
    void (*run)(void *, void *, void *, uint32_t);
    size_t state, sample;
} filters[] = {
#define X(name, sample) {name##_start, name##_call, sizeof(name##_state), sizeof(sample)},
    FILTERS
};

static uint8_t *place(uint32_t room, uint32_t side, size_t size)
{
    uint8_t *start = (uint8_t *)ROOM_AT(room) + (side ? ROOM - size : 0);
    memset(side ? start - GUARD : start, DIRT, size + GUARD);
    return start;
}

static void check(const uint8_t *start, uint32_t side, size_t size, const char *complaint)
{
    const uint8_t *guard = side ? start - GUARD : start + size;
    for (int k = 0; k < GUARD; k++)
        if (guard[k] != DIRT)
            stop(complaint);
}

static __attribute__((noinline)) void work(void)
{
    const uint32_t jobs = HOST(OPEN, (uint32_t)"jobs", 1 /* rb */, 4);
    const uint32_t results = HOST(OPEN, (uint32_t)"results", 5 /* wb */, 7);
    struct { uint32_t filter, side, in_place, calls; } job = {0};
    while (HOST(READ, jobs, (uint32_t)&job, sizeof job) == 0) {
        const struct filter *f = filters + job.filter;
        uint8_t *state = place(0, job.side, f->state);
        f->reset(state);
        while (job.calls--) {
            uint32_t count = 0;
            HOST(READ, jobs, (uint32_t)&count, sizeof count);
            const size_t size = count * f->sample;
            uint8_t *input = place(1, job.side, size);
            uint8_t *output = job.in_place ? input : place(2, job.side, size);
            HOST(READ, jobs, (uint32_t)input, size);
            dirty_the_stack();
            f->run(state, input, output, count);
            check(state, job.side, f->state, "wrote outside the state");
            check(input, job.side, size, "wrote outside the input");
            check(output, job.side, size, "wrote outside the output");
            HOST(WRITE, results, (uint32_t)output, size);
        }
    }
}

void _start(void)
{
    prepare();
    work();
    stop("");
}
