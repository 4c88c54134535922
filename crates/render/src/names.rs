//! How the user's names are written.

use std::collections::{BTreeSet, HashMap};

use slowfold_model::{Model, Term};
use slowfold_subgrid::Layout;

use crate::alphabet::greek_letter;
use crate::script::{Piece, Script, Sign};

/// Every name that the user chose, or that a model has put beside those.
pub fn all_names(model: &Model) -> BTreeSet<&str> {
    let setting = &model.setting;
    let listed = setting.variables.iter().chain(&setting.noises).chain(setting.order.names());
    let mut names: BTreeSet<&str> = listed.map(String::as_str).collect();
    names.extend(setting.values.iter().map(|(name, _)| name.as_str()));
    names.extend(setting.rate_unit.symbols.iter().map(|(name, _)| name));
    match &setting.layout {
        Layout::Finite { amplitudes } => names.extend(amplitudes.iter().map(|a| a.name.as_str())),
        _ => names.extend(["h"]),
    }
    let mut last: Option<&Term> = None;
    for term in model.all_terms() {
        if last.replace(term).is_none_or(|t| t.powers != term.powers || t.root != term.root) {
            names.extend(term.powers.iter().chain(term.root.iter()).map(|(name, _)| name));
        }
    }
    names
}

/// A name as a letter and a number, as `alpha`, `x1` and `a_2` are.
pub fn split(name: &str) -> Option<(&str, &str)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = &name[stem.len()..];
    let letter = stem.strip_suffix('_').filter(|_| !number.is_empty()).unwrap_or(stem);
    (letter.len() == 1 || greek_letter(letter).is_some()).then_some((letter, number))
}

/// Writes names as letters with subscripts, and spells out any that could then be misread.
pub struct Names {
    script: Script,
    pieces: HashMap<String, Piece>,
    /// Whether some name is a word, so that factors need spaces between them.
    spaced: bool,
}

impl Names {
    /// The `reserved` letters have a meaning of their own in the output.
    pub fn new(script: Script, names: &BTreeSet<&str>, reserved: &[&str]) -> Self {
        let mut uses = HashMap::new();
        for parts in names.iter().filter_map(|name| split(name)) {
            *uses.entry(parts).or_insert(0) += 1;
        }
        let mut spaced = script == Script::Ascii;
        let mut piece = |name: &str| match split(name) {
            Some((letter, _)) if reserved.contains(&letter) => {
                spaced = true;
                // Spelling out is not enough if the reserved letter is spelt the same way.
                match script == Script::Ascii || name.len() == 1 {
                    true => script.word(&format!("{name}_")),
                    false => script.word(name),
                }
            }
            _ if script == Script::Ascii => script.word(name),
            Some((letter, "")) => script.letter(letter),
            Some(parts) if uses[&parts] == 1 => script.subscript(script.letter(parts.0), parts.1),
            _ => {
                spaced = true;
                script.word(name)
            }
        };
        let pieces = names.iter().map(|&name| (name.to_owned(), piece(name))).collect();
        Self { script, pieces, spaced }
    }

    /// Two letters for indices that are none of the user's names, if there are any such.
    pub fn spare_letters(&self) -> [&'static str; 2] {
        let mut spare = ["k", "m", "n", "p", "r", "s"]
            .into_iter()
            .filter(|&letter| !self.pieces.contains_key(letter));
        ["k", "m"].map(|usual| spare.next().unwrap_or(usual))
    }

    pub fn get(&self, name: &str) -> Piece {
        self.pieces.get(name).cloned().unwrap_or_else(|| self.script.word(name))
    }

    /// A name that takes a subscript, so that its own number has to go up.
    pub fn indexed(&self, name: &str, index: &str) -> Piece {
        let script = self.script;
        let own = self.get(name);
        match split(name) {
            Some((letter, number)) if script != Script::Ascii && own != script.word(name) => {
                let base = script.subscript(script.letter(letter), index);
                if number.is_empty() {
                    base
                } else {
                    script.superscript(base, &format!("({number})"))
                }
            }
            _ => script.subscript(own, index),
        }
    }

    /// Numbers and powers of names, side by side.
    pub fn product(&self, factors: Vec<Piece>) -> Piece {
        match self.spaced {
            true => self.script.join(factors, Sign::Space),
            false => factors.iter().fold(Piece::default(), Piece::then),
        }
    }
}
