import type { Library } from "../library.js";
import type { Adapter } from "./adapter.js";
import { OPT_OUT } from "./advice.js";
import { describeClass } from "./classes.js";
import { MemberReader } from "./members.js";
import type { Scope } from "./sites.js";

export function defineAdapter<Project = undefined>(adapter: Adapter<Project>): Library {
  const { name, api, format, decorators, usage, calls, methods, statics, remedies } = adapter;
  return {
    ...{ usage, calls, methods, statics, remedies },
    format: { library: name, optOut: OPT_OUT, ...format },
    packages: api.packages,
    read(model, usages) {
      const scope: Scope<Project> = {
        model,
        usages,
        project: adapter.study?.(model, usages) as Project,
        decoratorsOn: (member) => api.decorators(member, ...decorators.members),
      };
      const reader = new MemberReader(adapter, scope);
      return (cls, inherited) => {
        const marker = decorators.markers && api.decorator(cls, ...decorators.markers);
        const isDecorated = marker !== undefined || cls.members.some((member) => scope.decoratorsOn(member).length > 0);
        const site = { ...scope, cls, inherited, marker, isDecorated };
        const isConcerned = adapter.concerns?.(site) ?? (isDecorated || inherited !== undefined);
        return isConcerned ? describeClass(adapter, reader, site) : undefined;
      };
    },
  };
}
