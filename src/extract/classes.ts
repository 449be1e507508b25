import type { ClassInfo, Decorator, EnumInfo } from "../model/classes.js";
import { literalOf } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";
import { extractConstruction } from "./construction.js";
import type { Context } from "./context.js";
import { extractDecorators } from "./decorators.js";
import { extractSerializers } from "./effects/summary.js";
import { extractHeritage, extractSupertypes } from "./heritage.js";
import { extractMembers } from "./members.js";
import { extractMethods } from "./methods.js";
import { extractPresets } from "./presets.js";
import { exportedName } from "./scopes.js";
import {
  className,
  classNameNode,
  hasModifier,
  idOf,
  isStatic,
  nameText,
  positionAt,
  spanOf,
  startOf,
  tagsOf,
} from "./syntax.js";
import { enumMemberValue, evaluate } from "./values.js";

export function extractClass(context: Context, node: Ts.ClassLikeDeclaration): ClassInfo {
  const keyword = (): Ts.Node => node.getChildren().find(({ kind }) => kind === ts.SyntaxKind.ClassKeyword) ?? node;
  const decorators = extractDecorators(context, node);
  const serializers = extractSerializers(context, node);
  const isService = serializers.length === 0 && isHosted(context, decorators);
  return {
    id: idOf(node),
    name: className(node),
    namespace: namespaceOf(node),
    span: spanOf(classNameNode(node) ?? keyword()),
    start: startOf(node),
    end: positionAt(node.getSourceFile(), node.end),
    exportedAs: exportedName(node),
    abstract: hasModifier(node, ts.SyntaxKind.AbstractKeyword),
    typeParameters: node.typeParameters?.map((parameter) => parameter.name.text) ?? [],
    heritage: extractHeritage(context, node),
    ...extractSupertypes(context, node),
    tags: tagsOf(node),
    decorators,
    members: extractMembers(context, node, isService),
    methods: extractMethods(context, node),
    statics: extractStatics(context, node),
    construction: extractConstruction(context, node, isService),
    presets: isService ? undefined : extractPresets(context, node),
    serializers,
  };
}

/** A framework constructs the class, and no library has marked it. */
function isHosted({ vocabulary: { hosts, packages } }: Context, decorators: Decorator[]): boolean {
  const isContainer = ({ origin }: Decorator): boolean =>
    Object.hasOwn(hosts, origin.package) || origin.package === "@angular/core";
  const isWiring = ({ origin }: Decorator): boolean =>
    /^(?:Controller|Injectable|Resolver|Component)$/.test(origin.name);
  const isData = (decorator: Decorator): boolean =>
    Object.hasOwn(packages, decorator.origin.package) && !isContainer(decorator);
  const own = decorators.filter(isContainer);
  return own.length > 0 && (own.length === decorators.length || (own.some(isWiring) && !decorators.some(isData)));
}

export function namespaceOf(node: Ts.Node): string[] {
  const enclosing = ts.findAncestor(node.parent, ts.isModuleDeclaration);
  return enclosing ? [...namespaceOf(enclosing), enclosing.name.text] : [];
}

/** Every static name is listed, but only those that a library reads are worth evaluating. */
function extractStatics(context: Context, node: Ts.ClassLikeDeclaration): ClassInfo["statics"] {
  return node.members.filter(isStatic).flatMap((member) => {
    const name = nameText(member.name);
    if (name === undefined) return [];
    const isRead = ts.isPropertyDeclaration(member) && context.vocabulary.statics.includes(name);
    return [
      {
        name,
        start: startOf(member),
        value: isRead && member.initializer ? evaluate(context, member.initializer) : undefined,
      },
    ];
  });
}

export function extractEnum(context: Context, node: Ts.EnumDeclaration): EnumInfo {
  let previous: string | number | undefined = -1;
  const members = node.members.map((member) => {
    const written = member.initializer && literalOf(enumMemberValue(context, member));
    if (member.initializer) previous = typeof written === "string" || typeof written === "number" ? written : undefined;
    else previous = typeof previous === "number" ? previous + 1 : undefined;
    return { name: nameText(member.name) ?? "", value: previous, span: spanOf(member.name) };
  });
  return { id: idOf(node), name: node.name.text, span: spanOf(node.name), exportedAs: exportedName(node), members };
}
