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
