// The data lines of JCAMP-DX (McDonald and Wilks, Applied Spectroscopy 42, 1988): plain, PAC, SQZ, DIF and DUP.
import { DataError } from "@foldwise/core";
import { quote } from "../messages.js";
import type { DataLine } from "./jcamp-blocks.js";

type Kind = "value" | "difference" | "repeat";

/** A letter stands for a sign and a first digit. */
const LETTERS = new Map<string, { kind: Kind; start: string }>();
for (const [kind, letters, sign, first] of [
  ["value", "@ABCDEFGHI", "", 0],
  ["value", "abcdefghi", "-", 1],
  ["difference", "%JKLMNOPQR", "", 0],
  ["difference", "jklmnopqr", "-", 1],
  ["repeat", "STUVWXYZs", "", 1],
] as const) {
  for (const [i, letter] of [...letters].entries())
    LETTERS.set(letter, { kind, start: `${sign}${first + i}` });
}

// E is also a compressed 5, so beside other letters it is an exponent only after a point and before a sign.
const PLAIN_TOKEN =
  /[\s,;]*([-+]?(?:\d+\.\d*|\.\d+)(?:[Ee][-+]?\d+)?|[-+]?\d+(?:[Ee][-+]\d+)?|\?|[Ee]\d*|$)/y;
const COMPRESSED_TOKEN =
  /[\s,;]*([-+]?\d*\.\d+[Ee][-+]\d\d|[-+]?(?:\d+\.?\d*|\.\d+)|\?|[@%A-Za-s]\d*\.?\d*|$)/y;

function* tokens(file: string, { line, text }: DataLine, pattern: RegExp): Generator<[Kind, number]> {
  for (let at = 0; at < text.length; ) {
    pattern.lastIndex = at;
    const token = pattern.exec(text)?.[1];
    if (token === undefined)
      throw new DataError(`${file}, line ${line}: ${quote(text.slice(at))} is not JCAMP-DX data.`);
    at = pattern.lastIndex;
    const letter = LETTERS.get(token[0]);
    if (letter) yield [letter.kind, Number(letter.start + token.slice(1))];
    else if (token !== "") yield ["value", Number(token)];
  }
}

export interface Values {
  readonly values: number[];
  /** The line that each value came from. */
  lineOf(index: number): number;
}

function located(values: number[], lines: readonly DataLine[], starts: readonly number[]): Values {
  return { values, lineOf: (index) => lines[starts.findLastIndex((start) => start <= index)].line };
}

/** (XY..XY): x and y by turns. */
export function decodePairs(file: string, lines: readonly DataLine[]): Values {
  const values: number[] = [];
  const starts = lines.map((line) => {
    const start = values.length;
    for (const [, value] of tokens(file, line, PLAIN_TOKEN)) values.push(value);
    return start;
  });
  return located(values, lines, starts);
}

/** (X++(Y..Y)): the y values. After a line that ends in a difference, the next repeats its last value as a check. */
export function decodeRuns(file: string, lines: readonly DataLine[], expected: number): Values {
  const isCompressed = lines.some(({ text }) => /[@%A-DF-Za-df-s]/.test(text));
  const values: number[] = [];
  const starts: number[] = [];
  let difference: number | null = null;
  for (const [index, line] of lines.entries()) {
    const refuse = (problem: string) => new DataError(`${file}, line ${line.line}: ${problem}.`);
    const [, ...ys] = tokens(file, line, isCompressed ? COMPRESSED_TOKEN : PLAIN_TOKEN);
    starts.push(values.length);
    for (const [i, [kind, amount]] of ys.entries()) {
      const last = values[values.length - 1];
      if (kind === "value") {
        const isCheck = i === 0 && difference !== null;
        // Some programs close the data with a line whose check value is 0.
        const isClosing = index === lines.length - 1 && ys.length === 1 && amount === 0;
        if (!isCheck) values.push(amount);
        else if (!(Math.abs(amount - last) <= 1e-9 * Math.abs(last)) && !isClosing)
          throw refuse(
            `its check value is ${amount} but the line before ends at ${last}; the data are damaged`,
          );
        difference = null;
      } else if (last === undefined) throw refuse("the data start with a difference or a repeat count");
      else if (kind === "difference") {
        difference = amount;
        values.push(last + amount);
      } else {
        if (values.length + amount - 1 > expected)
          throw refuse(`a repeat count of ${amount} passes the ${expected} points expected`);
        for (let copy = 1; copy < amount; copy++) values.push(values[values.length - 1] + (difference ?? 0));
      }
    }
  }
  return located(values, lines, starts);
}
