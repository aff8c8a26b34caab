//! Creating and editing a Labor. The form says what will happen at that person's first sign-in.

use leptos::prelude::*;

use super::forecast::{forecast, look_alikes};
use crate::{
    api::{
        self, Id,
        databases::{Database, LaborField},
        history::Action,
        people::{CreateLaborInput, Labor, LaborChoice, LookAlikesVariables, UpdateLaborInput},
    },
    app::App,
    components::*,
    words::{LABOR_FIELDS, filled, label},
};

pub const DETAILS: [LaborField; 5] = [
    LaborField::Email,
    LaborField::Phone,
    LaborField::JobTitle,
    LaborField::Craft,
    LaborField::RepairCenter,
];

#[derive(Clone, Copy)]
struct Fields {
    labor_id: RwSignal<String>,
    name: RwSignal<String>,
    email: RwSignal<String>,
    phone: RwSignal<String>,
    job_title: RwSignal<String>,
    craft: RwSignal<String>,
    repair_center: RwSignal<String>,
}

impl Fields {
    fn of(labor: Option<&Labor>) -> Self {
        let from = |read: fn(&Labor) -> Option<&String>| {
            text(labor.and_then(read).cloned().unwrap_or_default())
        };
        Self {
            labor_id: from(|labor| Some(&labor.labor_id)),
            name: from(|labor| Some(&labor.name)),
            email: from(|labor| labor.email.as_ref()),
            phone: from(|labor| labor.phone.as_ref()),
            job_title: from(|labor| labor.job_title.as_ref()),
            craft: from(|labor| labor.craft.as_ref()),
            repair_center: from(|labor| labor.repair_center.as_ref()),
        }
    }

    /// Only what was edited, so that what a colleague changed meanwhile stays.
    fn changes_from(self, old: Self) -> UpdateLaborInput {
        let edited = |field: fn(Self) -> RwSignal<String>| {
            Some(field(self).get()).filter(|now| *now != field(old).get())
        };
        UpdateLaborInput {
            labor_id: edited(|fields| fields.labor_id),
            name: edited(|fields| fields.name),
            email: edited(|fields| fields.email),
            phone: edited(|fields| fields.phone),
            job_title: edited(|fields| fields.job_title),
            craft: edited(|fields| fields.craft),
            repair_center: edited(|fields| fields.repair_center),
            active: None,
        }
    }

    fn look_alikes(self, database: String, labor: Option<Id>) -> AnyView {
        look_alikes(settled(move || LookAlikesVariables {
            database: database.clone(),
            name: self.name.get(),
            email: filled(self.email.get()),
            phone: filled(self.phone.get()),
            labor: labor.clone(),
        }))
    }

    /// Only the fields that the database's table has.
    fn view(self, form: Form, database: &Database, is_new: bool) -> AnyView {
        let id_hint = if is_new {
            "Left blank, one is made from the email or name."
        } else {
            ""
        };
        let labor_id = database.has(LaborField::LaborId).then(|| {
            form.field("Labor ID", "input.laborId")
                .hint(id_hint)
                .text(self.labor_id)
        });
        let key = database.mapped.then(|| database.key.clone());
        let choices = LocalResource::new(move || {
            let asking = key.clone().map(api::people::labor_choices);
            async { asking?.await.ok() }
        });
        let details = DETAILS
            .into_iter()
            .filter(|field| database.has(*field))
            .map(|field| {
                let choice = Memo::new(move |_| {
                    choices
                        .get()??
                        .into_iter()
                        .find(|choice| choice.field == field)
                });
                move || {
                    let choice = choice.get();
                    untrack(|| self.detail(form, field, choice, is_new))
                }
            });
        view! {
            <div class="fields">
                {form.field("Name", "input.name").text(self.name)}{labor_id}{details.collect_view()}
            </div>
        }
        .into_any()
    }

    fn detail(
        self,
        form: Form,
        field: LaborField,
        choice: Option<LaborChoice>,
        is_new: bool,
    ) -> AnyView {
        let (value, path) = match field {
            LaborField::Email => (self.email, "input.email"),
            LaborField::Phone => (self.phone, "input.phone"),
            LaborField::JobTitle => (self.job_title, "input.jobTitle"),
            LaborField::Craft => (self.craft, "input.craft"),
            _ => (self.repair_center, "input.repairCenter"),
        };
        let (labels, inherited) = choice
            .map(|choice| (choice.labels, choice.inherited))
            .unwrap_or_default();
        let inherited = inherited.filter(|_| is_new);
        let input = form.field(label(&LABOR_FIELDS, field), path);
        match (labels, inherited) {
            (Some(labels), inherited) => {
                let blank = inherited.map_or("None".to_owned(), |label| {
                    format!("{label}, as the template")
                });
                let labels = labels.into_iter().map(|label| (label.clone(), label));
                input.choice(value, [(String::new(), blank)].into_iter().chain(labels))
            }
            (None, Some(inherited)) => input
                .hint(format!("Left blank, it is {inherited}."))
                .text(value),
            _ if field == LaborField::Email => input
                .hint("What their first sign-in is matched by.")
                .text(value),
            _ => input.text(value),
        }
    }
}

pub fn new_labor(
    app: App,
    database: String,
    name: &str,
    email: &str,
    done: impl Fn(Labor) + Clone + Send + Sync + 'static,
) {
    labor_dialog(
        app,
        database,
        name,
        email,
        true,
        "Create Labor",
        move |form, input| {
            let done = done.clone();
            app.apply(form, &api::people::create_labor(input), move |outcome| {
                outcome.labor.into_iter().for_each(done)
            });
        },
    );
}

/// For someone who is known already, so it has no forecast, and nothing is created before the plan
/// is confirmed.
pub fn new_labor_for(
    app: App,
    database: String,
    name: &str,
    email: &str,
    action: impl Fn(CreateLaborInput) -> Action + Clone + Send + Sync + 'static,
) {
    labor_dialog(
        app,
        database,
        name,
        email,
        false,
        "Review",
        move |form, input| app.review_form(form, "Resolve", action(input)),
    );
}

fn labor_dialog(
    app: App,
    key: String,
    name: &str,
    email: &str,
    with_forecast: bool,
    verb: &'static str,
    submit: impl Fn(Form, CreateLaborInput) + Clone + Send + Sync + 'static,
) {
    let Some(database) = untrack(|| app.database(&key)) else {
        return;
    };
    let name = name.to_owned();
    let email = email.to_owned();
    app.open(format!("New Labor in {}", database.name), move || {
        let form = Form::new();
        let fields = Fields::of(None);
        let blank = Fields::of(None);
        fields.name.set(name.clone());
        fields.email.set(email.clone());
        let typed = settled(move || UpdateLaborInput {
            name: filled(fields.name.get()).or(Some("Someone".into())),
            ..fields.changes_from(blank)
        });
        let body = (
            fields.view(form, &database, true),
            fields.look_alikes(key.clone(), None),
            with_forecast.then(|| forecast(key.clone(), None, typed)),
            form.finish(verb),
        );
        let key = key.clone();
        let submit = submit.clone();
        form.view(body, move || {
            let typed = fields.changes_from(blank);
            let input = CreateLaborInput {
                database: key.clone(),
                labor_id: typed.labor_id,
                name: typed.name.unwrap_or_default(),
                email: typed.email,
                phone: typed.phone,
                job_title: typed.job_title,
                craft: typed.craft,
                repair_center: typed.repair_center,
            };
            submit(form, input);
        })
    });
}

pub fn edit_labor(app: App, labor: Labor) {
    app.open(format!("Edit Labor {}", labor.labor_id), move || {
        let form = Form::new();
        let fields = Fields::of(Some(&labor));
        let old = Fields::of(Some(&labor));
        let id = labor.id.clone();
        let forecast = labor.user.is_none().then(|| {
            let typed = settled(move || fields.changes_from(old));
            forecast(labor.database.key.clone(), Some(id.clone()), typed)
        });
        let body = (
            fields.view(form, &labor.database, false),
            fields.look_alikes(labor.database.key.clone(), Some(id.clone())),
            forecast,
            form.finish("Save"),
        );
        form.view(body, move || {
            let action = api::people::update_labor(id.clone(), fields.changes_from(old));
            app.apply(form, &action, drop);
        })
    });
}
