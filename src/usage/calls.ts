export type Action = "read" | "write" | "validate";

/** An argument by its position, one property of an options argument, or the first argument that the receiver was made with. */
export type Operand = number | { position: number; key: string } | "receiver";

/** What one of a library's functions does with its arguments. */
export interface CallShape {
  action: Action;
  /** The class, or an instance of it. With several, the first that names a class counts. */
  subject: Operand | Operand[];
  /** The position of the data that a read is given. */
  source?: number;
  /** It takes text, and parses it as JSON. */
  parses?: boolean;
  /** A write that returns a copy of its first argument without classes. */
  flattens?: boolean;
  options?: Operand;
  /** It fills an instance that it is given, so no constructor runs. */
  fills?: boolean;
}

/** By exported name: `deserialize`, `Serializer.decode`, or `Decoder#decode` for a method of an instance. */
export type CallTable = Readonly<Record<string, CallShape>>;

/** The name that a call is written with. */
export function writtenName(exported: string): string {
  return exported.replace(/^.*[.#]/, "");
}
