// face-run CURVES POINTS: one FACE in a fresh process. Making the curves is not timed; checking them and compiling are.
import { createRandom } from "@foldwise/core";
import { fpca } from "@foldwise/functional";
import { zeros } from "@foldwise/linalg";

export interface FaceRun {
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** Resident memory: before the curves were made, and at its peak. */
  readonly startBytes: number;
  readonly peakBytes: number;
  readonly noiseVariance: number;
}

const [curves, points] = process.argv.slice(2).map(Number);
const startBytes = process.memoryUsage.rss();
const random = createRandom(1);
const axis = new Float64Array(points).map((_, j) => (j + 1) / points);
const [first, second, third] = [1, 2, 3].map((turns) => axis.map((t) => Math.sin(2 * Math.PI * turns * t)));
const x = zeros(curves, points);
for (let i = 0; i < curves; i++) {
  const [a, b, c] = [random.normal(), random.normal() / 2, random.normal() / 4];
  // Uniform noise of variance 1.
  for (let j = 0; j < points; j++)
    x.data[i * points + j] =
      a * first[j] + b * second[j] + c * third[j] + Math.sqrt(12) * (random.uniform() - 0.5);
}

const [started, cpu] = [performance.now(), process.cpuUsage()];
const { noiseVariance } = fpca({ x, axis });
const { user, system } = process.cpuUsage(cpu);
const run: FaceRun = {
  seconds: (performance.now() - started) / 1000,
  cpuSeconds: (user + system) / 1e6,
  startBytes,
  peakBytes: 1024 * process.resourceUsage().maxRSS,
  noiseVariance,
};
console.log(JSON.stringify(run));
