//! The part of a provider's form that is about a directory.

use leptos::prelude::*;

use crate::{
    api::{DirectoryKind, Ldap, LdapInput},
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
    ("Login attribute", "input.ldap.loginAttribute", "Blank: sAMAccountName and userPrincipalName, or uid."),
    ("Email attribute", "input.ldap.emailAttribute", "Blank: mail."),
    ("Name attribute", "input.ldap.nameAttribute", "Blank: displayName."),
    ("Groups attribute", "input.ldap.groupsAttribute", "Blank: groups within groups too, or memberOf."),
    (
        "Labor ID attribute",
        "input.ldap.laborIdAttribute",
        "Such as employeeID. Matches people who have no mailbox.",
    ),
];

#[derive(Clone, Copy)]
pub struct LdapFields {
    urls: RwSignal<String>,
    start_tls: bool,
    certificate: RwSignal<String>,
    base_dn: RwSignal<String>,
    bind_dn: RwSignal<String>,
    password: RwSignal<String>,
    attributes: [RwSignal<String>; 6],
}

impl LdapFields {
    pub fn of(ldap: Option<&Ldap>) -> Self {
        let from = |read: fn(&Ldap) -> Option<String>| text(ldap.and_then(read).unwrap_or_default());
        let attributes = ldap.map(|own| {
            [
                &own.subject_attribute,
                &own.login_attribute,
                &own.email_attribute,
                &own.name_attribute,
                &own.groups_attribute,
                &own.labor_id_attribute,
            ]
            .map(Clone::clone)
        });
        Self {
            urls: from(|ldap| Some(ldap.urls.join(", "))),
            start_tls: ldap.is_none_or(|ldap| ldap.start_tls),
            certificate: from(|ldap| ldap.ca_certificate.clone()),
            base_dn: from(|ldap| Some(ldap.base_dn.clone())),
            bind_dn: from(|ldap| Some(ldap.bind_dn.clone())),
            password: text(""),
            attributes: attributes.unwrap_or_default().map(|name| text(name.unwrap_or_default())),
        }
    }

    pub fn view(self, form: Form, exists: bool) -> AnyView {
        let attribute = |((label, path, hint), value)| form.field(label, path).hint(hint).text(value);
        let servers = "ldaps://dc1.corp.example, or ldap:// for StartTLS. Separate several with commas: they are tried in order.";
        let kept = if exists {
            "One is stored. Type another to replace it."
        } else {
            "It is encrypted, and never shown."
        };
        view! {
            {form.field("Servers", "input.ldap.urls").hint(servers).text(self.urls)}
            {form.field("Base DN", "input.ldap.baseDn").hint("Where the people are, such as DC=corp,DC=example.").text(self.base_dn)}
            <div class="fields">
                {form.field("Service account", "input.ldap.bindDn").hint("It only has to read, such as laborlink@corp.example.").text(self.bind_dn)}
                {form.field("Its password", "input.ldap.bindPassword").hint(kept).secret().text(self.password)}
            </div>
            {form.field("Certificate authority", "input.ldap.caCertificate").hint("For a private one, its certificate as PEM.").lines(self.certificate)}
            <details><summary>"Attributes"</summary><div class="fields">{ATTRIBUTES.into_iter().zip(self.attributes).map(attribute).collect_view()}</div></details>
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
