//! The sign-in log: of the installation, and of one person.

use leptos::prelude::*;

use super::{database_name, databases_ever, report};
use crate::{
    api::{
        self, Id, Slice,
        audit::{SignIn, SignInFilter},
        people::Role,
    },
    app::{App, address},
    components::*,
    words::{filled, local_time, refusal_title},
};

const OUTCOMES: [(&str, &str); 3] = [("", "All"), ("in", "Got in"), ("refused", "Refused")];

#[component]
pub fn SignInsPage() -> impl IntoView {
    let app = App::get();
    let [search, outcome, provider, database, user] =
        ["q", "show", "provider", "database", "user"].map(|name| app.param(name));
    let days = Days::new(app);
    let filter = move || SignInFilter {
        user: filled(user.get()).map(Id::new),
        from: days.from(),
        until: days.until(),
        refused: filled(outcome.get()).map(|outcome| outcome == "refused"),
        provider: filled(provider.get()),
        database: filled(database.get()),
        search: filled(search.get()),
    };

    let place = Place::new(app, "-when");
    let entries = load(move || {
        let oldest_first = place.is_descending_by("when") == Some(false);
        api::audit::sign_ins(filter(), oldest_first, place.slice())
    });
    let list = show(entries, move |page| {
        let nothing = empty(
            "No sign-in matches",
            "Each is listed here, in or refused. Try other days, or fewer filters.",
        );
        let row = |entry: &SignIn| {
            [
                moment(entry),
                who(entry),
                result(entry),
                way_in(entry),
                destination(entry),
            ]
        };
        let columns = [
            Column::sortable("When", "when"),
            "Who".into(),
            "Outcome".into(),
            "With".into(),
            "To".into(),
        ];
        let table = Table::new(columns, page.nodes.iter().map(row)).sorted(place);
        place.pages(
            Extent::of(&page.nodes, &page.page_info),
            table.view(),
            nothing,
        )
    });

    let everyone = move || {
        filled(user.get()).map(|_| {
            view! {
                <a class="button" href=app.with_param("user", "")>
                    "One person's. Show everyone's"
                </a>
            }
        })
    };
    let databases = databases_ever();
    let filters = (
        filter_box("Name, email or address"),
        provider_filter(),
        move || one_of("database", "Database", databases.get()),
        tabs("show", "Outcome", outcome.into(), pairs(&OUTCOMES)),
        Days::fields(),
        everyone,
    );
    let csv = move || api::audit::export_sign_ins(filter());
    report(
        "Sign-ins",
        "Who got in or was refused, how, from where and to what.",
        "sign-ins.csv",
        csv,
        filters,
        list,
    )
}

/// The latest of one User's.
pub fn sign_ins_panel(user: Id) -> AnyView {
    if !App::get().is(Role::Support) {
        return ().into_any();
    }
    let all = view! { <a href=address("/admin/audit", &[("user", user.inner())])>"All their sign-ins"</a> };
    let filter = SignInFilter {
        user: Some(user),
        ..SignInFilter::default()
    };
    let list = show(
        load(move || api::audit::sign_ins(filter.clone(), false, Slice::first(5))),
        |page| {
            if page.nodes.is_empty() {
                return empty(
                    "None in the log",
                    "Each of their sign-ins is listed here, in or refused.",
                );
            }
            let row = |entry: &SignIn| {
                [
                    moment(entry),
                    result(entry),
                    way_in(entry),
                    destination(entry),
                ]
            };
            table(
                ["When", "Outcome", "With", "To"],
                page.nodes.iter().map(row),
            )
        },
    );
    panel("Sign-ins", all, list)
}

/// An auditor has no use for "16 min ago".
fn moment(entry: &SignIn) -> AnyView {
    view! { <time datetime=entry.at.0.clone()>{local_time(&entry.at)}</time> }.into_any()
}

fn who(entry: &SignIn) -> AnyView {
    let name = match (&entry.user, &entry.name) {
        (Some(user), then) => user_link(user.member_id, then.as_ref().unwrap_or(&user.name)),
        (None, Some(name)) => name.clone().into_any(),
        (None, None) => view! { <span class="quiet">"Not known"</span> }.into_any(),
    };
    view! {
        {name}
        <small>{entry.email.as_deref().map(address_text)}</small>
    }
    .into_any()
}

fn result(entry: &SignIn) -> AnyView {
    let Some(code) = &entry.refusal else {
        return badge("good", "Got in");
    };
    let why = refusal_title(code);
    let why = match &entry.case_reference {
        Some(reference) => {
            view! { <a href=format!("/admin/cases/{reference}")>{why}</a> }.into_any()
        }
        None => why.into_any(),
    };
    view! {
        {badge("bad", "Refused")}
        <small>{why}</small>
    }
    .into_any()
}

fn way_in(entry: &SignIn) -> AnyView {
    let provider = entry
        .provider
        .as_ref()
        .map(|provider| provider.name.clone());
    let name = provider
        .or(entry.provider_key.clone())
        .unwrap_or_else(|| "Password".to_owned());
    view! {
        <span class="nowrap">{name}</span>
        <small class="mono">{entry.address.clone()}</small>
    }
    .into_any()
}

fn destination(entry: &SignIn) -> AnyView {
    let application = entry
        .application
        .as_ref()
        .map(|application| application.name.clone());
    let name = application
        .or(entry.client_id.clone())
        .unwrap_or_else(|| "LaborLink".to_owned());
    view! {
        <span class="nowrap">{name}</span>
        <small>{entry.database_key.as_deref().map(database_name)}</small>
    }
    .into_any()
}
