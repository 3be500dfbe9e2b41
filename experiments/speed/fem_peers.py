"""A cantilever of tetrahedra in MuJoCo and in scikit-fem: fem_peers.py JSON MESH.npz OUT.npz.

Both use St Venant and Kirchhoff's material. The time is that of the steps alone.
"""

import json
import sys
import time
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu

import beam
from beam import LAMBDA, MU, Array

IDENTITY = np.eye(3)[:, :, None, None]


def run_mujoco(job: dict[str, Any], mesh: Any) -> tuple[float, Array]:
    import mujoco

    def words(items: Any) -> str:
        return " ".join(map(str, items.ravel().tolist()))

    model = mujoco.MjModel.from_xml_string(f"""<mujoco>
      <option timestep="{job['step']}" gravity="{words(beam.GRAVITY)}" solver="CG"
              integrator="{job['method']}" tolerance="1e-6">
        <flag contact="disable"/>
      </option>
      <size memory="1G"/>
      <worldbody>
        <flexcomp name="beam" type="direct" dim="3" point="{words(mesh['points'])}"
                  element="{words(mesh['tets'])}" radius="0">
          <elasticity young="{beam.YOUNG}" poisson="{beam.POISSON}"/>
          <contact contype="0" conaffinity="0" selfcollide="none"/>
          <pin id="{words(np.flatnonzero(mesh['held']))}"/>
        </flexcomp>
      </worldbody></mujoco>""")
    data = mujoco.MjData(model)
    # It would give every vertex the same mass, and so the surface too much.
    model.body_mass[model.flex_vertbodyid[~mesh["held"]]] = mesh["masses"][~mesh["held"]]
    mujoco.mj_setConst(model, data)
    if job["threads"] > 1:
        mujoco.mju_threadpool(data, job["threads"])
    frames: list[Array] = []
    spent = 0.0
    for _ in range(job["frames"]):
        start = time.perf_counter()
        mujoco.mj_step(model, data, round(job["frame"] / job["step"]))
        spent += time.perf_counter() - start
        mujoco.mj_forward(model, data)
        # It starts again from rest when it has blown up.
        is_sound = abs(data.time - (len(frames) + 1) * job["frame"]) < job["step"] / 2
        frames.append(data.flexvert_xpos * (1 if is_sound else np.nan))
        if not is_sound:
            break
    return spent, np.array(frames)


def product(A: Array, B: Array) -> Array:
    result: Array = np.einsum("ij...,jk...->ik...", A, B)
    return result


def hooke(strain: Array) -> Array:
    result: Array = MU * (strain + strain.swapaxes(0, 1)) + LAMBDA * np.trace(strain) * IDENTITY
    return result


class Newmark:
    """The trapezoidal rule, by L-BFGS on a factor that is renewed when it has grown stale."""

    def __init__(self, mesh: Any, step: float, tolerance: float) -> None:
        import skfem
        from skfem.helpers import ddot, dot, grad

        tets = skfem.MeshTet(mesh["points"].T.copy(), mesh["tets"].T.copy())
        element = skfem.ElementVector(skfem.ElementTetP1())
        self.basis = skfem.Basis(tets, element, quadrature=(np.full((3, 1), 0.25), np.ones(1) / 6))
        self.free = np.flatnonzero(np.repeat(~mesh["held"], 3))
        mass = skfem.BilinearForm(lambda u, v, _: beam.DENSITY * dot(u, v)).assemble(
            skfem.Basis(tets, element))
        self.weight = (mass @ np.tile(beam.GRAVITY, len(mesh["points"])))[self.free]
        self.mass = mass[self.free][:, self.free]
        self.force_form = skfem.LinearForm(lambda v, w: ddot(w["P"], grad(v)))
        self.stiffness_form = skfem.BilinearForm(lambda u, v, w: ddot(
            product(grad(u), w["S"]) + product(w["F"], hooke(product(w["Ft"], grad(u)))), grad(v)))
        self.step, self.tolerance, self.factor = step, tolerance, None
        self.u, self.velocity, self.force = (np.zeros(len(self.free)) for _ in range(3))

    def whole(self, u: Array) -> Array:
        whole = np.zeros(self.basis.N)
        whole[self.free] = u
        return whole

    def strained(self, u: Array) -> dict[str, Array]:
        F = IDENTITY + self.basis.interpolate(self.whole(u)).grad
        Ft = F.swapaxes(0, 1)
        return {"F": F, "Ft": Ft, "S": hooke((product(Ft, F) - IDENTITY) / 2)}

    def direction(self, gradient: Array, pairs: list[tuple[Array, Array]]) -> Array:
        if not pairs:
            solution: Array = self.factor.solve(gradient)  # type: ignore[attr-defined]
            return solution
        s, y = pairs[-1]
        share = s @ gradient / (s @ y)
        inner = self.direction(gradient - share * y, pairs[:-1])
        solution = inner + s * (share - y @ inner / (s @ y))
        return solution

    def advance(self, patience: int) -> None:
        h, change = self.step, self.step * self.velocity
        pairs: list[tuple[Array, Array]] = []
        last = None
        for _ in range(200):
            now = self.strained(self.u + change)
            force = self.force_form.assemble(self.basis, P=product(now["F"], now["S"]))[self.free]
            gradient = (self.mass @ (4 / h**2 * (change - h * self.velocity))
                        + force + self.force - 2 * self.weight)
            if last:
                pairs.append((change - last[0], gradient - last[1]))
            if self.factor is None or len(pairs) >= patience:
                stiffness = self.stiffness_form.assemble(self.basis, **now)[self.free][:, self.free]
                self.factor, pairs = splu(
                    (stiffness + 4 / h**2 * self.mass).tocsc(), permc_spec="MMD_AT_PLUS_A",
                    diag_pivot_thresh=0, options={"SymmetricMode": True}), []
            move = self.direction(gradient, pairs)
            if last and not np.sqrt(np.mean(move**2) * 3) > self.tolerance * h * beam.SIDES[0]:
                break
            last, change = (change, gradient), change - move
        self.u, self.velocity, self.force = self.u + change, 2 / h * change - self.velocity, force


def run_scikit_fem(job: dict[str, Any], mesh: Any) -> tuple[float, Array]:
    solver = Newmark(mesh, job["step"], job["tolerance"])
    frames, start = [], time.perf_counter()
    for _ in range(job["frames"]):
        for _ in range(round(job["frame"] / job["step"])):
            solver.advance(job["patience"])
        frames.append(mesh["points"] + solver.whole(solver.u).reshape(-1, 3))
    return time.perf_counter() - start, np.array(frames)


def main() -> None:
    job = json.loads(sys.argv[1])
    run = run_scikit_fem if job["method"] == "Newmark" else run_mujoco
    seconds, frames = run(job, dict(np.load(sys.argv[2])))
    np.savez(sys.argv[3], seconds=seconds, frames=frames)


if __name__ == "__main__":
    main()
