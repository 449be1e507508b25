import { isAscii } from "node:buffer";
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

const LINE_END = Buffer.from("\n");

/** One value to a line, so that no string has to hold them all. None if the file is missing, damaged or another build's. */
export function readSealed(file: string): Buffer[] {
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(file);
  } catch {
    return [];
  }
  const lines: Buffer[] = [];
  for (let start = 0, end; (end = bytes.indexOf(10, start)) >= 0; start = end + 1)
    lines.push(bytes.subarray(start, end));
  const seal = lines.shift();
  return seal?.toString() === sealOf(bytes.subarray((seal?.length ?? 0) + 1)) ? lines : [];
}

export function lineOf(value: object): Buffer {
  return Buffer.from(JSON.stringify(value));
}

export function valueOf(line: Buffer): unknown {
  return JSON.parse(line.toString(isAscii(line) ? "latin1" : "utf8"));
}

/** Two runs at once each write a whole file, and the later one stays. */
export function writeSealed(file: string, lines: Buffer[]): void {
  try {
    prepareFolder(file);
    const blank = Buffer.from(sealOf(Buffer.alloc(0)));
    const content = Buffer.concat([blank, ...lines].flatMap((line) => [line, LINE_END]));
    content.write(sealOf(content.subarray(blank.length + 1)));
    writeAtomically(file, content);
  } catch {
    // A cache that cannot be written only costs time.
  }
}

export function removeSealed(file: string): void {
  try {
    fs.rmSync(file, { force: true });
  } catch {
    // What it holds is still checked before it is used.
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
