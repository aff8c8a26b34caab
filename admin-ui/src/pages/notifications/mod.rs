//! The part of the settings that says who is told what.

mod mail_server;
mod recipient;

use leptos::prelude::*;

use self::{mail_server::edit_mail_server, recipient::edit_recipient};
use crate::{
    api::{
        self,
        notifications::{Delivery, Recipient},
    },
    app::App,
    components::*,
    words::{coming_time, count},
};

pub fn notifications(app: App) -> AnyView {
    show(load(api::notifications::notifications), move |all| {
        let server = all.mail_server.clone();
        let state = server.as_ref().map_or(
            "None yet. With one, invitations, password resets and approvals go by mail too."
                .to_owned(),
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
        let edit = button("", verb, move || edit_mail_server(app, server.clone()));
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
            let list = table(["Who", "Why", "Next try", "Actions"], rows);
            let node = NodeRef::<leptos::html::Div>::new();
            // It is not there yet when the browser looks for it.
            node.on_load(|panel| {
                if location().hash().is_ok_and(|hash| hash == "#deliveries") {
                    request_animation_frame(move || panel.scroll_into_view());
                }
            });
            view! {
                <div id="deliveries" node_ref=node>
                    {panel("Failed deliveries", (), list)}
                </div>
            }
        });
        let add = button("plain", "Add recipient", move || edit_recipient(app, None));
        (panel("Notifications", add, body), failed)
    })
}

fn recipient(app: App, form: Form, recipient: Recipient) -> [AnyView; 3] {
    let id = StoredValue::new(recipient.id.clone());
    let own = recipient.clone();
    let edit = move || edit_recipient(app, Some(own.clone()));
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
                {button("plain", "Send a test", test)}{button("plain", "Edit", edit)}
                {button("plain danger", "Remove", remove)}
            </span>
        }
        .into_any(),
    ]
}

fn delivery(app: App, form: Form, delivery: Delivery) -> [AnyView; 4] {
    let what = match delivery.event.as_str() {
        "case.opened" => "A new case",
        "sign_up.created" => "A sign-up",
        "sign_up.approved" => "An approval",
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
        delivery.next_attempt_at.as_ref().map_or_else(
            || badge("bad", "Given up"),
            |time| coming_time(time).into_any(),
        ),
        button("plain", "Try now", retry),
    ]
}

/// For the overview.
pub fn failed_deliveries(notifications: Loaded<api::notifications::Notifications>) -> AnyView {
    show(notifications, |all| {
        let newest = all.failed_deliveries.first()?;
        // No more than that are listed.
        let how_many = match all.failed_deliveries.len() {
            100.. => "100 or more notifications".to_owned(),
            listed => count(listed as i32, "notification"),
        };
        let sentence = format!("{how_many} could not be delivered. {} ", newest.last_error);
        let link = view! { <a href="/admin/settings#deliveries">"See the deliveries"</a> };
        Some(note("warn", (sentence, link)))
    })
}
