// Downloads the published packages that the benchmark and the ecosystem check lint. None of them is committed.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** `folder` is where a package keeps its sources; without one they are taken from its source maps. */
export const PACKAGES = [
  { name: "@aptos-labs/ts-sdk", version: "7.3.0", folder: "src" },
  { name: "@credo-ts/didcomm", version: "0.6.3" },
  { name: "@finos/legend-graph", version: "32.6.26", folder: "src" },
  { name: "@peerbit/shared-log", version: "13.2.27", folder: "src", standardDecorators: true },
  { name: "@unified-api/typescript-sdk", version: "2.85.49", folder: "src" },
  { name: "@wharfkit/antelope", version: "1.2.0", folder: "src" },
  { name: "casper-js-sdk", version: "5.0.12" },
  { name: "node-opcua-types", version: "2.186.4", folder: "source" },
  { name: "prosemirror-transform", version: "1.12.6", folder: "src" },
  { name: "ripple-binary-codec", version: "2.11.0", folder: "src" },
];

export const DOWNLOADS = path.join(os.tmpdir(), "serlint-downloads");

export const LANGUAGE = {
  target: "ES2022",
  module: "ESNext",
  moduleResolution: "Bundler",
  useDefineForClassFields: false,
};

export function writeFile(file, content) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(
    file,
    typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content, null, 2),
  );
}

/** A temporary folder with the files of a published package. */
export function unpackTarball(name, version) {
  const unpacked = fs.mkdtempSync(path.join(os.tmpdir(), "serlint-unpacked-"));
  const tarball = execFileSync("npm", ["pack", "--silent", "--ignore-scripts", `${name}@${version}`], {
    cwd: unpacked,
    encoding: "utf8",
  });
  execFileSync("tar", ["-xzf", tarball.trim(), "--strip-components", "1"], { cwd: unpacked });
  return unpacked;
}

/** The folder of a project that has the package's sources under `src`, with no dependencies installed. */
export function projectOf(packageName) {
  const { name, version, folder, standardDecorators = false } = PACKAGES.find((entry) => entry.name === packageName);
  const project = path.join(DOWNLOADS, `${name.replace("/", "-")}@${version}`);
  if (fs.existsSync(path.join(project, "tsconfig.json"))) return project;
  const unpacked = unpackTarball(name, version);
  if (folder) fs.cpSync(path.join(unpacked, folder), path.join(project, "src"), { recursive: true });
  else for (const [file, text] of sourcesInMaps(unpacked)) writeFile(path.join(project, "src", file), text);
  const { type } = JSON.parse(fs.readFileSync(path.join(unpacked, "package.json"), "utf8"));
  writeFile(path.join(project, "package.json"), { name, version, type });
  const decorators = { experimentalDecorators: !standardDecorators, emitDecoratorMetadata: !standardDecorators };
  const compilerOptions = { ...LANGUAGE, ...decorators, strict: true, skipLibCheck: true, noEmit: true, types: [] };
  writeFile(path.join(project, "tsconfig.json"), { compilerOptions, include: ["src"] });
  fs.rmSync(unpacked, { recursive: true });
  return project;
}

function sourcesInMaps(unpacked) {
  const found = new Map();
  const maps = fs.readdirSync(unpacked, { recursive: true }).filter((file) => file.endsWith("js.map"));
  for (const map of maps.sort()) {
    const { sources = [], sourcesContent = [] } = JSON.parse(fs.readFileSync(path.join(unpacked, map), "utf8"));
    for (const [index, source] of sources.entries()) {
      const parts = source.split("/");
      const below = parts.slice(parts.indexOf("src") + 1);
      const isOwn = parts.includes("src") && !parts.includes("node_modules") && !below.includes("..");
      if (isOwn && source.endsWith(".ts") && sourcesContent[index] && !found.has(below.join("/")))
        found.set(below.join("/"), sourcesContent[index]);
    }
  }
  return found;
}
