/** Splits `@scope/name/sub/path` into the package's name and the rest. */
export function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const parts = specifier.split("/");
  const length = specifier.startsWith("@") ? 2 : 1;
  return { name: parts.slice(0, length).join("/"), subpath: parts.slice(length).join("/") };
}

/** Splits `npm:name@range/sub/path`. */
export function splitNpmSpecifier(specifier: string): { name: string; range: string; subpath: string } | undefined {
  const [, name, range = "", subpath = ""] =
    /^npm:\/?((?:@[^/@]+\/)?[^/@]+)(?:@([^/]*))?(?:\/(.*))?$/.exec(specifier) ?? [];
  return name === undefined ? undefined : { name, range, subpath };
}

/** The highest major that a version range allows, which is the one that gets installed, if it has a highest. */
export function majorOfRange(range: string): number | undefined {
  const majors = range.split("||").map((part) => {
    const [, inclusive, bound, rest = ""] = /<(=)?\s*v?(\d+)([.\d]*)/.exec(part) ?? [];
    if (bound !== undefined) return Number(bound) - (inclusive || /[1-9]/.test(rest) ? 0 : 1);
    return Number((/\s-\s+v?(\d+)/.exec(part) ?? /^\s*[\^~=]?\s*v?(\d+)(?:[.\s]|$)/.exec(part))?.[1]);
  });
  const highest = Math.max(...majors);
  return Number.isNaN(highest) ? undefined : highest;
}
