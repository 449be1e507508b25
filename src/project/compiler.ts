import type * as TsMorph from "ts-morph";
import { loadCompiler, type LoadedCompiler } from "./compiler-loader.js";

export const compiler: LoadedCompiler = loadCompiler();

/**
 * The compiler inside ts-morph. Importing this module loads it, so do that only when a file has to be parsed.
 * Its own exports are getters, which cost a call at every use; the copy holds their values.
 */
export const ts: typeof TsMorph.ts = { ...compiler.ts };
export type { ts as Ts } from "ts-morph";
