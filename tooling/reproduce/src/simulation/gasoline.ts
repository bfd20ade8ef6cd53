import { spawnSync } from "node:child_process";

export const NEEDS_R = "needs Rscript with the package pls";
const PRINT_DATA =
  'data(gasoline, package = "pls"); write.table(cbind(gasoline$octane, unclass(gasoline$NIR)), row.names = FALSE, col.names = FALSE)';

/** The 60 spectra and octane numbers of R's pls, on an even grid; null without R. */
export function readGasoline(): { x: number[][]; y: number[] } | null {
  const { status, stdout } = spawnSync("Rscript", ["-e", PRINT_DATA], { encoding: "utf8" });
  if (status !== 0) return null;
  const rows = stdout
    .trim()
    .split("\n")
    .map((line) => line.split(" ").map(Number));
  return { x: rows.map((row) => row.slice(1)), y: rows.map((row) => row[0]) };
}
