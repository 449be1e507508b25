// The checks that generated tests share. It needs nothing but Node.
import * as fs from "node:fs";
import * as path from "node:path";

export interface Format<Value> {
  write(value: Value): unknown;
  /** Gets what `write` gave, after a trip through storage: bytes, a string, or parsed JSON. */
  read(stored: never): unknown;
}

type Plain = null | boolean | number | string | Plain[] | { [key: string]: Plain };

/** The fields that were set on each built instance. The others, such as caches, are not compared. */
const builtFields = new WeakMap<object, string[]>();

export function build<Instance extends object>(instance: Instance, values: object): Instance {
  builtFields.set(instance, Object.keys(values));
  return Object.assign(instance, values);
}

/** Fails unless one field comes back as it was sent. */
export function checkField<Value extends object>(format: Format<Value>, sent: Value, field: string): void {
  const original: unknown = Reflect.get(sent, field);
  const expected = plain(original, original);
  const { extension, bytes } = store(format.write(sent));
  const back: unknown = Reflect.get(Object(format.read(load(extension, bytes))) as object, field);
  fail(`${field} does not survive a round trip`, differences(expected, plain(back, original), field, false));
}

/**
 * Records a sample on the first run, and fails unless it is still read as it was then. Every other file in the folder is
 * a payload, which must be written again as it was.
 */
export function checkSamples<Value extends object>(format: Format<Value>, sent: Value, samples: string): void {
  const folder = locate(samples);
  const valuesFile = path.join(folder, "recorded.values");
  const read = (name: string): unknown =>
    format.read(load(path.extname(name), fs.readFileSync(path.join(folder, name))));
  const isRecorded = (name: string): boolean => /^recorded\.(?:json|bin|txt)$/.test(name);
  if (!fs.existsSync(folder) || !fs.readdirSync(folder).some(isRecorded)) {
    const { extension, bytes } = store(format.write(sent));
    const values = plain(format.read(load(extension, bytes)), sent);
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(valuesFile, `${JSON.stringify(values, null, 2)}\n`);
    fs.writeFileSync(path.join(folder, `recorded${extension}`), bytes, { flag: "wx" });
  }
  const names = fs.readdirSync(folder).filter((name) => name !== "recorded.values" && !name.startsWith("."));
  const losses = names.sort().flatMap((name) => {
    try {
      const lost =
        isRecorded(name) && fs.existsSync(valuesFile)
          ? recordedLosses(parse(fs.readFileSync(valuesFile)), read(name), sent)
          : rewriteLosses(
              fs.readFileSync(path.join(folder, name)),
              path.extname(name),
              store(format.write(read(name) as Value)).bytes,
            );
      return lost.map((line) => `${name}: ${line}`);
    } catch (error) {
      return [`${name}: cannot be read and written again: ${String(error)}`];
    }
  });
  fail(`stored data in ${samples} is no longer read whole`, losses);
}

/** The folder is given from the package's root, which is the working folder or lies above it. */
function locate(samples: string): string {
  const tests = path.dirname(path.dirname(samples));
  for (let folder = process.cwd(); folder !== path.dirname(folder); folder = path.dirname(folder)) {
    if (fs.existsSync(path.join(folder, tests, "serlint-support.ts"))) return path.join(folder, samples);
  }
  return path.resolve(samples);
}

function fail(headline: string, losses: string[]): void {
  if (losses.length > 0) throw new Error([`${headline}:`, ...losses].join("\n  "));
}

function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

function bytesOf(value: unknown): Buffer | undefined {
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  return kindOf(value) === "ArrayBuffer" ? Buffer.from(value as ArrayBuffer) : undefined;
}

function store(output: unknown): { extension: string; bytes: Buffer } {
  const bytes = bytesOf(output);
  if (bytes) return { extension: ".bin", bytes: Buffer.from(bytes) };
  if (typeof output === "string") return { extension: ".txt", bytes: Buffer.from(output) };
  return { extension: ".json", bytes: Buffer.from(`${JSON.stringify(output ?? null, null, 2)}\n`) };
}

function parse(bytes: Buffer): Plain {
  return JSON.parse(bytes.toString().replace(/^\uFEFF/, "")) as Plain;
}

function load(extension: string, bytes: Buffer): never {
  // A small Buffer shares its memory with others, which would show through `bytes.buffer`.
  const own = (): Buffer => Buffer.from(Uint8Array.from(bytes).buffer);
  return (extension === ".json" ? parse(bytes) : extension === ".txt" ? bytes.toString() : own()) as never;
}

function recordedLosses(recorded: Plain, value: unknown, like: unknown): string[] {
  return differences(recorded, recall(recorded, value, like), "", true);
}

/** The recording may have been made with other samples, which showed an instance by other fields or by its JSON. */
function recall(recorded: Plain | undefined, value: unknown, like: unknown): Plain {
  const usual = plain(value, like);
  const fits = (view: Plain): boolean => differences(recorded ?? null, view, "", true).length === 0;
  if (Object(value) !== value || fits(usual) || "(class)" in Object(usual)) return usual;
  const any = value as Record<string, unknown>;
  if (typeof any.toJSON === "function" && fits(plain(value, undefined))) return plain(value, undefined);
  if (typeof recorded !== "object" || recorded === null) return usual;
  const model = Object(like) as Record<string, unknown>;
  const items = (list: Plain | undefined): Plain[] =>
    Array.from(value as Iterable<unknown>, (item, index) => recall((list as Plain[])[index], item, model[index]));
  if (Array.isArray(recorded)) return Array.isArray(usual) ? items(recorded) : usual;
  if (Array.isArray(recorded[kindOf(value)])) return { [kindOf(value)]: items(recorded[kindOf(value)]) };
  // A library may copy a key that the class no longer has onto the instance.
  const keys = Object.keys(recorded).filter((key) => key in any && (key in model || Object.keys(model).length === 0));
  if (keys.length === 0) return usual;
  const fields = Object.fromEntries(keys.map((key) => [key, recall(recorded[key], any[key], model[key])]));
  return { ...(typeof usual === "object" ? usual : {}), ...fields };
}

function rewriteLosses(payload: Buffer, extension: string, rewritten: Buffer): string[] {
  if (extension === ".json") return differences(parse(payload), parse(rewritten), "", false);
  const offset = payload.findIndex((byte, index) => byte !== rewritten[index]);
  const show = (bytes: Buffer): string => bytes.subarray(offset, offset + 16).toString("hex") || "nothing";
  return offset < 0 ? [] : [`from byte ${offset}: was ${show(payload)}, came back as ${show(rewritten)}`];
}

/** A value as JSON that keeps its kind. `like` is the built value in the same place, which says what to look at. */
function plain(value: unknown, like: unknown, outer: unknown[] = []): Plain {
  if (outer.includes(value)) return { circular: outer.length - outer.indexOf(value) };
  if (value === undefined || value === null) return null;
  if (isBare(value, like)) return { "(class)": String(value.constructor?.name), value: plain(value, undefined) };
  if (typeof value === "bigint") return { bigint: value.toString() };
  if (typeof value === "number") return Number.isFinite(value) ? value : { number: String(value) };
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value !== "object") return { [typeof value]: null };
  const any = value as Record<string | symbol, unknown>;
  const model = Object(like) as Record<string | symbol, unknown>;
  const fields = builtFields.get(model);
  const entriesOf = (keys: string[]): Record<string, Plain> =>
    Object.fromEntries(keys.map((key) => [key, plain(any[key], model[key], [...outer, value])]));
  if (fields)
    return {
      ...entriesOf(fields),
      ...(value instanceof model.constructor ? {} : { "(class)": String(value.constructor?.name) }),
    };
  const bytes = bytesOf(value);
  if (bytes) return { bytes: bytes.toString("hex") };
  if (kindOf(value) === "Date") return { Date: (value as Date).toJSON() };
  // protobufjs gives a 64-bit number back as a Long.
  if (kindOf(value) === "RegExp" || any.__isLong__)
    return any.__isLong__ ? Number(any) : { RegExp: (value as RegExp).source };
  if (typeof any[Symbol.iterator] === "function") {
    const models = typeof model[Symbol.iterator] === "function" ? Array.from(like as Iterable<unknown>) : [];
    const items = Array.from(value as Iterable<unknown>, (item, index) =>
      plain(item, models[index] ?? models[0], [...outer, value]),
    );
    return kindOf(value) === "Set" || kindOf(value) === "Map" ? { [kindOf(value)]: items } : items;
  }
  if (typeof any.toJSON !== "function") return entriesOf(Object.keys(value));
  try {
    return plain((value as { toJSON(): unknown }).toJSON(), undefined);
  } catch (error) {
    return { unusable: String(error) };
  }
}

/** An instance that is compared by its JSON would otherwise equal that JSON. */
function isBare(value: unknown, like: unknown): boolean {
  const isPlain = (one: unknown): boolean => Object(one) !== one || (one as object).constructor?.name === "Object";
  const hasJson = typeof (Object(like) as { toJSON?: unknown }).toJSON === "function";
  return hasJson && kindOf(like) === "Object" && !isPlain(like) && !builtFields.has(like as object) && isPlain(value);
}

/** What `expected` holds and `actual` does not. With `allowsRenames`, a value may have moved to a field that is new. */
function differences(expected: Plain, actual: Plain | undefined, at: string, allowsRenames: boolean): string[] {
  const changed = [
    `${at || "the whole"}: was ${JSON.stringify(expected)}, ${actual === undefined || actual === null ? "and is lost" : `came back as ${JSON.stringify(actual)}`}`,
  ];
  if (typeof expected !== "object" || expected === null) return expected === (actual ?? null) ? [] : changed;
  if (typeof actual !== "object" || actual === null || Array.isArray(expected) !== Array.isArray(actual))
    return changed;
  if (
    Array.isArray(expected)
      ? expected.length !== (actual as Plain[]).length
      : "(class)" in actual !== "(class)" in expected
  )
    return changed;
  const now = actual as Record<string, Plain>;
  const fresh = allowsRenames ? Object.keys(now).filter((key) => !(key in expected)) : [];
  return Object.entries(expected).flatMap(([key, value]) => {
    if (!(key in now) && fresh.some((other) => differences(value, now[other], "", true).length === 0)) return [];
    return differences(
      value,
      now[key],
      Array.isArray(expected) ? `${at}[${key}]` : at ? `${at}.${key}` : key,
      allowsRenames,
    );
  });
}
