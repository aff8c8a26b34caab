//! The panels of a provider's form.

use leptos::prelude::*;

use super::Fields;
use crate::{
    api::providers::ProviderPreset,
    app::App,
    components::*,
    pages::{
        providers::presets::{Guide, Kind, guide},
        settings::switch_choices,
    },
    words::filled,
};

impl Fields {
    pub(super) fn advice(self, part: fn(Guide) -> &'static str) -> Signal<String> {
        let preset = move || {
            if let Kind::Oidc(preset) = self.kind.get() {
                preset
            } else {
                ProviderPreset::Generic
            }
        };
        Signal::derive(move || part(guide(preset())).to_owned())
    }

    pub(super) fn connection(self, app: App, has_secret: bool) -> AnyView {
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
        let secret_hint = if has_secret {
            "One is stored. Type another to replace it."
        } else {
            "It is encrypted, and never shown."
        };
        let only_when_new = (!self.exists).then(|| {
            (
                checkbox(
                    "Subjects ignore case",
                    "For user principal names. It cannot change later.",
                    self.ignores_case,
                ),
                checkbox(
                    "Switch it on now",
                    "Leave it off to make a test sign-in, or to rehearse a move, first.",
                    self.enabled,
                ),
            )
        });
        view! {
            {form.field("Kind", "kind").locked(self.exists).choice(self.kind, kinds)}
            <div class="fields">
                {form
                    .field("Name", "input.name")
                    .hint("The sign-in page says “Continue with” this.")
                    .text(self.name.value)}
                {form
                    .field("Key", "input.key")
                    .hint("Part of the redirect URI. It cannot change.")
                    .locked(self.exists)
                    .text(self.key)}
            </div>
            <div class="stack" hidden=move || !matches!(self.kind.get(), Kind::Directory(_))>
                {self.ldap.view(form, self.exists)}
            </div>
            <div class="stack" hidden=move || !matches!(self.kind.get(), Kind::Oidc(_))>
                <div class="field">
                    <strong>"Redirect URI"</strong>
                    {copyable("Redirect URI", redirect_uri)}
                    <small>{self.advice(|guide| guide.register)}</small>
                </div>
                {form
                    .field("Issuer", "input.oidc.issuer")
                    .hint(self.advice(|guide| guide.issuer))
                    .text(self.issuer.value)}
                <div class="fields">
                    {form.field("Client ID", "input.oidc.clientId").text(self.client_id.value)}
                    {form
                        .field("Client secret", "input.oidc.clientSecret")
                        .hint(secret_hint)
                        .secret()
                        .text(self.secret.value)}
                    {form
                        .field("The secret expires on", "input.oidc.clientSecretExpiresOn")
                        .hint("Optional. The overview warns 30 days before.")
                        .date()
                        .text(self.secret_expires.value)}
                </div>
                <details>
                    <summary>"Claims"</summary>
                    <div class="fields">
                        {form
                            .field("Subject claim", "input.oidc.subjectClaim")
                            .hint("Blank: the usual one. It cannot change.")
                            .locked(self.exists)
                            .text(subject)}
                        {form
                            .field("Email claim", "input.oidc.emailClaim")
                            .hint("Blank: email.")
                            .text(email)}
                        {form
                            .field("Groups claim", "input.oidc.groupsClaim")
                            .hint("Blank: the usual one.")
                            .text(groups)}
                        {form
                            .field("Labor ID claim", "input.oidc.laborIdClaim")
                            .hint("Matches people who have no mailbox.")
                            .text(labor_id)}
                    </div>
                </details>
            </div>
            {only_when_new}
        }
        .into_any()
    }

    /// A directory has no session of its own, so it has no such panel.
    pub(super) fn shared_devices(self, app: App) -> AnyView {
        let is_google = move || self.kind.get() == Kind::Oidc(ProviderPreset::Google);
        let limit = move || {
            let about = "Google cannot be made to ask for a password: it shows its list of \
                         accounts. On a shared device, people have to sign out of Google too.";
            is_google().then(|| note("warn", about))
        };
        let signed_out_uri = format!("{}/signed-out", app.viewer.get_value().public_url);
        let body = view! {
            <p class="quiet">
                "After a sign-out, or when a session has run out, the provider is made to ask "
                "who is there."
            </p>
            {limit}
            {checkbox(
                "Always ask who is there",
                "Also where the last person only closed the browser.",
                self.always_asks.value,
            )}
            {checkbox(
                "Let people in even if it did not ask",
                "Only for a provider that ignores the request, and where no device is shared.",
                self.cannot_ask.value,
            )}
            {checkbox(
                "Sign out of the provider too",
                "It ends their session there, and so in the other sites that use it.",
                self.signs_out.value,
            )}
            <div class="field" hidden=move || !self.signs_out.get()>
                <strong>"Sign-out redirect URI"</strong>
                {copyable("Sign-out redirect URI", signed_out_uri.into())}
                <small>"Register it with the provider, as where to return after a sign-out."</small>
            </div>
        };
        view! {
            <div hidden=move || {
                !matches!(self.kind.get(), Kind::Oidc(_))
            }>{panel("Shared devices", (), body)}</div>
        }
        .into_any()
    }

    pub(super) fn matching(self) -> AnyView {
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
            self.form
                .field("Labor ID prefix", "input.laborIdPrefix")
                .hint("Where another company has the same numbers. With B-, 01200 is B-01200.")
                .text(self.prefix.value),
            switch_choices(
                self.form,
                self.overrides.map(|switch| switch.value),
                "As in Settings",
            ),
        )
            .into_any()
    }
}
