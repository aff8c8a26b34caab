//! Reading all of a directory's people, a page at a time. It is read whole, or not at all.

use std::{collections::HashSet, time::Duration};

use ldap3::{
    Scope, SearchEntry, SearchResult,
    controls::{Control, ControlType, PagedResults},
    ldap_escape,
};
use rules::{
    DirectoryKind, Notice, count,
    directory::{Entry, Listing},
};

use super::{
    Connector, connect, domains,
    entry::Attributes,
    none_answers,
    search::{IN_CHAIN, IS_A_PERSON},
    status,
};
use crate::providers::Fault;

const USUAL_PAGE_SIZE: u32 = 500;
/// For each page. Following groups within groups is slow.
const TIMEOUT: Duration = Duration::from_secs(120);
const NO_ATTRIBUTES: [&str; 1] = ["1.1"];
const NO_SUCH_OBJECT: u32 = 32;

impl Connector {
    /// From the first server that answers to the end.
    pub async fn list(&self) -> Result<Listing, Fault> {
        let mut causes = Vec::new();
        for url in &self.settings.urls {
            match self.list_from(url).await {
                Err(Fault::Unreachable(cause)) => causes.push(format!("{url}: {cause}")),
                answer => return answer,
            }
        }
        Err(none_answers(&causes))
    }

    async fn list_from(&self, url: &str) -> Result<Listing, Fault> {
        let mut ldap = connect::to(url, &self.settings).await?;
        let listing = self.read(&mut ldap).await;
        let _ = ldap.with_timeout(Duration::from_secs(1)).unbind().await;
        listing
    }

    async fn read(&self, ldap: &mut ldap3::Ldap) -> Result<Listing, Fault> {
        let settings = &self.settings;
        self.bind_as_service(ldap.with_timeout(super::TIMEOUT))
            .await?;

        let mut listing = Listing::default();
        let mut members = Vec::new();
        for group in self.provider.groups().filter(|_| self.has_nested_groups()) {
            match self.members_of(ldap, group).await? {
                Some(dns) => members.push((group, dns)),
                None => listing.unknown_groups.push(group.to_owned()),
            }
        }

        let filter = match settings.kind {
            DirectoryKind::ActiveDirectory => format!("(&{IS_A_PERSON})"),
            DirectoryKind::Plain => format!(
                "({}=*)",
                settings.login_attribute.as_deref().unwrap_or("uid")
            ),
        };
        let attributes = Attributes::of(settings);
        let wanted = [&attributes.wanted()[..], &status::ATTRIBUTES].concat();
        let mut nameless = 0;
        let take = |person: SearchEntry| {
            let groups = if self.has_nested_groups() {
                let own = members.iter().filter(|(_, dns)| dns.contains(&person.dn));
                own.map(|(group, _)| (*group).to_owned()).collect()
            } else {
                attributes.listed_groups(&person)
            };
            let identity = attributes.identity(&self.provider, &person, Some(groups));
            match identity.ok().and_then(|identity| identity.checked().ok()) {
                Some(identity) => {
                    let active = status::is_active(settings.kind, &person);
                    listing.entries.push((
                        None,
                        Entry {
                            identity,
                            active,
                            has_new_details: true,
                        },
                    ));
                }
                None => nameless += 1,
            }
        };
        self.search_all(ldap, &settings.base_dn, &filter, &wanted, take)
            .await?;

        for group in &listing.unknown_groups {
            let message =
                format!("The directory has no group {group}, so no one loses a database by it.");
            listing
                .warnings
                .push(Notice::new("GROUPS_UNKNOWN", message));
        }
        if nameless > 0 {
            let message = format!(
                "Left out for having no subject: {}.",
                count(nameless, "account")
            );
            listing
                .warnings
                .push(Notice::new("SUBJECTS_MISSING", message));
        }
        Ok(listing)
    }

    /// The distinguished names of the people in a group, or in a group within it. None if there is
    /// no such group.
    async fn members_of(
        &self,
        ldap: &mut ldap3::Ldap,
        group: &str,
    ) -> Result<Option<HashSet<String>>, Fault> {
        let base_dn = &self.settings.base_dn;
        let attribute = if group.contains('=') {
            "distinguishedName"
        } else {
            "sAMAccountName"
        };
        let filter = format!("(&(objectClass=group)({attribute}={}))", ldap_escape(group));
        let mut groups = Vec::new();
        let root = domains::root_of(base_dn);
        self.search_all(ldap, root, &filter, &NO_ATTRIBUTES, |group| {
            groups.push(group.dn)
        })
        .await?;

        let mut members = HashSet::new();
        for dn in &groups {
            let filter = format!("(&{IS_A_PERSON}(memberOf:{IN_CHAIN}:={}))", ldap_escape(dn));
            let take = |person: SearchEntry| members.extend([person.dn]);
            self.search_all(ldap, base_dn, &filter, &NO_ATTRIBUTES, take)
                .await?;
        }
        Ok((!groups.is_empty()).then_some(members))
    }

    /// Any page that does not end in success fails it, as one does at the server's limit on size.
    async fn search_all(
        &self,
        ldap: &mut ldap3::Ldap,
        base_dn: &str,
        filter: &str,
        attributes: &[&str],
        mut take: impl FnMut(SearchEntry),
    ) -> Result<(), Fault> {
        let size = self
            .provider
            .following
            .sync_page_size
            .unwrap_or(USUAL_PAGE_SIZE) as i32;
        let mut cookie = Vec::new();
        loop {
            let SearchResult(entries, outcome) = ldap
                .with_controls(PagedResults { size, cookie })
                .with_timeout(TIMEOUT)
                .search(base_dn, Scope::Subtree, filter, attributes)
                .await?;
            match outcome.rc {
                0 => {}
                NO_SUCH_OBJECT => return Err(Fault::BaseDn(outcome.to_string())),
                _ => return Err(Fault::Unreachable(format!("it stopped with {outcome}"))),
            }
            entries
                .into_iter()
                .map(SearchEntry::construct)
                .for_each(&mut take);

            let next = outcome.ctrls.iter().find_map(|control| match control {
                Control(Some(ControlType::PagedResults), raw) => {
                    Some(raw.parse::<PagedResults>().cookie)
                }
                _ => None,
            });
            match next {
                Some(next) if !next.is_empty() => cookie = next,
                _ => return Ok(()),
            }
        }
    }
}
