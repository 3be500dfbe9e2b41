// Every basis, under the suite of `supple check`.
#include <string.h>

#include "support/checks.h"

Test(basis, every_basis_conforms) {
    test_skip_if_sanitized();
    static const char *const small[][3] = {{"rkpm", "modes=4", "nodes=80"},
                                           {"fem", "cell=0.6"},
                                           {"skinning_eigenmodes", "modes=4", "cell=0.25"},
                                           {"modal", "functions=12", "nodes=50"},
                                           {"qgmls", "kernels=3"}};
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("basis", &place));) {
        const char *keys[3] = {0};
        for (size_t k = 0; k < SUP_COUNT(small); k++)
            if (sup_string_equal(plugin->name, small[k][0]))
                memcpy(keys, small[k] + 1, 2 * sizeof *keys);
        test_conforms(plugin, keys);
    }
}
