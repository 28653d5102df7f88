//! What a language file would say, as far as an ANTLR grammar shows it.

use crate::grammar::ebnf::{LexedGrammar, Lexeme};
use crate::grammar::{Grammar, Symbol};
use crate::syntax::habits::Style;
use crate::syntax::lex::{Kind, Lexer, Scanner};

const BRACKET_SIGNS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];
const COMMENT_SIGNS: [&str; 7] = ["//", "--", "#", ";", "%", "!", "'"];

/// The scanner of a grammar that has a network of lexer rules. It gives each terminal its text.
pub(super) fn scanner(lexed: &mut LexedGrammar) -> Option<Scanner> {
    let scanner = Scanner::of_antlr(lexed.network.take()?);
    let texts = scanner.terminal_texts(lexed.lexemes.len());
    for (lexeme, spelt) in lexed.lexemes.iter_mut().zip(texts) {
        lexeme.any_case = spelt.any_case;
        if spelt.is_only {
            lexeme.literal = Some(spelt.text);
        } else {
            lexeme.example = Some(spelt.text);
        }
    }
    Some(scanner)
}

/// The terminals that open and close brackets: those with one more of an opening sign than of its closing one, as `#(`
/// and `[|` have, or one fewer. Signs that are also operators count only if every rule has as many of each.
pub(super) fn brackets(grammar: &Grammar, lexemes: &[Lexeme]) -> Vec<(Kind, Kind)> {
    let mut pairs = Vec::new();
    for (open, close) in BRACKET_SIGNS {
        let excess = |lexeme: &Lexeme| {
            let text = lexeme.literal.as_ref().or(lexeme.example.as_ref()).map_or("", String::as_str);
            let is_operator = open == '<' && text.len() > 1;
            if is_operator { 0 } else { text.matches(open).count() as isize - text.matches(close).count() as isize }
        };
        let excesses: Vec<isize> = lexemes.iter().map(excess).collect();
        let with =
            |wanted: isize| (0..).zip(&excesses).filter(move |(_, excess)| **excess == wanted).map(|(kind, _)| kind);
        let weight = |symbol: &Symbol| if let Symbol::Terminal(token) = symbol { excesses[token.index()] } else { 0 };
        let is_balanced = || grammar.rules.iter().all(|rule| rule.conjuncts[0].iter().map(weight).sum::<isize>() == 0);
        if let Some((opener, closer)) = with(1).next().zip(with(-1).next())
            && (open != '<' || is_balanced())
        {
            pairs.extend(with(1).map(|other| (other, closer)).chain(with(-1).map(|other| (opener, other))));
        }
    }
    pairs
}

/// The usual style, with the lexer's own sign for a comment that runs to the end of its line.
pub(super) fn style(lexer: &Lexer) -> Style {
    let starts_comment = |sign: &&str| lexer.skips(&format!("{sign} x y\n"), sign.len() + 4, 0);
    let mut table = toml::Table::new();
    table.insert("comment".into(), COMMENT_SIGNS.into_iter().find(starts_comment).unwrap_or("").into());
    table.try_into().unwrap_or_default()
}
