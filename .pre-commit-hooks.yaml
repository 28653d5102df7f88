- id: spackle-check
  name: spackle check
  description: Reports the syntax errors of Python, notebook and JSON files.
  entry: spackle check auto
  language: rust
  files: \.(py|pyi|ipynb|json|jsonc|jsonl|ndjson)$
  require_serial: true
- id: spackle-repair
  name: spackle repair
  description: Applies the likeliest fix to Python, notebook and JSON files, unless it loses or invents text.
  entry: spackle repair auto --write
  language: rust
  files: \.(py|pyi|ipynb|json|jsonc|jsonl|ndjson)$
  require_serial: true
