//! A person: logins → User → one Labor for each database, and their history.

use leptos::prelude::*;

use super::{merge::merge_users, person_dialogs as dialogs, segment};
use crate::{
    api::{
        ChangeFilter, Container, LinkState, Login, LoginKey, Role, UpdateUserInput, User, UserKey, change,
        query,
    },
    app::App,
    components::*,
};

#[component]
pub fn PersonPage() -> impl IntoView {
    let (app, member) = (App::get(), segment("member"));
    let user = load(move || query::user(UserKey { member_id: Some(member.get().parse().unwrap_or(0)) }));
    show(user, move |user| {
        let needed = if user.role.is_some() { Role::Admin } else { Role::Support };
        // Present for whoever may change this person.
        let editable = app.is(needed).then(|| StoredValue::new(user.clone()));
        let about = view! { <span>"Member "{user.member_id}{user.email.as_ref().map(|email| format!(" · {email}"))}</span>{user_badges(user.active, user.role)} };
        let body = (
            chain(app, &user, editable),
            history_panel(ChangeFilter { user: Some(user.id.clone()), labor: None }),
        );
        page(&user.name, about, editable.map(|user| actions(app, user)), body)
    })
}

fn actions(app: App, user: StoredValue<User>) -> AnyView {
    let active = user.get_value().active;
    let verb = if active { "Disable" } else { "Enable" };
    let toggle = move || {
        app.review(
            verb,
            change::update_user(
                user.get_value().id,
                UpdateUserInput { active: Some(!active), ..Default::default() },
            ),
        )
    };
    let merge = move || {
        let user = user.get_value();
        app.open("Which User is the same person?", move || {
            let own = user.clone();
            user_picker(&user.name, Some(user.member_id), move |other| merge_users(app, own.clone(), other))
        });
    };
    (
        button("", "Edit", move || dialogs::edit(app, user.get_value())),
        app.is(Role::Admin).then(|| button("", "Set role", move || dialogs::set_role(app, user.get_value()))),
        button("", "Merge", merge),
        button(if active { "danger" } else { "" }, verb, toggle),
    )
        .into_any()
}

fn chain(app: App, user: &User, editable: Option<StoredValue<User>>) -> AnyView {
    let node = |class: &'static str, content: AnyView| view! { <li><div class=format!("node {class}")>{content}</div></li> };
    let mut logins: Vec<_> =
        user.logins().iter().map(|login| node("", login_node(app, login, editable))).collect();
    if user.has_password == Some(true) {
        logins.push(node("", password_node(app, user, editable)));
    }
    if logins.is_empty() {
        logins.push(node(
            "missing",
            view! { <strong>"No login"</strong><small>"They cannot sign in as this User."</small> }
                .into_any(),
        ));
    }
    let mut containers = user.containers.clone();
    containers.sort_by_key(|container| container.database.purpose);
    let class =
        |container: &Container| if container.resource.state == LinkState::Broken { "broken" } else { "" };
    let mut labors: Vec<_> = containers
        .iter()
        .map(|container| node(class(container), labor_node(app, container, editable)))
        .collect();
    if labors.is_empty() {
        labors.push(node(
            "missing",
            view! { <strong>"No Labor"</strong><small>"They have no database."</small> }.into_any(),
        ));
    }
    let more_logins = editable.map(|user| {
        (
            button("plain", "Add login", move || dialogs::add_login(app, user.get_value())),
            button("plain", "Password link", move || dialogs::invite(app, user.get_value())),
        )
    });
    let more_labors = editable
        .map(|user| button("plain", "Link a Labor", move || dialogs::link(app, user.get_value(), None)));
    view! {
        <section class="chain panel" aria-label="Logins, User and labors">
            <div class="chain-head logins"><h2>"Logins"</h2><div>{more_logins}</div></div>
            <ul class="logins">{logins}</ul>
            <div class="chain-head user"><h2>"User"</h2></div>
            <div class="centre">
                <div class="node" class:off=!user.active>
                    <strong>{user.name.clone()}</strong>
                    <small>"Member "{user.member_id}</small>
                    <small>"Last sign-in: "{when_or_never(&user.last_sign_in_at)}</small>
                    <small class="mono guid" title="User GUID">{user.user_guid.clone()}</small>
                </div>
            </div>
            <div class="chain-head labors"><h2>"Labors"</h2>{more_labors}</div>
            <ul class="labors">{labors}</ul>
        </section>
    }
    .into_any()
}

fn password_node(app: App, user: &User, editable: Option<StoredValue<User>>) -> AnyView {
    let actions = editable.map(|user| {
        let remove = move || app.review("Remove", change::remove_password(user.get_value().id));
        view! { <div class="node-actions">{button("plain danger", "Remove", remove)}</div> }
    });
    view! { <strong>"Password"</strong><small>{user.email.as_deref().map(address_text)}</small>{actions} }
        .into_any()
}

fn login_node(app: App, login: &Login, editable: Option<StoredValue<User>>) -> AnyView {
    let key =
        StoredValue::new(LoginKey { provider: login.provider.key.clone(), subject: login.subject.clone() });
    let actions = editable.map(|user| {
        view! {
            <div class="node-actions">
                {button("plain", "Move", move || dialogs::move_login(app, user.get_value(), key.get_value()))}
                {button("plain danger", "Remove", move || app.review("Remove", change::remove_external_login(key.get_value())))}
            </div>
        }
    });
    view! {
        <div class="row apart"><strong>{login.provider.name.clone()}</strong>{(!login.provider.enabled).then(|| badge("warn", "Switched off"))}</div>
        <small class="mono">{address_text(&login.subject)}</small>
        <small>"Last sign-in: "{when_or_never(&login.last_sign_in_at)}</small>
        {actions}
    }
    .into_any()
}

fn labor_node(app: App, container: &Container, editable: Option<StoredValue<User>>) -> AnyView {
    let (database, link) = (StoredValue::new(container.database.key.clone()), &container.resource);
    let remembered = link.remembered_labor_id.clone().unwrap_or_default();
    let (status, what, about) = match (&link.labor, link.state) {
        (Some(labor), _) => (
            (!labor.active).then(|| badge("bad", "Inactive")),
            labor_link(labor),
            work_total([labor], Some("work record")),
        ),
        (None, LinkState::Broken) => (
            Some(badge("bad", "Broken link")),
            mono(remembered),
            "That row is gone, or is now someone else.".to_owned(),
        ),
        (None, LinkState::AwaitingApproval) => {
            (Some(badge("warn", "Awaits approval")), "No Labor yet".into_any(), String::new())
        }
        (None, _) => (
            Some(badge("warn", "Database is down")),
            mono(remembered),
            "It cannot be checked just now.".to_owned(),
        ),
    };
    let actions = editable.map(|user| {
        view! {
            <div class="node-actions">
                {button("plain", "Relink", move || dialogs::link(app, user.get_value(), Some(database.get_value())))}
                {button("plain danger", "Unlink", move || app.review("Unlink", change::unlink_user(user.get_value().id, database.get_value(), true)))}
            </div>
        }
    });
    view! { <div class="row apart"><strong>{container.database.name.clone()}</strong>{status}</div><div>{what}</div><small>{about}</small>{actions} }.into_any()
}
