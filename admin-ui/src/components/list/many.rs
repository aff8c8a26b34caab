//! One change to all that is selected: see what it would do to whom, and confirm.

use std::sync::Arc;

use leptos::prelude::*;

use super::Selection;
use crate::{
    api::{Pending, files::Import, history::ChangeOptions},
    app::App,
    components::{
        form::Form,
        import::{CountNames, import_preview},
        load::{load, show},
    },
};

#[derive(Clone)]
pub struct ManyChange {
    verb: &'static str,
    names: CountNames,
    run: Arc<dyn Fn(ChangeOptions) -> Pending<Import> + Send + Sync>,
}

impl ManyChange {
    pub fn new(
        verb: &'static str,
        names: CountNames,
        run: impl Fn(ChangeOptions) -> Pending<Import> + Send + Sync + 'static,
    ) -> Self {
        Self {
            verb,
            names,
            run: Arc::new(run),
        }
    }

    pub fn review(self, app: App, selection: Selection) {
        self.open(app, selection, None);
    }

    /// The same from a form, which stays if its input is at fault.
    pub fn review_form(self, app: App, selection: Selection, form: Form) {
        form.send((self.run)(ChangeOptions::PREVIEW), move |preview| {
            self.open(app, selection, Some(preview))
        });
    }

    fn open(self, app: App, selection: Selection, known: Option<Import>) {
        app.open(self.verb, move || {
            let Self { verb, names, run } = self.clone();
            let run = StoredValue::new(run);
            let run = move |options| run.get_value()(options);
            let known = StoredValue::new(known.clone());
            let preview = load(move || -> Pending<Import> {
                match known.write_value().take() {
                    Some(known) => Box::pin(async { Ok(known) }),
                    None => run(ChangeOptions::PREVIEW),
                }
            });
            show(preview, move |preview| {
                let plan = preview
                    .plan
                    .as_ref()
                    .filter(|plan| plan.steps.total_count > 0);
                let summary = plan.map(|plan| view! { <p>{plan.summary.clone()}"."</p> });
                let done = move |_| selection.clear();
                (
                    summary,
                    import_preview(app, &preview, verb, names, run, done),
                )
            })
        });
    }
}
