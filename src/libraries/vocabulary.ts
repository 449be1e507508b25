import type { Vocabulary } from "../extract/context.js";
import type { Signs } from "../extract/file-index.js";
import { ensure, lookUp } from "../support/collections.js";
import type { MethodPair } from "../model/effects.js";
import { hintsAtPair } from "../handwritten/method-names.js";
import { writtenName } from "../usage/calls.js";
import { hasIdleArguments, isBystander } from "./bystanders.js";
import type { Library } from "./library.js";
import type { Gate } from "../boundaries/table.js";

/** Popular packages that export a name of some library's API, such as `map`, and have nothing to do with it. */
const UNRELATED = /^(?:rxjs|lodash(?:-es)?|underscore|ramda|react(?:-dom)?|zod|yup|joi|events|stream)$/;

/** What extraction has to know of the libraries. */
export function vocabularyOf(libraries: readonly Library[], pairs: MethodPair[], gates: readonly Gate[]): Vocabulary {
  const usage = libraries.flatMap((library) =>
    Object.keys(library.packages).flatMap((packageName) =>
      Object.entries(library.usage ?? {}).map(([name, shape]) => [`${packageName} ${name}`, shape] as const),
    ),
  );
  return {
    packages: Object.fromEntries(libraries.flatMap((library) => Object.entries(library.packages))),
    hosts: Object.fromEntries(libraries.flatMap((library) => Object.entries(library.hosts ?? {}))),
    usage: Object.fromEntries(usage),
    calls: new Set(
      libraries.flatMap((library) => [...(library.calls ?? []), ...Object.keys(library.usage ?? {}).map(writtenName)]),
    ),
    methods: Object.fromEntries(libraries.flatMap((library) => Object.entries(library.methods ?? {}))),
    tokens: libraries.flatMap((library) => library.tokens ?? []),
    combinators: libraries.flatMap((library) => library.combinators ?? []),
    statics: libraries.flatMap((library) => library.statics ?? []),
    isBystander,
    hasIdleArguments,
    pairs,
    gates,
  };
}

/** The words by which the index tells that a file matters. */
export function signsOf({ packages, hosts, calls, tokens, pairs, gates }: Vocabulary): Signs {
  const names = [...[...calls].map((name) => name.replace(/^[#=]/, "")), ...tokens];
  const api = new Set([...names, ...Object.values(packages).flat()]);
  // A reader counts only beside a writer, whose class leads to its bases and subclasses.
  const methods = pairs.map(({ write }) => write.replace(/\W/g, "\\$&"));
  const named = new RegExp(`(?<![\\w$.])(?:${methods.join("|")})["'\\]]*\\??\\s*[(<=:]`, "i");
  const boundaries = new RegExp([...new Set(gates.map(({ sign }) => sign.source))].join("|"));
  const verdicts = new Map<string, boolean>();
  const isQuiet = (name: string): boolean =>
    ensure(
      verdicts,
      name,
      () => Object.hasOwn(hosts, name) || isBystander(name) || name.startsWith("node:") || UNRELATED.test(name),
    );
  return {
    isQuiet,
    isLibraryImport(packageName, imported) {
      const telling = lookUp(hosts, packageName);
      if (telling) return imported.some((name) => name === "*" || telling.includes(name));
      // A library may also arrive through a barrel or under an alias.
      return Object.hasOwn(packages, packageName) || (!isQuiet(packageName) && imported.some((name) => api.has(name)));
    },
    calls: new RegExp(`\\b(?:${[...new Set(names)].filter((name) => /[a-z][A-Z]|_/.test(name)).join("|")})\\b`),
    hasPair: (text) => named.test(text) || hintsAtPair(text),
    boundaries,
    signature: `${named.source} ${boundaries.source}`,
  };
}
