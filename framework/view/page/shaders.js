// GLSL. The light follows render/shade.c, and splats are drawn as by Kerbl et al. (2023).
import {TABLE_WIDTH} from './gl.js';

const HEAD = `#version 300 es
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp isampler2D;
precision highp usampler2D;
precision highp sampler2DShadow;
uniform mat4 view, projection, toShadow;
uniform vec2 pixels;
uniform vec3 eye, up, sun, background;
uniform bool headlight;
uniform float texel; // of the shadow map, in metres
`;

const SHADOW = `
uniform sampler2DShadow shadow;
float sunlit(vec3 point, float spread) {
  vec3 at = 0.5 * (toShadow * vec4(point, 1)).xyz + 0.5;
  if (headlight || max(abs(at.x - 0.5), abs(at.y - 0.5)) > 0.49) return 1.0;
  vec2 gap = spread / vec2(textureSize(shadow, 0));
  float sum = 0.0;
  for (int i = -1; i <= 1; i++)
    for (int j = -1; j <= 1; j++)
      sum += textureLod(shadow, vec3(at.xy + gap * vec2(i, j), min(at.z, 0.9999)), 0.0);
  return sum / 9.0;
}`;

const LIGHT = SHADOW + `
out vec4 colour;
vec3 light(vec3 paint, vec3 point, vec3 normal, float lift) {
  vec3 back = normalize(eye - point);
  float facing = max(dot(normal, back), 0.0);
  if (headlight) return (0.3 + 0.7 * facing * facing) * paint;
  float direct = max(dot(normal, sun), 0.0) * sunlit(point + (lift + 3.0 * texel) * normal, 1.5);
  float sky = 0.5 + 0.5 * dot(normal, up), gleam = pow(max(dot(normal, normalize(sun + back)), 0.0), 32.0);
  return sqrt(paint * paint * (0.56 * direct + 0.42 * sky + 0.17 * (0.5 + facing)) + 0.12 * direct * gleam);
}`;

const SOLID = HEAD + `
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 ownNormal;
layout(location = 2) in vec3 ownPaint;
uniform mat4 model;
uniform float radius;
out vec3 point, smoothNormal, paint;
void main() {
  point = (model * vec4(position, 1)).xyz;
  smoothNormal = mat3(model) * ownNormal;
  paint = ownPaint;
  gl_Position = projection * view * vec4(point, 1);
  gl_PointSize = max(radius * length(view[0].xyz) * projection[1][1] * pixels.y / gl_Position.w, 1.5);
}`;

const PLANE = HEAD + `
uniform mat4 model; // its y is the normal
uniform vec3 middle;
uniform float reach;
out vec3 point;
out vec2 pattern;
void main() {
  pattern = (transpose(mat3(model)) * (middle - model[3].xyz)).xz +
            reach * vec2(2 * (gl_VertexID >> 1) - 1, 2 * (gl_VertexID & 1) - 1);
  point = (model * vec4(pattern.x, 0, pattern.y, 1)).xyz;
  gl_Position = projection * view * vec4(point, 1);
}`;

// A splat's shape is its axes and its offset in its frame, and then the frame, its opacity, its manner
// and its greatest stretch. Frame 0 stands still.
const SPLAT = HEAD + `
uniform sampler2D shapes, frames;
const int FULL = 0, RIGID = 1, FIXED = 2, TURNS = 4;
ivec2 cell(int index) { return ivec2(index % ${TABLE_WIDTH}, index / ${TABLE_WIDTH}); }
struct Splat { vec3 center; mat3 axes, turn; float opacity; bool moves; };
mat3 rotation(mat3 F) {
  if (determinant(F) < 1e-4) return mat3(1);
  for (int k = 0; k < 5; k++) F = 0.5 * (F + transpose(inverse(F)));
  return F;
}
Splat splat(int index) {
  vec4 a = texelFetch(shapes, cell(4 * index), 0), b = texelFetch(shapes, cell(4 * index + 1), 0),
       c = texelFetch(shapes, cell(4 * index + 2), 0), facts = texelFetch(shapes, cell(4 * index + 3), 0);
  int frame = 3 * int(facts.x), manner = int(facts.z), covariance = manner % TURNS;
  vec4 x = texelFetch(frames, cell(frame), 0), y = texelFetch(frames, cell(frame + 1), 0),
       z = texelFetch(frames, cell(frame + 2), 0);
  mat3 F = mat3(x.xyz, y.xyz, z.xyz), rest = mat3(a.xyz, b.xyz, c.xyz), R = mat3(1);
  if (manner >= TURNS || covariance == RIGID) R = rotation(F);
  mat3 axes = (covariance == RIGID ? R : covariance == FIXED ? mat3(1) : F) * rest;
  for (int k = 0; k < 3 && covariance == FULL; k++)
    axes[k] *= min(facts.w * length(rest[k]) / max(length(axes[k]), 1e-30), 1.0);
  return Splat(vec3(x.w, y.w, z.w) + F * vec3(a.w, b.w, c.w), axes, manner >= TURNS ? R : mat3(1), facts.y, frame > 0);
}
// Its covariance in pixels, as xx, xy and yy.
vec3 spread(Splat s, vec4 clip) {
  mat4 rows = transpose(projection * view);
  vec2 at = clamp(clip.xy / clip.w, -1.3, 1.3);
  vec3 x = (rows[0].xyz - at.x * rows[3].xyz) * s.axes * (0.5 * pixels.x / clip.w),
       y = (rows[1].xyz - at.y * rows[3].xyz) * s.axes * (0.5 * pixels.y / clip.w);
  return vec3(dot(x, x), dot(x, y), dot(y, y));
}`;

const HARMONICS = `
uniform isampler2D harmonics;
uniform int terms;
vec3 radiance(int index, vec3 d) {
  float x = d.x, y = d.y, z = d.z, xx = x * x, yy = y * y, zz = z * z;
  float first = sqrt(3.0), second = sqrt(15.0), outer = sqrt(4.375), mid = sqrt(105.0), inner = sqrt(2.625);
  float Y[16] = float[](1.0, -first * y, first * z, -first * x,
    second * x * y, -second * y * z, sqrt(1.25) * (3.0 * zz - 1.0), -second * x * z, 0.5 * second * (xx - yy),
    -outer * y * (3.0 * xx - yy), mid * x * y * z, -inner * y * (5.0 * zz - 1.0), sqrt(1.75) * z * (5.0 * zz - 3.0),
    -inner * x * (5.0 * zz - 1.0), 0.5 * mid * z * (xx - yy), -outer * x * (xx - 3.0 * yy));
  vec3 sum = vec3(0);
  for (int k = 0; k < terms; k++) sum += Y[k] * vec3(texelFetch(harmonics, cell(terms * index + k), 0).rgb);
  return max(0.5 + sum / (4096.0 * sqrt(12.566371)), 0.0);
}`;

/** The vertex and fragment shader of each program. */
export const SHADERS = {
  surface: [SOLID, HEAD + LIGHT + `
    in vec3 point, smoothNormal, paint;
    void main() {
      vec3 face = normalize(cross(normalize(dFdx(point)), normalize(dFdy(point))));
      vec3 normal = sign(dot(smoothNormal, face)) * smoothNormal + (1.0 - length(smoothNormal)) * face;
      colour = vec4(light(paint, point, normalize(normal), 0.0), 1);
    }`],
  balls: [SOLID, HEAD + LIGHT + `
    uniform float radius;
    in vec3 point, smoothNormal, paint;
    void main() {
      vec2 at = vec2(2, -2) * (gl_PointCoord - 0.5);
      if (dot(at, at) > 1.0) discard;
      vec3 normal = normalize(vec3(at, sqrt(1.0 - dot(at, at))) * mat3(view));
      vec4 clip = projection * view * vec4(point + radius * normal, 1);
      gl_FragDepth = 0.5 + 0.5 * clip.z / clip.w;
      colour = vec4(light(paint, point + radius * normal, normal, radius), 1);
    }`],
  solidShadow: [SOLID, HEAD + 'in vec3 point, smoothNormal, paint; void main() {}'],
  plane: [PLANE, HEAD + SHADOW + `
    uniform vec3 paint, middle;
    uniform float reach, checker;
    in vec3 point;
    in vec2 pattern;
    out vec4 colour;
    void main() {
      vec2 at = pattern / max(checker, 1e-30), wave = abs(mod(at + 0.5, 2.0) - 1.0) - 0.5;
      vec2 sides = clamp(2.0 * wave / fwidth(at), -1.0, 1.0);
      float squares = checker > 0.0 ? sides.x * sides.y * clamp(2.0 - 2.0 * length(fwidth(at)), 0.0, 1.0) : 0.0;
      vec3 lit = paint * (1.0 + 0.022 * squares) * (0.74 + 0.26 * sunlit(point, 2.0));
      colour = vec4(mix(lit, background, smoothstep(0.25, 1.0, distance(point, middle) / reach)), 1);
    }`],
  splats: [SPLAT + HARMONICS + SHADOW + `
    uniform usampler2D order;
    uniform sampler2D tints;
    uniform bool isTinted;
    out vec2 offset; // in deviations
    flat out vec4 paint;
    void main() {
      int index = int(texelFetch(order, cell(gl_VertexID >> 2), 0).r);
      Splat s = splat(index);
      vec4 clip = projection * view * vec4(s.center, 1);
      gl_Position = vec4(0, 0, 2, 1);
      if (clip.z < -clip.w || s.opacity < 1.0 / 255.0) return;
      vec3 c = spread(s, clip) + vec3(0.3, 0, 0.3);
      float mean = 0.5 * (c.x + c.z), apart = length(vec2(0.5 * (c.x - c.z), c.y));
      float angle = apart > 0.0 ? 0.5 * atan(2.0 * c.y, c.x - c.z) : 0.0;
      vec2 deviations = sqrt(max(vec2(mean + apart, mean - apart), 0.3)), along = vec2(cos(angle), sin(angle));
      offset = min(sqrt(2.0 * log(255.0 * s.opacity)), 3.0) * vec2(2 * (gl_VertexID & 1) - 1, (gl_VertexID & 2) - 1);
      vec2 corner = mat2(along, -along.y, along.x) * (deviations * offset);
      gl_Position = clip + vec4(2.0 * clip.w * corner / pixels, 0, 0);
      paint = vec4(isTinted && s.moves ? texelFetch(tints, cell(index), 0).rgb :
                   radiance(index, normalize(s.center - eye) * s.turn), s.opacity);
      // A capture has its own light, so only what stands still gets the bodies' shadow.
      if (!s.moves) paint.rgb *= 0.6 + 0.4 * sunlit(s.center, 2.0);
    }`, HEAD + `
    in vec2 offset;
    flat in vec4 paint;
    out vec4 colour;
    void main() {
      colour = min(paint.a * exp(-0.5 * dot(offset, offset)), 0.99) * vec4(paint.rgb, 1);
    }`],
  // A square that hides as much as the splat does, with holes at random in place of opacity.
  splatShadow: [SPLAT + `
    flat out float cover;
    flat out uint seed;
    void main() {
      Splat s = splat(gl_VertexID);
      gl_Position = projection * view * vec4(s.center, 1);
      vec3 c = spread(s, gl_Position);
      float area = 6.2832 * sqrt(max(c.x * c.z - c.y * c.y, 0.0));
      gl_PointSize = clamp(ceil(sqrt(area)), 1.0, 32.0);
      cover = s.moves ? s.opacity * area / (gl_PointSize * gl_PointSize) : 0.0;
      seed = uint(gl_VertexID);
    }`, HEAD + `
    flat in float cover;
    flat in uint seed;
    void main() {
      uint bits = seed * 747796405u + uint(gl_FragCoord.x) * 2891336453u + uint(gl_FragCoord.y) * 1597334677u;
      bits = (bits ^ bits >> 15) * 2246822519u;
      if (float((bits ^ bits >> 13) & 65535u) >= 65536.0 * cover) discard;
    }`],
  picture: [HEAD + `
    out vec2 at;
    void main() {
      at = vec2(gl_VertexID & 1, gl_VertexID >> 1);
      gl_Position = vec4(2.0 * at.x - 1.0, 1.0 - 2.0 * at.y, 0, 1);
    }`, HEAD + `
    uniform sampler2D picture;
    in vec2 at;
    out vec4 colour;
    void main() { colour = vec4(texture(picture, at).rgb, 1); }`],
};
