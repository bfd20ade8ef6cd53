import { formatSpecs, parseSpecs, SettingError } from "@foldwise/core";
import { shortenLists } from "@foldwise/core/toolkit";
import fc from "fast-check";
import { expect, test } from "vitest";

test("a chain is read with its settings, whatever the spaces", () => {
  expect(parseSpecs(" SNV , savgol( window = 11, edges=trim,on=true, at=[1,-2e3]),x()")).toEqual([
    { name: "snv", settings: {} },
    { name: "savgol", settings: { window: 11, edges: "trim", on: true, at: [1, -2000] } },
    { name: "x", settings: {} },
  ]);
  expect([parseSpecs("none"), parseSpecs(""), formatSpecs([])]).toEqual([[], [], "none"]);
});

test.each([
  ["savgol(window=11", "but found the end"],
  ["savgol(11)", 'expected "=", as in name=value, but found ")" at character 10'],
  ["snv savgol", 'expected "," but found "savgol" at character 5'],
  ["snv,,msc", "expected a name"],
  ["a(b=1,b=2)", "each setting once"],
  ["a(b={c})", 'expected "="'],
])("%s is refused with the place", (text, message) => {
  expect(() => parseSpecs(text)).toThrow(message);
  expect(() => parseSpecs(text)).toThrow(SettingError);
});

test("any settings survive their text form", () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const settings = fc.dictionary(
    fc.stringMatching(/^[a-z]{1,5}$/),
    fc.oneof(number, fc.boolean(), fc.string(), fc.array(number)),
  );
  const property = fc.property(settings, (given) => {
    const specs = [{ name: "step", settings: { ...given } }];
    expect(parseSpecs(formatSpecs(specs))).toEqual(specs);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("long lists of any kind are shown by their length", () => {
  const list = (entry) => Array(13).fill(entry);
  const settings = {
    at: list(1.5),
    edges: list({ from: "a,]", to: [1, 2] }),
    few: [{ names: list("b") }, { names: ["[c"] }],
  };
  expect(shortenLists(formatSpecs([{ name: "m", settings }]))).toBe(
    'm(at=[13 numbers],edges=[13 entries],few=[{names=[13 entries]},{names=["[c"]}])',
  );
});
