//! How the user's names are written.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use slowfold_model::Setting;
use slowfold_problem::SPACING;
use slowfold_series::{AMPLITUDE, Order};

use crate::alphabet::greek_letter;
use crate::piece::Piece;
use crate::script::{Script, Sign};

/// So many powers of π are set once and for all.
const KEPT_POWERS: i32 = 32;

/// A name as a letter and a number, as `alpha`, `x1` and `a_2` are.
pub fn split(name: &str) -> Option<(&str, &str)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = &name[stem.len()..];
    let letter = stem.strip_suffix('_').filter(|_| !number.is_empty()).unwrap_or(stem);
    (letter.len() == 1 || greek_letter(letter).is_some()).then_some((letter, number))
}

/// A name that takes a subscript, so that its own number has to go up.
pub fn with_index(script: Script, name: &str, index: &str) -> Piece {
    match split(name) {
        Some((letter, "")) => script.subscript(script.letter(letter), index),
        Some((letter, number)) if script != Script::Ascii => {
            script.superscript(with_index(script, letter, index), &format!("({number})"))
        }
        _ => script.subscript(script.word(name), index),
    }
}

/// Symbols for names that would be spelt out: ε for `eps`, and a mark for the cosine or the sine
/// that a mode of a periodic interval is the coefficient of.
pub fn aliases(
    script: Script,
    setting: &Setting,
    names: &BTreeSet<String>,
) -> Vec<(String, Piece)> {
    let mut aliases = Vec::new();
    if script == Script::Ascii {
        return aliases;
    }
    if !names.contains("epsilon")
        && names.contains("eps")
        && !setting.variables.iter().any(|own| own == "eps")
    {
        aliases.push(("eps".to_owned(), script.letter("epsilon")));
    }
    let has_modes = setting.layout.finite().is_some_and(|finite| finite.galerkin.is_some());
    let mode = |name: &String| {
        let (field, wave) = name.split_once('_').filter(|_| has_modes && !setting.is_slow(name))?;
        let ((letter, ""), (mark @ ("c" | "s"), number)) = (split(field)?, split(wave)?) else {
            return None;
        };
        Some((name.clone(), script.superscript(with_index(script, letter, number), mark)))
    };
    aliases.extend(setting.variables.iter().chain(&setting.noises).filter_map(mode));
    aliases
}

/// Writes names as letters with subscripts, and spells out any that could then be misread.
#[derive(Clone)]
pub struct Names {
    script: Script,
    pieces: HashMap<String, Piece>,
    /// The letters that have a meaning of their own in the output.
    reserved: Vec<String>,
    /// The low powers of π, from the first.
    powers_of_pi: Vec<Piece>,
    small: Vec<String>,
    /// The slow variables that stand among a term's powers.
    slow: BTreeSet<String>,
    /// Whether some name is a word, so that factors need spaces between them.
    spaced: bool,
}

impl Names {
    pub fn new(
        script: Script,
        names: &BTreeSet<String>,
        reserved: &[&str],
        aliases: Vec<(String, Piece)>,
        order: &Order,
    ) -> Self {
        let mut uses = HashMap::new();
        for parts in names.iter().filter_map(|name| split(name)) {
            *uses.entry(parts).or_insert(0) += 1;
        }
        let mut own = Self {
            script,
            pieces: aliases.into_iter().collect(),
            reserved: reserved.iter().map(|&letter| letter.to_owned()).collect(),
            powers_of_pi: (1..=KEPT_POWERS)
                .map(|power| script.power(script.letter("pi"), power))
                .collect(),
            small: order.names().to_vec(),
            slow: BTreeSet::new(),
            spaced: script == Script::Ascii,
        };
        for name in names {
            if own.pieces.contains_key(name) {
                continue;
            }
            let is_clear = split(name).is_some_and(|parts| uses[&parts] == 1);
            let letter = own.as_letter(name).filter(|_| is_clear);
            own.spaced |= letter.is_none();
            own.pieces.insert(name.clone(), letter.unwrap_or_else(|| own.spelt_out(name)));
        }
        own.pieces.insert(AMPLITUDE.to_owned(), script.size(&script.letter("s")));
        own
    }

    fn is_reserved(&self, name: &str) -> bool {
        split(name).is_some_and(|(letter, _)| self.reserved.iter().any(|own| own == letter))
    }

    fn as_letter(&self, name: &str) -> Option<Piece> {
        let script = self.script;
        match split(name).filter(|_| script != Script::Ascii && !self.is_reserved(name))? {
            (letter, "") => Some(script.letter(letter)),
            (letter, number) => Some(script.subscript(script.letter(letter), number)),
        }
    }

    fn spelt_out(&self, name: &str) -> Piece {
        // Spelling out is not enough if the reserved letter is spelt the same way.
        match self.is_reserved(name) && (self.script == Script::Ascii || name.len() == 1) {
            true => self.script.word(&format!("{name}_")),
            false => self.script.word(name),
        }
    }

    /// Makes a name a slow variable, written as `piece`.
    pub fn add_slow(&mut self, name: &str, piece: Piece) {
        self.slow.insert(name.to_owned());
        self.pieces.insert(name.to_owned(), piece);
    }

    pub fn is_slow(&self, name: &str) -> bool {
        self.slow.contains(name)
    }

    /// A name's place in a product: small parameters as the order lists them, then constants, `h`
    /// and slow variables.
    pub fn rank(&self, name: &str) -> usize {
        let later =
            self.small.len() + usize::from(name == SPACING) + 2 * usize::from(self.is_slow(name));
        self.small.iter().position(|own| own == name).unwrap_or(later)
    }

    /// Those of some letters that are none of the user's names, and then all of them.
    pub fn spare<'a>(&self, letters: &[&'a str]) -> impl Iterator<Item = &'a str> {
        let free = letters.iter().filter(|&&letter| !self.pieces.contains_key(letter));
        free.chain(letters.iter().cycle()).copied()
    }

    pub fn get(&self, name: &str) -> Piece {
        let known = self.pieces.get(name).cloned();
        known.or_else(|| self.as_letter(name)).unwrap_or_else(|| self.spelt_out(name))
    }

    /// A name with a subscript.
    pub fn indexed(&self, name: &str, index: &str) -> Piece {
        match self.get(name) {
            word if word == self.spelt_out(name)
                && self.as_letter(name).as_ref() != Some(&word) =>
            {
                self.script.subscript(word, index)
            }
            _ => with_index(self.script, name, index),
        }
    }

    /// A positive power of π.
    pub fn pi(&self, power: i32) -> Cow<'_, Piece> {
        match self.powers_of_pi.get(power as usize - 1) {
            Some(kept) => Cow::Borrowed(kept),
            None => Cow::Owned(self.script.power(self.script.letter("pi"), power)),
        }
    }

    /// Appends a factor to a product, which may be empty.
    pub fn push_factor(&self, product: &mut Piece, factor: &Piece) {
        if self.spaced && !product.text.is_empty() {
            product.push_glyphs(self.script.glyphs(Sign::Space));
        }
        product.push(factor);
    }

    /// Numbers and powers of names, side by side.
    pub fn product(&self, factors: Vec<Piece>) -> Piece {
        let mut factors = factors.into_iter();
        let mut product = factors.next().unwrap_or_default();
        factors.for_each(|factor| self.push_factor(&mut product, &factor));
        product
    }

    /// The error term.
    pub fn error_term(&self, order: &Order) -> Piece {
        let script = self.script;
        let power = |(name, above, below): (&str, u32, u32)| match below {
            1 => script.power(self.get(name), above),
            _ => script.superscript(self.get(name), &format!("{above}/{below}")),
        };
        let groups =
            order.groups().map(|group| script.join(group.into_iter().map(power), Sign::Plus));
        script.order(&script.join(groups, Sign::Comma))
    }
}
