// From a body's coefficients to its points: x = X + sum of N q, and F = I + sum of q (grad N)^T.
// A frame is 12 numbers: each column of F, followed by one coordinate of the frame's origin.

/** @type {(rest: Float32Array, values: Float32Array, q: Float32Array, points: Float32Array) => void} */
export function skin(rest, values, q, points) {
  for (let p = 0, k = 0; p < points.length; p += 3) {
    let x = rest[p], y = rest[p + 1], z = rest[p + 2];
    for (let a = 0; a < q.length; a += 3, k++) {
      const value = values[k];
      x += value * q[a];
      y += value * q[a + 1];
      z += value * q[a + 2];
    }
    points[p] = x;
    points[p + 1] = y;
    points[p + 2] = z;
  }
}

/** @type {(keys: FrameKeys, q: Float32Array, frames: Float32Array) => void} */
export function moveFrames({origins, start, node, weights}, q, frames) {
  for (let f = 0; 3 * f < origins.length; f++) {
    let xx = 1, yx = 0, zx = 0, xy = 0, yy = 1, zy = 0, xz = 0, yz = 0, zz = 1;
    let ox = origins[3 * f], oy = origins[3 * f + 1], oz = origins[3 * f + 2];
    for (let k = start[f], end = start[f + 1]; k < end; k++) {
      const a = 3 * node[k], x = q[a], y = q[a + 1], z = q[a + 2];
      const value = weights[4 * k], dx = weights[4 * k + 1], dy = weights[4 * k + 2], dz = weights[4 * k + 3];
      ox += value * x; xx += x * dx; xy += x * dy; xz += x * dz;
      oy += value * y; yx += y * dx; yy += y * dy; yz += y * dz;
      oz += value * z; zx += z * dx; zy += z * dy; zz += z * dz;
    }
    const at = 12 * f;
    frames[at] = xx; frames[at + 1] = yx; frames[at + 2] = zx; frames[at + 3] = ox;
    frames[at + 4] = xy; frames[at + 5] = yy; frames[at + 6] = zy; frames[at + 7] = oy;
    frames[at + 8] = xz; frames[at + 9] = yz; frames[at + 10] = zz; frames[at + 11] = oz;
  }
}

/** @type {(rest: Float32Array, keys: FrameKeys, frames: Float32Array, points: Float32Array) => void} */
export function follow(rest, {origins, follows}, frames, points) {
  for (let p = 0; 3 * p < points.length; p++) {
    const f = follows ? follows[p] : p;
    const x = rest[3 * p] - origins[3 * f], y = rest[3 * p + 1] - origins[3 * f + 1];
    const z = rest[3 * p + 2] - origins[3 * f + 2];
    for (let i = 0, at = 12 * f; i < 3; i++)
      points[3 * p + i] = frames[at + 4 * i + 3] + frames[at + i] * x + frames[at + 4 + i] * y + frames[at + 8 + i] * z;
  }
}

/**
 * Writes a splat's three axes, as the columns of a frame are written.
 * @type {(rotations: ArrayLike<number>, scales: Float32Array, splat: number, into: Float32Array, at: number) => void}
 */
export function writeAxes(rotations, scales, splat, into, at) {
  const w = rotations[4 * splat], x = rotations[4 * splat + 1];
  const y = rotations[4 * splat + 2], z = rotations[4 * splat + 3];
  const s = 2 / (w * w + x * x + y * y + z * z);
  const a = scales[3 * splat], b = scales[3 * splat + 1], c = scales[3 * splat + 2];
  into[at] = a * (1 - s * (y * y + z * z));
  into[at + 1] = a * s * (x * y + w * z);
  into[at + 2] = a * s * (x * z - w * y);
  into[at + 4] = b * s * (x * y - w * z);
  into[at + 5] = b * (1 - s * (x * x + z * z));
  into[at + 6] = b * s * (y * z + w * x);
  into[at + 8] = c * s * (x * z + w * y);
  into[at + 9] = c * s * (y * z - w * x);
  into[at + 10] = c * (1 - s * (x * x + y * y));
}
