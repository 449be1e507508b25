import type { ChalkInstance } from "chalk";
import { groupBy } from "../support/collections.js";
import type { InspectedClass, InspectedStyle } from "../model/inspection.js";
import { plural } from "../support/wording.js";
import { printable } from "./formatter.js";

type InspectionFormatter = (classes: InspectedClass[], colors: ChalkInstance) => string;

const tree: InspectionFormatter = (classes, colors) => {
  const ids = new Set(classes.map(({ id }) => id));
  const children = groupBy(classes, ({ base }) => (base !== undefined && ids.has(base) ? base : undefined));
  const lines: string[] = [];
  const pending = (children.get(undefined) ?? []).map((cls) => ({ cls, lead: "", indent: "" })).reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { cls, lead, indent } = next;
    const subclasses = children.get(cls.id) ?? [];
    const traits = [
      cls.abstract ? "abstract" : [],
      cls.typeId === undefined ? [] : `type id ${cls.typeId}`,
      `${cls.file}:${cls.line}`,
    ].flat();
    const details = [
      ...cls.styles.flatMap((style) => styleLines(style, cls.name, colors)),
      ...cls.unjudged.map((reason) => colors.yellow(`not judged: ${printable(reason)}`)),
    ];
    if (lead === "" && lines.length > 0) lines.push("");
    lines.push(`${lead}${colors.bold(printable(cls.name))} ${colors.dim(`(${printable(traits.join(", "))})`)}`);
    lines.push(...details.map((line) => `${indent}${subclasses.length > 0 ? "│" : " "} ${line}`));
    for (const [index, subclass] of subclasses.toReversed().entries()) {
      pending.push({
        cls: subclass,
        lead: `${indent}${index === 0 ? "└─" : "├─"} `,
        indent: `${indent}${index === 0 ? " " : "│"}  `,
      });
    }
  }
  return lines.map((line) => `${line.trimEnd()}\n`).join("");
};

function styleLines(
  { name, layout, tag, total, complete, members }: InspectedStyle,
  owner: string,
  colors: ChalkInstance,
): string[] {
  const facts = [
    complete ? layout : "not fully understood",
    tag === undefined ? [] : `tag ${tag}`,
    total === undefined ? [] : plural(total, "byte"),
  ].flat();
  const rows = members.map((member) =>
    [
      member.name,
      member.wireName === undefined ? "" : layout === "keyed" ? JSON.stringify(member.wireName) : member.wireName,
      member.type,
      member.offset === undefined ? "" : `offset ${member.offset}`,
      member.width === undefined ? "" : `width ${member.width}`,
      member.origin === owner ? "" : `from ${member.origin}`,
    ].map(printable),
  );
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? [];
  const table = rows.map(
    (row) => `  ${row.flatMap((cell, column) => (widths[column] ? cell.padEnd(widths[column]) : [])).join("  ")}`,
  );
  return [`${colors.cyan(printable(name))}: ${printable(facts.join(", "))}`, ...table];
}

/** Mermaid takes `#code;` for a character that would otherwise be its syntax, as the space in `direction LR` is anywhere. */
function mermaidText(text: string): string {
  return text.replace(
    /[^\p{L}\p{N} _.,-]|(?<=direction) (?= *(?:TB|BT|RL|LR))/gu,
    (character) => `#${character.codePointAt(0)};`,
  );
}

const mermaid: InspectionFormatter = (classes) => {
  const nodes = new Map(classes.map(({ id }, index) => [id, `c${index}`]));
  const lines = classes.flatMap(({ id, name, base, styles }) => {
    const node = nodes.get(id) ?? "";
    const own = styles.flatMap((style) => style.members.filter(({ origin }) => origin === name));
    const members = new Set(
      own.map(
        (member) =>
          `${member.name} ${member.type}${member.wireName && member.wireName !== member.name ? ` as ${member.wireName}` : ""}`,
      ),
    );
    const header = `class ${node}["${mermaidText(name)}"]`;
    const annotation = mermaidText(styles.map((style) => style.name.replace(/^@|\(\)$/g, "")).join(", "));
    return [
      // Outside a class's braces an annotation may only be one word.
      ...(styles.length > 0 ? [`${header} {`, `  <<${annotation}>>`, "}"] : [header]),
      ...[...members].map((member) => `${node} : ${mermaidText(member)}`),
      ...(base !== undefined && nodes.has(base) ? [`${nodes.get(base)} <|-- ${node}`] : []),
    ];
  });
  // A diagram with no statement does not parse.
  if (lines.length === 0) lines.push('note "No serializable classes"');
  return `classDiagram\n${lines.map((line) => `  ${line}\n`).join("")}`;
};

const json: InspectionFormatter = (classes) => `${JSON.stringify({ version: 1, classes }, null, 2)}\n`;

export const inspectionFormatters = { tree, json, mermaid };
