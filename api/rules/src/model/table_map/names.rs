//! A name is "First Last" everywhere but in a mapped table's columns.

use super::LaborField;

/// The words that begin a surname.
const PARTICLES: [&str; 20] = [
    "al", "bin", "da", "das", "de", "del", "della", "den", "der", "di", "dos", "du", "el", "la",
    "le", "st.", "ten", "ter", "van", "von",
];
const SUFFIXES: [&str; 5] = ["jr", "sr", "ii", "iii", "iv"];

/// A name, as the columns of one table take it.
#[derive(Clone, Debug, PartialEq)]
pub struct Parts {
    whole: String,
    first: String,
    last: String,
}

/// A name in two. The first name may be empty.
struct Split {
    first: String,
    last: String,
}

fn is_suffix(word: &str) -> bool {
    SUFFIXES.contains(&word.trim_end_matches('.').to_lowercase().as_str())
}

/// "Okafor, Ada" becomes "Ada Okafor".
fn first_last(last_first: &str) -> String {
    let Some(Split { first, last }) = at_the_comma(last_first) else {
        return last_first.to_owned();
    };
    format!("{first} {last}").trim().to_owned()
}

/// A suffix stays with the surname, wherever it is written.
fn at_the_comma(name: &str) -> Option<Split> {
    let (last, rest) = name.split_once(',')?;
    let (suffixes, first): (Vec<&str>, Vec<&str>) = rest
        .split(',')
        .map(str::trim)
        .partition(|part| is_suffix(part));
    let first = first.join(" ");
    if first.is_empty() {
        return None;
    }
    let last: Vec<&str> = [last.trim()].into_iter().chain(suffixes).collect();
    Some(Split {
        first,
        last: last.join(" "),
    })
}

/// The name that a row's columns hold. `value` gives those that are mapped and not blank.
pub fn read<'a>(value: impl Fn(LaborField) -> Option<&'a str>) -> String {
    let [whole, last_first, first, last] = LaborField::NAMES.map(value);
    match (whole, last_first, first, last) {
        (Some(whole), ..) => whole.to_owned(),
        (_, _, Some(first), Some(last)) => format!("{first} {last}"),
        (_, Some(last_first), ..) => first_last(last_first),
        (.., first, last) => first.or(last).unwrap_or_default().to_owned(),
    }
}

/// The surname that a row's columns hold, if they tell it apart.
pub fn surname<'a>(value: impl Fn(LaborField) -> Option<&'a str>) -> Option<String> {
    if let Some(last) = value(LaborField::LastName) {
        return Some(last.to_owned());
    }
    let last_first = value(LaborField::NameLastFirst)?;
    Some(at_the_comma(last_first)?.last)
}

impl Parts {
    /// The surname is the row's earlier one if the name still ends with that, and otherwise the
    /// last word with its particles and suffix.
    pub fn of(name: &str, earlier_surname: Option<&str>) -> Self {
        let Split { first, last } = earlier_surname
            .and_then(|surname| at_the_surname(name, surname))
            .or_else(|| at_the_comma(name))
            .unwrap_or_else(|| by_words(name));
        Self {
            whole: name.to_owned(),
            first,
            last,
        }
    }

    /// What goes in the column for this field. A table with only half of the pair gets the whole
    /// name there.
    pub fn value(&self, field: LaborField, is_mapped: impl Fn(LaborField) -> bool) -> String {
        let is_alone = LaborField::NAMES
            .into_iter()
            .all(|other| other == field || !is_mapped(other));
        match field {
            LaborField::NameLastFirst if self.first.is_empty() => self.last.clone(),
            LaborField::NameLastFirst => format!("{}, {}", self.last, self.first),
            LaborField::FirstName if !is_alone => self.first.clone(),
            LaborField::LastName if !is_alone => self.last.clone(),
            _ => self.whole.clone(),
        }
    }
}

fn at_the_surname(name: &str, surname: &str) -> Option<Split> {
    let first = name.strip_suffix(surname)?.strip_suffix(' ')?;
    Some(Split {
        first: first.to_owned(),
        last: surname.to_owned(),
    })
}

fn by_words(name: &str) -> Split {
    let words: Vec<&str> = name
        .split([' ', ','])
        .filter(|word| !word.is_empty())
        .collect();
    let mut start = words.len().saturating_sub(1);
    if start > 1 && is_suffix(words[start]) {
        start -= 1;
    }
    while start > 1 && PARTICLES.contains(&words[start - 1].to_lowercase().as_str()) {
        start -= 1;
    }
    Split {
        first: words[..start].join(" "),
        last: words[start..].join(" "),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_first(name: &str, earlier_surname: Option<&str>) -> String {
        Parts::of(name, earlier_surname).value(LaborField::NameLastFirst, |_| true)
    }

    #[test]
    fn a_name_comes_back_from_last_first_as_it_went_in() {
        for (name, stored) in [
            ("Ada Okafor", "Okafor, Ada"),
            ("Mary Ann Evans", "Evans, Mary Ann"),
            ("Jan van der Berg", "van der Berg, Jan"),
            ("Van Morrison", "Morrison, Van"),
            ("Martin King Jr.", "King Jr., Martin"),
            ("Cher", "Cher"),
        ] {
            assert_eq!(last_first(name, None), stored);
            assert_eq!(first_last(stored), name);
        }
    }

    #[test]
    fn a_surname_of_two_words_stays_when_the_first_name_changes() {
        assert_eq!(
            last_first("Anna García López", Some("García López")),
            "García López, Anna"
        );
    }

    #[test]
    fn a_name_that_comes_as_last_first_is_not_turned_twice() {
        assert_eq!(last_first("Okafor, Ada", None), "Okafor, Ada");
        assert_eq!(first_last("King, Martin, Jr."), "Martin King Jr.");
        assert_eq!(last_first("Martin King, Jr.", None), "King Jr., Martin");
    }
}
