import type { Request } from "./requests.js";

const DECORATOR = /@\w+\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)/g;

const SUITED: Record<string, string> = {
  string: "@IsString()",
  number: "@IsInt()",
  boolean: "@IsBoolean()",
  Date: "@IsDate()",
  "string[]": "@IsString({ each: true })",
  "number[]": "@IsInt({ each: true })",
  Leaf: "@IsObject()",
};

/** The request after a user has done what a help line says. */
export function follow(request: Request, { help, message }: { help: string; message: string }): Request {
  if (/ParseArrayPipe|extends PartialType/.test(help)) {
    const isPartial = help.includes("PartialType");
    return { ...request, parameter: "Dto", lineage: isPartial ? "PartialType" : request.lineage };
  }
  const without = (name: string) => request.decorators.filter((decorator) => !decorator.startsWith(`@${name}(`));
  const each = /^give @(\w+) the option \{ each: true \}/.exec(help)?.[1];
  if (each) return { ...request, decorators: [...without(each), `@${each}({ each: true })`] };
  if (help === "make the validator and the declared type agree")
    return { ...request, decorators: [...without(/but @(\w+)/.exec(message)![1]), SUITED[request.type]] };
  if (message.includes("coerces it with")) return { ...request, decorators: without("Type") };

  const added = help.replace(/,? or mark it .*/, "").match(DECORATOR) ?? [];
  const transform = help.includes("`transform: true`");
  if (added.length === 0 && !transform) throw new Error(`No way to follow "${help}" (${message})`);
  const kept = without(/in the place of @(\w+)/.exec(help)?.[1] ?? "");
  return {
    ...request,
    decorators: [...new Set([...kept, ...added])],
    pipe: { ...request.pipe, transform: request.pipe.transform || transform },
  };
}
