import path from "node:path";
import { ENGINE_RULES } from "../engine/rule.js";
import type { RuleDescription } from "../formatters/formatter.js";
import { packagedFile } from "../project/installation.js";
import { rules } from "../../rules/index.js";
import { rulePageUrl } from "./rule-page.js";

export { rulePageUrl };

/** Every rule that a finding can name, with its page, whose relative links would lead nowhere outside the package. */
export function describeRules(): RuleDescription[] {
  return [...rules, ...ENGINE_RULES].map(({ id, summary }) => ({
    id,
    summary,
    url: rulePageUrl(id),
    page: packagedFile(`docs/rules/${id}.md`)
      .replace(/\/\/ expect: .*/g, "// reported")
      .replace(
        /\[([^\]]+)\]\(([^)]+\.md)[^)]*\)/g,
        (_, text: string, target: string) => `${text} (${path.posix.join("docs/rules", target)})`,
      ),
  }));
}
