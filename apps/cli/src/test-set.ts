// The files of `--test`, read as those of the calibration were.
import { basename, resolve } from "node:path";
import { type DataInput, type Method, SettingError } from "@foldwise/core";
import { forNewSpectra, withPlaceAsync } from "@foldwise/core/toolkit";
import type { DataSetResult } from "@foldwise/io";
import { curveFiles } from "@foldwise/io/node";
import { inputFiles, type Loaded, readRows, variablesOf } from "./data.js";
import type { DataFlags } from "./options/groups.js";

export interface TestFlags extends DataFlags {
  readonly test?: string;
  readonly interpolate?: boolean;
  readonly testYFile?: string;
  readonly testXCurve?: string[];
  readonly testYCurve?: string[];
  readonly testSheet?: string;
  readonly testYSheet?: string;
  readonly testVariable?: string;
  readonly testYVariable?: string;
}

interface TestCurves {
  /** NAME=FILE each. */
  readonly entries: string[] | undefined;
  /** Some are files of the calibration. */
  readonly borrowed: boolean;
}

/**
 * A file without a NAME that is not called after one of the calibration's curves takes the next of those. With none
 * given, the test file stands in for the main file, and the other files serve both sets.
 */
function testCurves(
  calibration: { flag: DataFlags["xCurve"]; parts: DataInput["parts"]; files: readonly string[] },
  given: string[] | undefined,
  test: string,
): TestCurves {
  const { flag, parts, files } = calibration;
  const longestFirst = (parts ?? []).map(({ name }) => name).sort((a, b) => b.length - a.length);
  const named = (entries: DataFlags["xCurve"]): { name: string | undefined; path: string }[] =>
    curveFiles(entries).map(({ name, path }) => ({
      name: name ?? longestFirst.find((own) => `${basename(path)}.`.startsWith(`${own}.`)),
      path,
    }));
  const isMain = (path: string): boolean => files.length === 1 && resolve(path) === resolve(files[0]);
  const wanted = named(flag).map(({ name, path }) => ({ name, path: isMain(path) ? test : path }));
  const own = given ? named(given) : wanted;
  const open = wanted.filter(({ name }) => own.every((entry) => entry.name !== name));
  const entries = own.map(({ name = open.shift()?.name, path }) => (name ? `${name}=${path}` : path));
  return {
    entries: entries.length > 0 ? entries : undefined,
    borrowed: !given && wanted.some(({ path }) => path !== test),
  };
}

/** Every file that the test set is read from. */
export function testFiles({ test, testXCurve, testYCurve, testYFile }: TestFlags): (string | undefined)[] {
  return [...inputFiles(test ? [test] : [], { xCurve: testXCurve, yCurve: testYCurve }), testYFile];
}

/** The test file need not have the columns that only steer the calibration. */
export async function readTest(
  file: string,
  files: readonly string[],
  flags: TestFlags,
  data: Loaded["data"],
  accepts: Method["accepts"],
): Promise<DataSetResult<DataInput>> {
  const { axis, variableNames } = data;
  const { parts, responseParts } = "x" in data ? data : {};
  const { testYFile, testSheet, testYSheet, testVariable, testYVariable } = flags;
  // The calibration's reference values can serve only by name: in order, they would be another sample's.
  const borrows =
    flags.yFile !== undefined && [testYFile, testYSheet, testYVariable].every((given) => given === undefined);
  if (borrows && flags.join === "row")
    throw new SettingError("With --join row, the test set needs its own --test-y-file.");
  const xCurves = testCurves({ flag: flags.xCurve, parts, files }, flags.testXCurve, file);
  const yCurves = testCurves({ flag: flags.yCurve, parts: responseParts, files }, flags.testYCurve, file);
  const borrowsCurves = xCurves.borrowed || yCurves.borrowed;
  if (borrowsCurves && flags.join === "row")
    throw new SettingError(
      `With --join row, the test set needs its own --test-${xCurves.borrowed ? "x" : "y"}-curve.`,
    );
  const layout = {
    variables: variablesOf(data),
    axis: axis ? Float64Array.from(axis) : null,
    variableNames: variableNames ?? null,
    parts,
  };
  const own = {
    // The calibration's points are picked out by value, and interpolation needs their neighbours too.
    x: axis && !accepts.gaps ? undefined : flags.x,
    yFile: testYFile ?? flags.yFile,
    join: borrows || borrowsCurves ? ("name" as const) : flags.join,
    sheet: testSheet ?? flags.sheet,
    ySheet: testYSheet ?? flags.ySheet,
    variable: testVariable ?? flags.variable,
    yVariable: testYVariable ?? flags.yVariable,
    foldColumn: undefined,
    weights: undefined,
    variableNames: parts ? undefined : variableNames,
    factors: parts?.filter(({ kind }) => kind === "factor").map(({ name }) => name),
    xCurve: xCurves.entries,
    yCurve: yCurves.entries,
  };
  const read = (group: string | undefined): Promise<DataSetResult> =>
    withPlaceAsync(borrows ? "--test, without --test-y-file" : "--test", () =>
      readRows([file], { ...flags, ...own, group }, forNewSpectra(layout, accepts, flags)),
    );
  // Its groups are read if it has them, to see whether the calibration shares any. Any other fault comes up again.
  const test = await (flags.group === undefined
    ? read(undefined)
    : read(flags.group).catch(() => read(undefined)));
  // Responses from a MATLAB variable are named after it, so the test set's names cannot be the calibration's.
  return testYVariable && !accepts.classifies ? { ...test, data: { ...test.data, responses: null } } : test;
}
