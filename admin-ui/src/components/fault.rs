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

/// This page's address leads to the sign-in page, and that back here.
pub(super) fn sign_in_button() -> AnyView {
    button("primary", "Sign in again", || {
        drop(window().location().reload())
    })
}

impl App {
    /// One dialog, however many parts of a page find the session gone. Returns what such a part shows.
    pub(super) fn ask_to_sign_in(self, fault: &Fault) -> AnyView {
        const TITLE: &str = "Your session has ended";
        let open = self
            .dialog
            .with_untracked(|open| open.as_ref().map(|open| open.title == TITLE));
        match open {
            Some(false) => return fault_note(fault),
            Some(true) => {}
            None => self.open(TITLE, || {
                view! {
                    <p>"Signing in brings you back to this page."</p>
                    <div class="row end">{sign_in_button()}</div>
                }
            }),
        }
        view! { <p class="quiet">"Sign in again to see this."</p> }.into_any()
    }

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
