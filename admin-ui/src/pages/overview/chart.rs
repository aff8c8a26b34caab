//! Sign-ins and refusals, day by day.

use leptos::prelude::*;

use crate::{
    api::{self, audit::SignInCount},
    app::address,
    components::*,
    words::{count, grouped, midnight, short_day, to_input_time},
};

const DAYS: i32 = 30;

pub fn sign_in_chart() -> AnyView {
    let counts = load(|| api::audit::sign_in_counts((1 - DAYS..=1).map(midnight).collect()));
    let log = view! { <a href="/admin/audit">"The sign-in log"</a> };
    panel(
        format!("Sign-ins in the last {DAYS} days"),
        log,
        show(counts, |days| chart(&days)),
    )
}

fn chart(days: &[SignInCount]) -> AnyView {
    let highest = days
        .iter()
        .map(|day| day.got_in + day.refused)
        .max()
        .unwrap_or_default();
    if highest == 0 {
        return empty("No sign-ins", "Each day's sign-ins and refusals show here.");
    }
    let top = round_up(highest);
    let sum = |part: fn(&SignInCount) -> i32| grouped(days.iter().map(part).sum());
    let dates = [0, days.len() / 2, days.len() - 1]
        .map(|index| view! { <span>{short_day(&days[index].from)}</span> });
    view! {
        <div class="row wide legend">
            <span class="got-in">
                <strong>{sum(|day| day.got_in)}</strong>
                " got in"
            </span>
            <a class="refused" href="/admin/audit?show=refused">
                <strong>{sum(|day| day.refused)}</strong>
                " refused"
            </a>
        </div>
        <div class="chart">
            <div class="scale" aria-hidden="true">
                <span>{grouped(top)}</span>
                <span>{grouped(top / 2)}</span>
                <span>"0"</span>
            </div>
            <ol aria-label="Days">{days.iter().map(|day| bar(day, top)).collect_view()}</ol>
            <div class="dates" aria-hidden="true">
                {dates}
            </div>
        </div>
    }
    .into_any()
}

/// To an even number with one digit before its zeros, so that its half is round too.
fn round_up(number: i32) -> i32 {
    let step = 10_i32.pow(number.ilog10()).max(2);
    (number + step - 1) / step * step
}

fn bar(day: &SignInCount, top: i32) -> AnyView {
    let time = to_input_time(&day.from);
    let date = time.split('T').next().unwrap_or_default();
    let sentence = format!(
        "{}: {} got in, {}",
        short_day(&day.from),
        grouped(day.got_in),
        count(day.refused, "refusal")
    );
    let part = |class: &'static str, number: i32| {
        let height = format!("{}%", f64::from(number) * 100.0 / f64::from(top));
        (number > 0).then(|| view! { <span class=class style:height=height /> })
    };
    view! {
        <li>
            <a
                href=address("/admin/audit", &[("from", date), ("to", date)])
                tabindex="-1"
                title=sentence.clone()
                aria-label=sentence
            >
                {part("refused", day.refused)}
                {part("got-in", day.got_in)}
            </a>
        </li>
    }
    .into_any()
}
