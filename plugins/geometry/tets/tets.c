// A volume mesh as a solid: all that its tetrahedra hold.
#include <stdlib.h>
#include <string.h>

#include "../mesh/refine.h"
#include "core/context.h"
#include "formats.h"
#include "math/bvh.h"
#include "split.h"

enum { LISTED_TAGS = 12 };

typedef struct solid {
    sup_split split;
    sup_tets_tree tree;
    sup_surface boundary;
    sup_bvh bvh;
    // Of the file.
    const char *format, *field, *other_fields;
    size_t node_count, unused_nodes, flat_cells, curved_cells, name_count;
    struct sup_tag_name *names;
    sup_box bounds; // with the nodes of curved edges
} solid;

static bool is_whole(const sup_cells *mesh, const sup_cell_field *field) {
    return field->count == mesh->count + mesh->flat_count;
}

// How well a field would do as tags: -1 if it says nothing, and 0 if it would not. Arrays of VTK
// can hold anything, so whole numbers count, and a name that says so counts for more.
static int aptness(const sup_cells *mesh, const sup_cell_field *field) {
    static const char *const names[] = {"physical", "material", "region", "tag", "label", "ref"};
    bool integers = is_whole(mesh, field), any = false, named = false;
    for (size_t c = 0; c < mesh->count && is_whole(mesh, field); c++) {
        double value = field->values[mesh->cells[c].place];
        integers = integers && value == floor(value);
        any = any || value != 0;
    }
    for (size_t k = 0; k < SUP_COUNT(names); k++)
        named = named || strcasestr(field->name, names[k]);
    if (!any)
        return -1;
    if (strncmp(field->name, "vtk", 3) == 0)
        return 0;
    return integers ? 1 + named : sup_string_equal(field->name, "region");
}

static bool choose_tags(const sup_setup *setup, const sup_cells *mesh, solid *s,
                        const double **tags) {
    const char *wanted = sup_param_given(setup, "tags") ? sup_param_text(setup, "tags") : NULL;
    const sup_cell_field *chosen = NULL;
    int best = 0;
    for (size_t f = 0; f < mesh->field_count; f++) {
        const sup_cell_field *field = &mesh->fields[f];
        int score = wanted ? is_whole(mesh, field) && sup_string_equal(field->name, wanted)
                           : aptness(mesh, field);
        chosen = score > best ? field : chosen;
        best = score > best ? score : best;
    }
    sup_text others = sup_text_create(setup->arena);
    for (size_t f = 0; f < mesh->field_count; f++)
        if (&mesh->fields[f] != chosen && aptness(mesh, &mesh->fields[f]) >= 0)
            sup_text_print(&others, "%s'%s'", others.size ? ", " : "", mesh->fields[f].name);
    s->other_fields = others.data;
    s->field = chosen ? sup_format(setup->arena, "%s", chosen->name) : NULL;
    *tags = chosen ? chosen->values : NULL;
    return chosen || !wanted ||
           sup_param_fail(setup, "tags", "the cells of %s have no values named '%s'; %s%s",
                          sup_path_name(sup_param_text(setup, "path")), wanted,
                          others.size ? "use one of " : "remove 'tags'", others.data);
}

static void remember_file(sup_arena *arena, const sup_cells *mesh, solid *s) {
    s->format = sup_format(arena, "%s", mesh->format);
    s->node_count = mesh->node_count;
    s->flat_cells = mesh->flat_count;
    s->curved_cells = mesh->curved_count;
    s->bounds = sup_box_empty();
    for (size_t n = 0; n < mesh->node_count; n++) {
        s->bounds = mesh->used[n] ? sup_box_include(s->bounds, mesh->nodes[n]) : s->bounds;
        s->unused_nodes += !mesh->used[n];
    }
    for (size_t k = 0; k < mesh->name_count && sup_string_equal(s->field, "physical"); k++) {
        struct sup_tag_name named = {mesh->names[k].tag,
                                     sup_format(arena, "%s", mesh->names[k].name)};
        SUP_PUSH(arena, s->names, s->name_count, named);
    }
}

// What makes the simulated mesh differ from the file's.
static void note_changes(sup_context *context, const char *name, const sup_split *split,
                         size_t curved, size_t buried) {
    const struct {
        size_t count;
        const char *what;
    } changes[] = {
        {curved, "cells of a higher order are read by their corners, with straight edges"},
        {split->divided, "hexahedra, wedges or pyramids are cut into tetrahedra"},
        {split->merged, "nodes at the same place as another are joined to it"},
        {split->flat, "tetrahedra without volume are left out"},
        {buried, "faces lie against a tetrahedron that does not share them, so 'fem' cannot join "
                 "the two unless it is given a 'cell'"}};
    for (size_t k = 0; k < SUP_COUNT(changes); k++)
        if (changes[k].count)
            sup_note(context, "%s: %s (%zu)", name, changes[k].what, changes[k].count);
}

static bool load(const sup_setup *setup, sup_arena *scratch, solid *s) {
    const char *path = sup_param_text(setup, "path");
    sup_cells mesh;
    const double *tags = NULL;
    if (!sup_cells_read(setup->context, scratch, path, &mesh))
        return sup_param_fail(setup, "path", "%s", sup_context_error(setup->context));
    if (!choose_tags(setup, &mesh, s, &tags))
        return false;
    remember_file(setup->arena, &mesh, s);
    s->split = sup_cells_split(setup->arena, &mesh, tags);
    return s->split.tets.count > 0 ||
           sup_param_fail(setup, "path", "%s: none of its cells has a volume", path);
}

static void *create(const sup_setup *setup) {
    solid *s = SUP_NEW(setup->arena, solid, 1);
    sup_arena *scratch = sup_arena_create(setup->arena);
    bool loaded = load(setup, scratch, s);
    sup_arena_destroy(scratch);
    if (!loaded)
        return NULL;
    const char *path = sup_param_text(setup, "path");
    size_t buried = 0;
    s->tree = sup_tets_tree_create(setup->arena, s->split.tets);
    s->boundary = sup_tets_boundary(setup->arena, &s->tree, &buried);
    if (s->boundary.triangle_count == 0)
        return sup_param_fail(setup, "path", "%s: its tetrahedra overlap, and have no outside",
                              path);
    s->bvh = sup_bvh_create(setup->arena, s->boundary);
    note_changes(setup->context, sup_path_name(path), &s->split, s->curved_cells, buried);
    return s;
}

static sup_tets tets(const void *self) { return ((const solid *)self)->split.tets; }

static sup_box bounds(const void *self) { return ((const solid *)self)->tree.boxes[1]; }

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    for (size_t p = 0; p < count; p++)
        occupied[p] = sup_tets_hold(&((const solid *)self)->tree, points[p]);
}

static void distance(const void *self, size_t count, const sup_vec3 *points, double *distances,
                     sup_vec3 *normals) {
    const solid *s = self;
    for (size_t p = 0; p < count; p++)
        distances[p] =
            sup_bvh_distance(&s->bvh, points[p], sup_tets_hold(&s->tree, points[p]), &normals[p]);
}

static double reach(const void *self, sup_vec3 direction) {
    sup_tets own = tets(self);
    double furthest = -INFINITY;
    for (size_t v = 0; v < own.vertex_count; v++)
        furthest = sup_max(furthest, sup_vec_dot(own.vertices[v], direction));
    return furthest;
}

static sup_surface surface(const void *self, sup_arena *arena) {
    return sup_surface_refine(arena, ((const solid *)self)->boundary);
}

static void value(const void *self, size_t count, const sup_vec3 *points, double *values) {
    const sup_tets_tree *tree = &((const solid *)self)->tree;
    for (size_t p = 0; p < count; p++)
        values[p] = tree->tets.tags ? tree->tets.tags[sup_tets_find(tree, points[p])] : 0;
}

typedef struct share {
    double tag, volume;
} share;

// NaN comes last.
static int by_tag(const void *first, const void *second) {
    double a = ((const share *)first)->tag, b = ((const share *)second)->tag;
    return isnan(a) || isnan(b) ? !isnan(b) - !isnan(a) : (a > b) - (a < b);
}

// Writes up to LISTED_TAGS + 1 lines, and returns their end.
static const char **describe_tags(const solid *s, sup_arena *arena, const char **line) {
    const sup_tets *own = &s->split.tets;
    share *shares = SUP_NEW(arena, share, own->count);
    for (size_t t = 0; t < own->count; t++)
        shares[t] = (share){own->tags[t], sup_tet_volume(own, t)};
    qsort(shares, own->count, sizeof *shares, by_tag);
    const char **heading = line++;
    size_t distinct = 0;
    for (size_t first = 0, end = 0; first < own->count; first = end) {
        double volume = 0;
        for (; end < own->count && by_tag(&shares[first], &shares[end]) == 0; end++)
            volume += shares[end].volume;
        if (++distinct > LISTED_TAGS)
            continue;
        const char *name = "";
        for (size_t k = 0; k < s->name_count; k++)
            if (s->names[k].tag == shares[first].tag)
                name = sup_format(arena, " (%s)", s->names[k].name);
        *line++ = sup_format(arena, "tag %.15g%s: %zu tetrahedra, %.7g m^3", shares[first].tag,
                             name, end - first, volume);
    }
    *heading = sup_format(arena, "tags: %zu, from '%s'%s", distinct, s->field,
                          distinct > LISTED_TAGS ? "; the lowest follow" : "");
    return line;
}

static sup_contents contents(const void *self, sup_arena *arena) {
    const solid *s = self;
    const sup_tets *own = &s->split.tets;
    const char **warnings = SUP_NEW(arena, const char *, 4), **next = warnings;
    if (s->split.inverted)
        *next++ =
            sup_format(arena, "tetrahedra listed inside out are turned (%zu)", s->split.inverted);
    if (s->split.repeated)
        *next++ = sup_format(arena, "repeated tetrahedra count once (%zu)", s->split.repeated);
    if (s->unused_nodes)
        *next++ =
            sup_format(arena, "nodes that no tetrahedron uses are left out (%zu)", s->unused_nodes);
    double volume = 0;
    for (size_t t = 0; t < own->count; t++)
        volume += sup_tet_volume(own, t);
    const char **facts = next = SUP_NEW(arena, const char *, LISTED_TAGS + 7);
    *next++ = sup_format(arena, "format: %s", s->format);
    *next++ = sup_format(arena, "tetrahedra: %zu", own->count);
    *next++ = sup_format(arena, "exact volume: %.7g m^3", volume);
    if (s->flat_cells)
        *next++ =
            sup_format(arena, "points, lines and faces, which are not used: %zu", s->flat_cells);
    if (own->tags)
        next = describe_tags(s, arena, next);
    if (*s->other_fields)
        *next = sup_format(arena, "other values that 'tags' can name: %s", s->other_fields);
    return (sup_contents){s->node_count, "nodes", s->bounds, warnings, facts};
}

static const sup_param params[] = {
    {"path", SUP_PATH, NULL, NULL, NULL,
     "a Gmsh .msh, Medit .mesh, TetGen .node or .ele, .vtk or .vtu file", SUP_REQUIRED},
    {"tags", SUP_TEXT, NULL, NULL, NULL,
     "which values of the cells are the tags that regions choose by, as `supple inspect` names "
     "them; by default the file's groups or materials"},
    {0}};

static const sup_geometry_vtable vtable = {
    bounds,   occupancy, distance, reach, surface, sup_cells_recognises, sup_cells_companions,
    contents, value,     tets};

const sup_plugin sup_geometry_tets = {
    SUP_PLUGIN_HEAD,
    .kind = "geometry",
    .name = "tets",
    .summary = "a volume mesh with region tags, from a Gmsh, Medit, TetGen, VTK or VTU file",
    .params = params,
    .offers = SUP_BOUNDED | SUP_DISTANCE,
    .create = create,
    SUP_VTABLE(vtable)};
