//! The library's speed on the cases of `docs/performance.md`, with the JSON written.

use criterion::Criterion;
use slowfold::{Format, Kind, Problem, Projection};

/// Six variables with eight symbolic constants.
const SIX: &str = "x' = -x*y1 + p*y2*y3 + q*x*y5; y1' = -a*y1 + x^2 + y2; y2' = -b*y2 + x*y1 + k*x^2; \
                   y3' = -c*y3 - w*y4 + x^2; y4' = w*y3 - c*y4 + x*y2; y5' = -d*y5 + y4 + x*y3";

/// Each variable drives the next, and the last drives the slow one.
fn chain(length: usize) -> Problem {
    let link = |k: usize| format!("y{k}' = -{k}*y{k} + y{} + e*x*y{k}", k - 1);
    let links: Vec<String> = (2..length).map(link).collect();
    Problem::new(&format!("x' = -e*x*y{}; y1' = -y1 + e*x^2; {}", length - 1, links.join("; ")))
}

fn main() {
    let builtin = |name| Problem::builtin(name).expect("the gallery has it");
    let two_fields =
        "u_t = u_xx - alpha*(u*u_x + v) + sigma*phi1; v_t = 2*v_xx + alpha*u + sigma*phi2";
    let on_interval = Problem::new("u_t = u_xx + u - e*u*u_x + sigma*phi")
        .domain("0..pi")
        .left("u=0")
        .right("u=0");
    let burgers = || Problem::new("u_t = u_xx - alpha*u*u_x + sigma*phi");
    let cases = [
        ("table", burgers().order("sigma^3, alpha^4, gamma^4")),
        ("modes", burgers().modes(24)),
        ("deterministic", Problem::new("u_t = u_xx - alpha*u*u_x").order("alpha^12+gamma^12")),
        ("drift", burgers().modes(128).form(Kind::Drift)),
        ("overlap", burgers().modes(8).projection(Projection::Overlap)),
        ("consolidated", burgers().modes(8).form(Kind::Consolidated)),
        ("one-field", burgers().order("sigma^3, alpha^3, gamma^3")),
        ("two-fields", Problem::new(two_fields).order("sigma^3, alpha^3, gamma^3")),
        ("lorenz", builtin("lorenz").form(Kind::Weak)),
        ("toggle-switch", builtin("toggle-switch").form(Kind::Weak)),
        ("six-variables", Problem::new(SIX).order("|s|^4")),
        ("chain-50", chain(50)),
        ("chain-200", chain(200)),
        ("van-der-pol", Problem::new("x'' - mu*(1 - x^2)*x' + x = 0").order("mu^12")),
        ("interval-drift", on_interval.modes(65).form(Kind::Drift)),
    ];
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for (name, problem) in cases {
        let run = || problem.derive()?.write(Format::Json, std::io::sink());
        criterion.bench_function(name, |bencher| bencher.iter(|| run().expect("the case derives")));
    }
    criterion.final_summary();
}
