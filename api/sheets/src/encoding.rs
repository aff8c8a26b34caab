//! From bytes to text. Where the encoding has to be guessed, the guess must make sense, and is
//! named.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{ReadError, kind::other_kind};

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub guessed: Option<&'static str>,
}

impl<'a> Decoded<'a> {
    fn certain(text: Cow<'a, str>) -> Self {
        Self {
            text,
            guessed: None,
        }
    }
}

const SAVE_AGAIN: &str = "Save it as “CSV UTF-8”.";
/// Signs that may well follow a letter.
const USUAL_SIGNS: &str = "’‘”“´–—…°®©™€£»«·²³\u{ad}";

pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, ReadError> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(ReadError::Unreadable(format!(
            "The file is in UTF-32, which cannot be read. {SAVE_AGAIN}"
        )));
    }
    let (stated, rest) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (utf_16_without_bom(bytes), bytes),
    };
    let decoded = match stated {
        Some(encoding) if encoding != UTF_8 => Decoded::certain(decode_as(encoding, rest)),
        // The bytes that are not UTF-8 become U+FFFD, which is then a problem of its own cell.
        Some(_) => Decoded::certain(String::from_utf8_lossy(rest)),
        None => utf_8_or_guess(rest)?,
    };
    if decoded.text.trim_end_matches('\0').contains('\0') {
        return Err(other_kind("a binary file"));
    }
    Ok(decoded)
}

fn decode_as<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Cow<'a, str> {
    let (text, _had_errors) = encoding.decode_without_bom_handling(bytes);
    text
}

fn utf_16_without_bom(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs: Vec<&[u8]> = bytes.chunks_exact(2).take(100).collect();
    let mostly_zero = |side: usize| {
        let zeros = pairs
            .iter()
            .filter(|pair| pair[side] == 0 && pair[1 - side] != 0)
            .count();
        zeros * 2 > pairs.len()
    };
    if mostly_zero(1) {
        Some(UTF_16LE)
    } else if mostly_zero(0) {
        Some(UTF_16BE)
    } else {
        None
    }
}

fn utf_8_or_guess(bytes: &[u8]) -> Result<Decoded<'_>, ReadError> {
    let fault = match std::str::from_utf8(bytes) {
        Ok(text) => return Ok(Decoded::certain(Cow::Borrowed(text))),
        Err(fault) => fault,
    };
    let began_as_utf_8 = !bytes[..fault.valid_up_to()].is_ascii();
    let ends_mid_character = fault.error_len().is_none();
    if began_as_utf_8 && ends_mid_character {
        return Ok(Decoded::certain(String::from_utf8_lossy(bytes)));
    }
    guess(bytes)
}

fn guess(bytes: &[u8]) -> Result<Decoded<'_>, ReadError> {
    if bytes.contains(&0) {
        return Err(other_kind("a binary file"));
    }
    // Lines of plain ASCII say nothing of the encoding.
    let sample: Vec<u8> = bytes
        .split_inclusive(|byte| b"\r\n".contains(byte))
        .filter(|line| !line.is_ascii())
        .flatten()
        .copied()
        .take(200_000)
        .collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    let detected = detector.guess(None, Utf8Detection::Deny);

    for encoding in [detected, WINDOWS_1252, MACINTOSH] {
        if makes_sense(&decode_as(encoding, &sample)) {
            return Ok(Decoded {
                text: decode_as(encoding, bytes),
                guessed: Some(encoding.name()),
            });
        }
    }
    Err(ReadError::Unreadable(format!(
        "The file's encoding cannot be told, so its accents would be misread. {SAVE_AGAIN}"
    )))
}

fn makes_sense(text: &str) -> bool {
    let oddities = text
        .chars()
        .zip(text.chars().skip(1))
        .filter(|&(previous, current)| is_odd(previous, current))
        .count();
    let non_ascii = text.chars().filter(|c| !c.is_ascii()).count();
    oddities * 10 < non_ascii
}

/// The wrong code page turns accents into capitals or signs in the middle of a word: `JosŽ`,
/// `M‚ller`.
fn is_odd(previous: char, current: char) -> bool {
    if current.is_ascii() {
        return false;
    }
    let is_sign = !current.is_alphabetic() && !current.is_whitespace();
    let sign_in_word = previous.is_alphabetic() && is_sign && !USUAL_SIGNS.contains(current);
    let capital_in_word = previous.is_lowercase() && current.is_uppercase();
    current.is_control() || sign_in_word || capital_in_word
}

/// Whether this is UTF-8 that was once read as Windows-1252, as `JosÃ©` is.
pub fn is_garbled(text: &str) -> bool {
    if !text.contains(['Ã', 'Â', 'Ä', 'Å', 'Ð', 'Ñ', 'â']) {
        return false;
    }
    let (bytes, _, lossy) = WINDOWS_1252.encode(text);
    !lossy && std::str::from_utf8(&bytes).is_ok()
}
