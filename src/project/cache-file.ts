import type { FileModel } from "../model/classes.js";
import { ensure, groupBy } from "../support/collections.js";
import { lineOf, readSealed, removeSealed, valueOf, writeSealed } from "./cache-store.js";
import { ModelCache, type CacheEntry } from "./cache.js";
import type { Basis, Probe } from "./dependencies.js";
import type { Files, Fingerprint } from "./files.js";

/**
 * The first line of a cache file; each further one is the model of an entry. Probes and bases are shared, so they are
 * stored once and named by index. A basis comes after those that it uses.
 */
interface Contents {
  probes: Probe[];
  bases: [probes: number[], uses: number[]][];
  entries: [path: string, variant: string, basis: number][];
  fingerprints: [string, Fingerprint][];
  /** For each question, the hashes of the texts that give each answer. */
  skims: [question: string, [answer: string, hashes: string][]][];
  validated: string[];
}

/** What the main file holds. Whatever is newer goes into a small one beside it, so that an edit rewrites little. */
interface Settled {
  items: Set<CacheEntry | Fingerprint>;
  /** Answers are only ever added, so those of the main file are the first so many. */
  skims: Map<string, number>;
}

const NOTHING_SETTLED: Settled = { items: new Set(), skims: new Map() };
/** Past this share of the main file, the two are written as one. */
const MAX_RECENT_SHARE = 0.05;
const settledIn = new WeakMap<ModelCache, Settled>();

/** Every item says what it depends on, so the two files need not come from the same run. */
const recentFileOf = (file: string): string => file.replace(/\.\w+$/, ".recent");

export function loadCache(file: string): ModelCache {
  const cache = new ModelCache();
  readInto(cache, file);
  settle(cache);
  readInto(cache, recentFileOf(file));
  return cache;
}

function settle(cache: ModelCache): void {
  settledIn.set(cache, {
    items: new Set(itemsOf(cache)),
    skims: new Map([...cache.skims].map(([question, answers]) => [question, answers.size])),
  });
}

function itemsOf({ entries, fingerprints }: ModelCache): (CacheEntry | Fingerprint)[] {
  return [...[...entries.values()].flatMap((variants) => [...variants.values()]), ...fingerprints.values()];
}

function readInto(cache: ModelCache, file: string): void {
  const [first, ...models] = readSealed(file);
  if (!first) return;
  const stored = valueOf(first) as Contents;
  const bases: Basis[] = [];
  for (const [probes, uses] of stored.bases) {
    bases.push({
      probes: probes.map((index) => stored.probes[index] as Probe),
      uses: uses.map((index) => bases[index] as Basis),
    });
  }
  for (const [index, [path, variant, basis]] of stored.entries.entries()) {
    let model: FileModel | undefined;
    ensure(cache.entries, path, () => new Map<string, CacheEntry>()).set(variant, {
      get model() {
        return (model ??= valueOf(models[index] as Buffer) as FileModel);
      },
      basis: bases[basis] as Basis,
    });
  }
  for (const [path, fingerprint] of stored.fingerprints) cache.fingerprints.set(path, fingerprint);
  for (const [question, groups] of stored.skims) {
    const answers = ensure(cache.skims, question, () => new Map<string, string>());
    for (const [answer, hashes] of groups) for (const hash of hashes.split("\n")) answers.set(hash, answer);
  }
  for (const hash of stored.validated) cache.validated.add(hash);
}

export function saveCache(cache: ModelCache, file: string, files: Files): void {
  if (!cache.isDirty && !files.hasNewFingerprints) return;
  const settled = settledIn.get(cache) ?? NOTHING_SETTLED;
  const recent = itemsOf(cache).filter((item) => !settled.items.has(item));
  if (recent.length <= settled.items.size * MAX_RECENT_SHARE) {
    writeSealed(recentFileOf(file), linesOf(cache, files, settled));
  } else {
    writeSealed(file, linesOf(cache, files, NOTHING_SETTLED));
    removeSealed(recentFileOf(file));
    settle(cache);
  }
  cache.isDirty = false;
}

/** Keeps what concerns the files that this run has seen. */
function linesOf(cache: ModelCache, files: Files, settled: Settled): Buffer[] {
  const seen = new Set(files.seen());
  const hashes = new Set([...seen].map((path) => files.hashOf(path)));
  const skims = [...cache.skims].map(([question, answers]): Contents["skims"][number] => {
    const kept = [...answers].slice(settled.skims.get(question)).filter(([hash]) => hashes.has(hash));
    const groups = [...groupBy(kept, ([, answer]) => answer)];
    return [question, groups.map(([answer, group]) => [answer, group.map(([hash]) => hash).join("\n")])];
  });
  const stored: Contents = {
    probes: [],
    bases: [],
    entries: [],
    fingerprints: files.seenFingerprints().filter(([, fingerprint]) => !settled.items.has(fingerprint)),
    skims: skims.filter(([, groups]) => groups.length > 0),
    validated: [...cache.validated].slice(-16),
  };
  const probeIndexes = new Map<string, number>();
  const basisIndexes = new Map<Basis, number>();
  const indexOf = (basis: Basis): number =>
    ensure(basisIndexes, basis, () => {
      const probes = basis.probes.map((probe) =>
        ensure(probeIndexes, probe.join("\0"), () => stored.probes.push(probe) - 1),
      );
      return stored.bases.push([probes, basis.uses.map(indexOf)]) - 1;
    });
  const models: Buffer[] = [];
  for (const [path, variants] of cache.entries) {
    for (const [variant, entry] of seen.has(path) ? variants : []) {
      if (settled.items.has(entry)) continue;
      stored.entries.push([path, variant, indexOf(entry.basis)]);
      models.push(lineOf(entry.model));
    }
  }
  return [lineOf(stored), ...models];
}
