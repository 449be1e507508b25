import { ensure } from "../support/collections.js";
import { nameIn, pathIn, type PlacedBreak } from "../model/contract.js";
import { InputError } from "../support/errors.js";
import { shellWord } from "../support/wording.js";
import { absolute, relative } from "../project/paths.js";
import type { Break } from "./breaks.js";
import type { Snapshot } from "./snapshot.js";

/** Each of a break's names in the form `file#Class.member`, with the file relative to the working folder. */
export function qualifiedNames({ subject, span, names }: Break, snapshot: Snapshot, cwd: string): string[] {
  const { model, folder } = snapshot;
  const lineage = [...model.lineage(snapshot.classes.get(subject))];
  const owners = model.files.get(span?.file ?? "")?.classes ?? [];
  const ids = [subject, ...[...lineage, ...owners].map((cls) => snapshot.idOf(cls))].filter(Boolean);
  return names.map((name) => {
    for (const id of ids) {
      const spelling = [nameIn(id), nameIn(id).replace(/.*\./, "")].find((one) => `${name}.`.startsWith(`${one}.`));
      if (spelling !== undefined)
        return relative(cwd, absolute(folder, pathIn(id))) + id.slice(pathIn(id).length) + name.slice(spelling.length);
    }
    return `${relative(cwd, span?.file ?? absolute(folder, pathIn(subject)))}#${name}`;
  });
}

/** What each unqualified name stands for among some breaks. */
function meaningsIn(breaks: PlacedBreak[]): Map<string, Set<string>> {
  const meanings = new Map<string, Set<string>>();
  for (const { names, qualifiedNames: qualified = names } of breaks)
    for (const [index, name] of names.entries())
      ensure(meanings, name, () => new Set<string>()).add(qualified[index] ?? name);
  return meanings;
}

/** The breaks with a file in each name that would otherwise be ambiguous, so that their help can be followed. */
export function withClearNames(breaks: PlacedBreak[]): PlacedBreak[] {
  const meanings = meaningsIn(breaks);
  return breaks.map((found) => ({
    ...found,
    names: found.names.map((name, index) =>
      meanings.get(name)?.size === 1 ? name : (found.qualifiedNames?.[index] ?? name),
    ),
  }));
}

/** The breaks that one `--accept` names. It must not stand for several classes. */
export function breaksNamed(given: string, breaks: PlacedBreak[], cwd: string): PlacedBreak[] {
  if (/[^.]#/.test(given)) return breaksInFile(given, breaks, cwd);
  const meanings = [...(meaningsIn(breaks).get(given) ?? [])];
  if (meanings.length > 1) {
    throw new InputError(
      `--accept ${given} is ambiguous: ${meanings.length} classes of that name have such a break`,
      `name the file too: ${meanings.map((name) => `--accept ${shellWord(name)}`).join(" or ")}`,
    );
  }
  return breaks.filter(({ names }) => names.includes(given));
}

function breaksInFile(given: string, breaks: PlacedBreak[], cwd: string): PlacedBreak[] {
  const spellings = [...given.matchAll(/#/g)].map(
    ({ index }) => relative(cwd, absolute(cwd, given.slice(0, index))) + given.slice(index),
  );
  return breaks.filter((found) => found.qualifiedNames?.some((name) => spellings.includes(name)));
}
