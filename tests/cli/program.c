// Starts the program, and collects what it prints.
#include "cli/program.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static outcome spawn(int status, const char *program, const char *const *words) {
    const char *out = test_file("stdout.txt", ""), *err = test_file("stderr.txt", "");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out, O_WRONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err, O_WRONLY, 0);
    posix_spawn_file_actions_addchdir_np(&actions, test_path("."));
    pid_t process = 0;
    int ending = 0;
    int error = posix_spawn(&process, program, &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    cr_assert_eq(error, 0);
    cr_assert_eq(waitpid(process, &ending, 0), process);
    outcome printed = {test_read(out), test_read(err)};
    cr_assert(WIFEXITED(ending) && WEXITSTATUS(ending) == status,
              "wait status %#x, not exit %d, after: %s%s", ending, status, printed.out,
              printed.err);
    return printed;
}

outcome run_program(int status, const char *const *words) {
    return spawn(status, BUILD_FOLDER "/supple", words);
}

outcome run_shell(int status, const char *commands) {
    const char *script = sup_format(test_arena(), "PATH=\"$0:$PATH\"\n%s", commands);
    return spawn(status, "/bin/sh", (const char *const[]){"sh", "-ec", script, BUILD_FOLDER, NULL});
}

const char *run_peers(const char *arguments) {
    setenv("PYTHONPATH", SOURCE_FOLDER "/build/python", 1);
    const char *peers = SOURCE_FOLDER "/tests/plugins/peers.py";
    const char *script = sup_format(test_arena(), "/usr/bin/python3 \"$0\" %s", arguments);
    return spawn(0, "/bin/sh", (const char *const[]){"sh", "-c", script, peers, NULL}).out;
}

outcome run_intersections(int status, const char *arguments) {
    return run_shell(status,
                     sup_format(test_arena(), "/usr/bin/python3 '%s' %s",
                                SOURCE_FOLDER "/experiments/contact/intersections.py", arguments));
}
