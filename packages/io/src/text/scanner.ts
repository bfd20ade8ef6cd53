import { DataError } from "@foldwise/core";
import type { Row } from "../grid/grid.js";
import { checkLimit, LIMITS } from "../limits.js";
import { decimalToDouble, POWERS } from "./decimal-to-double.js";
import type { Decoding } from "./encoding.js";

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const PLUS = 43;
const MINUS = 45;
const ZERO = 48;
const LOWER_E = 101;

/**
 * Splits delimited text into records and parses plain numbers on the way, without making strings.
 * It is its own current row. Only whole lines are scanned, so a line end stops every inner loop.
 */
export class Scanner implements Row {
  line = 0;
  count = 0;
  numbers = new Float64Array(256);
  /** Bytes of the records scanned so far. */
  consumed = 0;
  /** Cell j is bytes bounds[2j] to bounds[2j + 1]. */
  private bounds = new Int32Array(512);
  private bytes = new Uint8Array(0);
  private position = 0;
  private linesEnd = 0;
  private filled = 0;
  private nextLine = 1;
  private ended = false;
  private addedLineEnd = false;
  private readonly separator: number;
  private readonly point: number;

  constructor(
    private readonly file: string,
    private readonly decoding: Decoding,
    separator: string,
    decimal: string,
  ) {
    this.separator = separator.charCodeAt(0);
    // A mark that also separates can only stand in quotes, where `scanNumber` does not look for it.
    this.point = decimal === separator ? -1 : decimal.charCodeAt(0);
  }

  get unterminated(): boolean {
    return this.addedLineEnd && this.position === this.filled;
  }

  text(cell: number): string {
    if (cell >= this.count) return "";
    const { bytes } = this;
    const start = this.bounds[2 * cell];
    const end = this.bounds[2 * cell + 1];
    let text = "";
    let i = start;
    for (; i < end && i < start + 12 && bytes[i] < 128; i++) text += String.fromCharCode(bytes[i]);
    if (i < end) text = this.decoding.text(bytes.subarray(start, end));
    if (bytes[start] === QUOTE) text = /^"(.*)"\s*$/s.exec(text)?.[1].replaceAll('""', '"') ?? text;
    // NUL pads fixed-width exports, and Ctrl-Z ends DOS files.
    if (text.includes("\0") || text.includes("\x1a")) text = text.replaceAll("\0", "").replaceAll("\x1a", "");
    return text.trim();
  }

  /** The records that `chunk` completes; null stands for the end of the file. */
  *rows(chunk: Uint8Array | null): Generator<Row> {
    if (chunk) this.append(chunk);
    else this.finish();
    while (this.position < this.linesEnd && this.scanRecord()) yield this;
  }

  private append(chunk: Uint8Array): void {
    const left = this.filled - this.position;
    checkLimit(`${this.file}, line ${this.nextLine}`, left, LIMITS.lineBytes, "bytes in one row");
    this.bytes.copyWithin(0, this.position, this.filled);
    this.filled = left + chunk.length;
    if (this.filled > this.bytes.length) {
      const larger = new Uint8Array(2 * this.filled);
      larger.set(this.bytes.subarray(0, left));
      this.bytes = larger;
    }
    this.bytes.set(chunk, left);
    this.position = 0;
    // A CR at the very end may be half of a CRLF, so it waits for the next chunk.
    let end = this.bytes[this.filled - 1] === CR ? this.filled - 1 : this.filled;
    while (end > 0 && this.bytes[end - 1] !== LF && this.bytes[end - 1] !== CR) end--;
    this.linesEnd = end;
  }

  private finish(): void {
    this.ended = true;
    if (this.position === this.filled) return;
    const last = this.bytes[this.filled - 1];
    this.addedLineEnd = last !== CR && last !== LF;
    this.append(Uint8Array.of(LF));
  }

  /** False if a quoted cell runs past the lines at hand. */
  private scanRecord(): boolean {
    const { bytes, separator } = this;
    const spaced = separator === SPACE;
    const padding = separator === TAB ? SPACE : TAB;
    let i = this.position;
    let count = 0;
    let breaks = 0;
    for (;;) {
      let byte = bytes[i];
      while (byte === SPACE || byte === padding) byte = bytes[++i];
      if (spaced && count > 0 && (byte === LF || byte === CR)) break;
      if (count === this.numbers.length) this.widen();
      const start = i;
      const quoted = byte === QUOTE;
      i = this.scanNumber(quoted ? i + 1 : i, count);
      if (quoted) {
        const numberEnd = i;
        for (; bytes[i] !== QUOTE || bytes[++i] === QUOTE; i++) {
          if (i + 1 >= this.linesEnd) return this.openQuote(count);
          if (bytes[i] === LF || (bytes[i] === CR && bytes[i + 1] !== LF)) breaks++;
        }
        if (i !== numberEnd + 1) this.numbers[count] = Number.NaN;
      }
      byte = bytes[i];
      while (byte !== separator && byte !== LF && byte !== CR && !(spaced && byte === TAB)) {
        if (byte !== SPACE) this.numbers[count] = Number.NaN;
        byte = bytes[++i];
      }
      this.bounds[2 * count] = start;
      this.bounds[2 * count + 1] = i;
      count++;
      if (byte === LF || byte === CR) break;
      i++;
    }
    i += bytes[i] === CR && i + 1 < this.filled && bytes[i + 1] === LF ? 2 : 1;
    this.consumed += i - this.position;
    this.position = i;
    this.count = count;
    this.line = this.nextLine;
    this.nextLine += 1 + breaks;
    return true;
  }

  /** Stores the number that starts at `from`, correctly rounded, or NaN; returns where it stops. */
  private scanNumber(from: number, cell: number): number {
    const { bytes } = this;
    let i = from;
    const sign = bytes[i];
    if (sign === MINUS || sign === PLUS) i++;
    const first = i;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let pointAt = -1;
    for (; ; i++) {
      const digit = bytes[i] - ZERO;
      if (digit >= 0 && digit <= 9) {
        if (head < 9e14) head = head * 10 + digit;
        else {
          tail = tail * 10 + digit;
          tailDigits++;
        }
      } else if (digit + ZERO === this.point && pointAt < 0) pointAt = i;
      else break;
    }
    if (i - first === (pointAt < 0 ? 0 : 1)) {
      this.numbers[cell] = Number.NaN;
      return i;
    }
    let exponent = pointAt < 0 ? 0 : pointAt + 1 - i;
    if ((bytes[i] | 32) === LOWER_E) {
      const powerSign = bytes[i + 1];
      const digits = i + (powerSign === MINUS || powerSign === PLUS ? 2 : 1);
      let end = digits;
      let power = 0;
      for (; end < digits + 4 && bytes[end] >= ZERO && bytes[end] <= ZERO + 9; end++)
        power = power * 10 + bytes[end] - ZERO;
      if (end > digits) i = end;
      exponent += powerSign === MINUS ? -power : power;
    }
    // One operation on two exact doubles is correctly rounded.
    const exact = tailDigits === 0 && exponent <= 0 && exponent >= -22;
    const size = exact ? head / POWERS[-exponent] : decimalToDouble(head, tail, tailDigits, exponent);
    this.numbers[cell] = sign === MINUS ? -size : size;
    return i;
  }

  private openQuote(cell: number): false {
    if (!this.ended) return false;
    throw new DataError(
      `${this.file}, line ${this.nextLine}, column ${cell + 1}: a quotation mark opens here and never closes.`,
    );
  }

  private widen(): void {
    const { numbers, bounds } = this;
    if (numbers.length >= LIMITS.columns)
      throw new DataError(
        `${this.file}, line ${this.nextLine}: more than the limit of ${LIMITS.columns} columns.`,
      );
    this.numbers = new Float64Array(Math.min(2 * numbers.length, LIMITS.columns));
    this.numbers.set(numbers);
    this.bounds = new Int32Array(2 * this.numbers.length);
    this.bounds.set(bounds);
  }
}
