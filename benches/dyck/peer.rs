//! The peer: lrpar's CPCT+ recovery, which repairs at the place where an LR parser gets stuck.

use crate::inputs::PAIRS;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrlex::{DefaultLexerTypes, LRNonStreamingLexerDef, LexerDef};
use lrpar::{LexParseError, ParseRepair, RTParserBuilder, RecoveryKind};
use lrtable::{Minimiser, StateTable, from_yacc};

pub struct Peer {
    grammar: YaccGrammar<u32>,
    table: StateTable<u32>,
    lexer: LRNonStreamingLexerDef<DefaultLexerTypes<u32>>,
}

impl Peer {
    /// The same language, in a grammar without conflicts.
    pub fn dyck(kinds: usize) -> Self {
        let pairs: Vec<_> = (0..kinds).map(|kind| format!("'o{kind}' 'c{kind}' | 'o{kind}' S 'c{kind}'")).collect();
        let source = format!("%start S\n%%\nS: P | S P;\nP: {};", pairs.join(" | "));
        let grammar = YaccGrammar::new(YaccKind::Original(YaccOriginalActionKind::NoAction), &source).unwrap();
        let (_, table) = from_yacc(&grammar, Minimiser::Pager).unwrap();
        let rule = |(kind, [open, close]): (usize, &[&str; 2])| {
            format!("[\\x{:x}] 'o{kind}'\n[\\x{:x}] 'c{kind}'\n", open.as_bytes()[0], close.as_bytes()[0])
        };
        let rules: String = PAIRS[..kinds].iter().enumerate().map(rule).collect();
        let mut lexer = LRNonStreamingLexerDef::from_str(&format!("%%\n{rules}[ ]+ ;\n")).unwrap();
        lexer.set_rule_ids(&grammar.tokens_map().into_iter().map(|(name, id)| (name, u32::from(id))).collect());
        Self { grammar, table, lexer }
    }

    /// The insertions and deletions that it applies to get to the end of `text`; none if it gives up.
    pub fn repair(&self, text: &str) -> Option<usize> {
        let parser = RTParserBuilder::new(&self.grammar, &self.table).recoverer(RecoveryKind::CPCTPlus);
        let (_, errors) = parser.parse_map(&self.lexer.lexer(text), &|_| (), &|_, _| ());
        let edits = |error: &LexParseError<u32, _>| match error {
            LexParseError::ParseError(error) => {
                Some(error.repairs().first()?.iter().filter(|step| !matches!(step, ParseRepair::Shift(_))).count())
            }
            LexParseError::LexError(_) => panic!("the peer cannot read {text:?}"),
        };
        errors.iter().map(edits).sum()
    }
}
