//! Moving through whichever list is on the page, by keyboard.
//!
//! The keys press what a pointer would, so they need no state of their own.

use leptos::{ev, prelude::*};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

const ROWS: &str = ".paged tbody tr, .paged .history > li > details > summary";
/// Where keys mean something else.
const BUSY: &str = "dialog, select, textarea, input:not([type=checkbox]), .steps";

pub fn listen_for_list_keys() {
    window_event_listener(ev::keydown, |event| {
        let is_plain = !(event.ctrl_key() || event.meta_key() || event.alt_key());
        if is_plain && act_on(&event.key()).is_some() {
            event.prevent_default();
        }
    });
}

/// None if the key is left to the browser.
fn act_on(key: &str) -> Option<()> {
    let page = document().document_element()?;
    let focused = document().active_element()?;
    if focused.closest(BUSY).ok()?.is_some() {
        return None;
    }
    let row = focused.closest(ROWS).ok()?;
    match (key, &row) {
        ("j", _) | ("ArrowDown", Some(_)) => step(row, 1),
        ("k", _) | ("ArrowUp", Some(_)) => step(row, -1),
        ("x", Some(row)) => press(row, ".pick input"),
        ("Enter", Some(row)) if *row == focused => press(row, "a"),
        ("ArrowLeft", _) => press(&page, ".pager a[rel=prev][href]"),
        ("ArrowRight", _) => press(&page, ".pager a[rel=next][href]"),
        ("Escape", _) => press(&page, ".selection:not([hidden]) .clear"),
        _ => None,
    }
}

/// With no row to start from, to the first.
fn step(from: Option<Element>, by: i32) -> Option<()> {
    let rows = document().query_selector_all(ROWS).ok()?;
    let is_start = |index: &u32| {
        from.as_ref()
            .is_some_and(|from| from.is_same_node(rows.get(*index).as_ref()))
    };
    let index = match (0..rows.length()).find(is_start) {
        Some(index) => index.checked_add_signed(by)?,
        None => 0,
    };
    rows.get(index)?.dyn_ref::<HtmlElement>()?.focus().ok()
}

fn press(within: &Element, selector: &str) -> Option<()> {
    let found = within.query_selector(selector).ok()??;
    found.dyn_ref::<HtmlElement>()?.click();
    Some(())
}
