export const PNPM_WORKSPACE = "pnpm-workspace.yaml";

const LINE = /^(\s*)(?:-\s+|("[^"]*"|'[^']*'|[^\s:#]+):(?:\s+|$))(.*)$/;

export function pnpmPackages(text: string): string[] {
  return valuesAt(text, ["packages"]);
}

export function pnpmCatalogEntry(text: string, catalog: string, name: string): string | undefined {
  const named = valuesAt(text, ["catalogs", catalog || "default", name]);
  return named[0] ?? (catalog === "" || catalog === "default" ? valuesAt(text, ["catalog", name])[0] : undefined);
}

/** The text or list under a path of keys. The file uses so little of YAML that a parser is not worth loading. */
function valuesAt(text: string, wanted: string[]): string[] {
  let keys: { indent: number; key: string }[] = [];
  return text.split(/\r?\n/).flatMap((line) => {
    const [, space, key, rest = ""] = LINE.exec(line) ?? [];
    if (space === undefined) return [];
    if (key !== undefined)
      keys = [...keys.filter(({ indent }) => indent < space.length), { indent: space.length, key: unquote(key) }];
    if (keys.length !== wanted.length || keys.some((open, index) => open.key !== wanted[index])) return [];
    const value = rest.replace(/(?:^|\s)#.*/, "").trim();
    return (value.startsWith("[") ? value.slice(1, -1).split(",") : [value]).map(unquote).filter(Boolean);
  });
}

function unquote(text: string): string {
  return text.trim().replace(/^(["'])(.*)\1$/, "$2");
}
