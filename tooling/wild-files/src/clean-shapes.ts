/** For each clean table: its rows, all its columns, and how many of those are the curve. */
export const WIDE_TABLES: Readonly<Record<string, readonly [number, number, number]>> = {
  "tecator.csv": [215, 104, 100],
  "corn_m5.csv": [80, 705, 700],
  "corn_mp5.csv": [80, 705, 700],
  "cookie.csv": [72, 706, 700],
  "nirsoil.csv": [825, 705, 700],
  "grain_tall.csv": [13309, 107, 102],
  "phoneme.csv": [1000, 260, 256],
  "dti_cca.csv": [382, 100, 93],
  "canadian_temperature.csv": [35, 370, 365],
  "canadian_precipitation.csv": [35, 370, 365],
  "gait_hip.csv": [39, 21, 20],
  "gait_knee.csv": [39, 21, 20],
};

/** For each long table: its rows, its columns, its subjects, and the value to follow where there is a choice. */
export const LONG_TABLES: Readonly<Record<string, readonly [number, number, number, string?]>> = {
  "cd4_long.csv": [1888, 3, 366],
  "pbcseq_long.csv": [1945, 19, 312, "bili"],
};
