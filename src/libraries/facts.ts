import type { FactRule } from "../model/schema.js";

/** The lock file notes this of each member that holds a class or a Date, and whose wire type is `INFERRED`. */
export const RAW: FactRule = {
  may: "shrink",
  ofSameType: true,
  change: "is no longer given a type to read it as, so its stored value comes back as plain data",
  help: "name its type again",
};
