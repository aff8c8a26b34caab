//! From bytes to text. Where the encoding has to be guessed, the guess must make sense, and is named.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{ReadError, kind::other_kind};

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub guessed: Option<&'static str>,
}

const SAVE_AGAIN: &str = "Save it as “CSV UTF-8”.";

pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, ReadError> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(ReadError::Unreadable(format!(
            "The file is in UTF-32, which cannot be read. {SAVE_AGAIN}"
        )));
    }
    let (stated, rest) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (utf_16_without_a_mark(bytes), bytes),
    };
    let decoded = match (
        stated.filter(|encoding| *encoding != UTF_8),
        std::str::from_utf8(rest),
    ) {
        (Some(encoding), _) => Decoded {
            text: encoding.decode_without_bom_handling(rest).0,
            guessed: None,
        },
        (None, Ok(text)) => Decoded {
            text: text.into(),
            guessed: None,
        },
        // The bytes that are not UTF-8 become a mark, which is then a problem of its own cell.
        (None, Err(fault))
            if stated.is_some()
                || !rest[..fault.valid_up_to()].is_ascii() && fault.error_len().is_none() =>
        {
            Decoded {
                text: String::from_utf8_lossy(rest),
                guessed: None,
            }
        }
        (None, Err(_)) => guess(rest)?,
    };
    match decoded.text.trim_end_matches('\0').contains('\0') {
        true => Err(other_kind("a binary file")),
        false => Ok(decoded),
    }
}

fn utf_16_without_a_mark(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs: Vec<&[u8]> = bytes.chunks_exact(2).take(100).collect();
    let mostly_zero = |side: usize| {
        pairs
            .iter()
            .filter(|pair| pair[side] == 0 && pair[1 - side] != 0)
            .count()
            * 2
            > pairs.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(side, _)| mostly_zero(*side))
        .map(|(_, encoding)| encoding)
}

fn guess(bytes: &[u8]) -> Result<Decoded<'_>, ReadError> {
    if bytes.contains(&0) {
        return Err(other_kind("a binary file"));
    }
    // The lines with something to tell, and enough of them.
    let telling = bytes
        .split_inclusive(|byte| b"\r\n".contains(byte))
        .filter(|line| !line.is_ascii());
    let sample: Vec<u8> = telling.flatten().copied().take(200_000).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    for encoding in [
        detector.guess(None, Utf8Detection::Deny),
        WINDOWS_1252,
        MACINTOSH,
    ] {
        if makes_sense(&encoding.decode_without_bom_handling(&sample).0) {
            return Ok(Decoded {
                text: encoding.decode_without_bom_handling(bytes).0,
                guessed: Some(encoding.name()),
            });
        }
    }
    Err(ReadError::Unreadable(format!(
        "The file's encoding cannot be told, so its accents would be misread. {SAVE_AGAIN}"
    )))
}

/// The wrong code page turns accents into capitals or signs in the middle of a word: `JosŽ`, `M‚ller`.
fn makes_sense(text: &str) -> bool {
    let odd = |(before, c): (char, char)| {
        let sign =
            !c.is_alphabetic() && !c.is_whitespace() && !"’‘”“´–—…°®©™€£»«·²³\u{ad}".contains(c);
        !c.is_ascii()
            && (c.is_control()
                || before.is_alphabetic() && sign
                || before.is_lowercase() && c.is_uppercase())
    };
    let oddities = text
        .chars()
        .zip(text.chars().skip(1))
        .filter(|pair| odd(*pair))
        .count();
    oddities * 10 < text.chars().filter(|c| !c.is_ascii()).count()
}

/// Whether this is UTF-8 that was once read as Windows-1252, as `JosÃ©` is.
pub fn is_garbled(text: &str) -> bool {
    if !text.contains(['Ã', 'Â', 'Ä', 'Å', 'Ð', 'Ñ', 'â']) {
        return false;
    }
    let (bytes, _, lossy) = WINDOWS_1252.encode(text);
    !lossy && std::str::from_utf8(&bytes).is_ok()
}
