# The project's own install is used: pre-commit's node language cannot build a package from source.
- id: serlint
  name: serlint
  description: Find the mistakes that make a TypeScript class lose data when it is serialized.
  language: system
  entry: npx --no -- serlint --staged
  files: \.([cm]?ts|tsx)$
  always_run: true
  require_serial: true
