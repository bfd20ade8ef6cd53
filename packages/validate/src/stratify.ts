// Random folds that each hold about the same share of every class.

/** `order` is the rows, shuffled. Dealing them out class by class leaves every count within one of the others. */
export function stratifyRows(classes: Int32Array, order: Int32Array, folds: number): Int32Array {
  const assignment = new Int32Array(classes.length);
  const byClass = Array.from(order).sort((a, b) => classes[a] - classes[b]);
  for (const [position, row] of byClass.entries()) assignment[row] = position % folds;
  return assignment;
}

/**
 * `order` is the groups, shuffled, and `groups` each row's. Largest first, each group joins the fold in which it
 * least raises Σ (share of the class held)², the smaller fold if they tie.
 */
export function stratifyGroups(
  classes: Int32Array,
  groups: Int32Array,
  order: Int32Array,
  folds: number,
): Int32Array {
  const totals: number[] = [];
  for (const own of classes) totals[own] = (totals[own] ?? 0) + 1;
  const members = Array.from(order, (): number[] => []);
  for (const [row, group] of groups.entries()) members[group].push(classes[row]);
  const held = Array.from({ length: folds }, () => ({ shares: new Float64Array(totals.length), size: 0 }));
  const homes = new Int32Array(order.length);
  for (const group of Array.from(order).sort((a, b) => members[b].length - members[a].length)) {
    const costs = held.map(({ shares }) =>
      members[group].reduce((sum, own) => sum + shares[own] / totals[own], 0),
    );
    let best = 0;
    for (let fold = 1; fold < folds; fold++) {
      if (costs[fold] < costs[best] || (costs[fold] === costs[best] && held[fold].size < held[best].size))
        best = fold;
    }
    for (const own of members[group]) held[best].shares[own] += 1 / totals[own];
    held[best].size += members[group].length;
    homes[group] = best;
  }
  return groups.map((group) => homes[group]);
}
