// A packed operand is a run of slivers. Each sliver holds four lines (rows of the left operand,
// columns of the right one) interleaved along the summed dimension: [depth][4]. Missing lines are zero.

/** Packs a row-major depth × lines block, whose lines are its columns. */
export function packColumns(source: usize, lines: i32, depth: i32, target: usize): void {
  const sliverBytes = (depth as usize) << 5;
  const rowBytes = (lines as usize) << 3;
  // Eight rows at a time, so that each sliver receives whole cache lines.
  for (let first = 0; first < depth; first += 8) {
    const count = min(8, depth - first);
    let sliver = target + ((first as usize) << 5);
    for (let line = 0; line < lines; line += 4) {
      let from = source + (first as usize) * rowBytes + ((line as usize) << 3);
      let to = sliver;
      for (let step = 0; step < count; step++) {
        if (line + 4 <= lines) {
          v128.store(to, v128.load(from));
          v128.store(to, v128.load(from, 16), 16);
        } else {
          store<f64>(to, load<f64>(from));
          store<f64>(to, line + 1 < lines ? load<f64>(from, 8) : 0, 8);
          store<f64>(to, line + 2 < lines ? load<f64>(from, 16) : 0, 16);
          store<f64>(to, 0, 24);
        }
        from += rowBytes;
        to += 32;
      }
      sliver += sliverBytes;
    }
  }
}

/** Packs a row-major lines × depth block, whose lines are its rows. */
export function packRows(source: usize, lines: i32, depth: i32, target: usize): void {
  const rowBytes = (depth as usize) << 3;
  for (let line = 0; line < lines; line += 4) {
    const present = min(4, lines - line);
    let from = source + (line as usize) * rowBytes;
    const end = from + rowBytes;
    for (; from < end; from += 8) {
      store<f64>(target, load<f64>(from));
      store<f64>(target, present > 1 ? load<f64>(from + rowBytes) : 0, 8);
      store<f64>(target, present > 2 ? load<f64>(from + 2 * rowBytes) : 0, 16);
      store<f64>(target, present > 3 ? load<f64>(from + 3 * rowBytes) : 0, 24);
      target += 32;
    }
  }
}
