//! One Labor: its details, its User and its history.

use leptos::prelude::*;

use super::{
    forecast::forecast,
    labor_form::{DETAILS, edit_labor},
    merge::merge_labors,
};
use crate::{
    api::{
        self, Fault,
        history::ChangeFilter,
        people::{Labor, LaborFilter, Role, UpdateLaborInput, UserKey},
    },
    app::{App, address},
    components::*,
    pages::segment,
};

#[component]
pub fn LaborPage() -> impl IntoView {
    let app = App::get();
    let database = segment("database");
    let key = segment("key");
    let labor = load(move || {
        let filter = LaborFilter {
            labor_pks: Some(key.get().parse().into_iter().collect()),
            ..LaborFilter::default()
        };
        let found = api::people::labors(database.get(), filter, None, api::Slice::first(1));
        async { found.await?.nodes.pop().ok_or_else(Fault::nothing) }
    });
    show(labor, move |labor| {
        let list = address("/admin/labors", &[("database", &labor.database.key)]);
        let about = view! {
            <span>
                "Labor "{mono(&labor.labor_id)}" in "<a href=list>{labor.database.name.clone()}</a>
            </span>
            {labor_badge(&labor)}
        };
        let mut details = labor_details(&labor, &DETAILS);
        details.push(("Work", work_in_words(&labor).into_any()));
        let details = facts(details);
        let history = history_panel(ChangeFilter {
            labor: Some(labor.id.clone()),

            ..ChangeFilter::default()
        });
        let body = view! {
            <div class="columns">{panel("Details", (), details)}{whose(app, &labor)}</div>
            {history}
        };
        let buttons = app
            .is(Role::Support)
            .then(|| actions(app, StoredValue::new(labor.clone())));
        page(&labor.name, about, buttons, body)
    })
}

fn actions(app: App, labor: StoredValue<Labor>) -> AnyView {
    let Labor {
        active, database, ..
    } = labor.get_value();
    let verb = if active { "Deactivate" } else { "Reactivate" };
    let toggle = move || {
        let input = UpdateLaborInput {
            active: Some(!active),
            ..Default::default()
        };
        let action = api::people::update_labor(labor.get_value().id, input);
        app.review(verb, action)
    };
    let list = address("/admin/labors", &[("database", &database.key)]);
    let delete = move || {
        let list = list.clone();
        let action = api::people::delete_labor(labor.get_value().id);
        app.review_then("Delete", action, move |_| app.go(&list));
    };
    let with_another =
        move |title: &'static str, start: fn(&Labor) -> &str, then: fn(App, Labor, Labor)| {
            let labor = labor.get_value();
            app.open(title, move || {
                let own = labor.clone();
                let database = Some(labor.database.key.clone());
                labor_picker(database, start(&labor), move |other| {
                    then(app, own.clone(), other)
                })
            });
        };
    let swap =
        |app: App, a: Labor, b: Labor| app.review("Swap", api::people::swap_labors(a.id, b.id));
    let edit = move || edit_labor(app, labor.get_value());
    let merge = move || {
        with_another(
            "Which Labor is the same person?",
            |labor| &labor.name,
            merge_labors,
        )
    };
    let swap_users = move || with_another("Swap Users with which Labor?", |_| "", swap);
    let allows = database.allows;
    let buttons = (
        allows.editing.then(|| button("", "Edit", edit)),
        allows.editing.then(|| button("", "Merge", merge)),
        button("", "Swap Users", swap_users),
        allows.deactivating.then(|| button("", verb, toggle)),
        allows.deleting.then(|| button("danger", "Delete", delete)),
    );
    buttons.into_any()
}

/// As the Labor's own User, if they have a login. Anyone else with that email would be refused.
fn simulate(labor: &Labor) -> AnyView {
    let labor = labor.clone();
    let member_id = labor.user.as_ref().map(|user| user.member_id);
    let user = load(move || async move {
        match member_id {
            Some(_) => api::people::user(UserKey { member_id }).await.map(Some),
            None => Ok(None),
        }
    });
    let link = move || {
        let user = user.get()?.ok()?;
        let login = user.as_ref().and_then(|user| {
            user.logins()
                .iter()
                .max_by_key(|login| login.provider.enabled)
        });
        let simulator = match (&user, login) {
            (Some(user), Some(login)) => address(
                "/admin/simulator",
                &[
                    ("provider", &login.provider.key),
                    ("subject", &login.subject),
                    ("email", user.email.as_deref().unwrap_or_default()),
                    ("name", &user.name),
                ],
            ),
            // The simulator plays a provider's sign-in, and they have none to make.
            (Some(user), None) if user.has_password == Some(true) => return None,
            _ => address(
                "/admin/simulator",
                &[
                    ("email", labor.email.as_deref().unwrap_or_default()),
                    ("name", &labor.name),
                ],
            ),
        };
        Some(view! { <a href=simulator>"Simulate a sign-in"</a> })
    };
    link.into_any()
}

fn whose(app: App, labor: &Labor) -> AnyView {
    let simulate = app.is(Role::Support).then(|| simulate(labor));
    let Some(user) = &labor.user else {
        let chosen = labor.clone();
        let link = move || {
            let Labor { id, name, .. } = chosen.clone();
            app.open("Whose Labor is it?", move || {
                let id = id.clone();
                user_picker(&name, None, move |user| {
                    app.review("Link", api::people::link_user(user.id, id.clone(), false))
                })
            });
        };
        let next = app.is(Role::Support).then(|| {
            let unchanged = Memo::new(|_| UpdateLaborInput::default());
            view! {
                {forecast(labor.database.key.clone(), Some(labor.id.clone()), unchanged)}
                <div class="row">{button("", "Link a User", link)}</div>
            }
        });
        return panel("No User yet", simulate, next);
    };
    let name = (
        user_link(user.member_id, &user.name),
        " ",
        user_badges(user.active, None),
    )
        .into_any();
    let about = facts(vec![
        ("Name", name),
        ("Member ID", mono(user.member_id.to_string())),
        ("Email", email_or_dash(&user.email)),
        ("Last sign-in", when_or_never(&user.last_sign_in_at)),
    ]);
    panel("User", simulate, about)
}
