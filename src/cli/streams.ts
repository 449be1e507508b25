import { codeOf } from "../support/errors.js";

export const EXIT = { clean: 0, findings: 1, failure: 2 } as const;

export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** A reader such as `head` may close the pipe early, which is no failure. */
export function ignoreClosedPipes(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error) => process.exit(codeOf(error) === "EPIPE" ? process.exitCode : EXIT.failure));
  }
}
