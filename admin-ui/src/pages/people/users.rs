//! The list of Users.

use leptos::prelude::*;

use super::{many_users::selected_users, person_dialogs::new_user};
use crate::{
    api::{
        self,
        people::{Role, UserFilter},
    },
    app::App,
    components::*,
    words::{days_from_now, filled},
};

const VIEWS: [(&str, &str); 4] = [
    ("", "All"),
    ("active", "Active"),
    ("disabled", "Disabled"),
    ("staff", "Staff"),
];
const SIGN_INS: [(&str, &str); 6] = [
    ("", "Any last sign-in"),
    ("within-7", "In the last 7 days"),
    ("within-30", "In the last 30 days"),
    ("not-for-30", "Not for 30 days"),
    ("not-for-90", "Not for 90 days"),
    ("never", "Never signed in"),
];
const ENDS: [(&str, &str); 5] = [
    ("", "Any end date"),
    ("within-30", "Ends within 30 days"),
    ("past", "Has ended"),
    ("any", "Has an end date"),
    ("none", "No end date"),
];

#[component]
pub fn Users() -> impl IntoView {
    let app = App::get();
    let filter = filter_in_address(app);
    let place = Place::new(app, "member");
    let selection = Selection::within(app, filter);
    let users = load(move || {
        let page = api::people::users(filter.get(), user_order(place), place.slice());
        selection.among(page, |page| page.total_count)
    });
    let list = show(users, move |page| {
        let nothing = empty(
            "No User matches",
            "A User is made at a person's first sign-in. Try another search or filter.",
        );
        UserList {
            selection: Some(selection),
            ..UserList::at(place)
        }
        .view(&page, nothing)
    });
    let selected = selected_users(app, filter, selection);

    let bar = view! {
        <div class="toolbar">
            {filter_box("Name, email, subject or Member ID")}
            {tabs("show", "Filter", app.param("show").into(), pairs(&VIEWS))}
            {app.is(Role::Support).then(provider_filter)} {database_filter()}
            {filter_choice("sign-in", "Last sign-in", pairs(&SIGN_INS))}
            {filter_choice("end", "End date", pairs(&ENDS))}
        </div>
    };
    let export = move || app.download("users.csv".into(), api::files::export_users(filter.get()));
    let actions = (
        app.is(Role::Admin).then(|| button("", "Export", export)),
        app.is(Role::Support)
            .then(|| button("primary", "New User", move || new_user(app))),
    );
    page(
        "Users",
        "The accounts that people sign in with.",
        actions,
        (bar, selected, list),
    )
}

fn filter_in_address(app: App) -> Memo<UserFilter> {
    let [search, view, provider, database, sign_in, end] =
        ["q", "show", "provider", "database", "sign-in", "end"].map(|name| app.param(name));
    Memo::new(move |_| {
        let (view, sign_in, end) = (view.get(), sign_in.get(), end.get());
        let ends_within = days_after("within-", &end);
        UserFilter {
            search: filled(search.get()),
            provider: filled(provider.get()),
            database: filled(database.get()),
            active: ["active", "disabled"]
                .contains(&&*view)
                .then_some(view == "active"),
            staff: (view == "staff").then_some(true),
            has_signed_in: (sign_in == "never").then_some(false),
            signed_in_since: days_after("within-", &sign_in).map(|days| days_from_now(-days)),
            not_signed_in_for_days: days_after("not-for-", &sign_in),
            has_end_date: ["any", "none"].contains(&&*end).then_some(end == "any"),
            ends_after: ends_within.map(|_| days_from_now(0)),
            ends_by: ends_within
                .or((end == "past").then_some(0))
                .map(days_from_now),
            ..UserFilter::default()
        }
    })
}

/// The 30 of `within-30`.
fn days_after(prefix: &str, text: &str) -> Option<i32> {
    let days: u16 = text.strip_prefix(prefix)?.parse().ok()?;
    Some(days.into())
}
