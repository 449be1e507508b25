import type { Decorator, Member } from "../../model/classes.js";
import type { Doubt } from "../../model/doubts.js";
import { PROJECT } from "../../model/source.js";
import { code } from "../../support/wording.js";
import { isBystander } from "../bystanders.js";
import type { Decorated } from "./api.js";

/** It has a decorator that may apply any other, or a serialization library's that may or may not be applied. */
export function isOpaque({ decorators }: Decorated): boolean {
  return decorators.some(isDoubtful);
}

/** Validators and a framework's decorators register no member for writing. */
const BESIDE_SERIALIZATION = /^(?:@nestjs\/)?class-validator$|^@nestjs\/(?:common|core)$/;

export function isDoubtful({ opaque, isConditional, origin }: Decorator): boolean {
  if (opaque || !isConditional) return opaque;
  return origin.package !== PROJECT && !isBystander(origin.package) && !BESIDE_SERIALIZATION.test(origin.package);
}

/** For `--verbose`: the members on which an unknown decorator leaves the outcome open. */
export function opaqueMembers(members: Member[]): Doubt[] {
  return members.map((member) => {
    const { name } = member.decorators.findLast(isDoubtful)?.origin ?? {};
    const reason = `${code(member.name)} has a decorator that serlint cannot see into${name ? `: ${code(name)}` : ""}`;
    return { cause: "unknown decorator", reason, member };
  });
}
