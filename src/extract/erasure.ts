import type { Erasure } from "../model/classes.js";
import { GLOBAL } from "../model/source.js";
import { presentTypes } from "../model/types.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import { declarationsInScope } from "./resolver.js";
import { typeOfNode } from "./types.js";

const WRAPPERS = /^(?:Readonly|NonNullable|Required|Partial)$/;

/** The compiler reflects a class only if the annotation's own name is also a value that holds it. */
export function erasureOf(context: Context, annotation: Ts.TypeNode | undefined): Erasure | undefined {
  const parts = annotation && ts.isUnionTypeNode(annotation) ? annotation.types : [annotation];
  const reference = parts.find((part) => part !== undefined && ts.isTypeReferenceNode(part));
  if (!reference) return undefined;
  const target = context.resolver.resolve(reference.typeName, "type");
  const isAlias =
    target?.kind === "declared"
      ? target.nodes.some(ts.isTypeAliasDeclaration)
      : target?.kind === "external" && target.origin.package === GLOBAL && WRAPPERS.test(target.origin.name);
  if (isAlias) {
    const hidden = presentTypes(typeOfNode(context, reference));
    return hidden.some(({ kind }) => kind === "class" || kind === "builtin") ? "Object" : undefined;
  }
  const isClass = target?.kind === "declared" && target.nodes.some(ts.isClassLike);
  return isClass && isImportedAsType(reference.typeName) ? "Function" : undefined;
}

function isImportedAsType(name: Ts.EntityName): boolean {
  if (ts.isQualifiedName(name)) return isImportedAsType(name.left);
  return declarationsInScope(name, "type").some(ts.isTypeOnlyImportDeclaration);
}
