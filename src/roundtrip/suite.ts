// Picks each test's values, and tells a value that a class refuses, which is a skip, from lost data, which is a failure.
import { build, checkField, checkSamples, type Format } from "./support.js";

/** Gets a number that differs from call to call, so that swapped values show. */
type Factory = (n: number) => unknown;

/** By type or by "Class.member". A list holds the variants of a class whose fields are never all set at once. */
export type Samples = Record<string, Factory | Factory[]>;

type Fields = Record<string, () => unknown>;

export interface Plan<Value> extends Format<Value> {
  /** The class's key in the samples file. */
  type: string;
  create(): Value;
  fields: Fields;
  /** Each is set only in its own test. */
  optional?: Fields;
  /** Fields that are written only in some states of the instance. */
  conditional?: string[];
  /** Each field is written by itself, so what becomes of one does not depend on the others. */
  isKeyed?: boolean;
  /** Keys that the writer may wrap its output in, and that a dispatcher takes off before it calls the reader. */
  tags?: string[];
}

export interface Checks {
  field(name: string): void;
  storedSamples(folder: string, optional?: string[]): void;
}

interface Test {
  (name: string, body: () => void): unknown;
  /** Every runner has it, but older types of `node:test` do not list it. */
  skip?(name: string, body: () => void): unknown;
}

class Signal extends Error {
  constructor(message: string) {
    super(message);
    // Under target ES5, `instanceof` would not see a subclass of Error.
    Object.setPrototypeOf(this, new.target.prototype);
  }
}

/** One of the user's own factories threw, which no skip should hide. */
class Broken extends Signal {}

/** A test cannot tell anything with the values at hand. */
class Unfit extends Signal {}

/** The writer or the reader threw. */
class Refusal extends Signal {}

export function todo(reason: string): never {
  throw new Unfit(reason);
}

function supply(key: string, reason: string): Unfit {
  return new Unfit(`supply ${JSON.stringify(key)} in serlint-samples.ts: ${reason}`);
}

function wrapped(tag: string): Unfit {
  return new Unfit(`no round trip on its own: a dispatcher takes off the key ${JSON.stringify(tag)} for the reader`);
}

function tagOf(plan: { tags?: string[] }, stored: unknown): string | undefined {
  return plan.tags?.find((tag) => Object.keys(Object(stored) as object).join() === tag);
}

function messageOf(error: unknown): string {
  return String((Object(error) as { message?: unknown }).message ?? error).split("\n")[0] ?? "";
}

function thrownBy(run: () => unknown): Error | undefined {
  try {
    run();
    return undefined;
  } catch (error) {
    return error as Error;
  }
}

/** The user's samples, with serlint's made-up values behind them. */
export class Sampler {
  private count = 0;
  /** The members whose made-up values are in use, and go through code that may expect others. */
  private guesses: string[] = [];
  private readonly supplied = new WeakSet<object>();

  constructor(
    private readonly samples: Samples,
    private readonly test: Test,
  ) {}

  /** The user's value for a type, else the made-up one. */
  readonly given = <Value = never>(key: string, makeUp?: () => Value): Value => {
    const [factory] = this.factories(key);
    if (factory) return this.call(key, factory) as Value;
    if (!makeUp) throw supply(key, "serlint cannot make one");
    try {
      const value = makeUp();
      for (const name of Object.keys(Object(value) as object)) {
        const own = this.memberKey(key, value as object, name);
        if (own) Reflect.set(value as object, name, this.given(own));
      }
      return value;
    } catch (error) {
      throw error instanceof Unfit || error instanceof Broken ? error : supply(key, messageOf(error));
    }
  };

  /** A made-up value for a member that the project's own code converts. */
  readonly guess = (key: string, value: unknown): unknown => {
    if (this.factories(key).length > 0) return this.given(key);
    if (!this.isSupplied(value)) this.guesses.push(key);
    return value;
  };

  readonly suite = <Value extends object>(plan: Plan<Value>): Checks => ({
    field: (name) => this.register(name, () => this.checkWrapped(plan, name)),
    storedSamples: (folder, optional = []) => this.checkStored(plan, folder, optional),
  });

  private factories(key: string): Factory[] {
    return Object.keys(this.samples).includes(key) ? ([] as Factory[]).concat(this.samples[key] ?? []) : [];
  }

  private isSupplied(value: unknown): boolean {
    return ([] as unknown[]).concat(value).every((item) => this.supplied.has(item as object));
  }

  private call(key: string, factory: Factory): unknown {
    try {
      const value = factory(3 + (this.count++ % 97));
      if (Object(value) === value) this.supplied.add(value as object);
      return value;
    } catch (error) {
      throw new Broken(`${JSON.stringify(key)} in serlint-samples.ts throws: ${messageOf(error)}`);
    }
  }

  /** The entry for a member, under the class or one of its bases. */
  private memberKey(type: string, instance: object, name: string): string | undefined {
    const owners = [type];
    for (let at: object | null = instance; (at = Reflect.getPrototypeOf(at));) owners.push(at.constructor.name);
    return owners.map((owner) => `${owner}.${name}`).find((key) => this.factories(key).length > 0);
  }

  /** Not every runner can skip a test that has started, so each is tried once beforehand. */
  private register(name: string, trial: () => void, check = trial): void {
    const run = (body: () => void) => (): void => {
      this.count = 0;
      body();
    };
    const error = thrownBy(run(trial));
    if (error instanceof Unfit && this.test.skip) this.test.skip(`${name} (${error.message})`, () => undefined);
    else this.test(name, run(check));
  }

  /** An instance with made-up values in some of its fields. */
  private sample<Value extends object>(plan: Plan<Value>, names: string[]): Value {
    const instance = this.given(plan.type, () => plan.create());
    this.guesses = [];
    const makers = { ...plan.fields, ...plan.optional };
    const values = names.map((name): [string, unknown] => {
      const key = this.memberKey(plan.type, instance, name) ?? `${plan.type}.${name}`;
      // The tested field comes last, and in a keyed format only its own guesses matter.
      if (plan.isKeyed) this.guesses = [];
      return [name, this.factories(key).length > 0 ? this.given(key) : makers[name]?.()];
    });
    return this.given(plan.type, () => build(instance, Object.fromEntries(values)));
  }

  /** The user's own instances of the class, of which the tested fields are compared. */
  private variants<Value extends object>(plan: Plan<Value>): Value[] {
    return this.factories(plan.type).map((factory) => this.call(plan.type, factory) as Value);
  }

  /** What survives once the dispatcher's key is taken off is not lost, and what does not is. */
  private checkWrapped<Value extends object>(plan: Plan<Value>, name: string): void {
    const direct = thrownBy(() => this.checkField(plan, name));
    if (direct === undefined) return;
    let tag: string | undefined;
    const read = (stored: never): unknown => {
      tag = tagOf(plan, stored);
      return plan.read(tag ? stored[tag] : stored);
    };
    this.count = 0;
    const opened = plan.tags ? thrownBy(() => this.checkField({ ...plan, tags: [], read }, name)) : direct;
    throw !tag || opened instanceof Unfit ? direct : (opened ?? wrapped(tag));
  }

  private checkField<Value extends object>(plan: Plan<Value>, name: string): void {
    const variants = this.variants(plan);
    if (variants.length > 0) {
      const holders = variants.filter((variant) => (Reflect.get(variant, name) ?? null) !== null);
      if (holders.length === 0) throw supply(plan.type, `no variant sets ${name}`);
      for (const holder of holders) checkField(guarded(plan), holder, name);
      return;
    }
    const isVerdict = (error: unknown): boolean => !(error instanceof Unfit || error instanceof Refusal);
    const trip = (names: string[]): Error | undefined => {
      const error = thrownBy(() => checkField(guarded(plan), this.sample(plan, names), name));
      if (error === undefined || error instanceof Signal) return error;
      if (plan.conditional?.includes(name))
        return supply(plan.type, `${name} comes back changed, and may depend on other fields`);
      const guess = this.guesses[0];
      return guess === undefined ? error : supply(guess, "the made-up value comes back changed, and may not be valid");
    };
    const others = Object.keys(plan.fields).filter((other) => other !== name);
    const whole = trip([...others, name]);
    // Another field may be what is in the way.
    const alone = isVerdict(whole) ? whole : trip([name]);
    if (alone === undefined) return;
    if (isVerdict(whole) || (isVerdict(alone) && plan.isKeyed)) throw alone;
    if (alone instanceof Unfit) throw alone;
    // A converter may throw on a field that is unset, so all but one of the others are tried too.
    for (const left of plan.isKeyed ? others : []) {
      const outcome = trip([...others.filter((other) => other !== left), name]);
      if (outcome === undefined) return;
      if (isVerdict(outcome)) throw outcome;
    }
    if (!(alone instanceof Refusal) || thrownBy(() => accept(plan, this.sample(plan, []))))
      throw whole instanceof Unfit ? whole : supply(plan.type, messageOf(whole));
    const sent = this.sample(plan, [name]);
    const isUsers = this.memberKey(plan.type, sent, name) ?? this.isSupplied(Reflect.get(sent, name));
    throw isUsers ? alone : supply(`${plan.type}.${name}`, alone.message);
  }

  private checkStored<Value extends object>(plan: Plan<Value>, folder: string, optional: string[]): void {
    const required = Object.keys(plan.fields);
    const accepted = (names: string[]): Value => {
      this.count = 0;
      const [own] = this.variants(plan);
      const refusal = own && thrownBy(() => accept(plan, own));
      if (refusal instanceof Unfit) throw refusal;
      if (own) return withFields(own, [...required, ...Object.keys(plan.optional ?? {})]);
      const sent = this.sample(plan, names);
      const error = thrownBy(() => accept(plan, sent));
      if (error) throw error instanceof Refusal ? supply(plan.type, error.message) : error;
      return sent;
    };
    const fits = (name: string): boolean => required.includes(name) || !thrownBy(() => accepted([...required, name]));
    const best = (): Value => accepted([...required, ...optional].filter(fits));
    const check = (): void => {
      const unfit = thrownBy(best);
      if (!(unfit instanceof Unfit)) return checkSamples(guarded(plan), best(), folder);
      // What is already stored has to stay readable, even when no new sample can be made.
      const blank = {} as Value;
      const write = (value: Value): unknown => (value === blank ? todo(unfit.message) : guarded(plan).write(value));
      checkSamples({ ...guarded(plan), write }, blank, folder);
    };
    this.register("stored samples", () => (thrownBy(best) instanceof Unfit ? check() : undefined), check);
  }
}

/** Says which fields of the user's instance are compared. */
function withFields<Value extends object>(instance: Value, names: string[]): Value {
  const values = names.filter((name) => name in instance).map((name) => [name, Reflect.get(instance, name)]);
  return Object.isFrozen(instance) ? instance : build(instance, Object.fromEntries(values) as object);
}

/** Throws unless the value can be written and read, whatever comes back. */
function accept<Value extends object>(plan: Plan<Value>, sent: Value): void {
  const error = thrownBy(() => checkField(guarded(plan), sent, ""));
  const tag = error instanceof Refusal && !thrownBy(() => plan.write(sent)) && tagOf(plan, plan.write(sent));
  if (error) throw tag ? wrapped(tag) : error;
}

function guarded<Value extends object>(plan: Plan<Value>): Format<Value> {
  const guard = (action: string, run: () => unknown): unknown => {
    try {
      return run();
    } catch (error) {
      if (error instanceof Unfit || error instanceof Broken) throw error;
      throw new Refusal(`${action} throws: ${messageOf(error)}`);
    }
  };
  return {
    write: (value) => guard("writing", () => plan.write(value)),
    read: (stored) => guard("reading", () => plan.read(stored)),
  };
}

/** A reader may wrap what it has read, as in `{ value, rest }` or `[value, length]`. */
export function unwrap(result: unknown, cls: { prototype: object }): unknown {
  const inside = (value: unknown): unknown[] =>
    ArrayBuffer.isView(value) ? [] : Object.values(Object(value) as object);
  const candidates = [result, ...inside(result), ...inside(result).flatMap(inside)];
  return candidates.find((value) => Object.prototype.isPrototypeOf.call(cls.prototype, value as object)) ?? result;
}

/** For a library that would only log an error. */
export function rethrow(error: unknown): never {
  throw error;
}
