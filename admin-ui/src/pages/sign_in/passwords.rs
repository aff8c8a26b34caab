//! The link with which someone chooses a password.

use leptos::prelude::*;

use crate::{
    api::{self, people::User},
    app::App,
    components::*,
    words::local_time,
};

pub fn invite(app: App, user: User) {
    let about = "Whoever has the link can choose this User's password, once. Use it for a first \
                 password, or a forgotten one. Any earlier link ends.";
    offer_password_link(app, user, about);
}

pub fn offer_password_link(app: App, user: User, about: &'static str) {
    app.ask(
        format!("A password link for {}", user.name),
        about,
        "Make link",
        move || api::sign_in::invite_user(user.id.clone()),
        move |invitation| {
            let title = if invitation.mailed {
                "A link is on its way by mail. This one works too"
            } else {
                "Send them this link"
            };
            app.open(title, move || {
                let until = format!(
                    "It works once, until {}, and is not shown again.",
                    local_time(&invitation.expires_at)
                );
                view! {
                    {copyable("Password link", invitation.url.clone().into())}
                    <p class="quiet">{until}</p>
                }
            });
        },
    );
}
