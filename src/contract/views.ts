import { findPairs } from "../handwritten/pairs.js";
import { storedMembers } from "../libraries/purposes.js";
import type { ClassInfo } from "../model/classes.js";
import { CUSTOM, type LockedMember, type Shape } from "../model/contract.js";
import { isSynthetic } from "../composition/mixins.js";
import type { Model } from "../model/model.js";
import type { Schema, WireType } from "../model/schema.js";
import { compareText } from "../model/source.js";
import { pairView } from "./pair-views.js";
import type { Shaper } from "./shapes.js";
import { byKey, type View } from "./view.js";

export type { View };

/** A class's formats, by name. The members of a mixin or mapped type count as the class's own. */
export function viewsOf(model: Model, shaper: Shaper, cls: ClassInfo): [string, View][] {
  const owners = [cls];
  for (let base = model.baseOf(cls); base && isSynthetic(base); base = model.baseOf(base)) owners.unshift(base);
  const libraries = model.schemasOf(cls).map((schema): [string, View] => {
    const schemas = owners.flatMap((owner) => model.schemaOf(owner, schema.format.library) ?? []);
    return [schema.format.library, libraryView(model, shaper, cls, schema, schemas)];
  });
  const pairs = (model.derive(findPairs).get(cls) ?? []).map((pair): [string, View] => [
    `${pair.writer.serializer.method}()`,
    pairView(model, shaper, pair),
  ]);
  return [...libraries, ...pairs].sort(([a], [b]) => compareText(a, b));
}

function libraryView(model: Model, shaper: Shaper, cls: ClassInfo, own: Schema, schemas: Schema[]): View {
  const { format, tag, layout = format.layout, items } = own;
  const all = schemas.flatMap((schema) => storedMembers(model, cls, schema));
  const last = new Map(all.map((wire) => [wire.member.name, wire]));
  const members = all
    .filter((wire) => layout !== "keyed" || last.get(wire.member.name) === wire)
    .filter(
      ({ member, key }) =>
        member.tags.nonSerialized === undefined && (key !== undefined || format.layout !== "numbered"),
    )
    .map(({ member, key, type, required, omittedValue, facts }): LockedMember => {
      const shape = shaper.ofWire(type, member.type, format.layout);
      // An untagged alternative is told apart by its type.
      const isAlternative = layout !== format.layout && key === undefined;
      return {
        name: member.name,
        key: isAlternative ? alternativeKey(shape, member.name) : key,
        type: shape,
        required: required ? true : undefined,
        default: omittedValue,
        facts: shaper.ofFacts(
          { raw: format.evolution?.facts?.raw && isRaw(type, shape) ? ["yes"] : [], ...facts },
          format.layout,
        ),
      };
    });
  if (items) members.push({ name: "[]", type: shaper.ofWire(items, undefined, layout), required: true });
  const omits = own.optedOut?.filter((name) => model.findWritten(model.baseOf(cls), format.library, name));
  return {
    layout,
    tag: tag?.value,
    omits: omits?.length ? omits.toSorted(compareText) : undefined,
    incomplete: schemas.some((schema) => schema.incomplete) ? true : undefined,
    facts: shaper.ofFacts(
      Object.fromEntries(schemas.flatMap(({ facts }) => Object.entries(facts ?? {}))),
      format.layout,
    ),
    members: layout === "positional" ? members : members.sort(byKey),
  };
}

/** It holds a class or a Date, and nothing tells the reader so. */
function isRaw(type: WireType, shape: Shape): boolean {
  if ("item" in type) return isRaw(type.item, typeof shape === "object" && "of" in shape ? shape.of : shape);
  if (type.kind !== "inferred") return false;
  return typeof shape === "string" ? shape === "Date" : "class" in shape || ("of" in shape && isRaw(type, shape.of));
}

function alternativeKey(shape: Shape, name: string): string {
  return typeof shape === "string" && shape !== CUSTOM ? shape : name;
}
