//! Carries out `%import`, `%override` and `%extend`.

use super::syntax::{ByteSpan, Definition, Expr, Sheet, Statement};
use super::{Files, lark};
use crate::Diagnostic;
use crate::limits::LARK_IMPORT_DEPTH;

/// Names in a module, each with its name in the importing file.
type Renames = Vec<(String, String)>;

const LIBRARY: [(&str, &str); 2] = [
    ("common", include_str!("../../../grammars/imports/common.lark")),
    ("unicode", include_str!("../../../grammars/imports/unicode.lark")),
];

/// A file of the same name beside the grammar takes the place of one of these.
const LANGUAGES: [(&str, &str); 2] = [
    ("lark", include_str!("../../../grammars/imports/lark.lark")),
    ("python", include_str!("../../../grammars/imports/python.lark")),
];

pub(super) fn gather(
    statements: Vec<Statement>,
    files: Files<'_>,
    depth: usize,
    faults: &mut Vec<Diagnostic>,
) -> Sheet {
    let mut sheet = Sheet::default();
    let mut modules: Vec<(String, Renames, ByteSpan)> = Vec::new();
    let mut changes = Vec::new();
    for statement in statements {
        match statement {
            Statement::Define(definition) => {
                if !definition.is_terminal && definition.parameters.is_empty() {
                    sheet.first_rule.get_or_insert_with(|| definition.name.clone());
                }
                define(&mut sheet, definition, faults);
            }
            Statement::Override(definition) => changes.push((definition, false)),
            Statement::Extend(definition) => changes.push((definition, true)),
            Statement::Ignore(pattern, span) => sheet.ignored.push((pattern, span)),
            Statement::Import { module, names, span } => match modules.iter_mut().find(|known| known.0 == module) {
                Some(known) => known.1.extend(names),
                None => modules.push((module, names, span)),
            },
        }
    }
    for (module, names, span) in modules {
        match load(&module, files, depth) {
            Ok(loaded) => import(&mut sheet, loaded, &module, &names, &span, faults),
            Err(cause) => {
                faults.push(Diagnostic::new(span.clone(), format!("cannot import `{module}`: {cause}")));
                for (_, local) in names {
                    sheet.definitions.insert(local.clone(), Definition::new(local, true, None, span.clone()));
                }
            }
        }
    }
    for (mut change, extends) in changes {
        match sheet.definitions.get_mut(&change.name) {
            None => faults.push(Diagnostic::new(change.span, format!("`{}` is not defined yet", change.name))),
            Some(old) if extends => {
                let mut alternatives = match old.body.take() {
                    Some(Expr::Choice(alternatives)) => alternatives,
                    body => body.into_iter().collect(),
                };
                alternatives.extend(change.body.take());
                old.body = Some(Expr::Choice(alternatives));
            }
            Some(old) => *old = change,
        }
    }
    sheet
}

fn define(sheet: &mut Sheet, definition: Definition, faults: &mut Vec<Diagnostic>) {
    if sheet.definitions.contains_key(&definition.name) {
        let fault = Diagnostic::new(definition.span, format!("`{}` is defined twice", definition.name));
        faults.push(
            fault.with_help("to add alternatives, Lark has %extend and ABNF has `=/`; Lark's %override replaces them"),
        );
    } else {
        sheet.definitions.insert(definition.name.clone(), definition);
    }
}

fn load(module: &str, files: Files<'_>, depth: usize) -> Result<Sheet, String> {
    if depth >= LARK_IMPORT_DEPTH {
        return Err(format!("imports form a cycle, or are nested more than {LARK_IMPORT_DEPTH} deep"));
    }
    let source = match LIBRARY.iter().find(|(name, _)| *name == module) {
        Some((_, source)) => (*source).to_owned(),
        None => files(&format!("{module}.lark")).or_else(|error| {
            let language = LANGUAGES.iter().find(|(name, _)| *name == module);
            language.map(|(_, source)| (*source).to_owned()).ok_or_else(|| error.to_string())
        })?,
    };
    let mut faults = Vec::new();
    let statements = lark::parse(&source, 0, &mut faults);
    let sheet = gather(statements, files, depth + 1, &mut faults);
    let Some(fault) = faults.first() else { return Ok(sheet) };
    let (line, column) = crate::base::position::Lines::new(&source).place(fault.span.start);
    Err(format!("{module}.lark:{line}:{column}: {}", fault.message))
}

/// Brings in all of `loaded`: `names` under their local names, the rest under names that clash with nothing.
fn import(
    sheet: &mut Sheet,
    loaded: Sheet,
    module: &str,
    names: &[(String, String)],
    at: &ByteSpan,
    faults: &mut Vec<Diagnostic>,
) {
    for (name, local) in names.iter().filter(|(name, _)| !loaded.definitions.contains_key(name)) {
        faults.push(Diagnostic::new(at.clone(), format!("`{module}` does not define `{name}`")));
        sheet.definitions.insert(local.clone(), Definition::new(local.clone(), true, None, at.clone()));
    }
    let rename = |name: &str| match names.iter().find(|(imported, _)| imported == name) {
        Some((_, local)) => local.clone(),
        None => format!("{module}.{name}"),
    };
    for mut definition in loaded.definitions.into_values() {
        if let Some(body) = &mut definition.body {
            body.for_each_leaf(&mut |leaf| match leaf {
                Expr::Name { name, span, .. } => {
                    *span = at.clone();
                    if !definition.parameters.contains(name) {
                        *name = rename(name);
                    }
                }
                Expr::Literal { span, .. } | Expr::Regex { span, .. } => *span = at.clone(),
                _ => {}
            });
        }
        define(sheet, Definition { name: rename(&definition.name), span: at.clone(), ..definition }, faults);
    }
}
