//! Moments and days, as the reader's browser has them.

use js_sys::{Date, JSON};

use crate::api::DateTime;

pub const JUST_NOW: &str = "just now";

/// In the reader's own time zone and manner.
pub fn local_time(time: &DateTime) -> String {
    localized(time, r#"{"dateStyle":"medium","timeStyle":"short"}"#)
}

pub fn local_day(time: &DateTime) -> String {
    localized(time, r#"{"dateStyle":"medium"}"#)
}

/// With no year.
pub fn short_day(time: &DateTime) -> String {
    localized(time, r#"{"month":"short","day":"numeric"}"#)
}

fn localized(time: &DateTime, options: &str) -> String {
    let options = JSON::parse(options).unwrap_or_default();
    let language = leptos::prelude::window()
        .navigator()
        .language()
        .unwrap_or_default();
    // Browsers on Linux can report `en-US@posix`, which they then refuse.
    let language = language
        .split('@')
        .next()
        .filter(|tag| tag.len() > 1)
        .unwrap_or("en");
    Date::new(&time.0.as_str().into())
        .to_locale_string(language, &options)
        .into()
}

pub fn has_come(time: &DateTime) -> bool {
    Date::parse(&time.0) <= Date::now()
}

/// As a `datetime-local` input has it: `2027-03-31T17:00`, in the reader's own time zone.
pub fn to_input_time(time: &DateTime) -> String {
    let moment = Date::new(&time.0.as_str().into());
    let shifted = moment.get_time() - moment.get_timezone_offset() * 60_000.0;
    let text = String::from(Date::new(&shifted.into()).to_iso_string());
    text.chars().take("2027-03-31T17:00".len()).collect()
}

/// None for what is no time.
pub fn from_input_time(text: &str) -> Option<DateTime> {
    let moment = Date::new(&text.into());
    (!moment.get_time().is_nan()).then(|| DateTime(moment.to_iso_string().into()))
}

/// Local midnight, so many days after a day such as `2027-03-31`. None for what is no day.
pub fn start_of_day(day: &str, days_later: u32) -> Option<DateTime> {
    let moment = Date::new(&format!("{day}T00:00").into());
    if day.is_empty() || moment.get_time().is_nan() {
        return None;
    }
    moment.set_date(moment.get_date() + days_later);
    Some(DateTime(moment.to_iso_string().into()))
}

/// Local midnight, so many days after the last one.
pub fn midnight(days: i32) -> DateTime {
    let now = Date::new_0();
    let (year, month) = (now.get_full_year(), now.get_month() as i32);
    let moment = Date::new_with_year_month_day(year, month, now.get_date() as i32 + days);
    DateTime(moment.to_iso_string().into())
}

pub fn days_from_now(days: i32) -> DateTime {
    let moment = Date::now() + f64::from(days) * 86_400_000.0;
    DateTime(Date::new(&moment.into()).to_iso_string().into())
}

fn minutes_since(time: &DateTime) -> i32 {
    ((Date::now() - Date::parse(&time.0)) / 60_000.0) as i32
}

pub fn coming_time(time: &DateTime) -> String {
    match -minutes_since(time) {
        ..1 => "in a moment".to_owned(),
        minutes @ 1..60 => format!("in {minutes} min"),
        _ => local_time(time),
    }
}

pub fn recent_time(time: &DateTime) -> String {
    match minutes_since(time) {
        -2..1 => JUST_NOW.to_owned(),
        minutes @ 1..60 => format!("{minutes} min ago"),
        _ => local_time(time),
    }
}
