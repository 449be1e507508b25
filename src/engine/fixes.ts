import type { ClassInfo, Directive, Member } from "../model/classes.js";

/** What a rule asks to have done. A library's adapter spells out a decorator. */
export type FixRequest =
  | { kind: "decorator"; library: string; lacks: string; cls: ClassInfo; member?: Member }
  | { kind: "declare"; members: Member[] }
  /** Removes a suppression comment, or the rules other than `keep` from its list. */
  | { kind: "directive"; directive: Directive; keep: string[] };

/** An edit, short of the imports and spacing that its file needs. */
export type Fix =
  Exclude<FixRequest, { kind: "decorator" }> | { kind: "decorator"; target: ClassInfo | Member; remedy: Remedy };

export type Remedy = LibraryDecorator | Imitation;

export interface LibraryDecorator {
  kind: "library";
  package: string;
  /** Without the `@`. `$Name` is an export of the package, and `$0` one of `classes`. */
  text: string;
  classes?: ClassInfo[];
  /** The classes are named in a thunk, so they may be declared further down. */
  isLazy?: boolean;
  /** A module that must have been loaded. */
  loads?: string;
}

/** One of the project's own decorators, to be written as it is on `example`. */
export interface Imitation {
  kind: "imitation";
  name: string;
  example: ClassInfo | Member;
}

/** Only an edit that cannot change what goes on the wire is safe. A new decorator may publish a secret. */
export function isSafe(fix: Fix): boolean {
  return fix.kind === "directive";
}

/** A replacement of the text between two offsets. */
export interface TextEdit {
  start: number;
  end: number;
  text: string;
}

export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let [result, done] = ["", 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    if (edit.start < done) continue;
    result += text.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return result + text.slice(done);
}
