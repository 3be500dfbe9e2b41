// The one place where the framework's defaults name plugins.
#include "registry/registry.h"

static const struct {
    const char *kind, *name;
} defaults[] = {
    {"basis", "rkpm"},
    {"quadrature", "gauss"},
    {"material", "stable_neo_hookean"},
    {"integrator", "quasi_newton"},
    {"contact", "penalty"},
    {"output", "vtu"},
    {"metric", "error"},
    {"ball", "sphere"}, // the geometry that a host's force acts in
};

const char *sup_default_plugin(const char *kind) {
    for (size_t i = 0; i < SUP_COUNT(defaults); i++)
        if (sup_string_equal(defaults[i].kind, kind))
            return defaults[i].name;
    return NULL;
}

const char *sup_default_for_particles(const char *kind) {
    if (sup_string_equal(kind, "meshless basis"))
        return "particles";
    if (sup_string_equal(kind, "meshless integrator"))
        return "xpbi";
    return sup_string_equal(kind, "basis")     ? "mpm"
           : sup_string_equal(kind, "contact") ? "grid"
                                               : "explicit";
}

const char *sup_default_barrier(void) { return "ipc"; }

const char *sup_default_elements(void) { return "type: fem, order: 1"; }

const char *sup_default_picture(void) { return "png"; }

const char *sup_default_trial(const char *kind, const char *name) {
    bool trains = sup_string_equal(kind, "basis") && sup_string_equal(name, "simplicits");
    if (sup_string_equal(kind, "basis") && sup_string_equal(name, "voxel"))
        return "{cell: 0.5}";
    if (sup_string_equal(kind, "basis") && sup_string_equal(name, "mpm"))
        return "{cell: 0.125}";
    if (sup_string_equal(kind, "basis") && sup_string_equal(name, "particles"))
        return "{spacing: 0.1}";
    if (sup_string_equal(kind, "basis") && sup_string_equal(name, "modal"))
        return "{functions: 24, nodes: 150}";
    if (sup_string_equal(kind, "integrator") && sup_string_equal(name, "elastogen"))
        return "{start: random, tuning: 1000, modes: 8, jacobi: 4}";
    return trains ? "{modes: 4, steps: 30, depth: 2, width: 16, points: 128}" : "{}";
}

const char *sup_default_tiny(const char *kind, const char *name) {
    static const char *const bases[][2] = {
        {"fem", "{order: 1, cell: 0.125}"}, {"voxel", "{cell: 0.125}"},
        {"rkpm", "{modes: 3, nodes: 40}"},  {"modal", "{functions: 8, nodes: 40}"},
        {"qgmls", "{kernels: 3}"},          {"skinning_eigenmodes", "{modes: 3, cell: 0.125}"}};
    for (size_t k = 0; k < SUP_COUNT(bases) && sup_string_equal(kind, "basis"); k++)
        if (sup_string_equal(name, bases[k][0]))
            return bases[k][1];
    return sup_default_trial(kind, name);
}

const char *sup_default_floor(sup_arena *arena, sup_vec3 up, double height) {
    sup_vec3 point = sup_vec_step(sup_vec(0, 0, 0), height, up);
    return sup_format(arena, "{type: halfspace, point: [%s, %s, %s], normal: [%g, %g, %g]}",
                      sup_number_text(point.x).text, sup_number_text(point.y).text,
                      sup_number_text(point.z).text, up.x, up.y, up.z);
}
