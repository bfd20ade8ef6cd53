// The settings that the functions and the plugins share. types.ts documents them.
import { SettingError, type SettingSpec } from "@foldwise/core";
import type { CountSettings, FpcaSettings, GapSettings, JointSettings, SplineSettings } from "./types.js";

type Specs<S> = { readonly [Name in keyof S]-?: SettingSpec };

export const METHODS = ["face", "pace", "ssvd", "s-smooth", "plain"] as const;
export const MOST_DERIVATIVE = 4;
/** The work grows as its cube. */
export const MOST_BASIS = 2000;

export const DERIVATIVE_SETTING: SettingSpec = {
  type: "integer",
  min: 0,
  max: MOST_DERIVATIVE,
  default: 0,
  summary: "Which derivative of the curves to take",
};

export const SPLINE_SETTINGS: Specs<SplineSettings> = {
  basisSize: {
    type: "integer",
    min: 2,
    max: MOST_BASIS,
    summary: "B-splines (default: by the points, up to 103)",
  },
  degree: { type: "integer", min: 1, max: 10, summary: "Of the B-splines (default: 3, or derivative + 2)" },
  orders: {
    type: "numbers",
    summary: "Of one or two difference penalties (default: 2, or the two above the derivative)",
  },
  penalty: { type: "number", min: 0, summary: "Weight of the penalty (default: by GCV)" },
  mix: {
    type: "number",
    min: 0,
    max: 1,
    summary: "The first order's share of the penalty (default: by GCV)",
  },
  inflation: {
    type: "number",
    min: 1,
    default: 1,
    summary: "GCV's cost of a degree of freedom; more is smoother",
  },
};

export const GAP_SETTINGS: Specs<GapSettings> = {
  fillShare: {
    type: "number",
    min: 0,
    max: 1,
    summary: "Share of the variance to fill gaps from (default: all above the noise)",
  },
  tolerance: { type: "number", min: 0, default: 1e-3, summary: "Relative change at which gap filling stops" },
  maxIterations: { type: "integer", min: 1, default: 100, summary: "Most rounds of gap filling" },
};

export const COUNT_SETTINGS: Specs<CountSettings> = {
  components: { type: "integer", min: 1, summary: "Components to keep" },
  varianceShare: {
    type: "number",
    min: 0,
    max: 1,
    summary: "Or the share of the variance to keep (default: 0.99)",
  },
};

export const FPCA_SETTINGS: Specs<FpcaSettings> = {
  method: { type: "choice", choices: METHODS, summary: "Default: face, or pace if most values are gaps" },
  ...COUNT_SETTINGS,
  derivative: DERIVATIVE_SETTING,
  scoring: {
    type: "choice",
    choices: ["integration", "blup"],
    summary: "blup shrinks scores for the noise (default: integration)",
  },
  scoreNoise: { type: "number", min: 0, summary: "Noise variance that blup assumes (default: as estimated)" },
  ...SPLINE_SETTINGS,
  ...GAP_SETTINGS,
  bandwidth: {
    type: "number",
    min: 0,
    summary: "pace: half-width of the covariance smoother (default: by GCV)",
  },
  meanBandwidth: { type: "number", min: 0, summary: "pace: the same for the mean (default: by GCV)" },
  orthogonal: {
    type: "boolean",
    default: true,
    summary: "ssvd: make the smoothed functions orthogonal again",
  },
};

export const JOINT_SETTINGS: Specs<JointSettings> = {
  scale: {
    type: "choice",
    choices: ["none", "x"],
    default: "none",
    summary: "Joint: x gives each curve the same total variance",
  },
  curveShare: {
    type: "number",
    min: 0,
    max: 1,
    default: 0.999,
    summary: "Joint: share of each curve's variance that enters",
  },
};

/** The rules that span several settings. */
export function checkFpcaSettings(settings: FpcaSettings & JointSettings): void {
  const { method, derivative = 0, scoring, degree, orders } = settings;
  if (settings.components !== undefined && settings.varianceShare !== undefined)
    throw new SettingError("give components or varianceShare, not both.");
  for (const name of ["varianceShare", "fillShare", "curveShare", "bandwidth", "meanBandwidth"] as const)
    if (settings[name] === 0) throw new SettingError(`${name} must be above 0; received 0.`);
  const isOrder = (order: number): boolean => Number.isInteger(order) && order >= 1 && order <= 6;
  if (orders && !([1, 2].includes(orders.length) && orders.every(isOrder)))
    throw new SettingError(`orders must be one or two whole numbers from 1 to 6; received [${orders}].`);
  if (settings.mix !== undefined && (orders?.length ?? derivative + 1) === 1)
    throw new SettingError("mix needs two orders, such as orders=[2,3].");
  if (settings.scoreNoise !== undefined && scoring !== "blup")
    throw new SettingError('scoreNoise needs scoring "blup".');
  if ((settings.bandwidth ?? settings.meanBandwidth) !== undefined && method !== "pace")
    throw new SettingError('a bandwidth needs the method "pace".');
  if (settings.orthogonal === false && method !== "ssvd")
    throw new SettingError('orthogonal needs the method "ssvd".');
  if (method === "pace") checkPaceSettings(settings);
  if (derivative === 0) return;
  if (method && method !== "face" && method !== "pace")
    throw new SettingError(`a derivative needs the method face or pace; received ${method}.`);
  if (degree !== undefined && degree < derivative + 2)
    throw new SettingError(
      `derivative ${derivative} needs a degree of ${derivative + 2} or more; received ${degree}.`,
    );
  if (scoring === "blup" && settings.scoreNoise === undefined)
    throw new SettingError(
      'the noise of a smoothed derivative cannot be estimated: "blup" needs scoreNoise.',
    );
}

/** Also for when the data, not the user, chose PACE. Only a derivative brings splines into it. */
export function checkPaceSettings(settings: FpcaSettings): void {
  const splines = settings.derivative
    ? []
    : (["basisSize", "degree", "orders", "penalty", "inflation"] as const);
  const stray = [...splines, "fillShare" as const, "tolerance" as const, "maxIterations" as const].find(
    (name) => settings[name] !== undefined && settings[name] !== FPCA_SETTINGS[name].default,
  );
  if (!stray) return;
  throw new SettingError(
    settings.method
      ? `the method pace has no ${stray}.`
      : `most values are gaps, so the method is pace, which has no ${stray}. Leave it out, or name the method face.`,
  );
}
