// Particles on a sparse grid of quadratic B-splines: the material point method (Sulsky et al.
// 1994), with the moving least squares forces of Hu et al. (2018). It knows no scene.
//
// Knots, the grid's nodes, lie at whole multiples of the cell, in blocks of 4 x 4 x 4. Particles
// are sorted by block, and cut into pieces by their number. A bin is a piece's particles in one
// block. It scatters into a tile of its own, over 2 x 2 x 2 blocks, and each block then sums its
// tiles in order. So nothing is atomic, and no sum depends on the threads. In a plane, each has one
// layer.
#ifndef SUP_PARTICLES_SWARM_H
#define SUP_PARTICLES_SWARM_H

#include "matter/substance.h"
#include "particles/columns.h"
#include "supple/basis.h"

// Particles that are all treated alike.
typedef struct sup_troop {
    const sup_substance *substance;
    sup_transfer transfer;
    sup_lame viscosity; // Pa s
    sup_cargo carries;  // from the column `whole_F`
    // For its owner to set between passes.
    sup_vec3 acceleration;
    unsigned held; // as bits, the axes on which `hold` moves it, in place of the grid
    sup_stream hold;

    // Where the optional columns start, or 0; and how many there are in all.
    size_t history, viscous_G, whole_F, columns;
    size_t count;
    void *data;     // [batch][column][SUP_BLOCK]; copies of no volume fill the last batch
    uint32_t *id;   // its owner's number for each particle
    uint64_t *keys; // of each particle's block and cell, while they are in no bins
} sup_troop;

// Whether the stress is found from the principal stretches.
static inline bool sup_troop_is_principal(const sup_troop *troop) {
    const sup_law *law = &troop->substance->law;
    bool of_stretches = law->isotropic && law->vtable->energy && law->variables == SUP_STRETCHES;
    return !troop->viscous_G && !troop->substance->is_fluid && (troop->history || of_stretches);
}

typedef struct sup_piece {
    size_t troop, first, end; // in batches
    size_t bin;               // its first
    // From the last pass.
    sup_census census;
    double margin; // the cells that its particles can move and stay on their tiles
    // The particle whose stress and history suggest that it is the stiffest, over one at rest.
    double alarm, stiffening;
    sup_mat3 worst;
} sup_piece;

typedef struct sup_swarm {
    sup_arena *arena;
    double cell;
    bool is_plane, is_single;
    size_t planes; // sums that one pass can scatter: 1 or 2
    size_t troop_count;
    sup_troop *troops;
    double owed; // the time that F has moved for since the return maps last acted

    // Made by sorting.
    sup_arena *layout;
    bool is_sorted;
    int64_t origin[3]; // the block that keys count from
    size_t piece_count, bin_count, block_count, knot_count;
    sup_piece *pieces;
    sup_bin *bins;
    uint64_t *blocks; // their keys
    // Block b lies under the tiles covers[cover_start[b] ...], each as 8 bin + corner.
    uint32_t *cover_start, *covers;
    sup_arena *store; // of the tiles, which hold nothing between passes
    size_t room;      // their bytes
    void *tiles;

    struct sup_resident *resident; // its life on a device, or NULL
} sup_swarm;

// The index of a new troop. Its fields before `acceleration` are read.
size_t sup_swarm_enlist(sup_swarm *swarm, sup_troop troop);
// Makes room for `count` more particles in a troop, which must all be added before the next sort.
void sup_swarm_reserve(sup_swarm *swarm, size_t index, size_t count);
// Adds one, unstrained. False if it is too far from the others.
bool sup_swarm_add(sup_swarm *swarm, size_t index, uint32_t id, sup_vec3 x, double volume,
                   const sup_stream *stream);
// Bins the particles, and lays a grid under them. Knots of an earlier grid mean nothing after it.
// False if the particles are over a million cells apart.
bool sup_swarm_sort(sup_swarm *swarm);
// Between the two above: takes the particles out of their bins, and gives them keys.
bool sup_swarm_loosen(sup_swarm *swarm);

// One visit to every particle. Each part is optional, and they act in this order.
typedef struct sup_pass {
    // Moves and strains the particles for `length` seconds at the velocities `motion`. They then
    // take up `velocity`, or for FLIP its change from `old`. With a length and no `motion`, they
    // move and strain at their own V and C.
    const sup_knot *motion, *velocity, *old;
    double length;
    // Sets each piece's census, with the energy that the return maps would leave.
    bool measures;
    // Sets `sum` to mass and velocity, after the troops' accelerations have acted for `push`
    // seconds and the stress for `kick`, with the return maps if that is not 0. `plain` has
    // neither.
    sup_knot *sum, *plain;
    double push, kick;
    bool is_inviscid; // the stress leaves out viscosity
} sup_pass;

// What the swarm owes after it.
static inline double sup_pass_owes(const sup_swarm *swarm, const sup_pass *pass) {
    return pass->kick > 0 ? 0 : pass->motion ? pass->length : swarm->owed;
}

void sup_pass_single(sup_swarm *swarm, const sup_pass *pass);
void sup_pass_double(sup_swarm *swarm, const sup_pass *pass);
void sup_pass_resident(sup_swarm *swarm, const sup_pass *pass);

// With a device, the host's particles fall behind. The first brings a troop up to date for reading,
// as sup_particle_next does by itself outside parallel regions. The second is for changing any.
void sup_troop_fetch(const sup_swarm *swarm, size_t troop);
void sup_swarm_reclaim(const sup_swarm *swarm);

static inline void sup_swarm_pass(sup_swarm *swarm, const sup_pass *pass) {
    (swarm->resident    ? sup_pass_resident
     : swarm->is_single ? sup_pass_single
                        : sup_pass_double)(swarm, pass);
}

// The least of the pieces' margins, in metres.
double sup_swarm_margin(const sup_swarm *swarm);

static inline size_t sup_number_bytes(const sup_swarm *swarm) {
    return swarm->is_single ? sizeof(float) : sizeof(double);
}
static inline size_t sup_block_knots(const sup_swarm *swarm) { return swarm->is_plane ? 16 : 64; }
static inline size_t sup_tile_knots(const sup_swarm *swarm) { return swarm->is_plane ? 64 : 512; }
static inline size_t sup_troop_batches(const sup_troop *troop) {
    return (troop->count + SUP_BLOCK - 1) / SUP_BLOCK;
}

// A key has this many bits for each axis of the block, above those of the cell.
enum { SUP_KEY_AXIS = 19, SUP_KEY_CELL = 6 };

static inline int sup_key_shift(int axis) { return SUP_KEY_CELL + SUP_KEY_AXIS * (2 - axis); }

// Takes x, in cells from the corner of the block that is `block` from the origin, to the tile on
// which it has most room, and adds that axis to its key. False if no key reaches there.
SUP_KERNEL bool sup_key_add(int axis, double block, double *x, uint64_t *key) {
    double cells = floor(*x - 1.5), blocks = floor(cells / 4), place = block + blocks;
    bool near = (place >= 0) & (place < (1U << SUP_KEY_AXIS) - 1);
    *x -= 4 * blocks;
    *key |= (uint64_t)(int32_t)(near ? place : 0) << sup_key_shift(axis) |
            (uint64_t)(int32_t)(near ? cells - 4 * blocks : 0) << 2 * axis;
    return near;
}

static inline int64_t sup_block_place(const sup_swarm *swarm, size_t block, int axis) {
    return swarm->origin[axis] +
           (int64_t)(swarm->blocks[block] >> sup_key_shift(axis) & ((1U << SUP_KEY_AXIS) - 1));
}

// In a plane, z is 0 here and for particles.
sup_vec3 sup_knot_position(const sup_swarm *swarm, size_t knot);

static inline size_t sup_troop_slot(const sup_troop *troop, size_t p, size_t field) {
    return (p / SUP_BLOCK * troop->columns + field) * SUP_BLOCK + p % SUP_BLOCK;
}

static inline double sup_troop_get(const sup_swarm *swarm, const sup_troop *troop, size_t p,
                                   size_t field) {
    size_t slot = sup_troop_slot(troop, p, field);
    return swarm->is_single ? ((const float *)troop->data)[slot]
                            : ((const double *)troop->data)[slot];
}

static inline void sup_troop_set(const sup_swarm *swarm, const sup_troop *troop, size_t p,
                                 size_t field, double value) {
    size_t slot = sup_troop_slot(troop, p, field);
    if (swarm->is_single)
        ((float *)troop->data)[slot] = (float)value;
    else
        ((double *)troop->data)[slot] = value;
}

// Goes through the particles of a sorted troop one by one, for what is no hot loop:
//     for (sup_particle at = sup_particle_before(swarm, troop); sup_particle_next(&at);)
typedef struct sup_particle {
    const sup_swarm *swarm;
    const sup_troop *troop;
    const sup_bin *bin;
    size_t p;
} sup_particle;

sup_particle sup_particle_before(const sup_swarm *swarm, size_t troop);

static inline bool sup_particle_next(sup_particle *at) {
    if (++at->p >= at->troop->count)
        return false;
    if (at->p == 0 && at->swarm->resident)
        sup_troop_fetch(at->swarm, (size_t)(at->troop - at->swarm->troops));
    at->bin += at->p == at->bin->end;
    return true;
}

// The same for one piece, which a thread can have to itself once its troop is fetched.
static inline sup_particle sup_piece_before(const sup_swarm *swarm, const sup_piece *piece) {
    return (sup_particle){swarm, &swarm->troops[piece->troop], swarm->bins + piece->bin,
                          piece->first * SUP_BLOCK - 1};
}

static inline bool sup_piece_next(const sup_piece *piece, sup_particle *at) {
    return at->p + 1 < piece->end * SUP_BLOCK && sup_particle_next(at);
}

// Moves one of its particles by some cells, and keeps its margin true.
void sup_piece_shift(sup_piece *piece, const sup_particle *at, sup_vec3 cells);

static inline double sup_particle_number(const sup_particle *at, size_t field) {
    return sup_troop_get(at->swarm, at->troop, at->p, field);
}

static inline sup_vec3 sup_particle_vector(const sup_particle *at, size_t field) {
    return sup_vec(sup_particle_number(at, field), sup_particle_number(at, field + 1),
                   sup_particle_number(at, field + 2));
}

sup_mat3 sup_particle_matrix(const sup_particle *at, size_t field);
sup_vec3 sup_particle_position(const sup_particle *at);
double sup_particle_mass(const sup_particle *at);

// The knots that a particle touches.
typedef struct sup_reach {
    size_t count;
    uint32_t knots[27];
    double weights[27];
} sup_reach;

sup_reach sup_particle_reach(const sup_particle *at);

#endif
