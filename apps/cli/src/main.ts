import { FoldwiseError } from "@foldwise/core";
import { CommanderError } from "commander";
import { printError } from "./output/print.js";
import { clearProgress } from "./output/progress.js";
import { createProgram } from "./program.js";

// A reader that has seen enough, such as head, is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit(0);
  printError(`Cannot write to standard output: ${error.message}`);
  process.exit(2);
});

try {
  await createProgram().parseAsync();
} catch (error) {
  clearProgress();
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof FoldwiseError) {
    printError(error.message);
    process.exitCode = error.code === "BACKEND_FAILED" ? 1 : 2;
  } else {
    console.error("foldwise: a fault in Foldwise or in a plugin:\n", error);
    process.exitCode = 1;
  }
}
