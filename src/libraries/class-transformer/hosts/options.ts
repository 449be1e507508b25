import type { Value } from "../../../model/values.js";

/** Options that are laid over each other, as by `Object.assign`. One that is not known hides what lies under it. */
export function overlay(...layers: (Value | undefined)[]): Value {
  return layers.reduce<Extract<Value, { kind: "object" }>>(
    (under, layer) => {
      if (!layer || layer.kind === "literal" || layer.kind === "undefined") return under;
      if (layer.kind !== "object") return { kind: "object", entries: [], open: true };
      return layer.open ? layer : { ...under, entries: [...under.entries, ...layer.entries] };
    },
    { kind: "object", entries: [], open: false },
  );
}
