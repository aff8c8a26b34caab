//! One form for adding a provider and for editing it.

use leptos::prelude::*;

use super::{
    access_rules::{access_rules, saved_rules},
    databases::key_following,
    ldap_form::LdapFields,
    presets::{Kind, guide},
    settings::switch_choices,
};
use crate::{
    api::{
        AccessRuleInput, CreateProviderInput, NaiveDate, Oidc, OidcInput, OrNull, OverrideEdits, Provider,
        ProviderPreset, Role, UpdateOidcInput, UpdateProviderInput, change, query,
    },
    app::App,
    components::*,
    words::{filled, split_list},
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
    ldap: LdapFields,
    /// Subject, email, groups, Labor ID.
    claims: [Entry<String>; 4],
    ignores_case: RwSignal<bool>,

    access_rules: Entry<Vec<AccessRuleInput>>,
    trust_email: Entry<bool>,
    domains: Entry<String>,
    overrides: [Entry<Option<bool>>; 3],
}

pub fn provider_form(app: App, provider: Option<Provider>, edits: Edits) -> AnyView {
    let fields = Fields::of(app, provider.as_ref(), edits);
    let has_secret = provider
        .as_ref()
        .and_then(|provider| provider.oidc.as_ref())
        .is_some_and(|oidc| oidc.has_client_secret);
    let ending = match app.is(Role::Admin) {
        true => fields.form.finish(if fields.exists { "Review changes" } else { "Add provider" }),
        false => note("", "Changing a provider takes an administrator."),
    };
    let body = view! {
        <fieldset class="stack narrow" disabled=!app.is(Role::Admin)>
            {panel("Connection", (), fields.connection(app, has_secret))}
            {panel("Access rules", (), access_rules(app, fields.access_rules.value, fields.advice(|guide| guide.groups)))}
            {panel("Matching", (), fields.matching())}
            {ending}
        </fieldset>
    };
    fields.form.view(body, move || if fields.exists { fields.save(app) } else { fields.create(app) })
}

impl Fields {
    fn of(app: App, provider: Option<&Provider>, edits: Edits) -> Self {
        let oidc = provider.and_then(|provider| provider.oidc.as_ref());
        let from = |name, read: fn(&Oidc) -> Option<&String>| {
            edits.entry(name, oidc.and_then(read).cloned().unwrap_or_default())
        };
        let access_rules = edits.entry("accessRules", saved_rules(app, provider));

        let name = edits.entry("name", provider.map(|provider| provider.name.clone()).unwrap_or_default());
        let domains = provider.and_then(|provider| provider.allowed_domains.clone()).unwrap_or_default();
        let [registration, entity, moving] = provider.map(Provider::overridden).unwrap_or_default();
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
            ldap: LdapFields::of(provider.and_then(|provider| provider.ldap.as_ref()), edits),
            claims: [
                from("subjectClaim", |oidc| oidc.subject_claim.as_ref()),
                from("emailClaim", |oidc| oidc.email_claim.as_ref()),
                from("groupsClaim", |oidc| oidc.groups_claim.as_ref()),
                from("laborIdClaim", |oidc| oidc.labor_id_claim.as_ref()),
            ],
            ignores_case: RwSignal::new(
                provider.and_then(|provider| provider.subject_ignores_case).unwrap_or_default(),
            ),
            access_rules,
            trust_email: edits
                .entry("trustEmail", provider.and_then(|provider| provider.trust_email).unwrap_or_default()),
            domains: edits.entry("domains", domains.join(", ")),
            overrides: [
                edits.entry("registration", registration),
                edits.entry("entity", entity),
                edits.entry("move", moving),
            ],
        }
    }

    fn advice(self, part: fn(super::presets::Guide) -> &'static str) -> Signal<String> {
        let preset =
            move || if let Kind::Oidc(preset) = self.kind.get() { preset } else { ProviderPreset::Generic };
        Signal::derive(move || part(guide(preset())).to_owned())
    }

    fn connection(self, app: App, has_secret: bool) -> AnyView {
        let form = self.form;
        let kinds = Kind::all().map(|kind| (kind, kind.name()));
        let redirect_uri = Signal::derive(move || {
            format!(
                "{}/auth/{}/callback",
                app.viewer.get_value().public_url,
                filled(self.key.get()).unwrap_or_else(|| "KEY".into())
            )
        });
        let [subject, email, groups, labor_id] = self.claims.map(|claim| claim.value);
        view! {
            {form.field("Kind", "kind").locked(self.exists).choice(self.kind, kinds)}
            <div class="fields">
                {form.field("Name", "input.name").hint("The sign-in page says “Continue with” this.").text(self.name.value)}
                {form.field("Key", "input.key").hint("Part of the redirect URI. It cannot change.").locked(self.exists).text(self.key)}
            </div>
            <div class="stack" hidden=move || !matches!(self.kind.get(), Kind::Directory(_))>{self.ldap.view(form, self.exists)}</div>
            <div class="stack" hidden=move || !matches!(self.kind.get(), Kind::Oidc(_))>
                <div class="field"><strong>"Redirect URI"</strong>{copyable("Redirect URI", redirect_uri)}<small>{self.advice(|guide| guide.register)}</small></div>
                {form.field("Issuer", "input.oidc.issuer").hint(self.advice(|guide| guide.issuer)).text(self.issuer.value)}
                <div class="fields">
                    {form.field("Client ID", "input.oidc.clientId").text(self.client_id.value)}
                    {form.field("Client secret", "input.oidc.clientSecret").hint(if has_secret { "One is stored. Type another to replace it." } else { "It is encrypted, and never shown." }).secret().text(self.secret.value)}
                    {form.field("The secret expires on", "input.oidc.clientSecretExpiresOn").hint("Optional. The overview warns 30 days before.").date().text(self.secret_expires.value)}
                </div>
                <details>
                    <summary>"Claims"</summary>
                    <div class="fields">
                        {form.field("Subject claim", "input.oidc.subjectClaim").hint("Blank: the usual one. It cannot change.").locked(self.exists).text(subject)}
                        {form.field("Email claim", "input.oidc.emailClaim").hint("Blank: email.").text(email)}
                        {form.field("Groups claim", "input.oidc.groupsClaim").hint("Blank: the usual one.").text(groups)}
                        {form.field("Labor ID claim", "input.oidc.laborIdClaim").hint("Matches people who have no mailbox.").text(labor_id)}
                    </div>
                </details>
            </div>
            {(!self.exists).then(|| (
                checkbox("Subjects ignore case", "For user principal names. It cannot change later.", self.ignores_case),
                checkbox("Switch it on now", "Leave it off to make a test sign-in, or to rehearse a move, first.", self.enabled),
            ))}
        }
        .into_any()
    }

    fn matching(self) -> AnyView {
        let trust = move || self.kind.get().on_trust();
        (
            checkbox(
                "Trust email when the provider does not say that it is verified",
                trust,
                self.trust_email.value,
            ),
            self.form
                .field("Allowed domains", "input.allowedDomains")
                .hint("Separated by commas. Blank: any.")
                .text(self.domains.value),
            switch_choices(self.form, self.overrides.map(|switch| switch.value), "As in Settings"),
        )
            .into_any()
    }

    /// Sends only what was edited, so that what a colleague has changed meanwhile stays.
    fn save(self, app: App) {
        let [_, email_claim, groups_claim, labor_id_claim] = self.claims.map(Entry::edited);
        let oidc = UpdateOidcInput {
            client_secret_expires_on: self
                .secret_expires
                .edited()
                .map(|day| OrNull(filled(day).map(NaiveDate))),
            issuer: self.issuer.edited(),
            client_id: self.client_id.edited(),
            client_secret: filled(self.secret.get()),
            email_claim,
            groups_claim,
            labor_id_claim,
        };
        let [match_email_in_registration, match_email_in_entity, move_linked_labor] =
            self.overrides.map(|switch| switch.edited().map(OrNull));
        let mut input = UpdateProviderInput {
            name: self.name.edited(),
            oidc: Some(oidc).filter(|oidc| *oidc != UpdateOidcInput::default()),

            trust_email: self.trust_email.edited(),

            overrides: Some(OverrideEdits {
                match_email_in_registration,
                match_email_in_entity,
                move_linked_labor,
            }),
            ..UpdateProviderInput::default()
        };
        // Lists and a directory's settings are replaced as a whole, so the edits are laid over them as they are now.
        self.form.send(query::providers(), move |providers| {
            let key = self.key.get();
            let now = providers.iter().find(|provider| provider.key == key);
            let domains = now.and_then(|now| now.allowed_domains.clone()).unwrap_or_default();
            input.allowed_domains = self.domains.laid_over(domains, |text| split_list(&text));
            input.access_rules = self.access_rules.laid_over(saved_rules(app, now), |rules| rules);
            input.ldap = now.and_then(|now| self.ldap.edits_over(now.ldap.as_ref()?));
            app.review_form_then(self.form, "Save", change::update_provider(key, input), move |_| {
                self.edits.clear()
            });
        });
    }

    fn create(self, app: App) {
        let access_rules = self.access_rules.get();
        let (trust_email, allowed_domains) =
            (Some(self.trust_email.get()), Some(split_list(&self.domains.get())));
        let overrides = Some(self.overrides.map(|switch| switch.get()).into());
        let [subject_claim, email_claim, groups_claim, labor_id_claim] =
            self.claims.map(|claim| Some(claim.get()));
        let (key, name, issuer, client_id, client_secret) = (
            self.key.get(),
            self.name.get(),
            self.issuer.get(),
            self.client_id.get(),
            filled(self.secret.get()),
        );
        let preset = if let Kind::Oidc(preset) = self.kind.get() { Some(preset) } else { None };
        let ldap =
            if let Kind::Directory(kind) = self.kind.get() { Some(self.ldap.input(kind)) } else { None };
        let client_secret_expires_on = filled(self.secret_expires.get()).map(NaiveDate);

        let oidc = preset.map(|preset| OidcInput {
            client_secret_expires_on,
            issuer,
            client_id,
            client_secret,
            preset,
            subject_claim,
            email_claim,
            groups_claim,
            labor_id_claim,
        });
        let next = match filled(app.param("off").get()) {
            Some(_) => crate::app::address("/admin/move", &[("to", &key)]),
            None => format!("/admin/providers/{key}"),
        };
        let (enabled, subject_ignores_case) = (self.enabled.get(), self.ignores_case.get().then_some(true));
        let input = CreateProviderInput {
            ldap,
            key,
            name,
            enabled,
            oidc,
            access_rules,
            trust_email,
            allowed_domains,
            subject_ignores_case,
            overrides,
        };
        app.apply(self.form, &change::create_provider(input), move |_| app.go(&next));
    }
}
