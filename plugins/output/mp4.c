// Streams the pictures of the scene to ffmpeg, which makes a film of them.
#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "frames.h"

typedef struct movie {
    sup_arena *arena;
    const char *program, *path, *partial;
    double rate; // 0 to have it chosen
    // While ffmpeg runs. It is fed by a socket, since writing to a broken pipe raises a signal.
    pid_t process;
    int feed, complaints;
} movie;

static const char *find_program(sup_arena *arena, const char *name) {
    const char *path = getenv("PATH");
    char *folders = sup_format(arena, "%s", path ? path : "/usr/bin:/bin");
    for (const char *folder = strsep(&folders, ":"); folder; folder = strsep(&folders, ":")) {
        const char *program = sup_path_join(arena, folder[0] ? folder : ".", name);
        struct stat status;
        if (stat(program, &status) == 0 && S_ISREG(status.st_mode) && access(program, X_OK) == 0)
            return program;
    }
    return NULL;
}

// Ends the stream, and returns whether ffmpeg made the film. Its last words are left in `said`.
static bool stop(movie *m, char *said, size_t room) {
    int status = -1;
    close(m->feed);
    (void)TEMP_FAILURE_RETRY(waitpid(m->process, &status, 0));
    ssize_t size = pread(m->complaints, said, room - 1, 0);
    said[size > 0 ? size : 0] = '\0';
    said[strcspn(said, "\r\n")] = '\0';
    close(m->complaints);
    m->process = 0;
    return status == 0;
}

static void abandon(void *self) {
    movie *m = self;
    char said[1];
    if (!m->process)
        return;
    stop(m, said, sizeof said);
    (void)remove(m->partial);
}

static void *create(const sup_setup *setup) {
    movie *m = SUP_NEW(setup->arena, movie, 1);
    *m = (movie){setup->arena, find_program(setup->arena, "ffmpeg"),
                 .rate = sup_param_given(setup, "rate") ? sup_param_number(setup, "rate") : 0};
    if (!m->program)
        return sup_param_fail(setup, NULL,
                              "'mp4' needs the program ffmpeg, which is not on the PATH; install "
                              "it, or use the format 'png'");
    sup_arena_defer(setup->arena, abandon, m);
    return m;
}

static int spawn(movie *m, sup_arena *scratch, const sup_picture *picture, int input) {
    double rate = m->rate > 0 ? m->rate : sup_clamp(1 / picture->seconds, 5, 60);
    // Players want even sides and BT.709. One thread and `bitexact` make the same bytes every time.
    char *words = sup_format(
        scratch,
        "ffmpeg -v error -y -f rawvideo -pixel_format rgb24 -video_size %dx%d -framerate %.6f -i "
        "pipe:0 -vf scale=ceil(iw/2)*2:ceil(ih/2)*2:out_color_matrix=bt709 -pix_fmt yuv420p "
        "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -crf 18 -threads 1 "
        "-bitexact -movflags +faststart -f mp4",
        picture->width, picture->height, rate);
    char **arguments = NULL;
    size_t count = 0;
    while (words)
        SUP_PUSH(scratch, arguments, count, strsep(&words, " "));
    // The prefix keeps a path from being read as a flag or an address.
    SUP_PUSH(scratch, arguments, count, sup_format(scratch, "file:%s", m->partial));
    SUP_PUSH(scratch, arguments, count, NULL);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, m->complaints, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, m->complaints, STDERR_FILENO);
    int error = posix_spawn(&m->process, m->program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

static bool start(movie *m, sup_context *context, sup_arena *scratch, const sup_picture *picture) {
    m->path = sup_path_join(m->arena, picture->folder, "film.mp4");
    m->partial = sup_format(m->arena, "%s.part", m->path);
    (void)remove(m->path);
    int ends[2] = {-1, -1};
    m->complaints = memfd_create("ffmpeg", MFD_CLOEXEC);
    int error = m->complaints < 0 || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0
                    ? errno
                    : spawn(m, scratch, picture, ends[1]);
    close(ends[1]);
    m->feed = ends[0];
    if (!error)
        return true;
    m->process = 0;
    close(m->feed);
    close(m->complaints);
    return sup_fail(context, SUP_FAILED, "%s: cannot start %s: %s", m->path, m->program,
                    strerror(error));
}

static bool write_picture(void *self, sup_context *context, sup_arena *scratch,
                          const sup_picture *picture) {
    movie *m = self;
    if (picture->index == 0 && !start(m, context, scratch, picture))
        return false;
    size_t size = 3 * (size_t)picture->width * (size_t)picture->height, sent = 0;
    for (ssize_t part = 0; sent < size && part >= 0; sent += part > 0 ? (size_t)part : 0)
        part = TEMP_FAILURE_RETRY(send(m->feed, picture->pixels + sent, size - sent, MSG_NOSIGNAL));
    if (sent == size && picture->index + 1 < picture->count)
        return true;
    char said[400];
    if (stop(m, said, sizeof said) && sent == size && rename(m->partial, m->path) == 0)
        return true;
    (void)remove(m->partial);
    return sup_fail(context, SUP_FAILED, "%s: ffmpeg did not make the film%s%s", m->path,
                    said[0] ? ": " : "", said);
}

static const sup_param params[] = {
    {"rate", SUP_NUMBER, NULL, "[0.1, 240]", "1/s",
     "frames a second; by default that of real time, kept between 5 and 60"},
    {0}};

static const sup_output_vtable vtable = {.picture = write_picture};

const sup_plugin sup_output_mp4 = {
    SUP_PLUGIN_HEAD,   .kind = "output",
    .name = "mp4",     .summary = "a film of the whole scene; it needs ffmpeg",
    .params = params,  .create = create,
    SUP_VTABLE(vtable)};
