//! What is wrong with the data, and the buttons that mend it.

use std::collections::BTreeSet;

use leptos::prelude::*;

use super::history::{dropped_changes, pending_changes};
use crate::{
    api::{
        self,
        health::{Finding, FindingPage},
    },
    app::App,
    components::*,
};

#[component]
pub fn Health() -> impl IntoView {
    let app = App::get();
    let place = Place::new(app, "");
    let findings = load(move || api::health::findings(place.slice()));
    let list = show(findings, move |page| finding_list(app, place, page));
    page(
        "Health",
        "Every User and Labor, checked just now.",
        button("", "Check again", move || app.changed.notify()),
        (pending_changes(app), list, dropped_changes()),
    )
}

fn finding_list(app: App, place: Place, page: FindingPage) -> AnyView {
    let nothing = empty(
        "Everything holds",
        "Every link leads to its own Labor, and no email will refuse a sign-in.",
    );
    let broken = page
        .nodes
        .iter()
        .filter(|finding| finding.code == "BROKEN_LINK")
        .filter_map(|finding| finding.database.clone());
    let relink = |(key, name): (String, String)| {
        let question = format!(
            "Was {name} replaced by a copy of another database? Its links can be mended by GUID, \
             and then by Labor ID."
        );
        let mend = button("", format!("Relink {name}"), move || {
            app.review("Relink", api::databases::relink_database(key.clone()))
        });
        view! {
            <div class="note warn row apart">
                <span>{question}</span>
                {mend}
            </div>
        }
    };
    let copies = broken
        .map(|database| (database.key, database.name))
        .collect::<BTreeSet<_>>()
        .into_iter()
        .map(relink)
        .collect_view();
    let repairable = page.nodes.iter().any(|finding| finding.repairable);
    let repair = repairable.then(|| {
        let mend = button("primary", "Repair", move || {
            app.review("Repair", api::health::repair())
        });
        view! {
            <div class="note row apart">
                <span>"Some of this can be repaired without guessing who anyone is."</span>
                {mend}
            </div>
        }
    });
    // Pending changes have a panel of their own.
    let rows: Vec<_> = page
        .nodes
        .iter()
        .filter(|finding| finding.code != "CHANGE_PENDING")
        .map(|finding| row(app, finding))
        .collect();
    let rows = (!rows.is_empty()).then(|| table(["Finding", "What is wrong", "Go to"], rows));
    let extent = Extent::of(&page.nodes, &page.page_info).among(page.total_count, "finding");
    (
        copies,
        repair,
        place.pages(extent, rows.into_any(), nothing),
    )
        .into_any()
}

fn row(app: App, finding: &Finding) -> [AnyView; 3] {
    let name = match finding.code.as_str() {
        "NO_DATABASE" => "No database",
        "BROKEN_LINK" => "Broken link",
        "COLUMNS_DISAGREE" => "Columns disagree",
        "DATABASE_UNAVAILABLE" => "Database is down",
        "LEFT_BEHIND" => "Left behind",
        "DUPLICATE_LABOR_ID" => "Repeated Labor ID",
        "MISSPELLED_LOGIN" => "Misspelled login",
        "UNREADABLE_VALUE" => "Unreadable value",
        _ => "Shared email",
    };
    let users = finding
        .users_in_question
        .iter()
        .flatten()
        .map(|user| user_link(user.member_id, &user.name));
    let links = users
        .chain(finding.labors_in_question.iter().map(labor_link))
        .take(5)
        .map(|link| view! { <div class="nowrap">{link}</div> });
    let merge = match finding.users_in_question.as_deref() {
        Some([original, twin]) if finding.code == "MISSPELLED_LOGIN" => {
            let action = api::people::merge_users(original.id.clone(), twin.id.clone(), None);
            Some(button("", "Merge the two", move || {
                app.review("Merge", action.clone())
            }))
        }
        _ => None,
    };
    let tone = if finding.breaks_invariant {
        "bad"
    } else {
        "warn"
    };
    [
        badge(tone, name),
        finding.message.clone().into_any(),
        (links.collect_view(), merge).into_any(),
    ]
}
