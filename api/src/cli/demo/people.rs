//! The demo's people, one for each outcome worth seeing. All are made up.

use practice_provider::Person;
use rules::{
    search_text,
    sign_in::{EmailStatus, Identity},
};
use serde_json::json;

pub struct DemoProvider {
    pub key: &'static str,
    pub name: &'static str,
    pub domain: &'static str,
}

pub const COMPANY: DemoProvider = DemoProvider {
    key: "company",
    name: "Harbor Mill account",
    domain: "harbormill.example",
};
pub const OLD: DemoProvider = DemoProvider {
    key: "old",
    name: "Old directory",
    domain: "corp.harbormill.example",
};

#[derive(Clone, Copy, PartialEq)]
pub struct DemoPerson<'a> {
    pub name: &'a str,
}

pub const ADMINISTRATOR: DemoPerson = DemoPerson::named("Morgan Reyes");
pub const SUPPORT: DemoPerson = DemoPerson::named("Sam Whitlock");
pub const PRE_CREATED: DemoPerson = DemoPerson::named("Ada Okafor");
pub const NEW: DemoPerson = DemoPerson::named("Noor Haddad");
pub const RETURNING: DemoPerson = DemoPerson::named("José Müller");
pub const MOVING: DemoPerson = DemoPerson::named("Wei Zhang");
pub const AMBIGUOUS: DemoPerson = DemoPerson::named("Chris Berg");
pub const REHIRE: DemoPerson = DemoPerson::named("Rosa Lindqvist");
pub const NO_MAILBOX: DemoPerson = DemoPerson::named("Tomás Ferreira");
pub const DUPLICATED: DemoPerson = DemoPerson::named("Priya Nair");
pub const NICKNAMED: DemoPerson = DemoPerson::named("Bob Miller");
pub const FLAGGED: DemoPerson = DemoPerson::named("Peggy Sandoval");
pub const OLD_DOMAIN: DemoPerson = DemoPerson::named("Henrik Dahl");
pub const JOINER: DemoPerson = DemoPerson::named("Imran Sheikh");
pub const MOVER: DemoPerson = DemoPerson::named("Lena Vasquez");
pub const LEAVER: DemoPerson = DemoPerson::named("Gordon Pike");
pub const ERASED: DemoPerson = DemoPerson::named("Felix Aubert");
pub const CONTRACTOR: DemoPerson = DemoPerson::named("Yuki Tanabe");
/// In the directory alone, and on file under these names.
pub const LIKELY: [(DemoPerson, &str); 3] = [
    (DemoPerson::named("Jürgen Schäfer"), "Schaefer, Juergen"),
    (DemoPerson::named("Lucía Ortega Ruiz"), "Lucia Ortega"),
    (DemoPerson::named("Dmitri Volkov"), "Дмитрий Волков"),
];

/// What the company's mail domain was called before.
pub const FORMER_DOMAIN: &str = "harborpaper.example";
pub const SHARED_MAILBOX: &str = "woodyard@harbormill.example";

impl<'a> DemoPerson<'a> {
    pub const fn named(name: &'a str) -> Self {
        Self { name }
    }

    pub fn hint(self) -> String {
        search_text(self.name).replace(' ', ".").replace('\'', "")
    }

    pub fn email(self) -> String {
        format!("{}@{}", self.hint(), COMPANY.domain)
    }

    /// The address that she had before the move, which is why nothing matched her.
    pub fn old_email(self) -> String {
        format!("{}@{}", self.hint(), OLD.domain)
    }

    pub fn identity(self, provider: &DemoProvider) -> Identity {
        // The same at each start, and spread widely enough to pass for a provider's own.
        let number = self.name.bytes().fold(7u32, |sum, byte| {
            sum.wrapping_mul(31).wrapping_add(byte.into())
        });
        let is_old = provider.key == OLD.key;
        let subject = if is_old {
            self.old_email()
        } else {
            format!("00u{number:08x}")
        };
        let email = if self == NO_MAILBOX {
            None
        } else if is_old && self == DUPLICATED {
            Some(self.old_email())
        } else {
            Some(self.email())
        };
        let is_tester = self == RETURNING || self == PRE_CREATED || number % 9 == 0;
        let groups = if is_tester {
            vec!["Testers".to_owned()]
        } else {
            Vec::new()
        };
        Identity {
            provider: provider.key.into(),
            subject,
            email,
            email_status: EmailStatus::Verified,
            hosted_domain: None,
            name: Some(self.name.to_owned()),
            labor_id: None,
            groups: Some(groups),
        }
    }

    fn account(self, provider: &DemoProvider, story: &str) -> Person {
        let identity = self.identity(provider);
        let claims = json!({
            "sub": identity.subject,
            "email": identity.email,
            "email_verified": true,
            "name": identity.name,
            "groups": identity.groups,
        });
        Person {
            hint: self.hint(),
            story: story.to_owned(),
            claims,
            ..Person::default()
        }
    }
}

pub fn at_company() -> [Person; 16] {
    [
        PRE_CREATED.account(
            &COMPANY,
            "Her Labor 00417 was created ahead of her first sign-in.",
        ),
        NEW.account(&COMPANY, "New, with no Labor yet. One is created for her."),
        RETURNING.account(&COMPANY, "Has signed in before."),
        MOVING.account(
            &COMPANY,
            "Comes from the old directory. His Labor moves with him.",
        ),
        AMBIGUOUS.account(&COMPANY, "Two labors have his email, so he is refused."),
        REHIRE.account(
            &COMPANY,
            "Left, and is back. Her User is still disabled, so she is refused.",
        ),
        NO_MAILBOX.account(&COMPANY, "Has no email to be matched by, so he is refused."),
        DUPLICATED.account(
            &COMPANY,
            "Her email changed in the move, and she got a second Labor.",
        ),
        NICKNAMED.account(
            &COMPANY,
            "On file as Robert, with no email. Confirm him under Go live first.",
        ),
        OLD_DOMAIN.account(
            &COMPANY,
            "His Labor has the old mail domain, and is found by that.",
        ),
        JOINER.account(
            &COMPANY,
            "Came by SCIM, and has a Labor before his first sign-in.",
        ),
        MOVER.account(
            &COMPANY,
            "Has married, and has left the Testers, so Test is suspended.",
        ),
        LEAVER.account(
            &COMPANY,
            "Has left. SCIM has offboarded him, so he is refused.",
        ),
        ERASED.account(
            &COMPANY,
            "Has left, and was erased. His login stays refused.",
        ),
        SUPPORT.account(&COMPANY, "Works at the support desk."),
        ADMINISTRATOR.account(&COMPANY, "The administrator."),
    ]
}

pub fn at_old_provider() -> [Person; 2] {
    [
        MOVING.account(&OLD, "Until he signs in with the new account."),
        DUPLICATED.account(&OLD, "Her first User, with most of her work."),
    ]
}
