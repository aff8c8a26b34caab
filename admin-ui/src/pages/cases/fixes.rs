//! The fixes that suit a case's cause.

use leptos::prelude::*;

use super::{
    look_alikes::look_alike_cards,
    resolve::{as_user, with_labor},
};
use crate::{
    api::{
        self,
        cases::{Case, CaseResolution},
        history::ChangeOptions,
        people::{Labor, Role, UpdateLaborInput, User},
        sign_in::EmailStatus,
    },
    app::App,
    components::*,
    pages::people::{merge_labors, new_labor_for},
};

#[derive(Clone, Copy)]
pub struct Fixes {
    app: App,
    case: StoredValue<Case>,
}

impl Fixes {
    pub fn new(app: App, case: &Case) -> Self {
        Self {
            app,
            case: StoredValue::new(case.clone()),
        }
    }

    fn is_about(self, codes: &[&str]) -> bool {
        self.case
            .with_value(|case| codes.contains(&case.brief.code.as_str()))
    }

    /// The password has said who they are, so no other User is offered.
    fn is_with_password(self) -> bool {
        self.case.with_value(|case| case.brief.with_password)
    }

    /// Only whether they should have access is in question.
    pub fn knows_who(self) -> bool {
        self.is_about(&["LEFT_DIRECTORY", "LOST_GROUP", "ACCESS_ENDED"])
    }

    /// Saying who someone is does not help while the provider is off, or a database is down.
    fn can_resolve(self) -> bool {
        self.case.with_value(|case| case.brief.open)
            && !self.is_about(&["PROVIDER_DISABLED", "DATABASE_UNAVAILABLE"])
    }

    /// The User that the identity has, if it has one.
    fn own_user(self) -> Option<User> {
        let Case {
            brief,
            users_in_question,
            ..
        } = self.case.get_value();
        let is_theirs = |user: &User| {
            brief.with_password
                || user.logins().iter().any(|login| {
                    Some(&login.provider) == brief.provider.as_ref()
                        && Some(&login.subject) == brief.subject.as_ref()
                })
        };
        users_in_question.into_iter().flatten().find(is_theirs)
    }

    fn for_user(self, user: &User) -> AnyView {
        if !self.can_resolve() || self.is_about(&["NAME_DIFFERS", "DATABASE_SKIPPED"]) {
            return ().into_any();
        }
        if user.role.is_some() && !self.app.is(Role::Admin) {
            return note(
                "warn",
                "This is a staff account, so it takes an administrator.",
            );
        }
        if self.is_about(&["AWAITING_APPROVAL"]) && self.is_with_password() {
            return view! {
                <a class="button primary" href="/admin/sign-ups">
                    "Review the sign-up"
                </a>
            }
            .into_any();
        }
        let case = self.case.get_value().id;
        let id = user.id.clone();
        if self.is_about(&["LEFT_DIRECTORY"]) {
            return button("primary", "Offboard", move || {
                self.app
                    .review("Offboard", api::people::offboard_user(id.clone()))
            });
        }
        let verb = if self.is_about(&["LOST_GROUP"]) {
            "They keep it"
        } else if self.is_with_password() || self.is_about(&["ACCESS_ENDED"]) {
            "Let them in again"
        } else {
            "This is them"
        };
        button("primary", verb, move || {
            as_user(self.app, case.clone(), id.clone())
        })
    }

    /// A card for each User and Labor in question, with its fixes.
    pub fn cards(self) -> Vec<AnyView> {
        let case = self.case.get_value();
        if self.can_resolve() && self.is_about(&["POSSIBLE_DUPLICATE", "LOOKS_LIKE_ANOTHER"]) {
            return look_alike_cards(self.app, &case, self.own_user().as_ref());
        }
        let users = case
            .users_in_question
            .iter()
            .flatten()
            .map(|user| user_card(user, self.for_user(user)));
        let labors = case
            .labors_in_question
            .iter()
            .map(|labor| labor_card(labor, self.for_labor(labor)));
        users.chain(labors).collect()
    }

    fn for_labor(self, labor: &Labor) -> AnyView {
        if !self.can_resolve() {
            return ().into_any();
        }
        let app = self.app;
        let case = self.case.get_value();
        let this = StoredValue::new(labor.clone());
        let twin = if case.labors_in_question.len() == 2 {
            case.labors_in_question.clone()
        } else {
            Vec::new()
        };
        let twin = twin
            .into_iter()
            .find(|other| other.database == labor.database && other.id != labor.id);
        let may_edit = labor.database.allows.editing;
        let merge = twin.filter(|_| may_edit).map(|twin| {
            button("", "Both are theirs", move || {
                merge_labors(app, this.get_value(), twin.clone())
            })
        });

        // On a skipped database's case, a Labor anywhere else would replace one that is right.
        let skipped = case
            .database_for_labor
            .as_ref()
            .map(|database| &database.key);
        if self.is_about(&["DATABASE_SKIPPED"]) && skipped != Some(&labor.database.key) {
            return ().into_any();
        }
        // Their own already, as a rehire's is: This is them, on the User, is the answer.
        if self
            .own_user()
            .is_some_and(|user| user.labors().any(|own| own.id == labor.id))
        {
            return merge.into_any();
        }
        let (class, verb) = if labor.user.is_some() {
            ("", "Take over this Labor")
        } else {
            ("primary", "This is their Labor")
        };
        let by_email = may_edit
            && labor.email.is_some()
            && self.is_about(&[
                "DUPLICATE_LABOR_EMAIL",
                "LABOR_INACTIVE",
                "LABOR_ID_CONFLICT",
                "LABOR_ALREADY_LINKED",
            ]);
        let clear = move || {
            let input = UpdateLaborInput {
                email: Some(String::new()),
                ..Default::default()
            };
            let action = api::people::update_labor(this.get_value().id, input);
            app.review("Remove email", action);
        };
        if !labor.active && !may_edit {
            return note(
                "warn",
                "Reactivate it in the maintenance system first: LaborLink may not.",
            );
        }
        let take = button(class, verb, move || {
            with_labor(app, case.id.clone(), this.get_value().id)
        });
        let clear = by_email.then(|| button("", "Remove its email", clear));
        (take, clear, merge).into_any()
    }

    /// For someone who is none of those that the rules looked at.
    pub fn others(self) -> AnyView {
        if !self.can_resolve()
            || self.is_about(&["POSSIBLE_DUPLICATE", "NAME_DIFFERS"])
            || self.knows_who()
        {
            return ().into_any();
        }
        let app = self.app;
        let case = self.case;
        let known = move || {
            case.with_value(|case| (case.id.clone(), case.brief.name.clone().unwrap_or_default()))
        };
        let is_skipped = self.is_about(&["DATABASE_SKIPPED"]);
        let lacking = case.with_value(|case| case.database_for_labor.clone());
        if is_skipped && lacking.is_none() {
            return note(
                "good",
                "They have a Labor in that database now, so this case can be closed.",
            );
        }
        let only = lacking
            .as_ref()
            .filter(|_| is_skipped)
            .map(|database| database.key.clone());
        let only = StoredValue::new(only);
        let pick_labor = move || {
            let (case, name) = known();
            app.open("Which Labor is theirs?", move || {
                let case = case.clone();
                labor_picker(only.get_value(), &name, move |labor| {
                    with_labor(app, case.clone(), labor.id)
                })
            });
        };
        let pick_user = move || {
            let (case, name) = known();
            app.open("Which User are they?", move || {
                let case = case.clone();
                user_picker(&name, None, move |user| as_user(app, case.clone(), user.id))
            });
        };
        let is_held = self.is_about(&["LOOKS_LIKE_ANOTHER"]);
        // In any other case their email may be what is wrong.
        let email = case.with_value(|case| {
            case.brief
                .email
                .clone()
                .filter(|_| is_held && case.email_status != EmailStatus::Unverified)
                .unwrap_or_default()
        });
        let create = lacking
            .filter(|database| database.allows.editing)
            .map(|database| {
                let label = if is_held {
                    "They are new"
                } else {
                    "Create a Labor for them"
                };
                button("", label, move || {
                    let (case, name) = known();
                    new_labor_for(app, database.key.clone(), &name, &email, move |input| {
                        let resolution = CaseResolution {
                            new_labor: Some(input),
                            ..Default::default()
                        };
                        api::cases::resolve_case(case.clone(), resolution)
                    });
                })
            });
        let alone = case.with_value(|case| {
            case.labors_in_question.is_empty()
                && case.users_in_question.iter().flatten().count() == 0
        });
        let is_known = self.is_with_password();
        let lead = if is_known {
            "Or give them a Labor:"
        } else {
            "None of these?"
        };
        view! {
            <div class="row">
                {(!alone).then(|| view! { <span class="quiet">{lead}</span> })}
                {button(if alone { "primary" } else { "" }, "Pick their Labor", pick_labor)}
                {(!is_skipped && !is_known).then(|| button("", "Pick their User", pick_user))}
                {create}
            </div>
        }
        .into_any()
    }

    pub fn dismiss(self) -> AnyView {
        let app = self.app;
        let Case { id, brief, .. } = self.case.get_value();
        let open = move || {
            let id = id.clone();
            app.open("Close this case", move || {
                let form = Form::new();
                let why = text("");
                let id = id.clone();
                let field = form
                    .field("Note", "resolution.dismiss")
                    .hint("Nothing else changes. If they are refused again, a new case opens.");
                form.view((field.text(why), form.finish("Close case")), move || {
                    let resolution = CaseResolution {
                        dismiss: Some(why.get()),
                        ..Default::default()
                    };
                    let action = api::cases::resolve_case(id.clone(), resolution);
                    form.send(action.run(ChangeOptions::AT_ONCE), move |_| {
                        app.close();
                        app.changed.notify();
                    });
                })
            });
        };
        brief
            .open
            .then(|| button("", "Close without a change", open))
            .into_any()
    }
}
