//! Compiles what a language file says of directives, macros and declarations.

use super::compile::Compiler;
use super::file::{DirectiveFormTable, SpannedText};
use crate::Diagnostic;
use crate::syntax::lex::{Lexer, Pattern};
use crate::syntax::preprocess::settings::{
    DeclarationRules, DirectiveForm, DirectiveRewrite, DirectiveRole, DirectiveRules, MacroRules,
};

impl Compiler<'_> {
    fn optional_pattern(&mut self, source: Option<&SpannedText>) -> Option<Pattern> {
        self.spanned_pattern(source?)
    }

    /// Reports `table`, at `key`, unless the lexer reads each token in the same way wherever it stands.
    fn needs_plain_lexer(&mut self, lexer: &Lexer, table: &str, key: &SpannedText) {
        if lexer.newline.is_some() || lexer.mode_count() > 1 {
            let message = format!("`[{table}]` needs a language without indentation and without modes");
            self.faults.push(Diagnostic::new(key.span(), message));
        }
    }

    pub fn directives(&mut self, lexer: &Lexer) -> Option<DirectiveRules> {
        let table = self.file.directives.as_ref()?;
        self.needs_plain_lexer(lexer, "directives", &table.start);
        let has = |role| table.forms.iter().any(|form| form.role == role && !form.names.trim().is_empty());
        if has(DirectiveRole::If) != has(DirectiveRole::End) {
            let message = "a conditional needs a directive with the role `if` and one with the role `end`";
            self.faults.push(Diagnostic::new(table.start.span(), message));
        }
        let rewrites = table.rewrites.iter().filter_map(|rewrite| {
            let pattern = self.spanned_pattern(&rewrite.pattern)?;
            let (to, doubt) = (rewrite.to.clone(), rewrite.doubt.clone());
            Some(DirectiveRewrite { pattern, to, is_guess: rewrite.guess, doubt })
        });
        Some(DirectiveRules {
            rewrites: rewrites.collect(),
            forms: table.forms.iter().map(|form| self.directive_form(form)).collect(),
            never: self.optional_pattern(table.never.as_ref()),
            always: self.optional_pattern(table.always.as_ref()),
            imports: self.optional_pattern(table.imports.as_ref()),
            terms: self.optional_pattern(table.terms.as_ref()),
            splice: self.optional_pattern(table.splice.as_ref()),
            start: self.spanned_pattern(&table.start)?,
            line: self.spanned_pattern(&table.line)?,
            sign: table.sign.clone(),
        })
    }

    fn directive_form(&mut self, table: &DirectiveFormTable) -> DirectiveForm {
        DirectiveForm {
            names: table.names.split_whitespace().map(String::from).collect(),
            role: table.role,
            operand: self.optional_pattern(table.operand.as_ref()),
            frame: table.frame.clone(),
            expects: table.expects.clone().unwrap_or_else(|| "its operand".into()),
        }
    }

    pub fn macros(&mut self, lexer: &Lexer) -> Option<MacroRules> {
        let table = self.file.macros.as_ref()?;
        let stand_in = lexer.whole(table.stand_in.get_ref(), 0);
        if self.file.directives.is_none() {
            self.faults.push(Diagnostic::new(table.stand_in.span(), "`[macros]` needs `[directives]` to define them"));
        } else if stand_in.is_none() {
            let message = format!("`{}` is not read as one token", table.stand_in);
            self.faults.push(Diagnostic::new(table.stand_in.span(), message));
        }
        let [open, separator, close] = table.call.each_ref().map(|name| self.kind(name));
        Some(MacroRules {
            open: open?,
            separator: separator?,
            close: close?,
            paste: table.paste.clone(),
            quote: table.quote.clone(),
            rest: table.rest.clone(),
            stand_in: (table.stand_in.get_ref().clone(), stand_in?),
        })
    }

    pub fn declarations(&mut self, lexer: &Lexer) -> Option<DeclarationRules> {
        let table = self.file.declarations.as_ref()?;
        self.needs_plain_lexer(lexer, "declarations", &table.block);
        if self.file.names.is_none() {
            self.faults.push(Diagnostic::new(table.block.span(), "`[declarations]` needs `[names]`"));
        }
        let [alias, block, end] = [&table.alias, &table.block, &table.end].map(|name| self.kind(name));
        Some(DeclarationRules {
            types: self.kinds(&table.types),
            pointers: self.kinds(&table.pointers),
            records: self.kinds(&table.records),
            after_values: self.kinds(&table.after_values),
            as_value: table.as_value.clone(),
            alias: alias?,
            block: block?,
            end: end?,
        })
    }
}
