import type { ReadOptions } from "@foldwise/io";

/** A published file's right reading, as the data folder's README states it. Numbers are text, to keep their digits. */
export interface Reading {
  readonly file: string;
  readonly options?: ReadOptions;
  readonly spectra: number;
  /** One for all spectra, or one for each. */
  readonly points: readonly number[];
  /** The file's first axis value, then the other end of the axis. */
  readonly axis: readonly [string, string] | null;
  /** Each leading spectrum's value at the file's first axis value. */
  readonly first: readonly string[];
  /** Set where the file itself states it. */
  readonly unit: string | null;
}

function reading(file: string, shape: string, axis: string, first: string, options?: ReadOptions): Reading {
  const [spectra, ...points] = shape.split(/[ ×]+/).map(Number);
  const [from, to, unit] = axis.split(" ");
  return {
    file,
    options,
    spectra,
    points,
    axis: axis ? [from, to] : null,
    first: first.split(" "),
    unit: unit ?? null,
  };
}

export const WILD_READINGS: readonly Reading[] = [
  reading("LABCALC.DX", "1 × 3435", "249.741 3699.742 cm-1", "0.97105613"),
  reading("PE1800.DX", "1 × 3301", "4000 700 cm-1", "1.016"),
  reading("BRUKER2.JCM", "1 × 3735", "4000.655017 400.1619262 cm-1", "0.04052734"),
  reading(
    "compound.jdx",
    "5 × 1976 1976 3951 1976 3951",
    "4400 450 cm-1",
    "0.0467 0.0554 0.5607 0.378 0.5385",
  ),
  reading("blckpac1.jdx", "5 × 176", "700 350 nm", "-0.00613606"),
  reading("OceanOptics_comma.jdx", "3 × 3648", "176.36 893.69 nm", "32822.795"),
  reading("Ft-ir.spc", "1 × 1776", "4000 450 cm-1", "95.1374969"),
  reading("nir.spc", "20 × 700", "1100 2498 nm", "0.000200483948"),
  reading("m_ordz.spc", "10 × 857", "698.229736 4000.35474 cm-1", "0.0221936703"),
  reading("DERt3_1.spc", "1 × 1024", "731.589661 541.150391 nm", "8693"),
  reading("NITSingleSeed.MAT", "415 × 100", "850 1048", "3.47985816"),
  reading("NITSingleSeed.MAT", "108 × 100", "850 1048", "3.12640858", { variable: "Validation_X" }),
  reading("dso.mat", "20 × 426", "2210.05924 1800.25331 cm-1", "0.0000912025571"),
  reading("0.npy", "1 × 102", "", "0.5830548"),
  reading("octane.xlsx", "39 × 226", "1100 1550", "-0.00183453003"),
  reading("datspir.xlsx", "12 × 700", "1100 2498", "0.0740601"),
  reading("datspir_X.csv", "12 × 700", "1100 2498", "0.0740601"),
  reading("subset01.csv", "6 × 1557", "10001.03 3999.64", "0.27531385"),
  reading("Raman_PUFA.csv", "69 × 1096", "675 1770 cm-1", "-0.7915185"),
  reading("Honey2021.csv", "165 × 450", "14730.82 1314.72 nm", "-0.0397"),
  reading("ABS_plastic.csv", "500 × 228", "901.85 1700.9 nm", "1454"),
  reading("OO_comma.txt", "1 × 2048", "178.23 884.34", "401.471"),
  reading("RS-1.dpt", "1 × 3439", "800.44463 2500.13516", "1.11622"),
  reading("Witec-Map_full.txt", "25 × 1024", "87.7367 2821.31 cm-1", "994"),
  reading("ts.txt", "100 × 1024", "2135.1912 -122.41003", "6244"),
];
