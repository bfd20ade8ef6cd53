// One case for each shape that a model file can take. Add to them; a saved model is never made again.
import { formatSpecs } from "@foldwise/core";
import { learnPds } from "@foldwise/preprocess-axis";
import { DATA } from "./data.js";

export interface Case {
  readonly name: string;
  readonly data: keyof typeof DATA;
  readonly preprocess: string;
  readonly method: string;
}

const nameOf = (spec: string): string => spec.replace(/\(.*/s, "");

/** Each entry is a method, or a name and a method. */
function methods(data: Case["data"], ...entries: (string | [string, string])[]): Case[] {
  return entries.map((entry) => {
    const [name, method] = typeof entry === "string" ? [nameOf(entry), entry] : entry;
    return { name, data, preprocess: "none", method };
  });
}

function steps(data: Case["data"], ...entries: [name: string, chain: string][]): Case[] {
  return entries.map(([name, preprocess]) => ({ name, data, preprocess, method: "pls(components=2)" }));
}

const withSettings = (settings: string, names: string): string[] =>
  names.split(" ").map((name) => `${name}(${settings})`);
const family = (name: string): [string, string] => [
  `additive-${name}`,
  `functional-additive(family=${name},terms=[{kind=intercept,responseBasisSize=5},{kind=linear,of=age}])`,
];

const { x, axis } = DATA.spectra;
const shifted = x.map((row) => row.map((value) => 1.1 * value + 0.2));
const PDS = formatSpecs([learnPds({ primary: { x: shifted, axis }, secondary: { x, axis } }, { window: 3 })]);
const SHORT_PATH = "penalties=[0.5,0.1,0.01]";
const SHORT_CHAIN = "draws=40,burnIn=20";
const TERMS = [
  "{kind=intercept,responseBasisSize=5}",
  "{kind=smooth,of=age,and=dose,basisSize=4,constant=true}",
  "{kind=linear,of=sex}",
  "{kind=linear,of=knee,lag=2}",
  "{kind=integral,of=hip,lag=0}",
  "{kind=smooth-integral,of=knee,constant=true}",
  "{kind=linear,of=y,lag=2}",
  "{kind=random,of=id}",
];

const BLEND = [
  '{preprocess=snv,method="pls(components=3)",counts=[2,3],weights=[0.1,0.2]}',
  '{preprocess="range(from=2,to=9,positions=true)",method="kernel-pls(sigma=3,components=4,scale=x)",counts=[2,4],weights=[0.2,0.1]}',
  '{method="local-pls(neighbours=8,components=2,compress=4)",counts=[2],weights=[0.2]}',
];
const ROOT = '{response=1,method="pls(components=2)",root=true,counts=[1,2],weights=[0.1,0.1]}';

export const CASES: readonly Case[] = [
  ...methods("spectra", `blend(members=[${BLEND}])`, "local-pls(components=2)"),
  ...methods("classes", `blend-da(members=[${BLEND},${ROOT}])`),
  ...steps("spectra", ["scale-columns", `scale-columns(factors=[${x[0].map((_, k) => k + 1)}])`]),
  ...methods(
    "responses",
    "pls(components=3,scale=xy)",
    ...withSettings(
      "components=2",
      "simpls pcr spls em-pls envelope-pls e-spls me-spls two-stage-spls penalized-pls",
    ),
    "ridge(penalties=[1,0.01])",
  ),
  ...methods(
    "spectra",
    ...withSettings("components=2", "kernel-pls pls-criterion functional-pcr apls face-pcr"),
    ...withSettings("components=2,resamples=3", "sensitivity-pls sensitivity-kernel-pls"),
    ...withSettings(
      "components=2,basisSize=6",
      "spline-fpls sparse-fpls robust-fpls robust-sparse-fpls fun-pls spa-fun-pls",
    ),
    "functional-pls(components=3,compareOls=true)",
    "kernel-ridge(kernel=polynomial)",
    ["kernel-pls-gmdl", "kernel-pls(criterion=gmdl,components=3)"],
    "direct-kernel-pls(components=2,landmarks=8)",
    "direct-kernel-ridge",
    "penalized-spline",
    `truncated-linear(${SHORT_PATH})`,
    ["additive-scalar", "functional-additive"],
  ),
  ...methods(
    "classes",
    ...withSettings("components=2", "pls-da kernel-pls-da direct-kernel-pls-da"),
    "kernel-ridge-da",
    "direct-kernel-ridge-da",
  ),
  ...methods("scalars", "additive-pls(components=2,basisSize=5)"),
  ...methods("sparse", ...withSettings("gridSize=11", "pleass pace")),
  ...methods(
    "curves",
    ...withSettings(`${SHORT_PATH},basisSize=6,roughness=1e-4,lassoShare=0.5`, "fdos faddos"),
  ),
  ...methods(
    "mixed",
    ...withSettings(`${SHORT_PATH},basisSize=5`, "group-lasso group-elastic-net functional-ridge"),
    "functional-least-squares(basis=fourier,basisSize=5)",
    `group-additive(${SHORT_PATH},basisSize=5,landmarks=6)`,
    ["fasten-scalar", `fasten(${SHORT_PATH})`],
    ["functional-pls-mixed", "functional-pls(components=2)"],
  ),
  ...methods(
    "responses",
    ["space-own", "simpls(components=2,scale=x)"],
    ["space-principal", "pcr(components=2)"],
  ),
  ...methods("mixed", ["space-columns", `group-lasso(${SHORT_PATH},basisSize=5)`]),
  ...methods("sparse", ["space-none", "pace(gridSize=11)"]),
  ...methods("curveClasses", `group-logistic(${SHORT_PATH},basisSize=5)`),
  ...methods("running", "running-probability(basisSize=5)"),
  ...methods(
    "curveOnCurve",
    `fasten(${SHORT_PATH})`,
    ["group-lasso-surface", `group-lasso(${SHORT_PATH},basisSize=5,responseBasisSize=5)`],
    `wavelet-historical(wavelet=haar,levels=2,${SHORT_CHAIN})`,
  ),
  ...methods(
    "covariates",
    `flame(${SHORT_PATH})`,
    `hierarchical-fosr(basisSize=5,${SHORT_CHAIN})`,
    `functional-quantile(wavelet=haar,${SHORT_CHAIN})`,
    "pointwise-quantile(resamples=40)",
    family("gaussian"),
    family("scaled-t"),
    [
      "additive-residual",
      "functional-additive(terms=[{kind=smooth,of=age,basisSize=4,constant=true},{kind=residual}])",
    ],
  ),
  ...methods("twoResponses", [
    "hierarchical-fosr-variational",
    "hierarchical-fosr(inference=variational,basisSize=5)",
  ]),
  ...methods("network", "network-lasso(coordinates=[place],neighbours=3,penalty=0.01,fusions=[1,0.01])"),
  ...methods("everything", ["additive-terms", `functional-additive(terms=[${TERMS}])`]),
  ...methods("positive", family("gamma")),
  ...methods("shares", family("beta")),
  ...methods("binary", family("binomial")),
  ...methods(
    "counts",
    ...["poisson", "negative-binomial", "tweedie", "zero-inflated-poisson", "ordered"].map(family),
  ),
  ...steps(
    "spectra",
    ["steps-scatter", "msc,emsc,normalize,snv"],
    ["steps-filters", "savgol(window=5),detrend,norris(gap=1,segment=1)"],
    ["steps-baselines", "als(penalty=100),whittaker(penalty=100)"],
    ["steps-axis", `${PDS},range(from=4),resample(count=9)`],
    ["kernel-columns", `kernel-columns(sigma=4,spectra=[${x.slice(0, 3)}])`],
    ["penalized-pca", "penalized-pca(components=3)"],
    ["functional-pls-scores", "functional-pls-scores(components=3)"],
    ["fpca-scores-derivative", "fpca-scores(components=3,derivative=1,basisSize=8)"],
    ["fpca-scores-plain", "fpca-scores(components=3,method=plain)"],
  ),
  ...steps(
    "gaps",
    ["smooth", "smooth"],
    ["fill-gaps", "fill-gaps(basisSize=8)"],
    ["fpca-scores", "fpca-scores(components=2,basisSize=8)"],
  ),
  ...steps("sparse", ["fpca-scores-pace", "fpca-scores(components=2,method=pace)"]),
  ...steps(
    "mixed",
    ["steps-each-curve", "msc,savgol(window=5)"],
    ["fpca-scores-joint", "fpca-scores(components=3,joint=true,basisSize=8)"],
  ),
];
