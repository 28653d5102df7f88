//! The white space that a person would type between two tokens.

use crate::syntax::lex::{BEGIN, Holes, Kind, SpaceRule, is_break, is_word};
use crate::syntax::{Category, Gap, Syntax};

/// How people space the tokens of a language.
pub(crate) trait Spacing {
    /// The cost of `gap` between two tokens: the higher, the rarer. `None` is the start of the text.
    fn cost(&self, left: Option<Category>, right: Option<Category>, gap: Gap) -> f32;
}

/// A token of a result.
#[derive(Clone, Copy)]
pub(crate) struct WrittenToken<'a> {
    pub kind: Kind,
    pub category: Option<Category>,
    pub text: &'a str,
}

/// Whether the two would be read as something else with nothing between them.
pub(crate) fn would_fuse(syntax: &Syntax, left: &str, right: &str) -> bool {
    if !syntax.lexer.spaces.are_free || syntax.lexer.is_scannerless {
        return false;
    }
    let joined = format!("{left}{right}");
    (left.ends_with(is_word) && right.starts_with(is_word))
        || (!left.is_empty() && syntax.lexer.read(&joined, 0, 0, Holes(None)).end > left.len())
}

/// A space or nothing. `authors` is whether the author has put a space in such a place, if that is known.
pub(crate) fn space_between(
    syntax: &Syntax,
    spacing: &dyn Spacing,
    left: WrittenToken<'_>,
    right: WrittenToken<'_>,
    authors: Option<bool>,
) -> &'static str {
    let rule = syntax.lexer.spaces.between(left.kind, right.kind);
    if left.kind == BEGIN
        || syntax.is_layout(left.kind)
        || syntax.is_tight(left.kind, right.kind)
        || rule == SpaceRule::Read
        || (rule == SpaceRule::Unsure && !would_fuse(syntax, left.text, right.text))
    {
        return "";
    }
    if syntax.is_spaced(left.kind, right.kind) {
        return " ";
    }
    if syntax.closes(right.kind) || syntax.is_verbatim() || syntax.lexer.is_scannerless {
        return "";
    }
    let [none, space] = [Gap::None, Gap::Space].map(|gap| spacing.cost(left.category, right.category, gap));
    let is_usual = || {
        let clings = syntax.opens(left.kind) || syntax.style.has_no_space_after(left.text);
        let is_call = syntax.opens(right.kind) && left.text.ends_with(is_word);
        !(clings || is_call || syntax.style.has_no_space_before(right.text))
    };
    let is_spaced = authors.unwrap_or_else(|| if none == space { is_usual() } else { space < none });
    if is_spaced || would_fuse(syntax, left.text, right.text) { " " } else { "" }
}

/// The line break that `text` uses.
pub(crate) fn line_end(text: &str) -> &'static str {
    match text.find(is_break).map(|index| &text[index..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}
