import { parseArgs } from "node:util";

/** A mistake of whoever runs a script, which is shown without a stack. */
export class UsageError extends Error {}

/** Calls `main` with the parsed arguments. `config` is that of `parseArgs`. */
export async function runScript(config, main) {
  try {
    await main(parseArgs(config));
  } catch (error) {
    if (!(error instanceof UsageError) && !String(error.code).startsWith("ERR_PARSE_ARGS")) throw error;
    console.error(`error: ${error.message}`);
    process.exitCode = 2;
  }
}
