//! The part of the settings that says who is told what.

use leptos::prelude::*;

use crate::{
    api::{
        self,
        notifications::{Delivery, MailServer, MailServerInput, Recipient, RecipientInput},
    },
    app::App,
    components::*,
    words::{count, filled},
};

pub fn notifications(app: App) -> AnyView {
    show(load(api::notifications::notifications), move |all| {
        let server = all.mail_server.clone();
        let state = server.as_ref().map_or(
            "None yet. With one, invitations and password resets go by mail too.".to_owned(),
            |own| format!("{}:{}, as {}", own.host, own.port, own.from),
        );
        let form = Form::new();
        let recipients = if all.recipients.is_empty() {
            empty(
                "No one is told yet",
                "Add an email address or a webhook, to hear of new cases and sign-ups.",
            )
        } else {
            table(
                ["Who", "Hears of", "Actions"],
                all.recipients
                    .into_iter()
                    .map(|each| recipient(app, form, each)),
            )
        };
        let verb = if server.is_some() {
            "Edit"
        } else {
            "Set up mail"
        };
        let edit = button("", verb, move || mail_server(app, server.clone()));
        let body = view! {
            <div class="switch-row">
                <div>
                    <strong>"Mail server"</strong>
                    <p class="quiet">{state}</p>
                </div>
                {edit}
            </div>
            {recipients}
            {form.other_fault()}
        };
        let failed = (!all.failed_deliveries.is_empty()).then(|| {
            let rows = all
                .failed_deliveries
                .into_iter()
                .map(|each| delivery(app, form, each));
            panel(
                "Failed deliveries",
                (),
                table(["Who", "Why", "Next try", "Actions"], rows),
            )
        });
        let add = button("plain", "Add recipient", move || add_recipient(app));
        (panel("Notifications", add, body), failed)
    })
}

fn recipient(app: App, form: Form, recipient: Recipient) -> [AnyView; 3] {
    let id = StoredValue::new(recipient.id);
    let hears = [
        (recipient.hears_cases, "Cases"),
        (recipient.hears_sign_ups, "Sign-ups"),
        (recipient.hears_mappings, "Mappings"),
    ];
    let test = move || {
        form.send(api::notifications::send_test(id.get_value()), move |test| {
            app.say(
                test.failure
                    .unwrap_or_else(|| "The test was delivered.".to_owned()),
            )
        })
    };
    let remove = move || {
        app.ask(
            "Remove this recipient",
            "Whatever is still to be sent to them is dropped.",
            "Remove",
            move || api::notifications::remove_recipient(id.get_value()),
            drop,
        )
    };
    let topics = hears
        .into_iter()
        .filter(|(on, _)| *on)
        .map(|(_, what)| badge("", what))
        .collect_view();
    [
        view! { <span class="anywhere">{recipient.address}</span> }.into_any(),
        view! { <span class="chips">{topics}</span> }.into_any(),
        view! {
            <span class="nowrap">
                {button("plain", "Send a test", test)}{button("plain danger", "Remove", remove)}
            </span>
        }
        .into_any(),
    ]
}

fn delivery(app: App, form: Form, delivery: Delivery) -> [AnyView; 4] {
    let what = match delivery.event.as_str() {
        "case.opened" => "A new case",
        "sign_up.created" => "A sign-up",
        "mappings.changed" => "Changed mappings",
        _ => "A password link",
    };
    let retry = move || {
        let request = api::notifications::retry_delivery(delivery.id.clone());
        form.send(request, move |_| app.say("It is being tried again."))
    };
    [
        view! {
            <span class="anywhere">{delivery.address}</span>
            <small>{what}</small>
        }
        .into_any(),
        view! {
            {delivery.last_error}
            <small>{count(delivery.attempts, "attempt")}</small>
        }
        .into_any(),
        delivery
            .next_attempt_at
            .as_ref()
            .map_or_else(|| badge("bad", "Given up"), when),
        button("plain", "Try now", retry),
    ]
}

fn add_recipient(app: App) {
    app.open("Add a recipient", move || {
        let form = Form::new();
        let address = text("");
        let cases = RwSignal::new(true);
        let sign_ups = RwSignal::new(true);
        let links = RwSignal::new(false);
        let body = (
            form.field("Address", "input.address")
                .hint("An email address, or a webhook's https:// URL.")
                .text(address),
            checkbox(
                "New cases",
                "Once for each case, however often the person tries.",
                cases,
            ),
            checkbox("Sign-ups", (), sign_ups),
            checkbox(
                "Changed mappings",
                "For a webhook that keeps a cache fresh.",
                links,
            ),
            form.finish("Add recipient"),
        );
        form.view(body, move || {
            let input = RecipientInput {
                address: address.get(),
                cases: cases.get(),
                sign_ups: sign_ups.get(),
                mappings: links.get(),
            };
            form.send(api::notifications::add_recipient(input), move |added| {
                app.changed.notify();
                let Some(secret) = added.secret else {
                    return app.close();
                };
                let about = "The receiver verifies each call with it, as Standard Webhooks \
                             specifies. It is not shown again.";
                app.open("Copy the signing secret now", move || {
                    (
                        copyable("Signing secret", secret.clone().into()),
                        note("warn", about),
                    )
                });
            });
        })
    });
}

fn mail_server(app: App, server: Option<MailServer>) {
    app.open("Mail server", move || {
        let own = server.clone().unwrap_or(MailServer {
            host: String::new(),
            port: 587,
            tls: true,
            username: None,
            from: String::new(),
        });
        let form = Form::new();
        let tls = RwSignal::new(own.tls);
        let host = text(own.host);
        let port = text(own.port.to_string());
        let username = text(own.username.unwrap_or_default());
        let password = text("");
        let from = text(own.from);
        let stored_host = host.get_untracked();
        let password_hint = Signal::derive(move || {
            let is_same_host = host.get().trim().eq_ignore_ascii_case(&stored_host);
            if stored_host.is_empty() {
                "It is encrypted, and never shown.".to_owned()
            } else if is_same_host {
                "Blank keeps the one that is stored.".to_owned()
            } else {
                "Type it again for the new host.".to_owned()
            }
        });
        let body = view! {
            <div class="fields">
                {form.field("Host", "input.host").hint("Blank switches mail off.").text(host)}
                {form.field("Port", "input.port").text(port)}
                {form
                    .field("User name", "input.username")
                    .hint("Blank if it needs no sign-in.")
                    .text(username)}
                {form
                    .field("Password", "input.password")
                    .hint(password_hint)
                    .secret()
                    .text(password)}
            </div>
            {form
                .field("Sender", "input.from")
                .hint("Such as LaborLink <laborlink@example.com>.")
                .text(from)}
            {checkbox("Use TLS", "STARTTLS, or on port 465 TLS from the start.", tls)}
            {form.finish("Save")}
        };
        form.view(body, move || {
            let Ok(port) = port.get().trim().parse::<u16>() else {
                return form.refuse("input.port", "A port is a number, such as 587.");
            };
            let input = filled(host.get()).map(|host| MailServerInput {
                host,
                port: port.into(),
                tls: tls.get(),
                username: filled(username.get()),
                password: filled(password.get()),
                from: from.get(),
            });
            form.send(api::notifications::set_mail_server(input), move |_| {
                app.close();
                app.changed.notify();
            });
        })
    });
}
