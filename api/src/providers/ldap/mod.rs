//! Signing in against Active Directory, or a plain LDAP directory.

mod answers;
mod connect;
mod domains;
mod entry;
mod listing;
mod search;
mod status;

use std::time::Duration;

use async_trait::async_trait;
use chrono::Utc;
use rules::{DirectoryKind, Ldap, Provider};

use super::{Fault, Received, connector::PasswordConnector};
use entry::Attributes;
use search::TypedName;

/// For each server.
const TIMEOUT: Duration = Duration::from_secs(20);
const MAX_NAME: usize = 1024;

pub(super) struct Connector {
    pub provider: Provider,
    pub settings: Ldap,
    pub service_password: String,
}

/// What someone has typed.
#[derive(Clone, Copy)]
struct Claimant<'a> {
    name: TypedName<'a>,
    password: &'a str,
    is_test: bool,
}

#[async_trait]
impl PasswordConnector for Connector {
    /// Without the domain, since each of its names would buy more tries.
    fn account(&self, name: &str) -> String {
        TypedName::new(name).bare.to_lowercase()
    }

    async fn check(&self, name: &str, password: &str, is_test: bool) -> Result<Received, Fault> {
        let name = TypedName::new(name);
        // With no password a bind is anonymous, and succeeds.
        let is_bad_password = password.is_empty() || password.contains('\0');
        let is_bad_name = name.bare.is_empty() || name.bare.len() > MAX_NAME;
        if is_bad_password || is_bad_name {
            return Err(Fault::WrongPassword);
        }

        let claimant = Claimant {
            name,
            password,
            is_test,
        };
        let mut causes = Vec::new();
        for url in &self.settings.urls {
            match self.ask_server(url, claimant).await {
                Err(Fault::Unreachable(cause)) => causes.push(format!("{url}: {cause}")),
                answer => return answer,
            }
        }
        Err(none_answers(&causes))
    }
}

/// With a cause for each server.
fn none_answers(causes: &[String]) -> Fault {
    let causes = causes.join("; ");
    if causes.contains("certificate") {
        Fault::Certificate(causes)
    } else {
        Fault::Unreachable(causes)
    }
}

impl Connector {
    async fn ask_server(&self, url: &str, claimant: Claimant<'_>) -> Result<Received, Fault> {
        let mut ldap = connect::to(url, &self.settings).await?;
        let received = tokio::time::timeout(TIMEOUT, self.sign_in(&mut ldap, claimant)).await;
        let _ = ldap.with_timeout(Duration::from_secs(1)).unbind().await;
        received.unwrap_or_else(|_| Err(Fault::Unreachable("no answer in time".to_owned())))
    }

    /// Looks the person up as the service account, and then binds as them.
    async fn sign_in(
        &self,
        ldap: &mut ldap3::Ldap,
        claimant: Claimant<'_>,
    ) -> Result<Received, Fault> {
        let settings = &self.settings;
        self.bind_as_service(ldap).await?;
        let person = search::person(ldap, settings, claimant.name).await?;
        answers::check_bind(&ldap.simple_bind(&person.dn, claimant.password).await?)?;

        // In a large domain this search takes seconds, so it is made last, and only if it counts.
        let follows_nesting =
            self.has_nested_groups() && (self.provider.needs_groups() || claimant.is_test);
        let attributes = Attributes::of(settings);
        let groups = if follows_nesting {
            self.bind_as_service(ldap).await?;
            search::nested_groups(ldap, settings, &person.dn).await?
        } else {
            Some(attributes.listed_groups(&person))
        };

        let mut received = attributes.received(&self.provider, &person, groups);
        received.vouching.authenticated_at = Some(Utc::now());
        Ok(received)
    }

    fn has_nested_groups(&self) -> bool {
        self.settings.kind == DirectoryKind::ActiveDirectory
            && self.settings.groups_attribute.is_none()
    }

    async fn bind_as_service(&self, ldap: &mut ldap3::Ldap) -> Result<(), Fault> {
        let bind = ldap
            .simple_bind(&self.settings.bind_dn, &self.service_password)
            .await?;
        answers::must_be_serving(&bind)?;
        if bind.rc != 0 || self.service_password.is_empty() {
            return Err(Fault::ServiceAccount(bind.to_string()));
        }
        Ok(())
    }
}
