import { isField, type ClassInfo, type HandlerResult, type Member } from "../../../model/classes.js";
import type { Source } from "../../../model/flow.js";
import type { Model } from "../../../model/model.js";
import type { SiteFault } from "../../../model/schema.js";
import { classesIn, presentTypes, type TypeShape } from "../../../model/types.js";
import { flagOf, optionOf, type Value } from "../../../model/values.js";
import { code } from "../../../support/wording.js";
import { classesHeldBy, contentOf, partOf } from "../../../usage/sources.js";
import { isDatabase } from "../../bystanders.js";
import { isOpaque } from "../../engine/index.js";
import { decorationsOf, isEntity, nest, transformer } from "../api.js";
import { argumentsOf, argumentsTo, findApplications, findHandlers, type Handler } from "./nestjs.js";

const VERBS = ["Get", "Post", "Put", "Patch", "Delete", "All", "Search"];
const MAX_DEPTH = 3;

interface Leak {
  owner: ClassInfo;
  member: Member;
  /** It lies in a related record, which the query may not have loaded, or in a class that is only a shape. */
  isUncertain?: boolean;
}

/** The handlers whose result carries a member that `@Exclude` is meant to hold back. */
export function leakingHandlers(model: Model): SiteFault[] {
  return model.derive(findHandlers).flatMap((handler) => {
    const protection = protectionOf(model, handler);
    if (protection === "unknown") return [];
    const { cls, method, signature } = handler;
    return signature.results.flatMap((result): SiteFault[] => {
      const copied = leakOfCopy(model, result.source, signature.returns);
      const leak = copied ?? (protection === "none" ? leakOfInstance(model, result, signature.returns) : undefined);
      if (!leak) return [];
      const name = code(model.nameOf(leak.owner, leak.member));
      const how = copied
        ? "returns a plain copy, on which @Exclude has no effect"
        : "has no ClassSerializerInterceptor";
      const serializer = protection === "none" ? "add @UseInterceptors(ClassSerializerInterceptor)" : undefined;
      const instance = `return an instance of ${code(leak.owner.name)}${serializer ? ` and ${serializer}` : ""}, or leave the member out of the copy`;
      return [
        {
          kind: "leak",
          span: result.span,
          subject: code(`${cls.name}.${method.name}`),
          consequence: `${how}, so ${name} goes out in the response`,
          help: copied ? instance : `${serializer}, or register that interceptor globally`,
          grade: leak.isUncertain ? "warning" : undefined,
          related: [{ span: leak.member.span, message: `${name} is excluded here` }],
        },
      ];
    });
  });
}

/** Whether a handler's result is the body of an HTTP response. */
export function isSentByNest({ method, signature }: Handler): boolean {
  const repliesItself = signature.parameters.some((parameter) => {
    const response = nest.decorator(parameter, "Res", "Response");
    return response && flagOf(optionOf(response.args[0], "passthrough")) !== true;
  });
  return (
    nest.decorator(method, ...VERBS) !== undefined && !nest.decorator(method, "Render", "Redirect") && !repliesItself
  );
}

/** What stands between a handler's result and the response. */
function protectionOf(model: Model, handler: Handler): "none" | "serializer" | "unknown" {
  const { cls, method, application } = handler;
  const targets = [method, ...model.lineage(cls), ...model.descendantsOf(cls)];
  if (!isSentByNest(handler) || targets.some(isOpaque)) return "unknown";
  const local = argumentsTo("UseInterceptors", ...targets);
  const serializers = [...application.interceptors, ...local].flatMap((value) => {
    const args = argumentsOf(model, value, "ClassSerializerInterceptor");
    return args ? [args] : [];
  });
  const isUnknown = (value: Value): boolean =>
    !argumentsOf(model, value, "ClassSerializerInterceptor") && !isHarmless(value);
  const options = [...argumentsTo("SerializeOptions", ...targets), ...serializers.map((args) => args[1])];
  if (local.some(isUnknown) || options.some((value) => optionOf(value, "type"))) return "unknown";
  if (serializers.length > 0) return "serializer";
  return application.interceptors.some(isUnknown) || isLoadedByOthers(model, cls) ? "unknown" : "none";
}

/** Nest's own interceptors for uploads and caching leave the result as it is. */
export function isHarmless(value: Value): boolean {
  return (value.kind === "call" || value.kind === "reference") && value.origin.package.startsWith("@nestjs/");
}

/** Whoever starts the application may register an interceptor for it. */
export function isLoadedByOthers(model: Model, { span }: ClassInfo): boolean {
  const program = model.programOf(span.file);
  const starters = new Set(model.project.filesThatMention("NestFactory").map((file) => model.programOf(file)));
  if (starters.has(program)) return false;
  const hasOthers = [...model.derive(findApplications).keys()].some((other) => other !== program);
  return starters.size > 0 || hasOthers || model.project.isPublished(span.file);
}

function excludedIn(model: Model, cls: ClassInfo | undefined): Leak[] {
  if (!cls || [...model.lineage(cls)].some(({ methods }) => methods.some(({ name }) => name === "toJSON"))) return [];
  return model.allMembers(cls).flatMap((member) => {
    const isExcluded =
      isField(member) && member.visibility !== "#private" && decorationsOf(model, cls, member.name).excludedOnWrite;
    return isExcluded && !isKeptByDatabase(member)
      ? { owner: model.findMember(cls, member.name)?.owner ?? cls, member }
      : [];
  });
}

/** A column that is not selected, or that the ORM hides itself. */
function isKeptByDatabase({ decorators }: Member): boolean {
  const options = decorators.filter(({ origin }) => isDatabase(origin.package)).flatMap(({ args }) => args);
  const isSet = (value: Value, key: string, to: boolean): boolean =>
    value.kind === "object" && optionOf(value, key) !== undefined && flagOf(optionOf(value, key)) === to;
  return options.some((value) => isSet(value, "select", false) || isSet(value, "hidden", true));
}

/** An object literal that spreads an instance, or that stands for the declared class and fills its excluded member. */
function leakOfCopy(model: Model, source: Source, declared: TypeShape): Leak | undefined {
  if (source.kind === "list") return leakOfCopy(model, source.item, declared);
  if (source.kind === "either")
    return source.options.map((option) => leakOfCopy(model, option, declared)).find(Boolean);
  if (source.kind !== "literal" || source.isType) return undefined;
  const isSet = ({ member }: Leak): boolean => source.parts.some(({ key }) => key === member.name);
  const spread = source.parts.flatMap((part) =>
    part.key === undefined && part.source.kind === "typed" ? classesHeldBy(part.source) : [],
  );
  const copied = spread.flatMap((id) => excludedIn(model, model.classById(id))).find((leak) => !isSet(leak));
  const filled = excludedIn(model, model.classById(resultClassOf(declared) ?? "")).find(
    (leak) => isSet(leak) && contentOf(partOf(model, source, leak.member.name), "") !== "absent",
  );
  const nested = source.parts.flatMap((part) =>
    part.key === undefined ? [] : (leakOfCopy(model, part.source, { kind: "any" }) ?? []),
  );
  return copied ?? filled ?? nested[0];
}

function resultClassOf(type: TypeShape): string | undefined {
  const [only, ...others] = presentTypes(type);
  if (!only || others.length > 0) return undefined;
  if (only.kind === "array") return resultClassOf(only.item);
  const [awaited] = only.kind === "builtin" && only.name === "Promise" ? only.args : [];
  return awaited ? resultClassOf(awaited) : only.kind === "class" ? only.id : undefined;
}

function leakOfInstance(model: Model, { source }: HandlerResult, declared: TypeShape): Leak | undefined {
  const pending = instancesIn(source, declared).map((id) => ({ id, depth: 0, isUncertain: false }));
  const seen = new Set<string>();
  for (const { id, depth, isUncertain } of pending) {
    const cls = seen.has(id) ? undefined : model.classById(id);
    seen.add(id);
    const [leak] = excludedIn(model, cls);
    if (leak) return { ...leak, isUncertain };
    if (
      !cls ||
      depth === MAX_DEPTH ||
      [...model.lineage(cls)].some(({ methods }) => methods.some(({ name }) => name === "toJSON"))
    )
      continue;
    for (const member of model.allMembers(cls).filter(isField)) {
      const isShape =
        cls.members.some((other) => transformer.decorator(other)) && !transformer.decorator(member, "Type");
      const next = { depth: depth + 1, isUncertain: isUncertain || isEntity(cls) || isShape };
      pending.push(...classesIn(member.type).map((inner) => ({ id: inner, ...next })));
    }
  }
  return undefined;
}

function instancesIn(source: Source, declared: TypeShape): readonly string[] {
  if (source.kind === "literal")
    return source.parts.flatMap((part) => (part.key === undefined ? [] : instancesIn(part.source, { kind: "any" })));
  if (source.kind === "list") return instancesIn(source.item, declared);
  if (source.kind === "either") return source.options.flatMap((option) => instancesIn(option, declared));
  if (source.kind === "typed") return classesIn(source.type);
  return source.kind === "unknown" || source.kind === "row" ? classesIn(declared) : [];
}
