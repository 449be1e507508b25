import { Chalk, supportsColor, supportsColorStderr, type ChalkInstance, type ColorInfo } from "chalk";
import { printable } from "../formatters/formatter.js";
import { InputError, messageOf } from "../support/errors.js";

const PROGRESS_DELAY_MS = 700;
const PROGRESS_INTERVAL_MS = 100;
const ERASE_LINE = "\r\x1b[K";

/** chalk looks at the stream and at FORCE_COLOR, but not at NO_COLOR. */
function colorsFor(support: ColorInfo): ChalkInstance {
  return new Chalk({ level: process.env.NO_COLOR || !support ? 0 : support.level });
}

/** Results go to stdout; notes and errors go to stderr. */
export class Terminal {
  readonly colors = colorsFor(supportsColor);
  private readonly errorColors = colorsFor(supportsColorStderr);
  /** What has been printed, apart from progress. */
  readonly printed = { stdout: "", stderr: "" };
  private nextProgress = 0;
  private showsProgress = false;

  print(text: string): void {
    this.printed.stdout += text;
    process.stdout.write(text);
  }

  /** Output that is not text, and so is never replayed. */
  printBytes(bytes: Buffer): void {
    process.stdout.write(bytes);
  }

  /** One line of a command's result. */
  say(text: string): void {
    this.print(`${printable(text)}\n`);
  }

  /** Text for people, while stdout is taken by a format for programs. */
  printAside(text: string): void {
    this.clearProgress();
    this.printed.stderr += text;
    process.stderr.write(text);
  }

  note(text: string, label = "note"): void {
    this.tell(this.errorColors.cyan(label), [text]);
  }

  error(text: string, help?: string): void {
    this.tell(this.errorColors.red.bold("error"), text.split("\n"));
    if (help) this.note(help, "help");
  }

  /** Shows why a command could not do its job. */
  fail(error: unknown): void {
    if (error instanceof InputError) return this.error(error.message, error.help);
    const cause = process.env.SERLINT_DEBUG && error instanceof Error ? String(error.stack) : messageOf(error);
    this.error(`internal error: ${cause}`, "this is a fault in serlint; SERLINT_DEBUG=1 shows where it happened");
  }

  /** A counter that appears once the work has taken a while, on a terminal only. */
  readonly progress = (done: number, total: number): void => {
    if (!process.stderr.isTTY || process.env.TERM === "dumb") return;
    const now = performance.now();
    if (done === 0) this.nextProgress = now + PROGRESS_DELAY_MS;
    if (done === total) return this.clearProgress();
    if (now < this.nextProgress) return;
    process.stderr.write(`${ERASE_LINE}Reading file ${done} of ${total}`);
    this.nextProgress = now + PROGRESS_INTERVAL_MS;
    this.showsProgress = true;
  };

  private clearProgress(): void {
    if (this.showsProgress) process.stderr.write(ERASE_LINE);
    this.showsProgress = false;
  }

  /** GitHub Actions takes a line that starts with `::`, even after spaces, for a command, so no text starts one. */
  private tell(label: string, lines: string[]): void {
    this.printAside(`${label}: ${lines.map(printable).join("\n  | ")}\n`);
  }
}
