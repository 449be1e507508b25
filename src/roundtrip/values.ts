import type { ClassInfo } from "../model/classes.js";
import type { BoundMember } from "../model/generics.js";
import type { Model } from "../model/model.js";
import { findPairs } from "../handwritten/pairs.js";
import type { RoundTrip, WireType } from "../model/schema.js";
import {
  admits,
  innerTypes,
  presentTypes,
  runtimeKind,
  TYPED_ARRAYS,
  typeText,
  type TypeShape,
} from "../model/types.js";
import { literalOf } from "../model/values.js";
import { code } from "../support/wording.js";
import { isChoiceClass, isCountField, testedMembers } from "./fields.js";
import { isGuess } from "./guesses.js";
import { access, objectCode, propertyName, Unbuildable, type Imports } from "./imports.js";
import { clamp, limitsOf } from "./limits.js";
import { givenCode, type Needs } from "./needs.js";
import { noValue, Primitives, type Place } from "./primitives.js";
import type { Need } from "./samples-file.js";

/** The library whose conventions the values follow, if there is one. */
export interface Dialect {
  library: string;
  specifier: string;
  recipe: RoundTrip;
}

export interface FieldValue {
  name: string;
  /** It may be left unset. */
  optional: boolean;
  code: string;
  needs: Need[];
}

const LIST_LENGTH = 2;
/** That of most hashes and keys, which are the bytes that classes most often insist on. */
const BYTE_LENGTH = 32;
const MAX_NESTING = 5;

/** Writes the code for sample values. */
export class Samples {
  private readonly primitives = new Primitives();
  private readonly open: ClassInfo[] = [];

  constructor(
    private readonly model: Model,
    private readonly imports: Imports,
    readonly needs: Needs,
    private readonly dialect?: Dialect,
  ) {}

  /** A value for each tested field. */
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
    const declared = owner?.construction?.parameters ?? [];
    const parameters = declared.slice(0, declared.findLastIndex(({ optional }) => !optional) + 1);
    this.open.push(cls);
    try {
      const args = parameters.map(({ name: parameter, type }) => {
        const value = this.value(type, { name: parameter });
        return isExact(type) ? value : `${value} as never`;
      });
      return `new ${name}(${args.join(", ")})`;
    } finally {
      this.open.pop();
    }
  }

  private field(cls: ClassInfo, { member, type }: BoundMember, isChoice: boolean): FieldValue {
    const { name, initializer } = member;
    const optional = member.optional || admits(type, "undefined") || isChoice;
    const wire = this.dialect && this.model.findWritten(cls, this.dialect.library, name)?.type;
    if (isCountField(this.model, cls, name)) return { name, optional, code: String(LIST_LENGTH), needs: [] };
    const place = { name, wire, avoid: literalOf(initializer), limits: limitsOf(member, this.dialect?.recipe) };
    const key = `${this.needs.keyOf(cls)}.${name}`;
    const write = (): string => this.value(type, place);
    const guess = (): string => `guess(${JSON.stringify(key)}, ${write()})`;
    const made = this.needs.collect(() =>
      this.needs.orGiven(key, isGuess(this.model, cls, name, type, wire) ? guess : write),
    );
    // A field that nothing writes, or that has a value already, need not hold up the others.
    const isSpare = initializer !== undefined || member.constructed !== undefined || (this.dialect && !wire);
    return { name, optional: optional || (Boolean(isSpare) && made.code === givenCode(key)), ...made };
  }

  private value(type: TypeShape, place: Place): string {
    const wire = place.wire?.kind === "optional" ? place.wire.item : place.wire;
    const item = (): string =>
      this.value(innerTypes(type).at(-1)?.type ?? { kind: "any" }, {
        name: place.name,
        wire: wire?.kind === "collection" ? wire.item : undefined,
        limits: { ...place.limits, minItems: undefined, maxItems: undefined },
      });
    const fixed = wire?.kind === "collection" ? wire.length : wire?.kind === "scalar" ? wire.width : undefined;
    const length = fixed ?? clamp(LIST_LENGTH, place.limits?.minItems, place.limits?.maxItems);
    const special = type.kind === "union" ? undefined : this.special(type, wire, item);
    if (special !== undefined) return special;
    switch (type.kind) {
      case "union":
        return this.oneOf(presentTypes(type), place);
      case "primitive":
        return type.literal === undefined ? this.primitives.codeOf(type.name, place) : JSON.stringify(type.literal);
      case "any":
      case "parameter":
        return this.primitives.codeOf("string", place);
      case "enum":
        return this.enumMember(type.id, place);
      case "array":
        return this.isRecursive(type.item) ? "[]" : `[${Array.from({ length }, item).join(", ")}]`;
      case "tuple":
        return `[${type.items.map((part) => this.value(part, { name: place.name })).join(", ")}]`;
      case "record":
        return `{ ${propertyName(this.keyOf(type.key))}: ${item()} }`;
      case "object": {
        if (type.hasMethods && type.aliases) return this.needs.missing(typeText(type), noValue(type).message);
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
        return this.builtin(type, item, fixed ?? BYTE_LENGTH);
      case "external":
        return this.needs.missing(type.origin.name, noValue(type).message);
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
    const number = this.primitives.nextNumber();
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
    // A string beside other types is usually one of them in some notation.
    const riskOf = (option: TypeShape): number =>
      option.kind === "external" && !this.dialect?.recipe.values ? 2 : Number(runtimeKind(option) === "string");
    const ordered = isLiteral
      ? options.toReversed().filter((option) => option.kind === "primitive" && option.literal !== place.avoid)
      : options.toSorted((a, b) => riskOf(a) - riskOf(b));
    for (const option of ordered.slice(0, -1)) {
      try {
        return this.value(option, place);
      } catch (error) {
        if (!(error instanceof Unbuildable)) throw error;
      }
    }
    return this.value(ordered.at(-1) ?? options[0] ?? { kind: "unresolved", text: "undefined" }, place);
  }

  private keyOf(type: TypeShape): string {
    const values = type.kind === "enum" ? this.model.enumById(type.id)?.members : undefined;
    return String(
      values?.at(-1)?.value ??
        (type.kind === "primitive" && type.name === "number" ? this.primitives.nextNumber() : "key"),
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

  private builtin(type: TypeShape & { kind: "builtin" }, item: () => string, length: number): string {
    const numbers = (): string =>
      `Array.from({ length: ${length} }, (_, index) => (${this.primitives.nextNumber()} + index) % 128)`;
    if (type.name === "Date") return `new Date(Date.UTC(2020, 0, ${this.primitives.nextNumber()}))`;
    if (type.name === "Set") return `new Set([${item()}])`;
    if (type.name === "Map")
      return `new Map([[${this.value(type.args[0] ?? { kind: "any" }, { name: "key" })}, ${item()}]])`;
    if (type.name === "Buffer") return `Buffer.from(${numbers()})`;
    if (type.name === "ArrayBuffer") return `Uint8Array.from(${numbers()}).buffer`;
    if (type.name === "RegExp") return `/a{${this.primitives.nextNumber()}}/`;
    if (type.name === "URL") return `new URL("https://example.com/${this.primitives.nextNumber()}")`;
    if (TYPED_ARRAYS.includes(type.name) && !type.name.startsWith("Big")) return `${type.name}.from(${numbers()})`;
    throw noValue(type);
  }

  /** A class may hold one more of its own kind, whose lists of that kind are then empty. */
  private isRecursive(type: TypeShape): boolean {
    return type.kind === "class" && this.open.filter(({ id }) => id === type.id).length > 1;
  }

  /** In a nested value, what the class keeps to itself or drops is left to the class's own tests. */
  private isSetFromOutside(cls: ClassInfo, name: string): boolean {
    const library = this.dialect?.library;
    if (library !== undefined && this.model.findWritten(cls, library, name)) return true;
    const hasPair = (this.model.derive(findPairs).get(cls) ?? []).some(({ reader }) => reader);
    if (library !== undefined && this.model.schemaOf(cls, library) && !hasPair) return false;
    const member = this.model.findMember(cls, name)?.member;
    return member?.visibility === "public" || member?.constructed === undefined;
  }

  private instance(type: TypeShape & { kind: "class" }): string {
    const named = this.model.classById(type.id);
    const candidates = named?.abstract
      ? this.model.descendantsOf(named).filter((cls) => !cls.abstract && cls.exportedAs !== undefined)
      : [named];
    const cls = candidates.find((candidate) => candidate && !this.open.includes(candidate)) ?? candidates[0];
    if (!cls) return this.needs.missing(type.name, `${code(type.name)} has no exported concrete class`);
    if (this.isRecursive({ ...type, id: cls.id }) || this.open.length > MAX_NESTING)
      throw new Unbuildable(`${code(cls.name)} nests too deeply`);
    const made = this.needs.instance(cls, () => {
      const construction = this.construction(cls);
      const all = this.fieldsOf(cls, cls === named ? type.args : undefined);
      const fields = all.filter(({ name }) => this.isSetFromOutside(cls, name));
      const required = fields.filter(({ optional }) => !optional);
      const isMade = ({ needs }: FieldValue): boolean => needs.every(({ reason }) => reason === undefined);
      const chosen = required.length > 0 ? required : fields.filter(isMade).slice(0, 1);
      this.needs.add(chosen.flatMap(({ needs }) => needs));
      return all.length > 0 && fields.length === 0 ? construction : `build(${construction}, ${objectCode(chosen)})`;
    });
    return named && cls !== named ? givenCode(this.needs.keyOf(named), made) : made;
  }
}

/** Whether a sample is sure to have the declared type, to the compiler's eyes. */
function isExact(type: TypeShape): boolean {
  return type.kind === "primitive" || ((type.kind === "class" || type.kind === "builtin") && type.args.length === 0);
}
