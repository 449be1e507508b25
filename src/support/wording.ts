export function plural(count: number, singular: string, several = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : several}`;
}

/** A name or type from the user's code, as messages quote it. */
export function code(text: string): string {
  return `\`${text}\``;
}

export function codeList(names: string[]): string {
  return names.map(code).join(", ");
}

/** One argument of a shell command. Even a class name may hold `$` or `#`. */
export function shellWord(text: string): string {
  return /^[\p{L}\p{N}_./-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
