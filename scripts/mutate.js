// Measures how many seeded faults in real hand-written serializers serlint reports.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import fc from "fast-check";
import ts from "typescript";
import { lint } from "../dist/src/index.js";
import { projectOf } from "./corpus.js";

const [COUNT, SEED] = [Number(process.env.SERLINT_RUNS ?? 100), Number(process.env.SERLINT_SEED ?? 1)];
const [WRITERS, READERS] = [/^(?:serialize|encode)$/, /^(?:deserialize|load|decode)$/];

const isSuperCall = (statement) => statement.getText().startsWith("super.");
const isStraight = ({ body }) =>
  body?.statements.every(
    (node) => ts.isExpressionStatement(node) || ts.isVariableStatement(node) || ts.isReturnStatement(node),
  );

/** The statements of a method that use its stream. */
function streamStatements(method) {
  const stream = new RegExp(`\\b${method.parameters[0]?.name.getText()}\\b`);
  return method.body.statements.filter(
    (node) => !ts.isReturnStatement(node) && !isSuperCall(node) && stream.test(node.getText()),
  );
}

function mutationsOf(cls, classes) {
  const find = (names) =>
    cls.members.find((member) => ts.isMethodDeclaration(member) && names.test(member.name.getText()));
  const [writer, reader] = [find(WRITERS), find(READERS)];
  if (!writer || !reader || !isStraight(writer) || !isStraight(reader)) return [];
  const baseOf = (node) => classes.get(node.heritageClauses?.[0]?.types[0]?.expression.getText());
  const hasFields = (node) =>
    node &&
    (node.members.some((member) => ts.isPropertyDeclaration(member) && !/\bstatic\b/.test(member.getText())) ||
      hasFields(baseOf(node)));
  const writes = streamStatements(writer);
  const superCalls = hasFields(baseOf(cls))
    ? [...writer.body.statements, ...reader.body.statements].filter(isSuperCall)
    : [];
  const deletion = (kind) => (node) => ({ kind, cls, edits: [[node, ""]] });
  return [
    ...writes.map(deletion("delete a write")),
    ...streamStatements(reader).map(deletion("delete a read")),
    ...superCalls.map(deletion("delete a super call")),
    ...writes.slice(1).map((node, index) => ({
      kind: "swap two writes",
      cls,
      edits: [
        [node, writes[index].getText()],
        [writes[index], node.getText()],
      ],
    })),
  ];
}

function classesIn(project) {
  const files = fs.readdirSync(path.join(project, "src"), { recursive: true }).filter((file) => file.endsWith(".ts"));
  const sources = files
    .sort()
    .map((file) =>
      ts.createSourceFile(
        `src/${file}`,
        fs.readFileSync(path.join(project, "src", file), "utf8"),
        ts.ScriptTarget.Latest,
        true,
      ),
    );
  return new Map(
    sources.flatMap((source) => source.statements.filter(ts.isClassDeclaration)).map((cls) => [cls.name?.text, cls]),
  );
}

async function isReported(project, { cls, edits }, before) {
  const source = cls.getSourceFile();
  const text = edits
    .toSorted(([a], [b]) => b.pos - a.pos)
    .reduce((all, [node, added]) => all.slice(0, node.getStart()) + added + all.slice(node.end), source.text);
  fs.writeFileSync(path.join(project, source.fileName), text);
  const { diagnostics } = await lint({ cwd: project });
  fs.writeFileSync(path.join(project, source.fileName), source.text);
  return diagnostics.some(({ message }) => !before.includes(message));
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : ["@aptos-labs/ts-sdk", "node-opcua-types"]) {
  const project = fs.mkdtempSync(path.join(os.tmpdir(), "serlint-mutant-"));
  fs.cpSync(projectOf(name), project, { recursive: true });
  const classes = classesIn(project);
  const all = [...classes.values()].flatMap((cls) => mutationsOf(cls, classes));
  const size = Math.min(COUNT, all.length);
  const [sample] = fc.sample(fc.shuffledSubarray(all, { minLength: size, maxLength: size }), {
    seed: SEED,
    numRuns: 1,
  });
  const before = (await lint({ cwd: project })).diagnostics.map(({ message }) => message);
  let reported = 0;
  for (const mutation of sample) {
    if (await isReported(project, mutation, before)) reported++;
    else
      console.log(
        `missed in ${mutation.cls.name.text}: ${mutation.kind}: ${mutation.edits[0][0].getText().split("\n")[0]}`,
      );
  }
  console.log(`${name}: ${reported} of ${size} mutations reported`);
  fs.rmSync(project, { recursive: true });
}
