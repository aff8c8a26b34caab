//! A guided page, whose step is in the address.

use leptos::prelude::*;

use crate::app::App;

pub fn next_step(app: App, step: &'static str, label: &'static str) -> AnyView {
    view! {
        <div class="row end">
            <a class="button" href=move || app.with_param("step", step)>
                {label}
            </a>
        </div>
    }
    .into_any()
}
