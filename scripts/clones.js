// Reads one commit's files from a clone that the user has, or from a shallow one that it makes.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { DOWNLOADS } from "./corpus.js";
import { UsageError } from "./usage.js";

function git(gitFolder, args, input) {
  return execFileSync("git", ["--git-dir", gitFolder, ...args], { input, maxBuffer: Infinity, stdio: "pipe" });
}

function findClone(repository, clones) {
  const joined = repository.replace("/", "+");
  const places = [`${joined}/repo`, joined, repository, path.basename(repository)];
  const found = places
    .flatMap((place) => [path.resolve(clones, place, ".git"), path.resolve(clones, place)])
    .find((folder) => fs.existsSync(folder) && (folder.endsWith(".git") || fs.existsSync(path.join(folder, "HEAD"))));
  if (!found) throw new UsageError(`${clones} has no clone of ${repository}; looked at ${places.join(", ")}`);
  return found;
}

function makeClone(repository, revision) {
  const gitFolder = path.join(DOWNLOADS, "clones", repository.replace("/", "+"));
  const url = `https://github.com/${repository}.git`;
  fs.mkdirSync(gitFolder, { recursive: true });
  git(gitFolder, ["init", "--bare"]);
  console.error(`Cloning ${url}`);
  try {
    git(gitFolder, ["fetch", "--depth", "1", url, revision]);
  } catch (error) {
    throw new UsageError(`cannot fetch ${revision} from ${url}, so try --clones <folder>\n${error.stderr}`);
  }
  return gitFolder;
}

function listFiles(gitFolder, revision) {
  try {
    const rows = git(gitFolder, ["ls-tree", "-r", "-z", revision]).toString();
    return [...rows.matchAll(/(\d+) \w+ (\w+)\t([^\0]+)\0/g)]
      .filter(([, mode]) => mode.startsWith("100"))
      .map(([, , id, file]) => ({ id, file }));
  } catch {
    throw new UsageError(`${gitFolder} lacks the commit ${revision}; fetch it there`);
  }
}

/** Yields `[file, bytes]` for the commit's regular files that are wanted. The clone itself is only read. */
export function* filesAt({ repository, revision }, clones, isWanted) {
  const gitFolder = clones === undefined ? makeClone(repository, revision) : findClone(repository, clones);
  const files = listFiles(gitFolder, revision).filter(({ file }) => isWanted(file));
  let rest = git(gitFolder, ["cat-file", "--batch=%(objectsize)"], files.map(({ id }) => `${id}\n`).join(""));
  for (const { file } of files) {
    const header = rest.subarray(0, rest.indexOf("\n")).toString();
    rest = rest.subarray(header.length + 1);
    if (header.endsWith("missing")) {
      console.error(`${gitFolder} lacks the content of ${file}, which is left out`);
      continue;
    }
    yield [file, rest.subarray(0, Number(header))];
    rest = rest.subarray(Number(header) + 1);
  }
}
