//! One form for adding a recipient and for editing one.

use leptos::prelude::*;

use crate::{
    api::{
        self, Id,
        notifications::{Recipient, RecipientInput, UpdateRecipientInput},
    },
    app::App,
    components::*,
};

#[derive(Clone, Copy)]
struct Fields {
    form: Form,
    address: Entry<String>,
    cases: Entry<bool>,
    sign_ups: Entry<bool>,
    links: Entry<bool>,
}

/// With none, it adds one.
pub fn edit_recipient(app: App, recipient: Option<Recipient>) {
    let title = match recipient {
        Some(_) => "Edit the recipient",
        None => "Add a recipient",
    };
    app.open(title, move || {
        let fields = Fields::of(recipient.as_ref());
        let id = recipient.as_ref().map(|own| own.id.clone());
        let body = fields.inputs(recipient.as_ref());
        fields.form.view(body, move || match &id {
            Some(id) => fields.save(app, id.clone()),
            None => fields.add(app),
        })
    });
}

impl Fields {
    fn of(own: Option<&Recipient>) -> Self {
        let edits = Edits::new();
        let address = own.map(|own| own.address.clone());
        Self {
            form: Form::new(),
            address: edits.entry("address", address.unwrap_or_default()),
            cases: edits.entry("cases", own.is_none_or(|own| own.hears_cases)),
            sign_ups: edits.entry("signUps", own.is_none_or(|own| own.hears_sign_ups)),
            links: edits.entry("links", own.is_some_and(|own| own.hears_mappings)),
        }
    }

    fn inputs(self, own: Option<&Recipient>) -> AnyView {
        let is_webhook = own.map(|own| own.address.contains("://"));
        let hint = match is_webhook {
            None => "An email address, or a webhook's https:// URL.",
            Some(true) => "It keeps its signing secret. What has failed goes to a new URL at once.",
            Some(false) => "What has failed goes to a new address at once.",
        };
        let links = (is_webhook != Some(false)).then(|| {
            let hint = "For a webhook that keeps a cache fresh.";
            checkbox("Changed mappings", hint, self.links.value)
        });
        let address = self.form.field("Address", "input.address").hint(hint);
        let once = "Once for each case, however often the person tries.";
        (
            address.text(self.address.value),
            checkbox("New cases", once, self.cases.value),
            checkbox("Sign-ups", (), self.sign_ups.value),
            links,
            self.form.finish(if own.is_some() {
                "Save"
            } else {
                "Add recipient"
            }),
        )
            .into_any()
    }

    fn save(self, app: App, id: Id) {
        let input = UpdateRecipientInput {
            address: self.address.edited(),
            cases: self.cases.edited(),
            sign_ups: self.sign_ups.edited(),
            mappings: self.links.edited(),
        };
        let action = api::notifications::update_recipient(id, input);
        app.apply(self.form, &action, drop);
    }

    fn add(self, app: App) {
        let input = RecipientInput {
            address: self.address.get(),
            cases: self.cases.get(),
            sign_ups: self.sign_ups.get(),
            mappings: self.links.get(),
        };
        self.form.send(api::notifications::add_recipient(input), move |added| {
            app.changed.notify();
            let Some(secret) = added.secret else {
                return app.close();
            };
            let about = "The receiver verifies each call with it, as Standard Webhooks specifies. \
                         It is not shown again.";
            app.show_once("Copy the signing secret now", "Signing secret", secret, about);
        });
    }
}
