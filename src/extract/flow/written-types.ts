import { GLOBAL } from "../../model/source.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import type { Target } from "../resolver.js";
import { membersOf } from "../scopes.js";
import { enumType, globalType } from "../shapes.js";
import { extendsClause, isAmbient, nameText } from "../syntax.js";
import { typeOfNode } from "../types.js";
import {
  ABSENT,
  either,
  isKnown,
  listOf,
  NO_TYPES,
  NOT_KNOWN,
  type Held,
  type TypeArguments,
  type View,
} from "./held.js";
import { STORES } from "./packages.js";
import { ensure } from "../../support/collections.js";

const MAX_DEPTH = 10;
/** Types whose values have, as far as they go, the members of their first argument. */
const TRANSPARENT = /^(?:Promise|PromiseLike|Awaited|Observable|Partial|Required|Readonly|NonNullable|Omit|Pick)$/;

/** A member's declarations, with the arguments of the type that declares it. */
export interface FoundMember {
  nodes: Ts.Node[];
  types: TypeArguments;
}

/** A union that contains itself would otherwise be read thousands of times for each question. */
const readings = new WeakMap<Context, Map<Ts.Node, Map<string, Held>>>();

/** Reads written types one level at a time. */
export class WrittenTypes {
  constructor(
    private readonly context: Context,
    private readonly view: View,
  ) {}

  of(node: Ts.TypeNode | undefined, types: TypeArguments, depth = 0): Held {
    if (!node || depth > MAX_DEPTH) return NOT_KNOWN;
    if (types.size > 0 || ts.isToken(node)) return this.bySyntax(node, types, depth);
    const byNode = ensure(readings, this.context, () => new Map<Ts.Node, Map<string, Held>>());
    const known = ensure(byNode, node, () => new Map<string, Held>());
    return ensure(known, `${this.view} ${depth}`, () => this.bySyntax(node, types, depth));
  }

  private bySyntax(node: Ts.TypeNode, types: TypeArguments, depth: number): Held {
    const read = (inner: Ts.TypeNode): Held => this.of(inner, types, depth + 1);
    if (ts.isParenthesizedTypeNode(node)) return read(node.type);
    if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) return read(node.type);
    if (ts.isArrayTypeNode(node)) return listOf(read(node.elementType));
    if (ts.isTupleTypeNode(node) && this.view === "declared") return listOf(either(node.elements.map(read)));
    if (ts.isFunctionTypeNode(node) && this.view === "declared") return { kind: "value", type: { kind: "function" } };
    if (ts.isUnionTypeNode(node)) return either(node.types.map(read));
    if (ts.isIntersectionTypeNode(node)) {
      // A literal beside a class says what its own keys hold, whatever the class declares for them.
      if (node.types.some(ts.isTypeLiteralNode) && /^(?:Pick|Omit)</.test(node.getText())) return NOT_KNOWN;
      return node.types.map(read).find(isInstance) ?? NOT_KNOWN;
    }
    const index = ts.isTypeLiteralNode(node) && this.view !== "held" && node.members.length === 1 && node.members[0];
    if (index && ts.isIndexSignatureDeclaration(index)) return { kind: "record", value: read(index.type) };
    if (ts.isTypeLiteralNode(node)) return { kind: "shape", declarations: [node], types };
    if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)) {
      const target = this.context.resolver.resolve(
        ts.isTypeReferenceNode(node) ? node.typeName : node.expression,
        "type",
      );
      const parameter = target?.kind === "declared" ? target.nodes.find(ts.isTypeParameterDeclaration) : undefined;
      if (parameter) return types.get(parameter) ?? NOT_KNOWN;
      return this.ofTarget(target, node.typeArguments?.map(read) ?? [], depth);
    }
    if (!ts.isToken(node) && !ts.isLiteralTypeNode(node)) return NOT_KNOWN;
    const type = typeOfNode(this.context, node);
    if (type.kind !== "primitive") return NOT_KNOWN;
    return type.name === "null" || type.name === "undefined" ? ABSENT : { kind: "value", type };
  }

  /** A value of the type, or an instance of the class, that a name leads to. */
  ofTarget(target: Target | undefined, args: Held[], depth = 0): Held {
    if (!target || target.kind === "module") return NOT_KNOWN;
    const { origin } = target;
    const [first = NOT_KNOWN] = args;
    if (STORES.test(origin.package)) return { kind: "store", entity: isInstance(first) ? first : undefined };
    if (this.view === "whole" && /^(?:Omit|Pick|Partial)$/.test(origin.name)) return NOT_KNOWN;
    if ((origin.package === GLOBAL || origin.package === "rxjs") && TRANSPARENT.test(origin.name)) return first;
    if (origin.package === GLOBAL) {
      const [, value = NOT_KNOWN] = args;
      if (origin.name === "Record" && this.view !== "held" && isKnown(value)) return { kind: "record", value };
      const type = globalType(origin.name, []);
      if (type?.kind === "array") return listOf(first);
      if (type?.kind === "builtin" || type?.kind === "primitive") return { kind: "value", type };
      return type || origin.name === "Record" ? NOT_KNOWN : { kind: "external", origin, args };
    }
    if (target.kind === "external" || target.nodes.some(isAmbient)) return { kind: "external", origin, args };
    const cls = target.nodes.find(ts.isClassLike);
    if (cls) return { kind: "instance", cls, types: bind(cls, args) };
    const declarations = target.nodes.filter(ts.isInterfaceDeclaration);
    if (declarations[0]) return { kind: "shape", declarations, types: bind(declarations[0], args) };
    const listed = target.nodes.find(ts.isEnumDeclaration);
    if (listed) return { kind: "value", type: enumType(this.context, listed) };
    const alias = target.nodes.find(ts.isTypeAliasDeclaration);
    return alias ? this.of(alias.type, bind(alias, args), depth + 1) : NOT_KNOWN;
  }

  /** What the bases of a class or interface are. */
  basesOf(held: Held): Held[] {
    if (held.kind === "shape") {
      const clauses = held.declarations.flatMap(
        (node) => (ts.isInterfaceDeclaration(node) && node.heritageClauses) || [],
      );
      return clauses.flatMap((clause) => clause.types.map((type) => this.of(type, held.types)));
    }
    const clause = held.kind === "instance" || held.kind === "class" ? extendsClause(held.cls) : undefined;
    if (!clause) return [];
    const base = this.of(clause, held.kind === "instance" ? held.types : NO_TYPES);
    return [held.kind === "class" && base.kind === "instance" ? { kind: "class", cls: base.cls } : base];
  }

  /** The nearest declaration of a member, or else the base beyond which it cannot be sought. */
  findMember(owner: Held, name: string, depth = 0): FoundMember | Held | undefined {
    if (depth > MAX_DEPTH) return NOT_KNOWN;
    if (owner.kind !== "instance" && owner.kind !== "class" && owner.kind !== "shape") return owner;
    const nodes =
      owner.kind === "shape"
        ? owner.declarations.flatMap(({ members }) => members.filter((member) => nameText(member.name) === name))
        : membersOf(owner.cls).get(owner.kind === "class" ? `static ${name}` : name);
    if (nodes?.length) return { nodes, types: owner.kind === "class" ? NO_TYPES : owner.types };
    const found = this.basesOf(owner).flatMap((base) => this.findMember(base, name, depth + 1) ?? []);
    return found.find((entry) => "nodes" in entry) ?? found[0];
  }
}

function isInstance(held: Held): boolean {
  return held.kind === "instance";
}

export function bind(generic: { typeParameters?: readonly Ts.Node[] }, args: Held[]): TypeArguments {
  return new Map(generic.typeParameters?.map((parameter, index) => [parameter, args[index] ?? NOT_KNOWN]));
}
