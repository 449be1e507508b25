import { lookUp } from "../support/collections.js";
import type { MethodPair } from "../model/effects.js";
import type { DeclarationId } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Project } from "../project/project.js";
import type { CallTable } from "../usage/calls.js";
import { Resolver } from "./resolver.js";
import { idOf } from "./syntax.js";
import type { Gate } from "../boundaries/table.js";
import type { Origin } from "../model/source.js";

/** What extraction has to know of the libraries and the configuration. */
export interface Vocabulary {
  /** Each library package, with the names that make up its API. */
  packages: Readonly<Record<string, readonly string[]>>;
  /** The frameworks among them. */
  hosts: Readonly<Record<string, readonly string[]>>;
  /** The calls that read and write, as `package name`. */
  usage: CallTable;
  /** The functions and methods whose calls are evidence; `#name` is a method, and `=name` a setting, of any object. */
  calls: ReadonlySet<string>;
  /** Methods of any object, as `.name`, that are evidence when their subject is a class of the project. */
  methods?: CallTable;
  /** Constants that make the object literal around them evidence. */
  tokens: readonly string[];
  /** Functions that apply all the decorators that they are given. */
  combinators: readonly string[];
  /** Static properties that a library reads as a schema. */
  statics: readonly string[];
  pairs: readonly MethodPair[];
  gates: readonly Gate[];
  /** Whether a package's decorators leave serialization as it is. */
  isBystander: (packageName: string) => boolean;
  /** Whether no adapter reads a decorator's arguments. */
  hasIdleArguments: (origin: Origin) => boolean;
}

/** The state of one file's extraction. */
export class Context {
  readonly resolver: Resolver;
  /** The classes and enums that the code at hand has mentioned. */
  mentioned = new Set<DeclarationId>();
  /** How many types were left unresolved that the checker might decide. */
  undecidedTypes = 0;

  constructor(
    readonly project: Project,
    readonly vocabulary: Vocabulary,
    readonly usesChecker: boolean,
  ) {
    this.resolver = this.newResolver();
  }

  newResolver(): Resolver {
    return new Resolver(this.project, {
      has: (name) => this.isLibrary(name),
      isApi: (packageName, name) => lookUp(this.vocabulary.packages, packageName)?.includes(name) ?? false,
    });
  }

  isLibrary(packageName: string): boolean {
    return Object.hasOwn(this.vocabulary.packages, packageName);
  }

  /** Notes that the result depends on a function's body, or on a position, in a node's file. */
  enter(node: Ts.Node): void {
    this.project.enter(node.getSourceFile().fileName);
  }

  /** The id of a class or enum, noting that its file has to be extracted too. */
  refer(declaration: Ts.Node): DeclarationId {
    if (!ts.isSourceFile(declaration.parent)) this.enter(declaration);
    const id = idOf(declaration);
    this.mentioned.add(id);
    return id;
  }

  /** Keeps what one step mentions apart from the rest. */
  withMentions<Result>(step: () => Result): { result: Result; mentions: DeclarationId[] } {
    const outer = this.mentioned;
    this.mentioned = new Set();
    try {
      return { result: step(), mentions: [...this.mentioned] };
    } finally {
      this.mentioned = outer;
    }
  }
}
