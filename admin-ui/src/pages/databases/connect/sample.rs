//! Twenty rows, as the map reads them.

use leptos::prelude::*;

use super::setup::Setup;
use crate::{api::databases::SampleLabor, components::*};

pub fn sample(setup: Setup) -> AnyView {
    let labors = Memo::new(move |_| {
        setup
            .found
            .get()
            .map(|found| found.sample)
            .unwrap_or_default()
    });
    let row = |labor: SampleLabor| {
        let user = labor
            .member_id
            .map(|member| format!("member {member}"))
            .or(labor.user_guid.map(|_| "has a GUID".to_owned()));
        [
            view! {
                <strong>{labor.name}</strong>
                <small>{labor.email.as_deref().map(address_text)}</small>
            }
            .into_any(),
            view! {
                {mono(labor.labor_id)}
                <small>"key "{labor.key}</small>
            }
            .into_any(),
            view! {
                {or_dash(labor.job_title)}
                <small>{labor.phone}</small>
            }
            .into_any(),
            view! {
                {or_dash(labor.craft)}
                <small>{labor.repair_center}</small>
            }
            .into_any(),
            view! {
                {if labor.active { badge("good", "Active") } else { badge("", "Inactive") }}
                <small>{user}</small>
            }
            .into_any(),
        ]
    };
    let view = move || match labors.get() {
        labors if labors.is_empty() => note(
            "",
            "Twenty rows show here as LaborLink reads them, once the map fits and the role may \
             read the table.",
        ),
        labors => view! {
            <div
                class="sample"
                tabindex="0"
                role="group"
                aria-label="Rows, as they are read"
                class:stale=setup.busy
            >
                {table(["Name", "Labor ID", "Job", "Craft", "Status"], labors.into_iter().map(row))}
            </div>
        }
        .into_any(),
    };
    view! {
        <h3>"Rows, as they are read"</h3>
        {view}
    }
    .into_any()
}
