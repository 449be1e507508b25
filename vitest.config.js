import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

const ALL = "test/**/*.test.ts";
/** These replace globals or modules, or run libraries that keep global state. */
const ISOLATED = [
  "test/oracle/**/!(hand-written*).test.ts",
  "test/{eslint,mermaid,validator-table,fix-properties}.test.ts",
];
const SLOW = /\/(?:fixtures|fix|contract|cache|gen-tests|borsh)\.test\.ts$/;

/** A worker is reused only while shared files follow each other, and a slow file at the end leaves a core idle. */
class SharedAndSlowFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ project, moduleId }) => (project.name === "shared" ? 0 : 2) + (SLOW.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

const common = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  restoreMocks: true,
  unstubEnvs: true,
  // No test uses the network, and reading certificates can double the time that each child process takes to start.
  env: { NODE_EXTRA_CA_CERTS: "" },
};

export default defineConfig({
  test: {
    maxWorkers: "100%",
    sequence: { sequencer: SharedAndSlowFirst },
    projects: [
      // A worker loads serlint and the compilers once, and keeps them warm from file to file.
      { test: { ...common, name: "shared", include: [ALL], exclude: ISOLATED, isolate: false } },
      { test: { ...common, name: "isolated", include: ISOLATED } },
    ],
  },
});
