//! Signing in against Active Directory, or a plain LDAP directory.

mod connect;
mod entry;

use std::time::Duration;

use async_trait::async_trait;
use ldap3::{LdapError, LdapResult, Scope, SearchEntry, SearchOptions, ldap_escape};
use rules::{DirectoryKind, Ldap, Provider};

use super::{Fault, Received, connector::PasswordConnector};
use entry::Attributes;

const TIMEOUT: Duration = Duration::from_secs(20);
const MAX_NAME: usize = 1024;
const MAX_GROUPS: i32 = 1000;
/// Active Directory follows groups within groups under this matching rule.
const IN_CHAIN: &str = "1.2.840.113556.1.4.1941";
const INVALID_CREDENTIALS: u32 = 49;

/// `CORP\ada` and `ada` are the same name.
fn bare_name(typed: &str) -> &str {
    typed.rsplit('\\').next().unwrap_or(typed).trim()
}

impl From<LdapError> for Fault {
    fn from(cause: LdapError) -> Self {
        Self::Unreachable(cause.to_string())
    }
}

pub(super) struct Connector {
    pub provider: Provider,
    pub settings: Ldap,
    pub service_password: String,
}

#[async_trait]
impl PasswordConnector for Connector {
    fn account(&self, name: &str) -> String {
        bare_name(name).to_lowercase()
    }

    async fn check(&self, name: &str, password: &str) -> Result<Received, Fault> {
        let name = bare_name(name);
        // With no password a bind is anonymous, and succeeds.
        let is_bad_password = password.is_empty() || password.contains('\0');
        let is_bad_name = name.is_empty() || name.len() > MAX_NAME;
        if is_bad_password || is_bad_name {
            return Err(Fault::WrongPassword);
        }

        let mut ldap = connect::to_any(&self.settings).await?;
        let signing_in = self.sign_in(&mut ldap, name, password);
        let received = tokio::time::timeout(TIMEOUT, signing_in).await;
        let _ = ldap.with_timeout(Duration::from_secs(1)).unbind().await;
        received.unwrap_or_else(|_| {
            let cause = "the directory did not answer in time".to_owned();
            Err(Fault::Unreachable(cause))
        })
    }
}

impl Connector {
    /// Looks the person up as the service account, and then binds as them.
    async fn sign_in(
        &self,
        ldap: &mut ldap3::Ldap,
        name: &str,
        password: &str,
    ) -> Result<Received, Fault> {
        let settings = &self.settings;
        let service = ldap
            .simple_bind(&settings.bind_dn, &self.service_password)
            .await?;
        if service.rc != 0 || self.service_password.is_empty() {
            return Err(Fault::ServiceAccount(service.to_string()));
        }

        let attributes = Attributes::of(settings);
        let person = find_person(ldap, settings, &attributes, name).await?;
        let groups = match settings.kind {
            DirectoryKind::ActiveDirectory if settings.groups_attribute.is_none() => {
                nested_groups(ldap, settings, &person.dn).await?
            }
            _ => Some(attributes.listed_groups(&person)),
        };

        check_bind(ldap.simple_bind(&person.dn, password).await?)?;
        Ok(attributes.received(&self.provider, &person, groups))
    }
}

async fn find_person(
    ldap: &mut ldap3::Ldap,
    settings: &Ldap,
    attributes: &Attributes<'_>,
    name: &str,
) -> Result<SearchEntry, Fault> {
    let name = ldap_escape(name);
    let filter = match (settings.kind, &settings.login_attribute) {
        (_, Some(attribute)) => format!("({attribute}={name})"),
        (DirectoryKind::Plain, None) => format!("(uid={name})"),
        (DirectoryKind::ActiveDirectory, None) => {
            format!(
                "(&(objectCategory=person)(objectClass=user)\
                 (|(sAMAccountName={name})(userPrincipalName={name})))"
            )
        }
    };
    let search = ldap
        .with_search_options(SearchOptions::new().sizelimit(2))
        .search(
            &settings.base_dn,
            Scope::Subtree,
            &filter,
            attributes.wanted(),
        );
    let ldap3::SearchResult(entries, outcome) = search.await?;
    match <[_; 1]>::try_from(entries) {
        Ok([only]) if outcome.rc == 0 => Ok(SearchEntry::construct(only)),
        Err(none) if none.is_empty() && outcome.rc != 0 => Err(Fault::BaseDn(outcome.to_string())),
        _ => Err(Fault::WrongPassword),
    }
}

/// Each by its name and by its distinguished name. None if there are too many to list.
async fn nested_groups(
    ldap: &mut ldap3::Ldap,
    settings: &Ldap,
    member: &str,
) -> Result<Option<Vec<String>>, Fault> {
    // Groups are often outside the part of the tree that holds the people.
    let start = settings.base_dn.to_ascii_lowercase().find("dc=");
    let domain = &settings.base_dn[start.unwrap_or_default()..];
    let member = ldap_escape(member);
    let filter = format!("(&(objectClass=group)(member:{IN_CHAIN}:={member}))");
    let search = ldap.with_search_options(SearchOptions::new().sizelimit(MAX_GROUPS));
    let ldap3::SearchResult(entries, outcome) = search
        .search(domain, Scope::Subtree, &filter, ["sAMAccountName"])
        .await?;
    if outcome.rc != 0 {
        return Ok(None);
    }
    let names = entries
        .into_iter()
        .map(SearchEntry::construct)
        .flat_map(|group| group.attrs.into_values().flatten().chain([group.dn]));
    Ok(Some(names.collect()))
}

/// Active Directory says in the text why it refused.
fn check_bind(bind: LdapResult) -> Result<(), Fault> {
    let says = |codes: &[&str]| {
        codes
            .iter()
            .any(|code| bind.text.contains(&format!("data {code}")))
    };
    match bind.rc {
        0 => Ok(()),
        INVALID_CREDENTIALS if says(&["533", "701"]) => Err(Fault::AccountDisabled),
        INVALID_CREDENTIALS if says(&["775"]) => Err(Fault::AccountLocked),
        INVALID_CREDENTIALS if says(&["532", "773"]) => Err(Fault::PasswordExpired),
        INVALID_CREDENTIALS => Err(Fault::WrongPassword),
        _ => Err(Fault::Reported(bind.to_string())),
    }
}
