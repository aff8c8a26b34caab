//! The demo's people, one for each outcome worth seeing. All are made up.

use practice_provider::Person;
use rules::{
    search_text,
    sign_in::{EmailStatus, Identity},
};
use serde_json::json;

pub struct Source {
    pub key: &'static str,
    pub name: &'static str,
    domain: &'static str,
}

pub const COMPANY: Source = Source {
    key: "company",
    name: "Harbor Mill account",
    domain: "harbormill.example",
};
pub const OLD: Source = Source {
    key: "old",
    name: "Old directory",
    domain: "corp.harbormill.example",
};

#[derive(Clone, Copy)]
pub struct Character<'a>(pub &'a str);

pub const ADMINISTRATOR: Character = Character("Morgan Reyes");
pub const SUPPORT: Character = Character("Sam Whitlock");
pub const PRE_CREATED: Character = Character("Ada Okafor");
pub const NEW: Character = Character("Noor Haddad");
pub const RETURNING: Character = Character("José Müller");
pub const MOVING: Character = Character("Wei Zhang");
pub const AMBIGUOUS: Character = Character("Chris Berg");
pub const REHIRE: Character = Character("Rosa Lindqvist");
pub const NO_MAILBOX: Character = Character("Tomás Ferreira");
pub const DUPLICATED: Character = Character("Priya Nair");

impl Character<'_> {
    pub fn hint(self) -> String {
        search_text(self.0).replace(' ', ".").replace('\'', "")
    }

    pub fn email(self) -> String {
        format!("{}@{}", self.hint(), COMPANY.domain)
    }

    /// The address that she had before the move, which is why nothing matched her.
    pub fn old_email(self) -> String {
        format!("{}@{}", self.hint(), OLD.domain)
    }

    pub fn identity(self, at: &Source) -> Identity {
        let old = at.key == OLD.key;
        let email = if old && self.0 == DUPLICATED.0 {
            self.old_email()
        } else {
            self.email()
        };
        let number = self.0.bytes().fold(7u32, |sum, byte| {
            sum.wrapping_mul(31).wrapping_add(byte.into())
        });
        let tester = [RETURNING.0, PRE_CREATED.0].contains(&self.0) || number % 9 == 0;
        Identity {
            provider: at.key.into(),
            subject: if old {
                self.old_email()
            } else {
                format!("00u{number:08x}")
            },
            email: (self.0 != NO_MAILBOX.0).then_some(email),
            email_status: EmailStatus::Verified,
            hosted_domain: None,
            name: Some(self.0.to_owned()),
            labor_id: None,
            groups: Some(tester.then(|| "Testers".to_owned()).into_iter().collect()),
        }
    }

    fn person(self, at: &Source, story: &str) -> Person {
        let Identity {
            subject,
            email,
            name,
            groups,
            ..
        } = self.identity(at);
        let claims = json!({ "sub": subject, "email": email, "email_verified": true, "name": name, "groups": groups });
        Person {
            hint: self.hint(),
            story: story.to_owned(),
            claims,
            ..Person::default()
        }
    }
}

pub fn at_company() -> [Person; 10] {
    [
        (
            PRE_CREATED,
            "Her Labor 00417 was created ahead of her first sign-in.",
        ),
        (NEW, "New, with no Labor yet. One is created for her."),
        (RETURNING, "Has signed in before."),
        (
            MOVING,
            "Comes from the old directory. His Labor moves with him.",
        ),
        (AMBIGUOUS, "Two labors have his email, so he is refused."),
        (
            REHIRE,
            "Left, and is back. Her User is still disabled, so she is refused.",
        ),
        (
            NO_MAILBOX,
            "Has no email to be matched by, so he is refused.",
        ),
        (
            DUPLICATED,
            "Her email changed in the move, and she got a second Labor.",
        ),
        (SUPPORT, "Works at the support desk."),
        (ADMINISTRATOR, "The administrator."),
    ]
    .map(|(character, story)| character.person(&COMPANY, story))
}

pub fn at_old_directory() -> [Person; 2] {
    [
        (MOVING, "Until he signs in with the new account."),
        (DUPLICATED, "Her first User, with most of her work."),
    ]
    .map(|(character, story)| character.person(&OLD, story))
}
