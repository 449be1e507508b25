import type { PlacedBreak } from "../model/contract.js";

/** A break in a request or response body: nothing is stored, and it is the clients that still use the old shape. */
export function forClients<Found extends PlacedBreak>(found: Found): Found {
  const reword = (text: string): string =>
    text.replace(/`[^`]*`|\b(?:its )?(?:stored|old) data\b|\bstored\b/g, (words) =>
      words.startsWith("`") ? words : words === "stored" ? "sent" : "existing clients' data",
    );
  const message = reword(found.message);
  return {
    ...found,
    affectsClients: true,
    message: message.includes("clients") ? message : `${message}, which breaks existing clients`,
    help: reword(found.help),
  };
}
