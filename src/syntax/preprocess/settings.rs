//! What a language file says of directives, macros and declarations.

use crate::syntax::lex::{Kind, Pattern};

/// Each pattern but `start` and `line` is matched at the name of a directive, whose comments have become spaces.
pub(crate) struct DirectiveRules {
    /// What stands before the name of a directive.
    pub start: Pattern,
    /// A whole directive, without its last line end.
    pub line: Pattern,
    /// What joins two lines.
    pub splice: Option<Pattern>,
    /// How `start` is written.
    pub sign: String,
    pub forms: Vec<DirectiveForm>,
    pub rewrites: Vec<DirectiveRewrite>,
    /// A directive whose branch is never read, and one whose branch always is.
    pub never: Option<Pattern>,
    pub always: Option<Pattern>,
    /// A directive that brings in names which the text does not show.
    pub imports: Option<Pattern>,
    /// What a condition may hold in place of a name, which the grammar does not know.
    pub terms: Option<Pattern>,
}

/// What a directive does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum DirectiveRole {
    If,
    Elif,
    Else,
    End,
    Define,
    Undefine,
    #[default]
    Other,
}

pub(crate) struct DirectiveForm {
    pub names: Vec<String>,
    pub role: DirectiveRole,
    /// What must follow the name.
    pub operand: Option<Pattern>,
    /// The texts between which what follows the name must make a sentence.
    pub frame: Option<(String, String)>,
    /// What the operand is, for the message that says that it is wrong.
    pub expects: String,
}

pub(crate) struct DirectiveRewrite {
    pub pattern: Pattern,
    pub to: String,
    pub is_guess: bool,
    /// If it is for a directive that is well-formed, the note that says why.
    pub doubt: Option<String>,
}

pub(crate) struct MacroRules {
    pub open: Kind,
    pub separator: Kind,
    pub close: Kind,
    /// The sign that joins two tokens, and the one that makes a string of an argument.
    pub paste: String,
    pub quote: String,
    /// The parameter that takes all further arguments, and what the body calls it.
    pub rest: (String, String),
    /// A name that the grammar lets do whatever macros do, and its terminal.
    pub stand_in: (String, Kind),
}

pub(crate) struct DeclarationRules {
    /// The keywords that end a type.
    pub types: Vec<Kind>,
    /// The signs that may stand between a type and the name that it declares.
    pub pointers: Vec<Kind>,
    /// The keyword of a declaration whose names are types.
    pub alias: Kind,
    /// The keywords whose blocks declare members.
    pub records: Vec<Kind>,
    pub block: Kind,
    pub end: Kind,
    /// The signs that follow no type.
    pub after_values: Vec<Kind>,
    /// What makes a name a value and no type when it is put after it.
    pub as_value: String,
}

impl DirectiveRules {
    pub fn form(&self, name: &str) -> Option<&DirectiveForm> {
        self.forms.iter().find(|form| form.names.iter().any(|known| known == name))
    }

    /// The first directive with this role, as it is written.
    pub fn written(&self, role: DirectiveRole) -> String {
        let name = self.forms.iter().find(|form| form.role == role).and_then(|form| form.names.first());
        format!("{}{}", self.sign, name.map_or("", String::as_str))
    }
}
