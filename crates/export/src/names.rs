//! Identifiers for a model's names, which may be anything at all.

use std::collections::HashSet;

use crate::dialect::Dialect;

/// MATLAB reads only 63 characters of a name, and suffixes need some of them.
const LONGEST_STEM: usize = 48;

/// The identifiers that are in use.
#[derive(Clone)]
pub(crate) struct Names {
    taken: HashSet<String>,
    reserved_prefixes: &'static [&'static str],
}

impl Names {
    pub(crate) fn new(dialect: &Dialect, is_general: bool) -> Self {
        let further = dialect.reserved_if_general.split_whitespace().filter(|_| is_general);
        let taken = dialect.reserved.split_whitespace().chain(further).map(str::to_owned).collect();
        Self { taken, reserved_prefixes: dialect.reserved_prefixes }
    }

    pub(crate) fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    /// A new identifier for each name: the name itself wherever that is possible.
    pub(crate) fn claim_all(&mut self, names: &[&str]) -> Vec<String> {
        // Those that need no change go first, so that `lambda` cannot take `lambda_`'s place.
        let unchanged: Vec<bool> = names
            .iter()
            .map(|&name| self.stem(name) == name && self.taken.insert(name.to_owned()))
            .collect();
        let claim =
            |(&name, same): (&&str, bool)| if same { name.into() } else { self.claim(name) };
        names.iter().zip(unchanged).map(claim).collect()
    }

    /// A new identifier, as like the name as it can be.
    pub(crate) fn claim(&mut self, name: &str) -> String {
        let stem = self.stem(name);
        let numbered = (2_u64..).map(|number| format!("{stem}_{number}"));
        let mut candidates = [stem.clone(), format!("{stem}_")].into_iter().chain(numbered);
        candidates.find(|each| self.taken.insert(each.clone())).expect("the candidates are endless")
    }

    fn stem(&self, name: &str) -> String {
        let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '_' };
        let stem: String = name.chars().map(plain).take(LONGEST_STEM).collect();
        let reserved = self.reserved_prefixes.iter().any(|prefix| stem.starts_with(prefix));
        let starts_well = stem.starts_with(|first: char| first.is_ascii_alphabetic());
        if starts_well && !reserved { stem } else { format!("v{stem}") }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::Language;

    fn claimed(language: Language, names: &[&str]) -> Vec<String> {
        Names::new(language.dialect(), false).claim_all(names)
    }

    #[test]
    fn a_keyword_changes_only_where_it_is_one() {
        let names = ["lambda", "fn", "double", "end"];
        assert_eq!(claimed(Language::Python, &names), ["lambda_", "fn", "double", "end"]);
        assert_eq!(claimed(Language::Rust, &names), ["lambda", "fn_", "double", "end"]);
        assert_eq!(claimed(Language::C, &names), ["lambda", "fn", "double_", "end"]);
        assert_eq!(claimed(Language::Matlab, &names), ["lambda", "fn", "double", "end_"]);
    }

    #[test]
    fn a_changed_name_takes_no_other_names_place() {
        assert_eq!(claimed(Language::Python, &["lambda", "lambda_"]), ["lambda_2", "lambda_"]);
        assert_eq!(
            claimed(Language::C, &["a b", "a_b", "é", "M_PI"]),
            ["a_b_", "a_b", "v_", "vM_PI"]
        );
    }

    #[test]
    fn long_names_stay_apart_within_what_matlab_reads() {
        let long = ["a", "b"].map(|last| "k".repeat(80) + last);
        let names = claimed(Language::Matlab, &[&long[0], &long[1]]);
        assert!(names[0] != names[1] && names.iter().all(|name| name.len() <= 63));
    }
}
