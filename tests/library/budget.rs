//! One budget stops every stage of the work.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use slowfold::{
    Basis, Budget, Calculus, Comparison, Error, ErrorKind, Form, Format, Kind, Manifold, Model,
    Problem, Setup, Simulation, Term,
};

#[test]
fn cancelling_stops_each_stage() {
    let budget = Budget::unlimited();
    let problem = Problem::builtin("burgers").unwrap().manifold(Manifold::Field).within(&budget);
    let model = problem.derive().unwrap();
    let setup = Setup::new().values(&problem.values_text()).unwrap();
    let simulation = Simulation::new(&model, &setup).unwrap();
    budget.cancel();

    let form = |form: Form| model.clone().into_form(form).err();
    let stages: [(&str, Option<Error>); 15] = [
        ("derive", problem.derive().err()),
        ("limit", problem.many_mode_limits(24, None).err()),
        ("weaken", form(Kind::Weak.into())),
        ("consolidate", form(Kind::Consolidated.into())),
        ("Itô", form(Form::default().calculus(Calculus::Ito))),
        ("reduce", form(Form::default().basis(Basis::Reduced))),
        ("set", model.set("h=2").err()),
        ("verify", model.verify().err()),
        ("print", model.render(Format::Text).err()),
        ("export", model.render(Format::C).err()),
        ("save", model.render(Format::Json).err()),
        ("load", Model::from_json_within(model.to_json(), &budget).err()),
        ("expand", model.equivalent_pde(None).err()),
        ("simulate", simulation.path(0).err()),
        ("compare", Comparison::new(std::slice::from_ref(&model), &[], &setup).err()),
    ];
    for (stage, error) in stages {
        assert_eq!(error.map(|error| error.kind()), Some(ErrorKind::Limit), "{stage}");
    }
    assert!(model.to_string().contains("dUⱼ/dt"));
}

#[test]
fn the_time_limit_of_a_derivation_does_not_follow_its_model() {
    let problem = Problem::new("x' = e*x*y; y' = -y + sigma*phi");
    let mut limits = (4..16).map(|power| Duration::from_millis(1 << power));
    let derived = |limit| Some((problem.clone().time_limit(limit).derive().ok()?, limit));
    let (model, limit) = limits.find_map(derived).unwrap();
    std::thread::sleep(limit + Duration::from_millis(50));
    assert!(model.into_form(Kind::Weak).is_ok());
}

#[test]
fn advice_after_a_stop_names_what_makes_the_work_large() {
    let stopped = |problem: Problem| {
        let budget = Budget::new(None, Some(Duration::ZERO));
        while budget.check().is_ok() {
            std::thread::yield_now();
        }
        problem.within(&budget).derive().unwrap_err().to_string()
    };
    let many = stopped(Problem::builtin("burgers").unwrap().modes(4096));
    assert!(many.contains("no order was finished, so keep fewer modes than 4096"), "{many}");
    let symbolic = stopped(Problem::new("x' = -x*y; y' = -(a + b)*y + x^2"));
    assert!(symbolic.contains("give some of a, b numbers with --set"), "{symbolic}");
}

#[test]
fn models_and_terms_cross_threads_and_unwinding() {
    fn is_plain<T: Send + Sync + UnwindSafe + RefUnwindSafe + Unpin + Clone>() {}
    is_plain::<Model>();
    is_plain::<Term<'static>>();
    is_plain::<Budget>();
}
