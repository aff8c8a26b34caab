//! Creating and editing a Labor. The form says what will happen at that person's first sign-in.

use leptos::prelude::*;

use crate::{
    api::{CreateLaborInput, Id, Labor, UpdateLaborInput, change, query},
    app::App,
    components::*,
    words::filled,
};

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
        let from =
            |read: fn(&Labor) -> Option<&String>| text(labor.and_then(read).cloned().unwrap_or_default());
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

    fn view(self, form: Form, id_hint: &'static str) -> AnyView {
        view! {
            <div class="fields">
                {form.field("Name", "input.name").text(self.name)}
                {form.field("Labor ID", "input.laborId").hint(id_hint).text(self.labor_id)}
                {form.field("Email", "input.email").hint("What their first sign-in is matched by.").text(self.email)}
                {form.field("Phone", "input.phone").text(self.phone)}
                {form.field("Job title", "input.jobTitle").text(self.job_title)}
                {form.field("Craft", "input.craft").text(self.craft)}
                {form.field("Repair center", "input.repairCenter").text(self.repair_center)}
            </div>
        }
        .into_any()
    }
}

/// Asks the rules themselves, so it cannot drift from what happens.
pub fn forecast(database: String, labor: Option<Id>, input: Memo<UpdateLaborInput>) -> AnyView {
    let lines = load(move || query::forecast(database.clone(), labor.clone(), input.get()));
    let view = move || match lines.get() {
        Some(Ok(lines)) if lines.is_empty() => {
            note("", "No provider is switched on yet, so no one can sign in and be linked.")
        }
        Some(Ok(lines)) => (lines.into_iter())
            .map(|line| note(if line.code == "LINKED" { "good" } else { "warn" }, line.message))
            .collect_view()
            .into_any(),
        _ => note("", "What happens at their first sign-in shows here once the fields are valid."),
    };
    view! { <div class="stack tight" aria-live="polite">{view}</div> }.into_any()
}

pub fn new_labor(
    app: App,
    database: String,
    name: &str,
    email: &str,
    done: impl Fn(Labor) + Clone + Send + Sync + 'static,
) {
    let place =
        app.databases.get_untracked().into_iter().find(|each| each.key == database).map(|each| each.name);
    let (name, email) = (name.to_owned(), email.to_owned());
    app.open(format!("New Labor in {}", place.unwrap_or_default()), move || {
        let (form, fields, blank) = (Form::new(), Fields::of(None), Fields::of(None));
        fields.name.set(name.clone());
        fields.email.set(email.clone());
        let typed = settled(move || UpdateLaborInput {
            name: filled(fields.name.get()).or(Some("Someone".into())),
            ..fields.changes_from(blank)
        });
        let body = (
            fields.view(form, "Left blank, one is made from the email or name."),
            forecast(database.clone(), None, typed),
            form.finish("Create Labor"),
        );
        let (database, done) = (database.clone(), done.clone());
        form.view(body, move || {
            let UpdateLaborInput { labor_id, name, email, phone, job_title, craft, repair_center, .. } =
                fields.changes_from(blank);
            let (database, name, done) = (database.clone(), name.unwrap_or_default(), done.clone());
            let input =
                CreateLaborInput { database, labor_id, name, email, phone, job_title, craft, repair_center };
            app.apply(form, &change::create_labor(input), move |outcome| {
                outcome.labor.into_iter().for_each(done)
            });
        })
    });
}

pub fn edit_labor(app: App, labor: Labor) {
    app.open(format!("Edit Labor {}", labor.labor_id), move || {
        let (form, fields, old, id) =
            (Form::new(), Fields::of(Some(&labor)), Fields::of(Some(&labor)), labor.id.clone());
        let forecast = labor.user.is_none().then(|| {
            forecast(labor.database.key.clone(), Some(id.clone()), settled(move || fields.changes_from(old)))
        });
        form.view((fields.view(form, ""), forecast, form.finish("Save")), move || {
            app.apply(form, &change::update_labor(id.clone(), fields.changes_from(old)), drop);
        })
    });
}
