//! One form for adding a provider and for editing it.

mod access_rules;
mod ldap;
mod sections;
mod submit;

use leptos::prelude::*;

use self::{
    access_rules::{access_rules, saved_rules},
    ldap::LdapFields,
};
use super::presets::Kind;
use crate::{
    api::{
        people::Role,
        providers::{AccessRuleInput, Oidc, Provider, ProviderPreset},
    },
    app::App,
    components::*,
};

#[derive(Clone, Copy)]
struct Fields {
    form: Form,
    edits: Edits,
    exists: bool,
    kind: RwSignal<Kind>,
    name: Entry<String>,
    key: RwSignal<String>,
    enabled: RwSignal<bool>,
    issuer: Entry<String>,
    client_id: Entry<String>,
    secret: Entry<String>,
    secret_expires: Entry<String>,
    always_asks: Entry<bool>,
    cannot_ask: Entry<bool>,
    signs_out: Entry<bool>,
    ldap: LdapFields,
    /// Subject, email, groups, Labor ID.
    claims: [Entry<String>; 4],
    ignores_case: RwSignal<bool>,
    access_rules: Entry<Vec<AccessRuleInput>>,
    trust_email: Entry<bool>,
    domains: Entry<String>,
    prefix: Entry<String>,
    overrides: [Entry<Option<bool>>; 3],
}

pub fn provider_form(app: App, provider: Option<Provider>, edits: Edits) -> AnyView {
    let fields = Fields::of(app, provider.as_ref(), edits);
    let has_secret = provider
        .as_ref()
        .and_then(|provider| provider.oidc.as_ref())
        .is_some_and(|oidc| oidc.has_client_secret);
    let ending = if app.is(Role::Admin) {
        fields.form.finish(if fields.exists {
            "Review changes"
        } else {
            "Add provider"
        })
    } else {
        note("", "Changing a provider takes an administrator.")
    };
    let rules = access_rules(
        app,
        fields.access_rules.value,
        fields.advice(|guide| guide.groups),
    );
    let body = view! {
        <fieldset class="stack narrow" disabled=!app.is(Role::Admin)>
            {panel("Connection", (), fields.connection(app, has_secret))}
            {panel("Access rules", (), rules)}
            {panel("Matching", (), fields.matching())}
            {fields.shared_devices(app)}
            {ending}
        </fieldset>
    };
    fields.form.view(body, move || {
        if fields.exists {
            fields.save(app)
        } else {
            fields.create(app)
        }
    })
}

impl Fields {
    fn of(app: App, provider: Option<&Provider>, edits: Edits) -> Self {
        let oidc = provider.and_then(|provider| provider.oidc.as_ref());
        let from = |name, read: fn(&Oidc) -> Option<&String>| {
            edits.entry(name, oidc.and_then(read).cloned().unwrap_or_default())
        };
        let access_rules = edits.entry("accessRules", saved_rules(app, provider));
        let name = provider
            .map(|provider| provider.name.clone())
            .unwrap_or_default();
        let name = edits.entry("name", name);
        let domains = provider
            .and_then(|provider| provider.allowed_domains.clone())
            .unwrap_or_default();
        let [registration, entity, moving] = provider.map(Provider::overridden).unwrap_or_default();
        let ignores_case = provider
            .and_then(|provider| provider.subject_ignores_case)
            .unwrap_or_default();
        let trust_email = provider
            .and_then(|provider| provider.trust_email)
            .unwrap_or_default();
        Self {
            form: Form::new(),
            edits,
            exists: provider.is_some(),
            kind: RwSignal::new(provider.map_or(Kind::Oidc(ProviderPreset::Generic), Kind::of)),
            name,
            key: provider.map_or_else(|| key_following(name.value), |provider| text(&provider.key)),
            enabled: RwSignal::new(app.param("off").get_untracked().is_empty()),
            issuer: from("issuer", |oidc| Some(&oidc.issuer)),
            client_id: from("clientId", |oidc| Some(&oidc.client_id)),
            secret: from("secret", |_| None),
            secret_expires: from("secretExpires", |oidc| {
                oidc.client_secret_expires_on.as_ref().map(|day| &day.0)
            }),
            always_asks: edits.entry("alwaysAsks", oidc.is_some_and(|oidc| oidc.always_asks)),
            cannot_ask: edits.entry("cannotAsk", oidc.is_some_and(|oidc| oidc.cannot_ask)),
            signs_out: edits.entry("signsOut", oidc.is_some_and(|oidc| oidc.signs_out)),
            ldap: LdapFields::of(provider.and_then(|provider| provider.ldap.as_ref()), edits),
            claims: [
                from("subjectClaim", |oidc| oidc.subject_claim.as_ref()),
                from("emailClaim", |oidc| oidc.email_claim.as_ref()),
                from("groupsClaim", |oidc| oidc.groups_claim.as_ref()),
                from("laborIdClaim", |oidc| oidc.labor_id_claim.as_ref()),
            ],
            ignores_case: RwSignal::new(ignores_case),
            access_rules,
            trust_email: edits.entry("trustEmail", trust_email),
            domains: edits.entry("domains", domains.join(", ")),
            prefix: edits.entry(
                "prefix",
                provider
                    .and_then(|provider| provider.labor_id_prefix.clone())
                    .unwrap_or_default(),
            ),
            overrides: [
                edits.entry("registration", registration),
                edits.entry("entity", entity),
                edits.entry("move", moving),
            ],
        }
    }
}
