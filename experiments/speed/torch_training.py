"""Simplicits training in PyTorch, in several forms, for training.py. It prints JSON.

The folder holds Supple's first and last parameters, and the batches that it drew between them.
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor

ELASTIC_WEIGHT, ORTHOGONALITY_WEIGHT, RATE = 1e7, 1e6, 1e-3
NUDGE = 1e-3  # of central differences
WARM_UP, TRIAL_STEPS = 3, 12

Layers = list[tuple[Tensor, Tensor]]  # each a matrix [out, in] and biases
Product = Callable[[Tensor, Tensor], Tensor]  # rows [n, in] by such a matrix
Field = Callable[[Layers, Tensor, Product], Tensor]  # [value and three derivatives, point, mode]
Loss = Callable[[Layers, Tensor, Tensor, Tensor], Tensor]


def by_mkl(rows: Tensor, matrix: Tensor) -> Tensor:
    return rows @ matrix.T


def onednn_product(rows: Tensor, matrix: Tensor) -> Tensor:
    return torch.ops.mkldnn._linear_pointwise(rows, matrix, None, "none", [], "")


def onednn_backward(context: Any, adjoint: Tensor) -> tuple[Tensor, Tensor]:
    rows, matrix = context.saved_tensors
    return by_onednn(adjoint, matrix.T.contiguous()), adjoint.T @ rows


# On some processors oneDNN multiplies twice as fast as MKL, which `@` uses. The compiler takes its
# product only for constant matrices, unless that is hidden in an operator.
by_onednn = torch.library.custom_op("speed::product", onednn_product, mutates_args=())
by_onednn.register_fake(by_mkl)
by_onednn.register_autograd(
    onednn_backward, setup_context=lambda ctx, inputs, output: ctx.save_for_backward(*inputs))


def by_convolution(rows: Tensor, matrix: Tensor) -> Tensor:
    """With 16 images or more, oneDNN does all three products of a 1 x 1 convolution."""
    images = rows.view(16, 1, -1, rows.shape[1]).permute(0, 3, 1, 2)
    result = torch.nn.functional.conv2d(images, matrix[:, :, None, None])
    return result.permute(0, 2, 3, 1).reshape(len(rows), -1)


def values(layers: Layers, x: Tensor) -> Tensor:
    for matrix, bias in layers[:-1]:
        x = torch.nn.functional.elu(torch.nn.functional.linear(x, matrix, bias))
    return torch.nn.functional.linear(x, *layers[-1])


def by_differences(layers: Layers, x: Tensor, product: Product) -> Tensor:
    steps = NUDGE * torch.eye(3)[:, None]
    seven = values(layers, torch.cat([x[None], x + steps, x - steps]))
    return torch.cat([seven[:1], (seven[1:4] - seven[4:]) / (2 * NUDGE)])


def by_autograd(layers: Layers, x: Tensor, product: Product) -> Tensor:
    def along(axis: Tensor) -> Any:
        return torch.func.jvp(lambda at: values(layers, at), (x,), (axis.expand_as(x),))
    value, slopes = torch.func.vmap(along, out_dims=(None, 0))(torch.eye(3))
    return torch.cat([value[None], slopes])


def by_tangents(layers: Layers, x: Tensor, product: Product) -> Tensor:
    first, bias = layers[0]
    z, tangents = torch.addmm(bias, x, first.T), first.T[:, None]
    for matrix, bias in layers[1:]:
        slope = z.clamp(max=0).exp()
        rows = torch.cat([torch.where(z < 0, slope - 1, z)[None], slope * tangents])
        value, tangents = product(rows.flatten(0, 1), matrix).view(4, len(x), -1).split([1, 3])
        z = value[0] + bias
    return torch.cat([z[None], tangents])


def energy(h: list[list[Tensor]], mu: Tensor, lame: Tensor, share: Tensor) -> Tensor:
    """Of the displacement gradient. Nothing cancels, so single precision is enough."""
    (a, b, c), (d, e, f), (g, k, m) = h
    trace, crossed = a + e + m, b * d + c * g + f * k
    diagonal, beside = a * a + e * e + m * m, b * b + c * c + d * d + f * f + g * g + k * k
    linear = mu * (diagonal + beside / 2 + crossed) + lame / 2 * trace * trace
    rest = (a * e + a * m + e * m - crossed
            + a * (e * m - f * k) - b * (d * m - f * g) + c * (d * k - e * g))
    neo_hookean = mu * ((diagonal + beside) / 2 - rest) + (lame + mu) / 2 * (trace + rest) ** 2
    return (1 - share) * linear + share * neo_hookean


def loss_of(field: Field, product: Product) -> Loss:
    def loss(layers: Layers, samples: Tensor, transforms: Tensor, share: Tensor) -> Tensor:
        """Samples are [point, 9], and transforms [3, transform, 4, weight]."""
        x, columns, points = samples[:, :3].contiguous(), samples.T.contiguous(), len(samples)
        value, slopes = field(layers, x, product).split([1, 3])
        value = torch.nn.functional.pad(value[0], (1, 0), value=1)
        ramp = columns[3, :, None]
        weights = ramp * value
        slopes = ramp * torch.nn.functional.pad(slopes, (1, 0)) + columns[4:7, :, None] * value
        flat = transforms.flatten(0, 2)
        blend = (flat @ weights.T).view(3, -1, 4, points)
        change = (flat @ slopes.flatten(0, 1).T).view(3, -1, 4, 3, points)
        place = torch.nn.functional.pad(columns[:3], (0, 0, 0, 1), value=1)
        h = blend[:, :, :3] + (change * place[:, None]).sum(2)
        elastic = energy([list(row.unbind(1)) for row in h], columns[7], columns[8], share).mean()
        error = weights.T @ weights / points - torch.eye(weights.shape[1])
        return ELASTIC_WEIGHT * elastic + ORTHOGONALITY_WEIGHT * error.square().mean()
    return loss


FORMS: dict[str, tuple[Field, Product, bool]] = {
    "central differences and autograd, as in Kaolin": (by_differences, by_mkl, False),
    "forward-mode autograd": (by_autograd, by_mkl, False),
    "tangents by hand": (by_tangents, by_mkl, False),
    "tangents by hand, compiled": (by_tangents, by_mkl, True),
    "tangents by hand, compiled, oneDNN's products": (by_tangents, by_onednn, True),
    "tangents by hand, compiled, oneDNN's convolutions": (by_tangents, by_convolution, True),
}


class Course:
    def __init__(self, folder: Path) -> None:
        self.arrays = {name: torch.from_numpy(array)
                       for name, array in np.load(folder / "course.npz").items()}
        self.steps = len(self.arrays["picks"]) - 1  # the last batch is kept for scoring

    def layers(self, name: str) -> Layers:
        sizes, rest, layers = self.arrays["sizes"].tolist(), self.arrays[name], []
        for inputs, outputs in zip(sizes, sizes[1:]):
            matrix, bias, rest = rest.tensor_split([inputs * outputs, (inputs + 1) * outputs])
            layers.append((matrix.view(inputs, outputs).T.contiguous().requires_grad_(),
                           bias.clone().requires_grad_()))
        return layers

    def batch(self, step: int) -> tuple[Tensor, Tensor, Tensor]:
        return (self.arrays["pool"].index_select(0, self.arrays["picks"][step]),
                self.arrays["transforms"][step], torch.tensor(min(step / (self.steps - 1), 1.0)))

    def train(self, loss: Loss, steps: int) -> tuple[Layers, list[float]]:
        """Returns the seconds of each step too."""
        layers, times = self.layers("first"), []
        adam = torch.optim.Adam([part for layer in layers for part in layer], RATE, fused=True)
        for step in range(steps):
            start = time.perf_counter()
            adam.zero_grad()
            loss(layers, *self.batch(step)).backward()
            adam.step()
            times.append(time.perf_counter() - start)
        return layers, times

    def score(self, layers: Layers) -> float:
        with torch.no_grad():
            return float(loss_of(by_tangents, by_mkl)(layers, *self.batch(self.steps)))


def main() -> None:
    course, most, rounds = Course(Path(sys.argv[1])), int(sys.argv[2]), int(sys.argv[3])
    torch.set_flush_denormal(True)
    torch._dynamo.config.recompile_limit = 64
    trials: dict[str, dict[int, float]] = {name: {} for name in FORMS}
    losses: dict[tuple[str, int], Loss] = {}
    failures = {}
    for threads in sorted({1, most}):
        torch.set_num_threads(threads)
        for name, (field, product, is_compiled) in FORMS.items():
            loss = loss_of(field, product)
            losses[name, threads] = torch.compile(loss, dynamic=False) if is_compiled else loss
            try:
                times = course.train(losses[name, threads], WARM_UP + TRIAL_STEPS)[1]
                trials[name][threads] = float(np.median(times[WARM_UP:]))
            except RuntimeError as error:
                failures[name] = str(error).strip().splitlines()[0]
            print(name, threads, trials[name].get(threads), file=sys.stderr, flush=True)
    _, name, threads = min((seconds, name, threads) for name, found in trials.items()
                           for threads, seconds in found.items())
    torch.set_num_threads(threads)
    runs = [course.train(losses[name, threads], course.steps) for _ in range(rounds)]
    print(json.dumps({
        "trials": trials, "failures": failures, "form": name, "threads": threads,
        "seconds": min(sum(times) for _, times in runs) / course.steps,
        "first": course.score(course.layers("first")), "ours": course.score(course.layers("last")),
        "theirs": course.score(runs[0][0])}))


if __name__ == "__main__":
    main()
