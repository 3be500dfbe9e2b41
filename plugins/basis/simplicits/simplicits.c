// Skinning weights from a small network, trained for each body without data: Simplicits (Modi et
// al. 2024, equation 2 and section 4.1).
#include <string.h>

#include "core/text.h"
#include "core/threads.h"
#include "orthonormalise.h"
#include "supple/basis.h"
#include "train.h"

enum { FORMAT_VERSION = 1, BLOCK = 32 };

// What `compute` stores.
typedef struct stored {
    uint32_t version;
    double parameters[];
} stored;

typedef struct simplicits {
    sup_skin_training training;
    sup_skin_frame frame;
    const double *parameters;
} simplicits;

static const sup_param params[] = {
    {"modes", SUP_INTEGER, "16", "[1, 256]", NULL, "skinning weights besides the constant one"},
    {"depth", SUP_INTEGER, "6", "[1, 64]", NULL, "hidden layers of the network"},
    {"width", SUP_INTEGER, "64", "[1, 1024]", NULL, "units of a hidden layer"},
    {"activation", SUP_CHOICE, "elu", "elu|siren", NULL, "of the hidden layers"},
    {"steps", SUP_INTEGER, "10000", "[1, 1e8]", NULL, "Adam steps"},
    {"learning_rate", SUP_NUMBER, "1e-3", "(0, inf)", NULL, "at the first step"},
    {"final_learning_rate", SUP_NUMBER, NULL, "[0, inf)", NULL,
     "at the last step, reached linearly; learning_rate unless given"},
    {"points", SUP_INTEGER, "1000", "[1, 1e6]", NULL, "points of the body drawn for each step"},
    {"transforms", SUP_INTEGER, "10", "[1, 1000]", NULL, "random deformations drawn for each step"},
    {"deviation", SUP_NUMBER, "0.1", "[1e-3, inf)", NULL, "of the entries of a random transform"},
    {"translations_only", SUP_BOOLEAN, "false", NULL, NULL,
     "train on random translations, and not on whole affine transforms"},
    {"energy", SUP_CHOICE, "scheduled", "scheduled|linear|neo_hookean", NULL,
     "of the elastic loss; scheduled goes from linear to Neo-Hookean during training"},
    {"elastic_weight", SUP_NUMBER, "0.1", "[0, inf)", NULL, "of the elastic loss"},
    {"orthogonality_weight", SUP_NUMBER, "1e6", "[0, inf)", NULL, "of the orthogonality loss"},
    {0},
};

static size_t count_param(const sup_setup *setup, const char *name) {
    return (size_t)sup_param_integer(setup, name);
}

static void *create(const sup_setup *setup) {
    bool siren = sup_string_equal(sup_param_text(setup, "activation"), "siren");
    const char *energy = sup_param_text(setup, "energy");
    double rate = sup_param_number(setup, "learning_rate");
    sup_skin_training training = {
        .network = {3, count_param(setup, "width"), count_param(setup, "depth"),
                    count_param(setup, "modes"), siren ? SUP_SINE : SUP_ELU},
        .steps = count_param(setup, "steps"),
        .points = count_param(setup, "points"),
        .transforms = count_param(setup, "transforms"),
        .learning_rate = {rate, sup_param_or(setup, "final_learning_rate", rate)},
        .neo_hookean = {sup_string_equal(energy, "neo_hookean"),
                        !sup_string_equal(energy, "linear")},
        .elastic_weight = sup_param_number(setup, "elastic_weight"),
        .orthogonality_weight = sup_param_number(setup, "orthogonality_weight"),
        .deviation = sup_param_number(setup, "deviation"),
        .translations_only = sup_param_boolean(setup, "translations_only"),
    };
    size_t modes = training.network.outputs;
    if (training.elastic_weight == 0 && training.orthogonality_weight == 0)
        return sup_param_fail(setup, "elastic_weight",
                              "elastic_weight and orthogonality_weight are both 0, which leaves "
                              "nothing to train; make one positive");
    if (modes > training.network.width)
        return sup_param_fail(setup, "modes",
                              "a network of width %zu cannot give %zu independent modes; use a "
                              "width of at least %zu",
                              training.network.width, modes, modes);
    if (modes >= training.points)
        return sup_param_fail(setup, "points",
                              "%zu points cannot tell %zu weights apart; use at least %zu",
                              training.points, modes + 1, modes + 1);
    simplicits *self = SUP_NEW(setup->arena, simplicits, 1);
    self->training = training;
    return self;
}

static sup_space space(const void *instance) {
    const simplicits *self = instance;
    return (sup_space){SUP_SKINNED, self->training.network.outputs + 1};
}

static size_t stored_size(sup_network network) {
    return sizeof(stored) + sup_network_size(network) * sizeof(double);
}

static bool compute(const void *instance, const sup_setup *setup, sup_arena *scratch,
                    sup_bytes *result) {
    const simplicits *self = instance;
    sup_network network = self->training.network;
    stored *trained = sup_alloc(scratch, 1, stored_size(network));
    trained->version = FORMAT_VERSION;
    *result = (sup_bytes){trained, stored_size(network)};
    sup_skin_pool pool = sup_skin_pool_create(setup->body, scratch);
    if (pool.count == 0)
        return true; // pins hold the whole body, so the ramp makes every weight zero
    size_t count = sup_network_size(network);
    float *parameters = SUP_NEW(scratch, float, count);
    if (!sup_skin_train(&self->training, pool, setup, scratch, parameters))
        return false;
    for (size_t i = 0; i < count; i++)
        trained->parameters[i] = parameters[i];
    sup_skin_orthonormalise(network, pool, scratch, trained->parameters);
    return true;
}

static bool open_network(void *instance, const sup_setup *setup, sup_bytes computed) {
    simplicits *self = instance;
    const stored *trained = computed.data;
    if (computed.size != stored_size(self->training.network) || trained->version != FORMAT_VERSION)
        return sup_fail(setup->context, SUP_FAILED,
                        "the stored Simplicits network is damaged or of another version; delete "
                        "it from the cache");
    self->frame = sup_skin_frame_of(setup->body->solid);
    self->parameters = trained->parameters;
    return true;
}

// Column 0 is the constant weight.
static void evaluate_block(const simplicits *self, const sup_shapes *shapes, size_t first,
                           double *work) {
    size_t modes = self->training.network.outputs, columns = modes + 1;
    size_t count = sup_size_min(BLOCK, shapes->count - first);
    double inputs[3 * BLOCK];
    for (size_t p = 0; p < count; p++) {
        sup_vec3 x = sup_skin_frame_apply(self->frame, shapes->points[first + p]);
        memcpy(inputs + 3 * p, x.e, sizeof x.e);
    }
    const double *row = sup_network_evaluate(self->training.network, self->parameters, count,
                                             inputs, shapes->gradient != NULL, work);
    for (size_t p = first; p < first + count; p++) {
        shapes->value[p * columns] = 1;
        memcpy(shapes->value + p * columns + 1, row, modes * sizeof *row);
        row += modes;
        for (size_t k = 0; shapes->gradient && k < 3; k++, row += modes) {
            double *gradient = shapes->gradient + (3 * p + k) * columns;
            gradient[0] = 0;
            for (size_t j = 0; j < modes; j++)
                gradient[j + 1] = self->frame.scale * row[j];
        }
    }
}

static void evaluate(const void *instance, sup_arena *scratch, const sup_shapes *shapes) {
    const simplicits *self = instance;
    size_t room = sup_network_work_size(self->training.network, BLOCK, 1);
    double *work = SUP_NEW(scratch, double, sup_thread_count() * room);
#pragma omp parallel for schedule(dynamic)
    for (size_t first = 0; first < shapes->count; first += BLOCK)
        evaluate_block(self, shapes, first, work + sup_thread_index() * room);
}

static const sup_basis_vtable vtable = {
    .space = space, .evaluate = evaluate, .compute = compute, .open = open_network};

const sup_plugin sup_basis_simplicits = {
    SUP_PLUGIN_HEAD,
    .kind = "basis",
    .name = "simplicits",
    .summary = "skinning weights from a small network, trained on the body's elastic energy",
    .citation = "Modi, Sharp, Perel, Sueda and Levin 2024, Simplicits: Mesh-Free, "
                "Geometry-Agnostic, Elastic Simulation",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
