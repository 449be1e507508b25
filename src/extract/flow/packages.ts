/** Database clients, whose rows hold real Dates. */
export const STORES =
  /^(?:typeorm|@mikro-orm\/.+|mongoose|mongodb|@prisma\/client|sequelize(?:-typescript)?|knex|objection|kysely|drizzle-orm|pg|mysql2?)$/;

/** HTTP clients, whose responses hold parsed JSON under `PARSED_PARTS`. */
export const HTTP_CLIENTS = /^(?:axios|@nestjs\/axios|got|ky|superagent|supertest|express|fastify|koa)$/;
export const PARSED_PARTS = ["data", "body"];

export const UTILITIES = /^(?:lodash(?:-es)?|underscore|ramda|es-toolkit|rxjs)$/;

/** Functions of those utilities, and standard ones, whose result holds what their first argument does. */
export const KEEPS_ARGUMENT = new Set([
  ...["omit", "omitBy", "pick", "pickBy", "clone", "cloneDeep", "filter", "reject", "compact", "uniq", "uniqBy"],
  ...["sortBy", "orderBy", "take", "firstValueFrom", "lastValueFrom", "of"],
  ...["Promise.all", "Promise.resolve", "Object.freeze", "Array.from"],
]);

/** Methods of a list that give a list of the same items, one item, or what their callback returns. */
export const KEEPS_ITEMS = new Set(["filter", "slice", "sort", "toSorted", "reverse", "toReversed", "concat"]);
export const PICKS_ITEM = new Set(["find", "findLast", "at", "pop", "shift"]);
export const MAPS_ITEMS = new Set(["map", "flatMap"]);
/** Those whose callback is given each item first. */
export const VISITS_ITEMS = new Set([...MAPS_ITEMS, "forEach", "filter", "find", "findLast", "some", "every", "sort"]);

/** Types whose `data` is their first type argument. */
export const ENVELOPES = /^(?:Job|MessageEvent)$/;
