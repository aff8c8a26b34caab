//! How the well-known providers differ, as data over one OpenID client.

use rules::Preset;

use crate::providers::Prompt;

/// What a preset implies. A claim that an administrator names takes the place of the one here.
#[derive(Clone, Copy, Debug)]
pub struct PresetDefaults {
    /// Besides `openid`.
    pub scopes: &'static [&'static str],
    /// Whether it has the scope `groups`, if its discovery document lists no scopes.
    pub has_groups_scope: bool,
    /// Those that it takes, beside any that its discovery document lists.
    pub prompts: &'static [Prompt],
    pub subject: &'static str,
    pub email: &'static str,
    pub email_verified: &'static str,
    pub groups: &'static str,
    /// Whether its userinfo endpoint knows more than the ID token.
    pub has_userinfo: bool,
    /// Whether it sends claims only in a form post, and only for a named resource.
    pub posts_back: bool,
    /// The claim that says which organisation the account is in, where anyone can have an account.
    pub hosted_domain: Option<&'static str>,
    /// Whether its tokens may name the issuer without `https://`.
    pub bare_issuer: bool,
}

const STANDARD: PresetDefaults = PresetDefaults {
    scopes: &["email", "profile"],
    has_groups_scope: false,
    prompts: &[Prompt::Login, Prompt::Consent],
    subject: "sub",
    email: "email",
    email_verified: "email_verified",
    groups: "groups",
    has_userinfo: true,
    posts_back: false,
    hosted_domain: None,
    bare_issuer: false,
};

impl PresetDefaults {
    pub fn of(preset: Preset) -> Self {
        match preset {
            Preset::Generic | Preset::Auth0 | Preset::Ping => STANDARD,
            // Entra's `sub` differs for each client ID. `oid` is stable, and is what an export
            // holds.
            Preset::Entra => Self {
                // Asked for consent, it sends most people to an administrator.
                prompts: &[Prompt::Login, Prompt::SelectAccount],
                subject: "oid",
                email_verified: "xms_edov",
                has_userinfo: false,
                ..STANDARD
            },
            Preset::Adfs => Self {
                scopes: &["email", "profile", "allatclaims"],
                prompts: &[Prompt::Login],
                subject: "upn",
                groups: "group",
                has_userinfo: false,
                posts_back: true,
                ..STANDARD
            },
            Preset::Google => Self {
                prompts: &[Prompt::SelectAccount, Prompt::Consent],
                hosted_domain: Some("hd"),
                bare_issuer: true,
                ..STANDARD
            },
            Preset::Okta => Self {
                has_groups_scope: true,
                ..STANDARD
            },
        }
    }
}
