// Their camera: one of those that the capture was trained with, or one on a sphere about a centre.
#include "config/yaml.h"
#include "core/files.h"
#include "import/physgaussian/state.h"

static const double DEGREE = SUP_PI / 180, USUAL_FIELD_OF_VIEW = 40;

static const char *const start_keys[] = {"init_azimuthm", "init_elevation", "init_radius"},
                         *const rate_keys[] = {"delta_a", "delta_e", "delta_r"};

// As 3DGS saves each in cameras.json. The columns of its rotation point right, down and ahead.
static const sup_param saved_keys[] = {
    {"width", SUP_INTEGER, NULL, "[1, inf)", NULL, "in pixels", SUP_REQUIRED},
    {"height", SUP_INTEGER, NULL, "[1, inf)", NULL, "in pixels", SUP_REQUIRED},
    {"fy", SUP_NUMBER, NULL, "(0, inf)", NULL, "the focal length in pixels", SUP_REQUIRED},
    {"position", SUP_VECTOR, NULL, NULL, NULL, "where it is", SUP_REQUIRED},
    {"rotation", SUP_VECTOR, NULL, NULL, NULL, "three rows", SUP_REQUIRED | SUP_LIST},
    {0}};

// 3DGS keeps it two folders above point_cloud/iteration_N/point_cloud.ply.
static const char *find_saved(const sup_pg *pg) {
    static const char *const places[] = {"cameras.json", "../../cameras.json"};
    const char *folder = sup_path_folder(pg->arena, pg->splats_file);
    bool is_model =
        sup_string_equal(sup_path_name(sup_path_folder(pg->arena, folder)), "point_cloud");
    for (size_t k = 0; k < (is_model ? 2 : 1); k++)
        if (sup_file_exists(sup_path_join(pg->arena, folder, places[k])))
            return sup_path_absolute(pg->arena, sup_path_join(pg->arena, folder, places[k]));
    return NULL;
}

static const sup_node *read_saved(const sup_pg *pg, const char *path, const sup_node *index) {
    const sup_node *list = sup_yaml_read(pg->context, pg->arena, path);
    if (!list)
        return NULL;
    size_t k = (size_t)sup_max(index->number, 0),
           count = list->kind == SUP_NODE_LIST ? list->count : 0;
    if (k >= count) {
        sup_fail_at(pg->context, index->position,
                    "there is no camera %zu, since %s lists %zu; give a 'default_camera_index' "
                    "below that",
                    k, path, count);
        return NULL;
    }
    // Forks of 3DGS add keys of their own.
    sup_node *known = sup_node_create(pg->arena, SUP_NODE_MAP, list->items[k]->position);
    for (const sup_param *key = saved_keys; key->name; key++)
        if (sup_node_get(list->items[k], key->name))
            sup_node_append(known, sup_node_get(list->items[k], key->name));
    const sup_node *saved =
        sup_check_group(pg->context, pg->arena, known, saved_keys, "the camera");
    if (!saved || sup_node_count(saved, "rotation") == 3)
        return saved;
    sup_fail_at(pg->context, sup_node_get(saved, "rotation")->position,
                "'rotation' is no matrix; give three rows of three numbers");
    return NULL;
}

// The axes of their sphere: azimuth 0, azimuth 90 and up. The first is taken from a direction in
// the file, and the three are left-handed.
static sup_mat3 sphere_axes(const sup_pg *pg) {
    sup_vec3 up = sup_vec_unit(sup_node_vector(pg->config, "mpm_space_vertical_upward_axis")),
             first = sup_mat_apply(pg->placement.rotation, sup_vec(1, 1, 1));
    if (fabs(sup_vec_dot(first, up)) < 0.01 || sup_vec_norm(sup_vec_cross(first, up)) < 1e-9)
        first = sup_mat_apply(pg->placement.rotation, sup_vec(0.72, 0.37, -0.67));
    first = sup_vec_unit(sup_vec_step(first, -sup_vec_dot(first, up), up));
    return sup_mat_from_columns(first, sup_vec_cross(first, up), up);
}

static void give_hint(sup_pg *pg, const sup_node *saved) {
    if (!saved) {
        sup_pg_idle(pg, pg->config, "show_hint", "there is no cameras.json to take angles from");
        return;
    }
    sup_vec3 offset = sup_mat_apply(
        sup_mat_transpose(sphere_axes(pg)),
        sup_vec_sub(sup_shape_place(&pg->placement, sup_node_vector(saved, "position")),
                    sup_node_vector(pg->config, "mpm_space_viewpoint_center")));
    sup_pg_note(pg, sup_node_get(pg->config, "show_hint"),
                "the saved camera is at init_azimuthm %.4g, init_elevation %.4g, init_radius %.4g",
                atan2(offset.y, offset.x) / DEGREE,
                atan2(offset.z, hypot(offset.x, offset.y)) / DEGREE,
                sup_vec_norm(offset) / pg->placement.scale);
}

static void say_vector(sup_pg *pg, const char *key, sup_vec3 value, const char *source) {
    sup_draft_say(&pg->output, pg->config, "      %s: %s%s%s", key, SUP_PG_VECTOR(value),
                  source ? "\t" : "", source ? source : "");
}

static void note_unused(sup_pg *pg, const char *const *keys, size_t count, const char *reason) {
    sup_text names = sup_text_create(pg->arena);
    const sup_node *first = NULL;
    for (size_t k = 0; k < count; k++)
        if (sup_pg_given(pg->config, keys[k])) {
            sup_text_print(&names, "%s'%s'", first ? ", " : "", keys[k]);
            first = first ? first : sup_node_get(pg->config, keys[k]);
        }
    if (first)
        sup_pg_note(pg, first, "%s, so there is no use for %s", reason, names.data);
}

static void write_saved(sup_pg *pg, const sup_node *saved) {
    static const char *const unused[] = {"mpm_space_viewpoint_center",
                                         "init_azimuthm",
                                         "init_elevation",
                                         "init_radius",
                                         "move_camera",
                                         "delta_a",
                                         "delta_e",
                                         "delta_r"};
    note_unused(pg, unused, SUP_COUNT(unused), "the camera is a saved one");
    sup_mat3 axes;
    for (int i = 0; i < 9; i++)
        axes.e[i / 3][i % 3] = sup_node_get(saved, "rotation")->items[i / 3]->items[i % 3]->number;
    axes = sup_mat_mul(pg->placement.rotation, axes);
    sup_vec3 position = sup_shape_place(&pg->placement, sup_node_vector(saved, "position"));
    say_vector(pg, "position", position, "default_camera_index");
    say_vector(pg, "target", sup_vec_add(position, sup_mat_column(axes, 2)), NULL);
    say_vector(pg, "up", sup_vec_scale(-1, sup_mat_column(axes, 1)), NULL);
}

static const char *first_missing(const sup_pg *pg, const char *const *keys) {
    for (size_t k = 0; k < 3; k++)
        if (!sup_node_get(pg->config, keys[k]))
            return keys[k];
    return NULL;
}

static void write_sphere(sup_pg *pg) {
    const sup_node *config = pg->config;
    sup_mat3 axes = sphere_axes(pg);
    sup_vec3 center = sup_node_vector(config, "mpm_space_viewpoint_center");
    double scale = pg->placement.scale, a = DEGREE * sup_node_number(config, "init_azimuthm"),
           e = DEGREE * sup_node_number(config, "init_elevation");
    if (!first_missing(pg, start_keys))
        say_vector(
            pg, "position",
            sup_vec_step(center, scale * sup_node_number(config, "init_radius"),
                         sup_mat_apply(axes, sup_vec(cos(a) * cos(e), sin(a) * cos(e), sin(e)))),
            "init_azimuthm, init_elevation, init_radius");
    else
        note_unused(pg, start_keys, 3, "the camera's place is not given in full");
    say_vector(pg, "target", center, "mpm_space_viewpoint_center");
    say_vector(pg, "up", sup_mat_column(axes, 2), "mpm_space_vertical_upward_axis");
    if (sup_node_number(config, "move_camera") == 0) {
        note_unused(pg, rate_keys, 3, "'move_camera' is false");
        return;
    }
    sup_draft_say(&pg->output, config,
                  "      orbit: {azimuth: %s, elevation: %s, distance: %s}\tdelta_a, which is "
                  "left-handed, delta_e and delta_r, in a second",
                  SUP_PG_NUMBER(-sup_node_number(config, "delta_a") / pg->frame),
                  SUP_PG_NUMBER(sup_node_number(config, "delta_e") / pg->frame),
                  SUP_PG_NUMBER(scale * sup_node_number(config, "delta_r") / pg->frame));
}

bool sup_pg_camera(sup_pg *pg) {
    const sup_node *config = pg->config, *index = sup_node_get(config, "default_camera_index");
    const char *path = find_saved(pg), *missing = first_missing(pg, start_keys);
    const sup_node *saved = path ? read_saved(pg, path, index) : NULL;
    if (path && !saved)
        return false;
    if (index->number < 0 && missing)
        return sup_fail_at(pg->context, index->position,
                           "this camera is on a sphere, and there is no '%s'; add it", missing);
    if (!saved)
        sup_pg_note(pg, index, "there is no cameras.json by the splats, so %s",
                    index->number < 0 ? "the pictures have a size and a field of view of our own"
                    : missing         ? "the camera is placed to show the motion"
                              : "the camera is at init_azimuthm, init_elevation and init_radius");
    if (sup_node_number(config, "show_hint") != 0)
        give_hint(pg, saved);
    sup_draft *output = &pg->output;
    sup_draft_say(output, config, "  every: 1");
    sup_draft_say(output, config, "  formats: [splats, png]");
    sup_draft_say(output, config, "  picture:");
    sup_draft_say(output, config, "    floor: false");
    double height = sup_node_number(saved, "height"), angle = USUAL_FIELD_OF_VIEW;
    if (saved) {
        sup_draft_say(output, saved, "    width: %.0f\tfrom cameras.json",
                      sup_node_number(saved, "width"));
        sup_draft_say(output, saved, "    height: %.0f", height);
        angle = 2 * atan(height / (2 * sup_node_number(saved, "fy"))) / DEGREE;
    }
    sup_draft_say(output, config, "    camera:");
    sup_draft_say(output, saved ? saved : config, "      field_of_view: %s", SUP_PG_NUMBER(angle));
    if (saved && index->number >= 0)
        write_saved(pg, saved);
    else
        write_sphere(pg);
    return true;
}
