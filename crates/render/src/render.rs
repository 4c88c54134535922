//! The entry points, which choose a notation and a way to set it.

use slowfold_model::{Equation, EquivalentPde, Model};

use crate::algebra::{Listing, reduce, sympy};
use crate::names::all_names;
use crate::notation::{Form, Notation};
use crate::page::Page;
use crate::script::Script;
use crate::{COMMENT_COLUMNS, Format, Options, escape, latex, text};

/// Prints a model: a header, the evolution, the manifold if the model holds one, and a legend.
pub fn render(model: &Model, options: &Options) -> String {
    let algebra = matches!(options.format, Format::Sympy | Format::Reduce);
    let form = if options.shifts || algebra { Form::Shifts } else { Form::Differences };
    let plain = Notation::new(model, Script::Ascii, form, options);
    let header = text::header(&plain.header(), COMMENT_COLUMNS) + &command(options);
    if algebra {
        let comments = format!("{header}\n{}", text::legend(&plain.legend(), COMMENT_COLUMNS));
        return list(&Listing { model, names: all_names(model), pde: None, comments }, options);
    }
    set(Notation::new(model, Script::of(options.format), form, options).page(), &header, options)
}

/// Prints an equivalent PDE, with its order of consistency.
pub fn render_pde(pde: &EquivalentPde, options: &Options) -> String {
    let variable = pde.setting.variables[0].clone();
    let evolution = vec![Equation { variable, terms: pde.terms.clone() }];
    let model =
        &Model { setting: pde.setting.clone(), evolution, manifold: None, emergent: Vec::new() };
    let plain = Notation::new(model, Script::Ascii, Form::Derivatives, options);
    let header = text::header(&plain.pde_header(pde), COMMENT_COLUMNS) + &command(options);
    if matches!(options.format, Format::Sympy | Format::Reduce) {
        return list(
            &Listing { model, names: all_names(model), pde: Some(&pde.terms), comments: header },
            options,
        );
    }
    let notation = Notation::new(model, Script::of(options.format), Form::Derivatives, options);
    set(notation.pde_page(pde), &header, options)
}

/// The command's row of a header in comments. It stays on one line, so that it can be copied.
fn command(options: &Options) -> String {
    let row = |command: &String| format!("command   {}\n", escape::ascii(command));
    options.command.as_ref().map(row).unwrap_or_default()
}

fn list(listing: &Listing, options: &Options) -> String {
    if options.format == Format::Reduce { reduce::write(listing) } else { sympy::write(listing) }
}

/// Sets a page as text or LaTeX. LaTeX begins with the plain `header` in comments.
fn set(mut page: Page, header: &str, options: &Options) -> String {
    let (script, columns) = (Script::of(options.format), options.columns());
    match options.format {
        Format::Latex => text::commented("%", header) + &latex::body(&page, columns),
        Format::LatexDocument => {
            let body = latex::header(&page) + &latex::body(&page, columns);
            text::commented("%", &command(options)) + &latex::document(&body)
        }
        _ => {
            page.header.extend(options.command.iter().map(|text| ("command", script.typed(text))));
            text::set(&page, script, columns)
        }
    }
}
