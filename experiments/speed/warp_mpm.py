"""The scene of mpm.py in Warp on the CPU: MLS-MPM in single precision, on a dense grid.

A launch on the CPU is a loop on the caller's thread. It lets go of Python's lock, so here each of
several threads launches for its own share of the particles, and of the grid.

usage: warp_mpm.py JOB.json OUT.npz
"""
# Warp's decorators have no types, and its annotations are not those of Python.
# mypy: allow-untyped-decorators, allow-untyped-defs, allow-untyped-calls, allow-incomplete-defs
# mypy: disable-error-code="valid-type, index, empty-body"

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import warp as wp

from mpm_job import (CONE, CORNER, COUNT, FALL, FLOOR, FRICTION, IS_SAND, JOB, LAMBDA, MU, SHAPE,
                     THREADS, VARIANT, VELOCITY, save, start)

wp.set_module_options({
    "enable_backward": False, "fast_math": True, "optimization_level": 3,
    "cpu_compiler_flags": "-march=native -mllvm=-inline-threshold=9000 "
    "-mllvm=-inline-cold-callsite-threshold=3000 -mllvm=-undef-reg-clearance=4294967295 "
    "-ffp-contract=fast -mprefer-vector-width=512"})
# Particles lie in batches, a column of each number, so that LLVM can run loops across a batch.
BATCH, IS_TUNED = 32, VARIANT == "tuned"
SWEEPS = 17  # at most; Warp would unroll 16 or fewer
X, DEFORMATION, COLUMNS = 0, 3 * BATCH, 12 * BATCH
VELOCITIES, AFFINE = 0, 3 * BATCH  # a thread keeps these for its present batch only
ROW, SHEET, KNOTS = SHAPE[2], SHAPE[1] * SHAPE[2], SHAPE[0] * SHAPE[1] * SHAPE[2]
Floats, Knots, Boxes = wp.array(dtype=float), wp.array(dtype=wp.vec4), wp.array(dtype=wp.vec3i)


# Indexing allows for a stride and for an index from the end, which keeps loops scalar. The tuned
# form goes round it, with the only C++ in this file.
@wp.func_native("return a.data[at];" if IS_TUNED else "return wp::index(a, at);")
def get(a: Floats, at: int) -> float: ...


@wp.func_native("a.data[at] = x;" if IS_TUNED else "wp::index(a, at) = x;")
def put(a: Floats, at: int, x: float): ...


@wp.func_native("return a.data[at];" if IS_TUNED else "return wp::index(a, at);")
def knot(a: Knots, at: int) -> wp.vec4: ...


@wp.func_native("typedef float quad __attribute__((vector_size(16), aligned(4)));"
                "*(quad *)(a.data + at) = quad{x[0], x[1], x[2], x[3]};"
                if IS_TUNED else "wp::index(a, at) = x;")
def set_knot(a: Knots, at: int, x: wp.vec4): ...


@wp.func
def vector(a: Floats, at: int):
    return wp.vec3(get(a, at), get(a, at + BATCH), get(a, at + 2 * BATCH))


@wp.func
def set_vector(a: Floats, at: int, v: wp.vec3):
    for i in range(3):
        put(a, at + i * BATCH, v[i])


@wp.func
def matrix(a: Floats, at: int):
    return wp.matrix_from_cols(
        vector(a, at), vector(a, at + 3 * BATCH), vector(a, at + 6 * BATCH))


@wp.func
def set_matrix(a: Floats, at: int, A: wp.mat33):
    for k in range(9):
        put(a, at + k * BATCH, A[k % 3, k // 3])


@wp.func
def turn(a: Floats, one: int, other: int):
    """Makes two columns orthogonal."""
    first, second = vector(a, one), vector(a, other)
    across, half = wp.dot(first, second), (wp.length_sq(second) - wp.length_sq(first)) * 0.5
    size = wp.abs(half) + wp.sqrt(half * half + across * across) + 1e-18
    scale = 1.0 / wp.sqrt(size * size + across * across)
    cosine, sine = size * scale, wp.where(half < 0.0, -across, across) * scale
    set_vector(a, one, cosine * first - sine * second)
    set_vector(a, other, sine * first + cosine * second)


@wp.func
def orthogonalise(a: Floats, at: int):
    """One-sided Jacobi sweeps. F keeps its form from the last substep, so two or so will do."""
    for _ in range(SWEEPS):
        for p in range(BATCH):
            turn(a, at + p, at + p + 3 * BATCH)
        for p in range(BATCH):
            turn(a, at + p, at + p + 6 * BATCH)
        for p in range(BATCH):
            turn(a, at + p + 3 * BATCH, at + p + 6 * BATCH)
        askew = int(0)
        for p in range(BATCH):
            dots = vector(a, at + p) @ matrix(a, at + p)
            askew += wp.where(wp.abs(dots[1]) + wp.abs(dots[2]) > 1e-5, 1, 0)
        if askew == 0:
            break


@wp.func
def log(x: float):
    """By a series in the mantissa. A call to wp.log would keep its loop from being vectorised."""
    bits = wp.cast(x, wp.int32)
    exponent = (bits - 0x3f3504f3) >> 23
    m = wp.cast(bits - (exponent << 23), wp.float32)
    s = (m - 1.0) / (m + 1.0)
    z = s * s
    return float(exponent) * 0.69314718 + s * (2.0 + z * (0.6666667 + z * (0.4 + z * 0.2857143)))


@wp.func
def exp(x: float):
    exponent = int(x * 1.442695 + 127.5)
    r = x - float(exponent - 127) * 0.69314718
    tail = 0.16666667 + r * (0.041666668 + r * (0.008333334 + r * 0.0013888889))
    return (1.0 + r * (1.0 + r * (0.5 + r * tail))) * wp.cast(exponent << 23, wp.float32)


@wp.func
def scaled(U: wp.mat33, by: wp.vec3):
    return wp.cw_mul(U, wp.matrix_from_rows(by, by, by))


@wp.func
def sand(F: wp.mat33):
    """Hencky's law inside the Drucker-Prager cone. Volume that is gained stays in F, as a gap."""
    if wp.static(IS_TUNED):
        squares = wp.vec3(1.0) @ wp.cw_mul(F, F)
        stretch = wp.vec3(wp.sqrt(squares[0]), wp.sqrt(squares[1]), wp.sqrt(squares[2]))
        U = scaled(F, wp.cw_div(wp.vec3(1.0), stretch))
    else:
        U, stretch, _ = wp.svd3(F)
    strain = wp.vec3(log(stretch[0]), log(stretch[1]), log(stretch[2]))
    mean = (strain[0] + strain[1] + strain[2]) * (1.0 / 3.0)
    shear, pressed = strain - wp.vec3(mean), 3.0 * wp.min(mean, 0.0)
    kept = wp.min(-CONE * pressed / (wp.length(shear) + 1e-20), 1.0)
    tau = 2.0 * MU * kept * shear + wp.vec3((LAMBDA + 2.0 * MU / 3.0) * pressed)
    left = kept * shear + wp.vec3(mean)
    return (scaled(U, wp.vec3(exp(left[0]), exp(left[1]), exp(left[2]))),
            scaled(U, tau) @ wp.transpose(U))


@wp.func
def jelly(F: wp.mat33):
    """The fixed corotated solid, with R F^T as the root of F F^T."""
    J, b, one = wp.determinant(F), F @ wp.transpose(F), wp.identity(3, dtype=float)
    if wp.static(IS_TUNED):
        # By Cayley and Hamilton, from the root's trace, which Newton's method finds in a quartic.
        first, square = wp.trace(b), b @ b
        second = (first * first - wp.trace(square)) * 0.5
        trace = wp.sqrt(first + 2.0 * wp.sqrt(3.0 * second))
        for _ in range(2):
            pairs = (trace * trace - first) * 0.5
            trace -= (pairs * pairs - 2.0 * J * trace - second) / (2.0 * (pairs * trace - J))
        pairs = (trace * trace - first) * 0.5
        root = ((trace * trace - pairs) * b - square + trace * J * one) * (
            1.0 / (trace * pairs - J))
    else:
        U, stretch, _ = wp.svd3(F)
        root = scaled(U, stretch) @ wp.transpose(U)
    return 2.0 * MU * (b - root) + LAMBDA * J * (J - 1.0) * one


@wp.func
def stencil(x: wp.vec3):
    """The least knot, the particle's offset from it, and weights[knot, axis]."""
    base = wp.vec3i(int(x[0] - 0.5), int(x[1] - 0.5), int(x[2] - 0.5))
    f = x - wp.vec3(base)
    a, b, c = wp.vec3(1.5) - f, f - wp.vec3(1.0), f - wp.vec3(0.5)
    return base, f, wp.matrix_from_rows(
        0.5 * wp.cw_mul(a, a), wp.vec3(0.75) - wp.cw_mul(b, b), 0.5 * wp.cw_mul(c, c))


@wp.func
def gather(grid: Knots, x: wp.vec3):
    """The velocity and its gradient, summed along one axis at a time."""
    base, f, w = stencil(x)
    least = base[0] * SHEET + base[1] * ROW + base[2]
    v, by_x, by_y, by_z = wp.vec4(), wp.vec4(), wp.vec4(), wp.vec4()
    for i in range(3):
        sheet, sheet_y, sheet_z = wp.vec4(), wp.vec4(), wp.vec4()
        for j in range(3):
            at = least + i * SHEET + j * ROW
            a, c = w[0, 2] * knot(grid, at), w[2, 2] * knot(grid, at + 2)
            line = w[j, 1] * (a + w[1, 2] * knot(grid, at + 1) + c)
            sheet += line
            if wp.static(j != 1):
                sheet_y += float(j - 1) * line
            sheet_z += w[j, 1] * (c - a)
        v += w[i, 0] * sheet
        if wp.static(i != 1):
            by_x += float(i - 1) * w[i, 0] * sheet
        by_y += w[i, 0] * sheet_y
        by_z += w[i, 0] * sheet_z
    return v, by_x - (f[0] - 1.0) * v, by_y - (f[1] - 1.0) * v, by_z - (f[2] - 1.0) * v


@wp.func
def scatter(grid: Knots, x: wp.vec3, v: wp.vec4, by_x: wp.vec4, by_y: wp.vec4, by_z: wp.vec4):
    base, f, w = stencil(x)
    least = base[0] * SHEET + base[1] * ROW + base[2]
    middle = v - (f[0] - 1.0) * by_x - (f[1] - 1.0) * by_y - f[2] * by_z
    for k in range(3):
        slab, slab_x, slab_y = w[k, 2] * middle, w[k, 2] * by_x, w[k, 2] * by_y
        for i in range(3):
            line, rise = w[i, 0] * (slab + float(i - 1) * slab_x), w[i, 0] * slab_y
            for j in range(3):
                at = least + i * SHEET + j * ROW + k
                set_knot(grid, at, knot(grid, at) + w[j, 1] * (line + float(j - 1) * rise))
        middle += by_z
    return base


@wp.func
def three(q: wp.vec4):
    return wp.vec3(q[0], q[1], q[2])


@wp.kernel
def visit(length: float, particles: Floats, motions: Knots, own: Floats, velocities: Knots,
          sums: Knots, box: Boxes):
    """One substep's gather and the next one's scatter, for a batch."""
    at = wp.tid() * COLUMNS
    for p in range(BATCH):
        v, by_x, by_y, by_z = gather(velocities, vector(particles, at + X + p))
        set_knot(motions, 4 * p, v)
        set_knot(motions, 4 * p + 1, by_x)
        set_knot(motions, 4 * p + 2, by_y)
        set_knot(motions, 4 * p + 3, by_z)
    for p in range(BATCH):
        for k in range(4):
            set_vector(own, 3 * k * BATCH + p, three(knot(motions, 4 * p + k)))
    for p in range(BATCH):
        set_vector(particles, at + X + p,
                   vector(particles, at + X + p) + length * vector(own, VELOCITIES + p))
        F = matrix(particles, at + DEFORMATION + p)
        set_matrix(particles, at + DEFORMATION + p, F + 4.0 * length * matrix(own, AFFINE + p) @ F)
    if wp.static(IS_SAND and IS_TUNED):
        orthogonalise(particles, at + DEFORMATION)
    for p in range(BATCH):
        if wp.static(IS_SAND):
            kept, tau = sand(matrix(particles, at + DEFORMATION + p))
            set_matrix(particles, at + DEFORMATION + p, kept)
        else:
            tau = jelly(matrix(particles, at + DEFORMATION + p))
        set_matrix(own, AFFINE + p, 4.0 * (length * matrix(own, AFFINE + p) - tau))
    for p in range(BATCH):
        for k in range(4):
            u = vector(own, 3 * k * BATCH + p)
            set_knot(motions, 4 * p + k, wp.vec4(u[0], u[1], u[2], float(wp.static(int(k == 0)))))
    low, high = wp.vec3i(box[0]), wp.vec3i(box[1])
    for p in range(BATCH):
        base = scatter(sums, vector(particles, at + X + p), knot(motions, 4 * p),
                       knot(motions, 4 * p + 1), knot(motions, 4 * p + 2), knot(motions, 4 * p + 3))
        low, high = wp.min(low, base), wp.max(high, base)
    box[0] = low
    box[1] = high


@wp.kernel
def update_grid(own: int, sums: Knots, boxes: Boxes, velocities: Knots):
    """A thread's share of the box that was written."""
    low, high = wp.vec3i(boxes[0]), wp.vec3i(boxes[1])
    for t in range(1, THREADS):
        low, high = wp.min(low, boxes[32 * t]), wp.max(high, boxes[32 * t + 1])
    sheets = high[0] + 3 - low[0]
    for i in range(low[0] + own * sheets // THREADS, low[0] + (own + 1) * sheets // THREADS):
        for j in range(low[1], high[1] + 3):
            for at in range(i * SHEET + j * ROW + low[2], i * SHEET + j * ROW + high[2] + 3):
                total = wp.vec4()
                for t in range(THREADS):
                    if i >= boxes[32 * t][0] and i < boxes[32 * t + 1][0] + 3:
                        total += knot(sums, t * KNOTS + at)
                        set_knot(sums, t * KNOTS + at, wp.vec4())
                if total[3] > 0.0:
                    v = total * (1.0 / total[3]) - wp.vec4(0.0, FALL, 0.0, 0.0)
                    if j <= FLOOR and v[1] < 0.0:
                        slip = wp.sqrt(v[0] * v[0] + v[2] * v[2]) + 1e-20
                        v = wp.vec4(v[0], 0.0, v[2], 0.0) * wp.max(
                            1.0 + FRICTION * v[1] / slip, 0.0)
                    set_knot(velocities, at, v)


def run(own: int, particles, velocities, sums, boxes, barrier: threading.Barrier) -> float:
    """One thread's launches. Returns the seconds that the substeps took."""
    first, end = (k * (COUNT // BATCH) // THREADS for k in (own, own + 1))
    box = boxes.numpy()[32 * own:32 * own + 2]
    substep = wp.launch(visit, end - first, record_cmd=True, inputs=[
        0.0, particles[first * COLUMNS:end * COLUMNS], wp.zeros(4 * BATCH, dtype=wp.vec4),
        wp.zeros(COLUMNS), velocities, sums[own * KNOTS:(own + 1) * KNOTS],
        boxes[32 * own:32 * own + 2]])
    update = wp.launch(update_grid, 1, [own, sums, boxes, velocities], record_cmd=True)
    before = 0.0
    for k in range(JOB["substeps"] + 1):  # the first only scatters the state at the start
        box[:] = SHAPE, CORNER
        substep.launch()
        barrier.wait()
        update.launch()
        barrier.wait()
        if k == 0:
            substep.set_param_at_index(0, 1.0)
            before = time.perf_counter()
    return time.perf_counter() - before


def main() -> None:
    wp.set_device("cpu")
    wp.load_module(device="cpu")
    table = np.column_stack([start(), np.tile(np.eye(3).ravel(), (COUNT, 1))])
    particles = wp.array(table.reshape(-1, BATCH, 12).transpose(0, 2, 1).ravel(), dtype=float)
    shared = (particles, wp.full(KNOTS, wp.vec4(*VELOCITY, 0)),
              wp.zeros(THREADS * KNOTS, dtype=wp.vec4), wp.zeros(32 * THREADS, dtype=wp.vec3i),
              threading.Barrier(THREADS))
    with ThreadPoolExecutor(THREADS) as pool:
        seconds = max(pool.map(lambda own: run(own, *shared), range(THREADS)))
    save(seconds, particles.numpy().reshape(-1, 12, BATCH)[:, :3].transpose(0, 2, 1).reshape(-1, 3))


if __name__ == "__main__":
    main()
