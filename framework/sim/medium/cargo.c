// Chooses what particles carry, and reads it.
#include "sim/medium/cargo.h"

#include "math/splats.h"
#include "sim/embedding.h"
#include "sim/medium/table.h"

// Beyond this, splats in material that flows look like needles.
static const double FLOWING_STRETCH = 2;

static const sup_node *splat_key(const sup_model *model, const char *key) {
    return sup_node_get(sup_node_get(sup_node_get(model->config, "output"), "splats"), key);
}

static bool is_incremental(const sup_model *model) {
    const sup_node *covariance = splat_key(model, "covariance");
    return covariance && sup_string_equal(covariance->text, "incremental");
}

static const char *why_not_incremental(const sup_object *object) {
    if (!sup_object_is_particles(object))
        return "is not made of particles";
    if (object->appearance != object->shape)
        return "has its splats as an appearance";
    return sup_object_transfer(object).at_splats ? NULL : "has its particles on a lattice";
}

bool sup_model_check_splats(const sup_model *model) {
    bool has_filling = false, has_embedding = false;
    for (const sup_object *object = model->objects; object < model->objects + model->object_count;
         object++) {
        if (!object->appearance->vtable->splats)
            continue;
        has_filling = has_filling || sup_object_can_fill(object);
        has_embedding = has_embedding || sup_object_embeds_splats(object);
        if (is_incremental(model) && why_not_incremental(object))
            return sup_fail_at(model->context, splat_key(model, "covariance")->position,
                               "'incremental' updates splats that are particles themselves, and "
                               "'%s' %s; use 'full', or in three dimensions a geometry of splats "
                               "with the basis {type: %s, seeds: splats}",
                               object->config->key, why_not_incremental(object),
                               sup_default_for_particles("basis"));
    }
    const sup_node *key =
        splat_key(model, sup_model_measures_splats(model) ? "measure" : "embedding");
    if (key && !has_embedding)
        return sup_fail_at(model->context, key->position,
                           "'%s' is for splats on a basis of elements, and no body has "
                           "both; remove it, or give a body of splats 'basis: {%s}'",
                           key->key, sup_default_elements());
    if (splat_key(model, "filling") && !has_filling)
        sup_note(model->context, "no body is splats filled with particles in three dimensions, so "
                                 "'output.splats.filling' has nothing to act on");
    return true;
}

sup_cargo sup_object_cargo(const sup_model *model, const sup_object *object) {
    if (object->appearance->vtable->splats && is_incremental(model))
        return SUP_CARGO_SPLAT;
    return sup_particles_carry(object) ? SUP_CARGO_F : SUP_CARGO_NONE;
}

bool sup_object_flows(const sup_object *object) {
    bool flows = false;
    for (size_t z = 0; z < object->rest.zone_count; z++)
        flows = flows || object->materials[z].plasticity.plugin || object->materials[z].is_fluid;
    return flows;
}

double sup_object_stretch(const sup_model *model, const sup_object *object) {
    if (object->appearance->vtable->splats && splat_key(model, "stretch"))
        return splat_key(model, "stretch")->number;
    return sup_object_is_particles(object) && sup_object_flows(object) ? FLOWING_STRETCH
                                                                       : SUP_MOST_SPLAT_STRETCH;
}

size_t sup_cargo_width(sup_cargo cargo) {
    return cargo == SUP_CARGO_SPLAT ? 5 : cargo == SUP_CARGO_F ? 3 : 0;
}

void sup_cargo_read(const sup_particle *at, double stretch, size_t count, sup_vec3 *q,
                    sup_vec3 *velocity) {
    size_t id = at->troop->id[at->p], first = at->troop->whole_F;
    sup_mat3 F = sup_stretch_fold(sup_particle_matrix(at, first), stretch),
             rate = sup_mat_mul(sup_particle_matrix(at, SUP_C), F);
    for (int j = 0; j < 3; j++) {
        size_t place = count + 3 * id + (size_t)j;
        q[place] = sup_mat_column(sup_mat_sub(F, sup_mat_identity()), j);
        velocity[place] = sup_vec_scale(1 / at->swarm->cell, sup_mat_column(rate, j));
    }
    for (size_t k = 0; k < 2 && at->troop->carries == SUP_CARGO_SPLAT; k++)
        q[4 * count + 2 * id + k] = sup_particle_vector(at, first + 9 + 3 * k);
}
