//! One person: their User, with its logins and links, their history and their sign-ins.

use leptos::prelude::*;

use super::{
    chain::chain,
    erase::erase,
    merge::merge_users,
    person_dialogs::{edit_user, set_role},
};
use crate::{
    api::{
        self,
        history::ChangeFilter,
        people::{Role, UpdateUserInput, User, UserKey},
    },
    app::App,
    components::*,
    pages::{audit::sign_ins_panel, segment},
};

#[component]
pub fn PersonPage() -> impl IntoView {
    let app = App::get();
    let member = segment("member");
    let user = load(move || {
        let member_id = Some(member.get().parse().unwrap_or(0));
        api::people::user(UserKey { member_id })
    });
    show(user, move |user| {
        let needed = if user.role.is_some() {
            Role::Admin
        } else {
            Role::Support
        };
        // Present for whoever may change this person.
        let editable = (app.is(needed) && !user.erased).then(|| StoredValue::new(user.clone()));
        let about = view! {
            <span>
                "Member "{user.member_id}{user.email.as_ref().map(|email| format!(" · {email}"))}
            </span>
            {user_badges(user.active, user.role)}
            {end_badge(&user)}
        };
        let filter = ChangeFilter {
            user: Some(user.id.clone()),
            ..ChangeFilter::default()
        };
        let departure = user.disabled_by.as_ref().map(|provider| {
            let sentence = format!(
                "{} has them as a leaver. If they return there, they are enabled here again, \
                 with the same Member ID and labors.",
                provider.name
            );
            note("", sentence)
        });
        let erased = user.erased.then(|| {
            note(
                "",
                "This person was erased. Their Member ID stays, so that the history still adds up. \
                 If they have tried to sign in since, or SCIM has sent them, erase them again.",
            )
        });
        let body = (
            erased,
            departure,
            (!user.erased).then(|| chain(app, &user, editable)),
            history_panel(filter),
            sign_ins_panel(user.id.clone()),
        );
        let again = (user.erased && app.is(Role::Admin)).then(|| {
            let user = user.clone();
            button("danger", "Erase again", move || erase(app, user.clone()))
        });
        let buttons = (editable.map(|user| actions(app, user)), again);
        page(&user.name, about, buttons, body)
    })
}

fn actions(app: App, user: StoredValue<User>) -> AnyView {
    let active = user.get_value().active;
    let verb = if active { "Disable" } else { "Enable" };
    let toggle = move || {
        let input = UpdateUserInput {
            active: Some(!active),
            ..Default::default()
        };
        let action = api::people::update_user(user.get_value().id, input);
        app.review(verb, action)
    };
    let has_access = active || user.get_value().labors().any(|labor| labor.active);
    let offboard = move || app.review("Offboard", api::people::offboard_user(user.get_value().id));
    let merge = move || {
        let user = user.get_value();
        app.open("Which User is the same person?", move || {
            let own = user.clone();
            user_picker(&user.name, Some(user.member_id), move |other| {
                merge_users(app, own.clone(), other)
            })
        });
    };
    (
        button("", "Edit", move || edit_user(app, user.get_value())),
        app.is(Role::Admin)
            .then(|| button("", "Set role", move || set_role(app, user.get_value()))),
        button("", "Merge", merge),
        button("", verb, toggle),
        has_access.then(|| button("danger", "Offboard", offboard)),
        (!active && app.is(Role::Admin))
            .then(|| button("danger", "Erase", move || erase(app, user.get_value()))),
    )
        .into_any()
}
