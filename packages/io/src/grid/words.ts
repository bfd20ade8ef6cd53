// What the words in a header suggest.

const UNITS: readonly (readonly [string, string])[] = [
  ["cm-1", String.raw`cm\s?\^?[-−.(_{]{1,2}1[)}]?|cm⁻¹|1\s?/\s?cm|/cm|wavenumbers?`],
  ["nm", "nm|nanomet(?:er|re)s?"],
  ["µm", "[µμu]m|microns?|micromet(?:er|re)s?"],
  ["ppm", "ppm"],
  ["eV", "ev"],
  ["keV", "kev"],
  ["Hz", "hz"],
  ["THz", "thz"],
  ["m/z", "m/z"],
];

export const UNIT_PATTERN = UNITS.map(([, pattern]) => pattern).join("|");

const UNIT_TESTS = UNITS.map(([unit, pattern]) => ({
  unit,
  test: new RegExp(`(?<![a-z])(?:${pattern})(?![a-z])`, "i"),
}));

/** The unit a label mentions, in one spelling. A unit outranks the word "wavenumber". */
export function unitIn(label: string): string | null {
  const find = (text: string) => UNIT_TESTS.find(({ test }) => test.test(text))?.unit;
  return find(label.replace(/wavenumbers?/gi, "")) ?? find(label) ?? null;
}

const AXIS =
  /wave[\s_.-]?(?:l|n)|wellen|longueur d.onde|longitud de onda|raman[\s_.-]?shift|chemical[\s_.-]?shift|(?:^|\s)(?:x[\s_.-]?axis|axis|wave|wl|wvl|wn|lambda|λ|2[\s_-]?theta|pixels?|channel)(?![a-z\d])/i;
const ONLY_UNIT = new RegExp(
  String.raw`^(?:x|rel\.|shift|energy|frequency)?[\s_.([]*(?:${UNIT_PATTERN})[)\].]?$`,
  "i",
);

/** "Wavelength (nm)", "Raman shift", "cm-1". */
export function namesAxis(label: string): boolean {
  return AXIS.test(label) || ONLY_UNIT.test(label);
}

/** What curves in long format run along. */
export function namesPosition(label: string): boolean {
  return (
    namesAxis(label) ||
    /^\.?(?:time|t|x|day|week|month|year|age|argvals?|position|frequency|variable)s?(?![a-z\d])/i.test(label)
  );
}

export function namesValue(label: string): boolean {
  return /^\.?(?:values?|abs|absorbance|reflectance|transmittance|intensity|signal|counts?|spc)(?![a-z\d])/i.test(
    label,
  );
}

const THING =
  "samples?|e?specimen|subject|patient|spectrum|scan|file|object|probe|muestra|amostra|[ée]chantillon";
const SAMPLE = new RegExp(
  String.raw`^\.?(?:(?:${THING})[\s_.-]*(?:id|names?|no\.?|nr\.?|num|number|code|label|#)?|id|names?|row\.?names?)(?:\s*[/\\].*)?$|[\s_.-]id$`,
  "i",
);

export function namesSample(label: string): boolean {
  return SAMPLE.test(label) || /[a-z]I[Dd]$/.test(label);
}

/** What pandas, R and people call a column of row numbers. */
export function namesIndex(label: string): boolean {
  return /^(?:|unnamed: ?0(?:\.\d)?|\.\.\.1|index|idx|row|rows|obs|observation|#|no\.|nr\.?|n°)$/i.test(
    label,
  );
}

export function namesSummary(label: string): boolean {
  return /^(?:(?:grand )?totals?|sum|summe|mean|average|avg|median|std\.?(?: ?dev)?|sd|min|max|mittelwert|moyenne):?$/i.test(
    label,
  );
}

export function isUnitLike(cell: string): boolean {
  return (
    ONLY_UNIT.test(cell) ||
    /^(?:[[(].*[\])]|.*%.{0,4}|a\.?u\.?|abs|units?|counts|-|°c|[mµk]?g\/.{1,6})$/i.test(cell)
  );
}

/** Names that differ only in their digits, as "meat007" and "meat215" do, have one shape. */
export function shapeOf(name: string): string {
  return name.replace(/\d+/g, "0");
}

/** The last two headers that pandas' melt and R's melt, gather and pivot_longer write by default. */
export function namesMolten(labels: readonly string[]): boolean {
  return labels.length > 2 && /^(?:variable|name|key),value$/i.test(labels.slice(-2).join());
}
