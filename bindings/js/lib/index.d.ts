// Offsets count UTF-16 units, as JavaScript's strings do. Lines and columns count from 1, and a column is a code point.

export type Status = "valid" | "invalid" | "found" | "none";
export type Task = "complete" | "repair";
/** A JSON Schema, its text, the definition of a tool that holds one, or an object of zod that can write one. */
export type Schema = object | boolean | string;

/** A gap in an array of pieces. */
export interface Gap {
  readonly rule: string | undefined;
}

/** Any text, also none, which may begin or end inside a token; or with `rule`, a text of that rule. */
export function gap(rule?: string): Gap;

/** A text, or an array of its pieces and gaps. In an array, offsets count in the joined pieces. */
export type Porous = string | readonly (string | Gap)[];

export interface Span {
  start: number;
  end: number;
}

/** `input.slice(start, end)` becomes `text`. */
export interface Edit extends Span {
  text: string;
  /** Whether `text` holds an invented name or value. */
  placeholder?: true;
  /** Whether it removes or changes a word, number, string or comment. */
  lossy?: true;
  /** Whether the placeholder is only what a JSON Schema gives: its `default`, or the one value that it allows. */
  fromSchema?: true;
  /** The name of the conversion from a related format that it makes. */
  conversion?: string;
}

/** One way to mend one error, leaving the others alone. */
export interface Fix {
  /** The number of tokens edited. */
  distance: number;
  edits: Edit[];
  /** The chance that this is what the author meant, names and literals aside. An exact engine gives none. */
  confidence?: number;
}

/** One completion or repair of the whole input. */
export interface Suggestion extends Fix {
  text: string;
}

export interface Place extends Span {
  line: number;
  column: number;
  message: string;
}

/** One place where the input leaves the language. */
export interface ErrorPlace extends Place {
  expected: string[];
  /** A shorter way to say `expected`, where that is long. */
  expectedSummary: string[];
  /** Places that help to explain it, such as the bracket that was never closed. */
  related: Place[];
  fixes: Fix[];
}

export interface Outcome {
  /** True only when the answer is proved to be whole. */
  exhaustive: boolean;
  notes: string[];
  /** Whether a deadline or a limit ended the search early. */
  stopped: boolean;
  /** Whether the text, which is JSON, stopped early and was closed. */
  cut?: true;
}

export interface Answer extends Outcome {
  status: Status;
  results: Suggestion[];
  errors: ErrorPlace[];
  /** When holes or gaps cannot be filled: the tokens that already rule it out. */
  conflict?: Span[];
  /** Why the input seems not to be in this language at all. */
  foreign?: string;
}

export interface Tree extends Span {
  label: string;
  isToken: boolean;
  children: Tree[];
}

/** The trees of a valid input, or the well-formed fragments and the errors of an invalid one. */
export interface Parse extends Outcome {
  status: Status;
  trees: Tree[];
  fragments: Tree[];
  errors: ErrorPlace[];
}

export interface Next extends Outcome {
  tokens: string[];
  /** `finished` if the text is a sentence, `open` if text at the caret can make it one, and `dead` if none can. */
  state: "finished" | "open" | "dead" | "unknown";
  /** What can finish a half-typed token: `ue` after `[tr`. */
  endings: string[];
  /** Those of `tokens` that are only names here, as `match` is after `os.` in Python. It is absent if there are none. */
  softKeywords?: string[];
}

/** One fault in a grammar. Its offsets count in the grammar's text. */
export interface Diagnostic extends Span {
  message: string;
  help: string | null;
  fixes: Fix[];
}

/** The SAT formula after one sparsification pass. A cell is a span of tokens, with its live nonterminals. */
export interface PassStatistics {
  name: string;
  variables: number;
  clauses: number;
  cells: { start: number; end: number; live: number }[];
}

/** A condition on results besides the grammar. Holes are numbered from 0, left to right. */
export type Constraint =
  | { kind: "allow" | "forbid"; hole: number; tokens: string[] }
  | { kind: "equal"; first: number; second: number }
  | { kind: "count"; token: string; least: number; most?: number };

export interface Options {
  /** At most this many results. The default is 10. */
  top?: number;
  /** Every result, from an exact engine. */
  all?: boolean;
  /** The radius of a repair. Without it the radius grows until a repair exists, and then by one more edit. */
  maxEdits?: number;
  engine?: "auto" | "chart" | "sat" | "sample";
  /** In milliseconds. On expiry the answer has the results so far, and is marked as stopped. */
  timeout?: number;
  /** The mark of a hole, in place of `_`. */
  hole?: string;
  /** The mark of a gap in a string. `MARK<rule>` is a text of that rule. An array needs no mark. */
  gap?: string;
  /** The most tokens that a gap takes. `count` and `all` need it. */
  maxLength?: number;
  /** Favours edits near this offset. */
  caret?: number;
  /** Only the repairs that have no valid proper sub-patch. */
  minimal?: boolean;
  /** What an edit of each token weighs, in place of 1. */
  costs?: Record<string, number>;
  /** Tokens that stay as they are. */
  lock?: string[];
  /** Names that exist, as targets for misspelt ones. */
  symbols?: string[];
  /** Lets results hold stubs such as `<S>`. */
  stubs?: boolean;
  seed?: number;
  constraints?: Constraint[];
  minConfidence?: number;
  /** Goes on through a long text that seems to be in another language. */
  force?: boolean;
  /** Keeps only the results whose text it finds true. */
  filter?: (text: string) => unknown;
  /** The cost of a result. The lowest comes first. */
  ranker?: (result: Suggestion) => number;
}

export interface Course {
  valid?: string[];
  /** Broken texts, each with its fix. */
  pairs?: [string, string][];
  /** The number of broken texts to make from the valid ones. The default is 10,000. */
  slips?: number;
  seed?: number;
}

declare class Held {
  protected constructor();
  /** Gives its memory back now, rather than when it is collected. */
  free(): void;
}

/** What training learned about a language: statistics of tokens and slips, and no text. */
export class Model extends Held {
  static fromBytes(bytes: Uint8Array): Model;
  /** The contents of a model file, which every later release reads. */
  toBytes(): Uint8Array;
}

/** Completions or repairs, best first, each found when it is asked for. */
export class Results extends Held implements IterableIterator<Suggestion> {
  [Symbol.iterator](): this;
  next(): IteratorResult<Suggestion, undefined>;
  /** Runs the search to its end. The answer has the results that were not yet given out. */
  finish(): Answer;
}

/** A text that is edited and asked about again and again, with the work on it kept. */
export class Document extends Held {
  readonly text: string;
  edit(start: number, end: number, text: string): void;
  /** `valid` or `invalid`; with holes or gaps, `found` if they can be filled and `none` if not. */
  status(): Status;
  check(): Answer;
  complete(): Answer;
  viable(): boolean | undefined;
  next(at?: number): Next;
  repair(): Answer;
}

export interface VocabularyOptions {
  /** The token that ends a text, or several. Those of a tokenizer may be named, as `"</s>"` is. */
  end: number | string | readonly (number | string)[];
  /** Pads the masks, for a model that has more logits than tokens. */
  size?: number;
}

/** The tokens of a language model. Make it once: decoders for one language and one vocabulary share their work. */
export class Vocabulary {
  /** Token `n` has the bytes `pieces[n]`. One that has none is never allowed. */
  constructor(pieces: Iterable<Uint8Array | string>, options: VocabularyOptions);
  /** Reads a byte-level or SentencePiece `tokenizer.json`: its text, its bytes or its value. */
  static fromTokenizer(tokenizer: string | Uint8Array | object, options: VocabularyOptions): Vocabulary;
  readonly size: number;
  readonly ends: readonly number[];
  /** The length of a mask. */
  readonly maskWords: number;
  piece(token: number | bigint): Uint8Array;
  free(): void;
}

export interface DecoderOptions {
  prefix?: string;
  /** What follows the model's text. It may have gaps of its own. */
  suffix?: Porous;
  /** Steers so that the text can end within so many tokens, the end token aside. */
  maxTokens?: number;
}

/**
 * One text that a model writes. A token is allowed if the prefix, the tokens so far, that token, some further text and the
 * suffix make a sentence, and the end if they do with no further text. A call that throws changes nothing.
 */
export class Decoder extends Held {
  readonly vocabulary: Vocabulary;
  /** Token `n` is allowed if `mask[n >> 5] >> (n & 31) & 1`. */
  mask(): Uint32Array;
  fillMask(row: Uint32Array | Int32Array): void;
  allows(token: number | bigint): boolean;
  mayEnd(): boolean;
  /** Throws `UsageError` if the mask forbids the token. After an end token only those come. */
  push(token: number | bigint): void;
  rollback(count?: number): void;
  copy(): Decoder;
  /** A short text after which the end is allowed. It starts inside a character if the last token ends in one. */
  closing(): Uint8Array;
  readonly tokens: number[];
  /** Those of the tokens so far, without the prefix. */
  readonly bytes: Uint8Array;
  readonly isFinished: boolean;
  /** Why a mask may allow a token that leads to no valid text. */
  readonly notes: string[];
}

export class Language extends Held {
  /** In a browser this blocks while the language's file downloads, unless `loadBuiltin` has fetched it. */
  static builtin(name: string): Language;
  static loadBuiltin(name: string): Promise<Language>;
  static builtinNames(): string[];
  /** Reads `text` in the notation that the extension of `fileName` names. */
  static fromSource(fileName: string, text: string): Language;
  /** Reads the grammar or language file `fileName`, which may name the other files. */
  static fromFiles(fileName: string, files: Record<string, string | Uint8Array>): Language;
  static fromCfg(text: string): Language;

  readonly name: string;
  /** The text of the grammar. */
  readonly source: string;
  /** Whether it reads free text, rather than tokens between white space. */
  readonly hasLexer: boolean;
  /** The inputs that a `.cfg` file lists after its rules. */
  readonly samples: string[];

  and(other: Language): Language;
  or(other: Language): Language;
  not(): Language;
  /** The language of another rule of the same grammar. */
  withStart(rule: string): Language;
  /** The language with another text for its grammar. Its language file and model stay. */
  withSource(grammar: string): Language;
  /** The JSON documents that conform to `schema`. */
  withSchema(schema: Schema): Language;
  withModel(model: Model): Language;
  locale(name: string): Language;
  /** What is likely to be a slip in the grammar. */
  lint(): Diagnostic[];

  isValid(text: string): boolean;
  check(text: string, options?: Options): Answer;
  parse(text: string, options?: Options): Parse;
  /** Fills the holes and gaps of `text`: `_` is one token, `_?` one or none, and `gap()` in an array any text. */
  complete(text: Porous, options?: Options): Answer;
  /** Whether some text fits the holes and gaps of `text`. Undefined if none was found, and none is ruled out. */
  viable(text: Porous, options?: Options): boolean | undefined;
  /** Finds the valid texts that `text` is likeliest to stand for, or that are nearest to it. */
  repair(text: string, options?: Options): Answer;
  /** Holds a language model to this language. It throws if nothing fits between the prefix and the suffix. */
  decoder(vocabulary: Vocabulary, options?: DecoderOptions): Decoder;
  completions(text: Porous, options?: Options): Results;
  repairs(text: string, options?: Options): Results;
  /** The tokens that can stand at the offset `at`, or else at the end. */
  next(text: Porous, at?: number, options?: Options): Next;
  /** The number of distinct completions or repairs. Unless it is `exact`, it is an upper bound or of `sequences` of tokens. */
  count(text: Porous, options?: Options & { task?: Task }): { value: bigint; exact: boolean; sequences?: true };
  /** Draws `top` results: uniformly for holes, and of varied lengths for gaps. The default text is one gap. */
  sample(text?: Porous, options?: Options & { task?: Task }): Answer;
  /** The SAT formula of a question, and its size after each pass. */
  dimacs(text: string, options?: Options & { task?: Task }): string;
  passes(text: string, options?: Options & { task?: Task }): PassStatistics[];
  /** The option `gap` marks its gaps. */
  document(text: string, options?: Options): Document;
  train(course: Course): Model;
}

export interface JsonOptions {
  /** It guides the repair, and the result conforms to it. */
  schema?: Schema;
  minConfidence?: number;
  /** In milliseconds. */
  timeout?: number;
  /** Refuses a repair that loses or invents anything, and a text that is cut short. */
  strict?: boolean;
  /** Lets a value be made up that the schema demands and does not give as its `default` or `const`. */
  placeholders?: boolean;
}

/** One change of a `JsonStream`. */
export interface JsonChange {
  /** The index of the document. */
  document: number;
  /** The keys and indices that lead from the document to the value. */
  path: (string | number)[];
  kind: "set" | "append" | "done" | "violation";
  /** What the value is set to, what is appended to the string, or the words of the violation. */
  value: unknown;
}

/**
 * The likeliest valid JSON for `text`, with all else in it as it was. Valid JSON comes back unchanged.
 * @throws {RepairError} if there is no repair that is sure enough
 */
export function repairJson(text: string, options?: JsonOptions): string;

/** The value of `repairJson(text, options)`. */
export function parseJson(text: string, options?: JsonOptions): unknown;

/** Reads JSON objects and arrays from chunks, and has the value so far after each. The value only grows. */
export class JsonStream {
  /** With a schema, each document is mended to conform once it is whole, or else has a violation. */
  constructor(options?: Pick<JsonOptions, "schema">);
  /** A chunk may end inside a character. */
  push(chunk: string | Uint8Array): void;
  /** The first document so far, once it has begun. Later chunks change it in place, and nothing else may. */
  readonly value: unknown;
  /** A copy of `value` that is the caller's own. It takes time for all of the value. */
  snapshot(): unknown;
  /** All documents so far, each as `value` is. Only the last may be unfinished. */
  readonly documents: readonly unknown[];
  /** What the last chunk changed, in order. */
  readonly changes: readonly JsonChange[];
  /** The ways in which the whole documents so far break the schema. */
  readonly violations: readonly JsonChange[];
  readonly text: string;
  /** Whether the first document's last bracket has come. */
  readonly isComplete: boolean;
  /** The offset of the error at which the value stopped growing, rather than guess. */
  readonly stalledAt: number | undefined;
  /** The value of all chunks so far, repaired if need be. Several documents give an array, and the stream's schema holds for each. */
  finish(options?: JsonOptions): unknown;
  free(): void;
}

export class SpackleError extends Error {}
/** An argument makes no sense for this language or question. */
export class UsageError extends SpackleError {}
/** A grammar, a language file or a schema is malformed. */
export class GrammarError extends SpackleError {
  file: string;
  diagnostics: Diagnostic[];
}
/** A model is damaged, or comes from a newer release. */
export class ModelError extends SpackleError {}
/** A stated limit was passed. */
export class LimitError extends SpackleError {}
/** A JSON text has no repair, or none that is sure enough. */
export class RepairError extends SpackleError {}

export {};
