//! What can be done with the Users who are selected.

use leptos::prelude::*;

use crate::{
    api::{
        self, OrNull,
        people::{UpdateUsersInput, UserFilter},
    },
    app::App,
    components::*,
    words::from_input_time,
};

#[derive(Clone, Copy)]
struct Selected {
    app: App,
    matching: Memo<UserFilter>,
    selection: Selection,
}

/// The bar that shows while any are selected.
pub fn selected_users(app: App, matching: Memo<UserFilter>, selection: Selection) -> AnyView {
    let selected = Selected {
        app,
        matching,
        selection,
    };
    let status = |verb: &'static str, active: bool| {
        let input = UpdateUsersInput {
            active: Some(active),
            ends_at: None,
        };
        button("", verb, move || {
            selected.update(verb, input.clone()).review(app, selection)
        })
    };
    let export = move || {
        app.download(
            "users.csv".into(),
            api::files::export_users(selected.filter()),
        )
    };
    let actions = (
        button("", "Give a database", move || selected.give_database()),
        button("", "Take a database", move || selected.take_database()),
        button("", "Set end date", move || selected.set_end_date()),
        status("Disable", false),
        status("Enable", true),
        button("danger", "Offboard", move || selected.offboard()),
        button("", "Export these", export),
    );
    selection.bar("User", actions.into_any())
}

impl Selected {
    fn filter(self) -> UserFilter {
        let (member_ids, except_member_ids) = self.selection.keys();
        UserFilter {
            member_ids,
            except_member_ids,
            ..self.matching.get()
        }
    }

    fn update(self, verb: &'static str, input: UpdateUsersInput) -> ManyChange {
        let filter = self.filter();
        ManyChange::new(
            verb,
            ["", "to change", "as asked already"],
            move |options| api::people::update_users(filter.clone(), input.clone(), options),
        )
    }

    fn offboard(self) {
        let filter = self.filter();
        let run = move |options| api::people::offboard_users(filter.clone(), options);
        let names = ["", "to offboard", "offboarded already"];
        ManyChange::new("Offboard", names, run).review(self.app, self.selection);
    }

    fn set_end_date(self) {
        const VERB: &str = "Set end date";
        self.app.open(VERB, move || {
            let form = Form::new();
            let end = text("");
            let field = form
                .field("Access ends", "input.endsAt")
                .hint("Their sessions end at that moment too.")
                .moment()
                .text(end);
            let review = move |end| {
                let input = UpdateUsersInput {
                    active: None,
                    ends_at: Some(OrNull(end)),
                };
                self.update(VERB, input)
                    .review_form(self.app, self.selection, form);
            };
            let clear = button("plain", "Take their end dates away", move || review(None));
            let body = (
                field,
                view! { <div class="row">{clear}</div> },
                form.finish("Review"),
            );
            form.view(body, move || match from_input_time(&end.get()) {
                None => form.refuse("input.endsAt", "Give a day and a time."),
                end => review(end),
            })
        });
    }

    /// It starts at the database that is least for real work.
    fn database_field(self, form: Form, hint: &'static str) -> (RwSignal<String>, AnyView) {
        let databases = self.app.databases.get_untracked();
        let key = text(
            databases
                .last()
                .map(|last| last.key.clone())
                .unwrap_or_default(),
        );
        let choices = databases.into_iter().map(|each| (each.key, each.name));
        (
            key,
            form.field("Database", "database")
                .hint(hint)
                .choice(key, choices),
        )
    }

    fn give_database(self) {
        self.app.open("Give a database", move || {
            let form = Form::new();
            let (key, field) =
                self.database_field(form, "Each gets the matching Labor there, or a new one.");
            form.view((field, form.finish("Review")), move || {
                let (key, filter) = (key.get(), self.filter());
                let run = move |options| {
                    api::people::grant_database(key.clone(), filter.clone(), options)
                };
                let names = [
                    "get a new Labor",
                    "get an existing Labor",
                    "have it already",
                ];
                ManyChange::new("Give the database", names, run).review_form(
                    self.app,
                    self.selection,
                    form,
                );
            })
        });
    }

    fn take_database(self) {
        self.app.open("Take a database", move || {
            let form = Form::new();
            let (key, field) =
                self.database_field(form, "Their labors stay there, with their work.");
            let disable = RwSignal::new(false);
            let choice = checkbox(
                "Disable those who have no other database",
                "Otherwise they are left out.",
                disable,
            );
            form.view((field, choice, form.finish("Review")), move || {
                let (key, filter, disable) = (key.get(), self.filter(), disable.get());
                let run = move |options| {
                    api::people::take_database(key.clone(), filter.clone(), disable, options)
                };
                let names = ["", "lose it", "do not have it"];
                ManyChange::new("Take the database", names, run).review_form(
                    self.app,
                    self.selection,
                    form,
                );
            })
        });
    }
}
