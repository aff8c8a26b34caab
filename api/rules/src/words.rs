//! Small pieces of the sentences that people read, and of the text that they search.

use crate::Time;

/// "1 row", "2 rows". The plural is the noun with an `s`.
pub fn count(number: usize, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{number} {noun}{ending}")
}

/// "1 person", "2 people".
pub fn headcount(number: usize) -> String {
    match number {
        1 => "1 person".to_owned(),
        _ => format!("{number} people"),
    }
}

/// "90 minutes", "12 hours", "30 days".
pub(crate) fn duration(minutes: u32) -> String {
    let minutes = minutes as usize;
    match minutes {
        _ if minutes.is_multiple_of(24 * 60) => count(minutes / (24 * 60), "day"),
        _ if minutes.is_multiple_of(60) => count(minutes / 60, "hour"),
        _ => count(minutes, "minute"),
    }
}

/// "2027-03-31 at 17:00 UTC".
pub(crate) fn moment(time: Time) -> String {
    time.format("%Y-%m-%d at %H:%M UTC").to_string()
}

/// "a", "a and b", "a, b and c".
pub fn list<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<T> = items.into_iter().collect();
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, [])) => (*last).to_owned(),
        Some((last, rest)) => format!("{} and {last}", rest.join(", ")),
        None => String::new(),
    }
}

/// As [`list`], with the first ten by name: "a, b and 3 others".
pub(crate) fn some_of(names: Vec<String>) -> String {
    at_most(10, names)
}

/// The same, with so many by name.
pub(crate) fn at_most(named: usize, mut names: Vec<String>) -> String {
    if names.len() > named {
        let others = count(names.split_off(named).len(), "other");
        names.push(others);
    }
    list(names)
}

/// Text without case or accents, so that `jose` finds `José`.
pub fn search_text(text: &str) -> String {
    deunicode::deunicode(text).to_ascii_lowercase()
}
