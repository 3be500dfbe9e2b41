// Programs, and arrays that shaders read as textures.

/** @typedef {WebGL2RenderingContext} GL */

export const TABLE_WIDTH = 2048;

export class Program {
  /** @param {GL} gl @param {string[]} sources of the vertex and the fragment shader */
  constructor(gl, sources) {
    this.gl = gl;
    this.program = /** @type {WebGLProgram} */ (gl.createProgram());
    const shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((kind, k) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, sources[k]);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
      return shader;
    });
    gl.linkProgram(this.program);
    if (!gl.getProgramParameter(this.program, gl.LINK_STATUS))
      throw new Error([...shaders.map(s => gl.getShaderInfoLog(s)), gl.getProgramInfoLog(this.program)].join(' '));
    this.uniforms = Array.from({length: gl.getProgramParameter(this.program, gl.ACTIVE_UNIFORMS)}, (_, k) => {
      const {name, type} = /** @type {WebGLActiveInfo} */ (gl.getActiveUniform(this.program, k));
      return {name, type, location: gl.getUniformLocation(this.program, name)};
    });
  }

  /** @param {Record<string, any>} values of its uniforms, among any others */
  use(values) {
    const {gl} = this;
    gl.useProgram(this.program);
    let unit = 0;
    for (const {name, type, location} of this.uniforms) {
      const value = values[name];
      if (type === gl.FLOAT_MAT4) gl.uniformMatrix4fv(location, false, value);
      else if (type === gl.FLOAT_VEC3) gl.uniform3fv(location, value);
      else if (type === gl.FLOAT_VEC2) gl.uniform2fv(location, value);
      else if (type === gl.FLOAT) gl.uniform1f(location, value);
      else if (type === gl.INT || type === gl.BOOL) gl.uniform1i(location, Number(value));
      else {
        gl.activeTexture(gl.TEXTURE0 + unit);
        gl.bindTexture(gl.TEXTURE_2D, value);
        gl.uniform1i(location, unit++);
      }
    }
  }
}

/** @type {(gl: GL, filter: number) => WebGLTexture} It is left bound. */
export function createTexture(gl, filter) {
  const texture = /** @type {WebGLTexture} */ (gl.createTexture());
  gl.bindTexture(gl.TEXTURE_2D, texture);
  for (const key of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(gl.TEXTURE_2D, key, filter);
  for (const key of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(gl.TEXTURE_2D, key, gl.CLAMP_TO_EDGE);
  return texture;
}

/** @template {Float32Array | Int16Array | Uint32Array | Uint8Array} Items */
export class Table {
  /**
   * @param {GL} gl
   * @param {new (length: number) => Items} Kind
   * @param {number} channels
   * @param {number[]} formats the internal one, that of the data, and its type
   * @param {number} texels
   */
  constructor(gl, Kind, channels, formats, texels) {
    this.gl = gl;
    this.formats = formats;
    this.rows = Math.max(Math.ceil(texels / TABLE_WIDTH), 1);
    if (this.rows > gl.getParameter(gl.MAX_TEXTURE_SIZE)) throw new Error('too many splats for this graphics card');
    this.items = new Kind(channels * TABLE_WIDTH * this.rows);
    this.texture = createTexture(gl, gl.NEAREST);
    gl.texStorage2D(gl.TEXTURE_2D, 1, formats[0], TABLE_WIDTH, this.rows);
  }

  upload() {
    const {gl} = this;
    gl.bindTexture(gl.TEXTURE_2D, this.texture);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, TABLE_WIDTH, this.rows, this.formats[1], this.formats[2], this.items);
  }
}
