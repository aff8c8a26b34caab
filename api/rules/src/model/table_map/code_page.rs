//! The few letters that a column without Unicode can hold.

use encoding_rs::Encoding;
use unicode_normalization::UnicodeNormalization;

/// A database stores `?` or a look-alike for any other letter, and says nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CodePage(&'static Encoding);

impl CodePage {
    /// By its number in Windows, such as 1252. None for one that has every letter, or is unknown.
    pub fn numbered(number: u16) -> Option<Self> {
        codepage::to_encoding_no_replacement(number)
            .filter(|encoding| !encoding.can_encode_everything())
            .map(Self)
    }

    fn has(self, letter: char) -> bool {
        let (_, _, is_lacking) = self.0.encode(letter.encode_utf8(&mut [0; 4]));
        !is_lacking
    }

    /// The first of the text's letters that it lacks.
    pub fn lacking(self, text: &str) -> Option<char> {
        text.chars().find(|letter| !self.has(*letter))
    }

    /// With plain letters for those that it lacks.
    pub fn respelled(self, text: &str) -> String {
        if self.lacking(text).is_none() {
            return text.to_owned();
        }
        let mut plain = String::new();
        for letter in text.nfc() {
            if self.has(letter) {
                plain.push(letter);
            } else {
                plain.push_str(deunicode::deunicode_char(letter).unwrap_or("?"));
            }
        }
        Vec::from_iter(plain.split_whitespace()).join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::CodePage;

    #[test]
    fn only_the_letters_that_it_lacks_are_respelled() {
        let western = CodePage::numbered(1252).unwrap();
        assert_eq!(western.lacking("José Müller-Šmid"), None);
        assert_eq!(western.lacking("Józef Żak"), Some('Ż'));
        assert_eq!(western.respelled("Łukasz Żółć"), "Lukasz Zólc");
        assert_eq!(western.respelled("Jose\u{301} Ng"), "José Ng");
        assert_eq!(western.respelled("李明"), "Li Ming");

        let polish = CodePage::numbered(1250).unwrap();
        assert_eq!(polish.respelled("Łukasz Żółć"), "Łukasz Żółć");
        assert_eq!(CodePage::numbered(65001), None);
    }
}
