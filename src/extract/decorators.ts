import type { Decorator } from "../model/classes.js";
import { ensure } from "../support/collections.js";
import type { DeclarationId } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Memo } from "../project/dependencies.js";
import type { Project } from "../project/project.js";
import type { Context } from "./context.js";
import { declarationsInScope } from "./resolver.js";
import { accessOf, decoratorNodes, nameText, walk } from "./syntax.js";
import { Expansion } from "./wrappers/expansion.js";

const expansions = new WeakMap<Project, Memo<{ result: Decorator[]; mentions: DeclarationId[] }>>();

/** A project repeats a few decorators thousands of times, so each is expanded once. */
export function extractDecorators(context: Context, node: Ts.Node): Decorator[] {
  return decoratorNodes(node).flatMap(({ expression }) => {
    const cls = ts.findAncestor(node, ts.isClassLike);
    if (!cls || !ts.isSourceFile(cls.parent)) return expandDecorator(context, expression);
    const memo = ensure(expansions, context.project, () => context.project.files.recorder.memo());
    const { result, mentions } = memo(meaningOf(context, expression), () =>
      context.withMentions(() => expandDecorator(context, expression)),
    );
    for (const id of mentions) context.mentioned.add(id);
    return result.map((decorator) => ({ ...decorator }));
  });
}

/** The decorators that an expression applies, with the project's wrappers opened up. */
export function expandDecorator(context: Context, expression: Ts.Expression): Decorator[] {
  return [...new Expansion(context).of(expression)];
}

/** The text, and where each name in it comes from. One that its own file declares means the same only there. */
function meaningOf(context: Context, expression: Ts.Expression): string {
  const source = expression.getSourceFile();
  let meaning = source.text.slice(expression.pos, expression.end);
  const visit = (node: Ts.Node): void => {
    if (ts.isClassLike(node) || node.kind === ts.SyntaxKind.ThisKeyword) meaning += `\0${source.fileName}:${node.pos}`;
    if (!ts.isIdentifier(node) || isKey(node)) return;
    const [declaration] = declarationsInScope(node);
    if (declaration && ts.isImportSpecifier(declaration)) {
      const specifier = nameText(declaration.parent.parent.parent.moduleSpecifier) ?? "";
      const { file, package: found } = context.project.resolve(specifier, source.fileName);
      meaning += `\0${file} ${found?.name} ${found?.major} ${found?.alias} ${declaration.propertyName?.text}`;
    } else if (
      declaration ? declaration.pos < expression.pos || declaration.end > expression.end : !ts.isExternalModule(source)
    )
      meaning += `\0${source.fileName}`;
  };
  visit(expression);
  walk(expression, visit);
  return meaning;
}

function isKey(node: Ts.Identifier): boolean {
  return (
    accessOf(node.parent)?.nameNode === node || (ts.isPropertyAssignment(node.parent) && node.parent.name === node)
  );
}
