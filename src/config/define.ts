import type { Config } from "./config.js";

/** Gives a configuration file its types. */
export function defineConfig(config: Config): Config {
  return config;
}
