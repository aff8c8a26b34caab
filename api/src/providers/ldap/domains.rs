//! Which of Active Directory's domains an entry is in. `EMEA\ada` and `CORP\ada` are two people.

use ldap3::{Scope, SearchEntry};

use super::{answers::must_be_serving, entry::values};
use crate::providers::Fault;

/// `EMEA\ada`, where the server works that out. A global catalog has no other way to say it.
pub const PRINCIPAL_NAME: &str = "msDS-PrincipalName";

/// The domains of a forest that the server names: each one's short name, and its root.
pub struct Domains(Vec<(String, String)>);

impl Domains {
    pub async fn ask(ldap: &mut ldap3::Ldap) -> Result<Self, Fault> {
        const CONFIGURATION: &str = "configurationNamingContext";
        let root = search(ldap, "", Scope::Base, "(objectClass=*)", &[CONFIGURATION]).await?;
        let Some(configuration) = root.first().and_then(|root| first(root, CONFIGURATION)) else {
            return Ok(Self(Vec::new()));
        };
        let partitions = format!("CN=Partitions,{configuration}");
        let wanted = ["nETBIOSName", "nCName"];
        let found = search(
            ldap,
            &partitions,
            Scope::OneLevel,
            "(nETBIOSName=*)",
            &wanted,
        )
        .await?;
        let named = |entry| Some((first(entry, "nETBIOSName")?, first(entry, "nCName")?));
        Ok(Self(found.iter().filter_map(named).collect()))
    }

    /// `typed` is a domain's short name, or its name in DNS.
    pub fn has(&self, typed: &str, person: &SearchEntry) -> bool {
        let root = root_of(&person.dn).to_ascii_lowercase();
        let dns_name = root.replace(",dc=", ".").replace("dc=", "");
        let of_principal = || {
            Some(
                first(person, PRINCIPAL_NAME)?
                    .split_once('\\')?
                    .0
                    .to_owned(),
            )
        };
        let of_partition = || {
            let own = self
                .0
                .iter()
                .find(|(_, own)| own.eq_ignore_ascii_case(&root));
            own.map(|(name, _)| name.clone())
        };
        let usual = || dns_name.split('.').next().unwrap_or_default().to_owned();
        let short_name = of_principal().or_else(of_partition).unwrap_or_else(usual);
        typed.eq_ignore_ascii_case(&short_name) || typed.eq_ignore_ascii_case(&dns_name)
    }
}

/// `DC=corp,DC=example`, of `CN=Ada,DC=corp,DC=example`.
pub fn root_of(dn: &str) -> &str {
    let lower = dn.to_ascii_lowercase();
    let starts_a_part = |&(start, _): &(usize, _)| {
        let before = lower[..start].trim_end();
        before.is_empty() || (before.ends_with(',') && !before.ends_with("\\,"))
    };
    let start = lower.match_indices("dc=").find(starts_a_part);
    &dn[start.map_or(0, |(start, _)| start)..]
}

fn first(entry: &SearchEntry, attribute: &str) -> Option<String> {
    values(entry, attribute).into_iter().next()
}

/// What the service account may not read counts as not there.
async fn search(
    ldap: &mut ldap3::Ldap,
    base: &str,
    scope: Scope,
    filter: &str,
    wanted: &[&str],
) -> Result<Vec<SearchEntry>, Fault> {
    let ldap3::SearchResult(entries, outcome) = ldap.search(base, scope, filter, wanted).await?;
    must_be_serving(&outcome)?;
    Ok(entries.into_iter().map(SearchEntry::construct).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ada(principal: Option<&str>) -> SearchEntry {
        let principal = principal.map(|name| (PRINCIPAL_NAME.to_owned(), vec![name.to_owned()]));
        SearchEntry {
            dn: r"CN=Ada\,dc=x,OU=Dc=y,DC=europe,DC=corp,DC=example".to_owned(),
            attrs: principal.into_iter().collect(),
            bin_attrs: Default::default(),
        }
    }

    #[test]
    fn a_domain_is_known_by_the_best_name_that_the_server_gives() {
        let unnamed = Domains(Vec::new());
        let named = Domains(vec![
            ("CORP".into(), "DC=corp,DC=example".into()),
            ("EMEA".into(), "DC=europe,DC=corp,DC=example".into()),
        ]);
        for (domains, person, short_name) in [
            (&unnamed, ada(Some(r"EMEA\ada")), "emea"),
            (&named, ada(None), "emea"),
            (&unnamed, ada(None), "europe"),
        ] {
            let mut typed = vec![
                "corp",
                "corp.example",
                "emea",
                "europe",
                "Europe.corp.example",
            ];
            typed.retain(|typed| domains.has(typed, &person));
            assert_eq!(typed, [short_name, "Europe.corp.example"]);
        }
    }
}
