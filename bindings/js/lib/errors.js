// The errors that the package throws.

export class SpackleError extends Error {
  name = "SpackleError";
}

export class UsageError extends SpackleError {
  name = "UsageError";
}

export class GrammarError extends SpackleError {
  name = "GrammarError";
  file = "";
  /** @type {import("./index.js").Diagnostic[]} */
  diagnostics = [];
}

export class ModelError extends SpackleError {
  name = "ModelError";
}

export class LimitError extends SpackleError {
  name = "LimitError";
}

export class RepairError extends SpackleError {
  name = "RepairError";
}

/** @param {{ kind: string, message: string, file?: string, diagnostics?: unknown[] }} fault an error of the library */
export function errorFor({ kind, message, file, diagnostics }) {
  if (kind === "grammar") return Object.assign(new GrammarError(message), { file, diagnostics });
  if (kind === "model") return new ModelError(message);
  return kind === "limit" ? new LimitError(message) : new UsageError(message);
}
