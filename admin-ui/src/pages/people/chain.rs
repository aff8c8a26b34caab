//! The picture of a person: logins → User → one Labor for each database.

use leptos::prelude::*;

use super::person_dialogs::{add_login, link_labor, move_login};
use crate::{
    api::{
        self,
        databases::Database,
        people::{Link, LinkState, Login, LoginKey, User},
    },
    app::App,
    components::*,
    pages::sign_in::invite,
};

pub fn chain(app: App, user: &User, editable: Option<StoredValue<User>>) -> AnyView {
    let node = |class: &'static str, content: AnyView| {
        view! {
            <li>
                <div class=format!("node {class}")>{content}</div>
            </li>
        }
    };
    let mut logins: Vec<_> = user
        .logins()
        .iter()
        .map(|login| node("", login_node(app, login, editable)))
        .collect();
    if user.has_password == Some(true) {
        logins.push(node("", password_node(app, user, editable)));
    }
    if user.has_second_factor == Some(true) {
        logins.push(node("", second_factor_node(app, editable)));
    }
    if logins.is_empty() {
        logins.push(node(
            "missing",
            view! {
                <strong>"No login"</strong>
                <small>"They cannot sign in as this User."</small>
            }
            .into_any(),
        ));
    }
    let mut links = user.links.clone();
    links.sort_by_key(|link| link.database.purpose);
    let class = |link: &Link| match link.target.state {
        LinkState::Broken => "broken",
        LinkState::Suspended => "missing",
        _ => "",
    };
    let mut labors: Vec<_> = links
        .iter()
        .map(|link| node(class(link), labor_node(app, link, editable)))
        .collect();
    if labors.is_empty() {
        labors.push(node(
            "missing",
            view! {
                <strong>"No Labor"</strong>
                <small>"They have no database."</small>
            }
            .into_any(),
        ));
    }
    for database in user.withheld_databases.iter().flatten() {
        labors.push(node("missing", withheld_node(app, database, editable)));
    }

    let more_logins = editable.map(|user| {
        (
            button("plain", "Add login", move || {
                add_login(app, user.get_value())
            }),
            button("plain", "Password link", move || {
                invite(app, user.get_value())
            }),
        )
    });
    let more_labors = editable.map(|user| {
        button("plain", "Link a Labor", move || {
            link_labor(app, user.get_value(), None)
        })
    });
    view! {
        <section class="chain panel" aria-label="Logins, User and labors">
            <div class="chain-head logins">
                <h2>"Logins"</h2>
                <div>{more_logins}</div>
            </div>
            <ul class="logins">{logins}</ul>
            <div class="chain-head user">
                <h2>"User"</h2>
            </div>
            <div class="centre">
                <div class="node" class:off=!user.active>
                    <strong>{user.name.clone()}</strong>
                    <small>"Member "{user.member_id}</small>
                    <small>"Last sign-in: "{when_or_never(&user.last_sign_in_at)}</small>
                    <small class="mono guid" title="User GUID">
                        {user.user_guid.clone()}
                    </small>
                </div>
            </div>
            <div class="chain-head labors">
                <h2>"Labors"</h2>
                {more_labors}
            </div>
            <ul class="labors">{labors}</ul>
        </section>
    }
    .into_any()
}

fn password_node(app: App, user: &User, editable: Option<StoredValue<User>>) -> AnyView {
    let actions = editable.map(|user| {
        let remove =
            move || app.review("Remove", api::sign_in::remove_password(user.get_value().id));
        view! { <div class="node-actions">{button("plain danger", "Remove", remove)}</div> }
    });
    view! {
        <strong>"Password"</strong>
        <small>{user.email.as_deref().map(address_text)}</small>
        {actions}
    }
    .into_any()
}

fn second_factor_node(app: App, editable: Option<StoredValue<User>>) -> AnyView {
    let actions = editable.map(|user| {
        let remove = move || {
            app.review(
                "Remove",
                api::sign_in::remove_second_factor(user.get_value().id),
            )
        };
        view! { <div class="node-actions">{button("plain danger", "Remove", remove)}</div> }
    });
    view! {
        <strong>"Second factor"</strong>
        <small>"Their password takes a code from an app too."</small>
        {actions}
    }
    .into_any()
}

fn login_node(app: App, login: &Login, editable: Option<StoredValue<User>>) -> AnyView {
    let key = StoredValue::new(LoginKey {
        provider: login.provider.key.clone(),
        subject: login.subject.clone(),
    });
    let actions = editable.map(|user| {
        let hand_over = move || move_login(app, user.get_value(), key.get_value());
        let remove = move || {
            let action = api::people::remove_external_login(key.get_value());
            app.review("Remove", action);
        };
        view! {
            <div class="node-actions">
                {button("plain", "Move", hand_over)} {button("plain danger", "Remove", remove)}
            </div>
        }
    });
    view! {
        <div class="row apart">
            <strong>{login.provider.name.clone()}</strong>
            {(!login.provider.enabled).then(|| badge("warn", "Switched off"))}
        </div>
        <small class="mono">{address_text(&login.subject)}</small>
        <small>"Last sign-in: "{when_or_never(&login.last_sign_in_at)}</small>
        {actions}
    }
    .into_any()
}

fn labor_node(app: App, link: &Link, editable: Option<StoredValue<User>>) -> AnyView {
    let database = StoredValue::new(link.database.key.clone());
    let target = &link.target;
    let remembered = target.remembered_labor_id.clone().unwrap_or_default();
    let (status, what, about) = match (&target.labor, target.state) {
        (Some(labor), LinkState::Suspended) => (
            Some(badge("warn", "Suspended")),
            labor_link(labor),
            "They left the group that gives it. The Labor stays theirs, in case they rejoin."
                .to_owned(),
        ),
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
        (None, LinkState::AwaitingApproval) => (
            Some(badge("warn", "Awaits approval")),
            "No Labor yet".into_any(),
            String::new(),
        ),
        (None, _) => (
            Some(badge("warn", "Database is down")),
            mono(remembered),
            "It cannot be checked just now.".to_owned(),
        ),
    };
    let actions = editable.map(|user| {
        let relink = move || link_labor(app, user.get_value(), Some(database.get_value()));
        let suspended = target
            .labor
            .clone()
            .filter(|_| target.state == LinkState::Suspended);
        let give_back = suspended.map(|labor| {
            button("plain", "Give back", move || {
                let action = api::people::link_user(user.get_value().id, labor.id.clone(), false);
                app.review("Give back", action);
            })
        });
        let follow = target
            .by_hand
            .then(|| follow_rules(app, user, database.get_value()));
        let unlink = move || {
            let action = api::people::unlink_user(user.get_value().id, database.get_value(), true);
            app.review("Unlink", action);
        };
        view! {
            <div class="node-actions">
                {give_back} {follow} {button("plain", "Relink", relink)}
                {button("plain danger", "Unlink", unlink)}
            </div>
        }
    });
    view! {
        <div class="row apart">
            <strong>{link.database.name.clone()}</strong>
            <span class="chips">{target.by_hand.then(|| badge("", "Given by hand"))} {status}</span>
        </div>
        <div>{what}</div>
        <small>{about}</small>
        {actions}
    }
    .into_any()
}

fn withheld_node(app: App, database: &Database, editable: Option<StoredValue<User>>) -> AnyView {
    let actions = editable.map(|user| {
        view! { <div class="node-actions">{follow_rules(app, user, database.key.clone())}</div> }
    });
    view! {
        <div class="row apart">
            <strong>{database.name.clone()}</strong>
            {badge("", "Taken by hand")}
        </div>
        <small>"No group gives it back."</small>
        {actions}
    }
    .into_any()
}

fn follow_rules(app: App, user: StoredValue<User>, database: String) -> AnyView {
    button("plain", "Leave to the rules", move || {
        let action = api::people::follow_access_rules(user.get_value().id, database.clone());
        app.review("Leave to the rules", action);
    })
}
