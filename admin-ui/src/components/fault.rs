//! What went wrong, and the way back in if the session has ended.

use leptos::prelude::*;

use super::layout::button;
use crate::{api::Fault, app::App};

pub fn fault_note(fault: &Fault) -> AnyView {
    // In another tab, so that what was typed here stays.
    let way_back = fault.is_signed_out().then(|| {
        view! {
            " "
            <a href="/admin" target="_blank" rel="external">
                "Sign in in a new tab"
            </a>
            ", and then try again here."
        }
    });
    view! {
        <p class="note bad" role="alert">
            {fault.message.clone()}
            {way_back}
        </p>
    }
    .into_any()
}

impl App {
    /// For a fault that has no form to be shown in.
    pub fn refuse(self, fault: Fault) {
        self.open("This cannot be done", move || {
            let close = button("", "Close", move || self.close());
            (
                fault_note(&fault),
                view! { <div class="row end">{close}</div> },
            )
        });
    }
}
