/** The value under a key, made on first use. */
export function ensure<Key, Item>(
  map: { has(key: Key): boolean; get(key: Key): Item | undefined; set(key: Key, item: Item): unknown },
  key: Key,
  make: () => Item,
): Item {
  const found = map.get(key);
  if (found !== undefined || map.has(key)) return found as Item;
  const made = make();
  map.set(key, made);
  return made;
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) ensure(groups, keyOf(item), (): Item[] => []).push(item);
  return groups;
}

/** Reads a table by a name from users' code, which may be `constructor` or `__proto__`. */
export function lookUp<Item>(
  table: Readonly<Partial<Record<string, Item>>>,
  key: string | undefined,
): Item | undefined {
  return key !== undefined && Object.hasOwn(table, key) ? table[key] : undefined;
}
