//! What the provider sends by SCIM: its token, its last request, and who is not in step.

use leptos::prelude::*;

use crate::{
    api::{
        self,
        people::Role,
        providers::{Directory, ScimNote, ScimRequest, ScimStatus},
    },
    app::App,
    components::*,
    words::{count, grouped},
};

pub fn panel_of(app: App, directory: &Directory) -> AnyView {
    let key = StoredValue::new(directory.key.clone());
    let scim = directory.scim.as_ref();
    let is_on = scim.is_some_and(|scim| scim.has_token);
    let has_people = scim.is_some_and(|scim| scim.user_count > 0);
    let about = "The provider tells LaborLink of joiners, movers and leavers as they happen. Have \
                 it send each person's subject as externalId: in Entra, that is objectId.";
    let actions = app.is(Role::Admin).then(|| {
        let make = move || make_token(app, key.get_value(), is_on);
        let end = move || {
            app.review(
                "End the token",
                api::providers::remove_scim_token(key.get_value()),
            )
        };
        let reapply = move || {
            app.review(
                "Apply all again",
                api::providers::reapply_scim(key.get_value()),
            )
        };
        let advice =
            "It sends each change once. After changing a rule or a switch, apply all again.";
        view! {
            {has_people.then(|| view! { <p class="quiet">{advice}</p> })}
            <div class="row">
                {has_people.then(|| button("", "Apply all again", reapply))}
                {button("", if is_on { "Replace the token" } else { "Make a token" }, make)}
                {is_on.then(|| button("plain danger", "End the token", end))}
            </div>
        }
    });

    let body = view! {
        <p class="quiet">{about}</p>
        <div class="field">
            <strong>"SCIM URL"</strong>
            {copyable("SCIM URL", directory.scim_url.clone().into())}
        </div>
        {scim.map(|scim| activity(app, key.get_value(), scim))}
        {actions}
    };
    let state = if is_on {
        badge("good", "On")
    } else {
        badge("", "No token")
    };
    panel("SCIM", state, body)
}

fn activity(app: App, key: String, scim: &ScimStatus) -> AnyView {
    let last = scim.last_request.as_ref().map(|last| {
        view! {
            <span class="chips">{status(last)}{when(&last.at)}</span>
            <p class="mono request">{last.request.clone()}</p>
        }
        .into_any()
    });
    let sent = format!(
        "{} and {}",
        count(scim.user_count, "account"),
        count(scim.group_count, "group")
    );
    let about = facts(vec![
        ("Has sent", sent.into_any()),
        ("Last request", last.unwrap_or_else(|| when_or_never(&None))),
    ]);

    let waiting = (scim.waiting_count > 0).then(|| {
        view! {
            <details>
                <summary>"Not in step yet: "{grouped(scim.waiting_count)}</summary>
                {notes("Why", &scim.waiting, scim.waiting_count)}
            </details>
        }
    });
    let warning = scim.warning.clone().map(|warning| note("warn", warning));
    (
        warning,
        held(app, key, scim),
        about,
        waiting,
        errors(&scim.errors),
    )
        .into_any()
}

fn held(app: App, key: String, scim: &ScimStatus) -> Option<AnyView> {
    if scim.held_count == 0 {
        return None;
    }
    let sentence = format!(
        "More than a fifth of its people were to lose access within an hour, so {} held. If \
         that is a mistake, mend it at the provider, and nothing happens to them.",
        if scim.held_count == 1 {
            "one is".to_owned()
        } else {
            format!("{} are", grouped(scim.held_count))
        }
    );
    let review = move || {
        app.review(
            "Confirm all of this",
            api::providers::release_scim_changes(key.clone()),
        )
    };
    let review = app.is(Role::Admin).then(
        || view! { <div class="row">{button("primary", "Review and confirm", review)}</div> },
    );
    Some(
        (
            note("bad", sentence),
            notes("What is held", &scim.held, scim.held_count),
            review,
        )
            .into_any(),
    )
}

fn notes(heading: &'static str, notes: &[ScimNote], total: i32) -> AnyView {
    let row = |each: &ScimNote| [address_text(&each.user_name), each.note.clone().into_any()];
    let more = total - notes.len() as i32;
    let more = (more > 0).then(|| view! { <small>"And "{grouped(more)}" more."</small> });
    (table(["Account", heading], notes.iter().map(row)), more).into_any()
}

fn errors(errors: &[ScimRequest]) -> Option<AnyView> {
    let row = |error: &ScimRequest| {
        [
            when(&error.at),
            view! { <span class="mono request">{error.request.clone()}</span> }.into_any(),
            (status(error), " ", error.detail.clone()).into_any(),
        ]
    };
    (!errors.is_empty()).then(|| {
        view! {
            <h3>"Latest errors"</h3>
            {table(["When", "Request", "Answer"], errors.iter().map(row))}
        }
        .into_any()
    })
}

fn status(request: &ScimRequest) -> AnyView {
    badge(
        if request.status < 400 { "good" } else { "bad" },
        request.status.to_string(),
    )
}

fn make_token(app: App, key: String, replaces: bool) {
    let (verb, about) = if replaces {
        (
            "Replace the token",
            "The provider's requests are refused until it has the new one.",
        )
    } else {
        (
            "Make a token",
            "With it, the provider can create, change and offboard its own people.",
        )
    };
    let request = move || api::providers::replace_scim_token(key.clone());
    app.ask(
        "A token for SCIM",
        about,
        verb,
        request,
        move |token: String| {
            app.show_once(
                "Copy the token now",
                "SCIM token",
                token,
                "It is not shown again.",
            );
        },
    );
}
