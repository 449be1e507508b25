import { emptyFile, failedFile, type FileModel } from "../model/classes.js";

/** Measured on classes that each have a decorator, a writer and a reader. */
const HEAP_PER_CLASS = 25 * 1024;

/** A refusal for a file whose classes would exhaust the heap, which would end the run with nothing reported. */
export function refusalOf(path: string, classes: number, heapLimit: number): FileModel | undefined {
  const limit = Math.floor(heapLimit / HEAP_PER_CLASS / 1000) * 1000;
  if (classes <= limit) return undefined;
  const heap = `a heap of ${Math.round(heapLimit / 2 ** 20)} MB, which --max-old-space-size in NODE_OPTIONS raises`;
  return failedFile(emptyFile(path), {
    line: 1,
    column: 1,
    message: `the file has ${classes} classes, more than the limit of ${limit} for ${heap}`,
  });
}
