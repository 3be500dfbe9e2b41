// Neighbours, corrected gradients and colours, on random clouds.
#include "core/memory.h"
#include "particles/bonds.h"
#include "support/scene.h"

enum { COUNT = 400 };

typedef struct sample {
    sup_vec3 x[COUNT];
    double volumes[COUNT];
    sup_berth berths[COUNT];
    sup_bonds bonds;
} sample;

// With `families`, particles lay elsewhere at rest: turned right round, and a little out of line.
static sample *scatter(uint64_t seed, bool is_plane, size_t families) {
    sample *s = SUP_NEW(test_arena(), sample, 1);
    sup_random random = sup_random_create(seed, 0);
    for (size_t p = 0; p < COUNT; p++) {
        sup_vec3 x = sup_random_point(&random, (sup_box){sup_vec(-1, -1, -1), sup_vec(1, 1, 1)});
        s->x[p] = sup_vec(x.x, x.y, is_plane ? 0 : x.z);
        s->volumes[p] = 1 + (double)(p % 3);
        s->berths[p] =
            (sup_berth){sup_vec(-x.x + 0.1 * x.y * x.y, -x.y, s->x[p].z), 2, p % (families + 1)};
    }
    s->bonds = (sup_bonds){test_arena(), is_plane ? 0.45 : 0.8, is_plane};
    sup_bonds_find(&s->bonds, COUNT, s->x, s->volumes, s->berths);
    return s;
}

Test(bonds, the_corrected_gradient_of_an_affine_field_is_exact_even_at_the_surface) {
    for (uint64_t seed = 0; seed < 6; seed++) {
        const sample *s = scatter(seed, seed % 2, seed / 2);
        sup_random random = sup_random_create(seed, 1);
        sup_mat3 A =
            sup_mat_mul(test_random_matrix(&random, 1), sup_mat_diagonal(1, 1, seed % 2 == 0));
        sup_vec3 field[COUNT];
        for (size_t p = 0; p < COUNT; p++)
            field[p] = sup_vec_add(sup_mat_apply(A, s->x[p]), sup_vec(3, -2, 1));
        for (size_t p = 0; p < COUNT; p++) {
            sup_mat3 error = sup_mat_sub(sup_bonds_gradient(&s->bonds, p, field), A);
            EXPECT_NEAR(sqrt(sup_mat_dot(error, error)), 0, 1e-11);
        }
    }
}

Test(bonds, neighbours_are_those_that_a_search_of_all_pairs_finds) {
    for (uint64_t seed = 0; seed < 2; seed++) {
        const sample *s = scatter(seed, seed % 2, 0);
        for (size_t p = 0; p < COUNT; p++) {
            size_t count = 0, sum = 0;
            for (size_t b = 0; b < COUNT; b++)
                if (b != p && sup_vec_distance(s->x[p], s->x[b]) < 0.98 * s->bonds.support) {
                    count++;
                    sum += b * b;
                }
            cr_assert_eq(s->bonds.sizes[p], count);
            for (size_t k = 0; k < count; k++)
                sum -= (size_t)sup_bonds_of(&s->bonds, p)[k].other *
                       sup_bonds_of(&s->bonds, p)[k].other;
            cr_assert_eq(sum, 0);
        }
    }
}

Test(bonds, no_two_particles_of_one_colour_reach_the_same_particle) {
    const sup_bonds *bonds = &scatter(7, false, 0)->bonds;
    cr_assert_gt(bonds->colour_count, 64, "one round of colours would not test the next");
    cr_assert_eq(bonds->colour_start[bonds->colour_count], COUNT);
    for (size_t c = 0; c < bonds->colour_count; c++) {
        int reached[COUNT] = {0};
        for (size_t k = bonds->colour_start[c]; k < bonds->colour_start[c + 1]; k++) {
            size_t p = bonds->order[k];
            reached[p]++;
            for (size_t n = 0; n < bonds->sizes[p]; n++)
                reached[sup_bonds_of(bonds, p)[n].other]++;
        }
        for (size_t p = 0; p < COUNT; p++)
            cr_assert_leq(reached[p], 1);
    }
}

Test(bonds, particles_in_a_line_find_the_gradient_along_it_and_a_lone_one_finds_none) {
    sup_vec3 x[] = {{{0, 0, 0}}, {{0.3, 0.3, 0}}, {{0.5, 0.5, 0}}, {{9, 9, 9}}};
    sup_bonds bonds = {test_arena(), 1};
    sup_bonds_find(&bonds, 4, x, (double[]){1, 1, 1, 1}, (sup_berth[4]){0});
    sup_mat3 along = sup_bonds_gradient(&bonds, 0, x), none = sup_bonds_gradient(&bonds, 3, x);
    EXPECT_NEAR(along.e[0][1], 0.5, 1e-12);
    EXPECT_NEAR(sup_mat_dot(along, along), 1, 1e-12);
    EXPECT_NEAR(sup_mat_dot(none, none), 0, 0);
}
