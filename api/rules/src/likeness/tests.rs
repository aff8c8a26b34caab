//! What likeness sees through, and what it does not take for one person.

use super::{Agreement, MAX_LOOK_ALIKES, Person, Roster, agreement, likeness};

/// `Name <email> #phone`, each part optional.
fn person(text: &str) -> Person {
    let (text, phone) = text.split_once(" #").unwrap_or((text, ""));
    let (name, email) = text.split_once('<').unwrap_or((text, ""));
    let filled = |part: &str| Some(part.trim().to_owned()).filter(|part| !part.is_empty());
    Person {
        name: filled(name),
        email: filled(email.trim_end_matches('>')),
        phone: filled(phone),
    }
}

const ALIKE: [(&str, &str, &str); 37] = [
    ("Mohamed Aziz", "Muhammad Aziz", "NICKNAME"),
    ("ADA OKAFOR", "ada okafor", "SAME_NAME"),
    ("José Núñez", "Jose Nunez", "SAME_NAME"),
    ("Jose\u{301} Nun\u{303}ez", "José Núñez", "SAME_NAME"),
    ("Jürgen Müller", "Juergen Mueller", "SPELLING"),
    ("Søren Strauß", "Soeren Strauss", "SPELLING"),
    ("Юрий Иванов", "Yuri Ivanov", "SPELLING"),
    ("Алексей Кузнецов", "Alexey Kuznetsov", "SPELLING"),
    ("Νίκος Παπαδόπουλος", "Nikos Papadopoulos", "SAME_NAME"),
    ("张伟", "Wei Zhang", "OTHER_ORDER"),
    ("Okafor, Ada", "Ada Okafor", "SAME_NAME"),
    ("Okafor Ada", "Ada Okafor", "OTHER_ORDER"),
    ("Miller Bob", "Robert Miller", "NICKNAME"),
    ("Ada Ngozi Okafor", "Ada Okafor", "MORE_PARTS"),
    ("Ada N. Okafor", "Ada Ngozi Okafor", "SAME_NAME"),
    ("A. Okafor", "Ada Okafor", "INITIAL"),
    ("Okafor A", "Ada Okafor", "INITIAL"),
    ("María García López", "Maria Garcia", "MORE_PARTS"),
    ("Ana María García", "Ana García López", "MORE_PARTS"),
    ("Anna Keller-Roth", "Anna Roth", "MORE_PARTS"),
    ("Dr. Ada Okafor, PhD", "Mrs Ada Okafor", "SAME_NAME"),
    ("Miller, Robert, Jr.", "Robert Miller", "SAME_NAME"),
    ("Ada Okafor (nights) [old]", "Ada Okafor", "SAME_NAME"),
    ("Bob Miller", "Robert Miller", "NICKNAME"),
    ("Peggy Olsen", "Margaret Olsen", "NICKNAME"),
    ("Bill Hayes", "Hayes, William T.", "NICKNAME"),
    ("Liz Thorntn", "Elizabeth Thornton", "NICKNAME"),
    ("Micheal Thornton", "Michael Thorntan", "TYPO"),
    ("Jan van der Berg", "Jan Vanderberg", "OTHER_SPACES"),
    ("Mary Ann O’Hara", "Maryann OHara", "OTHER_SPACES"),
    ("Ada Oka for", "Okafor Ada", "OTHER_SPACES"),
    ("Jos? M?ller", "José Müller", "TYPO"),
    ("Worker 17", "worker 17", "SAME_NAME"),
    ("<robert.miller@a.example>", "Bob Miller", "NAME_IN_EMAIL"),
    (
        "Jane Roth <jane.doe@a.example>",
        "Jane Doe",
        "NAME_IN_EMAIL",
    ),
    (
        "Jane Roth <e17@a.example>",
        "Jane Doe <e17@b.example>",
        "SAME_MAILBOX",
    ),
    (
        "Jane Roth #+1 555 010 4411",
        "Jane Doe #(555) 010-4411",
        "SAME_PHONE",
    ),
];

#[test]
fn it_sees_through_the_usual_ways_of_writing_one_name_and_says_which() {
    for (a, b, code) in ALIKE {
        for (a, b) in [(a, b), (b, a)] {
            let found = likeness(&person(a), &person(b));
            let reasons = found.map(|found| found.reasons()).unwrap_or_default();
            let has_it = reasons.iter().any(|reason| reason.code == code);
            assert!(has_it, "{a} and {b}: {reasons:?}");
        }
    }
}

#[test]
fn a_roster_finds_whoever_is_alike() {
    for (a, b, _) in ALIKE {
        for (a, b) in [(a, b), (b, a)] {
            let roster = Roster::of([(7, person(a)), (8, person("Someone Else"))]);
            assert_eq!(roster.find(&person(b)), [7], "{a} and {b}");
        }
    }
}

#[test]
fn half_a_name_is_not_likeness() {
    for (a, b) in [
        ("Ada Okafor", "Ada Lindqvist"),
        ("Ada Okafor", "Chidi Okafor"),
        ("Okafor", "Okafor"),
        ("Ada", "Ada Okafor"),
        ("Ada O.", "Ada Okafor"),
        ("Juan Carlos Pérez", "Juan Carlos Gómez"),
        ("Ana García López", "Pedro García López"),
        ("Jan van der Berg", "Piet van der Berg"),
        ("John A. Smith", "John B. Smith"),
        ("Robert Miller Jr.", "Robert Miller Sr."),
        ("Mary K. Lowe", "Kevin Lowe"),
        ("Worker 17", "Worker 18"),
        ("Night Shift 1", "Night Shift 2"),
        ("Dr. Lee", "Dr. Wu"),
        (
            "Jane Smith <j.smith@a.example>",
            "John Smith <j.smith@b.example>",
        ),
        ("Ada Okafor #555 010 4411", "Chidi Okafor #555 010 4411"),
        ("00417", "00417"),
        ("", "(none)"),
    ] {
        assert_eq!(likeness(&person(a), &person(b)), None, "{a} and {b}");
        assert_eq!(likeness(&person(b), &person(a)), None, "{b} and {a}");
    }
}

#[test]
fn the_closest_come_first_and_their_number_is_capped() {
    let mut people = vec![
        person("Bob Miller"),
        person("Robert Miller"),
        person("Robert Miller #555 010 4411"),
    ];
    let found = Roster::of((0..).zip(people.clone())).find(&person("Robert Miller #5550104411"));
    assert_eq!(found, [2, 1, 0]);

    people.resize(100, person("Robert Miller"));
    let pairs = Roster::of((0..).zip(people)).pairs();
    assert!((99..=100 * MAX_LOOK_ALIKES).contains(&pairs.len()));
}

#[test]
fn the_front_desks_phone_makes_no_one_alike() {
    let names = ["Jane Roth", "Jane Rossi", "Jane Doe", "Jane Roberts"];
    let people = names.map(|name| person(&format!("{name} #555 010 0000")));
    assert_eq!(Roster::of((0..).zip(people)).pairs(), []);
}

#[test]
fn names_agree_more_strictly_than_they_look_alike() {
    for (a, b, expected) in [
        ("Miller, Bob", "Robert Miller", Agreement::Whole),
        ("Jürgen Müller", "Juergen Mueller", Agreement::Whole),
        ("Ada", "ADA", Agreement::Whole),
        ("J. Smith", "Jane Smith", Agreement::Part),
        ("Pierre Roux", "Jean-Pierre Roux", Agreement::Part),
        ("María García", "María García López", Agreement::Whole),
        ("王薇", "王伟", Agreement::Part),
        ("王伟伟", "王伟", Agreement::Part),
        ("章薇", "张伟", Agreement::Unrelated),
        ("张伟", "Wei Zhang", Agreement::Whole),
        ("Maria Rossi", "Mario Rossi", Agreement::Part),
        ("Daniel Berg", "Danielle Berg", Agreement::Part),
        ("Jane Roth", "Jane Doe", Agreement::Part),
        ("Bob Roth", "Robert Doe", Agreement::Part),
        ("Robert Miller Jr", "Robert Miller Sr", Agreement::Part),
        (
            "Dr. Jan van Berg",
            "Dr. Piet van Dijk",
            Agreement::Unrelated,
        ),
        ("Ada B. Okafor", "Ben B. Roth", Agreement::Unrelated),
        ("ada@example.com", "Ben Roth", Agreement::Unknown),
        ("01200", "Ben Roth", Agreement::Unknown),
    ] {
        assert_eq!(agreement(Some(a), Some(b)), expected, "{a} and {b}");
        assert_eq!(agreement(Some(b), Some(a)), expected, "{b} and {a}");
    }
}
