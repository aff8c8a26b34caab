//! What a provider's form sends.

use leptos::prelude::*;

use super::{Fields, access_rules::saved_rules};
use crate::{
    api::{
        self, NaiveDate, OrNull,
        providers::{
            CreateProviderInput, OidcInput, OverrideEdits, UpdateOidcInput, UpdateProviderInput,
        },
    },
    app::{App, address},
    components::*,
    pages::providers::presets::Kind,
    words::{filled, split_list},
};

impl Fields {
    /// Sends only what was edited, so that what a colleague has changed meanwhile stays.
    pub(super) fn save(self, app: App) {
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
            always_asks: self.always_asks.edited(),
            cannot_ask: self.cannot_ask.edited(),
            signs_out: self.signs_out.edited(),
        };
        let [
            match_email_in_registration,
            match_email_in_entity,
            move_linked_labor,
        ] = self.overrides.map(|switch| switch.edited().map(OrNull));
        let mut input = UpdateProviderInput {
            name: self.name.edited(),
            oidc: Some(oidc).filter(|oidc| *oidc != UpdateOidcInput::default()),
            trust_email: self.trust_email.edited(),
            labor_id_prefix: self.prefix.edited(),
            overrides: Some(OverrideEdits {
                match_email_in_registration,
                match_email_in_entity,
                move_linked_labor,
            }),
            ..UpdateProviderInput::default()
        };
        let request = api::providers::providers();
        // Lists and a directory's settings are replaced as a whole, so the edits are laid over them
        // as they are now.
        self.form.send(request, move |providers| {
            let key = self.key.get();
            let now = providers.iter().find(|provider| provider.key == key);
            let domains = now
                .and_then(|now| now.allowed_domains.clone())
                .unwrap_or_default();
            input.allowed_domains = self.domains.laid_over(domains, |text| split_list(&text));
            input.access_rules = self
                .access_rules
                .laid_over(saved_rules(app, now), |rules| rules);
            input.ldap = now.and_then(|now| self.ldap.edits_over(now.ldap.as_ref()?));
            let action = api::providers::update_provider(key, input);
            app.review_form_then(self.form, "Save", action, move |_| self.edits.clear());
        });
    }

    pub(super) fn create(self, app: App) {
        let access_rules = self.access_rules.get();
        let trust_email = Some(self.trust_email.get());
        let allowed_domains = Some(split_list(&self.domains.get()));
        let overrides = Some(self.overrides.map(|switch| switch.get()).into());
        let [subject_claim, email_claim, groups_claim, labor_id_claim] =
            self.claims.map(|claim| Some(claim.get()));
        let key = self.key.get();
        let name = self.name.get();
        let issuer = self.issuer.get();
        let client_id = self.client_id.get();
        let client_secret = filled(self.secret.get());
        let preset = if let Kind::Oidc(preset) = self.kind.get() {
            Some(preset)
        } else {
            None
        };
        let ldap = if let Kind::Directory(kind) = self.kind.get() {
            Some(self.ldap.input(kind))
        } else {
            None
        };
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
            always_asks: Some(self.always_asks.get()),
            cannot_ask: Some(self.cannot_ask.get()),
            signs_out: Some(self.signs_out.get()),
        });
        let next = match filled(app.param("off").get()).as_deref() {
            Some("go-live") => address("/admin/go-live", &[("provider", &key)]),
            Some(_) => address("/admin/move", &[("to", &key)]),
            None => format!("/admin/providers/{key}"),
        };
        let enabled = self.enabled.get();
        let subject_ignores_case = self.ignores_case.get().then_some(true);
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
            labor_id_prefix: filled(self.prefix.get()),
        };
        let action = api::providers::create_provider(input);
        app.apply(self.form, &action, move |_| app.go(&next));
    }
}
