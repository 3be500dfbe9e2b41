// What is cached of a model, and under which keys.
#include "sim/store.h"

#include <string.h>

#include "core/files.h"

static bool hash_shape(sup_context *context, const sup_shape *shape, sup_hash *hash) {
    return !shape || sup_node_hash(context, shape->instance.setup.config, hash);
}

static bool hash_basis(const sup_model *model, const sup_object *object,
                       const sup_held_basis *basis, sup_hash *key) {
    sup_context *context = model->context;
    const sup_rest *rest = &basis->rest;
    sup_hash hash = context->registry->code;
    bool ok = hash_shape(context, object->shape, &hash) &&
              sup_node_hash(context, basis->instance.setup.config, &hash);
    const sup_node *cuts = sup_node_get(object->config, "cuts");
    ok = ok && (!cuts || sup_node_hash(context, cuts, &hash));
    sup_hash_bytes(&hash, &model->seed, sizeof model->seed);
    sup_hash_bytes(&hash, &model->dimensions, sizeof model->dimensions);
    for (size_t z = 0; z < rest->zone_count; z++) {
        ok = ok && hash_shape(context, rest->zones[z].region, &hash);
        sup_hash_bytes(&hash, &rest->zones[z].matter, sizeof(sup_matter));
        const sup_sieve *sieve = &rest->zones[z].sieve;
        sup_hash_bytes(&hash, (double[]){sieve->low, sieve->high}, 2 * sizeof(double));
        for (size_t k = 0; k < sieve->label_count; k++)
            sup_hash_bytes(&hash, &sieve->labels[k], sizeof(double));
    }
    for (size_t k = 0; k < rest->body.pin_count; k++)
        ok = ok && hash_shape(context, rest->grips[k].region, &hash);
    for (int i = 0; i < 3; i++)
        sup_hash_bytes(&hash, rest->body.planes.count[i] ? rest->body.planes.at[i] : &(double){0},
                       rest->body.planes.count[i] * sizeof(double));
    *key = hash;
    return ok;
}

static bool compute_basis(const void *data, sup_arena *scratch, sup_bytes *bytes) {
    const sup_instance *basis = data;
    return ((const sup_basis_vtable *)basis->plugin->vtable)
        ->compute(basis->self, &basis->setup, scratch, bytes);
}

bool sup_basis_open(const sup_model *model, const sup_object *object, const sup_held_basis *basis,
                    sup_build_time *time) {
    SUP_PHASE(model->context, BASIS);
    const sup_instance *instance = &basis->instance;
    const sup_basis_vtable *vtable = instance->plugin->vtable;
    sup_bytes computed = {0};
    sup_recipe recipe = {"bases", "basis", "SUPBASIS", .build = compute_basis, .data = instance};
    if (vtable->compute &&
        !(hash_basis(model, object, basis, &recipe.hash) &&
          sup_entry_open(model->context, model->arena, &recipe, &computed, time)))
        return false;
    double start = sup_seconds();
    bool opened = !vtable->open || vtable->open(instance->self, &instance->setup, computed);
    time->seconds += sup_seconds() - start;
    return opened;
}

typedef struct training {
    const sup_net *net;
    sup_teacher teacher;
    bool (*train)(const sup_net *net, sup_teacher teacher, const sup_setup *setup);
} training;

static bool train_net(const void *data, sup_arena *scratch, sup_bytes *bytes) {
    const training *t = data;
    *bytes = (sup_bytes){t->net->parameters, sup_network_size(t->net->shape) * sizeof(double)};
    return t->train(t->net, t->teacher, &t->teacher.map->setup);
}

// The key leaves out what a network does not learn from, so that sweeps over that train it once.
static bool open_net(const sup_model *model, const sup_substance *substance, training t,
                     sup_build_time *time) {
    static const char *const unlearned[] = {"density",        "treatment", "tolerance",
                                            "max_iterations", "learned",   "return_map"};
    sup_recipe recipe = {"networks", "network", "SUPPLNET", model->context->registry->code,
                         train_net,  &t};
    const sup_node *configs[] = {substance->material.setup.config,
                                 substance->plasticity.setup.config};
    for (size_t k = 0; k < SUP_COUNT(configs); k++) {
        sup_node *config = sup_node_copy(model->arena, configs[k]);
        for (size_t i = 0; i < SUP_COUNT(unlearned); i++)
            sup_node_remove(config, unlearned[i]);
        if (!sup_node_hash(model->context, config, &recipe.hash))
            return false;
    }
    uint64_t rest[] = {model->seed, t.net->shape.inputs, t.net->shape.outputs,
                       t.teacher.learned_map != NULL};
    sup_hash_bytes(&recipe.hash, rest, sizeof rest);
    sup_hash_bytes(&recipe.hash, &t.teacher.step, sizeof t.teacher.step);
    sup_bytes bytes = {0};
    if (!sup_entry_open(model->context, model->arena, &recipe, &bytes, time))
        return false;
    memcpy(t.net->parameters, bytes.data,
           sup_size_min(bytes.size, sup_network_size(t.net->shape) * sizeof(double)));
    return true;
}

bool sup_nets_open(const sup_model *model, const sup_substance *substance, sup_build_time *time) {
    SUP_PHASE(model->context, BASIS);
    if (!substance->energy_net && !substance->return_net)
        return true;
    sup_teacher teacher = sup_substance_teacher(substance, model->step), exact = teacher;
    if (!sup_teacher_minds_step(teacher))
        teacher.step = exact.step = 1;

    exact.learned_map = NULL;
    return (!substance->return_net ||
            open_net(model, substance,
                     (training){substance->return_net, exact, sup_return_net_train}, time)) &&
           (!substance->energy_net ||
            open_net(model, substance,
                     (training){substance->energy_net, teacher, sup_energy_net_train}, time));
}
