//! The form for the mail server.

use leptos::prelude::*;

use crate::{
    api::{
        self,
        notifications::{MailOAuth, MailOAuthInput, MailServer, MailServerInput},
    },
    app::App,
    components::*,
    words::filled,
};

const MICROSOFT_SCOPE: &str = "https://outlook.office365.com/.default";

#[derive(Clone, Copy)]
struct Fields {
    form: Form,
    stored: StoredValue<Option<MailServer>>,
    host: RwSignal<String>,
    port: RwSignal<String>,
    tls: RwSignal<bool>,
    from: RwSignal<String>,
    uses_oauth: RwSignal<bool>,
    username: RwSignal<String>,
    password: RwSignal<String>,
    token_url: RwSignal<String>,
    client_id: RwSignal<String>,
    client_secret: RwSignal<String>,
    scope: RwSignal<String>,
}

pub fn edit_mail_server(app: App, server: Option<MailServer>) {
    app.open("Mail server", move || {
        let fields = Fields::of(server.as_ref());
        fields.form.view(fields.inputs(), move || fields.save(app))
    });
}

impl Fields {
    fn of(own: Option<&MailServer>) -> Self {
        let oauth = own.and_then(|own| own.oauth.as_ref());
        let of_oauth = |read: fn(&MailOAuth) -> &str| text(oauth.map_or("", read));
        Self {
            form: Form::new(),
            stored: StoredValue::new(own.cloned()),
            host: text(own.map_or("", |own| &own.host)),
            port: text(own.map_or(587, |own| own.port).to_string()),
            tls: RwSignal::new(own.is_none_or(|own| own.tls)),
            from: text(own.map_or("", |own| &own.from)),
            uses_oauth: RwSignal::new(oauth.is_some()),
            username: text(own.and_then(|own| own.username.as_deref()).unwrap_or("")),
            password: text(""),
            token_url: of_oauth(|oauth| &oauth.token_url),
            client_id: of_oauth(|oauth| &oauth.client_id),
            client_secret: text(""),
            scope: text(oauth.map_or(MICROSOFT_SCOPE, |oauth| &oauth.scope)),
        }
    }

    /// For the password or the client secret, whichever is in use.
    fn secret_hint(self) -> Signal<String> {
        Signal::derive(move || {
            let stored = self.stored.get_value().filter(|stored| {
                stored.username.is_some() && stored.oauth.is_some() == self.uses_oauth.get()
            });
            let is_same = |stored: &MailServer| {
                let has_its_url =
                    |oauth: &MailOAuth| oauth.token_url == self.token_url.get().trim();
                self.host.get().trim().eq_ignore_ascii_case(&stored.host)
                    && stored.oauth.as_ref().is_none_or(has_its_url)
            };
            let hint = match stored {
                None => "It is encrypted, and never shown.",
                Some(stored) if is_same(&stored) => "Blank keeps the one that is stored.",
                Some(_) => "Type it again for the new host.",
            };
            hint.to_owned()
        })
    }

    fn inputs(self) -> AnyView {
        let form = self.form;
        let name_hint = Signal::derive(move || {
            let hint = if self.uses_oauth.get() {
                "The mailbox that mail is sent from."
            } else {
                "Blank if it needs no sign-in."
            };
            hint.to_owned()
        });
        let ways = [(false, "A password"), (true, "OAuth, as for Microsoft 365")];
        view! {
            <div class="fields">
                {form.field("Host", "input.host").hint("Blank switches mail off.").text(self.host)}
                {form.field("Port", "input.port").text(self.port)}
                {form.field("Sign in with", "way").choice(self.uses_oauth, ways)}
                {form.field("User name", "input.username").hint(name_hint).text(self.username)}
            </div>
            <div hidden=move || {
                self.uses_oauth.get()
            }>
                {form
                    .field("Password", "input.password")
                    .hint(self.secret_hint())
                    .secret()
                    .text(self.password)}
            </div>
            <div class="stack" hidden=move || !self.uses_oauth.get()>
                {self.oauth_inputs()}
            </div>
            {form
                .field("Sender", "input.from")
                .hint("Such as LaborLink <laborlink@example.com>.")
                .text(self.from)}
            {checkbox("Use TLS", "STARTTLS, or on port 465 TLS from the start.", self.tls)}
            {form.finish("Save")}
        }
        .into_any()
    }

    fn oauth_inputs(self) -> AnyView {
        let form = self.form;
        view! {
            {form
                .field("Token URL", "input.oauth.tokenUrl")
                .hint("Such as https://login.microsoftonline.com/TENANT-ID/oauth2/v2.0/token.")
                .text(self.token_url)}
            <div class="fields">
                {form.field("Client ID", "input.oauth.clientId").text(self.client_id)}
                {form
                    .field("Client secret", "input.oauth.clientSecret")
                    .hint(self.secret_hint())
                    .secret()
                    .text(self.client_secret)}
            </div>
            {form.field("Scope", "input.oauth.scope").text(self.scope)}
        }
        .into_any()
    }

    fn save(self, app: App) {
        let form = self.form;
        let Ok(port) = self.port.get().trim().parse::<u16>() else {
            return form.refuse("input.port", "A port is a number, such as 587.");
        };
        let oauth = self.uses_oauth.get().then(|| MailOAuthInput {
            token_url: self.token_url.get(),
            client_id: self.client_id.get(),
            client_secret: filled(self.client_secret.get()),
            scope: self.scope.get(),
        });
        let input = filled(self.host.get()).map(|host| MailServerInput {
            host,
            port: port.into(),
            tls: self.tls.get(),
            username: filled(self.username.get()),
            password: filled(self.password.get()).filter(|_| oauth.is_none()),
            oauth,
            from: self.from.get(),
        });
        form.send(api::notifications::set_mail_server(input), move |_| {
            app.close();
            app.changed.notify();
        });
    }
}
