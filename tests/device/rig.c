// Chooses the back end.
#include "device/rig.h"

#include <stdlib.h>
#include <unistd.h>

void test_use_emulation(void) {
    setenv("SUPPLE_CUDA", BUILD_FOLDER "/tests/device/libemulated.so", 1);
    test_require(sup_context_use(test_context(), "cuda") == SUP_OK);
}

void test_use_device(void) {
    if (test_context()->device)
        return;
    // Loading CUDA's libraries takes a while, which a machine without its driver is spared.
    setenv("SUPPLE_CUDA", BUILD_FOLDER "/libsupple-cuda.so", 1);
    bool has_driver = access("/dev/nvidiactl", F_OK) == 0 || access("/dev/dxg", F_OK) == 0;
    if (!has_driver || sup_context_use(test_context(), "cuda") != SUP_OK)
        test_use_emulation();
}

sup_device *test_device(void) {
    test_use_device();
    return sup_device_of(test_context());
}

void test_use_cpu(void) { test_require(sup_context_use(test_context(), "cpu") == SUP_OK); }
