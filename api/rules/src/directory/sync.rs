//! A whole directory at once. Whoever has a login and is not in it has left.

use super::{
    BRAKE, Entry,
    census::Census,
    difference::{self, Difference, Directory, Done, Effect},
};
use crate::{
    Draft, Kind, Notice, Provider, ProviderKey, Ruling,
    cases::Concern,
    files::{RowNote, Tally},
    headcount,
    sign_in::Besides,
};

/// All of a directory's people.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    /// Each with the row of the file that it came from, if any.
    pub entries: Vec<(Option<usize>, Entry)>,
    /// The groups in the access rules of which it says nothing either way.
    pub unknown_groups: Vec<String>,
    /// What is wrong with it. With any, nothing is changed.
    pub problems: Vec<RowNote>,
    /// What may have been misread.
    pub warnings: Vec<Notice>,
}

/// What came of a sync.
#[derive(Clone, Debug, Default)]
pub struct Synced {
    /// `created` counts those who get a login, and `updated` all others who change.
    pub tally: Tally,
    /// What a person has to decide. Each is a case only the first time.
    pub doubts: Vec<Concern>,
    /// Whether the brake is why nothing is changed.
    pub is_held: bool,
    /// Whether a database was down, so that some were left for the next sync.
    pub is_unfinished: bool,
}

/// Where the listing has someone.
enum Place {
    /// With the row, if it is a file.
    Listed(Option<usize>),
    Missing,
}

/// Brings the provider's people into step with the listing, as one change. `confirm_many` releases
/// the brake.
pub fn sync(
    draft: &mut Draft,
    key: &ProviderKey,
    listing: &Listing,
    confirm_many: bool,
) -> Ruling<Synced> {
    let provider = draft.before.config.provider(key);
    let provider = provider.map_err(|problem| problem.at("provider"))?;
    draft.warn_first(&listing.warnings);
    if !listing.problems.is_empty() {
        return Ok(Synced::refused(listing.problems.clone()));
    }
    if listing.entries.is_empty() {
        let message = "It lists no one. That is never taken to mean that everyone has left.";
        return Ok(Synced::refused(vec![RowNote::general(message)]));
    }

    let census = Census::take(draft, provider, listing)?;
    difference::load_people(draft, listing.entries.len())?;

    let directory = Directory {
        provider,
        besides: Besides {
            unknown_groups: &listing.unknown_groups,
            ended_logins: &census.ended,
        },
        is_selective: false,
    };

    let mut synced = Synced::default();
    let mut strangers = 0;
    let mut differing = Vec::new();
    for (row, entry) in &listing.entries {
        match census.weigh(directory.difference(draft, entry)?) {
            Difference::None => synced.tally.unchanged += 1,
            Difference::Stranger => strangers += 1,
            difference => differing.push((Place::Listed(*row), entry, difference)),
        }
    }
    for entry in &census.missing {
        match census.weigh(directory.difference(draft, entry)?) {
            Difference::None => {}
            difference => differing.push((Place::Missing, entry, difference)),
        }
    }
    difference::load_labors(draft, differing.iter().map(|(.., difference)| difference))?;

    let mut effects = Vec::new();
    for (place, entry, _) in differing {
        // Anew, since an earlier person's change may have been about this one.
        let difference = directory.difference(draft, entry)?;
        let done = directory.apply(draft, entry, difference)?;
        effects.push(done.effect);

        synced.count(provider, place, entry, done);
    }

    if strangers > 0 {
        let message = format!(
            "No one is created from the directory, which lists {} with no login here.",
            headcount(strangers)
        );
        draft.warn_first(&[Notice::new("PEOPLE_NOT_CREATED", message)]);
    }
    draft.summarize(Kind::SyncDirectory, difference::summary(provider, &effects));

    match census
        .objection(provider, &effects)
        .filter(|_| !confirm_many)
    {
        None => Ok(synced),
        Some(message) => {
            draft.discard();
            draft.warnings.clear();
            draft.warn_first(&listing.warnings);
            draft.warn_first(&[Notice::new(
                BRAKE,
                "Nothing is changed until an administrator confirms.",
            )]);
            Ok(Synced {
                is_held: true,
                ..Synced::refused(vec![RowNote::general(message)])
            })
        }
    }
}

impl Synced {
    fn refused(problems: Vec<RowNote>) -> Self {
        Self {
            tally: Tally {
                problems,
                ..Tally::default()
            },
            ..Self::default()
        }
    }

    fn count(&mut self, provider: &Provider, place: Place, entry: &Entry, done: Done) {
        let (row, is_listed) = match place {
            Place::Listed(row) => (row, true),
            Place::Missing => (None, false),
        };
        let who = entry.identity.name_or_next_best(provider);
        let mut notes: Vec<String> = done
            .note
            .map(|why| format!("{who}: {why}"))
            .into_iter()
            .collect();
        if notes.is_empty() {
            notes.extend(done.doubts.iter().map(|doubt| doubt.cause.message.clone()));
        }

        match done.effect {
            Effect::Created => self.tally.created += 1,
            Effect::Unchanged => self.tally.unchanged += usize::from(is_listed && notes.is_empty()),
            _ => self.tally.updated += 1,
        }
        self.tally
            .skipped
            .extend(notes.into_iter().map(|message| RowNote {
                row,
                ..RowNote::general(message)
            }));
        self.doubts.extend(done.doubts);
        self.is_unfinished |= done.is_unfinished;
    }
}
