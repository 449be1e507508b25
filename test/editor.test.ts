import { spawn, spawnSync } from "node:child_process";
import { expect, onTestFinished, test, vi } from "vitest";
import { Terminal } from "../src/cli/terminal.js";
import type { EditorTask } from "../src/cli/editor-task.js";
import { BASE, BIN, demo, documented, FAULTY, isOnPath, Scratch, subclassFrom } from "./support/project.js";

const [task] = (JSON.parse(documented("docs/editors.md", "VS Code", "json")) as { tasks: EditorTask[] }).tasks;
const { pattern, background } = task.problemMatcher;

test("the documented problem matcher reads real output", () => {
  const project = new Scratch({ "a (1).ts": FAULTY });
  const match = new RegExp(pattern.regexp).exec(project.run(["--format", "compact"]).stdout.trimEnd())!;
  const fields = [pattern.file, pattern.line, pattern.column, pattern.severity, pattern.code].map(
    (group) => match[group],
  );
  expect(fields).toEqual([project.path("a (1).ts"), "3", "3", "Error", "fixed-width-fields"]);
});

test.runIf(isOnPath("vim"))("the documented errorformat fills Vim's quickfix list", () => {
  const project = demo().link("node_modules/.bin/serlint", BIN);
  const dump =
    "call writefile(map(filter(getqflist(), 'v:val.valid'), {_, e -> printf('%s:%d:%d %s', bufname(e.bufnr), e.lnum, e.col, e.type)}), 'list.txt')";
  project.write({ vimrc: documented("docs/editors.md", "Vim", "vim") });
  spawnSync("vim", ["-N", "-u", "vimrc", "-i", "NONE", "-es", "-c", "silent make", "-c", dump, "-c", "qa!"], {
    cwd: project.root,
  });
  const entries = project.read("list.txt").replaceAll(`${project.root}/`, "");
  expect(entries).toBe("account.ts:7:3 E\naccount.ts:10:14 E\nledger.ts:5:33 E\nledger.ts:12:3 E\n");
});

test("--stdin lints a buffer within its project", () => {
  const project = new Scratch({ "table.ts": BASE, "ledger.ts": FAULTY });
  for (const name of ["ledger.ts", "unsaved.ts"]) {
    const { status, stdout } = project.run(["--stdin", "--stdin-filename", name, "-f", "compact"], {
      input: subclassFrom("./table"),
    });
    expect(status).toBe(1);
    expect(stdout).toMatch(new RegExp(`^\\S+/${name}: line 3, .*\\(no-base-member-access\\)\\n$`));
  }
});

test("--watch follows edits, new and deleted files, and the configuration", async () => {
  const project = new Scratch({ "table.ts": "export class Table { rows = [] }", "ledger.ts": subclassFrom("./table") });
  const child = spawn(process.execPath, [BIN, ...task.command.split("serlint ")[1].split(" ")], { cwd: project.root });
  onTestFinished(() => void child.kill());
  let [output, errors] = ["", ""];
  child.stdout.on("data", (chunk) => (output += chunk));
  child.stderr.on("data", (chunk) => (errors += chunk));
  const lastRun = () => {
    const [begin, end] = [background.beginsPattern, background.endsPattern].map((source) => new RegExp(source, "m"));
    const latest = output.split(begin).at(-1)!;
    return end.test(latest) ? (latest.match(/\w+\.ts(?=: line)/g) ?? []) : undefined;
  };
  const after = async (change: () => unknown, files: string[]) => {
    output = "";
    change();
    await expect.poll(lastRun, { timeout: 30_000 }).toEqual(files);
  };
  await after(() => undefined, []);
  await after(() => project.write({ "table.ts": BASE }), ["ledger.ts"]);
  await after(() => project.write({ "more/reading.ts": FAULTY }), ["ledger.ts", "reading.ts"]);
  await after(() => project.write({ ".serlintrc.json": "{ half" }), []);
  expect(errors).toContain("error: .serlintrc.json");
  await after(() => project.write({ ".serlintrc.json": { rules: { "fixed-width-fields": "off" } } }), ["ledger.ts"]);
  await after(() => project.remove("table.ts"), []);
});

test.for([true, false])("progress with isTTY %s", (isTTY) => {
  const write = vi.fn();
  vi.stubEnv("TERM", "xterm");
  vi.spyOn(process, "stderr", "get").mockReturnValue({ isTTY, write } as never);
  vi.spyOn(performance, "now").mockReturnValueOnce(0).mockReturnValueOnce(10).mockReturnValue(5000);
  onTestFinished(() => void vi.restoreAllMocks().unstubAllEnvs());
  const terminal = new Terminal();
  for (const done of [0, 1, 2, 9]) terminal.progress(done, 9);
  expect(write.mock.calls.flat()).toEqual(isTTY ? ["\r\x1b[KReading file 2 of 9", "\r\x1b[K"] : []);
});
