//! The frame around every page, and the routes.

use leptos::prelude::*;
use leptos_router::{
    components::{Route, Router, Routes},
    path,
};

use crate::{
    api,
    app::App,
    components::*,
    menu::menu,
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
};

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
    listen_for_list_keys();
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
