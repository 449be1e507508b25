import { pathToFileURL } from "node:url";
import { packagedFile, packagedPath } from "../project/installation.js";

export type Repository = string | { url?: string; directory?: string };

const { repository: OWN_REPOSITORY } = JSON.parse(packagedFile("package.json")) as { repository?: Repository };

/** npm's spellings of a repository on GitHub or GitLab, the hosts whose addresses for a file are known. */
const HOSTED =
  /^(?:(?:[\w+]+:\/\/)?(?:[\w-]+@)?(github|gitlab)(?:\.com[:/]|:))?([\w.-]+(?:\/[\w.-]+?)+?)(?:\.git)?\/?$/;

/** A rule's page in the repository that package.json names, else the copy that ships in the package. */
export function rulePageUrl(id: string, repository = OWN_REPOSITORY): string {
  const page = `docs/rules/${id}.md`;
  const { url = "", directory = "" } = typeof repository === "string" ? { url: repository } : (repository ?? {});
  const [, host = "github", project] = HOSTED.exec(url) ?? [];
  if (project === undefined) return pathToFileURL(packagedPath(page)).href;
  const parts = [project, host === "gitlab" ? "-" : "", "blob/HEAD", directory, page];
  return `https://${host}.com/${parts.filter(Boolean).join("/")}`;
}
