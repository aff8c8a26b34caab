use leptos::prelude::*;

use super::{
    labor_form::{DETAILS, edit_labor, forecast},
    merge::merge_labors,
    segment,
};
use crate::{
    api::{ChangeFilter, Fault, Labor, LaborFilter, Role, UpdateLaborInput, UserKey, change, query},
    app::{App, address},
    components::*,
};

#[component]
pub fn LaborPage() -> impl IntoView {
    let (app, database, key) = (App::get(), segment("database"), segment("key"));
    let labor = load(move || {
        let filter = LaborFilter {
            labor_pks: Some(key.get().parse().into_iter().collect()),
            ..LaborFilter::default()
        };
        let found = query::labors(database.get(), filter, 1, None);
        async { found.await?.nodes.pop().ok_or_else(Fault::nothing) }
    });
    show(labor, move |labor| {
        let list = address("/admin/labors", &[("database", &labor.database.key)]);
        let about = view! { <span>"Labor "{mono(&labor.labor_id)}" in "<a href=list>{labor.database.name.clone()}</a></span>{labor_badge(&labor)} };
        let mut details = labor_details(&labor, &DETAILS);
        details.push(("Work", work_in_words(&labor).into_any()));
        let details = facts(details);
        let history = history_panel(ChangeFilter { labor: Some(labor.id.clone()), user: None });
        let body =
            view! { <div class="columns">{panel("Details", (), details)}{whose(app, &labor)}</div>{history} };
        page(
            &labor.name,
            about,
            app.is(Role::Support).then(|| actions(app, StoredValue::new(labor.clone()))),
            body,
        )
    })
}

fn actions(app: App, labor: StoredValue<Labor>) -> AnyView {
    let Labor { active, database, .. } = labor.get_value();
    let verb = if active { "Deactivate" } else { "Reactivate" };
    let toggle = move || {
        app.review(
            verb,
            change::update_labor(
                labor.get_value().id,
                UpdateLaborInput { active: Some(!active), ..Default::default() },
            ),
        )
    };
    let list = address("/admin/labors", &[("database", &database.key)]);
    let delete = move || {
        let list = list.clone();
        app.review_then("Delete", change::delete_labor(labor.get_value().id), move |_| app.go(&list));
    };
    let with_another = move |title: &'static str, start: fn(&Labor) -> &str, then: fn(App, Labor, Labor)| {
        let labor = labor.get_value();
        app.open(title, move || {
            let own = labor.clone();
            labor_picker(Some(labor.database.key.clone()), start(&labor), move |other| {
                then(app, own.clone(), other)
            })
        });
    };
    let swap = |app: App, a: Labor, b: Labor| app.review("Swap", change::swap_labors(a.id, b.id));
    (
        database.allows.editing.then(|| button("", "Edit", move || edit_labor(app, labor.get_value()))),
        database.allows.editing.then(|| {
            button("", "Merge", move || {
                with_another("Which Labor is the same person?", |labor| &labor.name, merge_labors)
            })
        }),
        button("", "Swap Users", move || with_another("Swap Users with which Labor?", |_| "", swap)),
        database.allows.deactivating.then(|| button("", verb, toggle)),
        database.allows.deleting.then(|| button("danger", "Delete", delete)),
    )
        .into_any()
}

/// As the Labor's own User, if they have a login. Anyone else with that email would be refused.
fn simulate(labor: &Labor) -> AnyView {
    let (labor, member_id) = (labor.clone(), labor.user.as_ref().map(|user| user.member_id));
    let user = load(move || async move {
        match member_id {
            Some(_) => query::user(UserKey { member_id }).await.map(Some),
            None => Ok(None),
        }
    });
    let link = move || {
        let user = user.get()?.ok()?;
        let login =
            user.as_ref().and_then(|user| user.logins().iter().max_by_key(|login| login.provider.enabled));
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
                &[("email", labor.email.as_deref().unwrap_or_default()), ("name", &labor.name)],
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
                    app.review("Link", change::link_user(user.id, id.clone(), false))
                })
            });
        };
        let next = app.is(Role::Support).then(|| {
            let unchanged = Memo::new(|_| UpdateLaborInput::default());
            view! { {forecast(labor.database.key.clone(), Some(labor.id.clone()), unchanged)}<div class="row">{button("", "Link a User", link)}</div> }
        });
        return panel("No User yet", simulate, next);
    };
    let about = facts(vec![
        ("Name", (user_link(user.member_id, &user.name), " ", user_badges(user.active, None)).into_any()),
        ("Member ID", mono(user.member_id.to_string())),
        ("Email", email_or_dash(&user.email)),
        ("Last sign-in", when_or_never(&user.last_sign_in_at)),
    ]);
    panel("User", simulate, about)
}
