//! Input at each limit is read, and input past it is refused.

use slowfold_syntax::limits::*;
use slowfold_syntax::{Cause, Description, Formula, parse_order};

use crate::{parse, problem};

fn pde(terms: &str) -> String {
    format!("u_t = u_xx + alpha*({terms})")
}

fn joined(count: usize, joint: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(joint)
}

fn constants(count: usize, stem: &str) -> String {
    joined(count, "+", |k| format!("{stem}{k}"))
}

#[track_caller]
fn assert_past(text: &str, words: &str) {
    let error = parse(text, None).expect_err(words);
    assert!(error.cause() == Cause::Limit && error.message().contains(words), "{error}");
}

#[track_caller]
fn assert_limit(limit: usize, words: &str, text: impl Fn(usize) -> String) {
    problem(&text(limit));
    assert_past(&text(limit + 1), words);
}

#[test]
fn each_limit_is_exact() {
    assert_limit(MAX_TEXT_BYTES, "bytes", |n| format!("x' = -x{}", " ".repeat(n - 7)));
    assert_limit(MAX_NESTING, "nesting", |n| format!("x' = {}x{}", "(".repeat(n), ")".repeat(n)));
    assert_limit(MAX_NAME_LENGTH, "name", |n| pde(&"a".repeat(n)));
    assert_limit(MAX_EQUATIONS, "equations", |n| joined(n, ";", |k| format!("x{k}' = -x{k}")));
    assert_limit(MAX_SYMBOLS, "names", |n| pde(&constants(n - 1, "a")));
    assert_limit(MAX_EXPONENT as usize, "exponent", |n| pde(&format!("a^-{n}")));
    assert_limit(MAX_EXPONENT as usize, "exponent", |n| pde(&format!("a*a^{}", n - 1)));
    assert_limit(MAX_DEGREE as usize, "degree", |n| pde(&format!("u_x*u^{}", n - 1)));
    assert_limit(MAX_DIGITS, "digits", |n| pde(&"9".repeat(n)));
    assert_limit(MAX_DIGITS, "digits", |n| pde(&format!("1/10^{}", n - 1)));
    let highest = usize::from(MAX_DERIVATIVE);
    assert_limit(highest, "derivative", |n| pde(&format!("u_{}", "x".repeat(n))));
    assert_limit(highest, "derivative", |n| pde(&format!("(u_x)_{}", "x".repeat(n - 1))));
}

#[test]
fn expansions_that_would_explode_are_stopped() {
    assert_past(&pde("(u+u_x+a+b+c)^100000"), "exponent");
    assert_past(&pde("(u+u_x+a+b+c)^100"), "terms");
    assert_past(&pde(&format!("({})*({})", constants(71, "a"), constants(71, "b"))), "terms");
    assert_past(&pde(&format!("(u^100)_{}", "x".repeat(32))), "steps");
    assert_past(&pde("(1+a)^1000*(1-a)^1000"), "steps");
    assert_past(&pde(&joined(2000, "+", |_| "(1+a+b)^30*0".to_owned())), "steps");
    assert_past(&pde("((9^999)^999)^999"), "digits");
    assert_past(&pde("9^9^9^9"), "exponent");
    assert_past(&pde("(1 + u)^(100001/2)"), "exponent");
    assert_past(&pde("exp(9999*log(9^999))"), "exponent");
    assert_past(&pde("exp(99*log(a + b + c + u))"), "terms");
    assert_past(&pde("(a + b + c + u)^-100"), "terms");
    assert_past(&pde(&joined(40, "+", |k| format!("1/(a{k} + u)"))), "limit");
    assert_past(&pde(&format!("1/({})", joined(20, "+", |k| format!("sqrt({k})")))), "terms");
    assert_past(&pde(&format!("{}u{}", "tan(".repeat(60), ")".repeat(60))), "limit");
    assert_past(&pde(&format!("(sqrt(1 + u + u_x))_{}", "x".repeat(30))), "limit");
    assert_past(&pde("(a^1000)^1000"), "exponent");
    assert_past(&pde("1e99999999999"), "digits");
    assert_past(&pde(&joined(5000, "+", |k| format!("1/{}", k + 1))), "digits");
}

#[test]
fn no_kind_of_nesting_overflows_the_stack() {
    for (before, after) in
        [("(", ")"), ("-", ""), ("u^", ""), ("∂_x ", ""), ("", "_x"), ("sin(", ")")]
    {
        assert_past(&pde(&format!("{}u{}", before.repeat(9999), after.repeat(9999))), "nesting");
    }
    let flat = Formula::parse(&joined(20_000, "+", |_| "1*1".to_owned())).unwrap();
    assert_eq!(flat.eval(&|_| None), Ok(20_000.0));
}

#[test]
fn equations_that_could_not_be_read_back_are_refused() {
    let sum = |letter: &str| constants(40, &letter.repeat(60));
    assert_past(&format!("u_t = u_xx + ({})*({})", sum("a"), sum("b")), "written out in full");
}

#[test]
fn files_and_orders_have_limits_too() {
    for length in [MAX_TEXT_BYTES + 1, MAX_FILE_BYTES + 1] {
        let error = Description::from_bytes("big.sf", &vec![b'#'; length]).unwrap_err();
        assert_eq!((error.cause(), error.source_text()), (Cause::Limit, ""));
    }
    assert_eq!(parse_order("e^100000").unwrap_err().cause(), Cause::Limit);
}
