import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { INFERRED, OPAQUE, type WireMember, type WireType } from "../../model/schema.js";
import { stringOf, type Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import {
  Api,
  classType,
  declaredClasses,
  globalName,
  isOpaque,
  JSON_LOSSES,
  mismatch,
  scalarOf,
  unserializable,
} from "../engine/index.js";
import type { Scalars } from "../engine/index.js";

export const api = new Api({
  json2typescript: [
    ...["JsonObject", "JsonProperty", "JsonConverter", "JsonConvert", "Any"],
    ...["OperationMode", "PropertyConvertingMode", "PropertyMatchingRule", "ValueCheckingMode"],
  ],
});

const SCALARS: Scalars = {
  table: { String: "string", Number: "number", Boolean: "boolean" },
  otherwise: (name) => `its type is ${name}, and json2typescript throws at any other value`,
};

type Facts = Pick<WireMember, "type" | "loses" | "quirk">;

/** Reads the second argument of `@JsonProperty`. */
export class Types {
  private readonly byIdentifier = new Map<string | undefined, ClassInfo>();
  private readonly converters: Map<ClassInfo, boolean>;
  /** Registered classes may be told apart by a discriminator. */
  private readonly mayDiscriminate: boolean;

  constructor(private readonly model: Model) {
    for (const cls of model.classes) {
      const identifier = stringOf(api.decorator(cls, "JsonObject")?.args[0]);
      if (identifier !== undefined) this.byIdentifier.set(identifier || cls.name, cls);
    }
    // `@JsonConverter` sets a static property, so it is inherited, also from a base that cannot be followed.
    this.converters = model.inherit<boolean>((cls, base) => {
      if (api.decorator(cls, "JsonConverter") || base === true) return true;
      return !api.decorator(cls, "JsonObject") && (isOpaque(cls) || model.outsideBase(cls) !== undefined);
    });
    this.mayDiscriminate = model.calls.some(({ origin }) => origin.name === "#registerClasses");
  }

  factsOf(member: Member, value: Value | undefined): Facts {
    const type = this.wireTypeOf(value);
    let leaf = value;
    while (leaf?.kind === "array") leaf = leaf.items[0];
    const fault = (consequence: string, help: string): Facts => ({ type, quirk: mismatch(consequence, help) });
    const declared = declaredClasses(this.model, member.type);
    const useConverter = "pass a @JsonConverter class as the type";
    if (globalName(leaf) === "Date")
      return fault("json2typescript has no mapping for Date, and throws when it reads the string", useConverter);
    if (isRaw(leaf)) {
      const nested = declared.find((cls) => api.decorator(cls, "JsonObject") ?? cls.methods.length > 0);
      if (!nested) return { type, loses: { ...JSON_LOSSES, Date: "with no converter it is read back as a string" } };
      const help = `pass ${nested.name} as the type, or [${nested.name}] for an array`;
      return fault("with no type json2typescript passes it on raw, and reads it back as a plain object", help);
    }
    const named = this.classOf(leaf);
    if (!named || this.converters.get(named)) return { type };
    if (!api.decorator(named, "JsonObject")) return { type, ...this.unmarkedFacts(named, declared) };
    const narrower = declared.find((cls) => cls !== named && this.model.isA(cls, named));
    if (!narrower || this.mayDiscriminate) return { type, loses: {} };
    const consequence = `json2typescript writes and reads it as a ${code(named.name)}, without what the subclass adds`;
    return fault(consequence, `pass ${narrower.name} as the type`);
  }

  private unmarkedFacts(named: ClassInfo, declared: ClassInfo[]): Partial<Facts> {
    // Such a class is reported itself.
    if (named.members.some((member) => api.decorator(member, "JsonProperty"))) return { loses: {} };
    if (!declared.includes(named) && ["serialize", "deserialize"].every((name) => hasMethod(named, name))) {
      const consequence = `${code(named.name)} has no @JsonConverter, so json2typescript never calls it`;
      return { quirk: mismatch(consequence, `add @JsonConverter to ${code(named.name)}`) };
    }
    const consequence = `${code(named.name)} has no @JsonObject of its own, so it is read back as a plain object`;
    const help = `add @JsonObject(${JSON.stringify(named.name)}) to that class, and @JsonProperty to its fields`;
    return { quirk: unserializable(consequence, help) };
  }

  private classOf(value: Value | undefined): ClassInfo | undefined {
    return value?.kind === "class" ? this.model.classById(value.id) : this.byIdentifier.get(stringOf(value));
  }

  private wireTypeOf(value: Value | undefined): WireType {
    if (isRaw(value)) return INFERRED;
    if (value?.kind === "array") {
      // Several entries give a type to each position.
      const item = value.items.length > 1 ? OPAQUE : this.wireTypeOf(value.items[0]);
      const otherwise = "its type is an array, so json2typescript throws or turns it into one";
      return { kind: "collection", name: "Array", holds: ["array"], item, otherwise };
    }
    const name = globalName(value);
    // Any other built-in class is passed on raw.
    if (name) return scalarOf(SCALARS, name) ?? INFERRED;
    const cls = this.classOf(value);
    if (!cls || this.converters.get(cls)) return OPAQUE;
    return classType(cls, `its type is ${cls.name}, so json2typescript throws or reads it as one ${code(cls.name)}`);
  }
}

function hasMethod(cls: ClassInfo, name: string): boolean {
  return cls.methods.some((method) => method.name === name);
}

function isRaw(value: Value | undefined): boolean {
  const isNull = value?.kind === "literal" && value.value === null;
  return !value || isNull || api.nameOf(value) === "Any" || globalName(value) === "Object";
}
