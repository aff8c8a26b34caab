//! What stands beside a header's name, as in `Email [Required]` or `Email (Manager)`.

use rules::{
    files::layouts::{Content, FieldSpec},
    search_text,
};

use crate::header::normalise;

/// They make a column someone else's, or another of the person's own.
const OTHERS: &str = "manager managers mgr supervisor boss lead foreman approver assistant \
                      emergency contact spouse kin reports vorgesetzter vorgesetzte previous old \
                      former maiden leader team chef head director owner mentor leiter responsable";

/// They say nothing of whose name, email or status it is.
const NOTES: &str = "required optional read only text work business office company primary main \
                     full legal preferred display first last name employee user address format \
                     employment account hr dienstlich geschaftlich";

/// Whether the column is still this field of the person in the row.
pub fn is_harmless(qualifier: &str, field: &FieldSpec) -> bool {
    if is_in(field.headers, &normalise(qualifier)) {
        return true;
    }
    match field.content {
        Content::Personal => words(&search_text(qualifier))
            .all(|word| is_in(NOTES, word) || is_in(field.headers, word)),
        _ => !is_anothers(qualifier),
    }
}

pub fn is_anothers(qualifier: &str) -> bool {
    words(&search_text(qualifier)).any(|word| is_in(OTHERS, word))
}

fn words(plain: &str) -> impl Iterator<Item = &str> {
    plain
        .split(|c: char| !c.is_ascii_alphabetic())
        .filter(|word| !word.is_empty())
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}
