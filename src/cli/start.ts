import { replay } from "./replay.js";
import { ignoreClosedPipes } from "./streams.js";

export async function start(args: string[]): Promise<void> {
  ignoreClosedPipes();
  const last = replay(args);
  if (!last) return (await import("./main.js")).main(args);
  process.exitCode = last.status;
  process.stdout.write(last.stdout);
  process.stderr.write(last.stderr);
}
