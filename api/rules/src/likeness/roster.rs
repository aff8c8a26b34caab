//! Many people, among whom to find look-alikes without comparing everyone.
//!
//! Each person is filed under a few keys, such as the start of their surname with the initial of
//! their given name. Only people who share a key are compared.

use std::{
    collections::{BTreeSet, HashMap},
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash},
};

use smallvec::SmallVec;

use super::{Likeness, Person, between, name::Name, profile::Profile, word::parts};
use crate::{Labor, Settings};

/// The most that are named for one person. More would be noise.
pub const MAX_LOOK_ALIKES: usize = 5;

/// The most people who are looked at under one key, so that the commonest names have a bound too.
const MAX_UNDER_A_KEY: usize = 64;

/// A phone or an email that more people have is the front desk's.
const MAX_SHARING: usize = 3;

/// The people of one labor table, by their rows' keys.
#[derive(Debug, Default)]
pub struct Roster {
    people: Vec<(i64, Profile)>,
    /// By the hash of a key, places in `people`, in their order.
    filed: HashMap<u32, SmallVec<[u32; 4]>>,
}

/// Typos seldom reach both ends of a word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum End<'a> {
    Start(&'a str),
    Finish(&'a str),
}

#[derive(Hash)]
enum Key<'a> {
    /// One end of a word, and the initial of another.
    Parts(End<'a>, &'a str),
    /// The first letters and the last of the whole name, wherever its spaces are.
    Outline([End<'a>; 2]),
    Mailbox(&'a str),
    Phone(u32),
}

impl Roster {
    /// Of these people, each with their row's key.
    pub(super) fn of(people: impl IntoIterator<Item = (i64, Person)>) -> Self {
        let mut roster = Self::default();
        for (pk, person) in people {
            roster.add(pk, &person);
        }
        roster
    }

    /// Of one database's labors.
    pub fn of_labors<'a>(labors: impl IntoIterator<Item = &'a Labor>, settings: &Settings) -> Self {
        let person = |labor: &Labor| (labor.labor_pk, Person::of(labor, settings));
        Self::of(labors.into_iter().map(person))
    }

    /// Whoever had this key before stays too.
    pub fn add(&mut self, pk: i64, person: &Person) {
        let profile = Profile::of(person);
        let place = self.people.len() as u32;
        for key in [name_keys(&profile), detail_keys(&profile)].concat() {
            self.filed.entry(key).or_default().push(place);
        }
        self.people.push((pk, profile));
    }

    /// The keys of those who look most like this person, with some to spare for rows that have
    /// changed since they were read.
    pub fn find(&self, person: &Person) -> Vec<i64> {
        let found = self.alike(&Profile::of(person), self.people.len());
        let mut seen = BTreeSet::new();
        let keys = found
            .into_iter()
            .map(|(pk, _)| pk)
            .filter(|pk| seen.insert(*pk));
        keys.take(2 * MAX_LOOK_ALIKES).collect()
    }

    /// Each pair of look-alikes once, the earlier of the two first.
    pub fn pairs(&self) -> Vec<(i64, i64, Likeness)> {
        let mut pairs = Vec::new();
        for (place, (pk, profile)) in self.people.iter().enumerate() {
            let earlier = self.alike(profile, place).into_iter().take(MAX_LOOK_ALIKES);
            pairs.extend(earlier.map(|(other, likeness)| (other, *pk, likeness)));
        }
        pairs
    }

    /// Among the first `count` people, best first.
    fn alike(&self, profile: &Profile, count: usize) -> Vec<(i64, Likeness)> {
        let count = count as u32;
        let mut places: Vec<u32> = Vec::new();
        for key in name_keys(profile) {
            let filed = self.under(key);
            let end = filed.partition_point(|place| *place < count);
            places.extend(&filed[end.saturating_sub(MAX_UNDER_A_KEY)..end]);
        }
        let mut is_common = false;
        for key in detail_keys(profile) {
            let sharing = self.under(key);
            if sharing.len() > MAX_SHARING {
                is_common = true;
            } else {
                places.extend(sharing.iter().filter(|place| **place < count));
            }
        }
        places.sort_unstable();
        places.dedup();

        let compared = places.into_iter().filter_map(|place| {
            let (pk, other) = &self.people[place as usize];
            let likeness = between(other, profile)?;
            (!(is_common && likeness.rests_on_one_part())).then_some((*pk, likeness))
        });
        let mut found: Vec<(i64, Likeness)> = compared.collect();
        found.sort_by_key(|(_, likeness)| likeness.distance());
        found
    }

    fn under(&self, key: u32) -> &[u32] {
        self.filed.get(&key).map_or(&[], |places| places)
    }
}

/// Digits in a name have to be equal, so they are part of each of its keys.
fn hash(key: Key, digits: Option<&str>) -> u32 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one((key, digits)) as u32
}

fn names(profile: &Profile) -> impl Iterator<Item = &Name> {
    let both = [Some(&profile.name), profile.name_in_email.as_deref()];
    both.into_iter().flatten().filter(|name| !name.is_blank())
}

fn name_keys(profile: &Profile) -> Vec<u32> {
    let mut keys: Vec<u32> = names(profile).flat_map(keys_of).collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}

fn detail_keys(profile: &Profile) -> Vec<u32> {
    let mailbox = profile.mailbox.as_deref().map(Key::Mailbox);
    let keys = mailbox.into_iter().chain(profile.phone.map(Key::Phone));
    keys.map(|key| hash(key, None)).collect()
}

/// The same whichever part comes first.
fn keys_of(name: &Name) -> Vec<u32> {
    let letters = name.letters();
    let mut keys = vec![Key::Outline(ends(&letters, [3, 3]))];
    for (index, word) in parts(&name.words) {
        let others = parts(&name.words).filter(|(other, _)| *other != index);
        for initial in others.flat_map(|(_, other)| other.initials()) {
            keys.extend(ends(&word.sound, [4, 5]).map(|end| Key::Parts(end, initial)));
        }
    }
    keys.into_iter()
        .map(|key| hash(key, name.digits.as_deref()))
        .collect()
}

/// Endings such as "-mann" are shared by many more than starts are, so each has its own length.
fn ends(letters: &str, lengths: [usize; 2]) -> [End<'_>; 2] {
    let [start, finish] = lengths.map(|length| length.min(letters.len()));
    [
        End::Start(&letters[..start]),
        End::Finish(&letters[letters.len() - finish..]),
    ]
}
