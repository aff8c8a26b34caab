//! The auditor's reports, which share one row of tabs with the history.

mod access;
mod dormant;
mod retention;
mod sign_ins;

use leptos::prelude::*;

pub use access::AccessPage;
pub use dormant::DormantPage;
pub use retention::retention;
pub use sign_ins::{SignInsPage, sign_ins_panel};

use crate::{
    api::{self, Pending},
    app::App,
    components::*,
};

const REPORTS: [(&str, &str); 4] = [
    ("Sign-ins", "/admin/audit"),
    ("Who had access", "/admin/audit/access"),
    ("Not signing in", "/admin/audit/dormant"),
    ("Changes", "/admin/history"),
];

/// `csv` has all that the filters show, and is saved as `file`.
pub fn report(
    title: &'static str,
    about: &'static str,
    file: &'static str,
    csv: impl Fn() -> Pending<String> + 'static,
    filters: impl IntoView + 'static,
    list: AnyView,
) -> AnyView {
    let app = App::get();
    let tab = |(name, to): (&'static str, &'static str)| {
        let is_here = app
            .path
            .with_untracked(|path| path.trim_end_matches('/') == to);
        view! {
            <a href=to aria-current=is_here.then_some("true")>
                {name}
            </a>
        }
    };
    let body = view! {
        <div class="toolbar">
            <nav class="tabs" aria-label="Reports">
                {REPORTS.map(tab).collect_view()}
            </nav>
        </div>
        <div class="toolbar">{filters}</div>
        {list}
    };
    let export = button("", "Export CSV", move || {
        app.download(file.to_owned(), csv())
    });
    page(title, about, export, body)
}

/// Each database's key and name, and then those of the removed ones.
fn databases_ever() -> Memo<Vec<(String, String)>> {
    let app = App::get();
    let removed = load(api::audit::removed_databases);
    Memo::new(move |_| {
        let present = app
            .databases
            .get()
            .into_iter()
            .map(|each| (each.key, each.name));
        let removed = removed.get().and_then(Result::ok).into_iter().flatten();
        let removed = removed.map(|each| (each.key, format!("{} (removed)", each.name)));
        present.chain(removed).collect()
    })
}

/// Its key, once it is removed.
fn database_name(key: &str) -> String {
    App::get()
        .database(key)
        .map_or_else(|| key.to_owned(), |database| database.name)
}
