// Writes large projects for the benchmark. Each has one fault, so that a fast run cannot be an empty one.
import fs from "node:fs";
import path from "node:path";
import { DOWNLOADS, writeFile } from "../corpus.js";

const CLASSES_PER_FILE = 100;

function classText(index, base, isFaulty) {
  const callBase = (method) => (base === undefined ? "" : `super.${method}(wire); `);
  return `@jsonObject
export class C${index}${base === undefined ? "" : ` extends C${base}`} {
  @jsonMember(Number) f${index} = 0;
  encode(wire: Wire): void { ${callBase("encode")}wire.writeU16(this.f${index}); ${isFaulty ? "wire.writeU16(this.f0); " : ""}}
  decode(wire: Wire): void { ${callBase("decode")}this.f${index} = wire.readU16(); }
}
`;
}

/** `shape` is "wide", with one base for all, or "deep", with each class extending the one before. */
export function generatedProject(shape, count) {
  const project = path.join(DOWNLOADS, `${shape}-${count}`);
  fs.rmSync(project, { recursive: true, force: true });
  const baseOf = (index) => (index === 0 ? undefined : shape === "wide" ? 0 : index - 1);
  for (let first = 0; first < count; first += CLASSES_PER_FILE) {
    const base = baseOf(first);
    const imports = [
      'import { jsonMember, jsonObject } from "typedjson";\nimport type { Wire } from "./wire";\n',
      base === undefined ? "" : `import { C${base} } from "./c${base - (base % CLASSES_PER_FILE)}";\n`,
    ];
    const classes = Array.from({ length: CLASSES_PER_FILE }, (_, at) =>
      classText(first + at, baseOf(first + at), first + at === count - 1),
    );
    writeFile(path.join(project, `src/c${first}.ts`), [...imports, ...classes].join(""));
  }
  writeFile(
    path.join(project, "src/wire.ts"),
    "export interface Wire { writeU16(value: number): void; readU16(): number }\n",
  );
  writeFile(path.join(project, "package.json"), {});
  writeFile(path.join(project, "tsconfig.json"), { compilerOptions: { experimentalDecorators: true } });
  return project;
}

/** One file of `count` classes, each with a writer and a reader, padded to `bytes`. The last reads the wrong width. */
export function oneFileProject(count, bytes) {
  const project = path.join(DOWNLOADS, `one-file-${count}`);
  fs.rmSync(project, { recursive: true, force: true });
  const classes = Array.from(
    { length: count },
    (_, index) => `export class C${index} {
  value = 0;
  encode(wire: Wire): void { wire.writeU16(this.value); }
  decode(wire: Wire): void { this.value = wire.readU${index === count - 1 ? 32 : 16}(); }
}
`,
  );
  const wire = "interface Wire { writeU16(value: number): void; readU16(): number; readU32(): number }\n";
  writeFile(path.join(project, "src/all.ts"), (wire + classes.join("")).padEnd(bytes));
  writeFile(path.join(project, "package.json"), {});
  writeFile(path.join(project, "tsconfig.json"), {});
  return project;
}
