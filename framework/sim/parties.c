// The obstacles of a scene, and what contact sees of them and of the bodies.
#include "shape/obstacle.h"
#include "shape/outline.h"
#include "sim/depth.h"
#include "sim/store.h"

// For a law that is no barrier: the points that press, and the vertices of what they press on.
enum { SURFACE_POINTS = 2000, OUTLINE_POINTS = 400, TARGET_VERTICES = 1000 };
// For a barrier.
enum { HULL_VERTICES = 4000, MOST_REFINEMENTS = 2 };

static const sup_node *obstacle_config(const sup_model *model, size_t k) {
    return sup_node_get(model->config, "obstacles")->items[k];
}

const sup_node *sup_model_party(const sup_model *model, size_t party) {
    return party < model->object_count ? model->objects[party].config
                                       : obstacle_config(model, party - model->object_count);
}

bool sup_model_add_obstacles(sup_model *model) {
    size_t count = model->obstacle_count = sup_node_count(model->config, "obstacles");
    model->obstacles = SUP_NEW(model->arena, const sup_shape *, count);
    model->obstacle_drives = SUP_NEW(model->arena, sup_drive, count);
    for (size_t k = 0; k < count; k++) {
        sup_node *config = sup_node_get(model->config, "obstacles")->items[k];
        const sup_shape *shape = model->obstacles[k] =
            sup_obstacle_create(model->context, model->arena, sup_node_get(config, "geometry"));
        if (!shape)
            return false;
        sup_vec3 middle =
            sup_shape_offers(shape, SUP_BOUNDED) ? sup_box_center(shape->bounds) : sup_vec(0, 0, 0);
        if (!sup_drive_read(model->context, model->arena, config, middle,
                            &model->obstacle_drives[k]))
            return false;
        model->obstacles_turn =
            model->obstacles_turn || sup_drive_turns(&model->obstacle_drives[k]);
    }
    return true;
}

// In a split step only its own inertia holds a particle against the barrier. One that is far
// stiffer than that would gain nothing, and take many iterations.
static double loose_breadth(const sup_model *model, const sup_object *object, size_t particles) {
    sup_pressure half;
    model->parties.vtable->press(model->parties.self, 1, &(double){model->parties.law.reach / 2},
                                 &half);
    return 10 * (object->solid->volume / (double)particles) * object->materials->density /
           (pow(model->step, 2) * half.stiffness);
}

static double mean_area(const sup_boundary *boundary) {
    double mean = 0;
    for (size_t v = 0; v < boundary->vertex_count; v++)
        mean += boundary->area[v] / (double)boundary->vertex_count;
    return mean;
}

void sup_model_weigh_particles(sup_model *model) {
    for (size_t b = model->fixed_count; b < model->object_count && model->stepping.splitting.is_on;
         b++) {
        sup_party *party = &model->parties.list[b];
        double breadth = loose_breadth(model, &model->objects[b], party->boundary.vertex_count);
        for (size_t v = 0; v < party->boundary.vertex_count; v++)
            party->boundary.area[v] = breadth;
        party->vertex_area = mean_area(&party->boundary);
    }
}

// Any particle may come to the outside. Each is a ball that just fills its share of a lattice.
static sup_boundary particle_boundary(const sup_model *model, const sup_object *object,
                                      sup_arena *scratch) {
    sup_rule rule = sup_basis_functions(object->bases)->rule(object->bases->instance.self);
    double volume = object->solid->volume / (double)rule.count,
           side = sup_cell_side(object->solid, volume);
    sup_hull hull = {{rule.count, sup_copy(scratch, rule.points, rule.count, sizeof *rule.points)},
                     1,
                     rule.count,
                     SUP_NEW(scratch, uint32_t, rule.count),
                     side / 2,
                     volume / side,
                     true,
                     side / 2};
    if (model->stepping.splitting.is_on)
        hull.breadth = loose_breadth(model, object, rule.count);
    for (uint32_t p = 0; p < rule.count; p++) {
        hull.cells[p] = p;
        hull.vertices.points[p].z = sup_is_plane(object->solid) ? 0 : rule.points[p].z;
    }
    return sup_boundary_create(model->arena, &hull);
}

static sup_boundary body_boundary(const sup_model *model, sup_object *object, sup_arena *scratch) {
    if (sup_object_is_particles(object))
        return particle_boundary(model, object, scratch);
    const sup_solid *solid = object->solid;
    size_t given = (size_t)sup_node_number(object->config, "contact_points");
    if (model->parties.law.is_barrier) {
        size_t usual = (size_t)(sup_is_plane(solid) ? OUTLINE_POINTS : HULL_VERTICES)
                       << 2 * object->refinements;
        sup_hull hull =
            sup_solid_hull(solid, scratch, (sup_hull_wish){given ? given : usual, given > 0});
        sup_boundary boundary = sup_boundary_create(model->arena, &hull);
        if (hull.is_finer && hull.corners == 3)
            object->kept_apart = (sup_surface){
                boundary.vertex_count, hull.cell_count, boundary.rest,
                sup_copy(model->arena, hull.cells, 3 * hull.cell_count, sizeof *hull.cells)};
        return boundary;
    }
    size_t usual = sup_is_plane(solid) ? OUTLINE_POINTS : SURFACE_POINTS,
           target = sup_is_plane(solid) ? OUTLINE_POINTS : TARGET_VERTICES;
    sup_hull_wish wish = {given ? given : target, given > 0, .closed = true};
    sup_hull hull =
        model->object_count > 1 ? sup_solid_hull(solid, scratch, wish) : (sup_hull){.corners = 3};
    sup_boundary boundary = sup_boundary_create(model->arena, &hull);
    double area = 0;
    sup_points points = sup_solid_surface_points(solid, scratch, given ? given : usual, &area);
    sup_boundary_sample(&boundary, model->arena, points, area);
    return boundary;
}

// A vertex starts on the side of a sheet that the material next to it is on.
static const sup_vec3 *first_homes(const sup_model *model, size_t body,
                                   const sup_distance_field *field) {
    const sup_boundary *boundary = &model->parties.list[body].boundary;
    const sup_solid *solid = model->objects[body].solid;
    sup_vec3 *homes = SUP_NEW(model->arena, sup_vec3, boundary->vertex_count), normal;
    for (size_t v = 0; v < boundary->vertex_count; v++) {
        homes[v] = sup_vec_add(boundary->rest[v], sup_vec(0, 0, field->z));
        if (sup_field_distance(field, boundary->rest[v], solid->spacing, &normal) <
            solid->spacing / 4)
            homes[v] = solid->points[sup_solid_locate(solid, homes[v])];
    }
    return homes;
}

static const sup_distance_field *fields_of(const sup_model *model, const sup_shape *shape,
                                           sup_obstacle_form form, sup_arena *scratch) {
    sup_distance_field *fields = SUP_NEW(model->arena, sup_distance_field, model->object_count);
    const sup_screen *sheet = NULL;
    if (form == SUP_OBSTACLE_SHEET) {
        sup_hull hull = sup_obstacle_hull(shape, &(sup_solid){.dimensions = 3}, scratch);
        sheet = sup_screen_create(model->arena, &hull);
    }
    for (size_t b = 0; b < model->object_count; b++) {
        sup_distance_field *field = &fields[b];
        *field = (sup_distance_field){
            shape, model->dimensions == 2 ? sup_box_center(model->objects[b].solid->bounds).z : 0,
            .has_creases = form == SUP_OBSTACLE_IMPLICIT, .sheet = sheet};
        if (sheet)
            field->homes = first_homes(model, b, field);
        else if (model->dimensions == 2 && sup_shape_offers(shape, SUP_BOUNDED))
            field->outline = b > 0 && field[-1].z == field->z
                                 ? field[-1].outline
                                 : sup_outline_create(shape, model->arena, field->z);
    }
    return fields;
}

// A distance is smooth, and exact. But it holds off only a body's vertices, so a barrier has the
// obstacle's sharp edges too.
static sup_party obstacle_party(const sup_model *model, const sup_shape *shape,
                                sup_arena *scratch) {
    sup_obstacle_form form = sup_obstacle_form_of(shape, scratch);
    if (!model->parties.law.is_barrier)
        return (sup_party){sup_boundary_create(model->arena, &(sup_hull){.corners = 3}),
                           .fields = fields_of(model, shape, form, scratch)};
    bool has_field = form == SUP_OBSTACLE_CONVEX || form == SUP_OBSTACLE_IMPLICIT;
    sup_hull hull = sup_obstacle_hull(shape, model->objects->solid, scratch);
    sup_party party = {sup_boundary_create(model->arena, &hull),
                       .fields = has_field ? fields_of(model, shape, form, scratch) : NULL};
    sup_boundary_sharpen(&party.boundary, scratch, has_field, 1);
    return party;
}

// Of the bodies that are `wanted`, or of all; and of the obstacles, which depend on them.
static void add_boundaries(sup_model *model, const bool *wanted) {
    sup_parties *parties = &model->parties;
    parties->vertex_count = 0;
    for (size_t k = 0; k < parties->count; k++) {
        sup_arena *scratch = sup_arena_create(model->arena);
        sup_party *party = &parties->list[k];
        if (!wanted || k >= model->object_count || wanted[k])
            *party =
                k < model->object_count
                    ? (sup_party){body_boundary(model, &model->objects[k], scratch)}
                    : obstacle_party(model, model->obstacles[k - model->object_count], scratch);
        party->vertex_area = mean_area(&party->boundary);
        party->first = parties->vertex_count;
        parties->vertex_count += party->boundary.vertex_count;
        sup_arena_destroy(scratch);
    }
}

bool sup_model_can_refine(const sup_model *model, size_t party) {
    const sup_boundary *boundary = &model->parties.list[party].boundary;
    return party < model->object_count && boundary->corners > 1 && boundary->excess > 0 &&
           !sup_node_get(model->objects[party].config, "contact_points") &&
           model->objects[party].refinements < MOST_REFINEMENTS;
}

void sup_model_refine_parties(sup_model *model, const bool *wanted) {
    bool *finer = SUP_NEW(model->arena, bool, model->object_count);
    for (size_t b = 0; b < model->object_count; b++) {
        finer[b] = wanted[b] && sup_model_can_refine(model, b);
        model->objects[b].refinements += finer[b];
    }
    add_boundaries(model, finer);
}

bool sup_model_add_parties(sup_model *model) {
    sup_parties *parties = &model->parties;
    const sup_contact_vtable *vtable = model->contact.plugin->vtable;
    size_t count = model->object_count + model->obstacle_count;
    *parties = (sup_parties){count,
                             model->object_count,
                             .list = SUP_NEW(model->arena, sup_party, count),
                             .vtable = vtable,
                             model->contact.self,
                             vtable->law(model->contact.self),
                             sup_param_or(&model->contact.setup, "slip_speed",
                                          sup_number_round(1e-3 * model->scales.size, 2)),
                             model->scales.size};
    if (!sup_model_add_friction(model))
        return false;
    for (const sup_object *object = model->objects + model->fixed_count;
         object < model->objects + model->object_count; object++)
        if (!sup_basis_open(model, object, object->bases, &(sup_build_time){0}))
            return false;
    for (size_t k = 0; k < model->obstacle_count && !parties->law.is_barrier; k++)
        if (!sup_model_check_depth(model, k))
            return false;
    add_boundaries(model, NULL);
    return true;
}
