//! How a provider is reached, and all that the rules need to know of that.

use serde::{Deserialize, Serialize};

use crate::{Ldap, Oidc, Preset};

/// How a provider vouches for people.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredProtocol", into = "StoredProtocol")]
pub enum Protocol {
    /// It signs no one in, and only holds logins, as a provider that is being left does.
    LoginsOnly,
    /// OpenID Connect.
    Oidc(Oidc),
    /// A directory.
    Ldap(Ldap),
}

/// What a provider's subjects are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SubjectKind {
    /// Entra's object ID.
    ObjectId,
    /// The GUID of an entry in a directory. Entra gives the same person another.
    DirectoryGuid,
    /// As `ada@corp.example`.
    PrincipalName,
    /// What people type in a directory, with no domain.
    AccountName,
    /// The provider's own ID, which is not what people sign in with.
    Opaque,
    /// Nothing is known of them.
    Unknown,
}

impl SubjectKind {
    /// Whether each is a GUID.
    pub fn is_guid(self) -> bool {
        matches!(self, Self::ObjectId | Self::DirectoryGuid)
    }
}

impl Protocol {
    /// By the claim or attribute that holds them.
    pub fn subject_kind(&self) -> SubjectKind {
        let source = match self {
            Self::LoginsOnly => return SubjectKind::Unknown,
            Self::Ldap(ldap) => match &ldap.subject_attribute {
                Some(attribute) => attribute,
                None => return SubjectKind::DirectoryGuid,
            },
            Self::Oidc(oidc) => match (&oidc.subject_claim, oidc.preset) {
                (Some(claim), _) => claim,
                (None, Preset::Entra) => return SubjectKind::ObjectId,
                (None, Preset::Adfs) => return SubjectKind::PrincipalName,
                (None, Preset::Generic) => return SubjectKind::Unknown,
                (None, _) => return SubjectKind::Opaque,
            },
        };
        let is_entra = self.oidc().is_some_and(|oidc| oidc.preset == Preset::Entra);
        match source.to_ascii_lowercase().as_str() {
            "oid" if is_entra => SubjectKind::ObjectId,
            "objectguid" | "entryuuid" if self.ldap().is_some() => SubjectKind::DirectoryGuid,
            "upn" | "userprincipalname" | "preferred_username" => SubjectKind::PrincipalName,
            "samaccountname" | "uid" => SubjectKind::AccountName,
            _ => SubjectKind::Unknown,
        }
    }

    /// Its settings, if it is OpenID Connect.
    pub fn oidc(&self) -> Option<&Oidc> {
        match self {
            Self::Oidc(oidc) => Some(oidc),
            _ => None,
        }
    }

    /// Its settings, if it is a directory.
    pub fn ldap(&self) -> Option<&Ldap> {
        match self {
            Self::Ldap(ldap) => Some(ldap),
            _ => None,
        }
    }

    pub(crate) fn always_says_if_verified(&self) -> bool {
        match self {
            Self::Oidc(oidc) => oidc.preset.says_if_verified() && oidc.email_claim.is_none(),
            Self::Ldap(_) | Self::LoginsOnly => false,
        }
    }

    /// A directory never says that an email is verified, nor do Microsoft's tokens as they come.
    pub(crate) fn may_verify_emails(&self) -> bool {
        match self {
            Self::Oidc(oidc) => {
                let is_microsoft = matches!(oidc.preset, Preset::Entra | Preset::Adfs);
                !is_microsoft && oidc.email_claim.is_none()
            }
            Self::Ldap(_) | Self::LoginsOnly => false,
        }
    }

    pub(crate) fn sends_labor_id(&self) -> bool {
        match self {
            Self::Oidc(oidc) => oidc.labor_id_claim.is_some(),
            Self::Ldap(ldap) => ldap.labor_id_attribute.is_some(),
            Self::LoginsOnly => false,
        }
    }

    /// Whether each subject still means the same person under `new`. Dropping the issuer counts as
    /// a change, or it could be replaced in two steps.
    pub(crate) fn keeps_subjects(&self, new: &Self) -> bool {
        match (self, new) {
            (Self::LoginsOnly, _) => true,
            (Self::Oidc(old), Self::Oidc(new)) => {
                old.issuer.trim_end_matches('/') == new.issuer.trim_end_matches('/')
            }
            (Self::Ldap(old), Self::Ldap(new)) => {
                old.kind == new.kind && old.subject_attribute == new.subject_attribute
            }
            (Self::Oidc(_) | Self::Ldap(_), _) => false,
        }
    }
}

/// A protocol as it is stored and as the API has it: a field for each, of which at most one is set.
#[derive(Default, Serialize, Deserialize)]
struct StoredProtocol {
    oidc: Option<Oidc>,
    ldap: Option<Ldap>,
}

impl From<StoredProtocol> for Protocol {
    fn from(stored: StoredProtocol) -> Self {
        // Older data can have both, after an undo. People then got the directory's form.
        match (stored.ldap, stored.oidc) {
            (Some(ldap), _) => Self::Ldap(ldap),
            (None, Some(oidc)) => Self::Oidc(oidc),
            (None, None) => Self::LoginsOnly,
        }
    }
}

impl From<Protocol> for StoredProtocol {
    fn from(protocol: Protocol) -> Self {
        let none = Self::default();
        match protocol {
            Protocol::LoginsOnly => none,
            Protocol::Oidc(oidc) => Self {
                oidc: Some(oidc),
                ..none
            },
            Protocol::Ldap(ldap) => Self {
                ldap: Some(ldap),
                ..none
            },
        }
    }
}
