import { identity, type Matrix, rowOf, rowRange } from "./matrix.js";
import { orthonormalizeRow } from "./orthonormal.js";
import { addScaled, dot } from "./vector.js";

/**
 * An orthonormal basis, one vector a row, of all x with C·x = 0, in O(n²) for each of the constraints, which are
 * the rows of C. A constraint that follows from the others takes nothing away.
 */
export function nullSpace(constraints: Matrix): Matrix {
  const size = constraints.columns;
  const normals = { ...constraints, data: constraints.data.slice() };
  let space = identity(size);
  for (let c = 0; c < normals.rows && space.rows > 0; c++) {
    if (orthonormalizeRow(normals, c)[c] === 0) continue;
    // A Householder reflection turns the first row into the normal, and leaves the others orthogonal to it.
    const overlaps = new Float64Array(space.rows);
    for (let i = 0; i < space.rows; i++)
      overlaps[i] = dot(space.data, i * size, normals.data, c * size, size);
    const mirror = rowOf(space, 0);
    addScaled(mirror, 0, overlaps[0] < 0 ? -1 : 1, normals.data, c * size, size);
    const scale = (overlaps[0] < 0 ? 1 : -1) / (1 + Math.abs(overlaps[0]));
    for (let i = 1; i < space.rows; i++)
      addScaled(space.data, i * size, scale * overlaps[i], mirror, 0, size);
    space = rowRange(space, 1, space.rows);
  }
  return space;
}
