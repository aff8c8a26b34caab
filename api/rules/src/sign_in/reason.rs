//! Each cause of a refusal, as data. It becomes words only for whoever is told.

use super::RefusalCode;
use crate::{LaborId, words::list};

/// Why someone is not let in. Providers and databases are by name, and an email is the person's
/// own.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "`clause` says what each means")]
pub enum Reason {
    ProviderDisabled {
        provider: String,
    },
    AccountDisabled,
    AccountMoved {
        provider: String,
    },
    HasLeft {
        provider: String,
    },
    InUseAnotherWay,
    AccessEnded,
    Erased,
    SingleSignOnRequired,
    Suspended {
        databases: Vec<String>,
    },
    AwaitingApproval,
    NoActiveLabor,
    EmailMissing {
        provider: String,
    },
    EmailNotVerified {
        provider: String,
        email: String,
    },
    DomainNotAllowed {
        email: String,
    },
    AccountNotManaged {
        email: String,
    },
    UserWithEmailDisabled {
        email: String,
    },
    UsersShareEmail {
        count: usize,
        email: String,
    },
    StaffAccount {
        email_or_id: String,
    },
    SecondLoginAtProvider {
        provider: String,
        email_or_id: String,
    },
    GroupsUnknown {
        provider: String,
    },
    NoDatabase,
    NoLaborYet,
    LaborIdRepeated {
        count: usize,
        database: String,
        id: LaborId,
    },
    LaborIdAndEmailDiffer {
        database: String,
        id: LaborId,
        email: String,
    },
    LaborIdNamesAnother {
        database: String,
        id: LaborId,
    },
    LooksLikeAnother {
        database: String,
    },
    LaborsShareEmail {
        count: usize,
        database: String,
        email: String,
    },
    LaborInactive {
        database: String,
    },
    LaborWithEmailInactive {
        database: String,
        email: String,
    },
    LaborAlreadyLinked {
        database: String,
    },
    DatabaseRefused {
        database: String,
    },
    DatabaseUnwritable {
        database: String,
    },
    TheirDatabasesDown {
        databases: Vec<String>,
    },
    Outage,
}

/// Whether a sentence is said to the person, or about them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pronouns {
    You,
    They,
}

impl Reason {
    /// What programs and the support guide know it by.
    pub fn code(&self) -> RefusalCode {
        match self {
            Self::ProviderDisabled { .. } => RefusalCode::ProviderDisabled,
            Self::AccountDisabled
            | Self::AccountMoved { .. }
            | Self::HasLeft { .. }
            | Self::UserWithEmailDisabled { .. } => RefusalCode::UserDisabled,
            Self::AwaitingApproval => RefusalCode::AwaitingApproval,
            Self::NoActiveLabor | Self::NoLaborYet | Self::InUseAnotherWay => RefusalCode::NoLabor,
            Self::EmailMissing { .. } => RefusalCode::EmailMissing,
            Self::EmailNotVerified { .. } => RefusalCode::EmailNotVerified,
            Self::DomainNotAllowed { .. } | Self::AccountNotManaged { .. } => {
                RefusalCode::DomainNotAllowed
            }
            Self::UsersShareEmail { .. } => RefusalCode::DuplicateUserEmail,
            Self::StaffAccount { .. } => RefusalCode::StaffAccount,
            Self::SecondLoginAtProvider { .. } => RefusalCode::SecondLoginAtProvider,
            Self::GroupsUnknown { .. } => RefusalCode::GroupsUnknown,
            Self::NoDatabase | Self::Suspended { .. } => RefusalCode::NoDatabase,
            Self::AccessEnded => RefusalCode::AccessEnded,
            Self::Erased => RefusalCode::UserErased,
            Self::SingleSignOnRequired => RefusalCode::SingleSignOnRequired,
            Self::LaborIdRepeated { .. }
            | Self::LaborIdAndEmailDiffer { .. }
            | Self::LaborIdNamesAnother { .. } => RefusalCode::LaborIdConflict,
            Self::LooksLikeAnother { .. } => RefusalCode::LooksLikeAnother,
            Self::LaborsShareEmail { .. } => RefusalCode::DuplicateLaborEmail,
            Self::LaborInactive { .. } | Self::LaborWithEmailInactive { .. } => {
                RefusalCode::LaborInactive
            }
            Self::LaborAlreadyLinked { .. } => RefusalCode::LaborAlreadyLinked,
            Self::DatabaseRefused { .. } => RefusalCode::DatabaseRefused,
            Self::DatabaseUnwritable { .. } | Self::TheirDatabasesDown { .. } | Self::Outage => {
                RefusalCode::DatabaseUnavailable
            }
        }
    }

    /// What follows "We could not sign you in:". It shows no one else's data.
    pub(crate) fn clause(&self, pronouns: Pronouns) -> String {
        let (you, you_as_object, your) = match pronouns {
            Pronouns::You => ("you", "you", "your"),
            Pronouns::They => ("they", "them", "their"),
        };
        match self {
            Self::ProviderDisabled { provider } => {
                format!("signing in with {provider} is switched off")
            }
            Self::AccountDisabled => format!("{your} account is disabled"),
            Self::AccountMoved { provider } => {
                format!("{your} account has moved, so sign in with {provider} now")
            }
            Self::HasLeft { provider } => format!("{provider} says that {you} have left"),
            Self::InUseAnotherWay => {
                format!("{you} sign in another way until {your} first sign-in here")
            }
            Self::AccessEnded => format!("{your} access has ended"),
            Self::Erased => format!("{your} earlier account was closed"),
            Self::SingleSignOnRequired => "staff have to use single sign-on here".to_owned(),
            Self::Suspended { databases } => format!(
                "{you} are no longer in a group that gives access to {}",
                list(databases)
            ),
            Self::AwaitingApproval => format!("{your} sign-up has not been approved yet"),
            Self::NoActiveLabor => format!("{you} have no active labor record"),
            Self::EmailMissing { provider } => {
                format!("{provider} did not send {your} email address")
            }
            Self::EmailNotVerified { provider, email } => {
                format!("{provider} has not verified the email address {email}")
            }
            Self::DomainNotAllowed { email } => {
                format!("{email} is not in a domain that may sign in here")
            }
            Self::AccountNotManaged { email } => {
                format!("{email} is not an account that {your} company manages")
            }
            Self::UserWithEmailDisabled { email } => {
                format!("the account with the email address {email} is disabled")
            }
            Self::UsersShareEmail { count, email } => {
                format!("{count} accounts share the email address {email}")
            }
            Self::StaffAccount { email_or_id } => {
                format!(
                    "an administrator has to connect this sign-in to the account for {email_or_id}"
                )
            }
            Self::SecondLoginAtProvider {
                provider,
                email_or_id,
            } => {
                format!("{email_or_id} is already in use with another {provider} account")
            }
            Self::GroupsUnknown { provider } => {
                format!("{provider} did not say which groups {you} are in")
            }
            Self::NoDatabase => format!("{you} have not been given access to any database"),
            Self::NoLaborYet => format!("no labor record has been made for {you_as_object} yet"),
            Self::LaborIdRepeated {
                count,
                database,
                id,
            } => format!("{count} labor records in {database} have the ID {id}"),
            Self::LaborIdAndEmailDiffer {
                database,
                id,
                email,
            } => format!(
                "{your} Labor ID {id} and {your} email address {email} are on different labor \
                 records in {database}"
            ),
            Self::LaborIdNamesAnother { database, id } => {
                format!("the labor record with the ID {id} in {database} is under another name")
            }
            Self::LooksLikeAnother { database } => format!(
                "{you} may have a labor record in {database} already, which has to be checked"
            ),
            Self::LaborsShareEmail {
                count,
                database,
                email,
            } => format!("{count} labor records in {database} share the email address {email}"),
            Self::LaborInactive { database } => {
                format!("{your} labor record in {database} is inactive")
            }
            Self::LaborWithEmailInactive { database, email } => {
                format!("the labor record in {database} with the email address {email} is inactive")
            }
            Self::LaborAlreadyLinked { database } => {
                format!("{your} labor record in {database} is linked to another account")
            }
            Self::DatabaseRefused { database } => {
                format!("{database} did not accept {your} labor record")
            }
            Self::DatabaseUnwritable { database } => {
                format!("{database} cannot be reached or written to just now")
            }
            Self::TheirDatabasesDown { databases } => {
                format!("{} cannot be reached just now", list(databases))
            }
            Self::Outage => "a database cannot be reached just now".to_owned(),
        }
    }

    /// Whether its clause has the email in it.
    pub(super) fn names_the_email(&self) -> bool {
        matches!(
            self,
            Self::EmailNotVerified { .. }
                | Self::DomainNotAllowed { .. }
                | Self::AccountNotManaged { .. }
                | Self::UserWithEmailDisabled { .. }
                | Self::UsersShareEmail { .. }
                | Self::StaffAccount { .. }
                | Self::SecondLoginAtProvider { .. }
                | Self::LaborIdAndEmailDiffer { .. }
                | Self::LaborsShareEmail { .. }
                | Self::LaborWithEmailInactive { .. }
        )
    }
}
