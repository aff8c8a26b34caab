//! Erasing a person. It cannot be undone, so it asks twice.

use leptos::prelude::*;

use crate::{
    api::{
        self,
        history::{ChangeOptions, Plan},
        people::User,
    },
    app::App,
    components::*,
};

/// The first time, with all that it will do.
pub fn erase(app: App, user: User) {
    app.open(format!("Erase {}", called(&user)), move || {
        let user = StoredValue::new(user.clone());
        let preview = LocalResource::new(move || {
            let preview =
                api::removals::erase_user(user.get_value().id).run(ChangeOptions::PREVIEW);
            async { Ok(preview.await?.plan) }
        });
        show(preview, move |plan| {
            // None is folded away.
            let warnings = plan
                .warnings
                .iter()
                .map(|warning| note("warn", warning.message.clone()));
            let shown = plan.clone();
            view! {
                <div class="stack tight">{warnings.collect_view()}</div>
                {steps(&plan.steps)}
                <div class="row end">
                    {button("", "Cancel", move || app.close())}
                    {button(
                        "danger",
                        "Continue",
                        move || ask_again(app, user.get_value(), shown.clone()),
                    )}
                </div>
            }
        })
    });
}

fn ask_again(app: App, user: User, plan: Plan) {
    app.open(format!("Erase {} for good?", called(&user)), move || {
        let form = Form::new();
        let typed = text("");
        let reason = text("");
        let member = user.member_id.to_string();
        let body = (
            note(
                "bad",
                "Nothing brings back their name, email or logins, and no undo is offered.",
            ),
            form.field(
                format!("Type their Member ID, {member}, to confirm"),
                "confirmation",
            )
            .text(typed),
            form.field("Reason", "options.reason")
                .hint("Optional. It is kept in the history, without their name.")
                .text(reason),
            view! { <div class="stack for-good">{form.finish_preview("Erase for good")}</div> },
        );

        let user = user.clone();
        let plan = plan.clone();
        form.view(body, move || {
            if form.is_stale() {
                return erase(app, user.clone());
            }
            if typed.get().trim() != member {
                return form.refuse("confirmation", "That is not their Member ID.");
            }
            let options = form.once(ChangeOptions::confirming(&plan, reason.get()));
            let done = format!("Member {member} is erased.");
            form.send(
                api::removals::erase_user(user.id.clone()).run(options),
                move |_| {
                    app.close();
                    app.say(done);
                    app.changed.notify();
                },
            );
        })
    });
}

fn called(user: &User) -> String {
    if user.erased {
        format!("member {} again", user.member_id)
    } else {
        user.name.clone()
    }
}
