//! Why two people look alike.

use crate::Notice;

/// One thing that makes two people look alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Clue {
    SameName,
    Spelling(String, String),
    Nickname(String, String),
    /// With the number of typos.
    Mistyped(String, String, usize),
    Initial(String, String),
    OtherOrder,
    OtherSpaces,
    MoreParts,
    MiddleName,
    OnePart(String),
    NameInEmail,
    SameEmail,
    SameMailbox,
    SamePhone,
}

impl Clue {
    /// How far it is from two names being the very same. What adds to a likeness is below 0.
    pub fn distance(&self) -> i32 {
        match self {
            Self::SameName => 0,
            Self::Spelling(..) | Self::OtherSpaces => 4,
            Self::OtherOrder => 6,
            Self::MoreParts | Self::MiddleName => 10,
            Self::Nickname(..) | Self::NameInEmail => 15,
            Self::Mistyped(.., typos) => 5 + 12 * *typos as i32,
            Self::Initial(..) => 35,
            Self::OnePart(_) => 60,
            Self::SameMailbox => -15,
            Self::SamePhone => -20,
            Self::SameEmail => -30,
        }
    }

    pub fn notice(&self) -> Notice {
        let said = |code, sentence: &str| Notice::new(code, sentence);
        match self {
            Self::SameName => said("SAME_NAME", "The names are the same."),
            Self::Spelling(a, b) => Notice::new(
                "SPELLING",
                format!("{a} and {b} are spellings of one name."),
            ),
            Self::Nickname(a, b) => {
                Notice::new("NICKNAME", format!("{a} and {b} are forms of one name."))
            }
            Self::Mistyped(a, b, 1) => {
                Notice::new("TYPO", format!("{a} and {b} are one typo apart."))
            }
            Self::Mistyped(a, b, typos) => {
                Notice::new("TYPO", format!("{a} and {b} are {typos} typos apart."))
            }
            Self::Initial(a, b) => Notice::new("INITIAL", format!("{a} fits {b}.")),
            Self::OtherOrder => said("OTHER_ORDER", "The parts are in another order."),
            Self::OtherSpaces => said("OTHER_SPACES", "The spaces are in other places."),
            Self::MoreParts => said(
                "MORE_PARTS",
                "One has a middle name or a surname that the other leaves out.",
            ),
            Self::MiddleName => said(
                "MIDDLE_NAME",
                "The first name of one is a later name of the other.",
            ),
            Self::OnePart(word) => Notice::new("ONE_PART", format!("Both are called {word}.")),
            Self::NameInEmail => said("NAME_IN_EMAIL", "The email of one names the other."),
            Self::SameEmail => said("SAME_EMAIL", "The emails are the same."),
            Self::SameMailbox => said("SAME_MAILBOX", "The emails are the same before the @."),
            Self::SamePhone => said("SAME_PHONE", "The phone numbers are the same."),
        }
    }
}

pub(super) fn distance(clues: &[Clue]) -> i32 {
    clues.iter().map(Clue::distance).sum()
}
