"""The scene of mpm.py in Taichi on the CPU: MLS-MPM in single precision, on a dense grid.

usage: taichi_mpm.py JOB.json OUT.npz
"""
# Taichi's decorators have no types, and its kernels take no annotations but its own.
# mypy: allow-untyped-decorators, allow-untyped-defs, allow-untyped-calls, allow-incomplete-defs

import os
import time

import numpy as np
import taichi as ti

from mpm_job import (CONE, COUNT, FALL, FLOOR, FRICTION, IS_SAND, JOB, LAMBDA, MU, SHAPE, THREADS,
                     VARIANT, VELOCITY, save, start)

BATCH = 16

os.environ["TI_SKIP_VERSION_CHECK"] = "ON"  # or it would call its makers' server
# By default a loop is cut into runs of at least 512 turns, so one over the threads would be serial.
ti.init(arch=ti.cpu, cpu_max_num_threads=THREADS, default_fp=ti.f32, fast_math=True,
        make_cpu_multithreading_loop=VARIANT == "textbook", log_level=ti.ERROR)
vec3, vec4, mat3, ivec3 = ti.math.vec3, ti.math.vec4, ti.math.mat3, ti.math.ivec3
particles = ti.Struct.field({"x": vec3, "F": mat3}, shape=COUNT)
# A fused substep keeps these only for each thread's batch, with a gap between the threads.
motions = ti.Struct.field({"v": vec3, "C": mat3},
                          shape=COUNT if VARIANT == "textbook" else 8 * BATCH * THREADS)
# Each thread scatters momentum and mass into a grid of its own, and notes the box that it wrote.
sums = ti.Vector.field(4, ti.f32, shape=(THREADS, *SHAPE))
boxes = ti.Vector.field(3, ti.i32, shape=(THREADS, 2))
velocities = ti.Vector.field(4, ti.f32, shape=SHAPE)


@ti.func
def turn(F: ti.template(), a: ti.template(), b: ti.template()):  # type: ignore[valid-type]
    """Makes two columns orthogonal."""
    first, second = F[:, a], F[:, b]
    across, half = first.dot(second), (second.norm_sqr() - first.norm_sqr()) / 2
    size = abs(half) + ti.sqrt(half * half + across * across) + 1e-18
    scale = ti.rsqrt(size * size + across * across)
    cosine, sine = size * scale, ti.select(half < 0, -across, across) * scale
    F[:, a], F[:, b] = cosine * first - sine * second, sine * first + cosine * second


@ti.func
def orthogonalise(first, end):
    """One-sided Jacobi sweeps. F keeps its form from the last substep, so two or so will do, and
    taking a batch through each turn together hides the wait for the square roots."""
    for _ in range(8):
        worst = 0.0
        for a, b in ti.static([(0, 1), (0, 2), (1, 2)]):
            for p in range(first, end):
                F = particles[p].F
                turn(F, a, b)
                particles[p].F = F
                if ti.static(a == 1):
                    worst = max(worst, abs(F[:, 0].dot(F[:, 1])) + abs(F[:, 0].dot(F[:, 2])))
        if worst < 1e-5:
            break


@ti.func
def principal(F):
    """U and the stretches. An isotropic material needs no V."""
    U, stretch = F, vec3(0)
    if ti.static(VARIANT == "tuned"):
        stretch = vec3([U[:, i].norm() for i in ti.static(range(3))])
        U = ti.Matrix.cols([U[:, i] / stretch[i] for i in ti.static(range(3))])
    else:
        U, S, _ = ti.svd(F)
        stretch = vec3(S[0, 0], S[1, 1], S[2, 2])
    return U, stretch


@ti.func
def scaled(U, by):
    return ti.Matrix.cols([U[:, i] * by[i] for i in ti.static(range(3))])


@ti.func
def sand(F):
    """Hencky's law inside the Drucker-Prager cone. Volume that is gained stays in F, as a gap."""
    U, stretch = principal(F)
    strain = ti.log(stretch)
    volume = strain.sum()
    shear, pressed = strain - volume / 3, min(volume, 0)
    kept = min(-CONE * pressed / (shear.norm() + 1e-20), 1)
    tau = 2 * MU * kept * shear + (LAMBDA + 2 * MU / 3) * pressed
    return scaled(U, ti.exp(kept * shear + volume / 3)), scaled(U, tau) @ U.transpose()


@ti.func
def jelly(F):
    """The fixed corotated solid, with R F^T as the root of F F^T."""
    J, b = F.determinant(), F @ F.transpose()
    root = b
    if ti.static(VARIANT == "tuned"):
        # By Cayley and Hamilton, from the root's trace, which Newton's method finds in a quartic.
        first, square = b.trace(), b @ b
        second = (first * first - square.trace()) / 2
        trace = ti.sqrt(first + 2 * ti.sqrt(3 * second))
        for _ in ti.static(range(2)):
            pairs = (trace * trace - first) / 2
            trace -= (pairs * pairs - 2 * J * trace - second) / (2 * (pairs * trace - J))
        pairs = (trace * trace - first) / 2
        root = ((trace * trace - pairs) * b - square
                + trace * J * ti.Matrix.identity(ti.f32, 3)) * (1 / (trace * pairs - J))
    else:
        U, stretch = principal(F)
        root = scaled(U, stretch) @ U.transpose()
    return F, 2 * MU * (b - root) + LAMBDA * J * (J - 1) * ti.Matrix.identity(ti.f32, 3)


@ti.func
def stencil(x):
    """The least knot, the particle's offset from it, and weights[knot, axis]."""
    base = ti.cast(x - 0.5, ti.i32)
    f = x - base
    return base, f, ti.Matrix.rows([(1.5 - f) ** 2 / 2, 0.75 - (f - 1) ** 2, (f - 0.5) ** 2 / 2])


@ti.func
def gather(x):
    """The velocity and its gradient, summed along one axis at a time."""
    base, f, w = stencil(x)
    v, by_x, by_y, by_z = vec4(0), vec4(0), vec4(0), vec4(0)
    for i in ti.static(range(3)):
        sheet, sheet_y, sheet_z = vec4(0), vec4(0), vec4(0)
        for j in ti.static(range(3)):
            a, b, c = [w[k, 2] * velocities[base + ivec3(i, j, k)] for k in ti.static(range(3))]
            line = w[j, 1] * (a + b + c)
            sheet += line
            sheet_y += (j - 1) * line
            sheet_z += w[j, 1] * (c - a)
        v += w[i, 0] * sheet
        by_x += (i - 1) * w[i, 0] * sheet
        by_y += w[i, 0] * sheet_y
        by_z += w[i, 0] * sheet_z
    return v.xyz, 4 * (ti.Matrix.cols([by_x.xyz, by_y.xyz, by_z.xyz]) - v.xyz.outer_product(f - 1))


@ti.func
def advect(p, slot, length):
    v, C = gather(particles[p].x)
    motions[slot].v, motions[slot].C = v, length * C
    particles[p].x = particles[p].x + length * v
    particles[p].F = particles[p].F + length * C @ particles[p].F


@ti.func
def kick(p, slot):
    """Adds the stress's impulse to the affine momentum."""
    F, tau = ti.static(sand if IS_SAND else jelly)(particles[p].F)
    particles[p].F = F
    motions[slot].C = motions[slot].C - 4 * tau


@ti.func
def scatter(own, p, slot):
    base, f, w = stencil(particles[p].x)
    v, affine = motions[slot].v, motions[slot].C
    least = vec4(v - affine @ f, 1)
    by_x, by_y, by_z = [vec4(affine[:, i], 0) for i in ti.static(range(3))]
    for i, j, k in ti.static(ti.ndrange(3, 3, 3)):
        share = w[i, 0] * w[j, 1] * w[k, 2] * (least + i * by_x + j * by_y + k * by_z)
        knot = base + ivec3(i, j, k)
        if ti.static(VARIANT == "textbook"):
            sums[own, knot] += share
        else:
            sums[own, knot] = sums[own, knot] + share  # `+=` would be atomic
    return base


@ti.func
def update_grid():
    low, high = boxes[0, 0], boxes[0, 1]
    for own in ti.static(range(1, THREADS)):
        low, high = min(low, boxes[own, 0]), max(high, boxes[own, 1])
    ti.loop_config(block_dim=2)
    for i in range(low.x, high.x + 3):
        for j in range(low.y, high.y + 3):
            for k in range(low.z, high.z + 3):
                total = vec4(0)
                for own in ti.static(range(THREADS)):
                    if boxes[own, 0].x <= i < boxes[own, 1].x + 3:
                        total += sums[own, i, j, k]
                        sums[own, i, j, k] = vec4(0)
                if total.w > 0:
                    v = total * (1 / total.w)
                    v.y -= FALL
                    if j <= FLOOR and v.y < 0:
                        v *= max(1 + FRICTION * v.y / (v.xz.norm() + 1e-20), 0)
                        v.y = 0
                    velocities[i, j, k] = v


@ti.kernel
def fused_substep(length: float):
    """One substep's gather and the next one's scatter, in one visit to the particles."""
    ti.loop_config(block_dim=1)
    for own in range(THREADS):
        low, high = ivec3(SHAPE), ivec3(0)
        first, last = own * COUNT // THREADS, (own + 1) * COUNT // THREADS
        while first < last:
            end, shift = min(first + BATCH, last), 8 * BATCH * own - first
            for p in range(first, end):
                advect(p, p + shift, length)
            if ti.static(IS_SAND and VARIANT == "tuned"):
                orthogonalise(first, end)
            for p in range(first, end):
                kick(p, p + shift)
            for p in range(first, end):
                base = scatter(own, p, p + shift)
                low, high = min(low, base), max(high, base)
            first = end
        boxes[own, 0], boxes[own, 1] = low, high
    update_grid()


@ti.kernel
def textbook_substep(length: float):
    """Three loops, and one grid with atomic sums."""
    for own in range(THREADS):
        boxes[own, 0], boxes[own, 1] = ivec3(SHAPE), ivec3(0)
    low, high = ivec3(SHAPE), ivec3(0)
    for p in particles:
        advect(p, p, length)
    for p in particles:
        kick(p, p)
        base = scatter(0, p, p)
        ti.atomic_min(low, base)
        ti.atomic_max(high, base)
    boxes[0, 0], boxes[0, 1] = low, high
    update_grid()


def main() -> None:
    particles.x.from_numpy(start().astype(np.float32))
    particles.F.fill(mat3(np.eye(3)))
    velocities.fill(vec4(*VELOCITY, 0))
    substep = textbook_substep if VARIANT == "textbook" else fused_substep
    substep(0)  # compiles, and scatters the state at the start
    ti.sync()
    before = time.perf_counter()
    for _ in range(JOB["substeps"]):
        substep(1)
    ti.sync()
    save(time.perf_counter() - before, particles.x.to_numpy())


if __name__ == "__main__":
    main()
