import type { FieldList } from "../extract/field-lists.js";
import { isSerializable } from "../handwritten/serializers.js";
import type { EarlierClass, History } from "../handwritten/new-fields.js";
import { qualifiedName, type ClassInfo, type Member } from "../model/classes.js";
import { groupBy } from "../support/collections.js";
import type { Model } from "../model/model.js";
import { compareSpans, PROJECT } from "../model/source.js";
import { Files } from "../project/files.js";
import type { Repository } from "../project/git.js";
import { isSourceFile } from "../project/paths.js";
import type { Workspace } from "./workspace.js";

/** What the classes of the staged files were in HEAD. It parses those files' old text, and nothing else. */
export async function stagedHistory(
  workspace: Workspace,
  model: Model,
  repository: Repository,
  staged: readonly string[],
): Promise<History> {
  const history = new Map<ClassInfo, EarlierClass>();
  const isStaged = new Set(staged);
  const classes = model.classes.filter(({ id, span }) => isStaged.has(span.file) && isDeclared(model, id, span.file));
  const matters = (cls: ClassInfo): boolean =>
    isSerializable(model, cls) || model.descendantsOf(cls).some((other) => isSerializable(model, other));
  if (!classes.some(matters) || !repository.hasCommits()) return history;

  const { listFields } = await import("../extract/field-lists.js");
  const overlay = repository.contentsInHead(staged.filter(isSourceFile));
  const head = new Files(overlay);
  const earlier = [...overlay.keys()].flatMap((file) => {
    const text = overlay.get(file)?.includes("class") === false ? undefined : head.read(file).text;
    return text === undefined ? [] : listFields(file, text).map((list) => ({ ...list, file }));
  });
  const isLibraryDecorator = libraryDecorators(workspace, model);
  const listsByName = groupBy(earlier, ({ name }) => name);
  for (const [name, namesakes] of groupBy(
    classes.sort((a, b) => compareSpans(a.span, b.span)),
    qualifiedName,
  )) {
    const lists = listsByName.get(name) ?? [];
    for (const [file, inFile] of groupBy(namesakes, ({ span }) => span.file)) {
      // A name that one class has on each side has moved with it.
      const own = lists.length === 1 && namesakes.length === 1 ? lists : lists.filter((list) => list.file === file);
      if (own.length !== inFile.length) continue;
      for (const [index, cls] of inFile.entries()) {
        const list = own[index];
        if (list) history.set(cls, describe(cls, list, isLibraryDecorator));
      }
    }
  }
  return history;
}

/** Not one of the copies that applying a mixin makes. */
function isDeclared(model: Model, id: string, file: string): boolean {
  return model.files.get(file)?.classes.some((cls) => cls.id === id) ?? false;
}

function describe(cls: ClassInfo, { fields }: FieldList, isLibraryDecorator: (name: string) => boolean): EarlierClass {
  const hasLost = ({ name, decorators }: Member): boolean =>
    (fields.get(name) ?? []).some(
      (old) => isLibraryDecorator(old) && !decorators.some(({ origin }) => origin.name.split(".").includes(old)),
    );
  return { fields: new Set(fields.keys()), undecorated: new Set(cls.members.filter(hasLost).map(({ name }) => name)) };
}

/** The libraries' own names, and the project's wrappers that stand on written members. */
function libraryDecorators({ libraries }: Workspace, model: Model): (name: string) => boolean {
  const written = model.classes.flatMap((cls) => model.schemasOf(cls).flatMap(({ members }) => members));
  const names = new Set([
    ...libraries.flatMap(({ packages }) => Object.values(packages).flat()),
    ...written.flatMap(({ member }) =>
      member.decorators.flatMap(({ origin }) => (origin.package === PROJECT ? origin.name : [])),
    ),
  ]);
  return (name) => names.has(name);
}
