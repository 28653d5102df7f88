// What the routes in ../api.rs send. Offsets count UTF-8 bytes.

interface Span {
  start: number;
  end: number;
}

interface Edit extends Span {
  text: string;
  placeholder?: boolean;
  lossy?: boolean;
}

interface Fix {
  distance: number;
  edits: Edit[];
  confidence?: number;
}

/** With both `builtin` and `grammar`, the grammar takes the place of the built-in language's own. */
interface Query {
  builtin?: string;
  grammar?: string;
  notation?: string;
  schema?: string;
  text: string;
  hole: string;
  engine: string;
  edits: number | null;
}

interface OfferedNotation {
  extension: string;
  lexer: boolean;
}

interface Example {
  name: string;
  notation: string;
  grammar: string;
  inputs: string[];
}

interface Remark extends Span {
  message: string;
}

/** Any route's reply when the grammar does not load or a limit is passed. */
interface Refusal {
  message: string;
  faults?: Remark[];
  fixes?: Fix[];
}

interface Results {
  task: "complete" | "repair";
  milliseconds: number;
  lints: Remark[];
  status: "valid" | "found" | "none";
  exhaustive: boolean;
  stopped?: boolean;
  results: Fix[];
  errors?: (Remark & { line: number; column: number })[];
  notes?: string[];
  foreign?: string;
  /** What became of the grammar, if that is not what was asked for. */
  warning?: string | null;
}

/** Trees, flattened so that each node comes after its parent. */
interface Forest {
  valid: boolean;
  nodes: (Span & { label: string; token: boolean; parent: number | null })[];
}

interface Pass {
  name: string;
  clauses: number;
  /** The start, the end and the number of live nonterminals of each cell that has any. */
  cells: [number, number, number][];
}

interface Matrix {
  passes: Pass[];
}
