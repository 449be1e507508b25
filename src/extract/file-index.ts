import { ensure } from "../support/collections.js";

/**
 * What a look at a file's text shows, without the compiler. It decides only which files are worth parsing, so it errs
 * on the side of saying too much.
 */
export interface FileIndex {
  /** The file matters by itself: it uses a library, or has a class with a telling decorator, tag or method. */
  isSeed: boolean;
  classes: string[];
  /** The interfaces and aliases that it declares. */
  types: string[];
  /** The names that its classes extend or implement. */
  supertypes: string[];
  /** The names that it gives to other things in `export { a as b }`. */
  renames: string[];
  imports: string[];
  /** The names that it imports, separated by spaces. A whole module or its default is `*` and the file's stem. */
  importedNames: string;
  /** It may send a value across a boundary, or get one from there. */
  isAtBoundary: boolean;
  /** It has a tag that passes down to every class that extends or implements the tagged type. */
  hasBindingTag: boolean;
}

/** The words that make a file matter. */
export interface Signs {
  /** Whether importing these names from a package is a use of a library. */
  isLibraryImport(packageName: string, names: string[]): boolean;
  /** A package whose decorators and base classes say nothing about data. */
  isQuiet(packageName: string): boolean;
  /** Calls and tokens with names so telling that any mention counts. */
  calls: RegExp;
  boundaries: RegExp;
  /** Whether a text may hold a hand-written writer or reader. */
  hasPair(text: string): boolean;
  /** Changes whenever the answers may. */
  signature: string;
}

/** What starts a class, as opposed to the word in a comment or string. */
const CLASS = /(?:^|[;{}()=,:>?/[]|\b(?:export|default|abstract|declare|return|extends|new)|@[\w.$]+)[ \t]*class\b/m;
const NAME = String.raw`[\p{ID_Continue}$]+`;
const CLASS_NAME = new RegExp(String.raw`\bclass\s+(${NAME})`, "gu");
const TYPE_NAME = /\b(?:interface|type)\s+([\w$]+)\s*(?:[<={]|extends)/g;
const HERITAGE = new RegExp(
  String.raw`\bclass\b(?:\s+${NAME})??\s*(?:<[^;]{0,600}?>)?\s*((?:extends|implements)\b[^{]{0,600})`,
  "gu",
);
const IMPORT = /\b(?:import|export)\s([\w\s$,*{}/.'-]{0,4000}?)\bfrom\s*["']([^"'\n]+)["']/g;
const IMPORTED_NAME = /([\w$]+|\*)(?:\s+as\s+([\w$]+))?/g;
const SPECIFIER = /\b(?:from|import|require)\s*\(?\s*["']([^"'\n]+)["']/g;
const DECORATOR = /(?<![\w"'`/]|^[ \t]*(?:\*|\/\/|\/\*\*)[^\n/]{0,200})@([\p{ID_Start}_$][\p{ID_Continue}$]*|\()/gmu;
const TAG = /@(?:serializable|nonSerialized|fixedWidth|typeIds)\b/;
const BINDING_TAG = /@(?:fixedWidth|typeIds)\b/;
const STANDARD_BASE = /^(?:\w*Error|Array|Map|Set|Date|HTML\w*Element|EventTarget|Event)$/;

interface Binding {
  packageName: string;
  /** The name that its module exports it under. */
  exported: string;
}

export function indexFile(text: string | undefined, signs: Signs): FileIndex {
  const source = text ?? "";
  const hasClass = source.includes("class") && CLASS.test(source);
  const imports = captures(source, SPECIFIER);
  const { bindings, renames, usesLibrary, importedNames } = readImports(source, imports, signs);
  const supertypes = hasClass ? supertypesIn(source, bindings, signs) : [];
  const isTelling = (decorator: string): boolean => !signs.isQuiet(bindings.get(decorator)?.packageName ?? "");
  const hasTellingClass =
    hasClass && (TAG.test(source) || signs.hasPair(source) || captures(source, DECORATOR).some(isTelling));
  return {
    isSeed:
      text === undefined || usesLibrary || hasTellingClass || source.includes("serlint-") || signs.calls.test(source),
    classes: hasClass ? captures(source, CLASS_NAME) : [],
    types: captures(source, TYPE_NAME),
    supertypes,
    renames,
    imports,
    importedNames,
    isAtBoundary: signs.boundaries.test(source),
    hasBindingTag: BINDING_TAG.test(source),
  };
}

export function captures(text: string, pattern: RegExp): string[] {
  return [...new Set(matchesOf(text, pattern).map((match) => match[1] ?? ""))];
}

/** `matchAll` would copy the pattern for each of many thousand texts. */
function matchesOf(text: string, pattern: RegExp): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) matches.push(match);
  return matches;
}

function readImports(
  text: string,
  specifiers: string[],
  signs: Signs,
): { bindings: Map<string, Binding>; renames: string[]; usesLibrary: boolean; importedNames: string } {
  const bindings = new Map<string, Binding>();
  const named = new Map<string, string[]>();
  for (const [, clause = "", specifier = ""] of matchesOf(text, IMPORT)) {
    const packageName = packageOf(specifier);
    const braces = clause.indexOf("{");
    const names = ensure(named, specifier, (): string[] => []);
    for (const { 1: name = "", 2: local = name, index } of matchesOf(clause, IMPORTED_NAME)) {
      const exported = name === "*" || (braces >= 0 && index > braces) ? name : "default";
      if (name === "type" && /^type\s+[\w${*]/.test(clause.slice(index))) continue;
      bindings.set(local, { packageName, exported });
      names.push(exported);
    }
  }
  const exportLists = captures(text, /\bexport\s*(?:type\s*)?\{([^}]*)/g);
  return {
    bindings,
    importedNames: [...named]
      .flatMap(([specifier, names]) =>
        names.map((name) => (name === "*" || name === "default" ? `*${stemOf(specifier)}` : name)),
      )
      .join(" "),
    renames: exportLists.flatMap((list) => captures(list, /\bas\s+([\w$]+)/g)),
    usesLibrary: specifiers.some((specifier) =>
      signs.isLibraryImport(packageOf(specifier), named.get(specifier) ?? ["*"]),
    ),
  };
}

function stemOf(specifier: string): string {
  return specifier.replace(/(?:\/index)?(?:\.[cm]?[jt]sx?)?$/, "").replace(/.*\//, "");
}

function packageOf(specifier: string): string {
  if (specifier.startsWith("./")) return ".";
  return /^(?:npm:|jsr:)?((?:@[^/]*\/)?[^/@]*)/.exec(specifier)?.[1] ?? "";
}

/** Stands for a supertype that only parsing can name, such as a mixin's result. No file declares it. */
const UNNAMED = "";

function supertypesIn(text: string, bindings: Map<string, Binding>, signs: Signs): string[] {
  return captures(text, HERITAGE).flatMap((clause) => {
    let bare = clause;
    while (/<[^<>]*>/.test(bare)) bare = bare.replace(/<[^<>]*>/g, "");
    const paths = bare.split(/\b(?:extends|implements)\b|,/).flatMap((part) => part.trim() || []);
    return paths.flatMap((path) => {
      if (!/^[\w$.]+$/.test(path)) return UNNAMED;
      const [head = "", ...rest] = path.split(".");
      const binding = bindings.get(head);
      if (binding ? signs.isQuiet(binding.packageName) : STANDARD_BASE.test(head) && !text.includes(`class ${head}`))
        return [];
      return rest.at(-1) ?? binding?.exported ?? head;
    });
  });
}
