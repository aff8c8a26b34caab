//! What a rule can ask to have loaded.

use std::sync::Arc;

use uuid::Uuid;

use crate::{
    DatabaseKey, EmailKey, Kind, LaborKey, LoginKey, MemberId, ProviderKey, cases::CaseKey,
    likeness::Person,
};

/// Something that a rule needs to have loaded.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Question {
    /// The User, their logins and links, and whether they have a password.
    User(MemberId),
    /// The User with this GUID, without their logins and links.
    UserByGuid(Uuid),
    /// Every User with this email, active or not.
    UsersByEmail(EmailKey),
    /// The active Users who have the role Administrator.
    ActiveAdmins,
    /// The login with this provider and subject, if anyone has it.
    Login(LoginKey),
    /// The link that points at this row, whether or not it holds.
    LinkTo(LaborKey),
    /// Whether anyone has a login at this provider. One is answer enough.
    AnyLoginAt(ProviderKey),
    /// Whether anyone has a link into this database. One is answer enough.
    AnyLinkInto(DatabaseKey),
    /// Answers all of the above at once.
    AllUsers,

    /// The Labor who is in this row now, if any.
    Labor(LaborKey),
    /// The labors with this [folded](crate::LaborId::folded) ID, and whether a row that is no Labor
    /// has it.
    LaborById(DatabaseKey, String),
    /// Every Labor of the database with this email, active or not.
    LaborsByEmail(DatabaseKey, EmailKey),
    /// The labors that are marked with this GUID.
    LaborsByGuid(DatabaseKey, Uuid),
    /// The labors that are marked with this Member ID.
    LaborsByMember(DatabaseKey, MemberId),
    /// The labors that may look like this person. The answer may lag behind another program's
    /// edits.
    LookAlikes(DatabaseKey, Box<Person>),
    /// Answers the six above at once.
    AllLabors(DatabaseKey),
    /// The rows that refer to this Labor, and the work columns that are barred.
    Work(LaborKey),
    /// The same, for every Labor of the database.
    AllWork(DatabaseKey),
    /// The same, for the labors with these keys.
    WorkOf(DatabaseKey, Vec<i64>),
    /// Whether a listed work column has this folded Labor ID. With none, all that they have.
    IdsInWork(DatabaseKey, Option<String>),
    /// The [`TableFacts`](crate::TableFacts) of its labor table.
    Table(DatabaseKey),
    /// The rows that undone creations have left.
    Withdrawn(DatabaseKey),
    /// Whether the database has the receipt of the change with this UID.
    Receipt(DatabaseKey, String),

    /// The state of this case, if there is one.
    Case(Box<CaseKey>),
    /// Who gave the User each of their logins.
    Attachments(MemberId),
    /// The UID of the User's newest change of this kind that is no undo.
    Newest(MemberId, Kind),
    /// Whether the history shows that this User has had a login or a password. With none, of all.
    FormerWaysIn(Option<MemberId>),
    /// Which of this User's logins someone has signed in with. With none, of all.
    UsedLogins(Option<MemberId>),
    /// The pairs of the database's labors that need no merge.
    DistinctPairs(DatabaseKey),
    /// The open cases which say that this login's Labor may be a duplicate.
    Suspicions(LoginKey),
    /// The cases about logins that their directory still has as a leaver's, open or not.
    LeaverCases,
    /// What SCIM has sent under this subject. With none, under any.
    Sent(ProviderKey, Option<Arc<str>>),
    /// The databases that a person has taken from this User. With none, from anyone.
    Withheld(Option<MemberId>),
    /// The groups that this provider's access rules name, as far as SCIM has sent them.
    Groups(ProviderKey),
    /// Everyone who is sent notifications.
    Recipients,
    /// Every API token, revoked ones too.
    Tokens,
    /// The number of the newest change.
    LastChange,
    /// Whether this User has a second factor.
    SecondFactor(MemberId),
    /// Whether this login was someone's who is erased. With none, all such logins.
    ErasedLogin(Option<LoginKey>),
    /// The Users who are in a merge with this one, unless that was undone.
    MergedWith(MemberId),
    /// The providers, databases and applications that were added after the change with this UID.
    AddedSince(String),
}

impl Question {
    /// The entity database that has the answer, if the registration database does not.
    pub fn database(&self) -> Option<&DatabaseKey> {
        match self {
            Self::Labor(labor) | Self::Work(labor) => Some(&labor.database),
            Self::LaborById(database, _)
            | Self::LaborsByEmail(database, _)
            | Self::LaborsByGuid(database, _)
            | Self::LaborsByMember(database, _)
            | Self::LookAlikes(database, _)
            | Self::AllLabors(database)
            | Self::AllWork(database)
            | Self::WorkOf(database, _)
            | Self::IdsInWork(database, _)
            | Self::Table(database)
            | Self::Withdrawn(database)
            | Self::Receipt(database, _) => Some(database),
            _ => None,
        }
    }

    /// The question that answers this one and all of its kind.
    pub fn widest(&self) -> Self {
        match self {
            Self::Work(labor) => Self::AllWork(labor.database.clone()),
            Self::IdsInWork(database, _) => Self::IdsInWork(database.clone(), None),
            Self::FormerWaysIn(_) => Self::FormerWaysIn(None),
            Self::UsedLogins(_) => Self::UsedLogins(None),
            Self::Withheld(_) => Self::Withheld(None),
            Self::ErasedLogin(_) => Self::ErasedLogin(None),
            Self::Sent(provider, _) => Self::Sent(provider.clone(), None),
            Self::AllWork(_)
            | Self::Table(_)
            | Self::DistinctPairs(_)
            | Self::Suspicions(_)
            | Self::LeaverCases
            | Self::Groups(_)
            | Self::WorkOf(..)
            | Self::Withdrawn(_)
            | Self::Receipt(..)
            | Self::Case(_)
            | Self::Attachments(_)
            | Self::Recipients
            | Self::Tokens
            | Self::LastChange
            | Self::SecondFactor(_)
            | Self::MergedWith(_)
            | Self::AddedSince(_)
            | Self::Newest(..) => self.clone(),
            _ => match self.database() {
                Some(database) => Self::AllLabors(database.clone()),
                None => Self::AllUsers,
            },
        }
    }

    /// Whether it loads every User, or all of a database's labors or work.
    pub fn is_for_a_whole_table(&self) -> bool {
        matches!(self, Self::AllUsers | Self::AllLabors(_) | Self::AllWork(_))
    }
}
