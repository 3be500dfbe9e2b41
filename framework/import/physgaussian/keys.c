// The keys of PhysGaussian's config, with its defaults. Two are misspelt in the format itself.
#include "config/yaml.h"
#include "core/files.h"
#include "import/physgaussian/state.h"
#include "registry/values.h"

#define POSITIVE "(0, inf)"
#define NOT_NEGATIVE "[0, inf)"
#define TYPE                                                                                       \
    { "type", SUP_TEXT }
#define SPAN                                                                                       \
    {"start_time", SUP_NUMBER, "0", NULL, "s"}, { "end_time", SUP_NUMBER, NULL, NULL, "s" }
#define POINT(help)                                                                                \
    { "point", SUP_VECTOR, NULL, NULL, NULL, help, SUP_REQUIRED }
#define BOX                                                                                        \
    POINT("the middle of its box"), {                                                              \
        "size", SUP_VECTOR, NULL, NOT_NEGATIVE, NULL, "half of each side of its box", SUP_REQUIRED \
    }
#define VELOCITY                                                                                   \
    { "velocity", SUP_VECTOR, NULL, NULL, NULL, "[0, 0, 0] holds still", SUP_REQUIRED }
#define NORMAL(help)                                                                               \
    { "normal", SUP_VECTOR, NULL, NULL, NULL, help, SUP_REQUIRED }

static const sup_param bounding_box_keys[] = {TYPE, SPAN, {0}};

static const sup_param cuboid_keys[] = {
    TYPE, BOX, VELOCITY, SPAN, {"reset", SUP_INTEGER, "0", "[0, 1]"}, {0}};

static const sup_param collider_keys[] = {TYPE,
                                          POINT("a point of its plane"),
                                          NORMAL("the direction out of the solid"),
                                          {"surface", SUP_TEXT, "sticky"},
                                          {"friction", SUP_NUMBER, "0", NOT_NEGATIVE},
                                          SPAN,
                                          {0}};

static const sup_param impulse_keys[] = {
    TYPE,
    {"force", SUP_VECTOR, NULL, NULL, NULL, "that on each particle", SUP_REQUIRED},
    {"num_dt", SUP_NUMBER, "1", NOT_NEGATIVE},
    {"point", SUP_VECTOR, "[1, 1, 1]"},
    {"size", SUP_VECTOR, "[1, 1, 1]", NOT_NEGATIVE},
    SPAN,
    {0}};

static const sup_param translation_keys[] = {TYPE, BOX, VELOCITY, SPAN, {0}};

static const sup_param rotation_keys[] = {
    TYPE,
    POINT("the middle of its cylinder"),
    NORMAL("the axis"),
    {"half_height_and_radius", SUP_NUMBER, NULL, POSITIVE, NULL, "those of its cylinder",
     SUP_LIST | SUP_REQUIRED},
    {"rotation_scale", SUP_NUMBER, NULL, NULL, "rad/s", "how fast it turns", SUP_REQUIRED},
    {"translation_scale", SUP_NUMBER, "0"},
    SPAN,
    {0}};

static const sup_param release_keys[] = {
    TYPE,
    NORMAL("the axis along which the layers follow each other"),
    {"start_position", SUP_NUMBER, NULL, NULL, NULL, "where the first layer is", SUP_REQUIRED},
    {"end_position", SUP_NUMBER, NULL, NULL, NULL, "where the last layer is", SUP_REQUIRED},
    {"num_layers", SUP_INTEGER, "50", "[1, inf)"},
    {"start_time", SUP_NUMBER, "0", NULL, "s"},
    {"end_time", SUP_NUMBER, NULL, NULL, "s", "when the last layer is let go", SUP_REQUIRED},
    {0}};

static const sup_pg_type types[] = {
    {"bounding_box", "wall", bounding_box_keys, sup_pg_bounding_box},
    {"cuboid", "cuboid", cuboid_keys, sup_pg_cuboid},
    {"surface_collider", "collider", collider_keys, sup_pg_collider},
    {"particle_impulse", "impulse", impulse_keys, sup_pg_impulse},
    {"enforce_particle_translation", "translation", translation_keys, sup_pg_translation},
    {"enforce_particle_velocity_rotation", "rotation", rotation_keys, sup_pg_rotation},
    {"release_particles_sequentially", "release", release_keys, sup_pg_release},
    {0}};

static const sup_param part_keys[] = {BOX,
                                      {"E", SUP_NUMBER, NULL, POSITIVE},
                                      {"nu", SUP_NUMBER, NULL, "[0, 0.5)"},
                                      {"density", SUP_NUMBER, NULL, POSITIVE},
                                      {0}};

static const sup_param filling_keys[] = {{"n_grid", SUP_INTEGER, NULL, "[1, inf)"},
                                         {"density_threshold", SUP_NUMBER, "5", POSITIVE},
                                         {"search_threshold", SUP_NUMBER, "3", POSITIVE},
                                         {"max_particles_num", SUP_NUMBER, "2e6", POSITIVE},
                                         {"max_partciels_per_cell", SUP_INTEGER, "1", "[1, inf)"},
                                         {"search_exclude_direction", SUP_INTEGER},
                                         {"ray_cast_direction", SUP_INTEGER},
                                         {"boundary", SUP_NUMBER, .flags = SUP_LIST},
                                         {"smooth", SUP_BOOLEAN, "false"},
                                         {"visualize", SUP_BOOLEAN, "false"},
                                         {0}};

static const sup_param config_keys[] = {
    {"opacity_threshold", SUP_NUMBER, "0.02", "[0, 1)"},
    {"rotation_degree", SUP_NUMBER, "[]", .flags = SUP_LIST},
    {"rotation_axis", SUP_INTEGER, "[]", "[0, 2]", .flags = SUP_LIST},
    {"sim_area", SUP_NUMBER, .flags = SUP_LIST},
    {"scale", SUP_NUMBER, "1", POSITIVE},
    {"grid_lim", SUP_NUMBER, "2", POSITIVE},
    {"n_grid", SUP_INTEGER, "50", "[1, inf)"},
    {"substep_dt", SUP_NUMBER, "1e-4", POSITIVE, "s"},
    {"frame_dt", SUP_NUMBER, "1e-2", POSITIVE, "s"},
    {"frame_num", SUP_INTEGER, "100", NOT_NEGATIVE},
    {"material", SUP_CHOICE, "jelly", "jelly|metal|sand|foam|plasticine|snow"},
    {"E", SUP_NUMBER, "1e5", POSITIVE},
    {"nu", SUP_NUMBER, "0.4", "[0, 0.5)"},
    {"density", SUP_NUMBER, "200", POSITIVE},
    {"g", SUP_VECTOR},
    {"yield_stress", SUP_NUMBER, "0", NOT_NEGATIVE},
    {"hardening", SUP_NUMBER},
    {"xi", SUP_NUMBER, "0"},
    {"friction_angle", SUP_NUMBER, "25", "(0, 90)", "deg"},
    {"plastic_viscosity", SUP_NUMBER, "0", NOT_NEGATIVE},
    {"softening", SUP_NUMBER, "0.1"},
    {"rpic_damping", SUP_NUMBER, "0", "(-inf, 1]"},
    {"pic_damping", SUP_NUMBER},
    {"grid_v_damping_scale", SUP_NUMBER, "1", POSITIVE},
    {"additional_material_params", SUP_GROUP, "[]", .flags = SUP_LIST, part_keys},
    {"particle_filling", SUP_GROUP, .fields = filling_keys},
    {"boundary_conditions", SUP_ANY, "[]", .flags = SUP_LIST},
    {"mpm_space_viewpoint_center", SUP_VECTOR, "[1, 1, 1]"},
    {"mpm_space_vertical_upward_axis", SUP_VECTOR, "[0, 0, 1]"},
    {"default_camera_index", SUP_INTEGER, "0"},
    {"show_hint", SUP_BOOLEAN, "false"},
    {"init_azimuthm", SUP_NUMBER, NULL, NULL, "deg"},
    {"init_elevation", SUP_NUMBER, NULL, NULL, "deg"},
    {"init_radius", SUP_NUMBER, NULL, POSITIVE},
    {"move_camera", SUP_BOOLEAN, "false"},
    {"delta_a", SUP_NUMBER, NULL, NULL, "deg"},
    {"delta_e", SUP_NUMBER, NULL, NULL, "deg"},
    {"delta_r", SUP_NUMBER},
    {0}};

const sup_pg_type *sup_pg_type_of(const sup_node *condition) {
    const sup_node *name = sup_node_get(condition, "type");
    for (const sup_pg_type *type = types; name && type->name; type++)
        if (sup_string_equal(type->name, name->text))
            return type;
    return NULL;
}

static sup_node *check_condition(sup_context *context, sup_arena *arena, const sup_node *node) {
    const sup_pg_type *type = sup_pg_type_of(node);
    if (type)
        return sup_check_group(context, arena, node, type->keys,
                               sup_format(arena, "the condition '%s'", type->name));
    const sup_node *name = sup_node_get(node, "type");
    if (!name || name->kind != SUP_NODE_SCALAR)
        return sup_check_mismatch(context, node, "boundary_conditions.N",
                                  "a map with a 'type', as {\"type\": \"bounding_box\"}");
    sup_suggestions suggestions = sup_suggestions_create(arena, name->text);
    for (type = types; type->name; type++)
        sup_suggestions_add(&suggestions, type->name);
    sup_fail_at(context, name->position, "unknown boundary condition '%s'; %s", name->text,
                sup_suggestions_text(&suggestions));
    return NULL;
}

const sup_node *sup_pg_read(sup_context *context, sup_arena *arena, const char *path) {
    if (sup_reader_find(context, path) && !sup_path_has_extension(path, ".json")) {
        sup_fail(context, SUP_BAD_INPUT,
                 "%s: this is a geometry; name the config first, and the splats after it", path);
        return NULL;
    }
    const sup_node *root = sup_yaml_read(context, arena, path);
    if (root && root->kind != SUP_NODE_MAP)
        return sup_check_mismatch(context, root, "the config",
                                  "a JSON object, as {\"material\": \"jelly\"}");
    sup_node *config =
        root ? sup_check_group(context, arena, root, config_keys, "the config") : NULL;
    const sup_node *conditions = sup_node_get(config, "boundary_conditions");
    for (size_t k = 0; conditions && k < conditions->count; k++) {
        conditions->items[k] = check_condition(context, arena, conditions->items[k]);
        if (!conditions->items[k])
            return NULL;
    }
    return config;
}
