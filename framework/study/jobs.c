// Forks a process for each piece of work, and relays what it says through a pipe.
#include "study/jobs.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/text.h"
#include "core/threads.h"

static const double PROGRESS_SECONDS = 0.05;

typedef enum message_kind { NOTE, PROGRESS, SUCCESS, FAILURE } message_kind;

typedef struct message {
    size_t kind, done, total;
    char text[SUP_MESSAGE_SIZE];
} message;
_Static_assert(sizeof(message) <= PIPE_BUF, "a message must cross a pipe in one piece");

typedef struct worker {
    pid_t process; // 0 when idle
    int pipe;      // each process has its own end here
    size_t index;
    const char *title;
    double started, last_progress;
    const sup_jobs *jobs;
} worker;

typedef struct pool {
    worker *workers;
    struct pollfd *watched;
    size_t width;
} pool;

static void send_message(const worker *self, message sent, const char *text) {
    (void)snprintf(sent.text, sizeof sent.text, "%s", text);
    if (TEMP_FAILURE_RETRY(write(self->pipe, &sent, sizeof sent)) < 0)
        _exit(SUP_FAILED); // nobody is listening any more
}

static void send_note(void *user, const char *text) { send_message(user, (message){NOTE}, text); }

static void send_progress(void *user, const char *task, size_t done, size_t total) {
    worker *self = user;
    double now = sup_seconds();
    if (done < total && now - self->last_progress < PROGRESS_SECONDS)
        return;
    self->last_progress = now;
    send_message(self, (message){PROGRESS, done, total}, task);
}

static bool do_work(sup_context *context, sup_arena *scratch, void *data) {
    const worker *self = data;
    return self->jobs->work(self->jobs->user, scratch, self->index);
}

static _Noreturn void serve(sup_context *context, worker *self, size_t threads) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    omp_set_num_threads((int)threads);
    sup_context_listen(context, &(sup_listener){sizeof(sup_listener), self, .note = send_note,
                                                .progress = send_progress});
    bool done = sup_guard(context, do_work, self) == SUP_OK;
    send_message(self, (message){done ? SUCCESS : FAILURE}, sup_context_error(context));
    _exit(0); // the host's exit handlers and buffers are not this process's to run
}

static bool start(sup_context *context, worker *self, size_t threads) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return sup_fail(context, SUP_FAILED, "cannot start a run: %s", strerror(errno));
    // A child would wait for ever on OpenMP's threads, which a fork does not copy.
    omp_pause_resource_all(omp_pause_soft);
    pid_t process = fork();
    int error = errno;
    self->pipe = ends[process == 0];
    close(ends[process != 0]);
    if (process == 0)
        serve(context, self, threads);
    if (process < 0) {
        close(self->pipe);
        return sup_fail(context, SUP_FAILED, "cannot start a run: %s; use fewer jobs",
                        strerror(error));
    }
    self->process = process;
    return true;
}

static int reap(worker *self) {
    int status = 0;
    close(self->pipe);
    (void)TEMP_FAILURE_RETRY(waitpid(self->process, &status, 0));
    self->process = 0;
    return status;
}

static void stop_all(void *memory) {
    const pool *all = memory;
    for (worker *self = all->workers; self < all->workers + all->width; self++)
        if (self->process) {
            kill(self->process, SIGKILL);
            reap(self);
        }
}

static const char *cause_of_death(sup_arena *arena, int status) {
    if (!WIFSIGNALED(status))
        return sup_format(arena, "its process ended early, with status %d", WEXITSTATUS(status));
    return sup_format(arena, "its process was stopped: %s%s", strsignal(WTERMSIG(status)),
                      WTERMSIG(status) == SIGKILL ? ", perhaps for want of memory" : "");
}

// One bar cannot show several tasks, so it follows the piece that started first.
static bool is_oldest(const pool *all, const worker *self) {
    for (size_t i = 0; i < all->width; i++)
        if (all->workers[i].process && all->workers[i].index < self->index)
            return false;
    return true;
}

static bool receive(sup_context *context, sup_arena *arena, const pool *all, worker *self) {
    message got;
    bool whole = TEMP_FAILURE_RETRY(read(self->pipe, &got, sizeof got)) == sizeof got;
    if (whole && got.kind == NOTE) {
        sup_note(context, "%s", got.text);
        return true;
    }
    if (whole && got.kind == PROGRESS) {
        char task[2 * SUP_MESSAGE_SIZE];
        (void)snprintf(task, sizeof task, "%s: %s", self->title, got.text);
        if (is_oldest(all, self))
            sup_progress(context, task, got.done, got.total);
        return true;
    }
    int status = reap(self);
    const char *cause = whole ? got.text : cause_of_death(arena, status);
    return self->jobs->finish(self->jobs->user, self->index,
                              whole && got.kind == SUCCESS ? NULL : cause,
                              sup_seconds() - self->started);
}

static bool supervise(sup_context *context, sup_arena *arena, const sup_jobs *jobs, pool *all) {
    size_t threads = sup_thread_count();
    for (size_t next = 0;;) {
        bool busy = false;
        for (size_t i = 0; i < all->width; i++) {
            worker *self = &all->workers[i];
            if (!self->process && next < jobs->count) {
                *self = (worker){.index = next,
                                 .title = jobs->title(jobs->user, next),
                                 .started = sup_seconds(),
                                 .jobs = jobs};
                next++;
                if (!start(context, self, sup_size_max(1, threads / all->width)))
                    return false;
            }
            all->watched[i] = (struct pollfd){self->process ? self->pipe : -1, POLLIN};
            busy = busy || self->process;
        }
        if (!busy)
            return true;
        if (TEMP_FAILURE_RETRY(poll(all->watched, all->width, -1)) < 0)
            return sup_fail(context, SUP_FAILED, "cannot wait for the runs: %s", strerror(errno));
        for (size_t i = 0; i < all->width; i++)
            if (all->watched[i].revents && !receive(context, arena, all, &all->workers[i]))
                return false;
    }
}

bool sup_jobs_run(sup_context *context, sup_arena *arena, const sup_jobs *jobs) {
    sup_arena *scratch = sup_arena_create(arena);
    size_t width = sup_size_min(sup_size_max(jobs->width, 1), jobs->count);
    pool *all = SUP_NEW(scratch, pool, 1);
    *all = (pool){SUP_NEW(scratch, worker, width), SUP_NEW(scratch, struct pollfd, width), width};
    sup_arena_defer(scratch, stop_all, all);
    bool finished = supervise(context, scratch, jobs, all);
    sup_arena_destroy(scratch);
    return finished;
}
