import type { Probe } from "../project/dependencies.js";
import { Files, type Fingerprint } from "../project/files.js";

const SHORTEST_PAUSE_MS = 500;
/** In a large project the pause grows, so that polling takes at most this share of a core. */
const SHARE_OF_TIME = 0.03;

/**
 * Asks a run's questions of the file system again from time to time. That sees what is too large to watch or does not
 * exist yet: installed packages, and generated files in ignored folders.
 */
export class Poll {
  private probes: Probe[] = [];
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly fingerprints: Map<string, Fingerprint>,
    private readonly onChange: () => void,
  ) {}

  /** A run that failed has no probes, and waits for a further change to those of the one before. */
  start(probes = this.askAgain()): void {
    this.probes = probes;
    this.wait(SHORTEST_PAUSE_MS);
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private askAgain(): Probe[] {
    const files = new Files(undefined, this.fingerprints);
    return this.probes.map(([question, earlier]) => {
      const answer = files.answer(question);
      // A lock file is read whatever its size, so above the usual limit it would always look changed.
      return [question, answer.startsWith("the file is larger") ? earlier : answer];
    });
  }

  private wait(milliseconds: number): void {
    this.timer = setTimeout(() => {
      const began = performance.now();
      if (this.askAgain().some(([, answer], index) => answer !== this.probes[index]?.[1])) this.onChange();
      else this.wait(Math.max(SHORTEST_PAUSE_MS, (performance.now() - began) / SHARE_OF_TIME));
    }, milliseconds);
  }
}
