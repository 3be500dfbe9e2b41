// Rigid surfaces as frames.
#include "sim/props.h"

#include "core/files.h"
#include "render/camera.h"
#include "sim/scenery.h"
#include "supple/output.h"

typedef struct prop {
    const sup_node *config;
    const sup_drive *drive;
    sup_frame frame;
    size_t output_count;
    sup_instance *outputs;
} prop;

struct sup_props {
    const sup_model *model;
    size_t count;
    prop *list;
};

static const sup_output_vtable *format_of(const sup_plugin *plugin) { return plugin->vtable; }

// A halfspace is shown as a square by the bodies, twice as wide as they are.
static sup_surface patch_of(const sup_model *model, const sup_shape *shape) {
    static const uint32_t halves[] = {0, 2, 3, 0, 3, 1};
    sup_box box = sup_box_empty();
    for (const sup_object *o = model->objects; o < model->objects + model->object_count; o++)
        box = sup_box_include(sup_box_include(box, o->solid->bounds.min), o->solid->bounds.max);
    sup_vec3 middle = sup_box_center(box), normal, *corners = SUP_NEW(model->arena, sup_vec3, 4);
    double height = 0, half = sup_box_size(box);
    sup_shape_distance(shape, 1, &middle, &height, &normal);
    for (unsigned k = 0; k < 4; k++)
        corners[k] = sup_vec_add(
            middle, sup_mat_apply(sup_upright_axes(normal),
                                  sup_vec(k & 1U ? half : -half, -height, k & 2U ? half : -half)));
    return (sup_surface){4, 2, corners, halves};
}

static bool add_prop(sup_props *props, size_t k, const char *out) {
    const sup_model *model = props->model;
    const sup_shape *shape = model->obstacles[k];
    const sup_node *config = sup_model_party(model, model->object_count + k);
    const char *name = config->key;
    bool is_bounded = sup_shape_offers(shape, SUP_BOUNDED);
    if (sup_drive_equal(&model->obstacle_drives[k], &(sup_drive){0}) ||
        sup_node_number(config, "hidden") != 0 ||
        !(is_bounded || sup_shape_offers(shape, SUP_CONVEX)))
        return true;
    prop p = {config,
              &model->obstacle_drives[k],
              {sup_format(model->arena, "%s/obstacles/%s", out, name), name},
              .outputs = SUP_NEW(model->arena, sup_instance, model->objects->output_count)};
    for (size_t f = 0; f < model->objects->output_count; f++) {
        const sup_instance *output = &model->objects->outputs[f];
        if (format_of(output->plugin)->write &&
            !sup_instance_create(&p.outputs[p.output_count++], output->setup))
            return false;
    }
    if (p.output_count == 0)
        return true;
    p.frame.rest = is_bounded ? sup_shape_surface(shape, model->arena) : patch_of(model, shape);
    SUP_PUSH(model->arena, props->list, props->count, p);
    return sup_folder_create(model->context, p.frame.folder);
}

sup_props *sup_props_create(const sup_model *model, const char *out) {
    sup_props *props = SUP_NEW(model->arena, sup_props, 1);
    props->model = model;
    for (size_t k = 0; k < model->obstacle_count; k++)
        if (!add_prop(props, k, out))
            return NULL;
    return props;
}

static bool write_prop(const sup_model *model, const prop *p, sup_frame frame, sup_arena *scratch) {
    size_t count = frame.rest.vertex_count;
    sup_vec3 *motion = SUP_NEW(scratch, sup_vec3, 2 * count);
    const sup_solid *solid = model->objects->solid; // any would do
    sup_affine displacement = sup_drive_displacement(p->drive, solid, frame.time),
               velocity = sup_drive_velocity(p->drive, solid, frame.time);
    for (size_t v = 0; v < count; v++) {
        sup_anchor anchor = sup_anchor_of(solid, frame.rest.vertices[v]);
        motion[v] = sup_affine_apply(&displacement, anchor);
        motion[count + v] = sup_affine_apply(&velocity, anchor);
    }
    frame.displacement = motion;
    frame.velocity = motion + count;
    for (const sup_instance *output = p->outputs; output < p->outputs + p->output_count; output++)
        if (!format_of(output->plugin)->write(output->self, model->context, scratch, &frame))
            return false;
    return true;
}

bool sup_props_write(sup_props *props, size_t index, double time) {
    bool written = true;
    for (size_t k = 0; k < props->count && written; k++) {
        sup_arena *scratch = sup_arena_create(props->model->arena);
        sup_frame frame = props->list[k].frame;
        frame.index = index;
        frame.time = sup_number_round(time, 14);
        // An empty frame, since viewers would keep showing the last one in place of a missing one.
        if (!sup_obstacle_shows(props->list[k].config, frame.time))
            frame.rest.vertex_count = frame.rest.triangle_count = 0;
        written = write_prop(props->model, &props->list[k], frame, scratch);
        sup_arena_destroy(scratch);
    }
    return written;
}
