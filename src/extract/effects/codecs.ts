import { lookUp } from "../../support/collections.js";
import type { Placement } from "./terms.js";

const WRITE_VERB = /^(?:write|serialize|encode|put|set|pack|append|add|emit)_?(?=[A-Z_]|$)/;
const READ_VERB = /^(?:read|deserialize|decode|get|unpack|take|parse|next|load)_?(?=[A-Z_]|$)/;
const SIZED = /^(?:big)?(?:[uisf]|[us]?int|float|s?fixed)(8|16|24|32|64|128|256|512)(le|be)?$/i;
const NAMED_WIDTHS: Record<string, number> = { byte: 1, sbyte: 1, short: 2, ushort: 2, float: 4, double: 8 };

export function isReadCall(name: string): boolean {
  return READ_VERB.test(name);
}

export function isWriteCall(name: string): boolean {
  return WRITE_VERB.test(name);
}

/** What a call's name says of the encoding: `writeUInt16LE` and `readUInt16LE` both give two bytes, little end first. */
export function codecOf(name: string): Placement {
  const codec = name.replace(WRITE_VERB, "").replace(READ_VERB, "");
  // Without a verb, `uint32` is protobuf's varint while `u32` is fixed.
  if (codec === "" || (codec === name && !/^[uif]\d+$/.test(name))) return {};
  if (/leb128|zig_?z[ao]n?g|var(?:u?int|u\d|u?long)/i.test(codec)) return { codec, width: "varint" };
  const [, bits, suffix] = SIZED.exec(codec) ?? /^()(?:float|double)(le|be)$/i.exec(codec) ?? [];
  const width = bits ? Number(bits) / 8 : lookUp(NAMED_WIDTHS, codec.toLowerCase().replace(/(?<=t|le)[lb]e$/, ""));
  return { codec, width, endian: suffix ? (suffix.toLowerCase() === "le" ? "little" : "big") : undefined };
}

/** A method of `Buffer`, which takes the offset after the value. */
export function isBufferAccessor(name: string): boolean {
  return /^(?:write|read)(?:(?:Big)?(?:U[Ii]nt|Int)\d*|Float|Double)(?:LE|BE)?$/.test(name);
}

/** A method of `DataView`, which takes the offset first and the byte order last. */
export function isViewAccessor(name: string): boolean {
  return /^[gs]et(?:Big)?(?:Uint|Int|Float)\d+$/.test(name);
}
