import fs from "node:fs";

/** Within the file system's clock resolution a file can change again and keep its times. */
const SETTLING_MS = 2000;

export function stat(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined; // A symlink loop, or a file in the place of a folder.
  }
}

export function stampOf(stats: fs.Stats | undefined): string {
  return stats ? `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs} ${stats.ino}` : "";
}

/** Whether any later change would give another stamp. */
export function isSettled(stats: fs.Stats): boolean {
  return Date.now() - stats.ctimeMs > SETTLING_MS;
}
