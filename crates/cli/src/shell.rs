//! A command as text, for the header of a file that it made.

use std::ffi::OsString;

/// The words as a POSIX shell would take them.
pub fn quoted(words: &[OsString]) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./=,:+".contains(c);
    let quote = |word: &OsString| match word.to_string_lossy().into_owned() {
        word if !word.is_empty() && word.chars().all(is_plain) => word,
        word if !word.contains(['"', '$', '`', '\\', '!']) => format!("\"{word}\""),
        word => format!("'{}'", word.replace('\'', r"'\''")),
    };
    words.iter().map(quote).collect::<Vec<_>>().join(" ")
}
