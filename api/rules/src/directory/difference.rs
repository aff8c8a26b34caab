//! The one rule: how a person differs from what the directory says, and what is done about it.

use super::{Entry, joiners};
use crate::{
    Draft, Login, MemberId, Notice, Provider, Question, Ruling, User,
    cases::Concern,
    if_reachable, list,
    people::offboarding,
    sign_in::{Besides, LEFT_DIRECTORY, details, movers::Moves},
};

/// Past this many people, loading whole tables is quicker than asking for each record.
const MANY_PEOPLE: usize = 5;

/// A directory that speaks of its people.
pub(super) struct Directory<'a> {
    pub provider: &'a Provider,
    pub besides: Besides<'a>,
    /// Whether it sends only those who are meant to be here. Otherwise it holds the whole company.
    pub is_selective: bool,
}

/// What has to be done for one person. Finding it out reads no Labor, so that it is quick to see
/// that nothing has.
pub(super) enum Difference {
    None,
    /// They have no User, and the directory may not give them one.
    Stranger,
    Joiner,
    Mover(Box<User>, Box<Moves>),
    Leaver(Box<User>),
    /// A leaver whom only a person may disable, and why.
    Undecided(Box<User>, String),
    /// Someone whom this directory has disabled is back.
    Returner(Box<User>),
}

/// What came of one person's difference.
#[derive(Default)]
pub(super) struct Done {
    pub effect: Effect,
    /// Why they, or a part of their change, were left out.
    pub note: Option<String>,
    /// What a person has to decide. Each is a case only the first time.
    pub doubts: Vec<Concern>,
    /// Whether a database was down, so that it is worth trying again soon.
    pub is_unfinished: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    #[default]
    Unchanged,
    Created,
    Updated,
    Suspended,
    Disabled,
    Enabled,
}

impl Done {
    pub fn with(effect: Effect) -> Self {
        Self {
            effect,
            ..Self::default()
        }
    }

    pub fn left_out(why: String) -> Self {
        Self {
            note: Some(why),
            ..Self::default()
        }
    }

    pub fn postponed() -> Self {
        Self {
            is_unfinished: true,
            ..Self::left_out("A database that this needs cannot be used just now.".to_owned())
        }
    }
}

impl Difference {
    /// What it takes from someone, in words. None if it takes nothing.
    pub fn loss(&self, draft: &Draft) -> Option<String> {
        match self {
            Self::Leaver(user) if user.active => Some(format!("Offboard {}", user.name)),
            Self::Mover(user, moves) if moves.suspends() => {
                let databases = moves.suspended().map(|key| draft.config.database_name(key));
                Some(format!("Suspend {} for {}", list(databases), user.name))
            }
            _ => None,
        }
    }
}

impl Directory<'_> {
    pub fn difference(&self, draft: &Draft, entry: &Entry) -> Ruling<Difference> {
        let Self { provider, .. } = self;
        let Entry {
            identity, active, ..
        } = entry;
        let Some(login) = draft.login(&provider.login_key(&identity.subject))? else {
            let may_create = self.is_selective || provider.following.create_from_directory;
            return Ok(match active {
                Some(true) if may_create => Difference::Joiner,
                Some(true) => Difference::Stranger,
                _ => Difference::None,
            });
        };

        let user = Box::new(draft.user(login.member_id)?);
        let departure = user.departure.as_ref();
        let departure = departure.filter(|left| left.provider == provider.key);
        Ok(match (user.active, active, departure) {
            (true, Some(false), _) => {
                match self
                    .besides
                    .why_a_person_decides(draft, provider, identity, &user, None)?
                {
                    Some(why) => Difference::Undecided(user, why),
                    None => Difference::Leaver(user),
                }
            }
            (true, ..) => {
                let moves = Moves::of(draft, provider, identity, &user, self.besides)?;
                if moves.is_empty() && self.updated(draft, entry, &user)? == *user {
                    Difference::None
                } else {
                    Difference::Mover(user, Box::new(moves))
                }
            }
            (false, Some(true), Some(_)) if user.role.is_none() => Difference::Returner(user),
            (false, Some(false), Some(left)) if !left.remaining.is_empty() => {
                Difference::Leaver(user)
            }
            // Disabled by hand, which leaves their labors as they are.
            (false, Some(false), None) if user.departure.is_none() && user.role.is_none() => {
                Difference::Leaver(user)
            }
            (false, ..) => Difference::None,
        })
    }

    fn updated(&self, draft: &Draft, entry: &Entry, user: &User) -> Ruling<User> {
        // A password link goes to a User's email, so only their own sign-in changes that of staff.
        if user.role.is_some() || !entry.has_new_details {
            return Ok(user.clone());
        }
        let (mut updated, _) = details::updated(draft, self.provider, &entry.identity, user)?;
        if updated.name != user.name && details::have_the_same_words(&updated.name, &user.name) {
            updated.name.clone_from(&user.name);
        }
        if updated != *user && self.has_two_accounts(draft, user)? {
            return Ok(user.clone());
        }
        Ok(updated)
    }

    /// Each would have the last word.
    fn has_two_accounts(&self, draft: &Draft, user: &User) -> Ruling<bool> {
        let is_listed = |login: &&Login| {
            login.key.provider == self.provider.key
                && self.besides.ended_logins.binary_search(&login.key).is_err()
        };
        Ok(!self.is_selective
            && draft
                .logins_of(user.member_id)?
                .iter()
                .filter(is_listed)
                .count()
                > 1)
    }

    pub fn apply(&self, draft: &mut Draft, entry: &Entry, difference: Difference) -> Ruling<Done> {
        match difference {
            Difference::None | Difference::Stranger => Ok(Done::default()),
            Difference::Joiner => joiners::join(draft, self, &entry.identity),
            Difference::Mover(user, moves) => self.follow(draft, entry, &user, *moves),
            Difference::Leaver(user) => self.offboard(draft, &user),
            Difference::Undecided(user, why) => Ok(self.ask(draft, entry, &user, &why)),
            Difference::Returner(user) => self.take_back(draft, entry, &user),
        }
    }

    fn follow(&self, draft: &mut Draft, entry: &Entry, user: &User, moves: Moves) -> Ruling<Done> {
        let updated = self.updated(draft, entry, user)?;
        let is_renamed = updated != *user;
        let is_copied = is_renamed && details::copy(draft, self.provider, user, updated)?;

        let suspends = moves.suspends();
        let user = draft.user(user.member_id)?;
        let moved = moves.apply(draft, self.provider, &entry.identity, &user)?;

        let effect = if suspends {
            Effect::Suspended
        } else if is_copied || moved.is_changed {
            Effect::Updated
        } else {
            Effect::Unchanged
        };
        let rest = if moved.is_unfinished || is_renamed != is_copied {
            Done::postponed()
        } else {
            Done::default()
        };
        Ok(Done {
            effect,
            doubts: moved.doubts,
            ..rest
        })
    }

    fn offboard(&self, draft: &mut Draft, user: &User) -> Ruling<Done> {
        if !user.active && user.departure.is_none() {
            let has_more_to_do = offboarding::finish(draft, user)?;
            return Ok(Done::with(if has_more_to_do {
                Effect::Disabled
            } else {
                Effect::Unchanged
            }));
        }
        offboarding::leave(draft, user, Some(&self.provider.key))?;

        let now = draft.user(user.member_id)?;
        let mut remaining = now.departure.iter().flat_map(|left| &left.remaining);
        let rest = if remaining.any(|key| draft.is_down(key)) {
            Done::postponed()
        } else {
            Done::default()
        };
        let effect = if user.active {
            Effect::Disabled
        } else if now != *user {
            Effect::Updated
        } else {
            Effect::Unchanged
        };
        Ok(Done { effect, ..rest })
    }

    pub fn ask(&self, draft: &Draft, entry: &Entry, user: &User, why: &str) -> Done {
        let message = format!(
            "{} has {} as a leaver. They keep their access for now: {why}.",
            self.provider.name, user.name
        );
        let cause = Notice::new(LEFT_DIRECTORY, message);
        Done {
            doubts: vec![Concern::of(
                draft,
                self.provider,
                &entry.identity,
                user,
                cause,
                &[],
            )],
            ..Done::default()
        }
    }

    fn take_back(&self, draft: &mut Draft, entry: &Entry, user: &User) -> Ruling<Done> {
        if draft.links_of(user.member_id)?.is_empty() {
            let why = "They are back, and stay disabled: they have no database any more.";
            return Ok(Done::left_out(why.to_owned()));
        }
        let deactivated = user
            .departure
            .as_ref()
            .map_or(&[][..], |left| &left.deactivated);
        if !offboarding::reinstate(draft, user, deactivated)? {
            return Ok(Done::postponed());
        }

        // Their groups and their name may have changed while they were away.
        let difference = self.difference(draft, entry)?;
        Ok(Done {
            effect: Effect::Enabled,
            ..self.apply(draft, entry, difference)?
        })
    }
}

/// All that finding the differences of so many people can read.
pub(super) fn load_people(draft: &Draft, number: usize) -> Ruling {
    if number > MANY_PEOPLE {
        draft.before.need(&Question::AllUsers)?;
        draft.before.need(&Question::Withheld(None))?;
    }
    Ok(())
}

/// All that applying these differences can read, since a rule starts over for each question.
pub(super) fn load_labors<'a>(
    draft: &Draft,
    differences: impl Iterator<Item = &'a Difference>,
) -> Ruling {
    let mut leavers: Vec<MemberId> = Vec::new();
    let mut others = 0;
    for difference in differences {
        match difference {
            Difference::None | Difference::Stranger | Difference::Undecided(..) => {}
            Difference::Leaver(user) if user.active => leavers.push(user.member_id),
            _ => others += 1,
        }
    }

    if leavers.len() + others > MANY_PEOPLE {
        for database in draft.config.databases.keys() {
            if_reachable(draft.before.need(&Question::AllLabors(database.clone())))?;
        }
    }
    if others > MANY_PEOPLE {
        draft.before.need(&Question::FormerWaysIn(None))?;
    }
    offboarding::load_work(draft, &leavers)
}

/// "Follow Entra: 2 added and 1 offboarded".
pub(super) fn summary(provider: &Provider, effects: &[Effect]) -> String {
    let words = [
        (Effect::Created, "added"),
        (Effect::Updated, "updated"),
        (Effect::Suspended, "suspended"),
        (Effect::Disabled, "offboarded"),
        (Effect::Enabled, "back"),
    ];
    let parts = words.into_iter().filter_map(|(effect, word)| {
        let number = effects.iter().filter(|own| **own == effect).count();
        (number > 0).then(|| format!("{number} {word}"))
    });
    format!("Follow {}: {}", provider.name, list(parts))
}
