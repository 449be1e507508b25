import type { ClassInfo } from "../model/classes.js";
import { thunk, Unbuildable } from "./imports.js";
import type { Need } from "./samples-file.js";

/** How the samples file sees a class. */
export interface SampleKeys {
  keyOf(cls: ClassInfo): string;
  mayRefuse(cls: ClassInfo): boolean;
}

/** The code that asks the samples file, and falls back on a made-up value. */
export function givenCode(key: string, madeUp?: string): string {
  return `given(${JSON.stringify(key)}${madeUp === undefined ? "" : `, ${thunk(madeUp)}`})`;
}

/** Notes which keys of the samples file the code that is being written depends on. */
export class Needs {
  private noted: Need[] = [];

  constructor(private readonly keys: SampleKeys) {}

  keyOf(cls: ClassInfo): string {
    return this.keys.keyOf(cls);
  }

  add(needs: Need[]): void {
    this.noted.push(...needs);
  }

  /** Some code and its needs, which count only if they are added. */
  collect<Code>(write: () => Code): { code: Code; needs: Need[] } {
    const outer = this.noted;
    const needs: Need[] = (this.noted = []);
    try {
      return { code: write(), needs };
    } finally {
      this.noted = outer;
    }
  }

  missing(key: string, reason: string): string {
    this.noted.push({ key, reason });
    return givenCode(key);
  }

  orGiven(key: string, write: () => string): string {
    try {
      const { code, needs } = this.collect(write);
      this.add(needs);
      return code;
    } catch (error) {
      if (error instanceof Unbuildable) return this.missing(key, error.message);
      throw error;
    }
  }

  instance(cls: ClassInfo, write: () => string): string {
    return this.orGiven(this.keyOf(cls), () => {
      this.noteGuess(cls);
      return givenCode(this.keyOf(cls), write());
    });
  }

  noteGuess(cls: ClassInfo): void {
    if (this.keys.mayRefuse(cls)) this.noted.push({ key: this.keyOf(cls) });
  }
}
