import { describeClasses } from "../libraries/index.js";
import type { ClassInfo, FileModel } from "../model/classes.js";
import { applyMixins } from "../model/mixins.js";
import { Model } from "../model/model.js";
import { compareText } from "../model/source.js";
import { classesIn } from "../model/types.js";
import { optionsContext } from "../engine/rule.js";
import { Extractor } from "./extractor.js";
import { rules } from "./rules.js";
import type { Workspace } from "./workspace.js";

/** Extracts the files that can matter by syntax, then asks the checker about the few open types that are judged. */
export async function loadModel(workspace: Workspace): Promise<Model> {
  const extractor = new Extractor(workspace);
  const files = new Map<string, FileModel>();
  const extractAll = async (paths: string[], usesChecker: boolean): Promise<void> => {
    const queue = new Set(paths);
    for (const path of queue) {
      const file = await extractor.extract({ path, usesChecker: usesChecker && files.has(path) });
      files.set(path, file);
      for (const reference of file.references) if (!files.has(reference)) queue.add(reference);
    }
  };
  await extractAll(
    workspace.sources.filter((path) => extractor.canMatter(path)),
    false,
  );
  const model = link(workspace, files);
  const undecided = filesNeedingChecker(workspace, model);
  if (undecided.length === 0) return model;
  await extractAll(undecided, true);
  return link(workspace, files);
}

function link({ libraries }: Workspace, files: Map<string, FileModel>): Model {
  const sorted = [...files.values()].sort((a, b) => compareText(a.path, b.path));
  const model = new Model(sorted, applyMixins(sorted.flatMap((file) => file.classes)));
  describeClasses(model, libraries);
  return model;
}

function filesNeedingChecker({ settings }: Workspace, model: Model): string[] {
  const isJudged = (cls: ClassInfo): boolean =>
    model.schemasOf(cls).length > 0 ||
    rules.some((rule) => rule.readsTypesOf?.(cls, optionsContext(model, settings, rule, cls)));
  const judged = new Set(model.classes.filter(isJudged));
  for (const cls of judged) {
    const nested = cls.members.flatMap((member) => classesIn(member.type)).map((id) => model.classById(id));
    for (const other of [model.baseOf(cls), ...nested]) if (other) judged.add(other);
  }
  const open = new Set([...model.files.values()].flatMap((file) => file.undecided));
  return [...new Set([...judged].filter((cls) => open.has(cls.id)).map((cls) => cls.span.file))];
}
