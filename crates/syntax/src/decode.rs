//! The bytes of a file to text.

use std::borrow::Cow;

use crate::error::{Cause, Source, Span, SyntaxError};
use crate::lexer::too_long;
use crate::limits::{MAX_FILE_BYTES, MAX_TEXT_BYTES};

const SAVE_AS_UTF8: &str = "save the model as plain text in UTF-8";

/// Decodes UTF-8 or UTF-16, drops any byte-order mark, and ends every line with `\n`.
pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<Source, SyntaxError> {
    let refuse = |fault| Source::new(name, "").error(fault);
    if bytes.len() > MAX_FILE_BYTES {
        return Err(refuse(too_long()));
    }
    let (text, is_sound) = lossy(bytes);
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    if text.contains('\0') {
        let fault = Span::default().fault(Cause::Setting, "the file is not UTF-8 or UTF-16 text");
        return Err(refuse(fault.help(SAVE_AS_UTF8)));
    }
    if text.len() > MAX_TEXT_BYTES {
        return Err(refuse(too_long()));
    }
    let source = Source::new(name, &text);
    match first_damage(&text).filter(|_| !is_sound) {
        Some(span) => {
            let fault = span.fault(Cause::Setting, "this character is not UTF-8 or UTF-16");
            Err(source.error(fault.help(SAVE_AS_UTF8)))
        }
        None => Ok(source),
    }
}

/// The text of UTF-8 or UTF-16 of any length, without its byte-order mark, if it is undamaged.
pub fn decode_text(bytes: &[u8]) -> Option<Cow<'_, str>> {
    match lossy(bytes) {
        (Cow::Borrowed(text), true) => Some(text.trim_start_matches('\u{feff}').into()),
        (text, is_sound) => is_sound.then(|| text.trim_start_matches('\u{feff}').to_owned().into()),
    }
}

/// The text, with replacement characters where it is damaged, and whether it is undamaged.
fn lossy(bytes: &[u8]) -> (Cow<'_, str>, bool) {
    // Without a mark, UTF-16 shows itself by the zero byte in each ASCII character.
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    match bytes {
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes),
        _ if zeros(1) > bytes.len() / 4 => utf16(bytes, u16::from_le_bytes),
        _ if zeros(0) > bytes.len() / 4 => utf16(bytes, u16::from_be_bytes),
        _ => (String::from_utf8_lossy(bytes), str::from_utf8(bytes).is_ok()),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (Cow<'_, str>, bool) {
    let (pairs, odd_byte) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    let mut text = String::from_utf16_lossy(&units);
    text.extend(odd_byte.iter().map(|_| char::REPLACEMENT_CHARACTER));
    (text.into(), odd_byte.is_empty() && String::from_utf16(&units).is_ok())
}

/// The first character that could not be decoded. One in a comment does no harm.
fn first_damage(text: &str) -> Option<Span> {
    let mut in_comment = false;
    let (start, damaged) = text.char_indices().find(|&(_, c)| {
        in_comment = c == '#' || (in_comment && c != '\n');
        c == char::REPLACEMENT_CHARACTER && !in_comment
    })?;
    Some(Span::new(start, start + damaged.len_utf8()))
}
