//! How every change is made: see the steps, confirm, and be offered undo.

use std::sync::Arc;

use leptos::{prelude::*, task::spawn_local};

use super::{controls::text, copy::copyable, form::Form, layout::note, plan::plan_view};
use crate::{
    api::{
        Notice, Pending,
        history::{Action, ChangeBrief, ChangeOptions, Outcome, Plan},
    },
    app::{App, Dialog, Toast},
};

impl App {
    /// Shows the plan, with a button that says `verb`.
    pub fn review(self, verb: &'static str, action: Action) {
        self.review_then(verb, action, |_| {});
    }

    pub fn review_then(
        self,
        verb: &'static str,
        action: Action,
        done: impl Fn(Outcome) + Clone + Send + Sync + 'static,
    ) {
        // At once, so that a second tap lands on the dialog, and closing it calls the preview off.
        let waiting = Dialog {
            title: "One moment".to_owned(),
            body: Arc::new(|| {
                view! {
                    <p class="loading" role="status">
                        "Working out what this would do…"
                    </p>
                }
                .into_any()
            }),
        };
        let body = waiting.body.clone();
        self.dialog.set(Some(waiting));
        spawn_local(async move {
            let preview = action.run(ChangeOptions::PREVIEW).await;
            let still_waiting = self.dialog.with_untracked(|open| {
                open.as_ref()
                    .is_some_and(|open| Arc::ptr_eq(&open.body, &body))
            });
            if !still_waiting {
                return;
            }
            match preview {
                Ok(preview) => self.confirm(verb, action, preview.plan, done),
                Err(fault) => self.refuse(fault),
            }
        });
    }

    /// The same from a form, which stays if its input is at fault.
    pub fn review_form(self, form: Form, verb: &'static str, action: Action) {
        self.review_form_then(form, verb, action, |_| {});
    }

    pub fn review_form_then(
        self,
        form: Form,
        verb: &'static str,
        action: Action,
        done: impl Fn(Outcome) + Clone + Send + Sync + 'static,
    ) {
        form.send(action.run(ChangeOptions::PREVIEW), move |preview| {
            self.confirm(verb, action, preview.plan, done)
        });
    }

    /// For what has no plan and no undo: one sentence, and one button.
    pub fn ask<T: 'static>(
        self,
        title: impl Into<String>,
        about: &'static str,
        verb: &'static str,
        request: impl Fn() -> Pending<T> + Clone + Send + Sync + 'static,
        done: impl Fn(T) + Copy + Send + Sync + 'static,
    ) {
        self.open(title, move || {
            let form = Form::new();
            let request = request.clone();
            form.view((view! { <p>{about}</p> }, form.finish(verb)), move || {
                form.send(request(), move |answer| {
                    self.close();
                    self.changed.notify();
                    done(answer);
                });
            })
        });
    }

    /// A secret that has just been made, and cannot be asked for again.
    pub fn show_once(
        self,
        title: &'static str,
        label: &'static str,
        secret: String,
        warning: impl Into<String>,
    ) {
        let warning = warning.into();
        self.open(title, move || {
            (
                copyable(label, secret.clone().into()),
                note("warn", warning.clone()),
            )
        });
    }

    /// For a small change, whose form already shows all that it does.
    pub fn apply(self, form: Form, action: &Action, done: impl FnOnce(Outcome) + 'static) {
        let request = action.run(form.once(ChangeOptions::AT_ONCE));
        form.send(request, move |outcome| {
            form.answered();
            self.applied(&outcome.plan, outcome.change.as_ref(), &[]);
            done(outcome);
        });
    }

    /// Closes the dialog, and says what was done. Warnings that were `seen` are not repeated.
    pub fn applied(self, plan: &Plan, change: Option<&ChangeBrief>, seen: &[Notice]) {
        // The form has said which tables are made, and a warning would keep the toast on the
        // screen.
        let warnings = plan
            .warnings
            .iter()
            .filter(|warning| !seen.contains(warning) && warning.code != "TABLES_MADE")
            .map(|warning| warning.message.clone())
            .collect();
        self.close();
        self.toast.set(Some(Toast {
            message: format!("Done: {}", plan.summary),
            warnings,
            undo: change
                .filter(|change| change.undoable)
                .map(|change| change.id.clone()),
        }));
        if change.is_none() {
            self.say("Nothing had to change.");
        }
        self.changed.notify();
    }

    fn confirm(
        self,
        verb: &'static str,
        action: Action,
        plan: Plan,
        done: impl Fn(Outcome) + Clone + Send + Sync + 'static,
    ) {
        self.open(plan.summary.clone(), move || {
            let form = Form::new();
            let reason = text("");
            let nothing_to_do = (plan.steps.total_count == 0)
                .then(|| note("", "Everything is as it should be already."));
            let body = view! {
                {nothing_to_do}
                {plan_view(&plan)}
                {form
                    .field("Reason", "options.reason")
                    .hint("Optional. It is kept in the history.")
                    .text(reason)}
                {form.finish_preview(verb)}
            };
            let action = action.clone();
            let plan = plan.clone();
            let done = done.clone();
            form.view(body, move || {
                let done = done.clone();
                if form.is_stale() {
                    return self.review_then(verb, action.clone(), done);
                }
                let foreseen = plan.warnings.clone();
                let options = form.once(ChangeOptions::confirming(&plan, reason.get()));
                form.send(action.run(options), move |outcome| {
                    self.applied(&outcome.plan, outcome.change.as_ref(), &foreseen);
                    done(outcome);
                });
            })
        });
    }
}
