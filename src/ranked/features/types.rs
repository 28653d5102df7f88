//! The features that come from signatures: what stands in an argument of each type, and around a result.

use super::Sketch;
use crate::ranked::model::Template;
use crate::ranked::spelling::spelling;
use crate::syntax::CallTypes;

impl Sketch<'_, '_, '_> {
    fn types_at(&self, place: usize) -> Option<&CallTypes> {
        self.search.machine.syntax.terminal(self.tokens.get(place)?.kind)?.types.as_ref()
    }

    /// The type of the result if a call starts at `place`, and else the code of the token there.
    fn sort_of(&self, place: usize) -> u32 {
        self.types_at(place).map_or(self.code(place, 0), |types| spelling(&types.result))
    }

    /// The type of the parameter that the token at `place` stands in, outside any further brackets.
    fn parameter_at(&self, place: usize) -> Option<u32> {
        let token = self.tokens[place];
        let frame = self.frames[token.frame?];
        let is_separator = self.search.machine.syntax.terminal(token.kind)?.is_separator;
        if place == frame.open || Some(place) == frame.close || is_separator {
            return None;
        }
        self.types_at(frame.open.checked_sub(1)?)?.parameter(token.argument as usize).map(spelling)
    }

    pub(super) fn type_features(&self, loose: &mut Vec<u32>) {
        for place in 0..self.tokens.len() {
            if let Some(parameter) = self.parameter_at(place) {
                loose.push(Template::SortInParameter.of([parameter, self.sort_of(place)]));
            }
        }
        for frame in &self.frames {
            let (Some(callee), Some(close)) = (frame.open.checked_sub(1), frame.close) else { continue };
            let Some(types) = self.types_at(callee) else { continue };
            let result = spelling(&types.result);
            let [before, after] = [self.code(callee, -1), self.code(close, 1)];
            loose.push(Template::BeforeResult.of([result, before]));
            loose.push(Template::AfterResult.of([result, after]));
            loose.push(Template::ResultAndOperand.of([result, after, self.sort_of(close + 2)]));
            loose.push(Template::ResultInParameter.of([self.parameter_at(callee).unwrap_or(0), result, before, after]));
        }
    }
}
