//! Where each provider's console shows what the form asks for.

use crate::api::providers::{DirectoryKind, Provider, ProviderPreset};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Oidc(ProviderPreset),
    Directory(DirectoryKind),
    LoginsOnly,
}

impl Kind {
    pub fn all() -> impl Iterator<Item = Self> {
        let directories =
            [DirectoryKind::ActiveDirectory, DirectoryKind::Plain].map(Self::Directory);
        [
            ProviderPreset::Generic,
            ProviderPreset::Entra,
            ProviderPreset::Adfs,
            ProviderPreset::Google,
            ProviderPreset::Okta,
            ProviderPreset::Auth0,
            ProviderPreset::Ping,
        ]
        .map(Self::Oidc)
        .into_iter()
        .chain(directories)
        .chain([Self::LoginsOnly])
    }

    pub fn of(provider: &Provider) -> Self {
        let directory = provider
            .ldap
            .as_ref()
            .map(|ldap| Self::Directory(ldap.kind));
        provider
            .oidc
            .as_ref()
            .map(|oidc| Self::Oidc(oidc.preset))
            .or(directory)
            .unwrap_or(Self::LoginsOnly)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Oidc(preset) => guide(preset).name,
            Self::Directory(DirectoryKind::ActiveDirectory) => "Active Directory",
            Self::Directory(DirectoryKind::Plain) => "LDAP directory",
            Self::LoginsOnly => "Only holds logins",
        }
    }

    /// What “Trust email” means for this kind.
    pub fn on_trust(self) -> &'static str {
        match self {
            Self::Oidc(ProviderPreset::Entra) => {
                "Entra says so only in the optional claim xms_edov. Add that, or tick this if \
                 only your administrators can set addresses, for guests too."
            }
            Self::Oidc(ProviderPreset::Adfs) | Self::Directory(_) => {
                "This provider never says so. Tick this if people cannot edit their own address \
                 there, or no one is matched by email."
            }
            _ => {
                "Only if people cannot choose their own address there. Otherwise anyone could \
                 claim a colleague's Labor."
            }
        }
    }
}

pub struct Guide {
    pub name: &'static str,
    pub register: &'static str,
    pub issuer: &'static str,
    pub groups: &'static str,
}

pub fn guide(preset: ProviderPreset) -> Guide {
    let by_name = "A group is named as the provider's token names it. Left blank, the rule is for \
                   everyone.";
    match preset {
        ProviderPreset::Generic => Guide {
            name: "OpenID Connect",
            register: "Register a web application that uses the authorization code flow, with \
                       this redirect URI.",
            issuer: "The address under which /.well-known/openid-configuration is.",
            groups: by_name,
        },
        ProviderPreset::Entra => Guide {
            name: "Microsoft Entra ID",
            register: "In App registrations, add an application with this as its Web redirect \
                       URI, and make a secret under Certificates & secrets.",
            issuer: "https://login.microsoftonline.com/TENANT-ID/v2.0, with the Directory \
                     (tenant) ID from the Overview page.",
            groups: "Entra sends groups as object IDs, not names: paste the group's Object ID, \
                     and add the groups claim under Token configuration. Once SCIM has sent a \
                     group, its name works too.",
        },
        ProviderPreset::Adfs => Guide {
            name: "AD FS",
            register: "Add an application group with a server application and a web API, both \
                       with the client ID as identifier, and permit openid and allatclaims.",
            issuer: "https://HOST/adfs",
            groups: by_name,
        },
        ProviderPreset::Google => Guide {
            name: "Google Workspace",
            register: "In Google Cloud, create an OAuth client of the type Web application, with \
                       this as an authorized redirect URI.",
            issuer: "https://accounts.google.com",
            groups: "Google sends no groups, so leave the group blank. Name your Workspace's \
                     domains below.",
        },
        ProviderPreset::Okta => Guide {
            name: "Okta",
            register: "Create an app integration of the type OIDC, Web Application, with this \
                       sign-in redirect URI.",
            issuer: "https://YOUR-ORG.okta.com",
            groups: "Groups come by name, once the app has a groups claim filter.",
        },
        ProviderPreset::Auth0 => Guide {
            name: "Auth0",
            register: "Create a Regular Web Application, and add this to its Allowed Callback \
                       URLs.",
            issuer: "https://DOMAIN/, with the Domain from the application's settings.",
            groups: "Auth0 sends groups only in a custom claim. Name it under Claims.",
        },
        ProviderPreset::Ping => Guide {
            name: "Ping",
            register: "Add an OIDC Web App, with this redirect URI.",
            issuer: "The Issuer ID from its configuration. PingOne's ends in /as.",
            groups: "Ping sends groups only if you map a claim for them. Name it under Claims.",
        },
    }
}
