import type { CallShape, CallTable } from "../../usage/calls.js";

const READ: CallShape = { action: "read", subject: 1, source: 0 };
const WRITE: CallShape = { action: "write", subject: 0 };

export const USAGE: CallTable = {
  "JsonSerializer#deserialize": READ,
  "JsonSerializer#deserializeObject": READ,
  "JsonSerializer#deserializeObjectArray": READ,
  "JsonSerializer#serialize": WRITE,
  "JsonSerializer#serializeObject": WRITE,
  "JsonSerializer#serializeObjectArray": WRITE,
  // Early versions export plain functions.
  deserialize: READ,
  serialize: WRITE,
};
