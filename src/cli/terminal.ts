import { Chalk, supportsColor, supportsColorStderr, type ChalkInstance, type ColorInfo } from "chalk";
import { printable } from "../formatters/formatter.js";
import { codeOf } from "../model/errors.js";

export const EXIT = { clean: 0, findings: 1, failure: 2 } as const;

export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** chalk looks at the stream and at FORCE_COLOR, but not at NO_COLOR. */
function colorsFor(support: ColorInfo): ChalkInstance {
  return new Chalk({ level: process.env.NO_COLOR || !support ? 0 : support.level });
}

/** Results go to stdout; notes and errors go to stderr. */
export class Terminal {
  readonly colors = colorsFor(supportsColor);
  private readonly errorColors = colorsFor(supportsColorStderr);

  constructor() {
    // A reader such as `head` may close the pipe early, which is no failure.
    for (const stream of [process.stdout, process.stderr]) {
      stream.on("error", (error) => process.exit(codeOf(error) === "EPIPE" ? process.exitCode : EXIT.failure));
    }
  }

  print(text: string): void {
    process.stdout.write(text);
  }

  /** One line of a command's result. */
  say(text: string): void {
    this.print(`${printable(text)}\n`);
  }

  note(text: string, label = "note"): void {
    this.tell(this.errorColors.cyan(label), text);
  }

  error(text: string, help?: string): void {
    this.tell(this.errorColors.red.bold("error"), text);
    if (help) this.note(help, "help");
  }

  private tell(label: string, text: string): void {
    process.stderr.write(`${label}: ${text.split("\n").map(printable).join("\n")}\n`);
  }
}
