//! The menu: each job's pages together, and for each role only those that it can use.

use leptos::prelude::*;

use crate::{
    api::{
        self, Slice,
        people::{
            Role::{self, Admin, Support, Viewer},
            UserFilter,
        },
    },
    app::App,
    components::{Icon, load},
    words::{ROLES, label},
};

/// A page's name, address and icon, and the least role that can use it.
#[derive(Clone, Copy)]
struct Entry(&'static str, &'static str, Icon, Role);

/// A heading, and the pages under it.
type Job = (&'static str, &'static [Entry]);

const DAILY: &[Job] = &[
    ("", &[Entry("Overview", "/admin", Icon::Home, Viewer)]),
    (
        "Help people in",
        &[
            Entry("Cases", "/admin/cases", Icon::Inbox, Support),
            Entry("Sign-ups", "/admin/sign-ups", Icon::PersonPlus, Support),
            Entry("Simulator", "/admin/simulator", Icon::Play, Support),
        ],
    ),
    (
        "Keep the records",
        &[
            Entry("Users", "/admin/users", Icon::Person, Viewer),
            Entry("Labors", "/admin/labors", Icon::Hat, Viewer),
            Entry("Duplicates", "/admin/duplicates", Icon::Twins, Support),
            Entry("Import", "/admin/import", Icon::Upload, Admin),
        ],
    ),
    (
        "Check",
        &[
            Entry("History", "/admin/history", Icon::Clock, Support),
            Entry("Audit", "/admin/audit", Icon::Clipboard, Support),
            Entry("Health", "/admin/health", Icon::Pulse, Support),
        ],
    ),
];

const SET_UP: &[Job] = &[
    (
        "Connect",
        &[
            Entry("Databases", "/admin/databases", Icon::Database, Viewer),
            Entry("Providers", "/admin/providers", Icon::Shield, Support),
            Entry("Applications", "/admin/applications", Icon::Window, Support),
            Entry("Settings", "/admin/settings", Icon::Sliders, Support),
        ],
    ),
    (
        "Roll out",
        &[
            Entry("Go live", "/admin/go-live", Icon::Flag, Admin),
            Entry("Move provider", "/admin/move", Icon::Arrows, Admin),
        ],
    ),
    (
        "Develop",
        &[
            Entry("API", "/admin/api", Icon::Code, Viewer),
            Entry("API tokens", "/admin/tokens", Icon::Key, Admin),
        ],
    ),
];

/// Whether the page at `path` is the entry's, or one of those below it.
fn is_under(path: &str, Entry(_, to, ..): &Entry) -> bool {
    let path = match path.trim_end_matches('/') {
        "/admin/connect" => "/admin/databases",
        "/admin/new-provider" => "/admin/providers",
        path => path,
    };
    path == *to || *to != "/admin" && path.starts_with(to)
}

pub fn menu(app: App) -> impl IntoView {
    let waiting = waiting(app);
    let jobs = move |jobs: &[Job]| {
        jobs.iter()
            .filter_map(|own| job(app, own, waiting))
            .collect_view()
    };

    // A viewer's few pages fit as they are.
    let has_two_halves = app.is(Support);
    let shows_set_up = RwSignal::new(false);
    Effect::new(move || {
        let path = app.path.get();
        let mut entries = SET_UP.iter().flat_map(|(_, entries)| *entries);
        shows_set_up.set(entries.any(|entry| is_under(&path, entry)));
    });
    let half = move |name: &'static str, is_set_up: bool| {
        view! {
            <button
                aria-pressed=move || (shows_set_up.get() == is_set_up).to_string()
                on:click=move |_| shows_set_up.set(is_set_up)
            >
                {name}
            </button>
        }
    };
    let halves = has_two_halves.then(|| {
        view! { <div class="tabs halves">{half("Daily work", false)}{half("Set-up", true)}</div> }
    });

    let viewer = app.viewer.get_value();
    let logo = document()
        .query_selector("link[rel=icon]")
        .ok()
        .flatten()
        .and_then(|link| link.get_attribute("href"));
    view! {
        <p class="brand">
            <img src=logo alt="" width="24" height="24" />
            "LaborLink"
        </p>
        {halves}
        <div hidden=move || has_two_halves && shows_set_up.get()>{jobs(DAILY)}</div>
        <div hidden=move || has_two_halves && !shows_set_up.get()>{jobs(SET_UP)}</div>
        <form class="me" method="post" action="/sign-out">
            <div>
                <a href="/second-factor" rel="external" title="Your second factor">
                    <strong>{viewer.name}</strong>
                </a>
                <small>{viewer.role.map(|role| label(&ROLES, role))}</small>
            </div>
            <button class="plain">"Sign out"</button>
        </form>
    }
}

/// How many wait on each page that has a queue, by the page's name.
fn waiting(app: App) -> Signal<Vec<(&'static str, i32)>> {
    let counts = app.is(Support).then(|| {
        load(move || {
            app.path.track();
            let cases = api::cases::cases(true, false, Slice::first(0));
            let sign_ups = api::people::user_count(UserFilter::awaiting_approval(), 0);
            async {
                Ok(vec![
                    ("Cases", cases.await?.total_count),
                    ("Sign-ups", sign_ups.await?.total_count),
                ])
            }
        })
    });
    Signal::derive(move || {
        counts
            .and_then(|counts| counts.get()?.ok())
            .unwrap_or_default()
    })
}

/// None if the role can use none of its pages.
fn job(
    app: App,
    (heading, entries): &Job,
    waiting: Signal<Vec<(&'static str, i32)>>,
) -> Option<AnyView> {
    let link = |entry: &Entry| {
        let entry @ Entry(name, to, icon, _) = *entry;
        let is_here = move || app.path.with(|path| is_under(path, &entry));
        let badge = move || {
            let (_, count) = waiting.get().into_iter().find(|(own, _)| *own == name)?;
            (count > 0).then(|| view! { <span class="badge accent">{count}</span> })
        };
        view! {
            <a href=to aria-current=move || is_here().then_some("page")>
                {icon.view()}
                <span>{name}</span>
                {badge}
            </a>
        }
    };
    let links: Vec<_> = entries
        .iter()
        .filter(|Entry(.., role)| app.is(*role))
        .map(link)
        .collect();
    let heading = (!heading.is_empty() && app.is(Support))
        .then(|| view! { <p class="heading">{*heading}</p> });
    (!links.is_empty()).then(|| (heading, links).into_any())
}
