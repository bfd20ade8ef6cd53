import type { Description } from "../contracts/description.js";

/** One description of several, each under its name where it has one; null if none has anything to show. */
export function mergeDescriptions(
  named: readonly (readonly [name: string, description: Description | null | undefined])[],
): Description | null {
  const found = named.flatMap(([name, description]) => (description ? [{ name, description }] : []));
  if (found.length === 0) return null;
  if (found.length === 1 && found[0].name === "") return found[0].description;
  const under = (name: string, text: string): string => (name ? `${name}: ${text}` : text);
  const titled = <T extends { readonly title: string }>(
    pick: (one: Description) => readonly T[] | undefined,
  ): T[] =>
    found.flatMap(({ name, description }) =>
      (pick(description) ?? []).map((item) => ({ ...item, title: under(name, item.title) })),
    );
  return {
    facts: found.flatMap(({ name, description }) =>
      description.facts.map(({ label, value }) => ({ label: under(name, label), value })),
    ),
    charts: titled(({ charts }) => charts),
    surfaces: titled(({ surfaces }) => surfaces),
    tables: titled(({ tables }) => tables),
  };
}
