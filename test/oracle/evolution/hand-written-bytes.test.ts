import { test } from "vitest";
import { PROPERTY_TIMEOUT } from "../../support/oracle.js";
import { expectSoundness, type Dice, type Edited } from "./harness.js";

/** Each sample needs the whole width and, where there is one, the sign. */
const CODECS = {
  UInt8: { width: 1, sample: 200 },
  Int8: { width: 1, sample: -100 },
  UInt16LE: { width: 2, sample: 50_000 },
  UInt16BE: { width: 2, sample: 50_000 },
  Int32LE: { width: 4, sample: -2e9 },
  UInt32LE: { width: 4, sample: 4e9 },
  FloatLE: { width: 4, sample: 0.5 },
};
type Codec = keyof typeof CODECS;
const CODEC_NAMES = Object.keys(CODECS) as Codec[];

interface Field {
  id: number;
  name: string;
  codec: Codec;
  /** The value that is stored, or nothing for a field that is new. */
  sample?: number;
}

interface Design {
  style: "stream" | "offsets";
  written: Field[];
  read: Field[];
  /** How many of the fields the base has. */
  inBase: number;
  version: number;
  name: string;
  /** It ends in a value that is there only when a flag says so. */
  hasTail: boolean;
}

const WIRE = `class Wire { bytes = Buffer.alloc(64); at = 0; end = 64;
  step(width: number) { assert.ok(this.at + width <= this.end); return (this.at += width) - width; }
  ${CODEC_NAMES.map((codec) => {
    const place = `this.step(${CODECS[codec].width})`;
    return `write${codec}(value: number) { this.bytes.write${codec}(value, ${place}); } read${codec}() { return this.bytes.read${codec}(${place}); }`;
  }).join(" ")} }`;

const declared = (fields: Field[]) => fields.map(({ name }) => `${name} = 0;`).join(" ");

function streamClasses({ written, read, inBase, version, name, hasTail }: Design) {
  const writes = (fields: Field[]) => fields.map((field) => `wire.write${field.codec}(this.${field.name});`).join(" ");
  const reads = (fields: Field[]) => fields.map((field) => `this.${field.name} = wire.read${field.codec}();`).join(" ");
  return `${WIRE}
abstract class Base { ${declared(written.slice(0, inBase))}
  encode(wire: Wire) { wire.writeUInt8(${version}); ${writes(written.slice(0, inBase))} }
  decode(wire: Wire) { if (wire.readUInt8() !== ${version}) throw new Error("version"); ${reads(read.slice(0, inBase))} }
}
class ${name} extends Base { ${declared(written.slice(inBase))} tail = 0;
  encode(wire: Wire) { super.encode(wire); ${writes(written.slice(inBase))} ${hasTail ? "wire.writeUInt8(this.tail > 0 ? 1 : 0); if (this.tail > 0) wire.writeUInt8(this.tail);" : ""} }
  decode(wire: Wire) { super.decode(wire); ${reads(read.slice(inBase))} ${hasTail ? "if (wire.readUInt8() === 1) this.tail = wire.readUInt8();" : ""} }
}
const save = (value: ${name}) => { const wire = new Wire(); value.encode(wire); return wire.bytes.subarray(0, wire.at); };
const load = (bytes: Buffer) => { const back = new ${name}(); back.decode(Object.assign(new Wire(), { bytes, end: bytes.length })); return back; };`;
}

function offsetClasses({ written, read, version, name }: Design) {
  const offsetOf = (fields: Field[], index: number) =>
    fields.slice(0, index).reduce((total, { codec }) => total + CODECS[codec].width, 1);
  const writes = written.map((field, at) => `out.write${field.codec}(this.${field.name}, ${offsetOf(written, at)});`);
  const reads = read.map((field, at) => `back.${field.name} = bytes.read${field.codec}(${offsetOf(read, at)});`);
  return `class ${name} { ${declared(written)} tail = 0;
  toBuffer() { const out = Buffer.alloc(${offsetOf(written, written.length)}); out.writeUInt8(${version}, 0); ${writes.join(" ")} return out; }
  static fromBuffer(bytes: Buffer) { if (bytes.readUInt8(0) !== ${version}) throw new Error("version"); const back = new ${name}(); ${reads.join(" ")} return back; }
}
const save = (value: ${name}) => value.toBuffer();
const load = (bytes: Buffer) => ${name}.fromBuffer(bytes);`;
}

function sourceOf(design: Design) {
  const kept = design.written.filter(({ sample }) => sample !== undefined).sort((a, b) => a.id - b.id);
  const hasTail = design.hasTail && design.style === "stream";
  const values = (of: string) => [...kept.map(({ name }) => `${of}.${name}`), ...(hasTail ? [`${of}.tail`] : [])];
  return `${design.style === "stream" ? streamClasses(design) : offsetClasses(design)}
export function stored() {
  const value = new ${design.name}(); value.tail = 77; ${kept.map(({ name, sample }) => `value.${name} = ${sample};`).join(" ")}
  return { bytes: save(value), values: [${values("value").join()}] };
}
export function prove(stored: any) {
  const back = load(stored.bytes);
  assert.deepEqual([${values("back").join()}], stored.values);
}`;
}

function swap(fields: Field[], at: number) {
  [fields[0], fields[at]] = [fields[at], fields[0]];
}

const EDITS: Record<string, (design: Design, at: number, dice: Dice) => unknown> = {
  "renaming a field": ({ written }, at) => (written[at].name = "renamed"),
  "renaming the class": (design) => (design.name = "Renamed"),
  "moving a field between base and subclass": (design, at) => (design.inBase = at),
  "changing a codec": ({ written }, at, dice) => (written[at].codec = dice.pick(CODEC_NAMES)),
  "reading with another codec": ({ read }, at, dice) => (read[at] = { ...read[at], codec: dice.pick(CODEC_NAMES) }),
  reordering: ({ written, read }, at) => [written, read].map((fields) => swap(fields, at)),
  "reading in another order": ({ read }, at) => swap(read, at),
  "no longer reading a field": ({ read }, at) => read.splice(at, 1),
  "removing a field": ({ written, read }, at) => [written, read].map((fields) => fields.splice(at, 1)),
  "adding a field": ({ written, read }, at, dice) => {
    const [field, place] = [{ id: 9, name: "added", codec: dice.pick(CODEC_NAMES) }, at + dice.below(2)];
    for (const fields of [written, read]) fields.splice(place, 0, field);
  },
  "raising the version": (design) => design.version++,
  "adding or removing a conditional part": (design) => (design.hasTail = !design.hasTail),
};

function generate(dice: Dice): Edited {
  const written = Array.from({ length: 2 + dice.below(3) }, (_, id): Field => {
    const codec = dice.pick(CODEC_NAMES);
    return { id, name: `f${id}`, codec, sample: CODECS[codec].sample + id };
  });
  const design: Design = {
    style: dice.pick(["stream", "offsets"] as const),
    written,
    read: [...written],
    inBase: dice.below(written.length),
    version: 1,
    name: "Top",
    hasTail: dice.oneIn(3),
  };
  const [before, edit] = [sourceOf(design), dice.pick(Object.keys(EDITS))];
  EDITS[edit](design, dice.below(written.length), dice);
  return { edit, before, after: sourceOf(design) };
}

test(
  "edits of hand-written byte pairs",
  () => expectSoundness({ generate, cautious: [], quickRuns: 60 }),
  PROPERTY_TIMEOUT,
);
