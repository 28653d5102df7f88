//! Which notation a grammar or language file is in. This is the one place that knows their extensions.

use std::path::Path;

/// A way to write a language down.
///
/// ```
/// use spackle::Notation;
///
/// assert_eq!(Notation::of("grammars/calc.LARK"), Some(Notation::Lark));
/// assert_eq!(Notation::of("notes.txt"), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// `.cfg`: rules over tokens between white space.
    Cfg,
    /// `.tidy`: Tidyparse's form of the same.
    Tidy,
    /// `.lark`: Lark's rules and terminals.
    Lark,
    /// `.bnf` and `.ebnf`: BNF, and the EBNF of ISO and of W3C.
    Bnf,
    /// `.toml`: a language file, which names a grammar and adds to it.
    LanguageFile,
    /// `.g4`: ANTLR 4.
    Antlr,
    /// `.abnf`: the notation of RFC 5234 and 7405.
    Abnf,
    /// `.gbnf`: the notation of llama.cpp.
    Gbnf,
}

const EXTENSIONS: [(&str, Notation); 9] = [
    ("cfg", Notation::Cfg),
    ("tidy", Notation::Tidy),
    ("lark", Notation::Lark),
    ("bnf", Notation::Bnf),
    ("ebnf", Notation::Bnf),
    ("g4", Notation::Antlr),
    ("abnf", Notation::Abnf),
    ("gbnf", Notation::Gbnf),
    ("toml", Notation::LanguageFile),
];

impl Notation {
    /// The notation that the extension of `file` names, in any case.
    pub fn of(file: impl AsRef<Path>) -> Option<Self> {
        let extension = file.as_ref().extension()?;
        EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known)).map(|&(_, notation)| notation)
    }

    /// Whether its languages read free text, rather than tokens between white space.
    pub fn has_lexer(self) -> bool {
        !matches!(self, Self::Cfg | Self::Tidy)
    }
}
