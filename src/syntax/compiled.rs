//! A compiled language with a lexer: all that reading and repairing its text needs, apart from the trained model.

use super::define::Escape;
use super::habits::{ControlEscape, SlipRates, Style};
use super::lex::{BEGIN, END, Kind, Layout, Lexer, ModeChange, Pattern, Tabs, Token};
use super::preprocess::settings::{DeclarationRules, DirectiveRules, MacroRules};
use super::recognise::{Items, MachineCache};
use super::rewrite::{ForeignSign, Mistake, Rewrite};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex};

/// What the ranking sees of a token: a terminal, a class of its tokens, the edge of the text, or a stray.
pub(crate) type Category = u16;

/// How a keyword that may be in any case is typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LetterCase {
    Lower,
    Upper,
    Capitalised,
}

impl LetterCase {
    /// `None` for a text without letters.
    pub fn of(text: &str) -> Option<Self> {
        let mut letters = text.chars().filter(char::is_ascii_alphabetic);
        Some(match letters.next()?.is_ascii_lowercase() {
            true => Self::Lower,
            false if letters.any(|c| c.is_ascii_lowercase()) => Self::Capitalised,
            false => Self::Upper,
        })
    }

    /// `text` in each case, in order.
    pub fn all(text: &str) -> [String; 3] {
        let mut capitalised = text.to_ascii_lowercase();
        if let Some(first) = text.find(|c: char| c.is_ascii_alphabetic()) {
            capitalised[first..=first].make_ascii_uppercase();
        }
        [text.to_ascii_lowercase(), text.to_ascii_uppercase(), capitalised]
    }
}

pub(crate) struct TerminalSpec {
    /// How messages name it.
    pub shown: String,
    /// Its text when a repair inserts it.
    pub spelling: String,
    /// For a keyword that may be in any case, its text in each [`LetterCase`].
    pub cases: Option<Box<[String; 3]>>,
    /// Whether `spelling` is invented.
    pub placeholder: bool,
    /// Whether it is a keyword that stands for a value.
    pub is_value: bool,
    /// Whether no rule uses it, so that its text is an error.
    pub is_stray: bool,
    /// Whether it has just one text.
    pub is_literal: bool,
    /// The cost in edits of inserting it; infinite for never.
    pub insert: f32,
    pub delete: f32,
    /// For a signature's terminal, the terminal of a plain name. Else itself.
    pub base: Kind,
    /// For a signature's terminal, its types.
    pub types: Option<CallTypes>,
    pub is_separator: bool,
    /// The classes of its tokens, in order of precedence.
    pub classes: Vec<(Pattern, Category)>,
}

/// The names of the types that a function takes and gives.
pub(crate) struct CallTypes {
    pub parameters: Vec<String>,
    /// How many of the last parameters repeat.
    pub repeated: usize,
    pub result: String,
}

impl CallTypes {
    pub fn parameter(&self, index: usize) -> Option<&str> {
        let fixed = self.parameters.len().checked_sub(self.repeated)?;
        let index = if index < fixed { index } else { fixed + (index - fixed).checked_rem(self.repeated)? };
        Some(&self.parameters[index])
    }
}

/// One way to write a string.
pub(crate) struct Quotes {
    pub quote: char,
    pub escape: Escape,
    /// Characters that people type in place of `quote`.
    pub mistaken: Vec<char>,
    pub prefix: Option<Pattern>,
    pub control: ControlEscape,
    /// The signs at which text that has lost both quotes may end.
    pub bare_ends: String,
    /// Those of them that such text often holds, unless white space follows.
    pub bare_inner: String,
    /// The prefix of a string in which a backslash escapes nothing.
    pub raw: Option<String>,
    /// What follows a string's last quote, and hardly ever a quote inside one.
    pub followers: Option<Pattern>,
    /// The terminal of the string.
    pub kind: Kind,
}

/// What a language file says of names.
pub(crate) struct Names {
    pub terminal: Kind,
    /// What stands between the words of a name, and after a keyword to make it one.
    pub joiner: Option<String>,
    /// A name after one of these belongs to something else.
    pub members: Vec<Kind>,
    /// A list of names after one of these is bound there.
    pub bound_after: Vec<Kind>,
    /// So is a name before one of these, and a value follows.
    pub bound_before: Vec<Kind>,
}

/// What a language file says of the text around a document.
pub(crate) struct Wrapping {
    /// Where a document starts in the middle of other text.
    pub start: Pattern,
    /// Text beside a document that starts like this is part of it.
    pub data: Pattern,
    pub asides: Vec<Aside>,
    /// What stands before, between and after several documents to make them one.
    pub join: [String; 3],
    /// The start of a document that is escaped once too often.
    pub escaped: Option<Pattern>,
}

/// Text around a document in which no document starts.
pub(crate) struct Aside {
    pub name: String,
    pub pattern: Pattern,
    /// Whether it stands at both ends of a document.
    pub is_fence: bool,
    pub is_conversion: bool,
}

pub(crate) struct Syntax {
    pub lexer: Lexer,
    pub layout: Option<Layout>,
    pub tabs: Tabs,
    pub style: Style,
    pub slip_rates: SlipRates,
    /// The definition of each terminal and ignored pattern, sorted. Equal lists mean that texts are cut up alike.
    pub lexicon: Vec<String>,
    /// Whether the parser may choose among the terminals that match at one place.
    pub contextual: bool,
    /// Whether the text after them decides among those that the parser can take.
    pub looks_ahead: bool,
    /// Pairs of terminals that may have nothing between them.
    pub tight: Vec<(Kind, Kind)>,
    /// Pairs of terminals that must have something between them.
    pub spaced: Vec<(Kind, Kind)>,
    pub items: Arc<Items>,
    pub terminals: Vec<TerminalSpec>,
    /// The name of each symbol, by which a model knows it. The terminals come first, then the edge, a stray, an
    /// uncalled function's name, and the classes.
    pub symbols: Vec<String>,
    /// The cost in edits of a terminal that the language file gives no other. Infinite where the text stays verbatim
    /// but for some terminals.
    pub reliable: f32,
    /// Multiplies the width of the search in a short text.
    pub effort: usize,
    pub quotes: Vec<Quotes>,
    pub rewrites: Vec<Rewrite>,
    /// If a text that is cut off is to be closed where it stops: how half a token is finished.
    pub cuts: Option<Vec<Rewrite>>,
    pub names: Option<Names>,
    pub directives: Option<DirectiveRules>,
    pub macros: Option<MacroRules>,
    pub declarations: Option<DeclarationRules>,
    pub wrapping: Option<Wrapping>,
    pub mistakes: Vec<Mistake>,
    /// A terminal that is a key where the second follows it. No repair doubles a key within its brackets.
    pub key: Option<(Kind, Kind)>,
    /// What an edit costs more, in edits, if it loses a word, number or string.
    pub loss: f32,
    pub foreign: Vec<ForeignSign>,
    /// Whether each line is a document of its own.
    pub each_line: bool,
    /// The kind of JSON that it is, if it is one.
    pub reader: Option<super::define::JsonDialect>,
    /// The built-in functions as they are spelt.
    pub functions: Vec<String>,
    /// Other names for them, in upper case.
    pub synonyms: FxHashMap<String, String>,
    /// The locale that it was compiled for, unless that is the default one.
    pub locale: Option<String>,
    /// What the grammar's user should know of how it was read.
    pub warnings: Vec<String>,
    pub idle_caches: Mutex<Vec<MachineCache>>,
}

impl Syntax {
    pub fn terminal(&self, kind: Kind) -> Option<&TerminalSpec> {
        self.terminals.get(usize::from(kind))
    }

    /// The text of `kind` when a repair writes it.
    pub fn spelling(&self, kind: Kind) -> &str {
        self.terminal(kind).map_or("", |terminal| &terminal.spelling)
    }

    /// Whether a user who says `name` means the terminal `kind`: by its text, or by its name in the grammar.
    pub fn is_called(&self, kind: Kind, name: &str) -> bool {
        self.terminal(kind).is_some_and(|terminal| terminal.shown == name || self.symbols[usize::from(kind)] == name)
    }

    /// The terminals that are called `name`.
    pub fn kinds_called(&self, name: &str) -> impl Iterator<Item = Kind> {
        (0..self.terminals.len() as Kind).filter(move |&kind| self.is_called(kind, name))
    }

    pub fn is_string(&self, kind: Kind) -> bool {
        self.quotes.iter().any(|style| style.kind == kind)
    }

    /// The symbol for both ends of a text.
    pub fn edge(&self) -> Category {
        self.terminals.len() as Category
    }

    /// The symbol of a token of this kind whose text is unknown.
    pub fn plain_symbol(&self, kind: Kind) -> Category {
        match kind {
            BEGIN | END => self.edge(),
            _ => kind.min(self.edge() + 1),
        }
    }

    pub fn symbol(&self, text: &str, token: Token) -> Category {
        let Some(terminal) = self.terminal(token.kind) else { return self.plain_symbol(token.kind) };
        let typed = token.text(text);
        if self
            .lexer
            .calls
            .as_ref()
            .is_some_and(|calls| calls.names.contains(&token.kind) && calls.kind(typed).is_some())
        {
            return self.edge() + 2;
        }
        let class = terminal.classes.iter().find(|(pattern, _)| pattern.end(typed, 0).is_some());
        class.map_or(token.kind, |&(_, symbol)| symbol)
    }

    pub fn is_layout(&self, kind: Kind) -> bool {
        self.layout
            .as_ref()
            .is_some_and(|layout| kind == layout.newline || kind == layout.indent || kind == layout.dedent)
    }

    #[inline]
    pub fn is_tight(&self, left: Kind, right: Kind) -> bool {
        !self.tight.is_empty() && self.terminal(left).is_some_and(|left| self.tight.contains(&(left.base, right)))
    }

    #[inline]
    pub fn is_spaced(&self, left: Kind, right: Kind) -> bool {
        let base = |kind| self.terminal(kind).map_or(kind, |terminal| terminal.base);
        !self.spaced.is_empty() && self.spaced.contains(&(base(left), base(right)))
    }

    pub fn opens(&self, kind: Kind) -> bool {
        matches!(self.lexer.change(kind), ModeChange::Enter(_))
    }

    pub fn closes(&self, kind: Kind) -> bool {
        self.lexer.change(kind) == ModeChange::Leave
    }

    pub fn is_verbatim(&self) -> bool {
        self.reliable.is_infinite()
    }

    pub fn delete_cost(&self, kind: Kind) -> f32 {
        self.terminal(kind).map_or(if self.is_verbatim() { f32::INFINITY } else { 1.0 }, |terminal| terminal.delete)
    }
}
