// Finds neighbours in a hashed grid, corrects their kernels' gradients, and colours them.
#include "particles/bonds.h"

#include <string.h>

#include "core/memory.h"
#include "math/svd.h"

// The kernel's slope is under 1e-5 of its greatest beyond this share of the support. A lattice has
// a shell of neighbours just at the support, which round-off would take or leave.
static const double CUT = 0.98;
// A direction in which the neighbours' second moment is under this share of the greatest has none.
static const double FLAT = 0.01;

// So many particles in a row have colours of their own, so that a sweep stays in the cache.
enum { STRETCH = 16384 };

typedef struct sup_lodger {
    sup_vec3 x;
    uint32_t particle, cell;
} sup_lodger;

// What a step along each axis, and to the next family, adds to a cell's code. Cells that are near
// each other have different codes, wherever they are.
static const uint32_t STRIDES[4] = {1, 0x9e3779b1U, 0x85ebca77U, 0xc2b2ae3dU};

static uint32_t cell_code(const sup_bonds *bonds, sup_vec3 x, size_t family) {
    uint32_t code = STRIDES[3] * (uint32_t)family;
    for (int i = 0; i < 3; i++)
        code += STRIDES[i] * (uint32_t)(int64_t)floor(x.e[i] / bonds->support);
    return code;
}

// At `x`; or if that is NULL, those that have a family at their berths.
static void lodge(const sup_bonds *bonds, const sup_vec3 *x, const sup_berth *berths,
                  struct sup_lodging *grid) {
    size_t buckets = 64;
    while (buckets < bonds->count)
        buckets *= 2;
    grid->mask = (uint32_t)(buckets - 1);
    grid->lodgers = sup_reserve(bonds->arena, grid->lodgers, bonds->count, sizeof *grid->lodgers);
    grid->start = sup_reserve(bonds->arena, grid->start, buckets + 2, sizeof *grid->start);
    memset(grid->start, 0, (buckets + 2) * sizeof *grid->start);
    for (int is_counted = 0; is_counted < 2; is_counted++) {
        for (uint32_t p = 0; p < bonds->count; p++) {
            if (!x && !berths[p].family)
                continue;
            sup_vec3 at = x ? x[p] : berths[p].X;
            uint32_t cell = cell_code(bonds, at, x ? 0 : berths[p].family),
                     *start = grid->start + (cell & grid->mask);
            if (is_counted)
                grid->lodgers[start[1]++] = (sup_lodger){at, p, cell};
            else
                start[2]++;
        }
        for (size_t b = 2; b < buckets + 2 && !is_counted; b++)
            grid->start[b] += grid->start[b - 1];
    }
}

SUP_KERNEL bool is_within(const sup_bonds *bonds, sup_vec3 a, sup_vec3 b) {
    sup_vec3 offset = sup_vec_sub(a, b);
    return sup_vec_dot(offset, offset) < CUT * CUT * bonds->support * bonds->support;
}

SUP_KERNEL bool are_kin(const sup_bonds *bonds, const sup_berth *a, const sup_berth *b) {
    return a->family && a->family == b->family && is_within(bonds, a->X, b->X);
}

// Adds a particle's kin, or its other neighbours, with their offsets in place of the gradients.
// Counts those for which there is no room too.
SUP_VECTORISED static void search(const sup_bonds *bonds, bool for_kin, uint32_t p,
                                  const sup_vec3 *x, const sup_berth *berths) {
    const struct sup_lodging *grid = for_kin ? &bonds->rest : &bonds->present;
    sup_vec3 center = for_kin ? berths[p].X : x[p];
    uint32_t size = bonds->sizes[p],
             corner = cell_code(bonds, center, for_kin ? berths[p].family : 0) - STRIDES[0] -
                      STRIDES[1] - (bonds->is_plane ? 0 : STRIDES[2]);
    for (uint32_t k = 0; k < (bonds->is_plane ? 9U : 27U); k++) {
        uint32_t cell = corner + k % 3 * STRIDES[0] + k / 3 % 3 * STRIDES[1] + k / 9 * STRIDES[2];
        const uint32_t *start = grid->start + (cell & grid->mask);
        for (const sup_lodger *at = grid->lodgers + start[0]; at < grid->lodgers + start[1]; at++) {
            if (!is_within(bonds, at->x, center) || at->cell != cell || at->particle == p ||
                are_kin(bonds, &berths[p], &berths[at->particle]) != for_kin)
                continue;
            if (size < bonds->width)
                bonds->all[p * bonds->width + size] =
                    (sup_bond){sup_vec_sub(x[at->particle], x[p]), at->particle};
            size++;
        }
    }
    bonds->sizes[p] = size;
}

static sup_mat3 pseudo_inverse(sup_mat3 A) {
    sup_svd svd = sup_mat_svd(A);
    sup_mat3 inverse = {0};
    for (int i = 0; i < 3; i++)
        if (svd.sigma.e[i] > FLAT * svd.sigma.x)
            inverse =
                sup_mat_mix(1, inverse, 1 / svd.sigma.e[i],
                            sup_mat_outer(sup_mat_column(svd.V, i), sup_mat_column(svd.U, i)));
    return inverse;
}

SUP_KERNEL sup_mat3 invert(const sup_bonds *bonds, sup_mat3 A) {
    if (bonds->is_plane)
        A.e[2][2] = sup_mat_trace(A) / 2;
    // The least eigenvalue over the greatest is at least 4 det / trace^3.
    double trace = sup_mat_trace(A);
    return 4 * sup_mat_det(A) > FLAT * trace * trace * trace ? sup_mat_inverse(A)
                                                             : pseudo_inverse(A);
}

// The kernel is (1 - q)^4 (1 + 4 q), and its gradient (1 - q)^3 times the offset, both but for a
// factor that the correction takes out.
SUP_KERNEL double slope(double q) { return (1 - q) * (1 - q) * (1 - q); }

// A neighbour's weight from where the two were at rest; 0 if that does not count.
SUP_KERNEL double rest_weight(const sup_bonds *bonds, const sup_berth *own,
                              const sup_berth *other) {
    return are_kin(bonds, own, other)
               ? other->volume * slope(sup_vec_distance(other->X, own->X) / bonds->support)
               : 0;
}

// The linear map that best takes those neighbours' offsets at rest to their present ones.
SUP_KERNEL sup_mat3 fit(const sup_bonds *bonds, size_t p, const sup_berth *berths) {
    const sup_bond *own = sup_bonds_of(bonds, p);
    sup_mat3 moved = {0}, moment = {0};
    for (size_t k = 0; k < bonds->sizes[p]; k++) {
        const sup_berth *other = &berths[own[k].other];
        sup_vec3 offset = sup_vec_sub(other->X, berths[p].X),
                 weighed = sup_vec_scale(rest_weight(bonds, &berths[p], other), offset);
        moved = sup_mat_add(moved, sup_mat_outer(own[k].gradient, weighed));
        moment = sup_mat_add(moment, sup_mat_outer(offset, weighed));
    }
    return sup_mat_mul(moved, invert(bonds, moment));
}

SUP_VECTORISED static void correct(const sup_bonds *bonds, size_t p, const double *volumes,
                                   const sup_berth *berths) {
    sup_bond *own = bonds->all + p * bonds->width, *end = own + bonds->sizes[p];
    sup_mat3 A = {0}, F = berths[p].family ? fit(bonds, p, berths) : A;
    for (sup_bond *bond = own; bond < end; bond++) {
        const sup_berth *other = &berths[bond->other];
        sup_vec3 offset = bond->gradient;
        double q = sup_min(sup_vec_norm(offset) / bonds->support, 1),
               weight = rest_weight(bonds, &berths[p], other);
        bond->kernel = (float)(slope(q) * (1 - q) * (1 + 4 * q));
        bond->gradient =
            weight > 0 ? sup_vec_scale(weight, sup_mat_apply(F, sup_vec_sub(other->X, berths[p].X)))
                       : sup_vec_scale(volumes[bond->other] * slope(q), offset);
        A = sup_mat_add(A, sup_mat_outer(bond->gradient, offset));
    }
    sup_mat3 L = invert(bonds, A);
    for (sup_bond *bond = own; bond < end; bond++)
        bond->gradient = sup_mat_apply(L, bond->gradient);
}

// Greedily, among the 64 colours from `first`. A particle's marks are the colours that reach it.
// Returns how many are left without one.
static size_t colour_some(sup_bonds *bonds, uint32_t first) {
    uint64_t *marks = memset(bonds->marks, 0, bonds->count * sizeof *marks);
    size_t left = 0;
    for (size_t p = 0; p < bonds->count; p++) {
        if (bonds->colours[p] < first)
            continue;
        const sup_bond *own = sup_bonds_of(bonds, p);
        uint64_t taken = marks[p];
        for (size_t k = 0; k < bonds->sizes[p]; k++)
            taken |= marks[own[k].other];
        uint64_t bit = ~taken & (taken + 1);
        marks[p] |= bit;
        for (size_t k = 0; k < bonds->sizes[p]; k++)
            marks[own[k].other] |= bit;
        bonds->colours[p] = first + (bit ? (uint32_t)__builtin_ctzll(bit) : 64);
        bonds->colour_count = sup_size_max(bonds->colour_count, bonds->colours[p] + 1);
        left += !bit;
    }
    return left;
}

static void colour(sup_bonds *bonds) {
    memset(bonds->colours, 0, bonds->count * sizeof *bonds->colours);
    bonds->colour_count = 0;
    for (uint32_t first = 0; colour_some(bonds, first);)
        first += 64;
    for (size_t p = STRETCH; p < bonds->count; p++)
        bonds->colours[p] += (uint32_t)(p / STRETCH * bonds->colour_count);
    bonds->colour_count *= (bonds->count + STRETCH - 1) / STRETCH;
    uint32_t *start = bonds->colour_start =
        sup_reserve(bonds->arena, bonds->colour_start, bonds->colour_count + 2, sizeof *start);
    memset(start, 0, (bonds->colour_count + 2) * sizeof *start);
    for (size_t p = 0; p < bonds->count; p++)
        start[bonds->colours[p] + 2]++;
    for (size_t c = 2; c < bonds->colour_count + 2; c++)
        start[c] += start[c - 1];
    for (uint32_t p = 0; p < bonds->count; p++)
        bonds->order[start[bonds->colours[p] + 1]++] = p;
}

void sup_bonds_find(sup_bonds *bonds, size_t count, const sup_vec3 *x, const double *volumes,
                    const sup_berth *berths) {
    sup_arena *arena = bonds->arena;
    bonds->count = count;
    uint32_t **lists[] = {&bonds->sizes, &bonds->order, &bonds->colours};
    for (size_t k = 0; k < SUP_COUNT(lists); k++)
        *lists[k] = sup_reserve(arena, *lists[k], count, sizeof(uint32_t));
    bonds->marks = sup_reserve(arena, bonds->marks, count, sizeof *bonds->marks);
    lodge(bonds, x, berths, &bonds->present);
    lodge(bonds, NULL, berths, &bonds->rest);
    size_t most = bonds->width;
    do {
        bonds->width = most > bonds->width ? most + most / 8 : most;
        bonds->all = sup_reserve(arena, bonds->all, count * bonds->width, sizeof *bonds->all);
#pragma omp parallel for reduction(max : most) if (count > SUP_BONDS_SHARED)
        for (size_t p = 0; p < count; p++) {
            bonds->sizes[p] = 0;
            if (berths[p].family)
                search(bonds, true, (uint32_t)p, x, berths);
            search(bonds, false, (uint32_t)p, x, berths);
            most = sup_size_max(most, bonds->sizes[p]);
            if (bonds->sizes[p] <= bonds->width)
                correct(bonds, p, volumes, berths);
        }
    } while (most > bonds->width);
    colour(bonds);
}
