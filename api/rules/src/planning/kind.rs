//! Which operation made a change.

use crate::Role;

/// Which operation made a change. An undo has the kind of what it undoes.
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
    /// One Labor is added to an entity database.
    CreateLabor,
    /// A Labor's fields or status are edited.
    UpdateLabor,
    /// A Labor's row is deleted, which only LaborLink's own table allows.
    DeleteLabor,
    /// Staff make a User, ahead of any sign-in.
    CreateUser,
    /// A User is edited, enabled or disabled.
    UpdateUser,
    /// A User is given a Labor in one database.
    LinkUser,
    /// A User loses their link into one database.
    UnlinkUser,
    /// Two labors exchange their Users.
    SwapLabors,
    /// A duplicate Labor's work moves to the one that is kept.
    MergeLabors,
    /// Two labors that look alike are noted as two people.
    MarkDistinct,
    /// Two Users of one person become one.
    MergeUsers,
    /// Staff give a User a login.
    AddLogin,
    /// A login goes from one User to another.
    MoveLogin,
    /// A User loses a login.
    RemoveLogin,
    /// A link is made with which a User can set a password.
    PasswordLink,
    /// A User gets a new password.
    SetPassword,
    /// A User's password is wiped.
    RemovePassword,
    /// A sign-in makes or joins a User, or updates their name or email.
    SignIn,
    /// Someone with a database's sign-up key makes a User, who awaits approval.
    SignUp,
    /// A User who awaited approval gets their Labor.
    ApproveSignUp,
    /// A sign-up is turned down.
    RejectSignUp,
    /// Support says who the person in a case is.
    ResolveCase,
    /// Every finding that is repairable is mended.
    Repair,
    /// The links into a database that was replaced by a copy are mended.
    RelinkDatabase,
    /// An administrator is created or restored by their email, as the first one is.
    MakeAdministrator,
    /// The match switches, the limits of sessions or the support contact are changed.
    UpdateSettings,
    /// An entity database is connected.
    AddDatabase,
    /// An entity database's name, URL, map, rights or other settings are edited.
    UpdateDatabase,
    /// An identity provider is added.
    CreateProvider,
    /// A provider is edited, or switched on or off.
    UpdateProvider,
    /// A frontend is registered.
    CreateApplication,
    /// An application is edited, switched on or off, or given a new secret.
    UpdateApplication,
    /// A recipient of notifications is edited.
    UpdateRecipient,
    /// Labors are created and updated from a file.
    ImportLabors,
    /// Users are created and updated from a file, with their logins and links.
    ImportUsers,
    /// A file gives existing Users their logins at a new provider.
    RemapLogins,
    /// Many Users are given one more database at once.
    GrantDatabase,
    /// The maintenance system's own users get Users, with the keys that their rows have.
    AdoptUsers,
    /// People in a directory export get their logins ahead of their first sign-in.
    ConfirmMatches,
    /// A leaver is disabled, and their labors are deactivated.
    OffboardUser,
    /// A database that was given or taken by hand is left to the access rules again.
    FollowAccessRules,
    /// People are brought into step with a whole directory: a file, or LDAP.
    SyncDirectory,
    /// People are brought into step with what SCIM has said of them.
    Scim,
    /// A provider that is off is removed, with its logins.
    RemoveProvider,
    /// An entity database is removed, with the links into it.
    RemoveDatabase,
    /// An application is removed.
    RemoveApplication,
    /// An email address or a webhook is added to those who are told.
    AddRecipient,
    /// One is taken from them.
    RemoveRecipient,
    /// The mail server is set, or mail is switched off.
    SetMailServer,
    /// An API token is made.
    CreateApiToken,
    /// An API token is revoked.
    RevokeApiToken,
    /// Applications' tokens get a new signing key.
    RotateSigningKey,
    /// A database's sign-up key is made, replaced or removed.
    SetSignUpKey,
    /// A User sets up an authenticator app.
    SetSecondFactor,
    /// A User's second factor is taken away.
    RemoveSecondFactor,
    /// A disabled person is taken out of everything that is stored.
    EraseUser,
    /// Many labors are edited alike.
    UpdateLabors,
    /// Many Users are enabled or disabled, or get an end date.
    UpdateUsers,
    /// Many leavers are offboarded at once.
    OffboardUsers,
    /// Many Users lose a database at once.
    TakeDatabase,
    /// A plan with no steps, or one from the history that could not be classified.
    #[default]
    Other,
}

impl Kind {
    /// A User who is in such a change, and has no login or password now, has had one.
    pub const SHOWING_A_WAY_IN: [Self; 7] = [
        Self::RemoveProvider,
        Self::MoveLogin,
        Self::RemoveLogin,
        Self::MergeUsers,
        Self::SetPassword,
        Self::RemovePassword,
        Self::SignUp,
    ];

    /// Whether it is about any number of people who have nothing to do with each other.
    pub fn is_for_many(self) -> bool {
        self.role() == Role::Admin
            || matches!(
                self,
                Self::Scim
                    | Self::Repair
                    | Self::RelinkDatabase
                    | Self::RemoveProvider
                    | Self::RemoveDatabase
            )
    }

    /// Whether all that it does is to end a secret or a person's data, of which no copy is kept.
    pub fn is_final(self) -> bool {
        matches!(
            self,
            Self::EraseUser
                | Self::RevokeApiToken
                | Self::RotateSigningKey
                | Self::SetMailServer
                | Self::SetSignUpKey
                | Self::RemoveSecondFactor
        )
    }

    /// What the operation takes beyond what its steps do. Support may create a Labor, but not
    /// import a thousand.
    pub fn role(self) -> Role {
        match self {
            Self::ImportLabors
            | Self::ImportUsers
            | Self::RemapLogins
            | Self::GrantDatabase
            | Self::UpdateLabors
            | Self::UpdateUsers
            | Self::OffboardUsers
            | Self::TakeDatabase
            | Self::AdoptUsers
            | Self::ConfirmMatches
            | Self::SyncDirectory => Role::Admin,
            _ => Role::Support,
        }
    }
}
