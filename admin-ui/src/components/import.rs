//! A file as one change: drop it, see what it would do, confirm.

use leptos::prelude::*;

use super::{
    controls::text,
    file::{FileChoice, row_table},
    form::Form,
    layout::{button, note},
    load::{Loaded, load, show},
    plan::{steps, warnings},
};
use crate::{
    api::{
        self, Id, Pending,
        files::{ColumnChoice, Import},
        history::ChangeOptions,
    },
    app::App,
    words::{count, grouped},
};

/// What to call the created, the updated and the unchanged. A blank hides that count.
pub type CountNames = [&'static str; 3];

/// Shows progress in place of an answer that is out of date, so that no one confirms an old
/// preview.
pub fn working_on<T, V>(
    file: FileChoice,
    fetch: impl Fn(Id) -> Pending<T> + Copy + Send + Sync + 'static,
    render: impl Fn(T) -> V + Copy + Send + Sync + 'static,
) -> AnyView
where
    T: Clone + PartialEq + Send + Sync + 'static,
    V: IntoView + 'static,
{
    let of_upload = move |upload: Id| {
        let busy = RwSignal::new(true);
        let answer: Loaded<T> = load(move || {
            busy.set(true);
            let fetching = fetch(upload.clone());
            async move {
                let answer = fetching.await;
                busy.try_set(false);
                answer
            }
        });
        let first = Memo::new(move |_| answer.with(Option::is_none));
        view! {
            {move || busy.get().then(|| file.progress())}
            <div class="stack" class:stale=busy inert=busy hidden=first>
                {show(answer, render)}
            </div>
        }
    };
    view! { <For each=move || file.upload.get() key=|upload| upload.clone() children=of_upload /> }
        .into_any()
}

/// `run` may read signals: the preview follows them.
pub fn import_flow(
    expected: &'static str,
    verb: &'static str,
    names: CountNames,
    run: impl Fn(Id, Option<Vec<ColumnChoice>>, ChangeOptions) -> Pending<Import>
    + Copy
    + Send
    + Sync
    + 'static,
) -> AnyView {
    let app = App::get();
    let file = FileChoice::new();
    let done = RwSignal::new(None::<Import>);
    let preview = move |import: Import| {
        let writing = RwSignal::new(false);
        let apply = move |options| -> Pending<Import> {
            writing.set(true);
            let upload = file.upload.get().unwrap_or_else(|| Id::new(""));
            let running = run(upload, Some(file.columns.get()), options);
            Box::pin(async move {
                let answer = running.await;
                writing.try_set(false);
                answer
            })
        };
        let finished = move |import| {
            done.set(Some(import));
            file.clear();
        };
        let has_problems = import.problems.total_count > 0;
        let columns = file.column_table(&import.reading, has_problems);
        let preview = import_preview(app, &import, verb, names, apply, finished);
        // What is wrong comes first. Otherwise the button comes last.
        let parts = if has_problems {
            [preview, columns]
        } else {
            [columns, preview]
        };
        (parts, move || writing.get().then(|| file.progress()))
    };
    let result = move || {
        let import = done.get().filter(|_| file.upload.with(Option::is_none))?;
        let summary = import.plan.as_ref()?.summary.clone();
        let id = import.change.as_ref()?.id.clone();
        let undo = button("", "Undo", move || {
            app.review_then("Undo", api::history::undo_change(id.clone()), move |_| {
                drop(done.try_set(None))
            })
        });
        Some(view! {
            <div class="note good row apart">
                <strong>"Done: "{summary}</strong>
                {undo}
            </div>
            {counts(&import, names)}
        })
    };
    let drop_zone = file.drop_zone(expected);
    let working = working_on(
        file,
        move |upload| run(upload, Some(file.columns.get()), ChangeOptions::PREVIEW),
        preview,
    );
    (drop_zone, working, result).into_any()
}

fn counts(import: &Import, names: CountNames) -> AnyView {
    let each = names
        .into_iter()
        .zip([import.created, import.updated, import.unchanged])
        .chain([("left out", import.skipped.total_count)]);
    let each =
        each.filter(|(name, number)| !name.is_empty() && (*name != "left out" || *number > 0));
    let figures = each
        .map(|(name, number)| {
            view! {
                <div>
                    <strong>{grouped(number)}</strong>
                    " "
                    <span>{name}</span>
                </div>
            }
        })
        .collect_view();
    view! { <div class="figures">{figures}</div> }.into_any()
}

/// What a dry run found, and the button that applies exactly that.
pub fn import_preview(
    app: App,
    import: &Import,
    verb: &'static str,
    names: CountNames,
    apply: impl Fn(ChangeOptions) -> Pending<Import> + 'static,
    done: impl Fn(Import) + Copy + 'static,
) -> AnyView {
    let Some(plan) = import.plan.clone() else {
        let headline = format!(
            "{}. Nothing is written until all are mended.",
            count(import.problems.total_count, "problem")
        );
        return (
            note("bad", headline),
            row_table("Problem", &import.problems),
            warnings(&import.warnings),
        )
            .into_any();
    };
    let form = Form::new();
    let reason = text("");
    let skipped = (import.skipped.total_count > 0).then(|| {
        view! {
            <details open=plan.steps.total_count == 0>
                <summary>"Who is left out"</summary>
                {row_table("Why", &import.skipped)}
            </details>
        }
    });
    let brake = import
        .brake()
        .map(|brake| note("bad", brake.message.clone()));
    let (verb, others) = match brake {
        Some(_) => ("Confirm all of this", &import.warnings[1..]),
        None => (verb, &import.warnings[..]),
    };
    let ending = match plan.steps.total_count {
        0 => note("", "There is nothing to change."),
        _ => (
            steps(&plan.steps),
            form.field("Reason", "options.reason")
                .hint("Optional. It is kept in the history.")
                .text(reason),
            form.finish_preview(verb),
        )
            .into_any(),
    };
    let body = (
        brake,
        counts(import, names),
        warnings(others),
        skipped,
        ending,
    );
    form.view(body, move || {
        if form.is_stale() {
            return app.changed.notify();
        }
        let request = apply(form.once(ChangeOptions::confirming(&plan, reason.get())));
        form.send(request, move |import| {
            let plan = import.plan.clone();
            let change = import.change.clone();
            done(import);
            if let Some(plan) = plan {
                // An import shows its warnings in the preview.
                app.applied(&plan, change.as_ref(), &plan.warnings);
            }
        });
    })
}
