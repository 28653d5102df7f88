//! Compiles what a language file says of text that is not in the language.

use super::compile::Compiler;
use super::file::{RewriteTable, SpannedText};
use crate::Diagnostic;
use crate::syntax::lex::Pattern;
use crate::syntax::names::Names;
use crate::syntax::rewrite::{ForeignSign, Mistake, Rewrite};
use crate::syntax::wrapping::{Aside, Wrapping};
use std::ops::RangeInclusive;

const RADIXES: RangeInclusive<u32> = 2..=36;

impl Compiler<'_> {
    pub fn spanned_pattern(&mut self, source: &SpannedText) -> Option<Pattern> {
        self.pattern(source.get_ref(), source.span())
    }

    pub fn rewrites(&mut self, tables: &[RewriteTable]) -> Vec<Rewrite> {
        let rewrites = tables.iter().filter_map(|table| {
            if let Some(radix) = table.radix.as_ref().filter(|radix| !RADIXES.contains(radix.get_ref())) {
                self.faults.push(Diagnostic::new(radix.span(), "a radix is a number from 2 to 36"));
            }
            Some(Rewrite {
                name: table.name.clone(),
                cost: table.cost.as_ref().map_or(1.0, |cost| self.cost(*cost.get_ref(), cost.span())),
                pattern: self.spanned_pattern(&table.pattern)?,
                to: table.to.clone(),
                remove: table.remove.as_ref().and_then(|remove| self.spanned_pattern(remove)),
                instead: table.instead.clone(),
                radix: table.radix.as_ref().map(|radix| *radix.get_ref()),
                same: table.same,
                is_conversion: table.conversion,
                cause: table.cause.clone(),
                doubt: table.doubt.clone(),
            })
        });
        rewrites.collect()
    }

    pub fn foreign(&mut self) -> Vec<ForeignSign> {
        let signs = self.file.foreign.iter().filter_map(|table| {
            let pattern = self.spanned_pattern(&table.pattern)?;
            Some(ForeignSign { reason: table.reason.clone(), pattern })
        });
        signs.collect()
    }

    pub fn names(&mut self) -> Option<Names> {
        let table = self.file.names.as_ref()?;
        Some(Names {
            terminal: self.kind(&table.terminal)?,
            joiner: table.joiner.clone(),
            members: self.kinds(&table.members),
            bound_after: self.kinds(&table.bound_after),
            bound_before: self.kinds(&table.bound_before),
        })
    }

    pub fn mistakes(&mut self) -> Vec<Mistake> {
        let mistakes = self.file.mistakes.iter().filter_map(|table| {
            let pattern = self.spanned_pattern(&table.pattern)?;
            let remove = table.remove.as_ref().and_then(|remove| self.spanned_pattern(remove));
            Some(Mistake { pattern, remove, to: table.to.clone(), rate: table.rate, is_everywhere: table.everywhere })
        });
        mistakes.collect()
    }

    pub fn wrapping(&mut self) -> Option<Wrapping> {
        let table = self.file.wrapping.as_ref()?;
        let asides = table.asides.iter().filter_map(|aside| {
            let pattern = self.spanned_pattern(&aside.pattern)?;
            Some(Aside { name: aside.name.clone(), pattern, is_fence: aside.fence, is_conversion: aside.conversion })
        });
        Some(Wrapping {
            asides: asides.collect(),
            start: self.spanned_pattern(&table.start)?,
            data: self.spanned_pattern(&table.data)?,
            join: table.join.clone(),
            escaped: table.escaped.as_ref().and_then(|escaped| self.spanned_pattern(escaped)),
        })
    }
}
