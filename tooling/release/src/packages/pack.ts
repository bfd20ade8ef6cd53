import { join } from "node:path";
import { type Package, publishedPackages, ROOT } from "@foldwise/checks/workspace";
import { readManifest } from "../entries.js";
import { run } from "../run.js";

export interface Packed extends Package {
  readonly tarball: string;
}

/** Packs every published package into `destination`, as publishing would. */
export async function packAll(destination: string): Promise<Packed[]> {
  const packages = publishedPackages(ROOT);
  const filters = packages.map(({ name }) => `--filter=@foldwise/${name}`);
  await run(["pnpm", ...filters, "pack", "--pack-destination", destination], ROOT);
  return packages.map((found) => ({
    ...found,
    tarball: join(destination, `foldwise-${found.name}-${readManifest(found.folder).version}.tgz`),
  }));
}
