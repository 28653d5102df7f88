- id: spackle-check
  name: spackle check
  description: Reports the syntax errors of Python and JSON files.
  entry: spackle check auto
  language: rust
  types_or: [python, json]
  files: \.(py|pyi|json)$
  require_serial: true
- id: spackle-repair
  name: spackle repair
  description: Applies the likeliest fix to Python and JSON files that do not parse.
  entry: spackle repair auto --write
  language: rust
  types_or: [python, json]
  files: \.(py|pyi|json)$
  require_serial: true
