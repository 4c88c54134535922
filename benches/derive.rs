//! The library's speed on the cases of `docs/performance.md`, with the JSON written.

use criterion::Criterion;
use slowfold::{Format, Kind, Problem, Projection};

fn main() {
    let burgers = || Problem::new("u_t = u_xx - alpha*u*u_x + sigma*phi");
    let cases = [
        ("table", burgers().order("sigma^3, alpha^4, gamma^4")),
        ("modes", burgers().modes(24)),
        ("deterministic", Problem::new("u_t = u_xx - alpha*u*u_x").order("alpha^12+gamma^12")),
        ("drift", burgers().modes(128).form(Kind::Drift)),
        ("overlap", burgers().modes(8).projection(Projection::Overlap)),
        ("consolidated", burgers().modes(8).form(Kind::Consolidated)),
    ];
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for (name, problem) in cases {
        let run = || problem.derive()?.write(Format::Json, std::io::sink());
        criterion.bench_function(name, |bencher| bencher.iter(|| run().expect("the case derives")));
    }
    criterion.final_summary();
}
