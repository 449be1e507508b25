import type { CompilerFacts } from "../model/classes.js";
import type { Files } from "./files.js";
import { asObject, readJson, type JsonObject } from "./json.js";
import { absolute, child } from "./paths.js";

/** What the Nest CLI gives swc, unless `.swcrc` says otherwise. */
const NEST_DEFAULTS = { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false };

/**
 * What swc makes of the classes of the package in a folder, if swc builds it. A `.swcrc` alone proves nothing, since
 * many projects keep one only for their tests.
 */
export function swcFacts(files: Files, folder: string): CompilerFacts | undefined {
  const { build } = asObject(readJson(files, child(folder, "package.json"))?.scripts);
  const script = typeof build === "string" ? build : "";
  const { builder } = asObject(readJson(files, child(folder, "nest-cli.json"))?.compilerOptions);
  const nestBuilder = /\bnest build\b[^&|;]*\s(?:-b|--builder)[ =](\w+)/.exec(script)?.[1] ?? asObject(builder).type;
  if ((nestBuilder ?? builder) === "swc") {
    const { swcrcPath } = asObject(asObject(builder).options);
    const config = readJson(files, absolute(folder, typeof swcrcPath === "string" ? swcrcPath : ".swcrc"));
    return factsOf(config ?? {}, NEST_DEFAULTS);
  }
  const runsSwc = /(?:^|[&|;]|\b(?:npx|exec|yarn|pnpm)\s)\s*swc\s/.test(script);
  const config = runsSwc ? readJson(files, child(folder, ".swcrc")) : undefined;
  return config?.jsc ? factsOf(config, { decoratorMetadata: false }) : undefined;
}

function factsOf(config: JsonObject, defaults: JsonObject): CompilerFacts {
  const { transform, target } = asObject(config.jsc);
  const options = { ...defaults, ...asObject(transform) };
  const flag = (value: unknown): boolean | undefined => (typeof value === "boolean" ? value : undefined);
  const isStandard = typeof options.decoratorVersion === "string" && options.decoratorVersion >= "2022";
  return {
    experimentalDecorators: isStandard ? false : options.legacyDecorator === true || undefined,
    emitDecoratorMetadata: flag(options.decoratorMetadata),
    useDefineForClassFields: flag(options.useDefineForClassFields),
    hoistsClasses: typeof target === "string" ? /^es[35]$/i.test(target) : undefined,
  };
}
