import { isUtf8 } from "node:buffer";

export interface Encoding {
  name: "utf8" | "utf16le" | "utf16be" | "latin1";
  bom: boolean;
}

/** Reads the byte-order mark; without one, zero bytes give UTF-16 away, and what is not UTF-8 is Latin-1. */
export function detectEncoding(bytes: Buffer): Encoding {
  const [first, second, third, fourth] = bytes;
  if (first === 0xff && second === 0xfe) return { name: "utf16le", bom: true };
  if (first === 0xfe && second === 0xff) return { name: "utf16be", bom: true };
  if (first === 0xef && second === 0xbb && third === 0xbf) return { name: "utf8", bom: true };
  if (first && second === 0 && fourth === 0) return { name: "utf16le", bom: false };
  if (first === 0 && second && third === 0) return { name: "utf16be", bom: false };
  return { name: isUtf8(bytes) ? "utf8" : "latin1", bom: false };
}

/** The text of a file, without its byte-order mark. */
export function decode(bytes: Buffer): string {
  const { name, bom } = detectEncoding(bytes);
  const text =
    name === "utf16be"
      ? Buffer.from(bytes.subarray(0, bytes.length & ~1))
          .swap16()
          .toString("utf16le")
      : bytes.toString(name);
  return bom ? text.slice(1) : text;
}

export function encode(text: string, { name, bom }: Encoding): Buffer {
  const marked = bom ? `\ufeff${text}` : text;
  return name === "utf16be" ? Buffer.from(marked, "utf16le").swap16() : Buffer.from(marked, name);
}
