// The kinds of plugin, and the keys that all plugins of a kind share.
#include <string.h>

#include "registry/registry.h"
#include "supple/basis.h"
#include "supple/contact.h"
#include "supple/geometry.h"
#include "supple/integrator.h"
#include "supple/material.h"
#include "supple/metric.h"
#include "supple/output.h"
#include "supple/plasticity.h"
#include "supple/quadrature.h"

static const sup_param axis_angle[] = {
    {"axis", SUP_VECTOR, NULL, NULL, NULL, "the axis, through the origin", SUP_REQUIRED},
    {"degrees", SUP_NUMBER, NULL, NULL, "deg", "the right-handed angle", SUP_REQUIRED},
    {0}};

static const sup_param placement[] = {
    {"scale", SUP_NUMBER, NULL, "(0, inf)", NULL, "scales about the origin, first"},
    {"size", SUP_NUMBER, NULL, "(0, inf)", "m", "scales to this longest side, in place of scale"},
    {"rotate", SUP_VECTOR, NULL, NULL, "deg",
     "then turns about x, y and z in that order, or about one axis", 0, axis_angle},
    {"translate", SUP_VECTOR, NULL, NULL, "m", "then moves"},
    {0}};

static const sup_param elasticity[] = {
    {"young", SUP_NUMBER, NULL, "(0, inf)", "Pa",
     "Young's modulus; by default 100 times the pressure under the body's own height on Earth"},
    {"poisson", SUP_NUMBER, "0.4", "(-1, 0.5)", NULL, "Poisson's ratio"},
    {"density", SUP_NUMBER, "1000", "(0, inf)", "kg/m^3", "mass over rest volume"},
    {0}};

static const sup_param network[] = {
    {"width", SUP_INTEGER, "32", "[1, 128]", NULL, "units in each hidden layer"},
    {"depth", SUP_INTEGER, "3", "[1, 16]", NULL, "hidden layers"},
    {"steps", SUP_INTEGER, "20000", "[1, inf)", NULL, "of training, each on 256 random strains"},
    {0}};

static const sup_param learned[] = {
    {"anchored", SUP_BOOLEAN, "true", NULL, NULL,
     "false learns one energy for all strains, in place of one near each"},
    {"correction", SUP_BOOLEAN, "true", NULL, NULL,
     "false leaves the network's errors in the stress"},
    {"regulariser", SUP_NUMBER, "1", "[0, inf)", NULL,
     "the stiffness that ties each solve to the last, over the shear modulus"},
    {0}};

static const sup_param treatment[] = {
    {"treatment", SUP_CHOICE, NULL, "semi_implicit|eci|learned", NULL,
     "how an implicit step takes the flow into account; by default eci"},
    {"tolerance", SUP_NUMBER, NULL, "(0, 1]", NULL,
     "eci and learned solve a step again until its stress is this close to the return map's, "
     "root-mean-square and relative; by default 0.001"},
    {"max_iterations", SUP_INTEGER, NULL, "[1, inf)", NULL,
     "after this many solves the step stands as it is, and the run says so; by default 30"},
    {"return_map", SUP_CHOICE, "exact", "exact|learned", NULL,
     "learned trains a network to land on the yield surface, and uses that"},
    {"network", SUP_GROUP, NULL, NULL, NULL, "the size of whatever is learned", 0, network},
    {"learned", SUP_GROUP, NULL, NULL, NULL, "ablations of that treatment", 0, learned},
    {0}};

static const sup_param pair[] = {
    {"between", SUP_TEXT, NULL, NULL, NULL, "the names of two bodies, or of a body and an obstacle",
     SUP_REQUIRED | SUP_LIST},
    {"friction", SUP_NUMBER, NULL, "[0, inf)", NULL, "Coulomb's coefficient for these two"},
    {"ignore", SUP_BOOLEAN, NULL, NULL, NULL, "true lets them pass through each other"},
    {0}};

static const sup_param rubbing[] = {
    {"friction", SUP_NUMBER, "0.3", "[0, inf)", NULL, "Coulomb's coefficient"},
    {"slip_speed", SUP_NUMBER, NULL, "(0, inf)", "m/s",
     "what should stick creeps slower than this; by default a thousandth of the body's size a "
     "second"},
    {"friction_iterations", SUP_INTEGER, "1", "[1, inf)", NULL,
     "the most solves of a step, each with the normal forces of the last; with 1 they lag a step"},
    {"pairs", SUP_GROUP, NULL, NULL, NULL, "those that meet on other terms", SUP_NAMED, pair},
    {0}};

const sup_kind sup_kinds[] = {
    {"geometry", "the shape of a body, a region or an obstacle", placement,
     sizeof(sup_geometry_vtable), 2},
    {"basis", "the shape functions that move a body", NULL, sizeof(sup_basis_vtable), 1},
    {"quadrature", "the points where a body's mass and energy are summed", NULL,
     sizeof(sup_quadrature_vtable), 1},
    {"material", "the elastic energy density", elasticity, sizeof(sup_material_vtable), 0},
    {"plasticity", "how a body yields and flows for good", treatment, sizeof(sup_plasticity_vtable),
     2},
    {"integrator", "how a time step is solved", NULL, sizeof(sup_integrator_vtable), 3},
    {"contact", "how bodies meet obstacles and each other", rubbing, sizeof(sup_contact_vtable), 1},
    {"output", "a file format for frames", NULL, sizeof(sup_output_vtable), 0},
    {"metric", "a comparison of a run with the reference", NULL, sizeof(sup_metric_vtable), 0},
    {0}};

const sup_kind *sup_kind_find(const char *name) {
    for (const sup_kind *kind = sup_kinds; kind->name; kind++)
        if (sup_string_equal(kind->name, name))
            return kind;
    return NULL;
}

const char *sup_traits_text(sup_arena *arena, unsigned traits) {
    static const char *const names[] = {"bounded",      "distance",     "convex",
                                        "invertible",   "small_strain", "keeps_volume",
                                        "bounds_strain"};
    sup_text text = sup_text_create(arena);
    for (size_t bit = 0; bit < SUP_COUNT(names); bit++)
        if (traits >> bit & 1U)
            sup_text_print(&text, "%s%s", text.size ? ", " : "", names[bit]);
    return text.data;
}
