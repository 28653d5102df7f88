//! The stated limits. Past one of them comes an [`Error::Limit`](crate::Error::Limit) or, once a search has begun,
//! an answer that is marked as stopped and names the limit.

/// The bytes of one input or grammar file.
pub const INPUT_BYTES: usize = 16 << 20;

/// The bytes of one input to the recogniser and the ranked search of a language with a lexer.
pub const TEXT_BYTES: usize = 256 << 20;

/// How deeply brackets may nest in such an input.
pub const TEXT_NESTING: usize = 200_000;

/// How deeply they may nest in a [`JsonStream`](crate::JsonStream).
pub const STREAM_NESTING: usize = 256;

/// The tokens of one input to the chart, the SAT encoding, the sampler or the parser.
pub const INPUT_TOKENS: usize = 200_000;

/// The symbols in all the rules of a grammar, once its templates are expanded.
pub const GRAMMAR_SYMBOLS: usize = 500_000;

/// The rules that one parameterised rule may stand for.
pub const TEMPLATE_INSTANCES: usize = 50_000;

/// The terminals of a grammar with a lexer. Past this or another `LARK_` limit, which also hold for the other EBNF
/// notations, the grammar is refused with an error.
pub const LARK_TERMINALS: usize = 4_000;

/// The instances of all the templates of such a grammar.
pub const LARK_TEMPLATE_INSTANCES: usize = 10_000;

/// The symbols in all its rules, once templates and operators are spelled out.
pub const LARK_SYMBOLS: usize = 1_000_000;

/// How deeply its imports may nest.
pub const LARK_IMPORT_DEPTH: usize = 8;

/// How deeply groups may nest in one of its definitions.
pub const LARK_GROUP_DEPTH: usize = 100;

/// How deeply its terminals may be defined through one another.
pub const LARK_TERMINAL_DEPTH: usize = 64;

/// The bytes of the regular expression that one of its terminals expands to.
pub const LARK_PATTERN_BYTES: usize = 100_000;

/// The ways to match that an ANTLR lexer follows at once within one token. It drops those of least precedence.
pub const LEXER_THREADS: usize = 50_000;

/// How deeply `and`, `or` and `complement` may nest.
pub const COMBINATOR_DEPTH: usize = 200;

/// The radius of a repair.
pub const RADIUS: u32 = 100;

/// The bytes of one chart, and again of the decoder's or the parser's state.
pub const CHART_BYTES: usize = 512 << 20;

/// The clauses of one SAT formula.
pub const CLAUSES: usize = 8_000_000;

/// The cells (nonterminals times spans) that a SAT encoding may consider.
pub const FORMULA_CELLS: usize = 2_000_000_000;

/// The bytes of the results that one answer holds. The lazy iterators keep none.
pub const RESULT_BYTES: usize = 512 << 20;

/// The arcs and memoised operations of the automaton that counts and samples distinct strings.
pub const AUTOMATON_SIZE: usize = 8_000_000;

/// The candidates that a ranker, or edit costs outside the chart engine, reorder when fewer results are asked for.
pub const RANKING_POOL: usize = 1_000;

/// The tokens of an input for which a failed completion is explained.
pub const EXPLAINED_TOKENS: usize = 1_000;

/// The further tokens that are always tried after a next token, in a language that is not context-free.
pub const NEXT_GAP: usize = 12;

/// How many more are then tried for each token of the input, for a few seconds.
pub const NEXT_GAP_PER_TOKEN: usize = 4;

/// The words of an exact engine that the other grammars of a combination may reject, where one has a lexer.
pub const REJECTED_WORDS: usize = 20_000;

/// The gaps of one input.
pub const GAPS: usize = 64;

/// The bytes of the automaton of a JSON Schema. Past them a search stops.
pub const SCHEMA_AUTOMATON_BYTES: usize = 128 << 20;

/// The bytes of a text that is made up to close a document under a JSON Schema.
pub const CLOSING_BYTES: usize = 256 << 10;

/// The items of the chart that fills the gaps of a text with a lexer where no short fill does.
pub const GAP_ITEMS: usize = 4_000_000;
