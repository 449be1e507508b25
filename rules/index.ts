import type { Rule } from "../src/engine/rule.js";
import { fixedWidthFields } from "./fixed-width-fields.js";
import { noBaseMemberAccess } from "./no-base-member-access.js";
import { noBreakingChange } from "./no-breaking-change.js";
import { noClobberingInitializer } from "./no-clobbering-initializer.js";
import { noLeakedMember } from "./no-leaked-member.js";
import { noLossyBoundary } from "./no-lossy-boundary.js";
import { noUnserializableMember } from "./no-unserializable-member.js";
import { noValidationMismatch } from "./no-validation-mismatch.js";
import { noWireCollision } from "./no-wire-collision.js";
import { noWireTypeMismatch } from "./no-wire-type-mismatch.js";
import { requireCompleteSerializer } from "./require-complete-serializer.js";
import { requireConstructible } from "./require-constructible.js";
import { requireDecoratorOptions } from "./require-decorator-options.js";
import { requireMemberDecorator } from "./require-member-decorator.js";
import { requireMemberInitializer } from "./require-member-initializer.js";
import { requireSerializableMarker } from "./require-serializable-marker.js";
import { requireSuperSerialize } from "./require-super-serialize.js";
import { requireSymmetricSerializer } from "./require-symmetric-serializer.js";

/** The order matters: a fault that several rules can see is reported by the first. */
export const rules: readonly Rule[] = [
  noBaseMemberAccess,
  requireSuperSerialize,
  fixedWidthFields,
  requireSerializableMarker,
  requireMemberDecorator,
  noUnserializableMember,
  noWireTypeMismatch,
  noWireCollision,
  requireConstructible,
  requireDecoratorOptions,
  requireMemberInitializer,
  noClobberingInitializer,
  requireCompleteSerializer,
  requireSymmetricSerializer,
  noValidationMismatch,
  noLeakedMember,
  noLossyBoundary,
  noBreakingChange,
];
