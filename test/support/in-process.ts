import { stripVTControlCharacters } from "node:util";
import { vi } from "vitest";
import { main } from "../../src/cli/main.js";
import type { Scratch } from "./project.js";

/** Runs the command without the cost of a process. Not for runs that read standard input or do not end. */
export async function runInProcess(project: Scratch, ...args: string[]) {
  const printed = { stdout: "", stderr: "" };
  const spies = (["stdout", "stderr"] as const).map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((chunk) => {
      printed[stream] += stripVTControlCharacters(Buffer.from(chunk).toString());
      return true;
    }),
  );
  const folder = process.cwd();
  process.chdir(project.root);
  try {
    await main(args);
    return { status: process.exitCode ?? 0, ...printed };
  } finally {
    process.chdir(folder);
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}
