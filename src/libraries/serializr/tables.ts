import type { ClassInfo } from "../../model/classes.js";
import { ensure } from "../../support/collections.js";
import type { Model } from "../../model/model.js";
import { optionOf, UNKNOWN, type Value } from "../../model/values.js";
import { Api, isDoubtful, isOpaque } from "../engine/index.js";

export const PACKAGES = {
  serializr: [
    ...["serializable", "serializeAll", "subSchema", "createModelSchema", "createSimpleSchema"],
    ...["getDefaultModelSchema", "setDefaultModelSchema", "serialize", "deserialize", "update"],
    ...["primitive", "identifier", "date", "alias", "custom", "object", "optional", "reference"],
    ...["list", "map", "mapAsArray", "raw", "SKIP"],
  ],
};

export const api = new Api(PACKAGES);

export const CALLS = [
  ...["createModelSchema", "setDefaultModelSchema", "getDefaultModelSchema", "serializeAll", "subSchema"],
  ...["object", "reference"],
];

/** One model schema of a class, however it was declared. */
export interface Table {
  rows: Row[];
  /** It may have rows that are not listed. */
  open: boolean;
  hasFactory: boolean;
  /** It was made by `@serializable`, not by a call. */
  decorated?: boolean;
  major?: number;
}

export interface Row {
  key: string;
  value: Value;
}

export const STAR = "*";
const TRUE: Value = { kind: "literal", value: true };

/** What the project's calls and decorators say of each class. */
export class Tables {
  /** A schema is made for a class that could not be worked out, so any class may have one. */
  readonly hasStrays: boolean;
  /** `subSchema` is applied by a call, to a class that is not known. */
  readonly hasStrayTags: boolean;
  private readonly tables = new Map<ClassInfo, Table[]>();
  private readonly stars = new Map<ClassInfo, Value>();
  private readonly exposed = new Set<ClassInfo>();

  constructor(private readonly model: Model) {
    let hasStrays = false;
    for (const cls of model.classes) this.addDeclared(cls);
    for (const call of api.calls(model)) {
      const [{ name, major }, [target, second]] = [call.origin, call.args];
      const cls = this.classOf(target);
      const defines = name === "createModelSchema" || name === "setDefaultModelSchema";
      if (!cls) hasStrays ||= defines && target?.kind === "unknown";
      else if (defines) this.add(cls, name === "createModelSchema" ? tableOf(call) : tableOf(second), major);
      else if (name === "serializeAll") this.stars.set(cls, TRUE);
      // It is the documented way to edit a schema's rows or factory.
      else if (name === "getDefaultModelSchema") this.exposed.add(cls);
    }
    const tags = model.classes.flatMap((cls) => api.decorators(cls, "subSchema"));
    const decorating = new Set(tags.map(({ args }) => JSON.stringify(args)));
    this.hasStrayTags = api.calls(model, "subSchema").some(({ args }) => !decorating.has(JSON.stringify(args)));
    this.hasStrays = hasStrays;
  }

  of(cls: ClassInfo): Table[] {
    return this.tables.get(cls) ?? [];
  }

  /** The `*` row that `serializeAll` adds. */
  starOf(cls: ClassInfo): Value | undefined {
    return this.stars.get(cls);
  }

  /** Code that serlint cannot follow may make or edit the class's schema. */
  isUncertain(cls: ClassInfo): boolean {
    const edits = api.decorator(cls, "createModelSchema", "setDefaultModelSchema", "getDefaultModelSchema");
    return isOpaque(cls) || edits !== undefined || this.exposed.has(cls);
  }

  /** The class that a value is, is an instance of, or is the schema of. */
  classOf(value: Value | undefined): ClassInfo | undefined {
    if (value?.kind === "class" || value?.kind === "instance") return this.model.classById(value.id);
    const isSchema = value?.kind === "call" && api.owns(value.origin, "createModelSchema", "getDefaultModelSchema");
    return isSchema ? this.classOf(value.args[0]) : undefined;
  }

  private add(cls: ClassInfo, table: Table, major?: number): void {
    const tables = ensure(this.tables, cls, (): Table[] => []);
    // One call is met again when it is nested in another, or stored in `serializeInfo`.
    const text = JSON.stringify(table.rows);
    if (!tables.some(({ rows }) => JSON.stringify(rows) === text)) tables.push({ major, ...table });
  }

  private addDeclared(cls: ClassInfo): void {
    const decorated = cls.members.flatMap((member) => {
      const decorator = api.decorator(member, "serializable");
      if (!decorator) return [];
      // With two arguments it is called by a wrapper, as `serializable(target, key)`.
      const [schema = TRUE] = decorator.args.length > 1 ? [] : decorator.args;
      return [{ key: member.name, value: isDoubtful(decorator) ? UNKNOWN : schema, major: decorator.origin.major }];
    });
    if (decorated[0]) {
      this.add(cls, { rows: decorated, open: false, hasFactory: false, decorated: true }, decorated[0].major);
    }
    const stored = cls.statics.find(({ name }) => name === "serializeInfo");
    if (stored) this.add(cls, tableOf(stored.value));
    const star = api.decorator(cls, "serializeAll");
    if (star) this.stars.set(cls, star.args.length > 1 || isDoubtful(star) ? UNKNOWN : TRUE);
  }
}

function tableOf(schema: Value | undefined): Table {
  if (schema?.kind === "call" && api.owns(schema.origin, "createModelSchema")) {
    const [, props, factory] = schema.args;
    const hasFactory = factory !== undefined && factory.kind !== "undefined";
    return { ...rowsOf(props), hasFactory, major: schema.origin.major };
  }
  const isSimple = schema?.kind === "call" && api.owns(schema.origin, "createSimpleSchema");
  return { ...rowsOf(isSimple ? schema.args[0] : optionOf(schema, "props")), hasFactory: true };
}

function rowsOf(props: Value | undefined): Pick<Table, "rows" | "open"> {
  if (props?.kind !== "object") return { rows: [], open: true };
  // A key that is given again after a spread keeps its first place.
  return { rows: [...new Map(props.entries.map((row) => [row.key, row])).values()], open: props.open };
}
