import type { CallSite, ClassInfo, Member } from "../model/classes.js";
import { groupBy, lookUp } from "../support/collections.js";
import { UNKNOWN_SOURCE, type Flow, type ResultUse } from "../model/flow.js";
import type { Model } from "../model/model.js";
import { spanKey, type Span } from "../model/source.js";
import { classesIn } from "../model/types.js";
import { optionOf, type Value } from "../model/values.js";
import type { Action, CallShape, CallTable, Operand } from "./calls.js";

/** One place where a class is handed to a library. */
export interface Usage extends Flow {
  action: Action;
  cls: ClassInfo;
  /** The project's call or parameter that names the class. */
  span: Span;
  options?: Value;
  /** An existing instance is filled, so no constructor runs. */
  fills?: boolean;
  /** The names of the handler's other parameters, which may deliver the members of those names, as an upload does. */
  delivered?: string[];
  /** Set when a framework also validates what it reads. Some then hand over the plain data, not the instance. */
  validation?: { options?: Value; handsOverPlain?: boolean; handsOverOriginal?: boolean };
}

/** Where one library reads, writes and validates each class. */
export class Usages {
  private readonly direct: Map<ClassInfo, Usage[]>;
  private memberUses?: Map<string, MemberUse[]>;
  private readonly reached = new Map<Action, Set<ClassInfo>>();

  constructor(
    private readonly model: Model,
    readonly all: readonly Usage[],
  ) {
    this.direct = groupBy(all, (usage) => usage.cls);
  }

  /** The usages that name this very class. */
  of(cls: ClassInfo): readonly Usage[] {
    return this.direct.get(cls) ?? [];
  }

  /** Whether an instance may be met: as the subject, in a member of one, or in the place of its base. */
  reaches(action: Action, cls: ClassInfo): boolean {
    const reached = this.reached.get(action) ?? this.spread(action);
    this.reached.set(action, reached);
    return reached.has(cls);
  }

  /** Whether the class is read, and each read is followed by code that assigns the member. */
  isFilledAfterReading(cls: ClassInfo, member: string): boolean {
    const reads = [cls, ...this.model.descendantsOf(cls)]
      .flatMap((subject) => this.of(subject))
      .filter(({ action }) => action === "read");
    const fills = ({ uses }: Usage): boolean =>
      uses.some(({ kind, path }) => kind === "assign" && path.length === 1 && path[0] === member);
    return reads.length > 0 && reads.every(fills);
  }

  /** The methods that are called on what a member holds under `path`, unless the code tests or replaces it too. */
  unguardedCalls(member: Member, path: readonly string[]): ResultUse[] {
    const here = this.usesOf(member).filter(
      ({ rest, use }) => (use.kind === "call" ? rest.slice(0, -1) : rest).join(".") === path.join("."),
    );
    const guarded = new Set(here.filter(({ use }) => use.kind !== "call").map(({ usage }) => usage));
    return here.filter(({ usage, rest }) => !guarded.has(usage) && rest.length > 0).map(({ use }) => use);
  }

  /** Whether the code that gets the member looks at what it holds, with `instanceof` or `typeof`. */
  isTested(member: Member): boolean {
    return this.usesOf(member).some(({ rest, use }) => use.kind === "test" && rest.length === 0);
  }

  private usesOf(member: Member): MemberUse[] {
    this.memberUses ??= groupBy(
      this.all.flatMap((usage) => usesByMember(this.model, usage)),
      ({ key }) => key,
    );
    return this.memberUses.get(spanKey(member.span)) ?? [];
  }

  private spread(action: Action): Set<ClassInfo> {
    const { model } = this;
    const reached = new Set(this.all.filter((usage) => usage.action === action).map(({ cls }) => cls));
    for (const cls of reached) {
      const nested = model.allMembers(cls).flatMap(({ type }) => classesIn(type));
      for (const other of [...model.subclassesOf(cls), ...nested.flatMap((id) => model.classById(id) ?? [])])
        reached.add(other);
    }
    return reached;
  }
}

/** A use as seen from one of the members on its path. */
interface MemberUse {
  key: string;
  rest: string[];
  use: ResultUse;
  usage: Usage;
}

function usesByMember(model: Model, usage: Usage): MemberUse[] {
  return usage.uses.flatMap((use) => {
    const found: MemberUse[] = [];
    let classes = [usage.cls];
    for (const [index, name] of use.path.entries()) {
      const members = [...new Set(classes.flatMap((cls) => model.findMember(cls, name)?.member ?? []))];
      for (const member of members)
        found.push({ key: spanKey(member.span), rest: use.path.slice(index + 1), use, usage });
      classes = members.flatMap(({ type }) => classesIn(type)).flatMap((id) => model.classById(id) ?? []);
    }
    return found;
  });
}

/** The usages that a library's calls make. */
export function usagesInCalls(model: Model, calls: readonly CallSite[], table: CallTable): Usage[] {
  return calls.flatMap((call) => {
    const shape = lookUp(table, call.origin.name);
    if (!shape) return [];
    const { action, fills } = shape;
    const options = shape.options === undefined ? undefined : operandOf(call, shape.options);
    const flow = call.flow ?? { source: UNKNOWN_SOURCE, uses: [] };
    return subjectsOf(model, call, shape).map((cls) => ({ action, cls, span: call.span, options, fills, ...flow }));
  });
}

function subjectsOf(model: Model, call: CallSite, { subject }: CallShape): ClassInfo[] {
  const candidates = [subject].flat().map((operand) => classesOf(model, operandOf(call, operand)));
  return candidates.find((classes) => classes.length > 0) ?? [];
}

function operandOf({ args, receiver }: CallSite, operand: Operand): Value | undefined {
  if (operand === "receiver") return receiver?.args[0];
  return typeof operand === "number" ? args[operand] : optionOf(args[operand.position], operand.key);
}

/** The classes that a value is, or is an instance or a list of. */
export function classesOf(model: Model, value: Value | undefined): ClassInfo[] {
  if (value?.kind === "array") return value.items.flatMap((item) => classesOf(model, item));
  const cls = value?.kind === "class" || value?.kind === "instance" ? model.classById(value.id) : undefined;
  return cls ? [cls] : [];
}
