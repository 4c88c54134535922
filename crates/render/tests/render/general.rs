//! Systems beyond polynomials about the origin, and grids beyond one periodic field.

use slowfold_manifold::{Goal, Options, derive};
use slowfold_model::{Covariance, Model};
use slowfold_render::{Format, render_brief};
use slowfold_series::Budget;
use slowfold_syntax::Description;

use crate::{BURGERS, PAPER_ORDER, evolution, print, render, strong, weak};

/// A model with its margin, of equations with some keys of a model file.
fn uncut(equations: &str, order: &str, keys: &[(&str, &str)], goal: Goal) -> Model {
    let mut description = Description::from_equations(equations);
    for (key, text) in keys.iter().chain(&[("order", order)]) {
        description.set(key, text).unwrap();
    }
    let options = Options { subgrid: description.resolution(), goal, ..Options::default() };
    derive(&description.check().unwrap(), &options, &Budget::unlimited()).unwrap()
}

pub fn model(equations: &str, order: &str, keys: &[(&str, &str)], goal: Goal) -> Model {
    uncut(equations, order, keys, goal).cut()
}

/// A model of each kind, by the name of its snapshot.
fn kinds() -> Vec<(&'static str, Model)> {
    let walls = [("left", "u=0"), ("right", "u=0")];
    let interval =
        [&walls[..], &[("domain", "0..pi"), ("modes", "4"), ("forced-modes", "2..3")]].concat();
    let enzyme = "x' = e*(-x + (x + k - l)*y); y' = x - (x + k)*y + sigma*phi";
    let toggle = "x' = (2 + mu)/(1 + y^2) - x + sigma*sqrt(x)*phi; y' = (2 + mu)/(1 + x^2) - y";
    let spiral = "x' = e*y1*y2; y1' = -y1 - w*y2 + sigma*phi; y2' = w*y1 - 2*y2 + e*x^2";
    let fields =
        "u_t = u_xx + alpha*(u - u^3 - v) + sigma*phi1; v_t = d*v_xx + alpha*u*v + sigma*phi2";
    let small_mass =
        uncut("x' = v; m*v' = -(1 + x^2)*v - x + sigma*phi", "sigma^3, m", &[], Goal::Evolution);
    vec![
        ("equilibrium", model(toggle, "|s|^4+mu^2+sigma^2", &[("at", "x=1, y=1")], Goal::Start)),
        (
            "symbolic_rates",
            model(
                "x' = e*y*z; y' = -a*y + sigma*phi; z' = -(a + b)*z + e*x + sigma*phi",
                "sigma^3, e^3",
                &[],
                Goal::Evolution,
            ),
        ),
        ("complex_rates", model(spiral, "sigma^3, e^2", &[], Goal::GridValue)),
        (
            "growing",
            model("x' = e*x*z; z' = 2*z + e*x^2 + sigma*phi", "sigma^2, e^3", &[], Goal::GridValue),
        ),
        ("global", model(enzyme, "sigma^2, e^3", &[("slow", "x")], Goal::GridValue)),
        ("small_mass_weak", weak(&small_mass, Covariance::Exact)),
        ("small_mass", small_mass.cut()),
        ("van_der_pol", model("x' = v; v' = mu*(1 - x^2)*v - x", "mu^3", &[], Goal::GridValue)),
        (
            "noisy_hopf",
            model(
                "u1' = u2; u2' = -u1 - u1*u3; u3' = -u3 + 5*u1^2 + sigma*phi",
                "sigma^2, |s|^4+sigma^2",
                &[],
                Goal::Evolution,
            ),
        ),
        (
            "duffing",
            model("x' = v; v' = -x + e*(f*cos(t) - c*v - x^3)", "e^2", &[], Goal::Evolution),
        ),
        (
            "two_frequencies",
            model(
                "x' = -a*y + e*p*x; y' = a*x; p' = -b*q + e*x^2; q' = b*p",
                "e^3",
                &[],
                Goal::Evolution,
            ),
        ),
        (
            "interval",
            model(
                "u_t = u_xx + u + e^2*r*u - e*u*u_x + sigma*phi",
                "sigma^2, e^3",
                &interval,
                Goal::GridValue,
            ),
        ),
        (
            "periodic",
            model(
                "u_t = -u - 2*u_xx - u_xxxx + e*(r*u - u^3) + sigma*phi",
                "sigma^2+e^2",
                &[("domain", "0..2*pi")],
                Goal::GridValue,
            ),
        ),
        (
            "two_fields",
            model(fields, "sigma^3, alpha^2+gamma^2", &[("modes", "2")], Goal::Evolution),
        ),
        (
            "fourth_order",
            model(
                "u_t = -k*u_xxxx - alpha*(u_xx + u*u_x) + sigma*phi",
                "sigma^2+alpha^3+gamma^3",
                &[("modes", "2")],
                Goal::GridValue,
            ),
        ),
        (
            "ends",
            model(
                BURGERS,
                "sigma^2+alpha^3+gamma^3",
                &[("left", "u=b"), ("right", "u_x=-k*u"), ("modes", "2")],
                Goal::Evolution,
            ),
        ),
    ]
}

pub fn assortment() -> Vec<Model> {
    kinds().into_iter().map(|(_, model)| model).collect()
}

#[test]
fn each_kind_says_what_it_is() {
    for (name, model) in kinds() {
        insta::assert_snapshot!(name, print(&model, Format::Text));
        if ["complex_rates", "ends", "equilibrium"].contains(&name) {
            insta::assert_snapshot!(format!("{name}_reduce"), print(&model, Format::Reduce));
        }
        if ["equilibrium", "van_der_pol"].contains(&name) {
            insta::assert_snapshot!(format!("{name}_latex"), print(&model, Format::LatexDocument));
        }
    }
}

fn first_equation(equations: &str, order: &str, keys: &[(&str, &str)]) -> String {
    let text = print(&model(equations, order, keys, Goal::Evolution), Format::Text);
    evolution(&text).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn known_results_read_as_they_are_published() {
    let reads = |equations, order, keys, expected: &str| {
        assert_eq!(first_equation(equations, order, keys), expected);
    };
    reads("x' = -x*y; y' = -(a + b)*y + x^2", "|s|^4", &[], "dx/dt = −x³/(a + b) + O(|s|⁴)");
    reads(
        "u1' = -a1*u1 + a2*u2; u2' = a1*u1 - a2*u2 - e*b*u2",
        "e^3",
        &[],
        "ds/dt = −ea₁bs/(a₁ + a₂) + e²a₁a₂b²s/(a₁ + a₂)³ + O(e³)",
    );
    reads(
        "x' = e*(-x + (x + k - l)*y); y' = x - (x + k)*y",
        "e^2",
        &[("slow", "x")],
        "dx/dt = −elx/(k + x) + O(e²)",
    );
    reads("x' = e*x*y; y' = x - (2 - x)*y", "e^2", &[("slow", "x")], "dx/dt = ex²/(2 − x) + O(e²)");
    reads(
        "x' = y - x*y^2; eps*y' = x - y",
        "eps^2",
        &[],
        "dx/dt = x − x³ − εx (1 − 3x² + 2x⁴) + O(ε²)",
    );
    reads(
        "u1' = u2; u2' = -u1 - u1*u3; u3' = -u3 + 5*u1^2",
        "|s|^4",
        &[],
        "dz/dt = iz + (1/4 + 11i/8) z²z̄ + O(|s|⁴)",
    );
}

#[test]
fn a_long_coefficient_is_broken_within_its_sums() {
    let system =
        "x' = e*y1*y3; y1' = y2; y2' = y3; y3' = -a*y1 - b*y2 - (c + d + f)*y3 + e*x^2 + sigma*phi";
    let model = weak(&uncut(system, "sigma^3, e^4", &[], Goal::Evolution), Covariance::Exact);
    let text = render(&model, &slowfold_render::Options { width: Some(40), ..Default::default() });
    assert!(text.contains(")⁻") && text.lines().all(|line| line.chars().count() <= 40), "{text}");
}

#[test]
fn the_equations_are_typeset_unless_they_cannot_be_read() {
    let mut model = strong(BURGERS, "sigma, alpha, gamma");
    let mut typeset = |equations: &str| {
        model.setting.equations = equations.into();
        let document = print(&model, Format::LatexDocument);
        let line =
            document.lines().find_map(|line| line.strip_prefix(r"\item[{\textsc{equation}}] "));
        line.unwrap().replace(r"$\displaystyle ", "").replace(r"\,", " ")
    };
    assert_eq!(typeset(BURGERS), r"u_t = u_{xx} - \alpha u u_x + \sigma \phi$");
    assert_eq!(typeset("u_t = 4/h^2*(u[i+1] - u[i]^2)"), r"u_t = \frac{4}{h^2} (u_{i+1} - u_i^2)$");
    assert_eq!(typeset("u_t = (u*u_x)_xx + sin(u)^2"), r"u_t = (u u_x)_{xx} + \sin(u)^2$");
    assert_eq!(
        typeset("x'' = sqrt(x)/(K + x) + 2^n^2"),
        r"x'' = \frac{\sqrt{x}}{K + x} + 2^{n^2}$"
    );
    assert_eq!(typeset("x' = (a"), r"\texttt{x\char13{} = (a}");
    assert!(
        typeset(&format!("x = {}1{}", "(".repeat(9999), ")".repeat(9999))).starts_with(r"\texttt")
    );
}

#[test]
fn a_brief_form_is_cut_to_a_number_of_terms() {
    let brief = |model: &Model, terms| {
        render_brief(model, &Default::default(), terms, &Budget::unlimited()).unwrap()
    };
    let burgers = strong(BURGERS, PAPER_ORDER);
    assert_eq!(
        brief(&burgers, 2),
        "\\begin{aligned}\n\\frac{dU_j}{dt} &= \\frac{\\gamma}{h^2}\\,\\delta^2U_j - \
         \\frac{\\gamma^2}{12h^2}\\,\\delta^4U_j + \\cdots\n\\end{aligned}"
    );
    let whole = brief(&burgers, 1000);
    let rows = whole.trim_start_matches("\\begin{aligned}").trim_end_matches("\\end{aligned}");
    assert!(print(&burgers, Format::Latex).contains(rows) && !whole.contains("dots"));
    let pair = strong("x' = e*y*z; y' = e*x*z; z' = -z + e*x", "e^3");
    assert!(brief(&pair, 1).contains(r"\vdots") && !brief(&pair, 2).contains(r"\vdots"));
}
