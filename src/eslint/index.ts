import type { ESLint, Linter, Rule } from "eslint";
import { ENGINE_RULES } from "../engine/rule.js";
import type { Severity } from "../formatters/report.js";
import { VERSION } from "../project/installation.js";
import { rules } from "../../rules/index.js";
import { eslintRule } from "./rule.js";

interface Plugin extends ESLint.Plugin {
  meta: { name: string; version: string };
  rules: Record<string, Rule.RuleModule>;
}

const ALL_RULES = [...rules, ...ENGINE_RULES];

function pluginFor(name: string, severity: Severity): Plugin {
  return {
    meta: { name, version: VERSION },
    rules: Object.fromEntries(ALL_RULES.map((rule) => [rule.id, eslintRule(rule, severity)])),
  };
}

function levels({ meta }: Plugin, level: Linter.RuleSeverity): Linter.RulesRecord {
  return Object.fromEntries(ALL_RULES.map(({ id }) => [`${meta.name}/${id}`, level]));
}

// ESLint gives all of a rule's findings one severity, so serlint's warnings need rules of their own.
const errors = pluginFor("serlint", "error");
const warnings = pluginFor("serlint-warn", "warning");

/** It names no `files`, which would make ESLint open TypeScript that it may have no parser for. */
const recommended: Linter.Config = {
  name: "serlint/recommended",
  plugins: { [errors.meta.name]: errors, [warnings.meta.name]: warnings },
  rules: { ...levels(errors, "error"), ...levels(warnings, "warn") },
};

const plugin: Plugin & { configs: { recommended: Linter.Config } } = Object.assign(errors, {
  configs: { recommended },
});

export default plugin;
