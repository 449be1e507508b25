// All that an adapter imports from the engine.
export type * from "./adapter.js";
export * from "./advice.js";
export * from "./api.js";
export * from "./declared.js";
export * from "./define.js";
export * from "./doubts.js";
export * from "./fields.js";
export * from "./losses.js";
export * from "./methods.js";
export * from "./reflection.js";
export type * from "./sites.js";
export * from "./wire-types.js";
