//! From what the search found to an answer.

use crate::ranked::Findings;
use crate::{Answer, Status, Task};

impl Findings {
    /// The answer before it is [`settled`].
    pub fn into_answer(self) -> Answer {
        let Self { is_valid, results, errors, notes, gave_up, foreign } = self;
        if is_valid {
            return Answer { results, notes, ..Answer::new(Status::Valid, true) };
        }
        let stopped = gave_up && foreign.is_none();
        Answer { results, errors, notes, stopped, foreign, ..Answer::new(Status::None, false) }
    }
}

/// `answer` without the results and fixes whose confidence is below `least`, and with the status of what is left.
pub(crate) fn settled(mut answer: Answer, task: Task, least: f64) -> Answer {
    let is_sure_enough = |confidence: Option<f64>| confidence.unwrap_or(0.0) >= least;
    let best = answer.results.first().map(|best| best.confidence().unwrap_or(0.0));
    let found = answer.results.len();
    answer.results.retain(|result| is_sure_enough(result.confidence()));
    if answer.status == Status::Valid {
        return answer;
    }
    answer.errors.iter_mut().for_each(|error| error.fixes.retain(|fix| is_sure_enough(fix.confidence())));
    answer.exhaustive &= answer.results.len() == found;
    if !answer.results.is_empty() {
        answer.status = Status::Found;
        if task == Task::Complete {
            answer.errors.clear();
        }
    } else if let Some(best) = best {
        answer.notes.insert(0, format!("the best result has a confidence of {best}, which is below {least}"));
    }
    answer
}
