import { EDITS } from "./edits.js";
import { expectSoundness, SCRIPT, type Dice, type Edited, type Subject } from "./harness.js";
import { newWorld, type Class, type Dialect, type Member, type World } from "./world.js";

/** A zero, an empty list and no value are alike, since no stored value is one. */
const TEXT = `const text = (value) => value instanceof Date ? value.toISOString()
  : value && typeof value === "object" && value[Symbol.iterator] ? Array.from(value, text).join()
  : value instanceof ArrayBuffer ? text(new Uint8Array(value)) : String(value || "").replace(/^0$/, "");`;

export function expectSoundLibrary(dialect: Dialect, settings: Omit<Subject, "generate">) {
  const edits = Object.entries({ ...EDITS, ...dialect.edits });
  let old: World | undefined;
  const generate = (dice: Dice): Edited => {
    // Edits that share their first version are cheaper to compile.
    if (!old || dice.oneIn(8)) old = newWorld(dice, dialect);
    const [[edit, apply], world] = [dice.pick(edits), old.copy()];
    apply(world, dice, dialect);
    const [before, after] = [old, world].map((version) => sourceOf(dialect, old!, version));
    return {
      edit,
      before: before + storing(dialect, old),
      after: after === before ? before + storing(dialect, old) : after,
    };
  };
  const compilerOptions = { emitDecoratorMetadata: dialect.needsMetadata === true, ...settings.compilerOptions };
  // The stored instance may happen not to hold the enum.
  return expectSoundness({
    cautious: [...settings.cautious, "adding an enum member"],
    compilerOptions,
    generate,
    quickRuns: 30,
  });
}

function named(world: World, code: string) {
  return code.replace(/\$([A-Z]\w+)/g, (_, role: string) => world.get(role)?.name ?? role);
}

function sourceOf(dialect: Dialect, old: World, world: World) {
  const classes = world.classes.map((cls) => {
    const base = cls.base ? `$${cls.base}` : dialect.root;
    const head = `${cls.isAbstract ? "abstract " : ""}class ${cls.name}${base ? ` extends ${base}` : ""}`;
    const members = cls.members.map((member) => `  ${dialect.member(member, cls, world)}\n`);
    return `${dialect.marker?.(cls, world) ?? ""} ${head} {\n${members.join("")}} ${dialect.trailer?.(cls, world) ?? ""}`;
  });
  const checks = checksOf(dialect, old, world, old.root, world.root, "value");
  return named(
    world,
    `${dialect.header}
enum Level { ${world.levels.join(", ")} }
${classes.join("\n")}
const write = (value: $Root) => ${dialect.write};
const read = (data: any) => ${dialect.read};${SCRIPT}${TEXT}
const leaves = (value) => { const seen = {}; ${checks.join(" ")} return seen; };
function prove({ data, seen }) { for (const [at, leaf] of Object.entries(leaves(read(data)))) assert.equal(leaf, seen[at], at); }
`,
  );
}

/** What is unset is held to what the first version reads for it. */
function storing(dialect: Dialect, world: World) {
  return named(
    world,
    `function stored() { const value = ${instanceOf(dialect, world, world.root)};
  const given = leaves(value), data = write(value);
  return { data, seen: { ...leaves(read(data)), ...Object.fromEntries(Object.entries(given).filter(([, leaf]) => leaf)) } }; }`,
  );
}

function storedIn({ subclasses }: Dialect, world: World, { type: { holds, isList } }: Member) {
  const all = [world.get(holds)!, ...(subclasses && isList ? world.descendants(holds!) : [])];
  const concrete = all.filter((cls) => !cls.isAbstract);
  return isList && concrete.length === 1 ? [...concrete, ...concrete] : concrete;
}

function instanceOf(dialect: Dialect, world: World, cls: Class): string {
  const fields = world.membersOf(cls.role).flatMap((member) => {
    if (member.isUnset) return [];
    if (member.type.value) return `${member.name}: ${member.type.value}`;
    const items = storedIn(dialect, world, member).map((held) => instanceOf(dialect, world, held));
    return `${member.name}: ${member.type.isList ? (dialect.list?.(items.join()) ?? `[${items.join()}]`) : items[0]}`;
  });
  const object = `{ ${fields.join(", ")} }`;
  return dialect.build?.(cls.name, object) ?? `Object.assign(new ${cls.name}(), ${object})`;
}

/** Statements that look for each value of an instance of `stored` in one of `cls`. */
function checksOf(
  dialect: Dialect,
  old: World,
  world: World,
  stored: Class,
  cls: Class,
  path: string,
  at = "",
): string[] {
  const checks = old.membersOf(stored.role).flatMap((before, index) => {
    const members = world.membersOf(cls.role);
    // In another class, the same place stands for the same member.
    const standIn = cls.role !== stored.role && dialect.keys !== "always" && dialect.removesOnPurpose;
    const now = standIn ? members[index] : members.find(({ id }) => id === before.id);
    if (!now) return dialect.removesOnPurpose || before.isUnset ? [] : `assert.fail("${before.name} is gone");`;
    const [value, place] = [`${path}.${now.name}`, `${at}/${before.id}`];
    if (before.type.value) return leafChecks(before, now, value, place);
    if (before.type.isList && !now.type.isList) return 'assert.fail("a list is gone");';
    return storedIn(dialect, old, before).flatMap((held, item) => {
      const isCovered = world.lineage(held.role).some(({ role }) => role === now.type.holds);
      const expected = world.get(isCovered || before.type.holds === now.type.holds ? held.role : now.type.holds);
      if (!expected) return `assert.fail("${held.name} is gone");`;
      return checksOf(
        dialect,
        old,
        world,
        held,
        expected,
        now.type.isList ? `${value}[${item}]` : value,
        `${place}.${item}`,
      );
    });
  });
  return [`assert.ok(${path} instanceof ${cls.name});`, ...checks];
}

function leafChecks(before: Member, { type: { declared } }: Member, value: string, place: string) {
  const leaf = `seen["${place}"] = text(${value});`;
  if (before.isUnset) return leaf;
  if (declared === "Level" && before.type.declared === "Level") return `${leaf} assert.equal(${value}, Level.High);`;
  return /^(?:string|number|boolean)$/.test(declared) ? `${leaf} assert.equal(typeof ${value}, "${declared}");` : leaf;
}
