import { ensure } from "../model/collections.js";
import { compareText, type Span } from "../model/source.js";

/** Why a class or value cannot be made; the message completes "cannot build X: ". */
export class Unbuildable extends Error {}

/** Names that a test's own code uses, and globals that a project's class must not hide. */
const RESERVED = [
  "build",
  "checkField",
  "checkSamples",
  "describe",
  "test",
  "Format",
  "Array",
  "Buffer",
  "Date",
  "Error",
  "Map",
  "Object",
  "Set",
];

/** The imports of one generated file. */
export class Imports {
  private readonly modules = new Map<string, Map<string, string>>();
  private readonly taken = new Set(RESERVED);

  constructor(private readonly specifierOf: (file: string) => string) {}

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
    this.fixed(this.specifierOf(file));
  }

  /** The expression that names an exported class or enum. */
  declaration({ name, span, exportedAs }: { name: string; span: Span; exportedAs?: string }): string {
    if (exportedAs === undefined) throw new Unbuildable(`\`${name}\` is not exported`);
    const [exported = "", ...inner] = exportedAs.split(".");
    const bindings = ensure(this.modules, this.specifierOf(span.file), () => new Map<string, string>());
    const wanted = exported === "default" || !isIdentifier(exported) ? name.replace(/^default$/, "Default") : exported;
    return [ensure(bindings, exported, () => this.unique(wanted)), ...inner].join(".");
  }

  unique(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.taken.has(name); count++) name = `${wanted}${count}`;
    this.taken.add(name);
    return name;
  }

  /** The statements for the names that `code` uses. What a package registers must be there before any class is. */
  statements(code: string): string[] {
    const words = new Set(code.split(/[^\p{ID_Continue}$]+/u));
    const rank = ([specifier, { size }]: [string, Map<string, string>]): number =>
      specifier.startsWith(".") ? 2 : Math.min(size, 1);
    return [...this.modules]
      .sort((a, b) => rank(a) - rank(b) || compareText(a[0], b[0]))
      .flatMap(([specifier, bindings]) => {
        const used = [...bindings].filter(([, local]) => words.has(local.replace(/^type /, "")));
        const list = used
          .map(([name, local]) => (name === local ? name : `${propertyName(name)} as ${local}`))
          .join(", ");
        if (bindings.size === 0) return [`import ${JSON.stringify(specifier)};`];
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
