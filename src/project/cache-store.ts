import fs from "node:fs";
import path from "node:path";
import { Files, hashOf } from "./files.js";
import { buildId } from "./installation.js";
import { absolute, child, PROJECT_MARKERS } from "./paths.js";
import { writeAtomically } from "./write.js";

/** `true` is the usual folder. Each project root has a file of its own, since several may share one. */
export function cacheFileFor(cwd: string, folder: string | true): string {
  const files = new Files();
  const home = files.findFolderWith(cwd, "package.json") ?? cwd;
  const root = files.findFolderWith(cwd, ...PROJECT_MARKERS) ?? cwd;
  return absolute(cwd, folder === true ? child(home, "node_modules/.cache/serlint") : folder, `${hashOf(root)}.models`);
}

/** The first line vouches for the rest, and for the build that wrote it. */
function sealOf(body: Buffer): string {
  return `${buildId()} ${hashOf(body)}`;
}

/** Undefined if the file is missing, damaged or another build's. */
export function readSealed(file: string): unknown {
  try {
    const bytes = fs.readFileSync(file);
    const body = bytes.subarray(bytes.indexOf("\n") + 1);
    return bytes.subarray(0, bytes.indexOf("\n")).toString() === sealOf(body) ? JSON.parse(body.toString()) : undefined;
  } catch {
    return undefined;
  }
}

/** Two runs at once each write a whole file, and the later one stays. */
export function writeSealed(file: string, content: object): void {
  try {
    prepareFolder(file);
    const body = Buffer.from(JSON.stringify(content));
    writeAtomically(file, Buffer.concat([Buffer.from(`${sealOf(body)}\n`), body]));
  } catch {
    // A cache that cannot be written only costs time.
  }
}

/** The folder may be a project's first `node_modules`, so it has to exist before anything looks for one. */
export function prepareFolder(cacheFile: string): void {
  const folder = path.dirname(cacheFile);
  try {
    if (fs.mkdirSync(folder, { recursive: true }) !== undefined) fs.writeFileSync(child(folder, ".gitignore"), "*\n");
  } catch {
    // A read-only project goes without.
  }
}
