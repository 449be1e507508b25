import type { ClassInfo } from "../model/classes.js";
import type { BoundMember } from "../model/generics.js";
import type { Model } from "../model/model.js";
import type { RoundTrip, WireType } from "../model/schema.js";
import { admits, innerTypes, presentTypes, TYPED_ARRAYS, typeText, type TypeShape } from "../model/types.js";
import { literalOf, type Literal } from "../model/values.js";
import { code } from "../model/wording.js";
import { isChoiceClass, isCountField, testedMembers } from "./fields.js";
import { access, propertyName, Unbuildable, type Imports } from "./imports.js";

/** The library whose conventions the values follow, if there is one. */
export interface Dialect {
  library: string;
  specifier: string;
  recipe: RoundTrip;
}

/** Where a value goes. */
interface Place {
  name: string;
  wire?: WireType;
  /** The initializer's value, which a sample must differ from. */
  avoid?: Literal;
}

export interface FieldValue {
  name: string;
  /** It may be left unset. */
  optional: boolean;
  code?: string;
  /** Why there is no code. */
  problem?: string;
}

const LIST_LENGTH = 2;
const MAX_NESTING = 5;

/** Writes the code for sample values. Each differs from the last, so that swapped fields show, and fits in a byte. */
export class Samples {
  private counter = 0;
  private readonly open: ClassInfo[] = [];

  constructor(
    private readonly model: Model,
    private readonly imports: Imports,
    private readonly dialect?: Dialect,
  ) {}

  /** A value for each tested field. Throws if one that has to be set cannot be. */
  fieldsOf(cls: ClassInfo, args?: TypeShape[]): FieldValue[] {
    const isChoice = isChoiceClass(this.model, cls);
    this.open.push(cls);
    try {
      return testedMembers(this.model, cls, args).map((bound) => this.field(cls, bound, isChoice));
    } finally {
      this.open.pop();
    }
  }

  /** `new Class(...)`, with values for the parameters that it needs. */
  construction(cls: ClassInfo): string {
    const name = this.imports.declaration(cls);
    const template = this.dialect?.recipe.construct;
    if (template) return template.replaceAll("$Class", () => name);
    const owner = this.model.constructorOwnerOf(cls);
    if (owner?.construction?.accessible === false)
      throw new Unbuildable(`the constructor of ${code(cls.name)} is not public`);
    if (!owner && this.model.outsideBase(cls) && !this.dialect)
      throw new Unbuildable(`${code(cls.name)} inherits a constructor that is not in sight`);
    const parameters = owner?.construction?.parameters.filter(({ optional }) => !optional) ?? [];
    this.open.push(cls);
    try {
      const args = parameters.map(({ name: parameter, type }) => {
        const value = this.explained(`the parameter ${code(parameter)}`, () => this.value(type, { name: parameter }));
        return ["primitive", "class", "builtin"].includes(type.kind) ? value : `${value} as never`;
      });
      return `new ${name}(${args.join(", ")})`;
    } finally {
      this.open.pop();
    }
  }

  private field(cls: ClassInfo, { member, type }: BoundMember, isChoice: boolean): FieldValue {
    const { name, initializer, constructed } = member;
    const optional = member.optional || admits(type, "undefined") || isChoice;
    const wire = this.dialect && this.model.findWritten(cls, this.dialect.library, name)?.type;
    if (isCountField(this.model, cls, name)) return { name, optional, code: String(LIST_LENGTH) };
    try {
      if (member.visibility === "#private") throw new Unbuildable("it is private to its class");
      return {
        name,
        optional,
        code: this.explained(code(name), () => this.value(type, { name, wire, avoid: literalOf(initializer) })),
      };
    } catch (error) {
      const isNeeded =
        !optional &&
        !initializer &&
        !constructed &&
        member.visibility !== "#private" &&
        (wire !== undefined || !this.dialect);
      if (!(error instanceof Unbuildable) || isNeeded) throw error;
      return { name, optional, problem: error.message };
    }
  }

  private explained(subject: string, make: () => string): string {
    try {
      return make();
    } catch (error) {
      throw error instanceof Unbuildable
        ? new Unbuildable(`for ${subject}, ${error.message.replace(/^for .*?, /, "")}`)
        : error;
    }
  }

  private nextNumber(avoid?: Literal): number {
    const number = 3 + (this.counter++ % 97);
    return number === avoid ? this.nextNumber() : number;
  }

  private value(type: TypeShape, place: Place): string {
    const wire = place.wire?.kind === "optional" ? place.wire.item : place.wire;
    const item = (): string =>
      this.value(innerTypes(type).at(-1)?.type ?? { kind: "any" }, {
        name: place.name,
        wire: wire?.kind === "collection" ? wire.item : undefined,
      });
    const length = wire?.kind === "collection" ? wire.length : undefined;
    const special = type.kind === "union" ? undefined : this.special(type, wire, item);
    if (special !== undefined) return special;
    switch (type.kind) {
      case "union":
        return this.oneOf(presentTypes(type), place);
      case "primitive":
        return type.literal === undefined ? this.primitive(type.name, place) : JSON.stringify(type.literal);
      case "any":
      case "parameter":
        return this.primitive("string", place);
      case "enum":
        return this.enumMember(type.id, place);
      case "array":
        return this.isRecursive(type.item)
          ? "[]"
          : `[${Array.from({ length: length ?? LIST_LENGTH }, item).join(", ")}]`;
      case "tuple":
        return `[${type.items.map((part) => this.value(part, { name: place.name })).join(", ")}]`;
      case "record":
        return `{ ${propertyName(this.keyOf(type.key))}: ${item()} }`;
      case "object": {
        if (type.hasMethods) break;
        const required = type.properties.filter(({ optional }) => !optional);
        return objectCode(
          (required.length > 0 ? required : type.properties).map(({ name, type: part }) => ({
            name,
            code: this.value(part, { name }),
          })),
        );
      }
      case "class":
        return this.instance(type);
      case "builtin":
        return this.builtin(type, item, length);
      default:
    }
    throw noValue(type);
  }

  /** What the library's recipe has for one of its value classes or wire types. */
  private special(type: TypeShape, wire: WireType | undefined, item: () => string): string | undefined {
    const name =
      type.kind === "external"
        ? type.origin.name
        : wire?.kind === "scalar" && type.kind === "primitive"
          ? `"${wire.name}"`
          : undefined;
    const template =
      name === undefined
        ? undefined
        : this.dialect?.recipe.values?.find(([pattern]) => new RegExp(`^(?:${pattern})$`).test(name))?.[1];
    if (template === undefined || name === undefined || !this.dialect) return undefined;
    if (template.includes("$Type")) this.imports.fixed(this.dialect.specifier, name);
    const number = this.nextNumber();
    const parts: Record<string, () => string> = {
      $Type: () => name,
      $item: item,
      $number: () => String(number),
      $letter: () => String.fromCharCode(97 + (number % 26)),
    };
    return template.replace(/\$\w+/g, (part) => parts[part]?.() ?? part);
  }

  private oneOf(options: TypeShape[], place: Place): string {
    // The last of some literals is the least likely to be a default.
    const isLiteral = options.every((option) => option.kind === "primitive" && option.literal !== undefined);
    const ordered = isLiteral
      ? options.toReversed().filter((option) => option.kind === "primitive" && option.literal !== place.avoid)
      : options;
    for (const option of ordered.slice(0, -1)) {
      try {
        return this.value(option, place);
      } catch (error) {
        if (!(error instanceof Unbuildable)) throw error;
      }
    }
    return this.value(ordered.at(-1) ?? options[0] ?? { kind: "unresolved", text: "undefined" }, place);
  }

  private primitive(name: string, { name: field, avoid }: Place): string {
    if (name === "boolean") return String(avoid !== true);
    if (name === "number") return String(this.nextNumber(avoid));
    if (name === "bigint") return `BigInt(${this.nextNumber()})`;
    if (name === "string") return JSON.stringify(`${field.replace(/[^a-z]/gi, "")}${this.nextNumber()}`);
    throw noValue({ kind: "unresolved", text: name });
  }

  private keyOf(type: TypeShape): string {
    const values = type.kind === "enum" ? this.model.enumById(type.id)?.members : undefined;
    return String(
      values?.at(-1)?.value ?? (type.kind === "primitive" && type.name === "number" ? this.nextNumber() : "key"),
    );
  }

  private enumMember(id: string, { avoid }: Place): string {
    const found = this.model.enumById(id);
    const members = found?.members ?? [];
    const member =
      members.findLast(({ value }) => value !== avoid && value !== 0) ??
      members.find(({ value }) => value !== avoid) ??
      members[0];
    if (!found || !member) throw new Unbuildable("its enum has no members");
    return found.exportedAs === undefined && member.value !== undefined
      ? JSON.stringify(member.value)
      : access(this.imports.declaration(found), member.name);
  }

  private builtin(type: TypeShape & { kind: "builtin" }, item: () => string, length = LIST_LENGTH): string {
    const numbers = (): string => Array.from({ length }, () => this.nextNumber()).join(", ");
    if (type.name === "Date") return `new Date(Date.UTC(2020, 0, ${this.nextNumber()}))`;
    if (type.name === "Set") return `new Set([${item()}])`;
    if (type.name === "Map")
      return `new Map([[${this.value(type.args[0] ?? { kind: "any" }, { name: "key" })}, ${item()}]])`;
    if (type.name === "Buffer") return `Buffer.from([${numbers()}])`;
    if (type.name === "ArrayBuffer") return `Uint8Array.of(${numbers()}).buffer`;
    if (type.name === "RegExp") return `/a{${this.nextNumber()}}/`;
    if (type.name === "URL") return `new URL("https://example.com/${this.nextNumber()}")`;
    if (TYPED_ARRAYS.includes(type.name) && !type.name.startsWith("Big")) return `${type.name}.of(${numbers()})`;
    throw noValue(type);
  }

  /** A class may hold one more of its own kind, whose lists of that kind are then empty. */
  private isRecursive(type: TypeShape): boolean {
    return type.kind === "class" && this.open.filter(({ id }) => id === type.id).length > 1;
  }

  private instance(type: TypeShape & { kind: "class" }): string {
    const named = this.model.classById(type.id);
    const candidates = named?.abstract
      ? this.model.descendantsOf(named).filter((cls) => !cls.abstract && cls.exportedAs !== undefined)
      : [named];
    const cls = candidates.find((candidate) => candidate && !this.open.includes(candidate)) ?? candidates[0];
    if (!cls) throw new Unbuildable(`${code(type.name)} has no exported concrete class`);
    if (this.isRecursive({ ...type, id: cls.id }) || this.open.length > MAX_NESTING)
      throw new Unbuildable(`${code(cls.name)} nests too deeply`);
    const construction = this.construction(cls);
    const fields = this.fieldsOf(cls, cls === named ? type.args : undefined).filter(
      (field) => field.code !== undefined,
    );
    const required = fields.filter(({ optional }) => !optional);
    return `build(${construction}, ${objectCode(required.length > 0 ? required : fields.slice(0, 1))})`;
  }
}

export function objectCode(fields: Pick<FieldValue, "name" | "code">[]): string {
  return fields.length === 0
    ? "{}"
    : `{ ${fields.map((field) => `${propertyName(field.name)}: ${field.code}`).join(", ")} }`;
}

function noValue(type: TypeShape): Unbuildable {
  return new Unbuildable(`serlint has no sample value of type ${code(typeText(type))}`);
}
