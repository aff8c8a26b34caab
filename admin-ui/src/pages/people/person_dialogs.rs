//! What can be done to a User.

use leptos::prelude::*;

use crate::{
    api::{
        self, OrNull,
        history::Outcome,
        people::{CreateUserInput, Labor, LoginKey, Role, RoleInput, UpdateUserInput, User},
    },
    app::App,
    components::*,
    pages::sign_in::offer_password_link,
    words::{ROLES, filled, from_input_time, to_input_time},
};

const ROLE_HINT: &str = "A Viewer reads. Support also mends anyone who has no role. An \
                         Administrator may do everything.";

fn role_field(form: Form, role: RwSignal<Option<Role>>) -> AnyView {
    let roles = [(None, "None")]
        .into_iter()
        .chain(ROLES.map(|(role, name)| (Some(role), name)));
    form.field("Role", "input.role")
        .hint(ROLE_HINT)
        .choice(role, roles)
}

pub fn new_user(app: App) {
    app.open("New User", move || {
        let form = Form::new();
        let name = text("");
        let email = text("");
        let role = RwSignal::new(None);
        let labor = RwSignal::new(None::<Labor>);
        let labor_field = move || match (labor.get(), role.with(Option::is_some)) {
            (Some(chosen), _) => view! {
                <div class="note row apart">
                    {labor_link(&chosen)}{button("plain", "Change", move || labor.set(None))}
                </div>
            }
            .into_any(),
            (None, false) => {
                untrack(|| labor_picker(None, "", move |chosen| labor.set(Some(chosen))))
            }
            (None, true) => ().into_any(),
        };
        let about = "For staff, and for people who sign in with a password. Everyone else gets a \
                     User at their first sign-in.";
        let body = view! {
            <p class="quiet">{about}</p>
            <div class="fields">
                {form.field("Name", "input.name").text(name)}
                {form.field("Email", "input.email").text(email)}
            </div>
            {app.is(Role::Admin).then(|| role_field(form, role))}
            {labor_field}
            {form.finish("Create User")}
        };
        form.view(body, move || {
            let labors = labor.get().map(|labor| vec![labor.id]);
            let input = CreateUserInput {
                name: name.get(),
                email: filled(email.get()),
                labors,
                role: role.get(),
            };
            let done = move |outcome: Outcome| {
                outcome
                    .user
                    .iter()
                    .for_each(|user| app.go(&user_path(user.member_id)))
            };
            let action = api::people::create_user(input);
            // A mapped row may have a GUID of the system's own, which this would overwrite.
            if labor.get().is_some_and(|labor| labor.database.mapped) {
                app.review_form_then(form, "Create User", action, done)
            } else {
                app.apply(form, &action, done)
            }
        })
    });
}

pub fn edit_user(app: App, user: User) {
    app.open(format!("Edit {}", user.name), move || {
        let form = Form::new();
        let edits = Edits::new();
        let id = user.id.clone();
        let name = edits.entry("name", user.name.clone());
        let email = edits.entry("email", user.email.clone().unwrap_or_default());
        let end = edits.entry(
            "endsAt",
            user.ends_at.as_ref().map(to_input_time).unwrap_or_default(),
        );
        let hint = "Their provider's name and trusted email replace these at their next sign-in.";
        let body = (
            form.field("Name", "input.name").text(name.value),
            form.field("Email", "input.email")
                .hint(hint)
                .text(email.value),
            form.field("Access ends", "input.endsAt")
                .hint("Optional, as for a contractor. Their sessions end at that moment too.")
                .moment()
                .text(end.value),
            form.finish("Save"),
        );
        form.view(body, move || {
            let input = UpdateUserInput {
                name: name.edited(),
                email: email.edited(),
                active: None,
                ends_at: end.edited().map(|typed| OrNull(from_input_time(&typed))),
            };
            app.apply(form, &api::people::update_user(id.clone(), input), drop);
        })
    });
}

pub fn set_role(app: App, user: User) {
    app.open(format!("The role of {}", user.name), move || {
        let form = Form::new();
        let role = RwSignal::new(user.role);
        let user = user.clone();
        form.view((role_field(form, role), form.finish("Review")), move || {
            let action = api::people::set_role(user.id.clone(), RoleInput { role: role.get() });
            let user = user.clone();
            app.review_form_then(form, "Set role", action, move |outcome| {
                let mut warnings = outcome.plan.warnings.iter();
                if warnings.any(|warning| warning.code == "PASSWORD_ENDS") {
                    let about = "Their password has ended with the promotion. Whoever has this \
                                 link can choose the new one, once, so give it to no one else.";
                    offer_password_link(app, user.clone(), about);
                }
            });
        })
    });
}

/// With a database, in place of the Labor that they have there.
pub fn link_labor(app: App, user: User, database: Option<String>) {
    let verb = if database.is_some() { "Relink" } else { "Link" };
    app.open(format!("{verb} {} to which Labor?", user.name), move || {
        let id = user.id.clone();
        // The steps say so if it is taken from someone, before anything is done.
        labor_picker(database.clone(), "", move |labor| {
            app.review(verb, api::people::link_user(id.clone(), labor.id, true))
        })
    });
}

pub fn add_login(app: App, user: User) {
    app.open(format!("Add a login to {}", user.name), move || {
        let id = user.id.clone();
        show(load(api::providers::providers), move |providers| {
            let Some(first) = providers.first() else {
                return note("", "There is no provider yet.");
            };
            let form = Form::new();
            let provider = text(&first.key);
            let subject = text("");
            let id = id.clone();
            let choices = providers.into_iter().map(|each| (each.key, each.name));
            let body = (
                form.field("Provider", "login.provider")
                    .choice(provider, choices),
                form.field("Subject", "login.subject")
                    .hint("The provider's own name for them, such as an object ID.")
                    .text(subject),
                form.finish("Add login"),
            );
            form.view(body, move || {
                let login = LoginKey {
                    provider: provider.get(),
                    subject: subject.get().trim().to_owned(),
                };
                let action = api::people::add_external_login(id.clone(), login);
                app.apply(form, &action, drop);
            })
        })
    });
}

pub fn move_login(app: App, user: User, login: LoginKey) {
    app.open("Whose login is it?", move || {
        let login = login.clone();
        user_picker("", Some(user.member_id), move |to| {
            let action = api::people::move_external_login(login.clone(), to.id);
            app.review("Move", action)
        })
    });
}
