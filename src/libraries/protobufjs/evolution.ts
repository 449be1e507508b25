import type { ClassInfo, Decorator, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { OPAQUE, type Evolution, type WireFacts, type WireMember } from "../../model/schema.js";
import { stringOf } from "../../model/values.js";
import { api } from "./project.js";

export const EVOLUTION: Evolution = {
  repeatsSingle: "repeated",
  // Varints of one kind read each other's bytes.
  converts: [
    ["int32", "int64"],
    ["uint32", "uint64"],
    ["uint32", "int64"],
    ["sint32", "sint64"],
    ["enum", "int32"],
    ["enum", "int64"],
  ],
  facts: {
    default: {
      may: "stay",
      change: "has the default $now in place of $before, which changes what stored messages without it say",
      help: "restore the default",
    },
    oneof: {
      may: "split",
      change: "puts the numbers $items in one oneof, so a stored message that has them all keeps only the last",
      help: "put at most one existing field in a oneof",
    },
  },
};

export function defaultOf({ origin, args: [, type, , value] }: Decorator): WireFacts | undefined {
  if (origin.name !== "Field.d" || !value || value.kind === "undefined") return undefined;
  if (value.kind !== "literal") return { default: [OPAQUE] };
  // A scalar starts as its zero anyway, and an enum as its first value.
  return !value.value && type?.kind === "literal" ? undefined : { default: [JSON.stringify(value.value)] };
}

/** The field numbers in each oneof. */
export function oneofsOf(model: Model, cls: ClassInfo, fields: WireMember[], oneofs: Member[]): WireFacts {
  const numberOf = (name = ""): string | undefined =>
    (fields.find(({ member }) => member.name === name) ?? model.findWritten(model.baseOf(cls), "protobufjs", name))
      ?.key;
  return Object.fromEntries(
    oneofs.map((member) => [
      `oneof ${member.name}`,
      api.decorator(member, "OneOf.d")?.args.flatMap((field) => numberOf(stringOf(field)) ?? []) ?? [],
    ]),
  );
}
