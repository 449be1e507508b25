import type { ClassInfo } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import type { Quirk } from "../../model/schema.js";
import { code } from "../../support/wording.js";
import type { Usages } from "../../usage/usages.js";
import { mismatch } from "./advice.js";
import type { MemberSite } from "./sites.js";

/** A value that equals the default is left out when written, and only the initializer puts it back. */
export function lostDefault({ model, usages, cls, member, args: { default: value } }: MemberSite): Quirk | undefined {
  const { initializer, name } = member;
  if (value?.kind !== "literal" || member.kind === "accessor" || member.constructed) return undefined;
  // A constructor with parameters shares `this` to copy them in, and the reader passes none.
  if (cls.construction?.sharesThis && cls.construction.parameters.length === 0) return undefined;
  const isSet = initializer !== undefined && initializer.kind !== "undefined";
  if (isSet && (initializer.kind !== "literal" || initializer.value === value.value)) return undefined;
  if (!isSet && (model.findMember(model.baseOf(cls), name) || model.outsideBase(cls))) return undefined;
  const text = JSON.stringify(value.value);
  const returned = initializer?.kind === "literal" ? JSON.stringify(initializer.value) : "undefined";
  const fault = mismatch(
    `its default ${code(text)} is left out when written and never restored, so it comes back as ${code(returned)}`,
    `initialize it to ${text}`,
  );
  return isOnlyWritten(model, usages, cls) ? { ...fault, grade: "warning" } : fault;
}

/** The project writes it and never reads it, and its file exports no class through which other code could. */
function isOnlyWritten(model: Model, usages: Usages, cls: ClassInfo): boolean {
  if (!usages.reaches("write", cls) || usages.reaches("read", cls)) return false;
  return model.files.get(cls.span.file)?.classes.every(({ exportedAs }) => exportedAs === undefined) ?? false;
}
