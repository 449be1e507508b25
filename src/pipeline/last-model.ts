import { isDeepStrictEqual } from "node:util";
import type { FileModel } from "../model/classes.js";
import type { Model, ProjectFacts } from "../model/model.js";

/** All that a model is made from. */
export interface Ingredients {
  /** Whatever decides the libraries. */
  configuration: string;
  files: FileModel[];
  facts: ProjectFacts;
}

interface Fact {
  name: keyof ProjectFacts;
  args: unknown[];
  answer: unknown;
}

/** Spares describing every class again after an edit that changes none of the ingredients, as most keystrokes do. */
export class LastModel {
  private last?: { model: Model; from: Ingredients; asked: Map<string, Fact> };

  reuseOr(ingredients: Ingredients, build: (facts: ProjectFacts) => Model): Model {
    const { last } = this;
    if (
      last &&
      last.from.configuration === ingredients.configuration &&
      isDeepStrictEqual(last.from.files, ingredients.files) &&
      [...last.asked.values()].every(({ name, args, answer }) =>
        isDeepStrictEqual(ask(ingredients.facts, name, args), answer),
      )
    ) {
      Object.assign(last.from, ingredients);
      return last.model;
    }
    const [from, asked] = [{ ...ingredients }, new Map<string, Fact>()];
    // A model keeps asking while rules run, so each question goes to the latest facts and is noted for the next run.
    const recording = new Proxy(from.facts, {
      get:
        (_, name: keyof ProjectFacts) =>
        (...args: unknown[]): unknown => {
          const answer = ask(from.facts, name, args);
          asked.set(JSON.stringify([name, args]), { name, args, answer });
          return answer;
        },
    });
    this.last = { model: build(recording), from, asked };
    return this.last.model;
  }
}

function ask(facts: ProjectFacts, name: keyof ProjectFacts, args: unknown[]): unknown {
  return (facts[name] as (...args: unknown[]) => unknown).apply(facts, args);
}
