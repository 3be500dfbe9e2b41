// What contact sees of a body: reduced, subdivided, closed, thick, cut, or as balls.
#include "contact/boxes.h"
#include "shape/cells.h"
#include "shape/skin.h"
#include "shape/voxels.h"
#include "support/scene.h"

static const sup_solid *solid_of(const char *geometry, int dimensions) {
    const sup_shape *shape =
        sup_shape_create(test_context(), test_arena(), test_config("geometry", geometry));
    test_require(shape);
    const sup_solid *solid = sup_solid_create(test_context(), test_arena(), shape, dimensions);
    test_require(solid);
    return solid;
}

static sup_hull hull_of(const sup_solid *solid, size_t most, bool closed) {
    return sup_solid_hull(solid, test_arena(), (sup_hull_wish){most, true, closed});
}

// By the divergence theorem; in a plane, the area.
static double volume_of(const sup_hull *hull) {
    double volume = 0;
    for (size_t c = 0; c < hull->cell_count; c++)
        volume +=
            sup_vec_dot(sup_hull_area(hull, c), hull->vertices.points[*sup_hull_cell(hull, c)]);
    return volume / hull->corners;
}

static double longest_side(const sup_hull *hull) {
    double longest = 0;
    for (size_t c = 0; c < hull->cell_count; c++) {
        sup_vec3 x[3];
        sup_hull_corners(hull, c, x);
        for (int k = 0; k < 3; k++)
            longest = sup_max(longest, sup_vec_distance(x[k], x[(k + 1) % 3]));
    }
    return longest;
}

// As contact asks it.
static sup_drifted cells_of(const sup_hull *hull) {
    sup_boundary *boundary = SUP_NEW(test_arena(), sup_boundary, 1);
    sup_boxes *boxes = SUP_NEW(test_arena(), sup_boxes, 1);
    *boundary = sup_boundary_create(test_arena(), hull);
    *boxes = sup_boxes_create(test_arena(), boundary);
    sup_boxes_fit(boxes, boundary->rest);
    return (sup_drifted){boxes, boundary->rest};
}

static void expect_covered(const sup_solid *solid, const sup_hull *hull) {
    sup_surface shown = sup_solid_display(solid, test_arena());
    sup_drifted cells = cells_of(hull);
    sup_closest closest;
    size_t outside = 0;
    for (size_t v = 0; v < shown.vertex_count; v += shown.vertex_count / 4000 + 1) {
        sup_vec3 point = shown.vertices[v];
        point.z = hull->corners == 2 ? 0 : point.z;
        outside += !(hull->corners > 1 && sup_boxes_enclose(cells, point)) &&
                   !sup_boxes_nearest(cells, point, hull->radius + 1e-8 * solid->size, &closest);
    }
    cr_expect_eq(outside, 0);
}

// The share of the solid's samples that ray parity takes to be inside.
static double share_enclosed(const sup_solid *solid, const sup_hull *hull) {
    sup_drifted cells = cells_of(hull);
    double inside = 0, all = 0;
    for (size_t p = 0; p < solid->count; p += 23) {
        sup_vec3 point = solid->points[p];
        point.z = hull->corners == 2 ? 0 : point.z;
        inside += sup_boxes_enclose(cells, point);
        all++;
    }
    return inside / all;
}

Test(hull, a_turned_box_stays_exactly_itself_at_any_count) {
    const sup_solid *solid = solid_of("{type: box, max: [1, 0.6, 0.4], rotate: [20, 30, 40]}", 3);
    const size_t counts[] = {20, 300, 5000};
    for (size_t k = 0; k < SUP_COUNT(counts); k++) {
        sup_hull hull = hull_of(solid, counts[k], false);
        cr_expect_eq(hull.vertices.count, counts[k]);
        cr_expect_eq(hull.cell_count, 2 * counts[k] - 4);
        EXPECT_NEAR(volume_of(&hull), 0.24, 1e-12);
        cr_expect(hull.radius == 0 && hull.excess == 0);
        // Even triangles have sides of 1.07 times the root of a vertex's area.
        cr_expect_lt(longest_side(&hull), 2.5 * sqrt(2.48 / (double)counts[k]));
    }
}

Test(hull, a_thin_plate_keeps_its_rim) {
    test_skip_if_sanitized();
    sup_hull hull = hull_of(solid_of("{type: box, max: [1, 0.002, 1]}", 3), 100, false);
    cr_expect_eq(hull.vertices.count, 100);
    EXPECT_NEAR(volume_of(&hull), 0.002, 1e-14);
}

Test(hull, a_reduced_ball_is_closely_about_what_frames_show) {
    const sup_solid *solid = solid_of("sphere", 3);
    sup_hull hull = hull_of(solid, 200, false);
    expect_covered(solid, &hull);
    cr_expect_eq(hull.radius, 0);
    // Equilateral triangles about a ball have their corners this far out of it.
    double least = 4 * SUP_PI * 0.5 / (3 * sqrt(3) * 200), most = 0;
    for (size_t v = 0; v < 200; v++)
        most = sup_max(most, sup_vec_norm(hull.vertices.points[v]) - 0.5);
    cr_expect_lt(most, 2.5 * least);
    cr_expect_gt(hull.excess, 0.8 * most);
    // A target of `penalty` loses less volume than triangles with their corners on the ball would.
    hull = hull_of(solid, 200, true);
    EXPECT_NEAR(volume_of(&hull), SUP_PI / 6, 0.6 * SUP_PI * 0.75 * least);
}

Test(hull, a_hollow_ring_keeps_its_hole_and_its_wall) {
    test_skip_if_sanitized();
    const sup_solid *solid = solid_of(
        "{type: sdf, formula: 'abs(sqrt((sqrt(x*x + z*z) - 0.35)^2 + y*y) - 0.13) - 0.012', "
        "min: [-0.5, -0.15, -0.5], max: [0.5, 0.15, 0.5]}",
        3);
    sup_hull hull = hull_of(solid, 800, false);
    cr_expect_eq(hull.vertices.count, 800);
    cr_expect_eq(hull.cell_count, 1600); // Euler's formula for two tori
    expect_covered(solid, &hull);
    cr_expect_eq(share_enclosed(solid, &hull), 1);
}

Test(hull, long_sides_are_halved_without_being_asked) {
    const sup_solid *solid = solid_of(test_boxes(1, &(sup_box){.max = {{1, 1, 1}}}), 2);
    sup_hull hull = sup_solid_hull(solid, test_arena(), (sup_hull_wish){400});
    cr_expect_leq(longest_side(&hull), 0.1);
    cr_expect_lt(hull.vertices.count, 400);
    EXPECT_NEAR(volume_of(&hull), 1, 1e-12);
    hull = hull_of(solid, 20, false);
    cr_expect_eq(hull.vertices.count, 20);
    EXPECT_NEAR(volume_of(&hull), 1, 1e-12);
}

Test(hull, a_traced_outline_is_closed_loops_about_the_section) {
    test_skip_if_sanitized();
    const sup_solid *solid =
        solid_of("{type: sdf, difference: [{type: sphere}, {type: sphere, radius: 0.25}]}", 2);
    sup_hull hull = hull_of(solid, 120, false);
    cr_expect(hull.vertices.count == 120 && hull.cell_count == 120);
    cr_expect(sup_hull_is_closed(&hull, test_arena()));
    EXPECT_NEAR(volume_of(&hull), SUP_PI * 3 / 16, 0.005);
    cr_expect_eq(share_enclosed(solid, &hull), 1);
}

Test(hull, parts_that_overlap_have_one_inside) {
    test_skip_if_sanitized();
    const char *boxes =
        test_boxes(2, (sup_box[]){{.max = {{1, 1, 1}}}, {{{0.5, 0.2, 0.2}}, {{1.5, 0.8, 0.8}}}});
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        const sup_solid *solid = solid_of(boxes, dimensions);
        sup_hull hull = hull_of(solid, 500, true);
        cr_expect_gt(share_enclosed(solid, &hull), 0.99);
        EXPECT_NEAR(volume_of(&hull), dimensions == 3 ? 1.18 : 1.3, 0.01);
    }
}

Test(hull, a_sheet_has_half_its_thickness_for_a_radius_or_else_two_sides) {
    test_skip_if_sanitized();
    const char *path = test_file("sheet.obj", "v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nf 1 2 3 4\n");
    const sup_solid *solid =
        solid_of(sup_format(test_arena(), "{path: '%s', thickness: 0.05, scale: 2}", path), 3);
    sup_hull hull = hull_of(solid, 50, false);
    cr_expect(hull.is_thick);
    EXPECT_NEAR(hull.radius, 0.05, 1e-12);
    EXPECT_NEAR(hull.excess, 0, 1e-12);
    hull = hull_of(solid, 500, true);
    cr_expect(sup_hull_is_closed(&hull, test_arena()));
    // Steiner's formula.
    EXPECT_NEAR(volume_of(&hull), 0.4 + 4 * SUP_PI * 0.0025 + 4 * SUP_PI / 3 * 0.000125, 0.005);
}

Test(hull, no_cell_joins_the_two_sides_of_a_cut) {
    test_skip_if_sanitized();
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        const sup_solid *solid = solid_of("sphere", dimensions);
        sup_vec3 point = {{0.1, 0, 0}}, normal = sup_vec_unit(sup_vec(1, 0.3, 0));
        const sup_cut cut = {point, normal};
        ((sup_voxels *)solid)->cuts = &cut;
        ((sup_voxels *)solid)->cut_count = 1;
        for (int closed = 0; closed < 2; closed++) {
            sup_hull hull = hull_of(solid, 400, closed);
            size_t severed = 0;
            for (size_t c = 0; c < hull.cell_count; c++) {
                sup_vec3 x[3];
                sup_hull_corners(&hull, c, x);
                severed +=
                    sup_solid_severs(solid, x[0], x[1]) || sup_solid_severs(solid, x[0], x[2]);
            }
            cr_expect_eq(severed, 0);
            cr_expect(!closed || share_enclosed(solid, &hull) > 0.98);
        }
    }
}

Test(hull, balls_cover_a_body_and_lie_mostly_within_it) {
    test_skip_if_sanitized();
    const sup_solid *solid = solid_of("sphere", 3);
    sup_hull hull = sup_solid_balls(solid, test_arena(), 500);
    cr_assert(hull.corners == 1 && hull.vertices.count == 500);
    expect_covered(solid, &hull);
    for (size_t v = 0; v < 500; v++)
        EXPECT_NEAR(sup_vec_norm(hull.vertices.points[v]) + hull.radius, 0.5 + 0.4 * hull.radius,
                    0.2 * hull.radius);
}

Test(hull, a_scan_is_reduced_to_a_sphere_of_triangles_about_it) {
    test_skip_if_sanitized();
    const sup_solid *solid =
        solid_of(sup_format(test_arena(), "'%s'", test_data("meshes/armadillo.obj")), 3);
    sup_hull hull = hull_of(solid, 2000, false);
    cr_expect(hull.vertices.count == 2000 && hull.cell_count == 3996);
    expect_covered(solid, &hull);
    cr_expect_lt(hull.radius, 1e-3 * solid->size);
}
