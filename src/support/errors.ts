/** A problem with what the user gave: a flag, a path, a file. It is shown without a stack trace. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    message: string,
    readonly help?: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
