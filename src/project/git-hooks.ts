import path from "node:path";
import type { Files } from "./files.js";
import { gitLine, tryGitLine, type GitPlace } from "./git-command.js";
import { absolute, child, isInside } from "./paths.js";

export interface HooksFolder {
  /** Where a hook of this repository alone belongs. */
  folder: string;
  /** The folder that git uses instead, when other repositories may use it too. */
  shared?: string;
  /** It is husky's, and husky has yet to point git at it. */
  awaitsHusky?: boolean;
}

export function findHooksFolder(files: Files, place: GitPlace, cwd: string): HooksFolder {
  const pathOf = (...args: string[]): string => absolute(place.root, gitLine(place, "rev-parse", ...args));
  const [active, gitFolder] = [pathOf("--git-path", "hooks"), pathOf("--git-common-dir")];
  const [, scope, setting] =
    /^(\w+)\t(.*)/s.exec(tryGitLine(place, "config", "--show-scope", "core.hooksPath") ?? "") ?? [];
  const isOwnSetting = scope === "local" || scope === "worktree";
  const isWithin = [place.root, gitFolder].some((folder) => isInside(files.realPath(folder), files.realPath(active)));
  // A relative path is another folder in each repository, whoever sets it.
  const isShared =
    !isWithin || (!isOwnSetting && setting !== undefined && (path.isAbsolute(setting) || setting.startsWith("~")));

  if (!isShared && isGeneratedByHusky(files, active)) return { folder: path.dirname(active) };
  const husky = isOwnSetting ? undefined : files.findFolderWith(cwd, ".husky");
  if (husky !== undefined) return { folder: child(husky, ".husky"), awaitsHusky: true };
  return isShared ? { folder: child(gitFolder, "hooks"), shared: active } : { folder: active };
}

/** husky 9 points git at a folder `_` of its own, whose scripts run those in the folder above. */
function isGeneratedByHusky(files: Files, folder: string): boolean {
  return folder.endsWith("/.husky/_") || (folder.endsWith("/_") && files.isFile(child(folder, "h")));
}
