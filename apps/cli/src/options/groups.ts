// The flags that several commands share, each group with the type that it parses to.
import type { Blocks } from "@foldwise/core";
import type { ReadOptions } from "@foldwise/io";
import type { DataFileOptions } from "@foldwise/io/node";
import type { KFoldSettings, SelectionRule } from "@foldwise/validate";
import { type Command, Option } from "commander";
import { appended, type FoldCount, foldCount, names, repeated, wholeNumber } from "./parsers.js";

export type ReadFlags = ReadOptions & Pick<DataFileOptions, "x">;

export function addCurveFlag(command: Command): Command {
  return command.option(
    "--x-curve <[name=]file>",
    "a further curve for each sample, joined by name; repeatable",
    repeated,
  );
}

export function addReadFlags(command: Command): Command {
  return command
    .optionsGroup("Reading (all detected; give one when a file is ambiguous):")
    .option("--x <range|names>", "the spectrum: axis ranges such as 850:1048, or column names", appended)
    .addOption(
      new Option("--layout <layout>", "a spectrum a row, a column, or an observation a row").choices([
        "rows",
        "columns",
        "long",
      ]),
    )
    .option("--separator <character>", 'one character, "tab" or "space"')
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
    .option("--encoding <name>", "such as utf-8, windows-1252 or shift_jis")
    .option("--header", "the table has a header row")
    .option("--no-header", "the table has no header row")
    .option("--skip <lines>", "lines to pass over at the top", wholeNumber(0))
    .option("--sample-column <column>", "the sample names")
    .option("--axis-column <column>", "the axis, in the layouts columns and long")
    .option("--value-column <column>", "the values, in the layout long")
    .option("--sheet <name|number>", "the workbook's sheet")
    .option("--variable <name>", "the MATLAB file's variable")
    .option("--block <number>", "one spectrum of a JCAMP-DX or SPC file", wholeNumber(1));
}

export type DataFlags = ReadFlags & DataFileOptions & { readonly stream?: boolean };

function addCovariateFlags(command: Command): Command {
  return addCurveFlag(command.optionsGroup("Further predictors:"))
    .option("--covariates <names>", "columns of numbers or labels, such as age,sex", names)
    .option("--factors <names>", "columns of labels that look like numbers", names);
}

export function addResponseFlags(command: Command): Command {
  return addCovariateFlags(command)
    .optionsGroup("Responses and samples:")
    .option("--y <names>", "response columns, such as fat or fat,water", names)
    .option(
      "--y-curve <[name=]file>",
      "a curve as the response, which may be the main file's own; repeatable",
      repeated,
    )
    .option("--y-file <file>", "reference values, joined by sample name or else by row")
    .option("--y-sheet <name|number>", "the sheet of reference values")
    .option("--y-variable <name>", "the MATLAB variable of reference values")
    .addOption(new Option("--join <by>", "how reference values meet their spectra").choices(["name", "row"]))
    .option("--group <column>", "rows with the same label stay on one side of every split")
    .option("--weights <column>", "non-negative sample weights");
}

export interface PluginFlags {
  readonly plugin?: readonly string[];
}

export function addPluginFlag(command: Command): Command {
  return command.option(
    "--plugin <module>",
    "a file or package with your own steps or methods; repeatable",
    repeated,
  );
}

export interface MethodFlags<Text = string> extends PluginFlags {
  readonly method?: Text;
  readonly preprocess?: Text;
  readonly components?: number;
  readonly scale?: Blocks;
}

/** For a search, `--method` and `--preprocess` hold alternatives and may be repeated. */
export function addMethodFlags(command: Command, { alternatives = false } = {}): Command {
  command.optionsGroup("Method (see: foldwise methods):");
  if (alternatives) {
    command
      .option(
        "--preprocess <chains>",
        'chains to try, such as "none|snv,savgol(window=7|11)"; repeatable (default: 44 common ones)',
        repeated,
      )
      .option(
        "--method <methods>",
        'methods to try, such as "pls(scale=none|x)"; repeatable (default: pls)',
        repeated,
      );
  } else {
    command
      .option("--preprocess <chain>", 'steps, such as "snv,savgol(window=11,derivative=1)"', appended)
      .option(
        "--method <method>",
        "such as pls or pls-da, with any settings in brackets; or a JSON file (default: pls)",
      );
  }
  command
    .option(
      "--components <count>",
      "most components to try; for fit, the exact count (default: 20, or what the data allow)",
      wholeNumber(1),
    )
    .addOption(
      new Option("--scale <blocks>", "divide by the deviation; centring is on (default: none)").choices([
        "none",
        "x",
        "y",
        "xy",
      ]),
    );
  return addPluginFlag(command);
}

export interface ValidationFlags extends Omit<KFoldSettings, "folds"> {
  readonly folds?: FoldCount;
  readonly select?: SelectionRule;
  readonly route?: string;
  readonly backend?: "auto" | "wasm" | "blas";
  readonly threads?: number;
  readonly json?: boolean;
}

/** A command that is `automatic` suits the folds and the routes to the data. */
export function addValidationFlags(command: Command, { select = true, automatic = false } = {}): Command {
  command
    .optionsGroup("Cross-validation:")
    .option(
      "--folds <count|loo>",
      `number of folds, or leave one out (default: ${automatic ? "from loo for few samples to 10 for many" : "10, or what the data allow"})`,
      foldCount,
    )
    .addOption(
      new Option("--split <order>", "how rows are dealt to folds (default: random)").choices([
        "random",
        "interleaved",
        "consecutive",
      ]),
    )
    .option("--seed <number>", "of everything random (default: 1)", wholeNumber(0));
  if (!automatic) command.option("--repeats <count>", "random splits to pool (default: 1)", wholeNumber(1));
  command.addOption(
    new Option("--fold-column <column>", "your own fold labels").conflicts(["folds", "split", "repeats"]),
  );
  if (select)
    command.addOption(
      new Option("--select <rule>", "how the count is chosen (default: one-sigma)").choices([
        "one-sigma",
        "min",
      ]),
    );
  command.optionsGroup("Speed:");
  if (!automatic)
    command.option(
      "--route <name>",
      "auto takes the fastest exact one; refit works from the rows (default: auto)",
    );
  return command
    .addOption(
      new Option("--backend <name>", "auto takes BLAS if it loads (default: auto)").choices([
        "auto",
        "wasm",
        "blas",
      ]),
    )
    .option("--threads <count>", "most threads (default: the cores, when they pay)", wholeNumber(1));
}

/** Continues the group that `addValidationFlags` ends with. */
export function addStreamFlags(command: Command): Command {
  return command
    .option("--stream", "read the file in passes instead of holding it (default: above 512 MB)")
    .option("--no-stream", "hold the file in memory");
}

/** Follows `--test`. */
export function addTestFileFlags(command: Command): Command {
  return command
    .option("--interpolate", "interpolate them if they lack some of the calibration's points")
    .option("--test-y-file <file>", "their reference values (default: --y-file, joined by name)")
    .option(
      "--test-x-curve <[name=]file>",
      "as --x-curve, for the test set (default: the same files, joined by name)",
      repeated,
    )
    .option("--test-y-curve <[name=]file>", "as --y-curve", repeated)
    .option("--test-sheet <name|number>", "as --sheet, for the test set")
    .option("--test-y-sheet <name|number>", "as --y-sheet")
    .option("--test-variable <name>", "as --variable")
    .option("--test-y-variable <name>", "as --y-variable");
}
