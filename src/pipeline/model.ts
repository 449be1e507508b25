import { describeClasses, librariesInUse } from "../libraries/index.js";
import type { ClassInfo, FileModel } from "../model/classes.js";
import type { ExtractionRequest } from "../extract/file.js";
import { applyOutsideDecorators, applyProjections, type Projector } from "../model/derived-classes.js";
import { applyMixins } from "../model/mixins.js";
import { Model } from "../model/model.js";
import { compareText } from "../model/source.js";
import { classesIn } from "../model/types.js";
import { optionsContext } from "../engine/rule.js";
import { Extractor } from "./extractor.js";
import { rules } from "../../rules/index.js";
import type { Workspace } from "./workspace.js";

/**
 * Extracts the files that can matter by syntax, then the callers of functions that relay to a library, and then asks the
 * checker about the few open types that are judged.
 */
export async function loadModel(workspace: Workspace): Promise<Model> {
  const extractor = new Extractor(workspace);
  const collectsCalls = workspace.sources.map((path) => extractor.skim(path)).includes("library");
  const model = await extractModel(workspace, extractor, collectsCalls);
  // A library may also arrive under an alias or from outside the project, which shows only now.
  const isMissed =
    !collectsCalls &&
    librariesInUse(model, workspace.libraries).some(({ packages }) => Object.keys(packages).length > 0);
  return isMissed ? extractModel(workspace, extractor, true) : model;
}

async function extractModel(workspace: Workspace, extractor: Extractor, collectsCalls: boolean): Promise<Model> {
  const files = new Map<string, FileModel>();
  const requests = new Map<string, ExtractionRequest>();
  const extractAll = async (changes: (Partial<ExtractionRequest> & { path: string })[]): Promise<void> => {
    const queued = new Set(changes.map(({ path }) => path));
    for (const [index, change] of changes.entries()) {
      workspace.progress?.(index, changes.length);
      const request = { usesChecker: false, collectsCalls, relays: [], ...requests.get(change.path), ...change };
      const file = await extractor.extract(request);
      requests.set(file.path, request);
      files.set(file.path, file);
      const unseen = file.references.filter((path) => !files.has(path) && !queued.has(path));
      for (const path of unseen) changes.push({ path });
      for (const path of unseen) queued.add(path);
    }
    workspace.progress?.(changes.length, changes.length);
  };
  await extractAll(
    workspace.sources
      .filter((path) => extractor.skim(path) !== "none" || (collectsCalls && extractor.namesLibraryCall(path)))
      .map((path) => ({ path })),
  );
  for (
    let known = 0, relays = relaysIn(files);
    relays.length > known;
    known = relays.length, relays = relaysIn(files)
  ) {
    const callers = workspace.sources.map((path) => ({ path, relays: extractor.mentions(path, relays) }));
    await extractAll(
      callers.filter(({ path, relays: named }) => named.length > (requests.get(path)?.relays.length ?? 0)),
    );
  }
  const model = link(workspace, files);
  const undecided = filesNeedingChecker(workspace, model);
  if (undecided.length === 0) return model;
  await extractAll(undecided.map((path) => ({ path, usesChecker: true })));
  return link(workspace, files);
}

function relaysIn(files: Map<string, FileModel>): string[] {
  return [...new Set([...files.values()].flatMap((file) => file.relays))].sort(compareText);
}

function link({ libraries }: Workspace, files: Map<string, FileModel>): Model {
  const sorted = [...files.values()].sort((a, b) => compareText(a.path, b.path));
  const declared = applyOutsideDecorators(
    sorted.flatMap((file) => file.classes),
    sorted.flatMap((file) => file.applied),
  );
  const project: Projector = (call) => libraries.map((library) => library.project?.(call)).find(Boolean);
  const model = new Model(sorted, applyProjections(applyMixins(declared), project));
  describeClasses(model, libraries);
  return model;
}

function filesNeedingChecker({ settings }: Workspace, model: Model): string[] {
  const isJudged = (cls: ClassInfo): boolean =>
    model.schemasOf(cls).length > 0 ||
    rules.some((rule) => rule.rulerFor?.(cls, optionsContext(model, settings, rule, cls)));
  const judged = new Set(model.classes.filter(isJudged));
  for (const cls of judged) {
    const nested = cls.members.flatMap((member) => classesIn(member.type)).map((id) => model.classById(id));
    for (const other of [model.baseOf(cls), ...nested]) if (other) judged.add(other);
  }
  const open = new Set([...model.files.values()].flatMap((file) => file.undecided));
  return [...new Set([...judged].filter((cls) => open.has(cls.id)).map((cls) => cls.span.file))];
}
