//! The part of a provider's form that is about a directory.

use leptos::prelude::*;

use crate::{
    api::providers::{DirectoryKind, Ldap, LdapInput},
    components::*,
    words::{filled, split_list},
};

/// Each with its input's path, and what a blank means.
const ATTRIBUTES: [(&str, &str, &str); 6] = [
    (
        "Subject attribute",
        "input.ldap.subjectAttribute",
        "Blank: objectGUID, or entryUUID. userPrincipalName and objectSid work too.",
    ),
    (
        "Login attribute",
        "input.ldap.loginAttribute",
        "Blank: sAMAccountName and userPrincipalName, or uid.",
    ),
    (
        "Email attribute",
        "input.ldap.emailAttribute",
        "Blank: mail.",
    ),
    (
        "Name attribute",
        "input.ldap.nameAttribute",
        "Blank: displayName.",
    ),
    (
        "Groups attribute",
        "input.ldap.groupsAttribute",
        "Blank: groups within groups too, or memberOf.",
    ),
    (
        "Labor ID attribute",
        "input.ldap.laborIdAttribute",
        "Such as employeeID. Matches people who have no mailbox.",
    ),
];

#[derive(Clone, Copy)]
pub struct LdapFields {
    urls: Entry<String>,
    start_tls: bool,
    certificate: Entry<String>,
    base_dn: Entry<String>,
    bind_dn: Entry<String>,
    password: Entry<String>,
    attributes: [Entry<String>; 6],
}

/// In the order of [`ATTRIBUTES`].
fn attributes_of(ldap: &Ldap) -> [Option<String>; 6] {
    [
        &ldap.subject_attribute,
        &ldap.login_attribute,
        &ldap.email_attribute,
        &ldap.name_attribute,
        &ldap.groups_attribute,
        &ldap.labor_id_attribute,
    ]
    .map(Clone::clone)
}

impl LdapFields {
    pub fn of(ldap: Option<&Ldap>, edits: Edits) -> Self {
        let from = |name, read: fn(&Ldap) -> Option<String>| {
            edits.entry(name, ldap.and_then(read).unwrap_or_default())
        };
        let attributes = ldap.map(attributes_of).unwrap_or_default();
        Self {
            urls: from("urls", |ldap| Some(ldap.urls.join(", "))),
            start_tls: ldap.is_none_or(|ldap| ldap.start_tls),
            certificate: from("certificate", |ldap| ldap.ca_certificate.clone()),
            base_dn: from("baseDn", |ldap| Some(ldap.base_dn.clone())),
            bind_dn: from("bindDn", |ldap| Some(ldap.bind_dn.clone())),
            password: from("bindPassword", |_| None),
            attributes: std::array::from_fn(|index| {
                let (_, path, _) = ATTRIBUTES[index];
                edits.entry(path, attributes[index].clone().unwrap_or_default())
            }),
        }
    }

    /// None if nothing here was edited.
    pub fn edits_over(self, now: &Ldap) -> Option<LdapInput> {
        let mut all = [
            self.urls,
            self.certificate,
            self.base_dn,
            self.bind_dn,
            self.password,
        ]
        .into_iter()
        .chain(self.attributes);
        all.find_map(Entry::edited)?;
        let saved = attributes_of(now);
        let [
            subject_attribute,
            login_attribute,
            email_attribute,
            name_attribute,
            groups_attribute,
            labor_id_attribute,
        ] = std::array::from_fn(|index| {
            self.attributes[index]
                .edited()
                .map_or(saved[index].clone(), filled)
        });
        Some(LdapInput {
            kind: now.kind,
            urls: self
                .urls
                .edited()
                .map_or(now.urls.clone(), |urls| split_list(&urls)),
            start_tls: now.start_tls,
            ca_certificate: self
                .certificate
                .edited()
                .map_or(now.ca_certificate.clone(), filled),
            base_dn: self.base_dn.edited().unwrap_or(now.base_dn.clone()),
            bind_dn: self.bind_dn.edited().unwrap_or(now.bind_dn.clone()),
            bind_password: filled(self.password.get()),
            login_attribute,
            subject_attribute,
            email_attribute,
            name_attribute,
            groups_attribute,
            labor_id_attribute,
        })
    }

    pub fn view(self, form: Form, exists: bool) -> AnyView {
        let attribute =
            |((label, path, hint), value)| form.field(label, path).hint(hint).text(value);
        let servers = "ldaps://dc1.corp.example, or ldap:// for StartTLS. Separate several with \
                       commas: they are tried in order.";
        let kept = if exists {
            "One is stored. Type another to replace it."
        } else {
            "It is encrypted, and never shown."
        };
        let attributes = ATTRIBUTES
            .into_iter()
            .zip(self.attributes.map(|entry| entry.value))
            .map(attribute)
            .collect_view();
        view! {
            {form.field("Servers", "input.ldap.urls").hint(servers).text(self.urls.value)}
            {form
                .field("Base DN", "input.ldap.baseDn")
                .hint("Where the people are, such as DC=corp,DC=example.")
                .text(self.base_dn.value)}
            <div class="fields">
                {form
                    .field("Service account", "input.ldap.bindDn")
                    .hint("It only has to read, such as laborlink@corp.example.")
                    .text(self.bind_dn.value)}
                {form
                    .field("Its password", "input.ldap.bindPassword")
                    .hint(kept)
                    .secret()
                    .text(self.password.value)}
            </div>
            {form
                .field("Certificate authority", "input.ldap.caCertificate")
                .hint("For a private one, its certificate as PEM.")
                .lines(self.certificate.value)}
            <details>
                <summary>"Attributes"</summary>
                <div class="fields">{attributes}</div>
            </details>
        }
        .into_any()
    }

    pub fn input(self, kind: DirectoryKind) -> LdapInput {
        let [
            subject_attribute,
            login_attribute,
            email_attribute,
            name_attribute,
            groups_attribute,
            labor_id_attribute,
        ] = self.attributes.map(|name| filled(name.get()));
        LdapInput {
            kind,
            urls: split_list(&self.urls.get()),
            start_tls: self.start_tls,
            ca_certificate: filled(self.certificate.get()),
            base_dn: self.base_dn.get(),
            bind_dn: self.bind_dn.get(),
            bind_password: filled(self.password.get()),
            login_attribute,
            subject_attribute,
            email_attribute,
            name_attribute,
            groups_attribute,
            labor_id_attribute,
        }
    }
}
