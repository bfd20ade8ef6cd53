/** The radius lies this far beyond the last neighbour, so that it still counts, and so does any that ties with it. */
const MARGIN = 1.05;

export interface Neighbours {
  readonly rows: number[];
  readonly weights: number[];
}

/** The rows within the radius, weighted by the tricube (1 − (d/radius)³)³. `squares` has each row's d². */
export function nearest(squares: Float64Array, count: number, scratch: Float64Array): Neighbours {
  scratch.set(squares);
  const reach = MARGIN ** 2 * smallest(scratch, Math.min(count, squares.length) - 1);
  const found: Neighbours = { rows: [], weights: [] };
  for (let row = 0; row < squares.length; row++) {
    if (squares[row] > reach) continue;
    const share = reach > 0 ? squares[row] / reach : 0;
    const weight = (1 - share * Math.sqrt(share)) ** 3;
    if (weight <= 0) continue;
    found.rows.push(row);
    found.weights.push(weight);
  }
  return found;
}

/** The value that would stand at `place` if they were sorted, by Hoare's selection. It reorders them. */
function smallest(values: Float64Array, place: number): number {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const pivot = values[place];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < place) low = i;
    if (place < i) high = j;
  }
  return values[place];
}
