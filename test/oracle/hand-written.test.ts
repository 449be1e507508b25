import fc from "fast-check";
import { test } from "vitest";
import { expectAgreement, PROPERTY_TIMEOUT } from "../support/oracle.js";

interface Field {
  name: string;
  key: string;
  bits: number;
  signed?: boolean;
}

/** How one style spells a writer's and a reader's statement for a field, and the two methods around them. */
interface Style {
  write(field: Field, offset: number): string;
  read(field: Field, offset: number): string;
  writer(statements: string[], callsSuper: boolean, owner: string): string;
  reader(statements: string[], callsSuper: boolean, owner: string): string;
  roundTrip: string;
  /** The subclass's reader does not call the base's, so it lists the base's fields too. */
  readsAll?: boolean;
  /** The base has no fields and no pair. */
  isFlat?: boolean;
  /** The class that the base extends. */
  root?: string;
  /** The fields are properties of one object, which the base declares. */
  holder?: string;
  /** Fields beyond the drawn ones, for a pair that is recognised only when two of them agree. */
  spare?: number[];
}

const when = (condition: boolean, text: string) => (condition ? text : "");

const stream: Pick<Style, "writer" | "reader" | "roundTrip"> = {
  writer: (statements, callsSuper) =>
    `encode(wire: Wire) { ${when(callsSuper, "super.encode(wire);")} ${statements.join(" ")} }`,
  reader: (statements, callsSuper) =>
    `decode(wire: Wire) { ${when(callsSuper, "super.decode(wire);")} ${statements.join(" ")} }`,
  roundTrip: "const wire = new Wire(); sent.encode(wire); const back = new Top(); back.decode(wire);",
};

const int = ({ bits, signed }: Field, unsigned = "Uint") => `${signed ? "Int" : unsigned}${bits}`;

const keyed = (writer: string, reader: string): Style => ({
  write: ({ name, key }) => `${key}: this.${name},`,
  read: ({ name, key }) => `this.${name} = json.${key};`,
  writer: (statements, callsSuper) =>
    `${writer}(): any { return { ${when(callsSuper, `...super.${writer}(),`)} ${statements.join(" ")} }; }`,
  reader: (statements, callsSuper) =>
    `${reader}(json: any) { ${when(callsSuper, `super.${reader}(json);`)} ${statements.join(" ")} }`,
  roundTrip: `const back = new Top(); back.${reader}(stored(sent.${writer}()));`,
});

const STYLES: Record<string, Style> = {
  methods: {
    ...stream,
    write: (field) => `wire.write${int(field)}(this.${field.name});`,
    read: (field) => `this.${field.name} = wire.read${int(field)}();`,
  },
  functions: {
    ...stream,
    write: (field) => `encode${int(field)}(this.${field.name}, wire);`,
    read: (field) => `const ${field.name} = decode${int(field)}(wire); this.${field.name} = ${field.name};`,
  },
  staticReader: {
    write: (field) => `wire.write${int(field)}(this.${field.name});`,
    read: (field) => `${field.name}: wire.read${int(field)}(),`,
    readsAll: true,
    writer: (statements, callsSuper) =>
      `serialize(wire: Wire) { ${when(callsSuper, "super.serialize(wire);")} ${statements.join(" ")} }`,
    reader: (statements) =>
      `static deserialize(wire: Wire) { return Object.assign(new this(), { ${statements.join(" ")} }); }`,
    roundTrip: "const wire = new Wire(); sent.serialize(wire); const back = Top.deserialize(wire);",
  },
  offsets: {
    write: (field, offset) =>
      `bytes.write${int(field, "UInt")}${when(field.bits > 8, "BE")}(this.${field.name}, ${offset});`,
    read: (field, offset) =>
      `copy.${field.name} = bytes.read${int(field, "UInt")}${when(field.bits > 8, "BE")}(${offset});`,
    isFlat: true,
    writer: (statements) =>
      `toBuffer() { const bytes = Buffer.alloc(64); ${statements.toReversed().join(" ")} return bytes; }`,
    reader: (statements) =>
      `static fromBuffer(bytes: Buffer) { const copy = new this(); ${statements.join(" ")} return copy; }`,
    roundTrip: "const back = Top.fromBuffer(sent.toBuffer());",
  },
  staticPair: {
    write: (field) => `wire.write${int(field)}(value.${field.name});`,
    read: (field) => `copy.${field.name} = wire.read${int(field)}();`,
    isFlat: true,
    writer: (statements) => `static write(wire: Wire, value: Top) { ${statements.join(" ")} }`,
    reader: (statements) => `static read(wire: Wire) { const copy = new Top(); ${statements.join(" ")} return copy; }`,
    roundTrip: "const wire = new Wire(); Top.write(wire, sent); const back = Top.read(wire);",
  },
  ownStream: {
    write: (field) => `this.write${int(field)}(this.${field.name});`,
    read: (field) => `this.${field.name} = this.read${int(field)}();`,
    root: "Wire",
    writer: (statements, callsSuper) =>
      `encodePayload() { ${when(callsSuper, "super.encodePayload();")} ${statements.join(" ")} }`,
    reader: (statements, callsSuper) =>
      `decodePayload() { ${when(callsSuper, "super.decodePayload();")} ${statements.join(" ")} }`,
    roundTrip:
      "sent.encodePayload(); const back = new Top(); back.bytes = sent.bytes.splice(0); back.decodePayload(); back.bytes = [];",
  },
  keys: keyed("toJSON", "fromJSON"),
  underscore: keyed("toObject", "_fromObject"),
  envelope: {
    ...keyed("serialize", "deserialize"),
    read: ({ name, key }) => `this.${name} = event.saved.${key};`,
    reader: (statements, callsSuper) =>
      `deserialize(event: { saved: any }) { ${when(callsSuper, "super.deserialize(event);")} ${statements.join(" ")} }`,
    roundTrip: "const back = new Top(); back.deserialize({ saved: stored(sent.serialize()) });",
  },
  config: {
    ...keyed("getConfig", "constructor"),
    spare: [8],
    // Only a setting that has its field's name is owed by the writer, so the keys here are the names.
    write: ({ name, key }) => `${key.replace("_", "")}: this.${name},`,
    read: ({ name, key }) => `this.${name} = args.${key.replace("_", "")};`,
    reader: (statements, _callsSuper, owner) =>
      `constructor(args: any = {}) { ${when(owner === "Top", "super(args);")} ${statements.join(" ")} }`,
    roundTrip: "const back = new Top(stored(sent.getConfig()));",
  },
  twoSteps: {
    ...keyed("exportJSON", "updateFromJSON"),
    reader: (statements, callsSuper, owner) =>
      `static importJSON(json: any): ${owner} { return new ${owner}().updateFromJSON(json); }
  updateFromJSON(json: any): this { ${when(callsSuper, "super.updateFromJSON(json);")} ${statements.join(" ")} return this; }`,
    roundTrip: "const back = Top.importJSON(stored(sent.exportJSON()));",
  },
  parts: {
    ...keyed("toJSON", "fromJSON"),
    holder: "options",
    write: ({ name, key }) => `${key}: this.options.${name},`,
    read: ({ name, key }) => `this.options.${name} = json.${key};`,
  },
  constantHook: {
    ...keyed("toJSON", "fromJSON"),
    writer: (statements, callsSuper, owner) =>
      `className(): string { return "${owner}"; }
  ${keyed("toJSON", "fromJSON").writer(owner === "Base" ? ["kind: this.className(),", ...statements] : statements, callsSuper, owner)}`,
  },
  registry: {
    ...keyed("toJSON", "fromJSON"),
    reader: (statements, ...rest) =>
      keyed("toJSON", "fromJSON").reader(["registry.add(this);", ...statements], ...rest),
  },
};

const MISTAKES: Record<string, (fields: Field[], at: number) => Field[]> = {
  none: (fields) => fields,
  drop: (fields, at) => fields.toSpliced(at, 1),
  swap: (fields, at) => fields.toSpliced(at, 1).toSpliced((at + 1) % fields.length, 0, fields[at]),
  widen: (fields, at) => fields.with(at, { ...fields[at], bits: fields[at].bits === 32 ? 16 : fields[at].bits * 2 }),
  rename: (fields, at) => fields.with(at, { ...fields[at], key: "other" }),
  sign: (fields, at) => fields.with(at, { ...fields[at], signed: true }),
  skipSuper: (fields) => fields,
};

const PRELUDE = `import assert from "node:assert/strict";
const stored = (value: unknown) => JSON.parse(JSON.stringify(value));
const registry = new Set<object>();
class Wire {
  bytes: number[] = [];
  put(value: number, size: number) { for (let at = size - 1; at >= 0; at--) this.bytes.push((value >>> (8 * at)) & 255); }
  take(size: number) { assert.ok(this.bytes.length >= size); return this.bytes.splice(0, size).reduce((all, byte) => all * 256 + byte, 0); }
  ${[8, 16, 32].map((bits) => `writeUint${bits}(value: number) { this.put(value, ${bits / 8}); } readUint${bits}() { return this.take(${bits / 8}); }`).join("\n  ")}
  ${[8, 16, 32].map((bits) => `writeInt${bits}(value: number) { assert.ok(value < 2 ** ${bits - 1}); this.put(value, ${bits / 8}); } readInt${bits}() { return this.take(${bits / 8}) << ${32 - bits} >> ${32 - bits}; }`).join("\n  ")}
}
${[8, 16, 32].map((bits) => `const encodeInt${bits} = (value: number, wire: Wire) => wire.writeInt${bits}(value), decodeInt${bits} = (wire: Wire) => wire.readInt${bits}();`).join("\n")}
${[8, 16, 32].map((bits) => `const encodeUint${bits} = (value: number, wire: Wire) => wire.put(value, ${bits / 8}), decodeUint${bits} = (wire: Wire) => wire.take(${bits / 8});`).join("\n")}`;

const widths = (minLength: number) => fc.array(fc.constantFrom(8, 16, 32), { minLength, maxLength: 4 });

const sources = fc
  .record({
    styleName: fc.constantFrom(...Object.keys(STYLES)),
    baseWidths: widths(0),
    ownWidths: widths(2),
    mistake: fc.constantFrom("none", ...Object.keys(MISTAKES)),
    side: fc.constantFrom("writer", "reader"),
    pick: fc.nat(),
  })
  .map(({ styleName, baseWidths, ownWidths, mistake, side, pick }) => {
    const style = STYLES[styleName];
    const named = (prefix: string, list: number[]) =>
      list.map((bits, at) => ({ name: prefix + at, key: `${prefix}_${at}`, bits }));
    const [base, own] = [
      named("b", style.isFlat ? [] : baseWidths),
      named("t", [...ownWidths, ...(style.spare ?? [])]),
    ];
    const spell = (how: "write" | "read", fields: Field[]) =>
      fields.map((field, at) =>
        style[how](
          field,
          fields.slice(0, at).reduce((sum, { bits }) => sum + bits / 8, 0),
        ),
      );
    const fieldsOf = (role: string) => (role === side ? MISTAKES[mistake](own, pick % own.length) : own);
    const callsSuper = (role: string) => !(role === side && mistake === "skipSuper");
    const read = style.readsAll ? [...base, ...fieldsOf("reader")] : fieldsOf("reader");
    const { holder, root, isFlat } = style;
    const declare = (fields: Field[]) => fields.map(({ name }) => `${name} = 0;`).join(" ");
    // Every byte of every value differs and has its top bit set, so no misreading can come out right by chance.
    const values = [...base, ...own].map(
      ({ name, bits }, at) =>
        `${name}: 0x${[1, 2, 3, 4]
          .slice(0, bits / 8)
          .map((byte) => `${(0x80 + at * 8 + byte).toString(16)}`)
          .join("")}`,
    );
    return `${PRELUDE}
class Base ${when(root !== undefined, `extends ${root}`)} {
  ${holder ? `${holder} = { ${[...base, ...own].map(({ name }) => `${name}: 0`).join(", ")} };` : declare(base)}
  ${when(!isFlat, style.writer(spell("write", base), false, "Base"))}
  ${when(!isFlat, style.reader(spell("read", base), false, "Base"))}
}
class Top extends Base {
  ${when(!holder, declare(own))}
  ${style.writer(spell("write", fieldsOf("writer")), callsSuper("writer"), "Top")}
  ${style.reader(spell("read", read), callsSuper("reader"), "Top")}
}
export function prove() {
  const sent = new Top();
  Object.assign(sent${when(holder !== undefined, `.${holder}`)}, { ${values.join(", ")} });
  ${style.roundTrip}
  assert.deepEqual(back, sent);
}`;
  });

test("serlint agrees with running hand-written pairs", () => expectAgreement(sources), PROPERTY_TIMEOUT);
