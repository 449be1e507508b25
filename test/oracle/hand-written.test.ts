import fc from "fast-check";
import { test } from "vitest";
import { expectAgreement, PROPERTY_TIMEOUT } from "../support/oracle.js";

interface Field {
  name: string;
  key: string;
  bits: number;
}

/** How one style spells a writer's and a reader's statement for a field, and the two methods around them. */
interface Style {
  write(field: Field, offset: number): string;
  read(field: Field, offset: number): string;
  writer(statements: string[], callsSuper: boolean): string;
  reader(statements: string[], callsSuper: boolean): string;
  roundTrip: string;
}

const when = (condition: boolean, text: string) => (condition ? text : "");

const stream: Pick<Style, "writer" | "reader" | "roundTrip"> = {
  writer: (statements, callsSuper) =>
    `encode(wire: Wire) { ${when(callsSuper, "super.encode(wire);")} ${statements.join(" ")} }`,
  reader: (statements, callsSuper) =>
    `decode(wire: Wire) { ${when(callsSuper, "super.decode(wire);")} ${statements.join(" ")} }`,
  roundTrip: "const wire = new Wire(); sent.encode(wire); const back = new Top(); back.decode(wire);",
};

const STYLES: Record<string, Style> = {
  methods: {
    ...stream,
    write: ({ name, bits }) => `wire.writeUint${bits}(this.${name});`,
    read: ({ name, bits }) => `this.${name} = wire.readUint${bits}();`,
  },
  functions: {
    ...stream,
    write: ({ name, bits }) => `encodeUint${bits}(this.${name}, wire);`,
    read: ({ name, bits }) => `const ${name} = decodeUint${bits}(wire); this.${name} = ${name};`,
  },
  staticReader: {
    write: ({ name, bits }) => `wire.writeUint${bits}(this.${name});`,
    read: ({ name, bits }) => `${name}: wire.readUint${bits}(),`,
    writer: (statements, callsSuper) =>
      `serialize(wire: Wire) { ${when(callsSuper, "super.serialize(wire);")} ${statements.join(" ")} }`,
    reader: (statements) =>
      `static deserialize(wire: Wire) { return Object.assign(new this(), { ${statements.join(" ")} }); }`,
    roundTrip: "const wire = new Wire(); sent.serialize(wire); const back = Top.deserialize(wire);",
  },
  offsets: {
    write: ({ name, bits }, offset) => `bytes.writeUInt${bits}${when(bits > 8, "BE")}(this.${name}, ${offset});`,
    read: ({ name, bits }, offset) => `copy.${name} = bytes.readUInt${bits}${when(bits > 8, "BE")}(${offset});`,
    writer: (statements) =>
      `toBuffer() { const bytes = Buffer.alloc(64); ${statements.toReversed().join(" ")} return bytes; }`,
    reader: (statements) =>
      `static fromBuffer(bytes: Buffer) { const copy = new this(); ${statements.join(" ")} return copy; }`,
    roundTrip: "const back = Top.fromBuffer(sent.toBuffer());",
  },
  keys: {
    write: ({ name, key }) => `${key}: this.${name},`,
    read: ({ name, key }) => `this.${name} = json.${key};`,
    writer: (statements, callsSuper) =>
      `toJSON(): any { return { ${when(callsSuper, "...super.toJSON(),")} ${statements.join(" ")} }; }`,
    reader: (statements, callsSuper) =>
      `fromJSON(json: any) { ${when(callsSuper, "super.fromJSON(json);")} ${statements.join(" ")} }`,
    roundTrip: "const back = new Top(); back.fromJSON(JSON.parse(JSON.stringify(sent)));",
  },
};

const MISTAKES: Record<string, (fields: Field[], at: number) => Field[]> = {
  none: (fields) => fields,
  drop: (fields, at) => fields.toSpliced(at, 1),
  swap: (fields, at) => fields.toSpliced(at, 1).toSpliced((at + 1) % fields.length, 0, fields[at]),
  widen: (fields, at) => fields.with(at, { ...fields[at], bits: fields[at].bits === 32 ? 16 : fields[at].bits * 2 }),
  rename: (fields, at) => fields.with(at, { ...fields[at], key: "other" }),
  skipSuper: (fields) => fields,
};

const PRELUDE = `import assert from "node:assert/strict";
class Wire {
  bytes: number[] = [];
  put(value: number, size: number) { for (let at = size - 1; at >= 0; at--) this.bytes.push((value >>> (8 * at)) & 255); }
  take(size: number) { assert.ok(this.bytes.length >= size); return this.bytes.splice(0, size).reduce((all, byte) => all * 256 + byte, 0); }
  ${[8, 16, 32].map((bits) => `writeUint${bits}(value: number) { this.put(value, ${bits / 8}); } readUint${bits}() { return this.take(${bits / 8}); }`).join("\n  ")}
}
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
    const [base, own] = [named("b", styleName === "offsets" ? [] : baseWidths), named("t", ownWidths)];
    const spell = (how: "write" | "read", fields: Field[]) =>
      fields.map((field, at) =>
        style[how](
          field,
          fields.slice(0, at).reduce((sum, { bits }) => sum + bits / 8, 0),
        ),
      );
    const fieldsOf = (role: string) => (role === side ? MISTAKES[mistake](own, pick % own.length) : own);
    const callsSuper = (role: string) => !(role === side && mistake === "skipSuper");
    const read = styleName === "staticReader" ? [...base, ...fieldsOf("reader")] : fieldsOf("reader");
    const declare = (fields: Field[]) => fields.map(({ name }) => `${name} = 0;`).join(" ");
    // Every byte of every value differs, so no misreading can come out right by chance.
    const values = [...base, ...own].map(
      ({ name, bits }, at) =>
        `${name}: 0x${[1, 2, 3, 4]
          .slice(0, bits / 8)
          .map((byte) => `${at + 1}${byte}`)
          .join("")}`,
    );
    return `${PRELUDE}
class Base {
  ${declare(base)}
  ${style.writer(spell("write", base), false)}
  ${style.reader(spell("read", base), false)}
}
class Top extends Base {
  ${declare(own)}
  ${style.writer(spell("write", fieldsOf("writer")), callsSuper("writer"))}
  ${style.reader(spell("read", read), callsSuper("reader"))}
}
export function prove() {
  const sent = Object.assign(new Top(), { ${values.join(", ")} });
  ${style.roundTrip}
  assert.deepEqual(back, sent);
}`;
  });

test("serlint agrees with running hand-written pairs", () => expectAgreement(sources), PROPERTY_TIMEOUT);
