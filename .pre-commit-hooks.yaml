# The project's own install is used: pre-commit's node language cannot build a package from source.
- id: serlint
  name: serlint
  description: Find the mistakes that make a TypeScript class lose data when it is serialized.
  language: system
  entry: >-
    sh -c 'if [ -f .pnp.cjs ]; then exec yarn run --binaries-only serlint --staged "$@";
    elif [ -x node_modules/.bin/serlint ]; then exec node_modules/.bin/serlint --staged "$@";
    else exec npx --no --offline -- serlint --staged "$@"; fi' serlint
  files: \.([cm]?ts|tsx)$
  always_run: true
  require_serial: true
