// A device for tests: a GPU if the build has CUDA and the machine has one, and else its emulation.
#ifndef SUP_TESTS_DEVICE_RIG_H
#define SUP_TESTS_DEVICE_RIG_H

#include "device/device.h"
#include "support/support.h"

// The test's context uses it from now on, and so does any program that the test starts with
// --device cuda. It is not opened, so the test may still fork.
void test_use_device(void);
// The same, opened.
sup_device *test_device(void);
void test_use_cpu(void);
// For a test of what only the emulation can be made to do.
void test_use_emulation(void);

#endif
