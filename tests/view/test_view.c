// The viewer is checked from Python, which has a browser's driver and a WebSocket client.
#include <stdlib.h>
#include <string.h>

#include "cli/program.h"
#include "device/rig.h"

static void check(const char *cases) {
    test_context(); // for its cache
    setenv("SUPPLE", BUILD_FOLDER "/supple", 1);
    setenv("PYTHONPATH", SOURCE_FOLDER "/tests/view:" SOURCE_FOLDER "/build/python", 1);
    const char *log =
        run_shell(0, sup_format(test_arena(), "/usr/bin/python3 -m unittest %s", cases)).err;
    cr_assert_null(strstr(log, "Ran 0 tests"));
}

Test(view, the_server_answers_only_its_page_and_survives_the_rest) { check("check_server"); }

Test(view, packets_agree_with_the_files_of_a_run) { check("check_packets.Packets"); }

Test(view, a_scene_is_stepped_on_a_device) {
    test_skip_if_sanitized();
    test_use_device();
    check("check_device");
}

Test(view, a_mouse_a_finger_and_a_controller_move_bodies) {
    test_skip_if_sanitized();
    check("check_page.Hands");
}

Test(view, the_page_draws_splats_fields_and_replays) {
    test_skip_if_sanitized();
    check("check_page.Kinds");
}
