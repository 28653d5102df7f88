//! A text with gaps, and what a solver makes of one.

use super::budget::Stop;
use super::edit::Edit;
use super::limits;
use std::ops::Range;

/// What a gap stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Filler {
    /// Any text, also none, which may begin or end inside a token.
    AnyText,
    /// A text of the rule or terminal with this name.
    Rule(String),
    /// One whole token, or else none if it is optional. This is a hole.
    OneToken { is_optional: bool },
}

/// One gap, by the bytes of its mark.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct GapMark {
    pub range: Range<usize>,
    pub filler: Filler,
}

/// A text whose gaps stand between its fixed pieces.
#[derive(Clone, Debug)]
pub(crate) struct PorousText<'a> {
    /// With the marks in it.
    pub text: &'a str,
    /// In order.
    pub gaps: Vec<GapMark>,
}

/// The text that takes the place of one gap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fill {
    pub text: String,
    /// Whether it holds a name or a literal that had to be invented.
    pub is_invented: bool,
}

/// What is known of the ways to fill a text's gaps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fillings {
    /// Some ways, best first, each with a fill for every gap. Each whole text has been read again, and is valid.
    Found(Vec<Vec<Fill>>),
    /// It is proved that there is none. These bytes of the fixed pieces already rule it out.
    Dead(Vec<Range<usize>>),
    /// None was found, and none is ruled out, for this reason.
    Unknown(String),
}

/// The name in `<name>` at the start of `text`. It may be empty.
fn rule_name(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('<')?;
    let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '-')?;
    rest[length..].starts_with('>').then(|| &rest[..length])
}

impl<'a> PorousText<'a> {
    /// Finds each `mark`, which is not empty. `mark<rule>` is a text of that rule, and `mark<>` is the same as `mark`,
    /// for a gap that a literal `<name>` follows.
    pub fn new(text: &'a str, mark: &str) -> Result<Self, Stop> {
        let mut gaps = Vec::new();
        let mut at = 0;
        while let Some(start) = text[at..].find(mark).map(|index| at + index) {
            let name = rule_name(&text[start + mark.len()..]);
            at = start + mark.len() + name.map_or(0, |name| name.len() + "<>".len());
            let filler = name.filter(|name| !name.is_empty()).map_or(Filler::AnyText, |name| Filler::Rule(name.into()));
            gaps.push(GapMark { range: start..at, filler });
            Stop::within("the input", gaps.len(), limits::GAPS, "gaps")?;
        }
        Ok(Self { text, gaps })
    }

    /// The bytes of the fixed piece before gap `index`, or after the last gap. A piece may be empty.
    pub fn piece(&self, index: usize) -> Range<usize> {
        let start = index.checked_sub(1).map_or(0, |before| self.gaps[before].range.end);
        start..self.gaps.get(index).map_or(self.text.len(), |gap| gap.range.start)
    }

    /// The whole text with `fills` in its gaps.
    pub fn filled(&self, fills: &[Fill]) -> String {
        let mut whole = self.text[self.piece(0)].to_owned();
        for (index, fill) in fills.iter().enumerate() {
            whole += &fill.text;
            whole += &self.text[self.piece(index + 1)];
        }
        whole
    }

    /// One edit for each gap, which puts its fill in place of its mark.
    pub fn edits(&self, fills: &[Fill]) -> Vec<Edit> {
        let edit = |(gap, fill): (&GapMark, &Fill)| Edit {
            placeholder: fill.is_invented,
            ..Edit::new(gap.range.clone(), fill.text.clone())
        };
        self.gaps.iter().zip(fills).map(edit).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_follows_its_mark_without_a_space() {
        let porous = PorousText::new("a§<b>c§<><d>§< e>§", "§").unwrap();
        let fillers: Vec<_> = porous.gaps.iter().map(|gap| gap.filler.clone()).collect();
        assert_eq!(fillers, [Filler::Rule("b".into()), Filler::AnyText, Filler::AnyText, Filler::AnyText]);
        let pieces: Vec<_> = (0..=4).map(|index| &porous.text[porous.piece(index)]).collect();
        assert_eq!(pieces, ["a", "c", "<d>", "< e>", ""]);
    }
}
