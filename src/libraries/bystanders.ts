import type { Origin } from "../model/source.js";

/**
 * Packages whose decorators neither register a member with a serialization library nor add a validator or transform.
 * A name that ends in `/` stands for its whole scope. Those that do add some, such as nestjs-i18n, nestjs-form-data,
 * the nestjs-query packages and the extensions of class-validator, must stay out.
 */
const BYSTANDERS = {
  documentation: "class-validator-jsonschema routing-controllers-openapi tsoa @tsoa/ fabric-contract-api",
  graphql: "type-graphql typegraphql-nestjs",
  databases: `typeorm typeorm-transactional typeorm-transactional-cls-hooked @mikro-orm/ mikro-orm sequelize-typescript
    @sequelize/ @typegoose/ typegoose nestjs-typegoose @adonisjs/lucid @nozbe/watermelondb @loopback/repository
    @aws/dynamodb-data-mapper-annotations fireorm @nestjs/mongoose`,
  state: "mobx mobx-react mobx-utils @ngxs/ @ngrx/ vuex-class vuex-module-decorators @glimmer/tracking",
  injection: `inversify @inversifyjs/ inversify-binding-decorators tsyringe typedi typeorm-typedi-extensions
    typescript-ioc injection-js @needle-di/ @loopback/context @loopback/core @tsed/di`,
  interfaces: `@angular/ @ngneat/until-destroy @stencil/core lit lit-element @lit/ @microsoft/fast-element @polymer/
    vue-class-component vue-property-decorator vue-facing-decorator aurelia aurelia-framework @aurelia/ @ember/`,
  servers: `@nestjs/ @nestjs-cls/ nestjs-cls nestjs-pino nest-winston nest-commander nestjs-console @sentry/
    @golevelup/nestjs-rabbitmq @willsoto/nestjs-prometheus`,
  mapping: "@automapper/",
  methods: "autobind-decorator bind-decorator typescript-memoize lodash-decorators",
};

/** What they do shapes the reading and writing of a class. */
const PARTICIPANTS = new Set(
  ["common", "core", "mapped-types", "class-transformer", "class-validator"].map((name) => `@nestjs/${name}`),
);

const DATABASES = BYSTANDERS.databases.split(/\s+/);
const NAMES = new Set(Object.values(BYSTANDERS).flatMap((names) => names.split(/\s+/)));

/** Whether a package's decorators map a class to a database. */
export function isDatabase(packageName: string): boolean {
  return DATABASES.some((name) => (name.endsWith("/") ? packageName.startsWith(name) : name === packageName));
}

/** Whether a package's decorators leave serialization as it is. */
export function isBystander(packageName: string): boolean {
  const scope = packageName.slice(0, packageName.indexOf("/") + 1);
  return (NAMES.has(packageName) || NAMES.has(scope)) && !PARTICIPANTS.has(packageName);
}

/** What wires an application together names all its classes, and following that would parse them all. */
export function hasIdleArguments({ package: packageName, name }: Origin): boolean {
  if (packageName === "@nestjs/common") return /^(?:Module|UseGuards|UseFilters|Inject|Catch|SetMetadata)$/.test(name);
  if (packageName === "@nestjs/swagger") return /^Api(?:\w*Response|Operation|Tags|Query|Param|Body)$/.test(name);
  return isBystander(packageName) && !isDatabase(packageName) && !/graphql/.test(packageName);
}
