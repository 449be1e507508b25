import { ensure } from "../support/collections.js";

/** A question that was put to the file system, as `kind path`, with its answer. */
export type Probe = readonly [question: string, answer: string];

/** What a result rests on. Results that others use are shared, so this is a graph and not a list. */
export interface Basis {
  probes: Probe[];
  uses: Basis[];
}

export type Memo<Result> = (key: string, compute: () => Result) => Result;

/** Notes what each computation asks of the file system, also through results that were computed earlier. */
export class Recorder {
  private readonly open: { probes: Map<string, string>; uses: Set<Basis> }[] = [];

  get isRecording(): boolean {
    return this.open.length > 0;
  }

  note(question: string, answer: string): void {
    this.open.at(-1)?.probes.set(question, answer);
  }

  /** Counts as asking again all that an earlier computation asked. */
  use(basis: Basis): void {
    this.open.at(-1)?.uses.add(basis);
  }

  record<Result>(compute: () => Result): { result: Result; basis: Basis } {
    const frame = { probes: new Map<string, string>(), uses: new Set<Basis>() };
    this.open.push(frame);
    try {
      return { result: compute(), basis: { probes: [...frame.probes], uses: [...frame.uses] } };
    } finally {
      this.open.pop();
    }
  }

  unrecorded<Result>(compute: () => Result): Result {
    const open = this.open.splice(0);
    try {
      return compute();
    } finally {
      this.open.push(...open);
    }
  }

  /** A memo whose every hit counts as asking again what the first computation asked. */
  memo<Result>(): Memo<Result> {
    const known = new Map<string, { result: Result; basis: Basis }>();
    return (key, compute) => {
      const { result, basis } = ensure(known, key, () => this.record(compute));
      this.use(basis);
      return result;
    };
  }
}
