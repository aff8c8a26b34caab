//! Who could sign in, and has not for a long time.

use leptos::prelude::*;

use super::report;
use crate::{
    api::{
        self,
        people::{Role, User, UserFilter},
    },
    app::App,
    components::*,
    words::{count, filled},
};

const USUAL_DAYS: i32 = 90;

#[component]
pub fn DormantPage() -> impl IntoView {
    let app = App::get();
    let [typed, after] = ["days", "after"].map(|name| app.param(name));
    let days = move || typed.get().parse().unwrap_or(USUAL_DAYS);

    let users = load(move || {
        let filter = UserFilter {
            active: Some(true),
            not_signed_in_for_days: Some(days()),
            ..UserFilter::default()
        };
        api::people::users(filter, 50, filled(after.get()))
    });
    let list = show(users, move |page| {
        let total = page.total_count;
        let answer = move || {
            let verb = if total == 1 { "has" } else { "have" };
            format!(
                "{} {verb} not signed in for {}.",
                count(total, "active User"),
                count(days(), "day")
            )
        };
        let columns = ["Name", "Member", "Labors", "Last sign-in", "Actions"];
        let rows =
            (total > 0).then(|| table(columns, page.nodes.iter().map(|user| row(app, user))));
        view! {
            <p class="note lead">
                <strong>{answer}</strong>
                <span>"Someone who has never signed in counts from when their User was made."</span>
            </p>
            {rows}
            {pager(None, &page.page_info)}
        }
    });

    let choices = [
        ("30", "30 days"),
        ("60", "60 days"),
        ("", "90 days"),
        ("180", "180 days"),
        ("365", "A year"),
    ];
    let filters = (
        tabs("days", "For how long", typed.into(), pairs(&choices)),
        filter_field("days", "Or days", "number"),
    );
    let csv = move || api::audit::export_dormant_users(days());
    report(
        "Not signing in",
        "Who still could, and may have left.",
        "not-signing-in.csv",
        csv,
        filters,
        list,
    )
}

fn row(app: App, user: &User) -> [AnyView; 5] {
    let id = user.id.clone();
    let offboard = move || app.review("Offboard", api::people::offboard_user(id.clone()));
    let may_offboard = user.role.is_none() || app.is(Role::Admin);
    [
        user_cell(user),
        mono(user.member_id.to_string()),
        labors_of(user),
        when_or_never(&user.last_sign_in_at),
        may_offboard
            .then(|| button("plain danger", "Offboard", offboard))
            .into_any(),
    ]
}
