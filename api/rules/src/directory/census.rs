//! A whole directory, held against everyone who has a login at its provider.

use std::collections::{BTreeSet, HashMap};

use super::{
    Brake, Entry, Listing,
    difference::{Difference, Effect},
};
use crate::{Draft, LoginKey, MemberId, Provider, Question, Ruling, headcount, list};

pub(super) struct Census {
    /// An entry that says so, for each login that the directory does not list.
    pub missing: Vec<Entry>,
    /// Those, and the logins that it lists as disabled, in order.
    pub ended: Vec<LoginKey>,
    /// The Users with a login that has not ended.
    staying: BTreeSet<MemberId>,
    /// How many active Users have a login at the provider.
    people: usize,
    /// Whether the directory lists any of them.
    lists_any: bool,
}

impl Census {
    pub fn take(draft: &Draft, provider: &Provider, listing: &Listing) -> Ruling<Self> {
        draft.before.need(&Question::AllUsers)?;
        let key_and_status =
            |(_, entry): &(_, Entry)| (provider.login_key(&entry.identity.subject), entry.active);
        let listed: HashMap<LoginKey, Option<bool>> =
            listing.entries.iter().map(key_and_status).collect();

        let mut census = Self {
            missing: Vec::new(),
            ended: Vec::new(),
            staying: BTreeSet::new(),
            people: 0,
            lists_any: false,
        };
        let mut people = BTreeSet::new();
        let logins = draft.before.tables.logins.all();
        for login in logins.filter(|login| login.key.provider == provider.key) {
            let user = draft.before.tables.users.get(&login.member_id);
            let status = listed.get(&login.key);
            if user.is_some_and(|user| user.active) {
                people.insert(login.member_id);
                census.lists_any |= status.is_some();
            }

            if matches!(status, None | Some(Some(false))) {
                census.ended.push(login.key.clone());
            } else {
                census.staying.insert(login.member_id);
            }
            if status.is_none() {
                census
                    .missing
                    .push(Entry::of_leaving(provider, login, user));
            }
        }
        census.people = people.len();
        Ok(census)
    }

    /// Someone whose old account is gone has not left, if they are listed under a new one.
    pub fn weigh(&self, difference: Difference) -> Difference {
        match &difference {
            Difference::Leaver(user) | Difference::Undecided(user, _)
                if self.staying.contains(&user.member_id) =>
            {
                Difference::None
            }
            _ => difference,
        }
    }

    /// Why an administrator has to confirm these effects, if one has to.
    pub fn objection(&self, provider: &Provider, effects: &[Effect]) -> Option<String> {
        let number = |effect| effects.iter().filter(|own| **own == effect).count();
        let parts = [
            ("offboard", number(Effect::Disabled)),
            ("suspend", number(Effect::Suspended)),
            ("create", number(Effect::Created)),
        ];
        let brake = Brake {
            people: self.people,
            already: 0,
        };

        let name = &provider.name;
        let people = headcount(self.people);
        let why = if !self.lists_any && number(Effect::Disabled) > 0 {
            format!("It lists none of the {people} that {name} has here")
        } else if brake.holds(parts.iter().map(|(_, number)| number).sum()) {
            format!("That is more than a fifth of the {people} that {name} has here")
        } else {
            return None;
        };

        let parts = parts.into_iter().filter(|(_, number)| *number > 0);
        let what = list(parts.map(|(verb, number)| format!("{verb} {}", headcount(number))));
        Some(format!(
            "This would {what}. {why}. Check that it is whole, and then confirm."
        ))
    }
}
