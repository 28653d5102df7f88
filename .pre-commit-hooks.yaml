- id: spackle-check
  name: spackle check
  description: Reports the syntax errors of Python, notebook and JSON files.
  entry: spackle check auto
  language: rust
  files: \.(py|pyi|ipynb|json|json5|jsonc|jsonl|ndjson)$
  require_serial: true
- id: spackle-fix
  name: spackle fix
  description: Mends the Python, notebook and JSON files whose repair is sure, and reports the errors of the others.
  entry: spackle fix
  language: rust
  files: \.(py|pyi|ipynb|json|json5|jsonc|jsonl|ndjson)$
  require_serial: true
- id: spackle-repair
  name: spackle repair
  description: Applies the likeliest fix to Python, notebook and JSON files, if it is sure and loses nothing.
  entry: spackle repair auto --write --min-confidence 0.9
  language: rust
  files: \.(py|pyi|ipynb|json|json5|jsonc|jsonl|ndjson)$
  require_serial: true
