/** Where each test runner exports `describe` and `test`. */
export const RUNNERS = { vitest: "vitest", jest: "@jest/globals", node: "node:test" };

export type Runner = keyof typeof RUNNERS;
