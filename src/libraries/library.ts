import type { ClassInfo } from "../model/classes.js";
import type { Projector } from "../composition/derived-classes.js";
import type { Model } from "../model/model.js";
import type { Format, Schema, SiteFault } from "../model/schema.js";
import type { CallTable } from "../usage/calls.js";
import type { Usage, Usages } from "../usage/usages.js";
import type { Remedies } from "./remedies.js";
import type { Crossing } from "../model/crossings.js";

/** What serlint knows of one serialization library. */
export interface Library {
  format: Format;
  /**
   * The packages that it is imported from, each with the top-level names of its API. The adapter runs only when one
   * of them is used; with none, it always runs.
   */
  packages: Readonly<Record<string, readonly string[]>>;
  /** Those of its packages that are frameworks, which most files import, with the names that do concern data. */
  hosts?: Readonly<Record<string, readonly string[]>>;
  /** Decorators that it matches by name alone. */
  markers?: readonly string[];
  /** Where a framework hands classes to it, with no call in the project. */
  entryPoints?(model: Model): Usage[];
  /** The faults that lie at those entry points rather than in a class. */
  sites?(model: Model, usages: Usages): SiteFault[];
  /** The values that those frameworks send across a boundary. */
  crossings?(model: Model): Crossing[];
  /** The calls that read, write or validate a class. */
  usage?: CallTable;
  /** Methods of any object, as `.name`, that are collected in `model.calls` when their subject is a project's class. */
  methods?: CallTable;
  /** Other functions, constructors and methods whose calls are collected in `model.calls`; `#name` is a method of any
   * object, and `=name` an assignment to its property. */
  calls?: readonly string[];
  /** Constants that make the object literal around them count as a call of that constant. */
  tokens?: readonly string[];
  /** Functions that apply all the decorators that they are given. */
  combinators?: readonly string[];
  /** Static properties whose values it reads. */
  statics?: readonly string[];
  /** What a class gets from extending a call of one of its functions. */
  project?: Projector;
  remedies?: Remedies;
  /** Looks at the project as a whole, and gives the function that describes each class. */
  read(model: Model, usages: Usages): Describe;
}

/** Called for every class, each after its base. Undefined when the library has nothing to do with the class. */
export type Describe = (cls: ClassInfo, inherited: Schema | undefined) => SchemaFacts | undefined;

export type SchemaFacts = Omit<Schema, "format" | "classId">;
