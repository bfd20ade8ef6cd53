// Calibrates fat in minced meat from near-infrared spectra. The data's terms are in data/tecator-NOTICE.txt.
import { fileURLToPath } from "node:url";
import { pipeline } from "@foldwise/core";
import { readDataSet } from "@foldwise/io/node";
import { pls } from "@foldwise/pls";
import { savgol } from "@foldwise/preprocess-savgol";
import { snv } from "@foldwise/preprocess-snv";
import { crossValidate, leaveOneOut } from "@foldwise/validate";

const { data } = await readDataSet(fileURLToPath(new URL("../data/tecator.csv", import.meta.url)), {
  y: "fat",
});
const method = pipeline([snv(), savgol({ window: 11, order: 2, derivative: 1 })], pls({ components: 20 }));

const started = performance.now();
const raw = await crossValidate(pls({ components: 20 }), data, { folds: leaveOneOut() });
const cv = await crossValidate(method, data, { folds: leaveOneOut() });
const milliseconds = performance.now() - started;

console.log(
  `Tecator: fat (%) from ${cv.samples} spectra of ${cv.variables} wavelengths. Leave-one-out RMSECV:\n`,
);
console.log("Components      Raw    SNV + 1st derivative");
for (let count = 0; count <= cv.maxComponents; count++) {
  const cells = [raw, cv].map(
    ({ rmsecv, selected }) => rmsecv[count][0].toFixed(4).padStart(9) + (count === selected ? " ←" : "  "),
  );
  console.log(String(count).padStart(10) + cells.join("").trimEnd());
}
console.log(
  `\n${2 * cv.folds} folds in ${milliseconds.toFixed(0)} ms: route ${cv.route}, backend ${cv.backend}. ← marks the count chosen.`,
);

const model = method.fit(data).withComponents(cv.selected);
console.log(
  `The first sample has ${data.y.data[0]}% fat; the final model says ${model.predict(data).data[0].toFixed(1)}%.`,
);
