//! The entry points, which choose a notation and a way to set it.

use std::io::{BufWriter, Write};

use slowfold_model::{EquivalentPde, Model};
use slowfold_series::{Budget, Stopped};

use crate::algebra::{Listing, reduce, sympy};
use crate::error::{RenderError, Written};
use crate::notation::{Form, Notation};
use crate::options::{Format, Options};
use crate::page::Page;
use crate::script::Script;
use crate::series::{Equations, RightSide};
use crate::survey::Survey;
use crate::text::COMMENT_COLUMNS;
use crate::{escape, latex, source, text};

/// The size of the blocks that are written.
const BLOCK: usize = 1 << 16;

/// Prints a model: a header, the evolution, the manifold if the model holds one, and a legend.
/// It holds the text of one order at most.
pub fn render(
    model: &Model,
    options: &Options,
    out: &mut dyn Write,
    budget: &Budget,
) -> Result<(), RenderError> {
    write(model, None, options, out, budget)
}

/// Prints an equivalent PDE, with its order of consistency.
pub fn render_pde(
    pde: &EquivalentPde,
    options: &Options,
    out: &mut dyn Write,
    budget: &Budget,
) -> Result<(), RenderError> {
    let (setting, evolution) = (pde.setting.clone(), pde.equations.clone());
    let model = Model { setting, evolution, manifold: None, edges: None, emergent: Vec::new() };
    write(&model, Some(pde), options, out, budget)
}

/// The evolution alone, away from any ends, as one `aligned` for LaTeX's math mode. It has about
/// `most_terms` terms at most, and dots where some are left out. The format is ignored.
pub fn render_brief(
    model: &Model,
    options: &Options,
    most_terms: usize,
    budget: &Budget,
) -> Result<String, Stopped> {
    let options = Options { format: Format::Latex, ..options.clone() };
    let survey = Survey::of(model, budget)?;
    let oscillation = model.oscillation(budget)?;
    let notation = Notation::new(model, &survey, Script::Latex, form(&options), &options)
        .in_complex_form(oscillation.as_ref());
    let equations = notation.rates(notation.evolution());
    let shown = &equations[..equations.len().min(most_terms.max(1))];
    let mut rows = Vec::new();
    let each = (most_terms / shown.len().max(1)).max(1);
    let written = latex::rows(shown, notation.width, each, budget, &mut |row| {
        rows.push(row.to_owned());
        Ok(())
    });
    if let Err(RenderError::Stopped(stopped)) = written {
        return Err(stopped);
    }
    rows.extend((shown.len() < equations.len()).then(|| r"&\;\;\vdots".to_owned()));
    Ok(format!("\\begin{{aligned}}\n{}\n\\end{{aligned}}", rows.join(" \\\\\n")))
}

fn is_algebra(options: &Options) -> bool {
    matches!(options.format, Format::Sympy | Format::Reduce)
}

fn form(options: &Options) -> Form {
    if options.shifts || is_algebra(options) { Form::Shifts } else { Form::Differences }
}

fn write(
    model: &Model,
    pde: Option<&EquivalentPde>,
    options: &Options,
    out: &mut dyn Write,
    budget: &Budget,
) -> Written {
    let survey = Survey::of(model, budget)?;
    let form = if pde.is_some() { Form::Derivatives } else { form(options) };

    let plain = Notation::new(model, &survey, Script::Ascii, form, options);
    let comments = || {
        let header = pde.map_or_else(|| plain.header(), |pde| plain.pde_header(pde));
        text::header(&header, COMMENT_COLUMNS) + &command(options)
    };
    let mut out = BufWriter::with_capacity(BLOCK, out);
    if is_algebra(options) {
        let legend =
            pde.is_none().then(|| format!("\n{}", text::legend(&plain.legend(), COMMENT_COLUMNS)));
        let listing = Listing {
            notation: &plain,
            comments: comments() + &legend.unwrap_or_default(),
            budget,
        };
        let write = if options.format == Format::Reduce { reduce::write } else { sympy::write };
        write(&listing, &mut out)?;
    } else {
        let oscillation = model.oscillation(budget)?;
        let notation = Notation::new(model, &survey, Script::of(options.format), form, options)
            .in_complex_form(oscillation.as_ref());
        let page = pde.map_or_else(|| notation.page(), |pde| notation.pde_page(pde));
        set(&notation, page, &comments, options, &mut out, budget)?;
    }
    Ok(out.flush()?)
}

/// The command's row of a header in comments. It stays on one line, so that it can be copied.
fn command(options: &Options) -> String {
    let row = |command: &String| format!("command   {}\n", escape::ascii(command));
    options.command.as_ref().map(row).unwrap_or_default()
}

/// The system's own equations as mathematics, unless they cannot be read as that.
fn source<'a>(notation: &Notation) -> Option<Equations<'a>> {
    let setting = notation.setting();
    let fields = notation.galerkin().map_or(&setting.variables, |own| &own.fields);
    let equations = source::typeset(notation.formulas(), &setting.equations, fields)?;
    Some(equations.into_iter().map(|(left, sum)| (left, RightSide::Formula(sum))).collect())
}

/// Sets a page as text or LaTeX. A fragment of LaTeX has its header in `comments`.
fn set(
    notation: &Notation,
    mut page: Page,
    comments: &dyn Fn() -> String,
    options: &Options,
    out: &mut dyn Write,
    budget: &Budget,
) -> Written {
    let (script, width) = (notation.script, notation.width);
    match options.format {
        Format::Latex => {
            let mut comments = comments().into_bytes();
            if let Some(equations) = source(notation) {
                comments.push(b'\n');
                latex::display(&equations, width, &mut comments, budget)?;
            }
            out.write_all(text::commented("%", &String::from_utf8_lossy(&comments)).as_bytes())?;
            latex::body(&page, width, out, budget)
        }
        Format::LatexDocument => {
            let row = page.header.iter_mut().find(|(label, _)| *label == "equation");
            if let (Some((_, text)), Some(equations)) = (row, source(notation)) {
                *text = latex::in_list(&equations, width, budget)?;
            }
            let command = text::commented("%", &command(options));
            write!(out, "{command}{}{}", latex::OPENING, latex::header(&page.header))?;
            latex::body(&page, width, out, budget)?;
            Ok(out.write_all(latex::CLOSING.as_bytes())?)
        }
        _ => {
            page.header.extend(options.command.iter().map(|text| ("command", script.typed(text))));
            text::write(&page, script, options.columns(), out, budget)
        }
    }
}
