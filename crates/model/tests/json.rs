//! Saved models: they load back equal, and damaged ones are refused.

use slowfold_model::{Amplitude, JsonError, Model, Term, WriteError};
use slowfold_noise::Place;
use slowfold_problem::Field;
use slowfold_series::{Budget, Stopped};

const LATTICE: &str = include_str!("fixtures/made-up-lattice.json");
const FINITE: &str = include_str!("fixtures/made-up-finite.json");
const ENDS: &str = include_str!("fixtures/fields-and-ends.json");
const GLOBAL: &str = include_str!("fixtures/global-filter.json");
const INTERVAL: &str = include_str!("fixtures/interval-hopf.json");
const FAST: &str = include_str!("fixtures/fast-time.json");
/// Files in formats 1 and 2, which every later version must open. Never edit them.
const FIXTURES: [&str; 10] = [
    ENDS,
    GLOBAL,
    INTERVAL,
    FAST,
    LATTICE,
    FINITE,
    include_str!("fixtures/burgers-field.json"),
    include_str!("fixtures/burgers-weak.json"),
    include_str!("fixtures/burgers-one-order.json"),
    include_str!("fixtures/diffusion-drift.json"),
];

fn load(text: &str) -> Result<Model, JsonError> {
    Model::from_json(text, &Budget::unlimited())
}

fn saved(model: &Model) -> String {
    let mut bytes = Vec::new();
    model.write_json(&mut bytes, &Budget::unlimited()).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn fixtures_open_and_save_unchanged() {
    for text in FIXTURES {
        assert_eq!(saved(&load(text).unwrap()), text);
    }
}

#[test]
fn keys_and_terms_may_come_in_any_order() {
    let mut value: serde_json::Value = serde_json::from_str(FINITE).unwrap();
    value["evolution"]["x"].as_array_mut().unwrap().reverse();
    let text = format!("\u{feff}{value:#}");
    assert_eq!(load(&text), load(FINITE));
}

#[test]
fn a_long_sum_is_the_same_for_any_number_of_threads() {
    let mut model = load(LATTICE).unwrap();
    let first = model.evolution[0].terms.view(0).to_term();
    let amplitude = |offset| Amplitude::new(Field(0), Place::shift(offset));
    let term =
        |n: i16| Term { amplitudes: [-n / 90, n % 90].map(amplitude)[..].into(), ..first.clone() };
    model.evolution[0].terms = model.setting.collect((0..7000).map(term));
    let with_threads = |count| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
        pool.install(|| saved(&model))
    };
    let text = with_threads(1);
    assert_eq!(text, with_threads(3));
    assert_eq!(load(&text).unwrap(), model);
}

#[test]
fn every_cut_is_reported_as_one() {
    for text in [LATTICE, FINITE, GLOBAL] {
        for end in (0..text.trim_end().len()).filter(|&end| text.is_char_boundary(end)) {
            let error = load(&text[..end]).unwrap_err();
            assert!(matches!(error, JsonError::CutOff { .. }), "at {end}: {error}");
        }
    }
}

#[test]
fn a_newer_format_is_named_whatever_else_it_holds() {
    let error = load(r#"{"evolution": 3, "format": 3}"#).unwrap_err();
    assert_eq!(error, JsonError::Newer(3));
}

#[test]
fn damage_is_located_and_explained() {
    #[rustfmt::skip]
    let cases = [
        (FINITE, r#""format": 1,"#, "", "missing field `format`"),
        (FINITE, r#""conv": ["2", "6"]"#, r#""conv": ["5"]"#, r#"evolution.x[1]: "5" in `conv` names no rate"#),
        (FINITE, r#""conv": ["2", "6"]"#, r#""conv": ["0"]"#, "no positive rate"),
        (FINITE, r#", "conv": ["2", "6"]"#, "", "two bare white noises"),
        (FINITE, r#"[{"name": "phi1"}]"#, r#"[{"name": "phi1", "conv": ["2"]}]"#, "no bare noise"),
        (FINITE, r#"[{"name": "phi1", "conv": ["2"]}]"#, r#"[{"name": "phi1"}]"#, "manifold.grid.y[0]"),
        (FINITE, r#"[{"name": "phi1"}]"#, r#"[{"name": "phi7"}]"#, "must be named"),
        (FINITE, r#"["0", "1", "3"]"#, r#"["0", "1", "1"]"#, "two rates are equal"),
        (FINITE, r#""1/2""#, r#""1/0""#, "expected a fraction"),
        (FINITE, r#""1/2""#, r#""1/3""#, "`value` is 5e-1"),
        (FINITE, r#""1/2""#, r#""0""#, "coefficient is zero"),
        (FINITE, r#""value": 0.5"#, r#""value": 1e999"#, "out of range"),
        (FINITE, r#""c": -1"#, r#""c": -2000000000"#, "too high a power"),
        (FINITE, r#""c": -1"#, r#""c\n*/": 1"#, r"`c\n*/` is no name"),
        (FINITE, r#""c": -1"#, r#""y": 1"#, "`y` is no parameter"),
        (FINITE, r#""c": -1"#, r#""e": 1"#, "stands twice"),
        (FINITE, r#""e": 1"#, r#""e": -1"#, "negative power"),
        (FINITE, r#""e": 1"#, r#""e": 3"#, "drops"),
        (FINITE, r#""z": []"#, r#""w": []"#, "the keys must be"),
        (FINITE, r#"["1", "0", "0"]"#, r#"["1"]"#, "one weight"),
        (FINITE, r#""basis""#, r#""bases""#, "unknown field `bases`"),
        (LATTICE, r#""radicand": "2""#, r#""radicand": "4""#, "no perfect square"),
        (LATTICE, r#""amplitudes": [-1]"#, r#""amplitudes": [-30000]"#, "offset -30000"),
        (LATTICE, r#""emergent": "chi_1""#, r#""emergent": "chi_2""#, "not listed"),
        (LATTICE, r#""chain": [2, 1]"#, r#""chain": [3]"#, "no positive rate"),
        (LATTICE, r#""fine": -1"#, r#""mode": 0, "at": 0"#, "a fine noise has `fine`"),
        (LATTICE, r#""sqrt": ["h"]"#, r#""sqrt": ["h", "h"]"#, "distinct parameters"),
        (LATTICE, r#""point": 1"#, r#""point": 5"#, "no such shape"),
        (LATTICE, r#""at": [1]"#, r#""at": [1, 1]"#, "at most 1 offsets"),
        (ENDS, r#"{"name": "V", "at": 0}"#, "0", "evolution.U[0]: an amplitude must be named"),
        (ENDS, r#""order": 2"#, r#""order": 3"#, "order 2 or 4"),
        (ENDS, r#""amplitude": "V""#, r#""amplitude": "U""#, "one name"),
        (ENDS, r#"{"kind": "value", "value": "b"}, "#, "", "a condition for each field"),
        (ENDS, r#""left": {"0""#, r#""left": {"7""#, "edges.left: the keys must be"),
        (ENDS, r#""0": {"U": []"#, r#""0": {"U": [{"powers": {}, "amplitudes": [{"name": "U", "at": -1}], "noise": [], "exact": [{"rational": "1", "pi": 0}]}]"#, "edges.left.0.U[0]: the offset -1 is past the end"),
        (GLOBAL, r#""times": "1/(1 + x^2)""#, r#""times": "1/(1 + e)""#, "`e` cannot stand in"),
        (GLOBAL, r#""times": "1/(1 + x^2)""#, r#""times": "1/(x - x)""#, "evolution.x[0]: invalid value"),
        (GLOBAL, r#""times": "1/(1 + x^2)""#, r#""times": "sqrt(-1)*x""#, "a real expression"),
        (GLOBAL, r#""times": "1/(1 + x^2)""#, r#""times": "((9^9999 + 1)^9999 + 1)^9999""#, "modest powers"),
        (GLOBAL, r#""times": "1/(1 + x^2)""#, r#""times": "0""#, "`times` is not zero"),
        (GLOBAL, r#""c", "1"]"#, r#""c", "2"]"#, "last coefficient is 1"),
        (GLOBAL, r#""conv": [1]"#, r#""conv": [2]"#, "convolution 2 has no"),
        (GLOBAL, r#", "global": true"#, "", "`x` cannot stand in"),
        (GLOBAL, r#""start": {"x""#, r#""start": {"y""#, "manifold.start: the keys must be"),
        (GLOBAL, r#"["x", "0", "0"]"#, r#"["x"]"#, "one value for each variable"),
        (INTERVAL, r#"["s1", "s2"]"#, r#"["s2", "s1"]"#, "two amplitudes in a row"),
        (INTERVAL, r#"{"of": 1,"#, r#"{"of": 2,"#, "there are only 2"),
        (FAST, r#"{"eps": -1}"#, r#"{"eps": 1}"#, "rates are not constant"),
    ];
    for (text, old, new, expected) in cases {
        assert!(text.contains(old), "{old}");
        let message = load(&text.replacen(old, new, 1)).unwrap_err().to_string();
        assert!(message.contains(expected), "{old} to {new}: {message}");
    }
}

#[test]
fn a_repeated_term_and_endless_nesting_are_refused() {
    let line = FINITE.lines().find(|line| line.contains(r#""c": -1"#)).unwrap();
    let twice = load(&FINITE.replace(line, &line.repeat(2))).unwrap_err();
    assert!(twice.to_string().contains("coefficient alone"), "{twice}");

    let nested = format!("{}{}", r#"{"product": ["#.repeat(50_000), "]}".repeat(50_000));
    let deep = load(&FINITE.replacen(r#"{"name": "phi1"}"#, &nested, 1)).unwrap_err();
    assert!(deep.to_string().contains("recursion limit"), "{deep}");
}

#[test]
fn a_spent_budget_stops_reading_and_writing() {
    let budget = Budget::unlimited();
    budget.cancel();
    assert_eq!(Model::from_json(FINITE, &budget), Err(JsonError::Stopped(Stopped::Cancelled)));
    let written = load(FINITE).unwrap().write_json(&mut Vec::new(), &budget);
    assert!(matches!(written, Err(WriteError::Stopped(Stopped::Cancelled))));
}
