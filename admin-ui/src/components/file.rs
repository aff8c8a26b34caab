//! Files going up and coming down.

use std::time::Duration;

use leptos::{prelude::*, task::spawn_local};
use wasm_bindgen::{JsCast, JsValue};

use super::{
    controls::select_with,
    form::Form,
    icon::Icon,
    list::table,
    values::{mono, or_dash},
};
use crate::{
    api::{
        self, Id, Pending,
        files::{ColumnChoice, FileColumn, Progress, Reading, RowProblems},
    },
    app::App,
    words::{count, field_name, grouped},
};

/// The file that is being worked on, and the corrections to how its columns are understood.
#[derive(Clone, Copy)]
pub struct FileChoice {
    pub upload: RwSignal<Option<Id>>,
    pub columns: RwSignal<Vec<ColumnChoice>>,
    name: RwSignal<String>,
}

impl FileChoice {
    pub fn new() -> Self {
        Self {
            upload: RwSignal::new(None),
            columns: RwSignal::new(Vec::new()),
            name: RwSignal::new(String::new()),
        }
    }

    /// The input covers the whole zone, so the browser itself takes a file that is dropped on it.
    pub fn drop_zone(self, expected: &'static str) -> AnyView {
        let form = Form::new();
        let take = move |event| {
            let input: web_sys::HtmlInputElement = event_target(&event);
            let Some(file) = input.files().and_then(|files| files.get(0)) else {
                return;
            };
            self.upload.set(None);
            self.name.set(format!("Uploading {}…", file.name()));
            let uploading = async move {
                let name = file.name();
                let uploaded = api::upload(file).await;
                // Emptied, so that the same file can be chosen again once it is mended.
                input.set_value("");
                let shown = if uploaded.is_ok() {
                    name
                } else {
                    String::new()
                };
                self.name.try_set(shown);
                uploaded
            };
            form.send(uploading, move |id| {
                self.columns.try_set(Vec::new());
                self.upload.try_set(Some(id));
            });
        };
        let words = move || match self.name.get() {
            name if name.is_empty() => view! {
                <strong>"Drop a file here, or choose one"</strong>
                <small>{expected}</small>
            }
            .into_any(),
            name => view! {
                <strong>{name}</strong>
                <small>"Drop another to replace it"</small>
            }
            .into_any(),
        };
        view! {
            <label class="drop" class:filled=move || self.upload.with(Option::is_some)>
                {Icon::Upload.view()}
                <span>{words}</span>
                <input type="file" accept=".csv,.tsv,.txt,.xlsx,.xls,.ods" on:change=take />
            </label>
            {form.other_fault()}
        }
        .into_any()
    }

    pub fn clear(self) {
        self.upload.set(None);
        self.name.set(String::new());
    }

    /// How each column was understood, with a way to correct it.
    pub fn column_table(self, reading: &Reading, unfolded: bool) -> AnyView {
        let row = |(column, position): (&FileColumn, usize)| {
            let fields = reading
                .available_fields
                .iter()
                .map(|field| (Some(field.clone()), field_name(field)));
            let choose = move |field: Option<String>| {
                self.columns.update(|choices| {
                    choices.retain(|choice| {
                        choice.column != position.to_string()
                            && (field.is_none() || choice.field != field)
                    });
                    choices.push(ColumnChoice {
                        column: position.to_string(),
                        field,
                    });
                });
            };
            let choice = select_with(
                Signal::stored(column.field.clone()),
                [(None, "Not used".to_owned())].into_iter().chain(fields),
                choose,
            );
            [
                column.header.clone().into_any(),
                or_dash(column.sample.clone()),
                choice
                    .attr("aria-label", format!("Read {} as", column.header))
                    .into_any(),
            ]
        };
        let used = reading
            .columns
            .iter()
            .filter(|column| column.field.is_some())
            .count();
        let is_corrected = !self.columns.get_untracked().is_empty();
        let open = unfolded || reading.columns.len() <= 8 || is_corrected;
        let rows = reading.columns.iter().zip(1..).map(row);
        let all = view! {
            <details open=open>
                <summary>{format!("Columns: {used} of {} used", reading.columns.len())}</summary>
                {table(["In the file", "First value", "Read as"], rows)}
            </details>
        };
        (!reading.columns.is_empty()).then_some(all).into_any()
    }

    /// Shows what the server is doing with the upload, for as long as this is on the page.
    pub fn progress(self) -> AnyView {
        let now = RwSignal::new(None::<Progress>);
        let ask = move || {
            let Some(Some(upload)) = self.upload.try_get_untracked() else {
                return;
            };
            spawn_local(async move { drop(now.try_set(api::files::progress(upload).await.ok())) });
        };
        if let Ok(timer) = set_interval_with_handle(ask, Duration::from_millis(400)) {
            on_cleanup(move || timer.clear());
        }
        let bar = move || match now.get() {
            Some(Progress {
                stage,
                done,
                total: Some(total),
            }) => view! {
                <progress aria-label="Progress" max=total value=done />
                <span>{format!("{stage}: {} of {}", grouped(done), grouped(total))}</span>
            }
            .into_any(),
            other => {
                let words = other.map(|now| {
                    if now.done > 0 {
                        format!("{}: {}", now.stage, count(now.done, "row"))
                    } else {
                        now.stage
                    }
                });
                view! {
                    <progress aria-label="Progress" />
                    <span>{words.unwrap_or_else(|| "Working…".to_owned())}</span>
                }
                .into_any()
            }
        };
        view! {
            <div class="working" role="status">
                {bar}
            </div>
        }
        .into_any()
    }
}

pub fn row_table(what: &'static str, rows: &RowProblems) -> AnyView {
    let each = rows.nodes.iter().map(|row| {
        [
            row.row
                .map_or_else(|| or_dash(None), |row| mono(row.to_string())),
            or_dash(row.column.clone()),
            row.message.clone().into_any(),
        ]
    });
    let more = rows.total_count - rows.nodes.len() as i32;
    let more = (more > 0).then(|| {
        let sentence = format!(
            "And {} more. The command line lists them all.",
            grouped(more)
        );
        view! { <small>{sentence}</small> }
    });
    (table(["Row", "Column", what], each), more).into_any()
}

impl App {
    pub fn download(self, name: String, csv: Pending<String>) {
        spawn_local(async move {
            match csv.await {
                Ok(csv) => drop(save(&name, &csv)),
                Err(fault) => self.refuse(fault),
            }
        });
    }
}

fn save(name: &str, content: &str) -> Result<(), JsValue> {
    let blob = web_sys::Blob::new_with_str_sequence(&js_sys::Array::of1(&content.into()))?;
    let link: web_sys::HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    link.set_href(&web_sys::Url::create_object_url_with_blob(&blob)?);
    link.set_download(name);
    link.click();
    Ok(())
}
