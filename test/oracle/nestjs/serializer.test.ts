import { ClassSerializerInterceptor, type ExecutionContext, type Type } from "@nestjs/common";
import { Reflector } from "@nestjs/core";
import { lastValueFrom, of } from "rxjs";
import { expect, test } from "vitest";
import { lintAndLoad } from "./batch.js";

const INTERCEPTOR = "@UseInterceptors(ClassSerializerInterceptor)";

const EXCLUSIONS = ["@Exclude()", "@Exclude({ toPlainOnly: true })"];
const OWNERS = ["class User { $ }", "class Account { $ }\nclass User extends Account {}"];
const PLACES = ["nowhere", "class", "method"];
const RESULTS = [
  "user",
  "[user]",
  "({ user })",
  "Promise.resolve(user)",
  "new Team()",
  "({ ...user })",
  "[{ ...user }]",
  "({ data: { ...user } })",
  "({ ...user, password: undefined })",
  "({ name: user.name })",
  "instanceToPlain(user)",
];

const sources = EXCLUSIONS.flatMap((exclusion) =>
  OWNERS.flatMap((owner) =>
    PLACES.flatMap((place) =>
      RESULTS.map(
        (result) => `import { ClassSerializerInterceptor, Controller, Get, UseInterceptors } from "@nestjs/common";
import { Exclude, instanceToPlain } from "class-transformer";
${owner.replace("$", `name = "Ann"; ${exclusion} password = "secret";`)}
class Team { lead = new User(); }
@Controller() ${place === "class" ? INTERCEPTOR : ""}
export class Users {
  @Get() ${place === "method" ? INTERCEPTOR : ""}
  find() { const user = new User(); return ${result}; }
}`,
      ),
    ),
  ),
);

async function responseOf(controller: Type<{ find: () => unknown }>) {
  const instance = new controller();
  const result = await instance.find();
  if (![controller, instance.find].some((target) => Reflect.hasMetadata("__interceptors__", target))) return result;
  const context = { getHandler: () => instance.find, getClass: () => controller } as unknown as ExecutionContext;
  const interceptor = new ClassSerializerInterceptor(new Reflector());
  // Nest 12 gives a promise here.
  return lastValueFrom<unknown>(await Promise.resolve(interceptor.intercept(context, { handle: () => of(result) })));
}

test("serlint reports a leak exactly when an excluded member goes out", async () => {
  const disagreements: string[] = [];
  let leaks = 0;
  for (const { source, exports, findings } of await lintAndLoad<{ Users: Type<{ find: () => unknown }> }>(sources)) {
    const isLeaked = JSON.stringify(await responseOf(exports.Users)).includes("secret");
    if (isLeaked) leaks++;
    if (isLeaked !== findings.some(({ rule }) => rule === "no-leaked-member"))
      disagreements.push(`${isLeaked ? "missed" : "false alarm"}: ${source.split("\n").slice(2).join(" ")}`);
  }
  expect(disagreements).toEqual([]);
  expect(leaks).toBeGreaterThan(sources.length / 4);
});
