import { layerProblems } from "./layer-rules.js";
import { ROOT } from "./workspace.js";

const problems = layerProblems(ROOT);
console.log(problems.join("\n") || "The layering holds.");
process.exitCode = problems.length > 0 ? 1 : 0;
