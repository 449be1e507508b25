// Unpacks the real applications that the benchmark and the ecosystem check lint. None is committed, built or run.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { filesAt } from "./clones.js";
import { DOWNLOADS, LANGUAGE, unpackTarball, writeFile } from "./corpus.js";

/** Each comes from a GitHub `repository`, or from the source maps of a `published` package. */
export const APPLICATIONS = {
  "nestjs-boilerplate": {
    repository: "brocoders/nestjs-boilerplate",
    revision: "9620f159eefe38f47747d02ab162852367c5472c",
    paths: ["src"],
  },
  "awesome-nest-boilerplate": {
    repository: "NarHakobyan/awesome-nest-boilerplate",
    revision: "c07e2a0967e70e26b97f87a2d6c08001bf20606c",
    paths: ["src"],
  },
  RedisInsight: {
    repository: "redis/RedisInsight",
    revision: "602971420b4130182e44dd11efbf9e8bd03ec995",
    paths: ["redisinsight/api"],
  },
  "schulcloud-server": {
    repository: "hpi-schul-cloud/schulcloud-server",
    revision: "d7c5cbd2890fb0e42397d7521c06dda04ae8a319",
    paths: ["apps/server"],
  },
  "ever-gauzy": {
    repository: "ever-co/ever-gauzy",
    revision: "39a5c3adfe123197e2b89086b756f086b77cfda3",
    paths: ["packages/core", "packages/plugins", "apps/api"],
  },
  hoppscotch: {
    repository: "hoppscotch/hoppscotch",
    revision: "afc2cf181c16e56647b099e5d18cfe55710c6cdd",
    paths: ["packages/hoppscotch-backend"],
  },
  lexical: {
    repository: "facebook/lexical",
    revision: "5d5102235132888d15789bf76cf214ede2a98d62",
    paths: ["packages"],
  },
  darkestdungeon: {
    repository: "ksandin/darkestdungeon",
    revision: "de7f4d82e0a91b1452fe40e6ed2a021637f4caaa",
    paths: ["."],
  },
  babylon: { published: "@babylonjs/core", revision: "9.37.1", paths: ["src"] },
};

const SETTINGS = ["package.json", "nest-cli.json", "pnpm-workspace.yaml", ".gitignore", ".swcrc"];

function isRead(file) {
  const parts = file.split("/");
  if (parts.includes("node_modules") || parts.includes("..")) return false;
  return SETTINGS.includes(parts.at(-1)) || /\.(?:[cm]?ts|tsx)$|^tsconfig.*\.json$/.test(parts.at(-1));
}

/** Each module of such a package has a map of its own, which holds its source. */
function* filesInMaps({ published, revision }) {
  const unpacked = unpackTarball(published, revision);
  for (const map of fs.readdirSync(unpacked, { recursive: true }).filter((file) => file.endsWith(".js.map"))) {
    const { sources = [], sourcesContent = [] } = JSON.parse(fs.readFileSync(path.join(unpacked, map), "utf8"));
    if (/\.tsx?$/.test(sources[0]) && sourcesContent[0])
      yield [`src/${map.replace(/js\.map$/, "ts")}`, sourcesContent[0]];
  }
  fs.rmSync(unpacked, { recursive: true });
  yield ["package.json", { name: published, version: revision }];
  yield ["tsconfig.json", { compilerOptions: { ...LANGUAGE, strict: true, experimentalDecorators: true } }];
}

/** Runs git with none of the user's hooks or signing. */
export function gitIn(project, ...args) {
  const settings = ["user.name=serlint", "user.email=serlint@example.com", "commit.gpgSign=false", "gc.auto=0"];
  const flags = [...settings, "core.hooksPath=.git/no-hooks"].flatMap((setting) => ["-c", setting]);
  return execFileSync("git", [...flags, ...args], { cwd: project, encoding: "utf8", stdio: "pipe" });
}

/** The folder of a repository whose one commit has the application's sources, with no dependencies installed. */
export function applicationOf(name, clones) {
  const application = APPLICATIONS[name];
  const project = path.join(DOWNLOADS, `${name}@${application.revision.slice(0, 10)}`);
  if (fs.existsSync(project)) return project;
  const partial = `${project}.partial`;
  fs.rmSync(partial, { recursive: true, force: true });
  const files = application.published ? filesInMaps(application) : filesAt(application, clones, isRead);
  for (const [file, content] of files) writeFile(path.join(partial, file), content);
  gitIn(partial, "init", "--quiet");
  gitIn(partial, "add", "--all");
  gitIn(partial, "commit", "--quiet", "--message", application.revision);
  fs.renameSync(partial, project);
  return project;
}
