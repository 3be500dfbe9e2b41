// Which particles each pin and load takes hold of.
#include "sim/medium/bands.h"

#include "sim/medium/cargo.h"
#include "sim/medium/table.h"

// Each particle's share of a region, adding up to 1. That is by volume, unless the region has its
// own `points` to count, or is too thin to cover a particle: each then counts for the nearest.
static double *shares_of(const sup_crowd *crowd, sup_arena *arena, const sup_shape *region,
                         sup_points points, bool by_points) {
    const sup_rule *rule = &crowd->table->rule;
    double *shares = SUP_NEW(arena, double, crowd->count), total = 0,
           slack = sup_region_slack(crowd->object->solid);
#pragma omp parallel for schedule(static, 1024)
    for (size_t p = 0; p < (by_points ? 0 : crowd->count); p++) {
        bool inside = true;
        if (region)
            sup_shape_covers(region, slack, 1, &rule->points[p], &inside);
        shares[p] = inside ? rule->weights[p] : 0;
    }
    for (size_t p = 0; p < crowd->count; p++)
        total += shares[p];
    if (total == 0) {
        sup_particles_share(crowd->table, points, shares);
        total = (double)points.count;
    }
    for (size_t p = 0; p < crowd->count; p++)
        shares[p] /= total;
    return shares;
}

double *sup_medium_shares(const sup_medium *medium, size_t body, sup_arena *arena,
                          const sup_shape *region, sup_points points) {
    return shares_of(&medium->crowds[body], arena, region, points, false);
}

static sup_lame viscosity_of(const sup_medium *medium, const sup_substance *substance) {
    sup_lame lame = substance->law.lame;
    double damping = medium->model->stepping.damping;
    if (!substance->is_fluid)
        return (sup_lame){damping * lame.mu, damping * lame.lambda};
    double own = substance->law.vtable->viscosity(substance->law.self);
    return (sup_lame){own, damping * sup_bulk_modulus(lame) - 2 * own / 3};
}

static uint32_t troop_for(sup_medium *medium, sup_band band) {
    sup_swarm *swarm = &medium->swarm;
    for (size_t t = swarm->troop_count; t-- > 0 && medium->bands[t].body == band.body;) {
        const sup_band *other = &medium->bands[t];
        if (other->zone == band.zone && other->pins == band.pins && other->loads == band.loads)
            return (uint32_t)t;
    }
    const sup_object *object = medium->crowds[band.body].object;
    const sup_substance *substance = &object->materials[band.zone];
    size_t count = swarm->troop_count;
    SUP_PUSH(medium->model->arena, medium->bands, count, band);
    return (uint32_t)sup_swarm_enlist(swarm, (sup_troop){substance, sup_object_transfer(object),
                                                         viscosity_of(medium, substance),
                                                         sup_object_cargo(medium->model, object)});
}

// Sets bit k for the particles that have a share.
static void mark(const sup_crowd *crowd, const double *shares, size_t k, uint64_t *sets) {
    for (size_t p = 0; p < crowd->count; p++)
        sets[p] |= (uint64_t)(shares[p] > 0) << k;
}

static void mark_pins(sup_crowd *crowd, sup_arena *arena, sup_pin_set *pins) {
    const sup_object *object = crowd->object;
    crowd->springs = SUP_NEW(arena, double *, object->pin_count);
    for (size_t k = 0; k < object->pin_count; k++) {
        const sup_pin *pin = &object->pins[k];
        sup_arena *own = sup_arena_create(arena);
        double *shares = shares_of(crowd, own, pin->grip.region, pin->points,
                                   sup_node_get(pin->config, "lattice") != NULL);
        mark(crowd, shares, k, pins);
        if (pin->stiffness == 0) {
            sup_arena_destroy(own);
            continue;
        }
        for (size_t p = 0; p < crowd->count; p++)
            shares[p] *= pin->stiffness;
        crowd->springs[k] = shares;
    }
}

static bool check_zones(const sup_medium *medium, size_t body) {
    const sup_object *object = medium->crowds[body].object;
    for (size_t zone = 1; zone < object->rest.zone_count; zone++) {
        bool is_held = false;
        for (size_t t = 0; t < medium->swarm.troop_count; t++)
            is_held = is_held || (medium->bands[t].body == body && medium->bands[t].zone == zone);
        const sup_node *region = sup_node_get(object->config, "regions")->items[zone - 1];
        if (!is_held)
            return sup_fail_at(medium->model->context, region->key_position,
                               "the region '%s' gets no particle: it lies between them, or under a "
                               "later region; make it larger, or use smaller cells than %g m",
                               region->key, medium->swarm.cell);
    }
    return true;
}

void sup_bands_tune(sup_medium *medium, size_t body) {
    const sup_crowd *crowd = &medium->crowds[body];
    const sup_object *object = crowd->object;
    for (size_t t = 0; t < medium->swarm.troop_count; t++) {
        sup_band *band = &medium->bands[t];
        sup_troop *troop = &medium->swarm.troops[t];
        if (band->body != body)
            continue;
        troop->substance = &object->materials[band->zone];
        troop->viscosity = viscosity_of(medium, troop->substance);
        band->springs = 0;
        band->rigidity = (sup_rigidity){0};
    }
    for (size_t p = 0; p < crowd->count && object->pin_count; p++) {
        sup_band *band = &medium->bands[crowd->troop[p]];
        double stiffness = 0;
        for (size_t k = 0; k < object->pin_count; k++)
            stiffness += crowd->springs[k] && object->pins[k].until > 0 ? crowd->springs[k][p] : 0;
        band->springs = sup_max(band->springs, stiffness / (crowd->table->rule.weights[p] *
                                                            object->materials[band->zone].density));
    }
}

bool sup_bands_create(sup_medium *medium, size_t body) {
    sup_crowd *crowd = &medium->crowds[body];
    const sup_object *object = crowd->object;
    const sup_rule *rule = &crowd->table->rule;
    sup_arena *arena = medium->model->arena, *scratch = sup_arena_create(arena);
    uint64_t *pins = SUP_NEW(scratch, uint64_t, crowd->count),
             *loads = SUP_NEW(scratch, uint64_t, crowd->count);
    mark_pins(crowd, arena, pins);
    for (size_t k = 0; k < object->load_count; k++)
        mark(crowd,
             shares_of(crowd, scratch, object->loads[k].region, object->loads[k].points, false), k,
             loads);
    crowd->troop = SUP_NEW(arena, uint32_t, crowd->count);
    crowd->load_volumes = SUP_NEW(arena, double, object->load_count);
    for (size_t p = 0; p < crowd->count; p++) {
        size_t zone = sup_rest_zone(&object->rest, rule->points[p]);
        crowd->troop[p] = troop_for(medium, (sup_band){body, zone, pins[p], loads[p]});
        medium->bands[crowd->troop[p]].count++;
        for (size_t k = 0; k < object->load_count; k++)
            crowd->load_volumes[k] += loads[p] >> k & 1U ? rule->weights[p] : 0;
    }
    sup_arena_destroy(scratch);
    sup_bands_tune(medium, body);
    return check_zones(medium, body);
}
