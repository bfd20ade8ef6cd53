// The root package's `prepare` script, in JavaScript because nothing is built yet. When npm installs the repository,
// this leaves the command line in dist/, with all that it needs at the versions of the lock file.
import { execSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const { name, packageManager } = JSON.parse(readFileSync("package.json", "utf8"));
const { npm_config_user_agent: agent, npm_config_global_prefix: prefix } = process.env;

/** For a git address, npm runs `npm install` in a throwaway clone and then packs it; both call this script. */
const inThrowawayClone = "_PACOTE_NO_PREPARE_" in process.env;
const PREPARED = "node_modules/.prepared";

/** npm hands its flags down, and pnpm would obey --global, --force and the like. Only those on fetching are kept. */
const FLAG =
  /^npm_config_(?!.*(registry|proxy|offline)|(cache|cafile|strict_ssl|userconfig|globalconfig|store_dir)$|\/\/)/i;

function build() {
  const steps = [
    "pnpm install --frozen-lockfile --prod=false",
    "pnpm -s build --filter=@foldwise/cli",
    // Plain copies in a flat folder: npm drops both symbolic and hard links from a package.
    "pnpm --filter=@foldwise/cli deploy dist --prod --config.inject-workspace-packages=true" +
      " --config.node-linker=hoisted --config.package-import-method=copy",
  ];
  const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !FLAG.test(key)));
  rmSync("dist", { recursive: true, force: true });
  execSync(`npx --yes -p ${packageManager} -c "${steps.join(" && ")}"`, { env, stdio: "inherit" });
}

/**
 * With --global, npm's install in the clone is global too, and links the clone in place of the package's folder.
 * The package would be unpacked through that link and deleted with the clone.
 */
function restoreGlobalFolder() {
  const folder = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (
    !existsSync(folder) ||
    !lstatSync(folder).isSymbolicLink() ||
    realpathSync(folder) !== realpathSync(".")
  )
    return;
  rmSync(folder);
  mkdirSync(folder);
}

// pnpm runs `prepare` after every install, the one above included.
if (agent?.startsWith("pnpm")) {
  // Without a lock file of its own, a later `npm install` would start from pnpm's links, and crash on them.
  if (!existsSync("package-lock.json"))
    writeFileSync("package-lock.json", '{ "lockfileVersion": 3, "packages": {} }\n');
} else if (!existsSync(PREPARED)) {
  build();
  if (inThrowawayClone) {
    writeFileSync(PREPARED, "");
    if (prefix) restoreGlobalFolder();
  }
}
