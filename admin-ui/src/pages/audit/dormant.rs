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
    pages::people::selected_users,
    words::count,
};

const USUAL_DAYS: i32 = 90;

#[component]
pub fn DormantPage() -> impl IntoView {
    let app = App::get();
    let typed = app.param("days");
    let days = move || typed.get().parse().unwrap_or(USUAL_DAYS);

    let filter = Memo::new(move |_| UserFilter {
        active: Some(true),
        not_signed_in_for_days: Some(days()),
        ..UserFilter::default()
    });
    let place = Place::new(app, "member");
    let selection = Selection::within(app, filter);
    let users = load(move || {
        let page = api::people::users(filter.get(), user_order(place), place.slice());
        selection.among(page, |page| page.total_count)
    });
    let selected = selected_users(app, filter, selection);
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
        let users = UserList {
            place,
            selection: Some(selection),
            action: Some(offboard_button),
        };
        view! {
            <p class="note lead">
                <strong>{answer}</strong>
                <span>"Someone who has never signed in counts from when their User was made."</span>
            </p>
            {users.view(&page, ().into_any())}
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
        (selected, list).into_any(),
    )
}

fn offboard_button(user: &User) -> AnyView {
    let app = App::get();
    let id = user.id.clone();
    let offboard = move || app.review("Offboard", api::people::offboard_user(id.clone()));
    let may_offboard = user.role.is_none() || app.is(Role::Admin);
    may_offboard
        .then(|| button("plain danger", "Offboard", offboard))
        .into_any()
}
