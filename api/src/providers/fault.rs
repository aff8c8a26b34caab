//! Why no identity came of a sign-in. Each cause has its own sentence, for whoever must mend it.

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("There is no such way to sign in here.")]
    UnknownProvider,
    #[error("This sign-in has expired, was finished already, or began in another browser.")]
    UnknownAttempt,
    #[error(
        "The sign-in was cancelled, or your account has not been given access to this application."
    )]
    Denied,
    /// Its own words go to the log only: anyone can put words in a callback's address.
    #[error("The identity provider reported an error.")]
    Reported(String),
    #[error("The identity provider cannot be reached just now.")]
    Unreachable(String),
    #[error("The identity provider is getting too many requests, and has asked us to wait.")]
    Busy(String),
    #[error(
        "The identity provider did not ask who you are, and may take you for someone who was here \
         before. Sign out of it, or close the browser, first."
    )]
    NotAsked(String),
    #[error("The issuer's address does not lead to an OpenID provider.")]
    NotAProvider(String),
    #[error("The provider calls itself {0}, which is not the issuer that is set up here.")]
    OtherIssuer(String),
    #[error(
        "That issuer stands for every Entra tenant. Use the one with your own tenant ID in it."
    )]
    ManyTenants,
    #[error(
        "The provider does not accept LaborLink's client ID or secret. \
         The secret may have expired."
    )]
    WrongClient,
    #[error(
        "The provider did not accept the code that it sent. \
         The redirect URI may be set up differently there."
    )]
    CodeRejected(String),
    #[error("The provider's answer could not be verified.")]
    Unverified(String),
    #[error("The provider's answer is out of date, or this server's clock is wrong.")]
    Clock,
    #[error("The provider did not send a usable claim “{0}”, which says who you are.")]
    NoSubject(String),
    #[error(
        "The provider does not accept LaborLink's redirect URI or client ID. \
         Register the redirect URI there, exactly."
    )]
    RedirectUri(String),
    #[error("That name and password do not match.")]
    WrongPassword,
    #[error("Your account in the directory is disabled, or has expired.")]
    AccountDisabled,
    #[error("Your account in the directory is locked, after too many wrong passwords.")]
    AccountLocked,
    #[error("Your password has to be changed first. Do that on a company computer.")]
    PasswordExpired,
    #[error("Your password is right, but your account may not sign in at this time of day.")]
    OutsideHours,
    #[error(
        "Your password is right, but your account may sign in only at certain computers, and the \
         directory's server has to be among them."
    )]
    OtherComputer,
    #[error("The directory does not accept LaborLink's service account or its password.")]
    ServiceAccount(String),
    #[error("The directory cannot be searched under the base DN that is set up here.")]
    BaseDn(String),
    #[error("The provider's certificate is not trusted, or is for another name.")]
    Certificate(String),
    #[error(transparent)]
    Ours(#[from] crate::Error),
}

impl Fault {
    pub(super) fn from_provider(error: Option<String>, description: Option<String>) -> Self {
        let error = error.as_deref().unwrap_or("no code");
        let detail = format!("{error}: {}", description.unwrap_or_default());
        match error {
            "access_denied" => Self::Denied,
            "temporarily_unavailable" => Self::Unreachable(detail),
            "too_many_requests" => Self::Busy(detail),
            _ => Self::Reported(detail),
        }
    }

    pub fn code(&self) -> &'static str {
        match self {
            Self::UnknownProvider => "UNKNOWN_PROVIDER",
            Self::UnknownAttempt => "SIGN_IN_EXPIRED",
            Self::Denied => "ACCESS_DENIED",
            Self::Reported(_) => "PROVIDER_ERROR",
            Self::Unreachable(_) => "PROVIDER_UNREACHABLE",
            Self::Busy(_) => "PROVIDER_BUSY",
            Self::NotAsked(_) => "PROVIDER_DID_NOT_ASK",
            Self::NotAProvider(_) | Self::OtherIssuer(_) | Self::ManyTenants => "WRONG_ISSUER",
            Self::WrongClient => "WRONG_CLIENT",
            Self::CodeRejected(_) => "CODE_REJECTED",
            Self::Unverified(_) => "TOKEN_INVALID",
            Self::Clock => "TOKEN_EXPIRED",
            Self::NoSubject(_) => "CLAIM_MISSING",
            Self::RedirectUri(_) => "WRONG_REDIRECT_URI",
            Self::WrongPassword => "WRONG_PASSWORD",
            Self::AccountDisabled => "ACCOUNT_DISABLED",
            Self::AccountLocked => "ACCOUNT_LOCKED",
            Self::PasswordExpired => "PASSWORD_EXPIRED",
            Self::OutsideHours | Self::OtherComputer => "ACCOUNT_RESTRICTED",
            Self::ServiceAccount(_) => "WRONG_SERVICE_ACCOUNT",
            Self::BaseDn(_) => "WRONG_BASE_DN",
            Self::Certificate(_) => "CERTIFICATE_NOT_TRUSTED",
            Self::Ours(_) => "UNAVAILABLE",
        }
    }

    /// For administrators only.
    pub fn detail(&self) -> Option<&str> {
        match self {
            Self::Reported(detail)
            | Self::Unreachable(detail)
            | Self::Busy(detail)
            | Self::NotAsked(detail)
            | Self::NotAProvider(detail)
            | Self::CodeRejected(detail)
            | Self::Unverified(detail)
            | Self::RedirectUri(detail)
            | Self::ServiceAccount(detail)
            | Self::BaseDn(detail)
            | Self::Certificate(detail) => Some(detail),
            _ => None,
        }
    }
}
