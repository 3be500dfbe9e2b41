// Runs the real program, as a user would.
#ifndef SUP_TESTS_PROGRAM_H
#define SUP_TESTS_PROGRAM_H

#include "support/support.h"

typedef struct outcome {
    const char *out, *err;
} outcome;

// Runs it in the test's folder, and fails the test unless it exits with `status`.
#define SUPPLE(status, ...) run_program(status, (const char *const[]){"supple", __VA_ARGS__, NULL})
outcome run_program(int status, const char *const *words);
// The same for lines of shell, which stop at the first that fails. `supple` is on their path.
outcome run_shell(int status, const char *commands);
// What tests/plugins/peers.py prints, which runs meshio, VTK and plyfile in the test's folder.
const char *run_peers(const char *arguments);
// The separate check of frames, given the folder of a run and any obstacles. It exits with 1 if
// it finds an intersection, and otherwise 0.
outcome run_intersections(int status, const char *arguments);

#endif
