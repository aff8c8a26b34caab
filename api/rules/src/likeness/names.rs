//! Whether two names are one person's, written in two ways.

use super::{
    clue::{Clue, distance},
    name::Name,
    word::{Accord, Word, parts},
};

/// Names that are further apart than this are not alike.
const FARTHEST: i32 = 52;

/// What it takes to make one name of the two, by the shortest way. None if they are not alike.
pub(super) fn compare(a: &Name, b: &Name) -> Option<Vec<Clue>> {
    let generations_differ = a.generation.zip(b.generation).is_some_and(|(a, b)| a != b);
    if a.is_blank() || b.is_blank() || a.digits != b.digits || generations_differ {
        return None;
    }

    let mut clues = if a.unspaced.is_none() && b.unspaced.is_none() {
        by_parts(&a.words, &b.words)?
    } else {
        let ways = [
            by_parts(&a.words, &b.words),
            by_parts(&b.words, &a.words),
            by_letters(a, b),
            by_letters(b, a),
        ];
        ways.into_iter().flatten().min_by_key(|way| distance(way))?
    };
    if clues.is_empty() {
        clues.push(Clue::SameName);
    }
    (distance(&clues) <= FARTHEST).then_some(clues)
}

/// Finds the first and the last word of one name among the words of the other.
fn by_parts(own: &[Word], other: &[Word]) -> Option<Vec<Clue>> {
    let [given, middle @ .., surname] = own else {
        return None;
    };
    let mut ways = Vec::new();
    for (first, their_given) in parts(other) {
        for (last, their_surname) in parts(other) {
            if first == last {
                continue;
            }
            let is_swapped = first > last;
            let mut found = two_parts([given, surname], [their_given, their_surname]);
            // Either of the two may be the one that has the surname first.
            if found.is_none() && is_swapped {
                found = two_parts([surname, given], [their_surname, their_given]);
            }
            let Some(mut clues) = found else { continue };

            if first.min(last) > 0 {
                clues.push(Clue::MiddleName);
            }
            let between = &other[first.min(last) + 1..first.max(last)];
            if !middle_names_agree(middle, between) {
                continue;
            }
            clues.extend(is_swapped.then_some(Clue::OtherOrder));
            if own.len() != other.len() || middle.len() != between.len() {
                clues.push(Clue::MoreParts);
            }
            ways.push(clues);
        }
    }
    ways.into_iter().min_by_key(|way| distance(way))
}

/// Each is a given name and a surname.
fn two_parts(own: [&Word; 2], other: [&Word; 2]) -> Option<Vec<Clue>> {
    let surname = own[1].as_surname(other[1])?;
    let given = own[0].as_given_name(other[0])?;
    let clues = [
        clue(given, own[0], other[0]),
        clue(surname, own[1], other[1]),
    ];
    Some(clues.into_iter().flatten().collect())
}

fn clue(accord: Accord, own: &Word, other: &Word) -> Option<Clue> {
    let (a, b) = (own.shown(), other.shown());
    match accord {
        Accord::Same => None,
        Accord::Spelling => Some(Clue::Spelling(a, b)),
        Accord::Nickname => Some(Clue::Nickname(a, b)),
        Accord::Typos(typos) => Some(Clue::Mistyped(a, b, typos)),
        Accord::Initial if a.len() > b.len() => Some(Clue::Initial(b, a)),
        Accord::Initial => Some(Clue::Initial(a, b)),
    }
}

/// John A. Smith is not John B. Smith, and either may be John Smith.
fn middle_names_agree(own: &[Word], other: &[Word]) -> bool {
    let is_in_other = |word: &Word| other.iter().any(|each| word.as_given_name(each).is_some());
    own.is_empty() || other.is_empty() || own.iter().any(is_in_other)
}

/// For a space too many or too few: cuts the letters of one name where the other has its parts.
fn by_letters(own: &Name, other: &Name) -> Option<Vec<Clue>> {
    let letters = own.unspaced.as_deref()?;
    if letters == other.letters() {
        // A single word is a shared first name, unless a number tells the two from the others.
        let is_one_word = own.words.len() == 1 && other.words.len() == 1;
        if is_one_word {
            return own.digits.is_some().then(Vec::new);
        }
        return Some(vec![Clue::OtherSpaces]);
    }

    let [given, surname] = &other.words[..] else {
        return None;
    };
    let mut ways = Vec::new();
    for (first, last, is_swapped) in [(given, surname, false), (surname, given, true)] {
        let from_the_end = letters.len().saturating_sub(last.text.len());
        for cut in [first.text.len(), from_the_end] {
            if cut < 2 || cut + 2 > letters.len() {
                continue;
            }
            let (start, end) = letters.split_at(cut);
            if !first.has_letters_like(start) || !last.has_letters_like(end) {
                continue;
            }
            let (start, end) = (Word::new(start), Word::new(end));
            let accords = start.as_surname(first).zip(end.as_surname(last));
            // One word is cut anywhere, so it has to fit well.
            let fits = |accord: Accord| own.words.len() > 1 || accord <= Accord::Spelling;
            if let Some((at_start, at_end)) = accords
                && fits(at_start.max(at_end))
            {
                let mut clues = vec![Clue::OtherSpaces];
                clues.extend(clue(at_start, &start, first));
                clues.extend(clue(at_end, &end, last));
                clues.extend(is_swapped.then_some(Clue::OtherOrder));
                ways.push(clues);
            }
        }
    }
    ways.into_iter().min_by_key(|way| distance(way))
}

/// A whole word that both have, nicknames and spellings counted.
pub(super) fn shared_part<'a>(a: &'a Name, b: &Name) -> Option<&'a Word> {
    let is_shared = |own: &&Word| {
        let mut accords = b.words.iter().filter_map(|other| own.as_given_name(other));
        accords.any(|accord| accord <= Accord::Nickname)
    };
    a.words.iter().find(is_shared)
}
