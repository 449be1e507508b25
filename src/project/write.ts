import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { codeOf, InputError, messageOf } from "../support/errors.js";

/** Replaces a file in one step, keeping its mode and any symlink to it, so that no reader sees half of it. */
export function writeAtomically(file: string, content: string | Buffer): void {
  deferInterrupts();
  let temporary: string | undefined;
  try {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if (existing && !existing.isFile()) return fs.writeFileSync(file, content);
    const target = existing ? fs.realpathSync(file) : file;
    fs.mkdirSync(path.dirname(target), { recursive: true });
    temporary = path.join(path.dirname(target), `.serlint-${randomUUID()}.tmp`);
    fs.writeFileSync(temporary, content);
    if (existing) fs.chmodSync(temporary, existing.mode);
    fs.renameSync(temporary, target);
  } catch (error) {
    if (temporary && fs.existsSync(temporary)) fs.rmSync(temporary);
    throw new InputError(`${file} cannot be written (${codeOf(error) ?? messageOf(error)})`);
  }
}

let isDeferring = false;

/** With a listener in place, Ctrl-C waits for the running code to finish, and so leaves no temporary file. */
function deferInterrupts(): void {
  if (isDeferring) return;
  isDeferring = true;
  const stop = (): void => {
    process.off("SIGINT", resume).off("SIGTERM", resume);
    isDeferring = false;
  };
  const resume = (signal: NodeJS.Signals): void => {
    stop();
    process.kill(process.pid, signal);
  };
  process.on("SIGINT", resume).on("SIGTERM", resume);
  // A signal that has arrived is delivered between two turns of the event loop.
  setImmediate(() => setImmediate(stop));
}
