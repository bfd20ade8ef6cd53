// What an entry point promises, from its built declarations, without comments or private members.
import ts from "typescript-5";

const printer = ts.createPrinter({ removeComments: true });
const { factory } = ts;

const isPrivate = (member: ts.ClassElement): boolean =>
  !ts.isConstructorDeclaration(member) &&
  ((ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private) !== 0 ||
    (member.name !== undefined && ts.isPrivateIdentifier(member.name)));

/** Without `export` and `declare`, and without the paths of files, which no program can rely on. */
function print(declaration: ts.Declaration): string {
  const node = ts.isClassDeclaration(declaration)
    ? factory.updateClassDeclaration(
        declaration,
        declaration.modifiers,
        declaration.name,
        declaration.typeParameters,
        declaration.heritageClauses,
        declaration.members.filter((member) => !isPrivate(member)),
      )
    : declaration;
  const text = printer.printNode(ts.EmitHint.Unspecified, node, declaration.getSourceFile());
  return (ts.isVariableDeclaration(node) ? `const ${text};` : text)
    .replace(/^(export )?(declare )?/, "")
    .replace(/import\("[^"]+"\)\./g, "")
    .replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2));
}

function isTopLevel(declaration: ts.Declaration): boolean {
  const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  return statement.parent !== undefined && ts.isSourceFile(statement.parent);
}

const byName = ([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number =>
  a.localeCompare(b, "en");

/** The listing of each entry point in `entries`, which maps specifiers to declaration files. */
export function listDeclarations(entries: ReadonlyMap<string, string>): Map<string, string> {
  // Without the standard library, its names resolve to nothing and so stay out of the listing.
  const program = ts.createProgram([...entries.values()], {
    module: ts.ModuleKind.NodeNext,
    noLib: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const resolve = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

  function exportsOf(path: string): [string, ts.Symbol][] {
    const file = program.getSourceFile(path);
    if (!file) throw new Error(`${path} is missing: build first.`);
    const module = checker.getSymbolAtLocation(file);
    const symbols = module ? checker.getExportsOfModule(module) : [];
    return symbols.map((symbol): [string, ts.Symbol] => [symbol.name, resolve(symbol)]).sort(byName);
  }

  function mentionedBy(symbol: ts.Symbol): ts.Symbol[] {
    const found: ts.Symbol[] = [];
    function visit(node: ts.Node): void {
      const named = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
      if (named && resolve(named).declarations?.some(isTopLevel)) found.push(resolve(named));
      ts.forEachChild(node, visit);
    }
    symbol.declarations?.forEach(visit);
    return found;
  }

  const exported = new Map([...entries].map(([specifier, path]) => [specifier, exportsOf(path)]));
  /** Where a type is declared in full: the shortest entry point that exports it, or a package that is not ours. */
  function homeOf(symbol: ts.Symbol): string | undefined {
    const path = symbol.declarations?.[0].getSourceFile().fileName ?? "";
    const homes = [...exported].flatMap(([home, list]) =>
      list.some(([, other]) => other === symbol) ? home : [],
    );
    return (
      homes.sort((a, b) => a.length - b.length)[0] ?? /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1]
    );
  }

  function listing(own: readonly [string, ts.Symbol][]): string {
    const listed = new Set(own.map(([, symbol]) => symbol));
    const unnamed: [string, ts.Symbol][] = [];
    const imports = new Set<string>();
    for (const symbol of listed) {
      for (const other of mentionedBy(symbol)) {
        if (listed.has(other)) continue;
        const home = homeOf(other);
        if (home) imports.add(`import type { ${other.name} } from "${home}";`);
        else {
          listed.add(other);
          unnamed.push([other.name, other]);
        }
      }
    }
    const texts = (symbol: ts.Symbol): string[] => (symbol.declarations ?? []).map(print);
    const blocks = [
      [...imports].sort().join("\n"),
      ...own.map(([name, symbol]) =>
        name === symbol.name
          ? texts(symbol)
              .map((text) => `export ${text}`)
              .join("\n")
          : [...texts(symbol), `export { ${symbol.name} as ${name} };`].join("\n"),
      ),
      unnamed.length > 0 ? "// Reached from the above, but not exported:" : "",
      ...unnamed.sort(byName).map(([, symbol]) => texts(symbol).join("\n")),
    ];
    return blocks.filter(Boolean).join("\n\n");
  }

  return new Map([...exported].map(([specifier, own]) => [specifier, listing(own)]));
}
