// The cache of built bases: one file for each, named by a hash of all that it was built from.
#include "sim/store.h"

#include <string.h>

#include "core/files.h"

enum { FORMAT_VERSION = 1 };

// The plugin's bytes follow, still aligned.
typedef struct header {
    _Alignas(64) char magic[8];
    uint64_t version;
    double seconds;
    sup_hash checksum;
} header;

static const char MAGIC[8] = {'S', 'U', 'P', 'B', 'A', 'S', 'I', 'S'};

static bool hash_shape(sup_context *context, const sup_shape *shape, sup_hash *hash) {
    return !shape || sup_node_hash(context, shape->instance.setup.config, hash);
}

static const char *path_of(const sup_model *model, const sup_object *object,
                           const sup_held_basis *basis) {
    sup_context *context = model->context;
    const sup_rest *rest = &basis->rest;
    sup_hash hash = context->registry->code;
    bool ok = hash_shape(context, object->shape, &hash) &&
              sup_node_hash(context, basis->instance.setup.config, &hash);
    sup_hash_bytes(&hash, &model->seed, sizeof model->seed);
    sup_hash_bytes(&hash, &model->dimensions, sizeof model->dimensions);
    for (size_t z = 0; z < rest->zone_count; z++) {
        ok = ok && hash_shape(context, rest->zones[z].region, &hash);
        sup_hash_bytes(&hash, &rest->zones[z].matter, sizeof(sup_matter));
    }
    for (size_t k = 0; k < rest->body.pin_count; k++)
        ok = ok && hash_shape(context, rest->grips[k].region, &hash);
    for (int i = 0; i < 3; i++)
        sup_hash_bytes(&hash, rest->body.planes.count[i] ? rest->body.planes.at[i] : &(double){0},
                       rest->body.planes.count[i] * sizeof(double));
    return ok ? sup_format(model->arena, "%s/bases/%s", sup_cache_folder(model->arena),
                           sup_hash_text(model->arena, hash))
              : NULL;
}

static sup_hash checksum_of(sup_bytes entry) {
    sup_hash hash = {0};
    sup_hash_bytes(&hash, (const header *)entry.data + 1, entry.size - sizeof(header));
    return hash;
}

static bool is_whole(sup_bytes entry) {
    const header *head = entry.data;
    if (entry.size < sizeof *head || memcmp(head->magic, MAGIC, sizeof MAGIC) != 0 ||
        head->version != FORMAT_VERSION)
        return false;
    sup_hash checksum = checksum_of(entry);
    return checksum.low == head->checksum.low && checksum.high == head->checksum.high;
}

static bool build(const sup_model *model, const sup_instance *basis, const char *path,
                  sup_bytes *entry) {
    sup_arena *scratch = sup_arena_create(model->arena);
    sup_bytes computed = {0};
    double start = sup_seconds();
    if (!((const sup_basis_vtable *)basis->plugin->vtable)
             ->compute(basis->self, &basis->setup, scratch, &computed))
        return false;
    header *head = sup_alloc(model->arena, 1, sizeof *head + computed.size);
    *entry = (sup_bytes){head, sizeof *head + computed.size};
    memcpy(head->magic, MAGIC, sizeof MAGIC);
    if (computed.size > 0)
        memcpy(head + 1, computed.data, computed.size);
    head->version = FORMAT_VERSION;
    head->seconds = sup_seconds() - start;
    head->checksum = checksum_of(*entry);
    if (!sup_folder_create(model->context, sup_path_folder(scratch, path)) ||
        !sup_file_write(model->context, path, entry->data, entry->size))
        sup_note(model->context,
                 "the basis is not cached (%s); set SUPPLE_CACHE to a folder that can be written",
                 model->context->message);
    sup_arena_destroy(scratch);
    return true;
}

bool sup_basis_open(const sup_model *model, const sup_object *object, const sup_held_basis *basis,
                    sup_build_time *time) {
    const sup_instance *instance = &basis->instance;
    const sup_basis_vtable *vtable = instance->plugin->vtable;
    sup_bytes computed = {0};
    if (vtable->compute) {
        const char *path = path_of(model, object, basis);
        if (!path)
            return false;
        sup_bytes entry = {0};
        bool cached = sup_file_exists(path) &&
                      sup_file_read(model->context, model->arena, path, &entry) && is_whole(entry);
        if (!cached && !build(model, instance, path, &entry))
            return false;
        const header *head = entry.data;
        computed = (sup_bytes){head + 1, entry.size - sizeof *head};
        time->seconds += head->seconds;
        time->spared += cached ? head->seconds : 0;
    }
    double start = sup_seconds();
    bool opened = !vtable->open || vtable->open(instance->self, &instance->setup, computed);
    time->seconds += sup_seconds() - start;
    return opened;
}
