// Cuts each grid cell that holds material into Kuhn's six tetrahedra or two triangles, mirrored
// from cell to cell so that the mesh favours no direction, and gives each its integration points.
// A mesh that is given needs only the last.
#include <string.h>

#include "core/memory.h"
#include "fem.h"
#include "math/cloud.h"

// An element is a path along the axes, in one of these orders, across its cell. In a plane, only
// the paths that leave z to the last are taken.
static const int paths[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};

static sup_fem_element element_of(const sup_fem_mesh *mesh, sup_index3 cell, const int *path) {
    sup_fem_element element = {0};
    sup_index3 at = cell;
    for (int i = 0; i < 3; i++)
        at.e[i] += cell.e[i] % 2;
    for (size_t k = 0; k < mesh->corners; k++) {
        element.vertices[k] = (uint32_t)sup_cell_number(mesh->sides.vertices, at);
        element.copies[k] = mesh->sides.first_copy[element.vertices[k]];
        element.corners[k] = sup_vec(mesh->grid.lines[0][at.e[0]], mesh->grid.lines[1][at.e[1]],
                                     mesh->grid.lines[2][at.e[2]]);
        if (k + 1 < mesh->corners)
            at.e[path[k]] += cell.e[path[k]] % 2 ? -1 : 1;
    }
    return element;
}

// A triangle's third edge is the depth of its slab.
static sup_mat3 edges_of(const sup_fem_mesh *mesh, const sup_fem_element *element) {
    const sup_vec3 *c = element->corners;
    return sup_mat_from_columns(sup_vec_sub(c[1], c[0]), sup_vec_sub(c[2], c[0]),
                                mesh->corners == 4 ? sup_vec_sub(c[3], c[0])
                                                   : sup_vec(0, 0, sup_section_depth(mesh->solid)));
}

void sup_fem_coordinates(const sup_fem_mesh *mesh, const sup_fem_element *element, sup_vec3 point,
                         sup_field *coordinates) {
    sup_mat3 gradients = sup_mat_transpose(sup_mat_inverse(edges_of(mesh, element)));
    coordinates[0] = (sup_field){1};
    for (int k = 1; k < (int)mesh->corners; k++) {
        sup_vec3 gradient = sup_mat_column(gradients, k - 1);
        coordinates[k] =
            (sup_field){sup_vec_dot(gradient, sup_vec_sub(point, element->corners[0])), gradient};
        coordinates[0] = (sup_field){coordinates[0].value - coordinates[k].value,
                                     sup_vec_sub(coordinates[0].gradient, gradient)};
    }
}

// The least barycentric coordinate: negative outside.
static double depth_in(const sup_fem_mesh *mesh, const sup_fem_element *element, sup_vec3 point) {
    sup_field c[4] = {[3] = {INFINITY}};
    sup_fem_coordinates(mesh, element, point, c);
    return sup_min(sup_min(c[0].value, c[1].value), sup_min(c[2].value, c[3].value));
}

static bool is_split(const sup_fem_mesh *mesh, const sup_fem_element *element) {
    bool split = false;
    for (size_t k = 0; k < mesh->corners; k++)
        split = split || mesh->sides.first_copy[element->vertices[k] + 1] >
                             mesh->sides.first_copy[element->vertices[k]] + 1;
    return split;
}

// The element as the material at a sample has it.
static sup_fem_element on_side_of(const sup_fem_mesh *mesh, sup_fem_element element,
                                  uint32_t sample) {
    for (size_t k = 0; k < mesh->corners; k++)
        element.copies[k] = sup_fem_copy(&mesh->sides, element.vertices[k], sample);
    return element;
}

static bool same_side(const sup_fem_element *a, const sup_fem_element *b) {
    return memcmp(a->copies, b->copies, sizeof a->copies) == 0;
}

// `share` of the element is material, and is the cloud if that is less than all.
static void add_element(sup_arena *arena, sup_fem_mesh *mesh, sup_fem_element element, double share,
                        size_t count, const sup_vec3 *cloud) {
    size_t n = mesh->corners;
    sup_vec3 points[4];
    sup_moments whole = sup_cloud_moments(n, element.corners);
    if (share < 1) {
        // A little of the element's own spread keeps the points of a sliver apart, so that they
        // still hold all its nodes.
        sup_moments moments = sup_cloud_moments(count, cloud);
        moments.covariance = sup_mat_mix(1, moments.covariance,
                                         count > 4 ? 1e-5 : 0.04 / (double)count, whole.covariance);
        sup_moments_points(moments, n, points);
    }
    for (size_t k = 0; k < n && share == 1; k++) // exact for quadratics
        points[k] = sup_vec_step(whole.mean, 1 / sqrt((double)n + 1),
                                 sup_vec_sub(element.corners[k], whole.mean));
    sup_rule *rule = &mesh->rule;
    rule->points = sup_reserve(arena, rule->points, rule->count + n, sizeof *rule->points);
    rule->weights = sup_reserve(arena, rule->weights, rule->count + n, sizeof *rule->weights);
    rule->cells = sup_reserve(arena, rule->cells, rule->count + n, sizeof *rule->cells);
    for (size_t k = 0; k < n; k++, rule->count++) {
        rule->points[rule->count] = points[k];
        rule->weights[rule->count] =
            share * fabs(sup_mat_det(edges_of(mesh, &element))) / (n == 4 ? 24 : 6);
        rule->cells[rule->count] = (int32_t)mesh->element_count;
    }
    SUP_PUSH(arena, mesh->elements, mesh->element_count, element);
}

// One element for each side of a gap that has material in the element.
static void add_cut(sup_arena *arena, sup_fem_mesh *mesh, sup_fem_element element, size_t total,
                    sup_vec3 *cloud) {
    bool marks[SUP_CLOUD];
    sup_solid_contains(mesh->solid, total, cloud, marks);
    for (size_t count = sup_cloud_keep(total, cloud, marks); count > 0;) {
        size_t taken = count;
        if (is_split(mesh, &element)) {
            element = on_side_of(mesh, element, sup_solid_locate(mesh->solid, cloud[0]));
            for (size_t p = 0; p < count; p++) {
                sup_fem_element own =
                    on_side_of(mesh, element, sup_solid_locate(mesh->solid, cloud[p]));
                marks[p] = same_side(&own, &element);
            }
            taken = sup_cloud_keep(count, cloud, marks);
        }
        add_element(arena, mesh, element, (double)taken / (double)total, taken, cloud);
        cloud += taken;
        count -= taken;
    }
}

static void add_cell(sup_arena *arena, sup_fem_mesh *mesh, size_t number) {
    sup_index3 cell = sup_cell_index(mesh->grid.cells, number);
    sup_box box = sup_grid_cell(&mesh->grid, cell);
    sup_share share = sup_solid_share(mesh->solid, box);
    sup_vec3 cloud[SUP_CLOUD];
    size_t used = 0, total = share == SUP_CUT ? sup_cloud_sample(box, number, cloud) : 0;
    for (int t = 0; t < 6 && share != SUP_EMPTY; t++) {
        if (sup_is_plane(mesh->solid) && paths[t][2] != 2)
            continue;
        sup_fem_element element = element_of(mesh, cell, paths[t]);
        if (share == SUP_FULL) {
            add_element(
                arena, mesh,
                is_split(mesh, &element)
                    ? on_side_of(mesh, element, sup_solid_locate(mesh->solid, sup_box_center(box)))
                    : element,
                1, 0, NULL);
            continue;
        }
        bool within[SUP_CLOUD];
        for (size_t p = used; p < total; p++)
            within[p] = depth_in(mesh, &element, cloud[p]) >= 0;
        size_t count = sup_cloud_keep(total - used, cloud + used, within + used);
        add_cut(arena, mesh, element, count, cloud + used);
        used += count;
    }
}

typedef struct voxel {
    size_t count;
    sup_fem_element elements[6];
} voxel;

static voxel voxel_of(const sup_fem_mesh *mesh, sup_index3 cell) {
    voxel whole = {0};
    for (int t = 0; t < 6; t++)
        if (!sup_is_plane(mesh->solid) || paths[t][2] == 2)
            whole.elements[whole.count++] = element_of(mesh, cell, paths[t]);
    return whole;
}

// Adds a voxel of which `share` is material.
static void add_whole(sup_arena *arena, sup_fem_mesh *mesh, const voxel *whole, double share) {
    size_t first = mesh->rule.count;
    for (size_t t = 0; t < whole->count; t++)
        add_element(arena, mesh, whole->elements[t], 1, 0, NULL);
    for (size_t p = first; p < mesh->rule.count; p++)
        mesh->rule.weights[p] *= share;
}

// Gives the voxel the vertices of the material at a point. Returns whether it had them.
static bool move_to_side(const sup_fem_mesh *mesh, voxel *whole, sup_vec3 point) {
    int64_t sample = -1;
    bool stays = true;
    for (sup_fem_element *e = whole->elements; e < whole->elements + whole->count; e++) {
        if (!is_split(mesh, e))
            continue;
        sample = sample < 0 ? sup_solid_locate(mesh->solid, point) : sample;
        sup_fem_element own = on_side_of(mesh, *e, (uint32_t)sample);
        stays = stays && same_side(&own, e);
        *e = own;
    }
    return stays;
}

// A solid's quick look goes no further than its bounds, and a grid with a margin does.
static sup_share share_of(const sup_solid *solid, sup_box box) {
    sup_share share = sup_solid_share(solid, box);
    double slack = 1e-9 * solid->size;
    for (int i = 0; i < solid->dimensions; i++) {
        double low = solid->bounds.min.e[i], high = solid->bounds.max.e[i];
        if (box.max.e[i] < low + slack || box.min.e[i] > high - slack)
            return SUP_EMPTY;
        if (share == SUP_FULL && (box.min.e[i] < low - slack || box.max.e[i] > high + slack))
            share = SUP_CUT;
    }
    return share;
}

// One voxel for each side of a gap that has material in the cell.
static void add_voxel(sup_arena *arena, sup_fem_mesh *mesh, size_t number) {
    sup_index3 cell = sup_cell_index(mesh->grid.cells, number);
    sup_box box = sup_grid_cell(&mesh->grid, cell);
    sup_share share = share_of(mesh->solid, box);
    sup_vec3 room[SUP_CLOUD], *cloud = room;
    bool marks[SUP_CLOUD];
    size_t total = 1, count = share == SUP_FULL;
    cloud[0] = sup_box_center(box);
    if (share == SUP_CUT) {
        total = sup_cloud_sample(box, number, cloud);
        sup_solid_contains(mesh->solid, total, cloud, marks);
        count = sup_cloud_keep(total, cloud, marks);
    }
    while (count > 0) {
        voxel whole = voxel_of(mesh, cell);
        move_to_side(mesh, &whole, cloud[0]);
        for (size_t p = 0; p < count; p++) {
            voxel own = whole;
            marks[p] = move_to_side(mesh, &own, cloud[p]);
        }
        size_t taken = sup_cloud_keep(count, cloud, marks);
        add_whole(arena, mesh, &whole, (double)taken / (double)total);
        cloud += taken;
        count -= taken;
    }
}

// One empty voxel for each side that claims the cell and has none there.
static void add_claimed(sup_arena *arena, sup_fem_mesh *mesh, size_t number) {
    for (size_t k = mesh->claims.start[number]; k < mesh->claims.start[number + 1]; k++) {
        voxel whole = voxel_of(mesh, sup_cell_index(mesh->grid.cells, number));
        for (size_t t = 0; t < whole.count; t++)
            whole.elements[t] = on_side_of(mesh, whole.elements[t], mesh->claims.samples[k]);
        bool is_there = false;
        for (size_t e = mesh->cell_start[number]; e < mesh->element_count && !is_there;
             e += whole.count) {
            is_there = true;
            for (size_t t = 0; t < whole.count; t++)
                is_there = is_there && same_side(&mesh->elements[e + t], &whole.elements[t]);
        }
        if (!is_there)
            add_whole(arena, mesh, &whole, 0);
    }
}

// Gives every element a little of the mean weight, and makes their sum the solid's volume.
// Stiffness goes with mass, so a light element is no faster than a full one.
static void share_weights(sup_rule *rule, double volume) {
    double least = 0.03 * volume / (double)rule->count, sum = 0;
    for (size_t p = 0; p < rule->count; p++)
        sum += rule->weights[p] = sup_max(rule->weights[p], least);
    for (size_t p = 0; p < rule->count; p++)
        rule->weights[p] *= volume / sum;
}

sup_fem_mesh sup_fem_embed(sup_arena *arena, const sup_solid *solid, sup_grid grid, bool whole,
                           sup_fem_claims claims) {
    sup_fem_mesh mesh = {solid, (size_t)solid->dimensions + 1, grid, claims};
    size_t cells = sup_cells_count(mesh.grid.cells);
    mesh.sides = sup_fem_sides_create(arena, solid, &mesh.grid, claims);
    mesh.cell_start = SUP_NEW(arena, size_t, cells + 1);
    for (size_t c = 0; c < cells; c++) {
        (whole ? add_voxel : add_cell)(arena, &mesh, c);
        if (claims.start)
            add_claimed(arena, &mesh, c);
        mesh.cell_start[c + 1] = mesh.element_count;
    }
    if (claims.start)
        share_weights(&mesh.rule, solid->volume);
    sup_fem_prune(arena, &mesh);
    return mesh;
}

sup_fem_mesh sup_fem_adopt(sup_arena *arena, const sup_solid *solid, sup_tets tets) {
    sup_fem_mesh mesh = {solid, 4, .given = sup_tets_tree_create(arena, tets)};
    for (size_t t = 0; t < tets.count; t++) {
        sup_fem_element element;
        for (size_t k = 0; k < 4; k++) {
            element.vertices[k] = element.copies[k] = tets.corners[4 * t + k];
            element.corners[k] = sup_tet_corner(&tets, t, k);
        }
        add_element(arena, &mesh, element, 1, 0, NULL);
    }
    return mesh;
}

typedef struct search {
    sup_vec3 point;
    int64_t sample; // -1 until it is needed
    size_t best;
    double depth;
} search;

static void search_cell(const sup_fem_mesh *mesh, size_t cell, search *s) {
    for (size_t e = mesh->cell_start[cell]; e < mesh->cell_start[cell + 1]; e++) {
        const sup_fem_element *element = &mesh->elements[e];
        double depth = depth_in(mesh, element, s->point);
        if (depth > s->depth && is_split(mesh, element)) {
            s->sample = s->sample < 0 ? sup_solid_locate(mesh->solid, s->point) : s->sample;
            sup_fem_element own = on_side_of(mesh, *element, (uint32_t)s->sample);
            depth -= same_side(&own, element) ? 0 : 10;
        }
        s->best = depth > s->depth ? e : s->best;
        s->depth = sup_max(s->depth, depth);
    }
}

size_t sup_fem_find(const sup_fem_mesh *mesh, sup_vec3 point) {
    if (mesh->given.tets.count > 0)
        return sup_tets_find(&mesh->given, point);
    sup_index3 at = sup_grid_find(&mesh->grid, point);
    search s = {point, -1, 0, -INFINITY};
    search_cell(mesh, sup_cell_number(mesh->grid.cells, at), &s);
    for (int reach = 1; reach == 1 ? s.depth < -1e-12 : reach <= 64 && s.depth == -INFINITY;
         reach *= 2)
        for (int k = 0; k < (2 * reach + 1) * (2 * reach + 1) * (2 * reach + 1); k++) {
            ptrdiff_t cell = sup_cell_beside(mesh->grid.cells, at, sup_cell_offset(reach, k));
            if (cell >= 0)
                search_cell(mesh, (size_t)cell, &s);
        }
    return s.best;
}
