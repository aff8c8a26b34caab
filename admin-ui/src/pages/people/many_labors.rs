//! What can be done with the labors that are selected.

use leptos::prelude::*;

use crate::{
    api::{
        self,
        databases::{Database, LaborField},
        people::{LaborFilter, UpdateLaborsInput},
    },
    app::App,
    components::*,
    words::{LABOR_FIELDS, label},
};

#[derive(Clone, Copy)]
struct Selected {
    app: App,
    database: StoredValue<String>,
    matching: Memo<LaborFilter>,
    selection: Selection,
}

/// Those that the database allows.
pub fn labor_actions(
    app: App,
    database: Database,
    matching: Memo<LaborFilter>,
    selection: Selection,
) -> AnyView {
    let selected = Selected {
        app,
        database: StoredValue::new(database.key.clone()),
        matching,
        selection,
    };
    let setter = |field: LaborField, verb: &'static str| {
        (database.allows.editing && database.has(field))
            .then(|| button("", verb, move || selected.set_label(field, verb)))
    };
    let status = |verb: &'static str, active: bool| {
        let input = UpdateLaborsInput {
            active: Some(active),
            ..Default::default()
        };
        let review = move || selected.update(verb, input.clone()).review(app, selection);
        database
            .allows
            .deactivating
            .then(|| button("", verb, review))
    };
    let export = move || {
        let database = selected.database.get_value();
        let name = format!("labors-{database}.csv");
        app.download(name, api::files::export_labors(database, selected.filter()));
    };
    (
        setter(LaborField::Craft, "Set craft"),
        setter(LaborField::RepairCenter, "Set repair center"),
        status("Deactivate", false),
        status("Reactivate", true),
        button("", "Export these", export),
    )
        .into_any()
}

impl Selected {
    fn filter(self) -> LaborFilter {
        let (labor_pks, except_labor_pks) = self.selection.keys();
        LaborFilter {
            labor_pks,
            except_labor_pks,
            ..self.matching.get()
        }
    }

    fn update(self, verb: &'static str, input: UpdateLaborsInput) -> ManyChange {
        let (database, filter) = (self.database.get_value(), self.filter());
        ManyChange::new(
            verb,
            ["", "to change", "as asked already"],
            move |options| {
                api::people::update_labors(database.clone(), filter.clone(), input.clone(), options)
            },
        )
    }

    fn set_label(self, field: LaborField, verb: &'static str) {
        self.app.open(verb, move || {
            let choices = load(move || api::people::labor_choices(self.database.get_value()));
            show(choices, move |choices| {
                let own = choices.into_iter().find(|choice| choice.field == field);
                self.label_form(field, verb, own.and_then(|own| own.labels))
            })
        });
    }

    /// `labels` are those of the field's lookup table, if it has one.
    fn label_form(
        self,
        field: LaborField,
        verb: &'static str,
        labels: Option<Vec<String>>,
    ) -> AnyView {
        let form = Form::new();
        let value = text(labels.iter().flatten().next().cloned().unwrap_or_default());
        let is_craft = field == LaborField::Craft;
        let path = if is_craft {
            "input.craft"
        } else {
            "input.repairCenter"
        };
        let input = form.field(label(&LABOR_FIELDS, field), path);
        let input = match labels {
            Some(labels) => {
                let none = (String::new(), "None".to_owned());
                let labels = labels.into_iter().map(|label| (label.clone(), label));
                input.choice(value, labels.chain([none]))
            }
            None => input.hint("Left blank, it is cleared.").text(value),
        };
        form.view((input, form.finish("Review")), move || {
            let input = UpdateLaborsInput {
                active: None,
                craft: is_craft.then(|| value.get()),
                repair_center: (!is_craft).then(|| value.get()),
            };
            self.update(verb, input)
                .review_form(self.app, self.selection, form);
        })
    }
}
