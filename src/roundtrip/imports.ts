import { ensure } from "../support/collections.js";
import { compareText, type Span } from "../model/source.js";

/** Why a class or value cannot be made; the message completes "cannot build X: ". */
export class Unbuildable extends Error {}

/** Names that a test's own code uses, and globals that a project's class must not hide. */
const RESERVED = [
  "build",
  "check",
  "given",
  "guess",
  "samples",
  "suite",
  "describe",
  "test",
  "Array",
  "Buffer",
  "Date",
  "Error",
  "Map",
  "Object",
  "Set",
];

/** Where tests find a project's declarations. */
export interface Sources {
  specifierOf(file: string): string;
  /** The package's entry point, if it loads this file, and the name under which it passes on an export. */
  entryFor(file: string, exported: string): { file: string; name?: string } | undefined;
}

/** The imports of one generated file. */
export class Imports {
  private readonly modules = new Map<string, Map<string, string>>();
  private readonly taken = new Set(RESERVED);
  private readonly entries = new Set<string>();

  constructor(private readonly sources: Sources) {}

  /** A name that keeps its spelling, because a template uses it. */
  fixed(specifier: string, ...names: string[]): void {
    const bindings = ensure(this.modules, specifier, () => new Map<string, string>());
    for (const name of names) {
      bindings.set(name, name);
      this.taken.add(name);
    }
  }

  /** A file that is needed only for what it registers. */
  run(file: string): void {
    this.fixed(this.sources.specifierOf(file));
  }

  /** The expression that names an exported class or enum. */
  declaration({ name, span, exportedAs }: { name: string; span: Span; exportedAs?: string }): string {
    if (exportedAs === undefined) throw new Unbuildable(`\`${name}\` is not exported`);
    const [own = "", ...inner] = exportedAs.split(".");
    const entry = this.sources.entryFor(span.file, own);
    if (entry) {
      this.run(entry.file);
      this.entries.add(this.sources.specifierOf(entry.file));
    }
    const exported = entry?.name ?? own;
    const specifier = this.sources.specifierOf(entry?.name === undefined ? span.file : entry.file);
    const bindings = ensure(this.modules, specifier, () => new Map<string, string>());
    const wanted = exported === "default" || !isIdentifier(exported) ? name.replace(/^default$/, "Default") : exported;
    return [ensure(bindings, exported, () => this.unique(wanted)), ...inner].join(".");
  }

  unique(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.taken.has(name); count++) name = `${wanted}${count}`;
    this.taken.add(name);
    return name;
  }

  /**
   * The statements for the names that `code` uses. What a package registers must be there before any class is, and
   * files that import each other load only in the order that their entry point gives them.
   */
  statements(code: string): string[] {
    const words = new Set(code.replace(/"(?:[^"\\]|\\.)*"/g, "").split(/[^\p{ID_Continue}$]+/u));
    const rank = ([specifier, { size }]: [string, Map<string, string>]): number =>
      this.entries.has(specifier) ? 2 : specifier.startsWith(".") ? 3 : Math.min(size, 1);
    return [...this.modules]
      .sort((a, b) => rank(a) - rank(b) || compareText(a[0], b[0]))
      .flatMap(([specifier, bindings]) => {
        const used = [...bindings].filter(([, local]) => words.has(local.replace(/^type /, "")));
        const list = used
          .map(([name, local]) => (name === local ? name : `${propertyName(name)} as ${local}`))
          .join(", ");
        if (bindings.size === 0 || (!list && this.entries.has(specifier)))
          return [`import ${JSON.stringify(specifier)};`];
        return list ? [`import { ${list} } from ${JSON.stringify(specifier)};`] : [];
      });
  }
}

function isIdentifier(name: string): boolean {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name);
}

export function propertyName(name: string): string {
  return name === "__proto__" ? '["__proto__"]' : isIdentifier(name) ? name : JSON.stringify(name);
}

export function access(target: string, name: string): string {
  return isIdentifier(name) ? `${target}.${name}` : `${target}[${JSON.stringify(name)}]`;
}

/** Text from the user's code must not end the comment that it stands in. */
export function oneLine(text: string): string {
  return text.replace(/[\r\n\u2028\u2029]+/g, " ");
}

export function objectCode(fields: { name: string; code: string }[]): string {
  return fields.length === 0
    ? "{}"
    : `{ ${fields.map((field) => `${propertyName(field.name)}: ${field.code}`).join(", ")} }`;
}

export function thunk(code: string): string {
  return `() => ${code.startsWith("{") ? `(${code})` : code}`;
}
