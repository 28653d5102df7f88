//! The reader of one `.g4` file. A fault ends its rule, and reading goes on at the next one.

use super::characters;
use super::syntax::is_token_name;
use super::syntax::{AntlrRule, DEFAULT_MODE, Element, GrammarUnit, LexerCommand, Mention, OuterAlternative, UnitKind};
use crate::Diagnostic;
use crate::base::characters::is_word;
use crate::grammar::ebnf::{Cursor, Parsed, is_blank};

struct UnitReader<'a> {
    cursor: Cursor<'a>,
    unit: GrammarUnit,
    file: usize,
    mode: String,
    /// Whether the current rule is the lexer's, where `[` starts a set and not arguments.
    is_lexical: bool,
}

pub(super) fn parse(source: &str, file: usize, faults: &mut Vec<Diagnostic>) -> GrammarUnit {
    let cursor = Cursor::new(source, 0);
    let mut reader =
        UnitReader { cursor, unit: GrammarUnit::default(), file, mode: DEFAULT_MODE.into(), is_lexical: false };
    if let Err(fault) = reader.header() {
        faults.push(fault.with_help("an ANTLR 4 file starts with `grammar Name;`"));
        return reader.unit;
    }
    while reader.peek().is_some() {
        if let Err(fault) = reader.statement() {
            faults.push(fault);
            reader.recover();
        }
    }
    reader.unit
}

impl UnitReader<'_> {
    /// The next character after white space and comments.
    fn peek(&mut self) -> Option<char> {
        loop {
            self.cursor.take_while(is_blank);
            let rest = self.cursor.rest();
            if rest.starts_with("//") {
                self.cursor.skip_line();
            } else if let Some(comment) = rest.strip_prefix("/*") {
                self.cursor.at += comment.find("*/").map_or(rest.len(), |length| length + 4);
            } else {
                return self.cursor.peek();
            }
        }
    }

    fn eat(&mut self, text: &str) -> bool {
        self.peek();
        self.cursor.eat(text)
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        self.peek();
        self.cursor.expect(text)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.peek();
        let is_whole = self.cursor.rest().strip_prefix(word).is_some_and(|rest| !rest.starts_with(is_word));
        is_whole && self.cursor.eat(word)
    }

    fn name(&mut self) -> Parsed<Mention> {
        self.peek();
        let start = self.cursor.at;
        match self.cursor.take_while(is_word) {
            "" => Err(self.cursor.expected("a name")),
            name => Ok(Mention { text: name.into(), span: start..self.cursor.at }),
        }
    }

    /// Skips past the `;` that ends the faulty statement.
    fn recover(&mut self) {
        while let Some(c) = self.peek() {
            let start = self.cursor.at;
            let is_passed = c == '\'' && characters::literal(&mut self.cursor).is_ok();
            if !is_passed {
                self.cursor.at = start + c.len_utf8();
            }
            if c == ';' {
                return;
            }
        }
    }

    fn header(&mut self) -> Parsed<()> {
        if self.eat_word("lexer") {
            self.unit.kind = UnitKind::Lexer;
        } else if self.eat_word("parser") {
            self.unit.kind = UnitKind::Parser;
        }
        if !self.eat_word("grammar") {
            return Err(self.cursor.expected("`grammar`"));
        }
        self.unit.name = Some(self.name()?);
        self.expect(";")
    }

    fn statement(&mut self) -> Parsed<()> {
        if self.peek() == Some('@') {
            return self.named_action();
        }
        let mut name = self.name()?;
        let next = self.peek();
        let has_name_next = next.is_some_and(is_word);
        match name.text.as_str() {
            "options" if next == Some('{') => self.grammar_options(),
            "tokens" | "channels" if next == Some('{') => {
                self.expect("{")?;
                while !self.eat("}") {
                    let declared = self.name()?;
                    if name.text == "tokens" {
                        self.unit.tokens.push(declared.text);
                    }
                    self.eat(",");
                }
                Ok(())
            }
            "import" if has_name_next => loop {
                let label = self.name()?;
                let imported = if self.eat("=") { self.name()? } else { label };
                self.unit.imports.push(imported);
                if !self.eat(",") {
                    return self.expect(";");
                }
            },
            "mode" if has_name_next => {
                self.mode = self.name()?.text;
                self.expect(";")
            }
            _ => {
                let mut is_fragment = false;
                while ["fragment", "public", "private", "protected"].contains(&name.text.as_str())
                    && self.peek().is_some_and(is_word)
                {
                    is_fragment |= name.text == "fragment";
                    name = self.name()?;
                }
                self.rule(name, is_fragment)
            }
        }
    }

    fn grammar_options(&mut self) -> Parsed<()> {
        for (key, value) in self.options()? {
            match key.as_str() {
                "tokenVocab" => self.unit.vocabulary = Some(value),
                "caseInsensitive" => self.unit.any_case = value.text == "true",
                "superClass" => self.unit.has_super_class = true,
                _ => {}
            }
        }
        Ok(())
    }

    /// The keys and values of `{ key = value; ... }`.
    fn options(&mut self) -> Parsed<Vec<(String, Mention)>> {
        self.expect("{")?;
        let mut options = Vec::new();
        while !self.eat("}") {
            let key = self.name()?.text;
            self.expect("=")?;
            options.extend(self.option_value()?.map(|value| (key, value)));
            self.expect(";")?;
        }
        Ok(options)
    }

    /// `None` for code.
    fn option_value(&mut self) -> Parsed<Option<Mention>> {
        match self.peek() {
            Some('\'') => characters::literal(&mut self.cursor).map(Some),
            Some('{') => self.code('{', '}').map(|()| None),
            _ => {
                let mut name = self.name()?;
                while self.eat(".") {
                    name = self.name()?;
                }
                Ok(Some(name))
            }
        }
    }

    /// Skips options such as `<assoc=right>`, which choose among trees and never change the language.
    fn element_options(&mut self) -> Parsed<()> {
        if !self.eat("<") {
            return Ok(());
        }
        loop {
            self.option_value()?;
            if !self.eat("=") && !self.eat(",") {
                return self.expect(">");
            }
        }
    }

    /// Skips `@members { ... }` and its like.
    fn named_action(&mut self) -> Parsed<()> {
        self.expect("@")?;
        self.name()?;
        if self.eat("::") {
            self.name()?;
        }
        self.unit.actions += 1;
        self.code('{', '}')
    }

    /// Skips code of the target language between brackets, minding its strings and comments.
    fn code(&mut self, open: char, close: char) -> Parsed<()> {
        self.peek();
        let opening = self.cursor.here();
        self.expect(&open.to_string())?;
        let mut depth = 1;
        while depth > 0 {
            let Some(c) = self.peek() else {
                return Err(Diagnostic::new(opening, format!("this `{open}` is never closed")));
            };
            let is_string = matches!(c, '"' | '\'') && characters::delimited(&mut self.cursor, c).is_some();
            if is_string {
                continue;
            }
            self.cursor.at += c.len_utf8();
            if c == '\\' {
                self.cursor.at = self.cursor.here().end;
            }
            depth += i64::from(c == open) - i64::from(c == close);
        }
        Ok(())
    }

    fn rule(&mut self, name: Mention, is_fragment: bool) -> Parsed<()> {
        self.is_lexical = is_token_name(&name.text);
        let any_case = self.rule_prequel()?;
        self.expect(":")?;
        let mut branches = Vec::new();
        loop {
            let body = self.sequence()?;
            let commands = self.commands()?;
            if self.eat("#") {
                self.name()?;
            }
            branches.push(OuterAlternative { body, commands });
            if !self.eat("|") {
                break;
            }
        }
        if !self.eat(";") {
            let fault = self.cursor.expected("`;`");
            let starts_rule = self.peek() == Some(':');
            return Err(if starts_rule {
                fault.with_help(format!("the rule `{}` may lack its `;`", name.text))
            } else {
                fault
            });
        }
        while self.eat_word("catch") {
            self.code('[', ']')?;
            self.code('{', '}')?;
        }
        if self.eat_word("finally") {
            self.code('{', '}')?;
        }
        self.unit.rules.push(AntlrRule {
            name,
            is_fragment,
            any_case,
            mode: self.mode.clone(),
            branches,
            file: self.file,
        });
        Ok(())
    }

    /// Skips what stands between a rule's name and its colon. Returns its `caseInsensitive` option.
    fn rule_prequel(&mut self) -> Parsed<Option<bool>> {
        let mut any_case = None;
        loop {
            if self.eat_word("returns") || self.eat_word("locals") || self.peek() == Some('[') {
                self.code('[', ']')?;
            } else if self.eat_word("throws") || self.eat(",") {
                self.name()?;
            } else if self.eat_word("options") {
                let option = self.options()?.into_iter().find(|option| option.0 == "caseInsensitive");
                any_case = option.map(|option| option.1.text == "true");
            } else if self.peek() == Some('@') {
                self.named_action()?;
            } else {
                return Ok(any_case);
            }
        }
    }

    fn commands(&mut self) -> Parsed<Vec<LexerCommand>> {
        let mut commands = Vec::new();
        while self.is_lexical && self.eat(if commands.is_empty() { "->" } else { "," }) {
            let name = self.name()?;
            let mut argument = None;
            if self.eat("(") {
                argument = Some(self.name()?);
                self.expect(")")?;
            }
            commands.push(LexerCommand { name, argument });
        }
        Ok(commands)
    }

    fn sequence(&mut self) -> Parsed<Element> {
        self.element_options()?;
        let mut items = Vec::new();
        loop {
            if self.peek() == Some('{') {
                self.code('{', '}')?;
                if self.eat("?") {
                    self.unit.predicates += 1;
                } else {
                    self.unit.actions += 1;
                }
                self.element_options()?;
            } else if let Some(atom) = self.atom()? {
                items.push(self.repeated(atom));
            } else {
                return Ok(if items.len() == 1 { items.swap_remove(0) } else { Element::Sequence(items) });
            }
        }
    }

    fn repeated(&mut self, atom: Element) -> Element {
        let Some(sign @ ('?' | '*' | '+')) = self.peek() else { return atom };
        self.cursor.at += 1;
        let is_greedy = !self.eat("?");
        Element::Repeat { inner: Box::new(atom), is_optional: sign != '+', is_loop: sign != '?', is_greedy }
    }

    fn atom(&mut self) -> Parsed<Option<Element>> {
        let Some(first) = self.peek() else { return Ok(None) };
        let start = self.cursor.at;
        let atom = match first {
            '(' => self.nested(Self::block)?,
            '~' => {
                self.cursor.at += 1;
                let inner = self.nested(Self::required_atom)?;
                Element::Not(Box::new(inner), start..start + 1)
            }
            '.' => {
                self.cursor.at += 1;
                Element::Any
            }
            '[' if self.is_lexical => Element::Set(characters::set(&mut self.cursor)?, start..self.cursor.at),
            '\'' => {
                let literal = characters::literal(&mut self.cursor)?;
                if self.eat("..") {
                    self.peek();
                    characters::range(&mut self.cursor, start)?
                } else {
                    Element::Literal(literal)
                }
            }
            '"' => return Err(self.cursor.expected("an item").with_help("literals take single quotes")),
            _ if is_word(first) => {
                let name = self.name()?;
                if self.eat("=") || self.eat("+=") {
                    return self.nested(Self::required_atom).map(Some);
                }
                if !self.is_lexical && self.peek() == Some('[') {
                    self.code('[', ']')?;
                }
                Element::Name(name)
            }
            _ => return Ok(None),
        };
        self.element_options()?;
        Ok(Some(atom))
    }

    fn required_atom(&mut self) -> Parsed<Element> {
        self.atom()?.ok_or_else(|| self.cursor.expected("an item"))
    }

    fn nested(&mut self, inner: fn(&mut Self) -> Parsed<Element>) -> Parsed<Element> {
        self.cursor.deepen()?;
        let parsed = inner(self);
        self.cursor.depth -= 1;
        parsed
    }

    fn block(&mut self) -> Parsed<Element> {
        self.expect("(")?;
        if self.eat_word("options") {
            self.options()?;
        }
        while self.peek() == Some('@') {
            self.named_action()?;
        }
        self.eat(":");
        let mut alternatives = vec![self.sequence()?];
        while self.eat("|") {
            alternatives.push(self.sequence()?);
        }
        self.expect(")")?;
        Ok(if alternatives.len() == 1 { alternatives.swap_remove(0) } else { Element::Choice(alternatives) })
    }
}
