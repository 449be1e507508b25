import { ts, type Ts } from "../project/compiler.js";
import { parseText } from "../project/project.js";
import { namespaceOf } from "./classes.js";
import { declarationsInScope } from "./resolver.js";
import { className, decoratorNodes, isStatic, lastName, nameText, parameterProperties, walk } from "./syntax.js";

/** A class's fields as one file's text shows them, with no import followed. */
export interface FieldList {
  /** With its namespaces. */
  name: string;
  /** Each field with the names of its decorators. */
  fields: Map<string, string[]>;
}

/** A text that does not parse has no classes. */
export function listFields(file: string, text: string): FieldList[] {
  const { source } = parseText(file, text);
  const lists: FieldList[] = [];
  try {
    if (source) walk(source, (node) => void (ts.isClassLike(node) && lists.push(listOf(node))));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return lists;
}

function listOf(cls: Ts.ClassLikeDeclaration): FieldList {
  const properties = cls.members.filter((member) => ts.isPropertyDeclaration(member) && !isStatic(member));
  const fields = [...properties, ...parameterProperties(cls)].map((node): [string, string[]] => [
    nameText(node.name) ?? "",
    decoratorNodes(node).flatMap((decorator) => exportedName(decorator) ?? []),
  ]);
  return { name: [...namespaceOf(cls), className(cls)].join("."), fields: new Map(fields) };
}

function exportedName({ expression }: Ts.Decorator): string | undefined {
  const callee = ts.isCallExpression(expression) ? expression.expression : expression;
  const [declaration] = ts.isIdentifier(callee) ? declarationsInScope(callee) : [];
  return (declaration && ts.isImportSpecifier(declaration) && declaration.propertyName?.text) || lastName(callee);
}
