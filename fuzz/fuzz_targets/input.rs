//! Gives the same bytes to every reader of input. None may panic or hang, every error must lie
//! inside its text, and every problem must keep its promises and read back as itself.

#![no_main]

#[path = "../../crates/syntax/tests/syntax/invariants.rs"]
mod invariants;

use libfuzzer_sys::fuzz_target;
use slowfold_syntax::{
    Description, Formula, InputCalculus, parse_assignments, parse_monomial, parse_order,
};

fuzz_target!(|bytes: &[u8]| {
    match Description::from_bytes("fuzz.sf", bytes) {
        Ok(mut description) => {
            let outcome = description.check();
            invariants::assert_sound(&outcome);
            description.start().err().iter().for_each(invariants::assert_located);
            if outcome.is_ok() {
                description.calculus = Some(InputCalculus::Ito);
                description.fixed = description.values.clone();
                invariants::assert_sound(&description.check());
            }
        }
        Err(error) => invariants::assert_located(&error),
    }
    let Ok(text) = str::from_utf8(bytes) else { return };
    let errors = [
        Description::from_gallery(text).err(),
        parse_order(text).err(),
        parse_assignments(text).err(),
        parse_monomial(text).err(),
        Formula::parse(text).and_then(|formula| formula.eval(&|_| None)).err(),
    ];
    errors.iter().flatten().for_each(invariants::assert_located);
    invariants::assert_sound(&slowfold_syntax::parse(text, None));
});
