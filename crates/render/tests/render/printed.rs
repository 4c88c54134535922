//! Text, LaTeX and Reduce. The tests of the command run the outputs through LaTeX and SymPy.

use slowfold_manifold::Goal;
use slowfold_model::{Coefficient, Covariance, Model, Term, Terms};
use slowfold_problem::{NoiseKind, Resolution};
use slowfold_render::{Format, Options};
use slowfold_series::{Budget, Exact, Monomial, ratio};
use slowfold_weak::consolidate;

use crate::{
    BURGERS, LATTICE, PAIR, PAPER_ORDER, assortment, derived, evolution, print, render, strong,
    weak, with_field,
};

fn rounded(model: &Model, digits: usize) -> String {
    render(model, &Options { digits: Some(digits), ..Options::default() })
}

#[test]
fn the_papers_models_read_as_the_paper_does() {
    let burgers = strong(BURGERS, PAPER_ORDER);
    insta::assert_snapshot!("strong", print(&burgers, Format::Text));
    insta::assert_snapshot!("weak", rounded(&weak(&burgers, Covariance::Published), 4));

    let four = derived(
        BURGERS,
        PAPER_ORDER,
        Resolution { modes: 4, ..Default::default() },
        Goal::Evolution,
    );
    insta::assert_snapshot!(
        "consolidated",
        rounded(&consolidate(&four, Covariance::Published, &Budget::unlimited()).unwrap(), 4)
    );

    let subgrid = Resolution { modes: 8, noise: NoiseKind::Alternating, ..Default::default() };
    let alternating = derived(BURGERS, "sigma^3+alpha^3+gamma^(3/2)", subgrid, Goal::Field);
    insta::assert_snapshot!("alternating", print(&alternating, Format::Text));
    insta::assert_snapshot!("alternating_latex", print(&alternating, Format::Latex));
}

#[test]
fn lattices_and_finite_systems_explain_their_symbols() {
    let lattice = with_field(LATTICE, "sigma^2, alpha^2+gamma^2");
    insta::assert_snapshot!(
        "lattice_shifts",
        render(&lattice, &Options { shifts: true, ..Options::default() })
    );
    insta::assert_snapshot!("pair", print(&with_field(PAIR, "e^3, sigma^4"), Format::Text));
}

#[test]
fn reduce_keeps_apart_names_that_differ_in_case_or_that_it_reserves() {
    let equations = "x' = e*(E*x*y + lambda*I*x^2 + N*n*y); y' = -y + e*beta*x^2 + sigma*S*phi";
    insta::assert_snapshot!("reduce", print(&strong(equations, "e^3, sigma^2"), Format::Reduce));
}

#[test]
fn lines_keep_to_the_width_and_ascii_is_ascii() {
    for model in assortment() {
        for (format, width, shifts) in [(Format::Text, 60, false), (Format::Ascii, 80, true)] {
            let text = render(
                &model,
                &Options { format, width: Some(width), shifts, ..Options::default() },
            );
            for line in text.lines() {
                assert!(
                    line.chars().filter(|&c| c != '\u{304}').count() <= width,
                    "{line}\nin\n{text}"
                );
            }
            assert_eq!(text.is_ascii(), format == Format::Ascii);
        }
    }
}

#[test]
fn shared_roots_come_out_in_front() {
    let model = strong("u_t = nu*u_xx - alpha*u*u_x + sigma*phi", PAPER_ORDER);
    let weak = weak(&model, Covariance::Published);
    let only = weak.only(&Monomial::new([("sigma", 2), ("alpha", 1)])).unwrap();
    let text = print(&only, Format::Text);
    assert!(text.contains("σ²αh²√2/(10π³ν√ν) (−10 ψ₀₁₁ + ψ₁₂₂ + 2 ψ₂₁₁)"), "{text}");
}

#[test]
fn one_order_alone_has_no_error_term() {
    let only = strong(BURGERS, PAPER_ORDER).only(&Monomial::new([("sigma", 1), ("alpha", 1)]));
    assert_eq!(evolution(&print(&only.unwrap(), Format::Text)), "dUⱼ/dt = … − 2σαh/π² Uⱼ φ₁ + …");
}

#[test]
fn decimals_are_right_to_the_last_digit_and_claim_no_more() {
    let mut model = strong("x' = e*x; y' = -y", "e^2");
    let mut shown = |coefficient, digits| {
        let term = model.evolution[0].terms.view(0).to_term();
        model.evolution[0].terms = Terms::sorted(vec![Term { coefficient, ..term }]);
        let text = rounded(&model, digits);
        evolution(&text).strip_prefix("dx/dt = ").unwrap().split(' ').next().unwrap().to_owned()
    };
    let exact = |above, below, pi| Coefficient::Exact(Exact::new(ratio(above, below), pi));
    let root_two = |sign| Coefficient::Exact(Exact::from(sign) * Exact::from(2).sqrt());
    assert_eq!(shown(exact(1, 1, 1), 30), "3.14159265358979323846264338328");
    assert_eq!(shown(root_two(1), 30), "1.41421356237309504880168872421");
    assert_eq!(shown(root_two(-1), 3), "−1.41");
    assert_eq!(shown(exact(1, 8, 0), 6), "0.125");
    assert_eq!(shown(exact(1200, 1, 0), 6), "1200");
    assert_eq!(shown(exact(1_000_001, 1_000_000, 0), 4), "1.000");
    assert_eq!(shown(exact(1, 3_000_000_000, 0), 2), "3.3×10⁻¹⁰");
    assert_eq!(shown(Coefficient::Approximate(2.0 / 3.0), 30), "0.666666666667");
}

#[test]
fn a_users_name_is_spelt_out_where_its_letter_could_mislead() {
    let model = strong("u_t = u_xx + alpha*mu*delta*u + alpha*Re*a1*u", "alpha^2+gamma^2");
    let text = print(&model, Format::Text);
    assert!(text.contains("(Re a₁ + delta mu) Uⱼ"), "{text}");
}

#[test]
fn a_users_text_stays_text() {
    let nasty = "*/ \"\"\" \n\\input{x} ^^0a\r\u{1b}[2J\u{202e} 100% $_#&~ σ² 雪 MARK";
    let mut model = strong(PAIR, "e^2, sigma^2");
    model.setting.title = Some(nasty.into());
    model.setting.equations = nasty.into();
    model.setting.notes = vec![nasty.into()];
    let print = |format| {
        render(&model, &Options { format, command: Some(nasty.into()), ..Options::default() })
    };
    for (format, comment) in [(Format::Sympy, '#'), (Format::Reduce, '%'), (Format::Latex, '%')] {
        let text = print(format);
        let quoted: Vec<_> =
            text.lines().filter(|l| l.contains("input{") || l.contains("MARK")).collect();
        assert!(quoted.len() >= 4 && quoted.iter().all(|line| line.starts_with(comment)), "{text}");
    }
    for format in [Format::Text, Format::Ascii, Format::LatexDocument] {
        let text = print(format);
        assert!(text.chars().all(|c| c == '\n' || !c.is_control() && c != '\u{202e}'), "{text}");
    }
    let document = print(Format::LatexDocument);
    assert!(document.lines().all(|line| line.starts_with('%') || !line.contains("\\input")));
}
