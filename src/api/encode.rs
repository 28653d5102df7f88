//! The SAT formula of a question.

use super::Language;
use super::route::Ask;
use crate::{Encoding, Error, Options, Result, Task};

impl Language {
    /// The formula for all results of `task` on `text`, under the passes of [`Options::sparsify`].
    ///
    /// ```
    /// use spackle::{Language, Options, Task};
    ///
    /// let encoding = Language::builtin("dyck2")?.encode("( _ _ _ _ ]", Task::Complete, &Options::new())?;
    /// let (dense, sparse) = (&encoding.passes()[0], &encoding.passes()[7]);
    /// assert!(sparse.clauses * 3 < dense.clauses);
    /// assert!(encoding.dimacs().contains(&format!("p cnf {} {}", sparse.variables, sparse.clauses)));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn encode(&self, text: &str, task: Task, options: &Options) -> Result<Encoding> {
        if self.has_schema() {
            return Err(Error::Usage("a formula is about tokens alone, so it cannot honour a JSON Schema".into()));
        }
        if self.has_several_lexers() {
            let cause = "a formula is about one list of tokens, and these grammars cut a text up differently";
            return Err(Error::Usage(format!("{} cannot be encoded: {cause}", self.name())));
        }
        let route = self.route(Ask::Encode(task), text, options)?;
        route.warn();
        self.tokens().encode(text, task, options, route.engine_run())
    }
}
