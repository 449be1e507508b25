/** Statements that do something, as they look at the start of a line that is not indented. */
const ACTIONS = [
  /#!/,
  /(?:for|while|try|await|void)\b/,
  /(?:const|let) [^=\n]{1,200}= await\b/,
  /;?\((?:async|function|\(\))/,
  // A call that is given a class first only registers it, as a library's modules do too.
  /[\w$.]+\((?!\s*[A-Z][\w$.]*\s*[,)])/,
];

const ACTION = new RegExp(`^(?:${ACTIONS.map(({ source }) => source).join("|")})`, "m");
const COMMENT_OR_TEMPLATE = /^[ \t]*\/\*[^]*?(?:\*\/|$(?![^]))|`[^`]*`/gm;

/** Whether loading a file does more than declare things, going by its text alone. */
export function runsCode(text: string): boolean {
  return ACTION.test(text) && ACTION.test(text.replace(COMMENT_OR_TEMPLATE, '""'));
}
