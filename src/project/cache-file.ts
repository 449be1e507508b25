import type { FileModel } from "../model/classes.js";
import { ensure } from "../support/collections.js";
import { readSealed, writeSealed } from "./cache-store.js";
import { ModelCache, type CacheEntry } from "./cache.js";
import type { Basis, Probe } from "./dependencies.js";
import type { Files, Fingerprint } from "./files.js";

/** Probes and bases are shared, so they are stored once and named by index. A basis comes after those that it uses. */
interface Stored {
  probes: Probe[];
  bases: [probes: number[], uses: number[]][];
  entries: [path: string, variant: string, basis: number, model: FileModel][];
  fingerprints: [string, Fingerprint][];
  skims: [string, [string, string][]][];
  validated: string[];
}

export function loadCache(file: string): ModelCache {
  const cache = new ModelCache();
  const stored = readSealed(file) as Stored | undefined;
  if (!stored) return cache;
  const bases: Basis[] = [];
  for (const [probes, uses] of stored.bases) {
    bases.push({
      probes: probes.map((index) => stored.probes[index] as Probe),
      uses: uses.map((index) => bases[index] as Basis),
    });
  }
  for (const [path, variant, basis, model] of stored.entries) {
    ensure(cache.entries, path, () => new Map<string, CacheEntry>()).set(variant, {
      model,
      basis: bases[basis] as Basis,
    });
  }
  for (const [path, fingerprint] of stored.fingerprints) cache.fingerprints.set(path, fingerprint);
  for (const [question, answers] of stored.skims) cache.skims.set(question, new Map(answers));
  for (const hash of stored.validated) cache.validated.add(hash);
  return cache;
}

/** Keeps what concerns the files that this run has seen. */
export function saveCache(cache: ModelCache, file: string, files: Files): void {
  if (!cache.isDirty && !files.hasNewFingerprints) return;
  const seen = new Set(files.seen());
  const hashes = new Set([...seen].map((path) => files.hashOf(path)));
  const skims: Stored["skims"] = [...cache.skims].map(([question, answers]) => [
    question,
    [...answers].filter(([hash]) => hashes.has(hash)),
  ]);
  const stored: Stored = {
    probes: [],
    bases: [],
    entries: [],
    fingerprints: files.seenFingerprints(),
    skims: skims.filter(([, answers]) => answers.length > 0),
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
  for (const [path, variants] of cache.entries) {
    if (seen.has(path))
      for (const [variant, { basis, model }] of variants) stored.entries.push([path, variant, indexOf(basis), model]);
  }
  writeSealed(file, stored);
  cache.isDirty = false;
}
