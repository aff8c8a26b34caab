//! What a rule can ask to have loaded.

use uuid::Uuid;

use super::records::Record;
use crate::{
    DatabaseKey, EmailKey, Kind, LaborKey, LoginKey, MemberId, ProviderKey, cases::CaseKey,
};

/// Something that a rule needs to have loaded.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Question {
    /// The User, their logins and links, and whether they have a password.
    User(MemberId),
    UserByGuid(Uuid),
    UsersByEmail(EmailKey),
    ActiveAdmins,
    Login(LoginKey),
    LinkTo(LaborKey),
    /// One such record is answer enough.
    AnyLoginAt(ProviderKey),
    AnyLinkInto(DatabaseKey),
    /// Answers all of the above at once.
    AllUsers,

    Labor(LaborKey),
    /// By [`LaborId::folded`]. Also whether a row that is no Labor has that ID.
    LaborById(DatabaseKey, String),
    LaborsByEmail(DatabaseKey, EmailKey),
    LaborsByGuid(DatabaseKey, Uuid),
    LaborsByMember(DatabaseKey, MemberId),
    /// Answers the five above at once.
    AllLabors(DatabaseKey),
    Work(LaborKey),
    AllWork(DatabaseKey),
    /// Whether a listed work column has this folded Labor ID. With none, all that they have.
    IdsInWork(DatabaseKey, Option<String>),
    Table(DatabaseKey),
    /// The rows that undone creations have left.
    Withdrawn(DatabaseKey),
    /// Whether the database has the receipt of the change with this UID.
    Receipt(DatabaseKey, String),

    Case(Box<CaseKey>),
    /// Who gave the User each of their logins.
    Attachments(MemberId),
    /// The UID of the User's newest change of this kind that is no undo.
    Newest(MemberId, Kind),
}

impl Question {
    /// The entity database that has the answer, if the registration database does not.
    pub fn database(&self) -> Option<&DatabaseKey> {
        match self {
            Self::Labor(labor) | Self::Work(labor) => Some(&labor.database),
            Self::LaborById(database, _) | Self::LaborsByEmail(database, _) => Some(database),
            Self::LaborsByGuid(database, _) | Self::LaborsByMember(database, _) => Some(database),
            Self::AllLabors(database) | Self::AllWork(database) | Self::Receipt(database, _) => {
                Some(database)
            }
            Self::Table(database) | Self::Withdrawn(database) | Self::IdsInWork(database, _) => {
                Some(database)
            }
            _ => None,
        }
    }

    /// The question that answers this one and all of its kind.
    pub fn widest(&self) -> Self {
        match (self, self.database().cloned()) {
            (Self::Work(_) | Self::AllWork(_), Some(database)) => Self::AllWork(database),
            (Self::IdsInWork(..), Some(database)) => Self::IdsInWork(database, None),
            (
                Self::Table(_)
                | Self::Withdrawn(_)
                | Self::Receipt(..)
                | Self::Case(_)
                | Self::Attachments(_)
                | Self::Newest(..),
                _,
            ) => self.clone(),
            (_, database) => database.map_or(Self::AllUsers, Self::AllLabors),
        }
    }

    pub fn is_for_a_whole_table(&self) -> bool {
        matches!(self, Self::AllUsers | Self::AllLabors(_) | Self::AllWork(_))
    }
}
