import { closest, distance } from "fastest-levenshtein";

export function nearestName(given: string, known: readonly string[]): string | undefined {
  return known.length > 0 ? closest(given, [...known]) : undefined;
}

/** A suggestion, when one of `known` is close enough to be what was meant. */
export function didYouMean(given: string, known: readonly string[]): string | undefined {
  const nearest = nearestName(given, known);
  const isClose = nearest !== undefined && distance(given, nearest) <= Math.max(2, given.length / 2);
  return isClose ? `did you mean "${nearest}"?` : undefined;
}
