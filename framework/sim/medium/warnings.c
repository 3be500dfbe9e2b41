// What a scene of particles allows, but its author is unlikely to mean.
#include <stdlib.h>
#include <string.h>

#include "sim/medium/check.h"

// So many of a body's samples are tried, and this share of them makes an overlap.
enum { SAMPLES = 1000 };
static const double OVERLAP = 0.02;

// The share of a body that is in another, or else more than half a cell into an obstacle.
static double share_inside(const sup_object *object, const sup_solid *other,
                           const sup_shape *obstacle) {
    const sup_solid *solid = object->solid;
    double count = 0, cell = sup_object_transfer(object).cell;
    for (size_t k = 0; k < SAMPLES; k++) {
        const sup_vec3 *point = &solid->points[k * solid->count / SAMPLES];
        bool inside = false;
        double distance = 0;
        if (!other)
            sup_shape_distance(obstacle, 1, point, &distance, &(sup_vec3){0});
        else if (sup_box_distance(other->bounds, *point) <= 0)
            sup_solid_contains(other, 1, point, &inside);
        count += inside || distance < -cell / 2;
    }
    return count / SAMPLES;
}

static void warn_of_overlaps(const sup_model *model, const sup_object *object) {
    for (const sup_object *other = model->objects; other < object; other++) {
        double share = other->emitter.from > 0 ? 0
                                               : sup_max(share_inside(object, other->solid, NULL),
                                                         share_inside(other, object->solid, NULL));
        if (share > OVERLAP)
            sup_note(model->context,
                     "'%s' and '%s' start in each other, by %.0f%% of the smaller; nothing parts "
                     "them, so they move as one denser body there",
                     other->config->key, object->config->key, 100 * share);
    }
    for (size_t k = 0; k < model->obstacle_count; k++) {
        const sup_node *config = sup_model_party(model, model->object_count + k);
        double share =
            sup_node_number(config, "from") > 0 || sup_model_cling(model, k) == SUP_STICKY
                ? 0
                : share_inside(object, NULL, model->obstacles[k]);
        if (share > OVERLAP)
            sup_note(model->context,
                     "%.0f%% of '%s' starts inside the obstacle '%s', which will not push it out",
                     100 * share, object->config->key, config->key);
    }
}

static void warn_of_emitter(const sup_model *model, const sup_object *object) {
    const sup_emitter *emitter = &object->emitter;
    if (emitter->from > 0 && emitter->from >= model->step * (double)model->steps)
        sup_note(model->context, "the emitter of '%s' starts after the run has ended",
                 object->config->key);
    sup_vec3 way = sup_vec_step(sup_vec_scale(emitter->every, object->start.velocity),
                                emitter->every * emitter->every / 2, model->gravity);
    if (emitter->copies > 1 && sup_vec_norm(way) <= 0.9 * sup_object_depth(object, way))
        sup_note(model->context,
                 "each copy of '%s' appears before the last has left, so the stream is denser than "
                 "its material; raise the emitter's 'every', or the body's velocity",
                 object->config->key);
}

static bool is_usual_friction(const sup_model *model) {
    const sup_param *param = sup_kind_find("contact")->params;
    while (strcmp(param->name, "friction") != 0)
        param++;
    return sup_param_number(&model->contact.setup, "friction") == strtod(param->fallback, NULL);
}

// A sweep may cross a friction with a surface that has no use for it, so that is no error.
static void warn_of_friction(const sup_model *model) {
    bool is_used = model->obstacle_count == 0;
    for (size_t k = 0; k < model->obstacle_count; k++) {
        const sup_node *config = sup_model_party(model, model->object_count + k);
        bool slides = sup_model_cling(model, k) != SUP_STICKY,
             has_own = sup_node_get(config, "friction") != NULL;
        is_used = is_used || (slides && !has_own);
        if (has_own && !slides)
            sup_note(model->context, "the obstacle '%s' is sticky, so its 'friction' has no effect",
                     config->key);
    }
    if (!is_used && !is_usual_friction(model))
        sup_note(model->context, "every obstacle is sticky or has a friction of its own, so the "
                                 "contact model's 'friction' has no effect");
}

void sup_model_warn_of_particles(const sup_model *model) {
    for (const sup_object *object = model->objects; object < model->objects + model->object_count;
         object++) {
        if (object->emitter.from == 0)
            warn_of_overlaps(model, object);
        warn_of_emitter(model, object);
        if (model->stepping.scheme == SUP_EXPLICIT && sup_object_transfer(object).courant > 1.25)
            sup_note(model->context,
                     "with a 'courant' of %g, the particles of '%s' can skip cells in a substep, "
                     "and so pass into obstacles",
                     sup_object_transfer(object).courant, object->config->key);
    }
    warn_of_friction(model);
}
