import { SettingError } from "@foldwise/core";
import { speedWarnings } from "@foldwise/linalg/toolkit";
import { Command } from "commander";
import { addFpcaFlags } from "./options/fpca.js";
import {
  addCurveFlag,
  addMethodFlags,
  addPluginFlag,
  addReadFlags,
  addResponseFlags,
  addStreamFlags,
  addTestFileFlags,
  addValidationFlags,
} from "./options/groups.js";
import { foldCount, repeated, share, wholeNumber } from "./options/parsers.js";
import { printError } from "./output/print.js";
import { noted } from "./output/warnings.js";
import { VERSION } from "./version.js";

/** Each is loaded when it is called for. */
const RUNNERS = {
  auto: async () => (await import("./commands/auto.js")).runAuto,
  cv: async () => (await import("./commands/cv.js")).runCv,
  fit: async () => (await import("./commands/fit.js")).runFit,
  predict: async () => (await import("./commands/predict.js")).runPredict,
  search: async () => (await import("./commands/search.js")).runSearch,
  permute: async () => (await import("./commands/permute.js")).runPermute,
  intervals: async () => (await import("./commands/intervals.js")).runIntervals,
  split: async () => (await import("./commands/split.js")).runSplit,
  transfer: async () => (await import("./commands/transfer.js")).runTransfer,
  fpca: async () => (await import("./commands/fpca.js")).runFpca,
  inspect: async () => (await import("./commands/inspect.js")).runInspect,
  methods: async () => (await import("./commands/methods.js")).runMethods,
};
type CommandName = keyof typeof RUNNERS;

const FILES = "a file of spectra, a folder, or several files";
const JSON_FLAG = ["--json", "print JSON instead of a table"] as const;
const REPORT_FLAG = ["--report <file>", "write an offline HTML report"] as const;

const EXAMPLES = `
Examples:
  foldwise auto tecator.csv --y fat --out model.json --report report.html
  foldwise cv tecator.csv --y fat --folds loo
  foldwise search tecator.csv --y fat --out model.json --report report.html
  foldwise predict model.json new.csv --diagnostics > predictions.csv

Results go to standard output; progress and warnings to standard error.
A file named - is standard input or output; if an output goes there, the summary goes to standard error.
Exit status: 0 success, 2 bad usage or input, 1 a fault of ours.`;

/** Files of reference values and of curves are left out, because they may be the main file again. */
function refuseSharedInput(command: Command): void {
  const { method, test, primary, secondary } = command.opts();
  if ([command.args, method, test, primary, secondary].flat().filter((path) => path === "-").length > 1)
    throw new SettingError("Standard input (-) can stand for only one of the files.");
}

export function createProgram(): Command {
  const program = new Command("foldwise")
    .description("Calibrate spectra: exact, fast cross-validation of PLS and its preprocessing.")
    .version(VERSION)
    .exitOverride()
    .hook("preAction", (_, running) => {
      refuseSharedInput(running);
      if (!["inspect", "methods"].includes(running.name())) noted({ warnings: speedWarnings() });
    })
    .configureOutput({ outputError: (text) => printError(text.replace(/^error: /, "").trim()) })
    .addHelpText("after", EXAMPLES);

  const command = (name: CommandName, description: string): Command =>
    program
      .command(name)
      .description(description)
      .action(async (...given) => Reflect.apply(await RUNNERS[name](), undefined, given));

  function calibrating(
    name: CommandName,
    description: string,
    { alternatives = false, select = true, stream = false } = {},
  ): Command {
    const added = addResponseFlags(command(name, description).argument("<file...>", FILES));
    addValidationFlags(addMethodFlags(added, { alternatives }), { select });
    if (stream) addStreamFlags(added);
    return added.optionsGroup("Output:").option(...JSON_FLAG);
  }

  const auto = addResponseFlags(
    command(
      "auto",
      "make the most accurate calibration: try thousands of models and blend the good ones",
    ).argument("<file...>", FILES),
  )
    .option("--classes", "the response is a class, though its labels look like numbers")
    .optionsGroup("Members of the blend (see: foldwise methods):")
    .option("--linear", "only those that collapse to coefficients on the raw spectrum")
    .option(
      "--method <methods>",
      'further methods, such as "ridge|pcr"; repeatable (default with --preprocess: pls)',
      repeated,
    )
    .option(
      "--preprocess <chains>",
      'the chains for those, such as "none|msc"; repeatable (default: none)',
      repeated,
    );
  addValidationFlags(addPluginFlag(auto), { select: false, automatic: true })
    .optionsGroup("Output:")
    .option(...JSON_FLAG)
    .option("--out <file>", "save the model")
    .option(...REPORT_FLAG)
    .option("--coefficients <file>", "with --linear, write the equation as CSV")
    .optionsGroup("Further checks:")
    .option("--nested [folds]", "repeat everything within outer folds (default: 5)", foldCount)
    .option("--test <file>", "assess the model on these spectra");
  addTestFileFlags(auto);

  const cv = calibrating("cv", "cross-validate a method and choose its component count", { stream: true })
    .option(...REPORT_FLAG)
    .option("--predictions <file>", "write the out-of-fold predictions as CSV");

  const fit = calibrating(
    "fit",
    "fit and save a model: with exactly --components, or else the cross-validated count",
    { stream: true },
  )
    .requiredOption("--out <file>", "where to save the model")
    .option(...REPORT_FLAG)
    .option(
      "--coefficients <file>",
      "write the coefficients as CSV; for PLS, with VIP, selectivity ratio and jackknife intervals",
    );

  const predict = addCurveFlag(
    addPluginFlag(command("predict", "predict new spectra with a saved model, as CSV")),
  )
    .argument("<model>", "a model file")
    .argument("<file...>", FILES)
    .option("--components <count>", "another count than the model's own", wholeNumber(0))
    .option("--interpolate", "interpolate spectra that lack some of the model's points")
    .option("--diagnostics", "add leverage, Hotelling's T² and Q, with their limits")
    .option("--intervals", "add each prediction's lower and upper bound, for a method that has them")
    .option("--confidence <share>", "of those limits and bounds (default: 0.95)", share)
    .option("--out <file>", "write here instead of to standard output");

  addStreamFlags(predict);

  const search = calibrating("search", "rank preprocessing chains and settings on the same folds", {
    alternatives: true,
    stream: true,
  })
    .option(...REPORT_FLAG)
    .option("--out <file>", "save the winner, fitted to all the data")
    .option("--top <count>", "rows of the table (default: 10)", wholeNumber(1))
    .optionsGroup("Honest figures (the winner's own error is optimistic):")
    .option("--nested [folds]", "repeat the whole search within outer folds (default: 5)", foldCount)
    .option("--test <file>", "assess the winner on these spectra");
  addTestFileFlags(search);

  const permute = calibrating("permute", "test whether the spectra predict better than chance", {
    select: false,
  })
    .optionsGroup("Test:")
    .option("--permutations <count>", "shuffles of the response (default: 199)", wholeNumber(1));

  const intervals = calibrating("intervals", "find the parts of the axis that predict best (interval PLS)")
    .optionsGroup("Intervals:")
    .option("--intervals <count>", "equal parts of the axis (default: 10)", wholeNumber(1));

  const split = command("split", "choose a calibration set by Kennard–Stone; prints each sample's set as CSV")
    .argument("<file...>", FILES)
    .option("--test-share <share>", "of the samples to leave for the test set (default: 0.25)", share)
    .option("--group <column>", "rows with the same label stay together")
    .option("--preprocess <chain>", "row-wise steps to apply before measuring distances");
  addPluginFlag(split);

  const transfer = addPluginFlag(
    command("transfer", "adapt a saved model to a second instrument (piecewise direct standardisation)"),
  )
    .argument("<model>", "a model file")
    .requiredOption("--primary <file>", "transfer samples on the model's instrument")
    .requiredOption("--secondary <file>", "the same samples, in the same order, on the second")
    .requiredOption("--out <file>", "where to save the model for the second")
    .option("--interpolate", "interpolate --primary if it lacks some of the model's points")
    .option("--window <count>", "variables in each regression (default: 5)", wholeNumber(1));

  const fpca = addFpcaFlags(
    command("fpca", "find the functional principal components of curves").argument("<file...>", FILES),
  )
    .option(...JSON_FLAG)
    .option(...REPORT_FLAG);

  const inspect = command("inspect", "show what is read from a file, and how")
    .argument("<file...>", FILES)
    .option(...JSON_FLAG);
  addResponseFlags(inspect).option("--fold-column <column>", "your own fold labels");

  addPluginFlag(command("methods", "list every method and step with its settings")).option(...JSON_FLAG);

  for (const reading of [auto, cv, fit, predict, search, permute, intervals, split, transfer, fpca, inspect])
    addReadFlags(reading);
  return program;
}
