export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly weight: number;
}

/** Each node's connected component, numbered from 0 in order of their first nodes. */
export function connectedComponents(nodes: number, edges: readonly Edge[]): Int32Array {
  const parent = new Int32Array(nodes).map((_, node) => node);
  function root(start: number): number {
    let node = start;
    while (parent[node] !== node) {
      parent[node] = parent[parent[node]];
      node = parent[node];
    }
    return node;
  }
  for (const { from, to } of edges) {
    const [a, b] = [root(from), root(to)];
    parent[Math.max(a, b)] = Math.min(a, b);
  }
  const labels = new Int32Array(nodes);
  let count = 0;
  for (let node = 0; node < nodes; node++) labels[node] = root(node) === node ? count++ : labels[root(node)];
  return labels;
}

/** The indices that carry each label. */
export function membersOf(labels: Int32Array): number[][] {
  const members: number[][] = [];
  for (const [index, label] of labels.entries()) {
    members[label] ??= [];
    members[label].push(index);
  }
  return members;
}

/** Equal texts get equal labels, numbered from 0 in order of first appearance. */
export function labelEqual(texts: readonly string[]): Int32Array {
  const labels = new Map<string, number>();
  return Int32Array.from(texts, (text) => {
    if (!labels.has(text)) labels.set(text, labels.size);
    return labels.get(text) as number;
  });
}
