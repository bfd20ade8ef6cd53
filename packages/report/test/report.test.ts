import { flatten, normalRows, rPls, tecator } from "@fixtures";
import { createRandom, defineEstimator, loadModel, pipeline, saveModel } from "@foldwise/core";
import { pls, plsDa } from "@foldwise/pls";
import { resample } from "@foldwise/preprocess-axis";
import { renderReport } from "@foldwise/report";
import { crossValidate, leaveOneOut } from "@foldwise/validate";
import { expect, test } from "vitest";

async function prepare(method, data, { components, ...options } = {}) {
  const validation = await crossValidate(method, data, { threads: 1, ...options });
  return {
    title: "Title",
    data,
    validation,
    model: method.fit(data).withComponents(components ?? validation.selected),
  };
}

/** Every report must be free of numbers gone wrong and of anything to fetch. */
function render(input) {
  const text = renderReport(input);
  expect(text.match(/.{0,40}(NaN|Infinity|undefined|\[object|https?:|src=).{0,40}/)?.[0]).toBeUndefined();
  return text;
}

const headings = (text) => [...text.matchAll(/<h2>(.*?)<\/h2>/g)].map(([, heading]) => heading);
const figureOf = (text, title) =>
  text
    .split("<figure>")
    .find((part) => part.startsWith(`<h3>${title}`))
    .split("</figure>")[0];
const dotsOf = (figure) =>
  [...figure.matchAll(/cx="(.*?)" cy="(.*?)" r=".*?" data-name="(.*?)"/g)].map(([, x, y, name]) => ({
    x: +x,
    y: +y,
    name,
  }));

function linear(rows, columns, responses = 1) {
  const random = createRandom(1);
  const x = normalRows(random, rows, columns);
  return {
    x,
    y: x.map((row) => Array.from({ length: responses }, (_, m) => row[m % columns] + 0.2 * random.normal())),
  };
}

const GENERIC = ["Out-of-fold predictions", "Number of components", "Spectra"];

test("Tecator's report has every section, R's error, and the same text from a saved model", async () => {
  const input = {
    ...(await prepare(pls(), tecator(), { folds: leaveOneOut(), components: 10 })),
    axisUnit: "nm",
  };
  const text = render(input);
  expect(headings(text).filter((heading) => heading !== "Warnings")).toEqual([
    ...GENERIC,
    "Samples",
    "Variables",
    "Settings",
  ]);
  expect(text).toContain(`<b>${flatten(rPls.fat_loo[9])[0].toPrecision(4)}</b>`);
  expect(text).toContain("Wavelength (nm)");
  expect(text).toContain("given: 10");
  expect(text).not.toContain("optimistic");
  expect(render({ ...input, model: loadModel(saveModel(input.model), [pls]) })).toBe(text);
});

test("a dot stands where the axes say its sample's values are", async () => {
  const input = await prepare(pls(), tecator());
  const figure = figureOf(render(input), "Predicted against");
  const across = (value) => Number(figure.match(`<text x="([\\d.]+)" y="\\d+">${value}<`)[1]);
  const down = (value) => Number(figure.match(`class="end" x="\\d+" y="([\\d.]+)">${value}<`)[1]) - 4;
  const read = (at, tick) => 10 + (30 * (at - tick(10))) / (tick(40) - tick(10));
  const predicted = input.validation.predictions().data;
  const dots = dotsOf(figure);
  expect(dots.map(({ name }) => name)).toEqual(input.data.samples);
  for (const [row, { x, y }] of dots.entries()) {
    expect(read(x, across)).toBeCloseTo(input.data.y[row][0], 1);
    expect(read(y, down)).toBeCloseTo(predicted[row], 1);
  }
});

const winner = {
  preprocess: "none",
  method: "pls",
  components: 2,
  rmsecv: 0.25,
  balancedAccuracy: null,
  route: "refit",
  warnings: [],
};
const assessment = { samples: 12, rmse: [0.75], bias: [0], classification: null };
const search = {
  samples: 30,
  responses: ["y"],
  split: "10 random folds",
  candidates: [winner, { ...winner, preprocess: "snv", rmsecv: 0.5 }],
  failed: [{ preprocess: "msc", method: "pls", error: "It broke." }],
  nested: { ...assessment, rmse: [0.625], split: "5 random folds", winners: [] },
  test: assessment,
  warnings: [],
};

test("after a search it says which error is which, and lists the failures", async () => {
  const text = render({ ...(await prepare(pls(), linear(30, 4))), search });
  expect(text).toContain("optimistic: the best of 2 candidates");
  expect(text).toMatch(/Nested RMSE, y<\/h3><b>0\.6250/);
  expect(text).toMatch(/Test RMSEP, y<\/h3><b>0\.7500/);
  expect(text).toMatch(/1 candidate failed.*msc.*It broke\./s);
});

test.each([
  ["regression", pls, (name) => ({ responses: [name] })],
  ["classification", plsDa, (name, x) => ({ y: x.map(([first]) => (first > 0 ? name : "plain")) })],
])("users' text stays text in a %s report", async (_, method, extra) => {
  const name = `</script><script>"'&`;
  const { x, y } = linear(30, 4);
  const data = { x, y, samples: x.map(() => name), variableNames: x[0].map(() => name), ...extra(name, x) };
  const text = render({
    ...(await prepare(method(), data, { components: 2 })),
    title: name,
    axisUnit: name,
    warnings: [{ code: "TEST", message: name }],
    settings: { command: name, values: { [name]: name } },
    search: {
      ...search,
      split: name,
      candidates: [{ ...winner, preprocess: name }],
      failed: [{ preprocess: name, method: name, error: name }],
    },
  });
  expect(text.match(/<\/?script/g)).toEqual(["<script", "</script"]);
  expect(text).toContain('data-name="&#60;/script&#62;&#60;script&#62;&#34;&#39;&#38;"');
});

test("a classifier gets its confusion matrix, and scores coloured by class", async () => {
  const { x } = linear(60, 4);
  const input = await prepare(
    plsDa(),
    { x, y: x.map(([a, b]) => (a > 0.3 ? "a" : b > 0 ? "b" : "c")) },
    { components: 2 },
  );
  const text = render(input);
  const { confusion, balancedAccuracy } = input.validation.classification;
  expect([...text.matchAll(/class="cell".*?>(\d+)</g)].map(([, count]) => +count)).toEqual(
    confusion[2].flat(),
  );
  expect(text).toContain(`<b>${(100 * balancedAccuracy[2]).toFixed(1)}%</b>`);
  expect(figureOf(text, "Scores").match(/<g fill/g)).toHaveLength(3);
  expect(text).not.toContain("RMSECV");
});

test("another estimator gets the general sections and principal components, and with one model no choice of count", async () => {
  const fit = () => ({
    predict: (x) => ({ rows: x.rows, columns: 1, data: x.data.filter((_, i) => i % x.columns === 0) }),
  });
  const first = defineEstimator({ name: "first", summary: "The first variable", fit, restore: fit });
  const input = await prepare(first(), linear(30, 4));
  const text = render(input);
  expect(headings(text)).toEqual([
    ...GENERIC.filter((heading) => heading !== "Number of components"),
    "Samples",
    "Settings",
  ]);
  expect(text).toMatch(/Distances are measured in \d principal component/);
});

test("no components leave out scores and coefficients; one plots its scores by row", async () => {
  const none = render(await prepare(pls(), linear(30, 4), { components: 0 }));
  expect(headings(none)).toEqual([...GENERIC, "Settings"]);
  const one = render(await prepare(pls(), linear(30, 1), { components: 1 }));
  expect(figureOf(one, "Scores")).toMatch(/Component 1 .* against Row/);
  expect(one).toContain("Variable number");
  expect(one).toContain('data-name="row 30"');
});

test("a constant response and rows of weight 0 are explained", async () => {
  const { x, y } = linear(30, 4);
  const text = render(
    await prepare(pls(), { x, y: y.map(([value]) => [5, value]), weights: x.map((_, row) => row % 3) }),
  );
  expect(text).toContain("is constant");
  expect(text).toContain("Samples of weight 0");
});

test("a setting of thousands of numbers is given by its length, and a narrow peak survives thinning", async () => {
  const data = { ...linear(12, 5000), axis: Array.from({ length: 5000 }, (_, k) => k) };
  data.x[3][2501] = 100;
  const text = render(
    await prepare(pipeline([resample({ at: data.axis.slice(1) })], pls({ components: 2 })), data),
  );
  expect(text).toContain("[4\u00a0999 numbers]");
  expect(text.length).toBeLessThan(400_000);
  expect(figureOf(text, "Raw")).toMatch(/class="line"[^>]* 256(\.\d)? 18 /);
});

test("40 000 long-named samples with 10 responses stay under 3 MB, all counted and with their outliers drawn", async () => {
  const data = {
    ...linear(40_000, 10, 10),
    samples: Array.from({ length: 40_000 }, (_, row) => `${"é<".repeat(50)}#${row}`),
  };
  // More than are drawn as the most unusual, so the rest must survive by standing apart.
  const outliers = Array.from({ length: 30 }, (_, i) => 1000 * i + 7);
  for (const [i, row] of outliers.entries()) {
    data.y[row][0] = 6 * (i % 6) - 15;
    data.x[row][0] = data.y[row][0] + [-24, -16, 9, 17, 25][Math.floor(i / 6)];
  }
  const text = render(await prepare(pls(), data));
  expect(Buffer.byteLength(text)).toBeLessThan(3_000_000);
  const names = dotsOf(figureOf(text, "Residuals: y1")).map(({ name }) => name);
  expect(names.reduce((sum, name) => sum + 1 + Number(name.match(/and (\d+) more/)?.[1] ?? 0), 0)).toBe(
    40_000,
  );
  expect(outliers.filter((row) => !names.some((name) => name.endsWith(`#${row}`)))).toEqual([]);
  expect(text).toContain("Only the first 8 of 10 responses");
});

test("parts that do not belong together are refused", async () => {
  const input = await prepare(pls({ components: 2 }), linear(30, 4));
  expect(() => renderReport({ ...input, data: linear(31, 4) })).toThrow(/31 rows.*cross-validation 30/);
  expect(() => renderReport({ ...input, model: pls().fit(input.data) })).toThrow(/4 components.*up to 2/);
  expect(() => renderReport({ ...input, validation: undefined })).toThrow(/needs/);
  const forgetful = await prepare(pls(), input.data, { keepPredictions: false });
  expect(() => renderReport(forgetful)).toThrow(/keepPredictions/);
});

test("bands, points, surfaces and tables are drawn, for curves with gaps, and their text stays text", async () => {
  const fit = {
    predict: ({ rows }) => ({ rows, columns: 3, data: new Float64Array(3 * rows) }),
    save: () => ({}),
    describe: () => ({
      facts: [],
      charts: [
        {
          title: "Effect",
          x: { label: "t", values: [0, 1] },
          yLabel: "β",
          series: [
            { name: "mean", values: [1, 2], band: { lower: [0, 1], upper: [2, 30] } },
            { name: "odd", at: [0.5], values: [1], points: ["<b>"] },
          ],
        },
      ],
      surfaces: [
        {
          title: "Surface",
          x: { label: "s", values: [0, 1] },
          y: { label: "t", values: [0, 1] },
          values: { rows: 2, columns: 2, data: Float64Array.of(-4, 0, 0, 4) },
        },
      ],
      tables: [{ title: "Terms", headings: ["Term", "edf"], rows: [["<i>", 2.5]] }],
    }),
  };
  const shown = defineEstimator({
    name: "shown",
    summary: "Shows",
    accepts: { gaps: true, responseGaps: true },
    fit: () => fit,
    restore: () => fit,
  });
  const curves = [
    [1, 2, 3],
    [2, Number.NaN, 4],
    [Number.NaN, 1, 1],
    [0, 5, 2],
  ];
  const data = { x: { hip: curves, age: [1, 2, 3, 4] }, y: { knee: curves.toReversed() } };
  const text = render(await prepare(shown(), data, { folds: leaveOneOut(), components: 1 }));
  expect(figureOf(text, "Effect")).toMatch(/>30<\/text>.*class="band".*data-name="&#60;b&#62;"/s);
  expect(figureOf(text, "Surface").match(/<path fill="#\w+"/g)).toHaveLength(3);
  expect(text).toContain(">&#60;i&#62;</td><td>2.500</td>");
  expect(figureOf(text, "Raw: hip")).toContain('class="line"');
  expect(figureOf(text, "Measured and predicted: knee")).toContain("Worst: row");
});
