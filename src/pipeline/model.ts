import { LOCK_FILE } from "../contract/lock-file.js";
import { describeClasses } from "../libraries/index.js";
import type { Library } from "../libraries/library.js";
import type { FileModel } from "../model/classes.js";
import { applyOutsideDecorators, applyProjections, type Projector } from "../composition/derived-classes.js";
import { applyMixins } from "../composition/mixins.js";
import { Model, type ProjectFacts } from "../model/model.js";
import { Extractor } from "./extractor.js";
import { ProjectIndex } from "./project-index.js";
import { reachFiles } from "./reach.js";
import { rules } from "../../rules/index.js";
import { readStored, storedPath, type Workspace } from "./workspace.js";

/** Index, details, model, usage and schemas, in that order. `recorded` is text that names classes to keep in sight. */
export async function loadModel(workspace: Workspace, recorded = ""): Promise<Model> {
  const { libraries, settings, progress } = workspace;
  const extractor = new Extractor(workspace);
  const index = new ProjectIndex(workspace, extractor.signs);
  const locked = readStored(workspace, storedPath(workspace, LOCK_FILE))?.text ?? "";
  const request = {
    index,
    extractor,
    progress,
    wantsEveryClass:
      workspace.loaded.config.lock?.include !== undefined ||
      rules.some((rule) => rule.selectsClasses && settings.allOptionsOf(rule.id).length > 0),
    wantsCrossings: rules.some(
      (rule) => rule.needsCrossings && workspace.sources.some((file) => settings.levelOf(rule.id, file) !== "off"),
    ),
    // A recorded class that has lost its decorators would otherwise look removed.
    wanted: new Set(`${locked} ${recorded}`.match(/[\p{ID_Continue}$]+/gu)),
  };
  let files = await reachFiles(request);
  while (extractor.sharePairs(files)) files = await reachFiles({ ...request, progress: undefined });
  extractor.finish();
  const build = (facts: ProjectFacts): Model => buildModel(files, facts, libraries);
  // As JSON, the settings are their configurations without their memos.
  return (
    workspace.lastModel?.reuseOr({ configuration: JSON.stringify(settings), files, facts: index }, build) ??
    build(index)
  );
}

function buildModel(files: FileModel[], facts: ProjectFacts, libraries: Library[]): Model {
  const declared = applyOutsideDecorators(
    files.flatMap((file) => file.classes),
    files.flatMap((file) => file.applied),
  );
  const project: Projector = (call) => libraries.map((library) => library.project?.(call)).find(Boolean);
  const model = new Model(files, applyProjections(applyMixins(declared), project), facts);
  describeClasses(model, libraries);
  return model;
}
