// A simulated WebXR device with two eyes and two controllers, which draws to the page's own canvas.
// It has only the calls of the specification that a plain immersive session needs.
'use strict';
{
  const at = (x, y, z) => ({matrix: Float32Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1)});
  const controllers = [-0.3, 0.3].map(x => ({targetRaySpace: at(x, -0.3, 0)}));

  class Session extends EventTarget {
    constructor() {
      super();
      this.inputSources = controllers.slice();
      this.frames = 0;
    }
    updateRenderState(state) {
      this.state = state;
    }
    async requestReferenceSpace(type) {
      if (!['local', 'viewer'].includes(type)) throw new DOMException(type, 'NotSupportedError');
      return {};
    }
    view(side) {
      const {depthNear: near, depthFar: far, baseLayer} = this.state, {width, height} = baseLayer.getViewport({side});
      return {side, transform: at(0.064 * (side - 0.5), 0, 0), projectionMatrix: Float32Array.of(
        1.2 * height / width, 0, 0, 0, 0, 1.2, 0, 0,
        0, 0, (near + far) / (near - far), -1, 0, 0, 2 * near * far / (near - far), 0)};
    }
    requestAnimationFrame(callback) {
      return window.requestAnimationFrame(time => {
        if (this.hasEnded) return;
        callback(time, {getViewerPose: () => ({transform: at(0, 0, 0), views: [this.view(0), this.view(1)]}),
          getPose: space => ({transform: space})});
        this.frames++;
      });
    }
    async end() {
      this.hasEnded = true;
      this.dispatchEvent(new Event('end'));
    }
  }

  window.headset = {
    move: (hand, place) => Object.assign(controllers[hand].targetRaySpace, at(...place)),
    signal: (hand, type) =>
      window.headset.session.dispatchEvent(Object.assign(new Event(type), {inputSource: controllers[hand]})),
  };
  Object.defineProperty(navigator, 'xr', {value: Object.assign(new EventTarget(), {
    isSessionSupported: async mode => mode === 'immersive-vr',
    requestSession: async () => {
      if (!navigator.userActivation.isActive) throw new DOMException('it needs a click', 'SecurityError');
      return window.headset.session = new Session();
    },
  })});
  WebGL2RenderingContext.prototype.makeXRCompatible = async function () {
    this.isCompatible = true;
  };
  window.XRWebGLLayer = class {
    constructor(session, gl) {
      if (!gl.isCompatible) throw new DOMException('the context is not compatible', 'InvalidStateError');
      this.canvas = gl.canvas;
      this.framebuffer = null;
    }
    getViewport({side}) {
      const width = this.canvas.width >> 1;
      return {x: side * width, y: 0, width, height: this.canvas.height};
    }
  };
}
