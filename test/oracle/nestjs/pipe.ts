import { isDeepStrictEqual } from "node:util";
import type { PipeTransform, Type } from "@nestjs/common";
import { KINDS, type Request } from "./requests.js";

/** A value as it reaches the pipe: the text of a query, the scalars that GraphQL has parsed, or JSON. */
function onTheWire(value: unknown, entry: Request["entry"]): unknown {
  if (value === undefined || entry === "Args") return structuredClone(value);
  const json: unknown = JSON.parse(JSON.stringify(value));
  if (entry !== "Query") return json;
  const texts = [json].flat().map(String);
  return texts.length === 1 ? texts[0] : texts;
}

/** What the handler's real pipe does wrong, if anything. */
export async function faultOf(request: Request, handler: Type<{ handle: object }>) {
  const { type, presence, entry, parameter, lineage, isInitialized, decorators } = request;
  const prototype = handler.prototype as { handle: object };
  const [pipe] = Reflect.getMetadata("__pipes__", prototype.handle) as PipeTransform[];
  const [metatype] = Reflect.getMetadata("design:paramtypes", prototype, "handle") as Type[];
  async function send(member: unknown, id: unknown = "a") {
    const dto = { id, ...(member !== undefined && { member: onTheWire(member, entry) }) };
    const metadata = { type: entry === "Query" ? "query" : "body", metatype } as const;
    try {
      const result: unknown = await pipe.transform(parameter === "Dto[]" ? [dto] : dto, metadata);
      // The clone has no prototypes, which a class without methods does not need.
      return structuredClone([result].flat()[0]) as { member?: unknown };
    } catch (error) {
      if (error instanceof Error && error.name === "BadRequestException") return undefined;
      throw error;
    }
  }

  const mayBeAbsent = presence === "optional" || lineage.endsWith("PartialType");
  for (const value of [...KINDS[type].values, ...(presence === "nullable" ? [null] : [])]) {
    const received = await send(value);
    if (!received) return `${JSON.stringify(value)} is refused`;
    if (!isDeepStrictEqual(received.member, value))
      return `${JSON.stringify(value)} arrives as ${typeof received.member} ${JSON.stringify(received.member)}`;
  }
  if (mayBeAbsent && !(await send(undefined))) return "an absent member is refused";
  if (await send(KINDS[type].values[0], null).then((received) => received && parameter !== "Dto"))
    return "the class's validators do not run";
  if (!type.startsWith("Leaf")) return undefined;
  if (await send(type === "Leaf" ? { size: "big" } : [{ size: "big" }])) return "an invalid nested value passes";
  const isDemanded =
    !mayBeAbsent &&
    !isInitialized &&
    !request.pipe.skipMissingProperties &&
    !/@IsOptional|@ValidateIf/.test(decorators.join());
  return isDemanded && (await send(undefined)) ? "a required nested member may be absent" : undefined;
}
