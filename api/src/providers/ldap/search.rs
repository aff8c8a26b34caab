//! Finding a person, and the groups that they are in.

use ldap3::{Scope, SearchEntry, SearchOptions, ldap_escape};
use rules::{DirectoryKind, Ldap};

use super::{
    answers::must_be_serving,
    domains::{self, Domains, PRINCIPAL_NAME},
    entry::Attributes,
};
use crate::providers::Fault;

/// A forest can have one in each of its domains.
const MAX_NAMESAKES: i32 = 50;
const MAX_GROUPS: i32 = 1000;
/// Active Directory follows groups within groups under this matching rule.
pub const IN_CHAIN: &str = "1.2.840.113556.1.4.1941";

/// In Active Directory a computer is a user too.
pub const IS_A_PERSON: &str = "(objectCategory=person)(objectClass=user)";

/// `EMEA\ada`, or a name alone.
#[derive(Clone, Copy)]
pub struct TypedName<'a> {
    domain: Option<&'a str>,
    pub bare: &'a str,
}

impl<'a> TypedName<'a> {
    pub fn new(typed: &'a str) -> Self {
        let (domain, bare) = typed.rsplit_once('\\').unwrap_or(("", typed));
        Self {
            domain: Some(domain.trim()).filter(|domain| !domain.is_empty()),
            bare: bare.trim(),
        }
    }
}

pub async fn person(
    ldap: &mut ldap3::Ldap,
    settings: &Ldap,
    typed: TypedName<'_>,
) -> Result<SearchEntry, Fault> {
    let name = ldap_escape(typed.bare);
    let filter = match (settings.kind, &settings.login_attribute) {
        (_, Some(attribute)) => format!("({attribute}={name})"),
        (DirectoryKind::Plain, None) => format!("(uid={name})"),
        (DirectoryKind::ActiveDirectory, None) => {
            format!("(&{IS_A_PERSON}(|(sAMAccountName={name})(userPrincipalName={name})))")
        }
    };
    let has_domains = settings.kind == DirectoryKind::ActiveDirectory;
    let domain = typed.domain.filter(|_| has_domains);
    let mut wanted = Attributes::of(settings).wanted();
    wanted.extend(domain.map(|_| PRINCIPAL_NAME));

    let ldap3::SearchResult(entries, outcome) = ldap
        .with_search_options(SearchOptions::new().sizelimit(MAX_NAMESAKES))
        .search(&settings.base_dn, Scope::Subtree, &filter, wanted)
        .await?;
    must_be_serving(&outcome)?;
    if entries.is_empty() && outcome.rc != 0 {
        return Err(Fault::BaseDn(outcome.to_string()));
    }
    let mut found: Vec<_> = entries.into_iter().map(SearchEntry::construct).collect();
    if let Some(domain) = domain {
        let domains = Domains::ask(ldap).await?;
        found.retain(|person| domains.has(domain, person));
    }
    match <[_; 1]>::try_from(found) {
        Ok([only]) if outcome.rc == 0 => Ok(only),
        _ => Err(Fault::WrongPassword),
    }
}

/// Each by its name and by its distinguished name. None if there are too many to list.
pub async fn nested_groups(
    ldap: &mut ldap3::Ldap,
    settings: &Ldap,
    member: &str,
) -> Result<Option<Vec<String>>, Fault> {
    // Groups are often outside the part of the tree that holds the people.
    let domain = domains::root_of(&settings.base_dn);
    let member = ldap_escape(member);
    let filter = format!("(&(objectClass=group)(member:{IN_CHAIN}:={member}))");
    let ldap3::SearchResult(entries, outcome) = ldap
        .with_search_options(SearchOptions::new().sizelimit(MAX_GROUPS))
        .search(domain, Scope::Subtree, &filter, ["sAMAccountName"])
        .await?;
    must_be_serving(&outcome)?;
    if outcome.rc != 0 {
        return Ok(None);
    }
    let names = entries
        .into_iter()
        .map(SearchEntry::construct)
        .flat_map(|group| group.attrs.into_values().flatten().chain([group.dn]));
    Ok(Some(names.collect()))
}
