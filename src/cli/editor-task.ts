/** An editor's background task watches for these two lines. */
export const BEGIN_LINE = "serlint: linting...";
export const END_LINE = "serlint: watching for changes.";

const exactly = (line: string): string => `^${line.replaceAll(".", "\\.")}$`;

/** The pattern is that of `$eslint-compact`, spelled out so that the task needs no extension. */
const PROBLEM_MATCHER = {
  owner: "serlint",
  source: "serlint",
  fileLocation: "absolute",
  pattern: {
    regexp: "^(.+?): line (\\d+), col (\\d+), (Error|Warning) - (.+) \\((.+)\\)$",
    ...{ file: 1, line: 2, column: 3, severity: 4, message: 5, code: 6 },
  },
  background: { activeOnStart: true, beginsPattern: exactly(BEGIN_LINE), endsPattern: exactly(END_LINE) },
};

export interface EditorTask {
  label: string;
  type: string;
  command: string;
  isBackground: boolean;
  problemMatcher: typeof PROBLEM_MATCHER;
}

export function editorTask(launcher: string): EditorTask {
  const command = `${launcher} --watch --format compact`;
  return { label: "serlint", type: "shell", command, isBackground: true, problemMatcher: PROBLEM_MATCHER };
}
