//! The parts that pages are made of.

mod controls;
mod copy;
mod decision;
mod dialog;
mod edits;
mod fault;
mod file;
mod filters;
mod form;
mod guide;
mod history;
mod icon;
mod import;
mod layout;
mod list;
mod load;
mod outcomes;
mod picker;
mod plan;
mod records;
mod review;
mod search;
mod user_list;
mod values;

pub use controls::{checkbox, key_following, select, select_with, switch, text};
pub use copy::{copyable, copyable_lines};
pub use decision::{decision_summary, trace};
pub use dialog::{DialogHost, ToastHost};
pub use edits::{Edits, Entry};
pub use file::{FileChoice, row_table};
pub use filters::{
    Days, database_filter, filter_box, filter_choice, filter_field, one_of, provider_filter,
};
pub use form::Form;
pub use guide::next_step;
pub use history::{change_list, history_panel};
pub use icon::Icon;
pub use import::{CountNames, import_flow, import_preview, working_on};
pub use layout::{badge, button, empty, facts, note, page, panel};
pub use list::{
    Column, Extent, ManyChange, Place, Row, Selection, Table, listen_for_list_keys, pairs, table,
    tabs,
};
pub use load::{Loaded, load, settled, show};
pub use outcomes::{Outcome, outcomes};
pub use picker::{labor_picker, user_picker};
pub use plan::{plan_view, steps, warnings};
pub use records::{
    case_table, end_badge, labor_badge, labor_card, labor_details, labor_link, labor_path, reasons,
    user_badges, user_card, user_link, user_path, work_in_words, work_total,
};
pub use search::SearchBox;
pub use user_list::{UserList, user_order};
pub use values::{address_text, email_or_dash, mono, one_line, or_dash, when, when_or_never};
