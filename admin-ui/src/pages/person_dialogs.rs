//! What can be done to a User.

use leptos::prelude::*;

use crate::{
    api::{CreateUserInput, Labor, LoginKey, Role, RoleInput, UpdateUserInput, User, change, query},
    app::App,
    components::*,
    words::{ROLES, filled, local_time},
};

const ROLE_HINT: &str =
    "A Viewer reads. Support also mends anyone who has no role. An Administrator may do everything.";

fn role_field(form: Form, role: RwSignal<Option<Role>>) -> AnyView {
    let roles = [(None, "None")].into_iter().chain(ROLES.map(|(role, name)| (Some(role), name)));
    form.field("Role", "input.role").hint(ROLE_HINT).choice(role, roles)
}

pub fn new_user(app: App) {
    app.open("New User", move || {
        let (form, name, email, role, labor) = (Form::new(), text(""), text(""), RwSignal::new(None), RwSignal::new(None::<Labor>));
        let labor_field = move || match (labor.get(), role.with(Option::is_some)) {
            (Some(chosen), _) => view! { <div class="note row apart">{labor_link(&chosen)}{button("plain", "Change", move || labor.set(None))}</div> }.into_any(),
            (None, false) => untrack(|| labor_picker(None, "", move |chosen| labor.set(Some(chosen)))),
            (None, true) => ().into_any(),
        };
        let body = view! {
            <p class="quiet">"For staff, and for people who sign in with a password. Everyone else gets a User at their first sign-in."</p>
            <div class="fields">{form.field("Name", "input.name").text(name)}{form.field("Email", "input.email").text(email)}</div>
            {app.is(Role::Admin).then(|| role_field(form, role))}
            {labor_field}
            {form.finish("Create User")}
        };
        form.view(body, move || {
            let labors = labor.get().map(|labor| vec![labor.id]);
            let input = CreateUserInput { name: name.get(), email: filled(email.get()), labors, role: role.get() };
            let done = move |outcome: change::Outcome| outcome.user.iter().for_each(|user| app.go(&user_path(user.member_id)));
            // A mapped row may have a GUID of the system's own, which this would overwrite.
            match labor.get().is_some_and(|labor| labor.database.mapped) {
                true => app.review_form_then(form, "Create User", change::create_user(input), done),
                false => app.apply(form, &change::create_user(input), done),
            }
        })
    });
}

pub fn edit(app: App, user: User) {
    app.open(format!("Edit {}", user.name), move || {
        let (form, edits, id) = (Form::new(), Edits::new(), user.id.clone());
        let name = edits.entry("name", user.name.clone());
        let email = edits.entry("email", user.email.clone().unwrap_or_default());
        let hint = "Their provider's name and trusted email replace these at their next sign-in.";
        let body = (
            form.field("Name", "input.name").text(name.value),
            form.field("Email", "input.email").hint(hint).text(email.value),
            form.finish("Save"),
        );
        form.view(body, move || {
            let input = UpdateUserInput { name: name.edited(), email: email.edited(), active: None };
            app.apply(form, &change::update_user(id.clone(), input), drop);
        })
    });
}

pub fn set_role(app: App, user: User) {
    app.open(format!("The role of {}", user.name), move || {
        let (form, role, user) = (Form::new(), RwSignal::new(user.role), user.clone());
        form.view((role_field(form, role), form.finish("Review")), move || {
            let (action, user) = (change::set_role(user.id.clone(), RoleInput { role: role.get() }), user.clone());
            app.review_form_then(form, "Set role", action, move |outcome| {
                if outcome.plan.warnings.iter().any(|warning| warning.code == "PASSWORD_ENDS") {
                    let about = "Their password has ended with the promotion. Whoever has this link can choose the new one, once, so give it to no one else.";
                    offer_link(app, user.clone(), about);
                }
            });
        })
    });
}

/// With a database, in place of the Labor that they have there.
pub fn link(app: App, user: User, database: Option<String>) {
    let verb = if database.is_some() { "Relink" } else { "Link" };
    app.open(format!("{verb} {} to which Labor?", user.name), move || {
        let id = user.id.clone();
        // The steps say so if it is taken from someone, before anything is done.
        labor_picker(database.clone(), "", move |labor| {
            app.review(verb, change::link_user(id.clone(), labor.id, true))
        })
    });
}

pub fn add_login(app: App, user: User) {
    app.open(format!("Add a login to {}", user.name), move || {
        let id = user.id.clone();
        show(load(query::providers), move |providers| {
            let Some(first) = providers.first() else { return note("", "There is no provider yet.") };
            let (form, provider, subject, id) = (Form::new(), text(&first.key), text(""), id.clone());
            let body = (
                form.field("Provider", "login.provider")
                    .choice(provider, providers.into_iter().map(|each| (each.key, each.name))),
                form.field("Subject", "login.subject")
                    .hint("The provider's own name for them, such as an object ID.")
                    .text(subject),
                form.finish("Add login"),
            );
            form.view(body, move || {
                let login = LoginKey { provider: provider.get(), subject: subject.get().trim().to_owned() };
                app.apply(form, &change::add_external_login(id.clone(), login), drop);
            })
        })
    });
}

pub fn move_login(app: App, user: User, login: LoginKey) {
    app.open("Whose login is it?", move || {
        let login = login.clone();
        user_picker("", Some(user.member_id), move |to| {
            app.review("Move", change::move_external_login(login.clone(), to.id))
        })
    });
}

pub fn invite(app: App, user: User) {
    let about = "Whoever has the link can choose this User's password, once. Use it for a first password, or a forgotten one. Any earlier link ends.";
    offer_link(app, user, about);
}

fn offer_link(app: App, user: User, about: &'static str) {
    app.ask(format!("A password link for {}", user.name), about, "Make link", move || change::invite_user(user.id.clone()), move |invitation| {
        let title = if invitation.mailed { "A link is on its way by mail. This one works too" } else { "Send them this link" };
        app.open(title, move || {
            let until = format!("It works once, until {}, and is not shown again.", local_time(&invitation.expires_at));
            view! { {copyable("Password link", invitation.url.clone().into())}<p class="quiet">{until}</p> }
        });
    });
}
