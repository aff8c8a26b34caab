//! The frame around every page, and the routes.

use leptos::prelude::*;
use leptos_router::{
    components::{Route, Router, Routes},
    path,
};

use crate::{
    api::{
        self,
        people::{Role, UserFilter},
    },
    app::App,
    components::*,
    pages::{
        api_console::ApiConsole,
        applications::Applications,
        audit::{AccessPage, DormantPage, SignInsPage},
        cases::{CasePage, Cases},
        databases::{ConnectPage, DatabasePage, Databases, MapPage},
        files::{GoLivePage, ImportPage, MovePage},
        health::Health,
        history::HistoryPage,
        overview::Overview,
        people::{DuplicatesPage, LaborPage, Labors, PersonPage, Users},
        providers::{DirectoryPage, NewProviderPage, ProviderPage, Providers},
        settings::SettingsPage,
        sign_in::{SignUpsPage, Simulator},
        tokens::Tokens,
    },
    words::{ROLES, label},
};

/// Each with its address, icon and the least role that can use it. A blank address is a heading.
const MENU: [(&str, &str, Icon, Role); 21] = [
    ("Overview", "/admin", Icon::Home, Role::Viewer),
    ("Cases", "/admin/cases", Icon::Inbox, Role::Support),
    (
        "Sign-ups",
        "/admin/sign-ups",
        Icon::PersonPlus,
        Role::Support,
    ),
    ("Users", "/admin/users", Icon::Person, Role::Viewer),
    ("Labors", "/admin/labors", Icon::Hat, Role::Viewer),
    (
        "Duplicates",
        "/admin/duplicates",
        Icon::Twins,
        Role::Support,
    ),
    ("Simulator", "/admin/simulator", Icon::Play, Role::Support),
    ("History", "/admin/history", Icon::Clock, Role::Support),
    ("Audit", "/admin/audit", Icon::Clipboard, Role::Support),
    ("Health", "/admin/health", Icon::Pulse, Role::Support),
    ("Many at once", "", Icon::Home, Role::Admin),
    ("Go live", "/admin/go-live", Icon::Flag, Role::Admin),
    ("Import", "/admin/import", Icon::Upload, Role::Admin),
    ("Move provider", "/admin/move", Icon::Arrows, Role::Admin),
    ("Set-up", "", Icon::Home, Role::Viewer),
    ("Providers", "/admin/providers", Icon::Shield, Role::Support),
    (
        "Databases",
        "/admin/databases",
        Icon::Database,
        Role::Viewer,
    ),
    (
        "Applications",
        "/admin/applications",
        Icon::Window,
        Role::Support,
    ),
    ("Settings", "/admin/settings", Icon::Sliders, Role::Support),
    ("API tokens", "/admin/tokens", Icon::Key, Role::Admin),
    ("API", "/admin/api", Icon::Code, Role::Viewer),
];

#[component]
pub fn Root() -> impl IntoView {
    let start = LocalResource::new(|| async {
        let viewer = api::sign_in::viewer().await?;
        let databases = api::databases::databases().await?;
        Ok((viewer, databases))
    });
    view! {
        <Router>{show(start, |(viewer, databases)| frame(App::provide(viewer, databases)))}</Router>
    }
}

fn frame(app: App) -> impl IntoView {
    let databases = load(api::databases::databases);
    Effect::new(move || {
        if let Some(Ok(now)) = databases.get()
            && now != app.databases.get_untracked()
        {
            app.databases.set(now);
        }
    });
    let menu_open = RwSignal::new(false);
    Effect::new(move || {
        app.path.track();
        menu_open.set(false);
        app.close();
    });
    let not_found = || {
        page(
            "Page not found",
            "There is nothing at this address.",
            (),
            (),
        )
    };
    view! {
        <div class="frame">
            <header class="top">
                <button
                    class="menu-button"
                    aria-label="Menu"
                    aria-expanded=move || menu_open.get().to_string()
                    on:click=move |_| menu_open.update(|open| *open = !*open)
                >
                    {Icon::Menu.view()}
                </button>
                <SearchBox />
            </header>
            <nav class="side" class:open=menu_open aria-label="Main">
                {menu(app)}
            </nav>
            <main>
                <Routes fallback=not_found>
                    <Route path=path!("/admin") view=Overview />
                    <Route path=path!("/admin/cases") view=Cases />
                    <Route path=path!("/admin/cases/:reference") view=CasePage />
                    <Route path=path!("/admin/users") view=Users />
                    <Route path=path!("/admin/users/:member") view=PersonPage />
                    <Route path=path!("/admin/labors") view=Labors />
                    <Route path=path!("/admin/labors/:database/:key") view=LaborPage />
                    <Route path=path!("/admin/duplicates") view=DuplicatesPage />
                    <Route path=path!("/admin/go-live") view=GoLivePage />
                    <Route path=path!("/admin/simulator") view=Simulator />
                    <Route path=path!("/admin/history") view=HistoryPage />
                    <Route path=path!("/admin/audit") view=SignInsPage />
                    <Route path=path!("/admin/audit/access") view=AccessPage />
                    <Route path=path!("/admin/audit/dormant") view=DormantPage />
                    <Route path=path!("/admin/health") view=Health />
                    <Route path=path!("/admin/import") view=ImportPage />
                    <Route path=path!("/admin/move") view=MovePage />
                    <Route path=path!("/admin/providers") view=Providers />
                    <Route path=path!("/admin/providers/:key") view=ProviderPage />
                    <Route path=path!("/admin/providers/:key/directory") view=DirectoryPage />
                    <Route path=path!("/admin/new-provider") view=NewProviderPage />
                    <Route path=path!("/admin/databases") view=Databases />
                    <Route path=path!("/admin/databases/:key") view=DatabasePage />
                    <Route path=path!("/admin/databases/:key/map") view=MapPage />
                    <Route path=path!("/admin/connect") view=ConnectPage />
                    <Route path=path!("/admin/settings") view=SettingsPage />
                    <Route path=path!("/admin/sign-ups") view=SignUpsPage />
                    <Route path=path!("/admin/applications") view=Applications />
                    <Route path=path!("/admin/api") view=ApiConsole />
                    <Route path=path!("/admin/tokens") view=Tokens />
                </Routes>
                <ToastHost />
            </main>
        </div>
        <DialogHost />
    }
}

fn menu(app: App) -> impl IntoView {
    let viewer = app.viewer.get_value();
    let waiting = app.is(Role::Support).then(|| {
        load(move || {
            app.path.track();
            let cases = api::cases::cases(true, 0, None);
            let sign_ups = api::people::user_count(UserFilter::awaiting_approval(), 0);
            async {
                Ok([
                    ("Cases", cases.await?.total_count),
                    ("Sign-ups", sign_ups.await?.total_count),
                ])
            }
        })
    });
    let waiting = move |name| {
        waiting?
            .get()?
            .ok()?
            .into_iter()
            .find(|(own, count)| *own == name && *count > 0)
            .map(|(_, count)| count)
    };
    let entries = MENU
        .into_iter()
        .filter(|(.., role)| app.is(*role))
        .map(|(name, to, icon, _)| {
            if to.is_empty() {
                return view! { <p class="heading">{name}</p> }.into_any();
            }
            let here = move || {
                app.path.with(|path| {
                    path.trim_end_matches('/') == to || to != "/admin" && path.starts_with(to)
                })
            };
            let count = move || {
                waiting(name).map(|open| view! { <span class="badge accent">{open}</span> })
            };
            view! {
                <a href=to aria-current=move || here().then_some("page")>
                    {icon.view()}
                    <span>{name}</span>
                    {count}
                </a>
            }
            .into_any()
        });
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
        {entries.collect_view()}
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
