//! Which operation made a change.

use crate::Role;

/// An undo has the kind of what it undoes.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    strum::Display,
    strum::EnumString,
)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum Kind {
    CreateLabor,
    UpdateLabor,
    DeleteLabor,
    CreateUser,
    UpdateUser,
    LinkUser,
    UnlinkUser,
    SwapLabors,
    MergeLabors,
    MergeUsers,
    AddLogin,
    MoveLogin,
    RemoveLogin,
    PasswordLink,
    SetPassword,
    RemovePassword,
    SignIn,
    SignUp,
    ApproveSignUp,
    RejectSignUp,
    ResolveCase,
    Repair,
    RelinkDatabase,
    MakeAdministrator,
    UpdateSettings,
    AddDatabase,
    UpdateDatabase,
    CreateProvider,
    UpdateProvider,
    CreateApplication,
    UpdateApplication,
    ImportLabors,
    ImportUsers,
    RemapLogins,
    GrantDatabase,
    AdoptUsers,
    /// A plan with no steps, or one from the history that could not be classified.
    #[default]
    Other,
}

impl Kind {
    /// What the operation takes beyond what its steps do. Support may create a Labor, but not import a thousand.
    pub fn role(self) -> Role {
        match self {
            Self::ImportLabors
            | Self::ImportUsers
            | Self::RemapLogins
            | Self::GrantDatabase
            | Self::AdoptUsers => Role::Admin,
            _ => Role::Support,
        }
    }
}
