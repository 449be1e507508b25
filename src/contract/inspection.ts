import { qualifiedName, type ClassInfo } from "../model/classes.js";
import { lookUp } from "../support/collections.js";
import { nameIn, pathIn, shapeText } from "../model/contract.js";
import { isSynthetic } from "../composition/mixins.js";
import { findPairs } from "../handwritten/pairs.js";
import { compareSpans } from "../model/source.js";
import { typeText } from "../model/types.js";
import type { Ruler } from "../wire/width.js";
import type { InspectedClass, InspectedMember, InspectedStyle } from "../model/inspection.js";
import { codeList } from "../support/wording.js";
import { flatten, TAG_SLOT, type Slot, type Snapshot } from "./snapshot.js";
import type { View } from "./views.js";

/** What serlint understood of some classes. `rulerFor` gives a ruler for the classes that are fixed-width records. */
export function inspect(
  snapshot: Snapshot,
  classes: ClassInfo[],
  plainRuler: Ruler,
  rulerFor: (cls: ClassInfo) => Ruler | undefined,
): InspectedClass[] {
  const { model, contract } = snapshot;
  const typeIds = new Map(
    Object.values(contract.classes).flatMap((cls) => (cls.typeIds ?? []).map((id, index) => [id, index])),
  );
  return classes
    .toSorted((a, b) => compareSpans(a.span, b.span))
    .map((cls) => {
      const id = snapshot.idOf(cls);
      const base = [...model.lineage(model.baseOf(cls))].find((ancestor) => !isSynthetic(ancestor));
      const styles = Object.entries(snapshot.views.get(id) ?? {}).map(([name, view]) =>
        describeStyle(snapshot, cls, name, view, plainRuler),
      );
      const ruler = styles.some(({ layout }) => layout !== "keyed" && model.schemasOf(cls).length > 0)
        ? undefined
        : rulerFor(cls);
      return {
        id,
        name: qualifiedName(cls),
        file: pathIn(id),
        line: cls.span.line,
        base: base && snapshot.idOf(base),
        abstract: cls.abstract,
        typeId: typeIds.get(id),
        styles: [...(ruler ? [describeRecord(cls, ruler)] : []), ...styles],
        unjudged: unjudgedIn(snapshot, cls),
      };
    });
}

function describeStyle(snapshot: Snapshot, cls: ClassInfo, name: string, view: View, ruler: Ruler): InspectedStyle {
  const { model, contract, views } = snapshot;
  const isByHand = name.endsWith("()");
  const isPositional = view.layout === "positional";
  const slots = flatten(
    contract,
    snapshot.idOf(cls),
    (id) => lookUp(views.get(id) ?? {}, name),
    isPositional && !isByHand,
  );
  const widthOf = ({ member, owner }: Slot<View["members"][number]>): number | undefined => {
    const ownerClass = snapshot.classes.get(owner);
    if (member.name.startsWith(TAG_SLOT)) return model.schemaOf(ownerClass, name)?.tag?.width;
    const found = isByHand || view.layout === "keyed" ? undefined : model.findMember(ownerClass, member.name);
    const width = found && ruler.ofMember(cls, { ...found, type: found.member.type });
    return width?.kind === "fixed" ? width.bytes : member.width;
  };
  const own = view.members.map((member) => ({ member, owner: snapshot.idOf(cls) }));
  const members = (slots ?? own).map((slot): InspectedMember => ({
    name: slot.member.name.startsWith(TAG_SLOT) ? TAG_SLOT : slot.member.name,
    wireName: slot.member.key?.startsWith("offset ") ? undefined : slot.member.key,
    type: shapeText(slot.member.type),
    origin: nameIn(slot.owner),
    offset: slot.member.key?.startsWith("offset ") ? Number(slot.member.key.slice("offset ".length)) : undefined,
    width: widthOf(slot),
  }));
  // Where each member carries a header of its own, the payload widths do not add up to offsets.
  const isPacked = isPositional && slots !== undefined && !snapshot.evolutionOf(name).framed;
  return {
    name,
    layout: view.layout,
    tag: view.tag,
    complete: slots !== undefined,
    ...(isPacked ? packed(members) : { members }),
  };
}

function describeRecord(cls: ClassInfo, ruler: Ruler): InspectedStyle {
  const members = ruler.membersOf(cls).map((bound): InspectedMember => {
    const width = ruler.ofMember(cls, bound);
    return {
      name: bound.member.name,
      type: typeText(bound.type),
      origin: bound.owner.name,
      width: width.kind === "fixed" ? width.bytes : undefined,
    };
  });
  return { name: "fixed-width", layout: "positional", complete: true, ...packed(members) };
}

function packed(members: InspectedMember[]): Pick<InspectedStyle, "members" | "total"> {
  let end: number | undefined = 0;
  const placed = members.map((member) => {
    const offset = member.offset ?? end;
    end = offset === undefined || member.width === undefined ? undefined : offset + member.width;
    return { ...member, offset };
  });
  return { members: placed, total: end };
}

function unjudgedIn(snapshot: Snapshot, cls: ClassInfo): string[] {
  const { model } = snapshot;
  const schemas = model.schemasOf(cls);
  const pairs = (model.derive(findPairs).get(cls) ?? []).flatMap(({ writer, reader, opaque }) => {
    const name = `${writer.serializer.method}()`;
    if (
      writer.serializer.body === "abstract" ||
      !lookUp(snapshot.views.get(snapshot.idOf(cls)) ?? {}, name)?.incomplete
    )
      return [];
    return `${name}: ${opaque ?? (reader ? "its layout depends on a branch, or is a single value" : "it has no reader")}`;
  });
  const written = schemas.flatMap((schema) => schema.members);
  const listed = (reason: string, members: typeof written): string[] =>
    members.length > 0 ? [`${codeList(members.map(({ member }) => member.name))}: ${reason}`] : [];
  return [
    ...schemas.flatMap((schema) => schema.unjudged ?? []).map(({ reason }) => reason),
    ...listed(
      "written by custom code",
      written.filter(({ type }) => type.kind === "opaque"),
    ),
    ...listed(
      "the declared type is not known",
      written.filter(({ member, type }) => type.kind !== "opaque" && member.type.kind === "unresolved"),
    ),
    ...pairs,
    ...(cls.heritage?.kind === "unknown" || (cls.heritage?.kind === "external" && schemas.length === 0)
      ? ["its base is not known by its source"]
      : []),
  ];
}
