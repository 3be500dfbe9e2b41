// What the packets hold, and the part of WebXR that the page uses. Only the type checker reads this.

type Vector = number[];
/** 4 x 4, by columns. */
type Matrix = ArrayLike<number>;
interface Ray { origin: Vector; direction: Vector }
interface Eye { view: Matrix; projection: Matrix; position: Vector; viewport: number[] }
interface Marker { at: Vector; colour: Vector; radius: number }

interface SurfaceKeys {
  rest: Float32Array; triangles: Uint32Array; colour: Vector; colours?: Uint8Array; radius: number;
}
interface SplatKeys {
  moving: number; degree: number; covariance: string; turns: boolean; stretch: number;
  scales: Float32Array; rotations: Float32Array; opacities: Float32Array; harmonics: Int16Array;
}
interface FrameKeys {
  origins: Float32Array; start: Uint32Array; node: Uint32Array; weights: Float32Array; follows?: Uint32Array;
}
interface BodyKeys extends SurfaceKeys {
  name: string; size: number; yields: boolean;
  splats?: SplatKeys; skin?: Float32Array; frames?: FrameKeys; weights?: Int8Array;
}
interface PlaneKeys { point: Vector; normal: Vector; checker: number }
interface FittingKeys extends SurfaceKeys { obstacle?: number; plane?: PlaneKeys }
interface Knob {
  path: string; group: string; name: string; value: number;
  range: string | null; unit: string | null; help: string | null;
}
interface ScenePacket {
  type: 'scene'; bodies: BodyKeys[]; fittings: FittingKeys[];
  camera: { position: Vector; target: Vector; slope: number; placed: boolean };
  background: Vector; up: Vector; low: Vector; high: Vector; headlight: boolean; flat: boolean;
  times?: number[]; stride?: number; failed?: number; streamed?: boolean; knobs?: Knob[];
}

interface Pose {
  q?: Float32Array; points?: Float32Array; scales?: Uint8Array; rotations?: Int8Array;
  strain?: Uint16Array; plastic?: Uint16Array;
}
interface Status {
  paused: boolean; step_ms: number; pace: number; failure: string; knobs: number[];
  holds: { slot: number; body: number; pinned: boolean; at: Vector }[];
  pins: { body: string; pin: string; at: Vector }[];
}
interface FramePacket {
  type: 'frame'; time: number; bodies: Pose[]; obstacles: (number[] | null)[];
  status?: Status; picture?: Uint8Array; picture_ms?: number;
}
type Packet = ScenePacket | FramePacket | { type: 'welcome'; title: string; runs?: string[] }
  | { type: 'refusal'; cause: string } | { type: 'saved'; path: string };

interface XRTransform { matrix: Float32Array; inverse: XRTransform }
interface XRView { transform: XRTransform; projectionMatrix: Float32Array }
interface XRInput { targetRaySpace: object }
interface XRInputEvent { inputSource: XRInput }
interface XRFrame {
  getViewerPose(space: object): { transform: XRTransform; views: XRView[] } | null;
  getPose(space: object, base: object): { transform: XRTransform } | null;
}
interface XRSession {
  inputSources: Iterable<XRInput>;
  addEventListener(type: string, listener: (event: XRInputEvent) => void): void;
  requestAnimationFrame(callback: (time: number, frame: XRFrame) => void): number;
  requestReferenceSpace(type: string): Promise<object>;
  updateRenderState(state: object): void;
  end(): Promise<void>;
}
declare class XRWebGLLayer {
  constructor(session: XRSession, context: WebGL2RenderingContext);
  framebuffer: WebGLFramebuffer | null;
  getViewport(view: XRView): { x: number; y: number; width: number; height: number };
}
interface Navigator {
  xr?: EventTarget & {
    isSessionSupported(mode: string): Promise<boolean>;
    requestSession(mode: string): Promise<XRSession>;
  };
}
interface WebGL2RenderingContext { makeXRCompatible(): Promise<void> }
