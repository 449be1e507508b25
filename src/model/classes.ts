import type { Dispatch, Presets } from "./dispatch.js";
import type { Serializer } from "./effects.js";
import type { Flow, ResultUse, Source } from "./flow.js";
import { compareSpans, type Origin, type Position, type Span } from "./source.js";
import type { TypeShape } from "./types.js";
import type { CallValue, DeclarationId, Value } from "./values.js";
import type { Crossing, Passage } from "./crossings.js";

/** All that is extracted from one file. It names other files' classes by id alone, so it can be cached by itself. */
export interface FileModel {
  path: string;
  /** The folder of the file's tsconfig, else of its package: what "the same program" means for global evidence. */
  program: string;
  options: CompilerFacts;
  classes: ClassInfo[];
  enums: EnumInfo[];
  calls: CallSite[];
  /** The file's functions and classes that hand a library a class of their callers' choosing, so that their callers are evidence too. */
  relays: string[];
  crossings: Crossing[];
  passages: Passage[];
  applied: AppliedDecorators[];
  dispatches: Dispatch[];
  directives: Directive[];
  /** The classes and enums that each class mentions, by its id. Under "" are those that the rest of the file does. */
  mentions: Partial<Record<DeclarationId, DeclarationId[]>>;
  /** Classes with a type that only the type checker could decide, when the file was extracted without it. */
  undecided: DeclarationId[];
  /** What the user should know about how the file was read. */
  notes: string[];
  /** Why the file could not be read or parsed; it then has no other content. */
  error?: { message: string; span: Span };
}

/** The compiler options that change what decorators do. One is absent when it is not known. */
export interface CompilerFacts {
  experimentalDecorators?: boolean;
  emitDecoratorMetadata?: boolean;
  useDefineForClassFields?: boolean;
  strictNullChecks?: boolean;
  /** Under target ES5 or lower a class is a `var`, so naming it too early gives `undefined` and does not throw. */
  hoistsClasses?: boolean;
}

export interface ClassInfo {
  id: DeclarationId;
  name: string;
  /** Enclosing namespaces, outermost first. */
  namespace: string[];
  /** The name, or the `class` keyword of a class without one. */
  span: Span;
  /** Where the declaration starts, decorators included. */
  start: Position;
  end: Position;
  /** What another module writes to reach the class: `Money`, `Shop.Money`, `default`. Absent when not exported. */
  exportedAs?: string;
  abstract: boolean;
  typeParameters: string[];
  heritage?: Heritage;
  /** Interfaces, and classes known only by their declaration, that it extends or implements at any depth. */
  supertypes: { name: string; tags: Tags }[];
  /** Classes of the project that it implements. */
  implemented: DeclarationId[];
  tags: Tags;
  decorators: Decorator[];
  /** Instance fields and accessors, in declaration order. */
  members: Member[];
  methods: Method[];
  statics: { name: string; start: Position; value?: Value }[];
  /** The class's own constructor, if it declares one. */
  construction?: Construction;
  presets?: Presets;
  serializers: Serializer[];
}

/** What follows `extends`. */
export type Heritage =
  | { kind: "class"; id: DeclarationId; args: TypeShape[] }
  /** `Mixin(Base)`: `id` is the class that the function returns. */
  | { kind: "mixin"; id: DeclarationId; base?: Heritage }
  /** A class or call from a package or the global scope, or a class known only by its declaration. */
  | { kind: "external"; origin: Origin; args: TypeShape[]; call?: CallValue }
  | { kind: "unknown" };

/** Doc comment tags, each with the text after it: `@fixedWidth 16` gives `{ fixedWidth: "16" }`. */
export type Tags = Partial<Record<"serializable" | "nonSerialized" | "fixedWidth" | "typeIds", string>>;

/** One applied decorator. A project's wrapper is listed under its own name, followed by what it applies. */
export interface Decorator {
  origin: Origin;
  args: Value[];
  /** It may apply decorators that are not listed. */
  opaque: boolean;
  /** Only some paths through a wrapper apply it. */
  isConditional?: boolean;
}

export interface Member {
  name: string;
  /** `accessor` is a getter, a setter or both; an `accessor x` declaration is an `auto-accessor`. */
  kind: "field" | "parameter" | "auto-accessor" | "accessor";
  span: Span;
  /** Where the declaration starts, decorators included. */
  start: Position;
  type: TypeShape;
  /** The type is written, not inferred; only then does the compiler emit it as metadata. */
  annotated: boolean;
  erasedTo?: Erasure;
  /** The class that declares it, when this is a copy that a mapped type has made. */
  copiedFrom?: DeclarationId;
  optional: boolean;
  readonly: boolean;
  visibility: "public" | "protected" | "private" | "#private";
  /** `declare` or `abstract`: the compiler emits no field for it. */
  ambient: boolean;
  initializer?: Value;
  /** A function written in place, which is a method unless a library writes it. */
  isFunction: boolean;
  /** Whether the constructor assigns it, and whether from one of its arguments. */
  constructed?: "argument" | "other";
  /** The class gives it a value of its own making, such as a serial number. */
  isGenerated?: boolean;
  /** The class's `equals` compares it. */
  isCompared?: boolean;
  /** A method or accessor of the class assigns it. */
  reassigned: boolean;
  /** A comment says that it is left out on purpose, though not with a tag. */
  isSaidLocal?: boolean;
  tags: Tags;
  decorators: Decorator[];
  /** For an accessor: which halves exist, and the members that they touch. */
  accessor?: { get: boolean; set: boolean; backing: string[] };
}

/** The `design:type` of an annotation that hides its class from the compiler: an alias, or an `import type`. */
export type Erasure = "Object" | "Function";

export interface Method {
  name: string;
  start: Position;
  decorators: Decorator[];
  /** The members that it touches, if it overrides a method in a hierarchy with a hand-written writer. */
  touches?: string[];
  /** The signature is extracted for decorated methods only, which frameworks call with decoded arguments. */
  signature?: { parameters: Parameter[]; returns: TypeShape; results: HandlerResult[] };
}

/** One value that a framework's handler returns. */
export interface HandlerResult {
  span: Span;
  source: Source;
}

export interface Parameter {
  name: string;
  span: Span;
  decorators: Decorator[];
  type: TypeShape;
  erasedTo?: Erasure;
  /** The annotation as it is written, where that is not the type's own name. */
  typeText?: string;
  /** What the method does with it, if it is of a class. */
  uses: ResultUse[];
}

export interface Construction {
  accessible: boolean;
  parameters: ConstructorParameter[];
  /** How many arguments `super(...)` is given, unless it is given a spread. */
  baseArguments?: number;
  /** Their values, when the base is a library's class. */
  baseValues?: Value[];
  /** The members that it assigns, own or inherited. */
  assigns: string[];
  /** It hands `this` to other code, such as `Object.assign`, which may set any member. */
  sharesThis: boolean;
}

export interface ConstructorParameter {
  name: string;
  type: TypeShape;
  optional: boolean;
  /** Where the constructor is certain to throw when this argument is missing. */
  failure?: Span;
  /** The position at which `super(...)` receives it unchanged. */
  passedAs?: number;
}

export interface EnumInfo {
  id: DeclarationId;
  name: string;
  span: Span;
  exportedAs?: string;
  members: { name: string; value?: string | number; span: Span }[];
}

/** A call into a library, such as a schema table or a read with options. */
export interface CallSite extends CallValue {
  span: Span;
  /** Known for the calls that read a class. */
  flow?: Flow;
}

/** Decorators that are applied by a call, as in `Type(() => Date)(Order.prototype, "placed")`. */
export interface AppliedDecorators {
  classId: DeclarationId;
  /** Absent when it is not known, or when the class itself is decorated. */
  member?: string;
  isOnClass?: boolean;
  decorators: Decorator[];
}

/** A suppression comment. */
export interface Directive {
  kind: "disable" | "enable" | "disable-line" | "disable-next-line";
  rules: string[];
  span: Span;
  /** For the two line kinds, the first and last line covered. */
  lines?: [number, number];
}

export function emptyFile(path: string): FileModel {
  return {
    path,
    program: "",
    options: {},
    notes: [],
    classes: [],
    enums: [],
    calls: [],
    relays: [],
    crossings: [],
    passages: [],
    applied: [],
    dispatches: [],
    directives: [],
    mentions: {},
    undecided: [],
  };
}

export function failedFile(file: FileModel, { line, column, message }: Position & { message: string }): FileModel {
  return { ...file, error: { message, span: { file: file.path, line, column, endLine: line, endColumn: column + 1 } } };
}

/** Holds state of its own: not a getter or setter, and not a function written in place. */
export function isField(member: Member): boolean {
  return member.kind !== "accessor" && !member.isFunction;
}

export function qualifiedName(cls: ClassInfo): string {
  return [...cls.namespace, cls.name].join(".");
}

/** A class that does not exist yet when the decorators of `user` run. */
export function isDeclaredAfter(cls: ClassInfo, user: ClassInfo): boolean {
  return cls.span.file === user.span.file && compareSpans(cls.span, user.span) > 0;
}

/** The project's classes right above a class: its mixins, and what they are applied to. */
export function heritageIds(cls: ClassInfo): DeclarationId[] {
  const ids: DeclarationId[] = [];
  for (let step = cls.heritage; step && "id" in step; step = step.kind === "mixin" ? step.base : undefined)
    ids.push(step.id);
  return ids;
}
