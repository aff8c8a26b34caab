//! Who had access to a database at some moment, and by which change.

use leptos::prelude::*;

use super::{databases_ever, report};
use crate::{
    api::{
        self,
        audit::{Access, AccessOrder, AccessOrderField},
    },
    app::App,
    components::*,
    words::{count, days_from_now, filled, from_input_time, local_time},
};

const ORDERS: [(&str, AccessOrderField); 4] = [
    ("name", AccessOrderField::Name),
    ("member", AccessOrderField::MemberId),
    ("id", AccessOrderField::LaborId),
    ("since", AccessOrderField::Since),
];

#[component]
pub fn AccessPage() -> impl IntoView {
    let app = App::get();
    let [chosen, typed] = ["database", "at"].map(|name| app.param(name));

    // The first is the default, which is a blank in the address.
    let databases = databases_ever();
    let choices = move || {
        let mut choices = databases.get();
        choices.iter_mut().take(1).for_each(|(key, _)| key.clear());
        choices
    };
    let first = move || {
        app.databases
            .with_untracked(|all| Some(all.first()?.key.clone()))
    };
    let database = move || filled(chosen.get()).or_else(first).unwrap_or_default();
    let name = move || {
        let known = databases
            .get()
            .into_iter()
            .find(|(key, _)| *key == database());
        known.map_or_else(database, |(_, name)| name)
    };
    let given = move || filled(typed.get()).and_then(|text| from_input_time(&text));
    let moment = move || given().unwrap_or_else(|| days_from_now(0));

    let place = Place::new(app, "member");
    let access = load(move || {
        let (field, descending) = place
            .order(&ORDERS)
            .unwrap_or((AccessOrderField::MemberId, false));
        let order = AccessOrder { field, descending };
        api::audit::access_at(database(), moment(), order, place.slice())
    });
    let list = show(access, move |page| {
        let total = page.total_count;
        let answer = move || {
            let name = name();
            match given() {
                Some(at) if at.0 > days_from_now(0).0 => format!(
                    "If nothing changes, {} will have access to {name} on {}.",
                    count(total, "User"),
                    local_time(&at)
                ),
                Some(at) => format!(
                    "{} had access to {name} on {}.",
                    count(total, "User"),
                    local_time(&at)
                ),
                None => format!("{} with access to {name} now.", count(total, "User")),
            }
        };
        let columns = [
            Column::sortable("Who", "name"),
            Column::sortable("Member", "member"),
            Column::sortable("Labor ID", "id"),
            Column::sortable("Since", "since"),
            "By".into(),
        ];
        let table = Table::new(columns, page.nodes.iter().map(row)).sorted(place);
        let extent = Extent::of(&page.nodes, &page.page_info).among(total, "User");
        view! {
            <p class="note lead">
                <strong>{answer}</strong>
                <span>{page.caveat}</span>
            </p>
            {place.pages(extent, table.view(), ().into_any())}
        }
    });

    let filters = (
        move || filter_choice("database", "Database", choices()),
        filter_field("at", "At", "datetime-local"),
    );
    let csv = move || api::audit::export_access(database(), moment());
    report(
        "Who had access",
        "At any moment, and by which change.",
        "access.csv",
        csv,
        filters,
        list,
    )
}

fn row(access: &Access) -> [AnyView; 5] {
    let change = access.granted_by.as_ref().map(|change| {
        view! {
            {change.plan.summary.clone()}
            <small>
                {change.actor.name.clone()}
                {change.reason.as_ref().map(|reason| format!(" · “{reason}”"))}
            </small>
        }
    });
    [
        view! {
            {user_link(access.member_id, &access.name)}
            <small>{access.email.as_deref().map(address_text)}</small>
        }
        .into_any(),
        mono(access.member_id.to_string()),
        mono(&access.labor_id),
        when(&access.since),
        change.into_any(),
    ]
}
