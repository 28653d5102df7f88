//! Text that is written consistently in another of the language's locales: say so, and offer the default form.

use super::TextLanguage;
use crate::base::budget::Budget;
use crate::syntax::define::Locale;
use crate::syntax::lex::{END, Holes};
use crate::syntax::recognise::State;
use crate::{Edit, Suggestion};

impl TextLanguage {
    /// A note and the converted text, if `text` is valid in another locale and its conversion is valid in this one.
    pub(crate) fn convert(&self, text: &str, budget: &Budget) -> Option<(String, Suggestion)> {
        self.locales.iter().find_map(|(locale, compiled)| {
            let other = compiled
                .get_or_init(|| {
                    self.source.load(Some(&locale.name), crate::Model::check).ok().map(|definition| definition.syntax)
                })
                .as_ref()?;
            let edits = other.with_machine(Holes(None), |machine| {
                if !machine.is_valid(text, budget) {
                    return None;
                }
                let tokens = machine.lex(text, 0, State::START).take_while(|token| token.kind != END);
                let tokens = tokens.filter(|token| !other.is_layout(token.kind));
                let edits = tokens.filter_map(|token| {
                    let converted = self.respelt(locale, other.symbols.get(usize::from(token.kind))?, token.text(text));
                    (converted != token.text(text)).then(|| Edit::new(token.start..token.end, converted))
                });
                Some(edits.collect::<Vec<_>>())
            })?;
            let converted = Suggestion::new(text, edits.clone(), edits.len() as u32);
            let Locale { name, description, .. } = locale;
            let note = format!(
                "this is valid in the locale `{name}` ({description}); choose that locale, or take the converted form"
            );
            self.is_valid(&converted.text).then_some((note, converted))
        })
    }

    /// `typed`, a token of the terminal `name` in `locale`, as the default locale writes it.
    fn respelt(&self, locale: &Locale, name: &str, typed: &str) -> String {
        let here = self.syntax.symbols.iter().zip(&self.syntax.terminals).find(|(symbol, _)| *symbol == name);
        match (locale.convert.iter().find(|rule| rule.0 == name), here) {
            (Some((_, from, to)), _) => typed.replace(from, to),
            (_, Some((_, terminal))) if terminal.is_literal && !terminal.spelling.eq_ignore_ascii_case(typed) => {
                terminal.spelling.clone()
            }
            _ => typed.into(),
        }
    }
}
