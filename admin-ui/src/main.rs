//! The admin UI. It knows the server only through the GraphQL API.

mod api;
mod app;
mod components;
mod menu;
mod pages;
mod shell;
mod words;

fn main() {
    console_error_panic_hook::set_once();
    leptos::mount::mount_to_body(shell::Root);
}
