//! What SCIM has said of a few people. It says nothing of anyone else.

use super::{
    BRAKE, Brake, Entry,
    difference::{self, Difference, Directory, Effect},
    former::{self, Former},
};
use crate::{
    Draft, Kind, Notice, Provider, ProviderKey, Ruling, cases::Concern, headcount, sign_in::Besides,
};

/// One person, as SCIM now has them.
#[derive(Clone, Debug)]
pub struct Update {
    /// Its groups are those that SCIM has put them in.
    pub entry: Entry,
    /// The subject that they had before, if that has changed.
    pub former_subject: Option<String>,
    /// Groups arrive after their Users, so a new one loses nothing for being in none.
    pub awaits_groups: bool,
    /// Whether the brake has held them before. Saying it again does not release it.
    pub is_held: bool,
}

/// What came of one [`Update`].
#[derive(Clone, Debug)]
pub struct Updated {
    /// Whether anything is left to do.
    pub progress: Progress,
    /// What is held, or why they have no User.
    pub note: Option<String>,
    /// What a person has to decide. Each is a case only the first time.
    pub doubts: Vec<Concern>,
    /// Whether they were disabled or suspended, and so count against the brake.
    pub has_lost_access: bool,
    /// Whether their former subject is still to be given with the next update.
    pub keeps_former_subject: bool,
}

/// How far an update has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// All that the rules can do is done.
    Done,
    /// A database is down. It is to be tried again.
    Unfinished,
    /// Nothing is done until an administrator confirms.
    Held,
}

/// Applies the updates as one change, and answers for each in order. With no brake, an
/// administrator has confirmed them.
pub fn update(
    draft: &mut Draft,
    key: &ProviderKey,
    updates: &[Update],
    brake: Option<Brake>,
) -> Ruling<Vec<Updated>> {
    let provider = draft.before.config.provider(key);
    let provider = provider.map_err(|problem| problem.at("provider"))?;
    difference::load_people(draft, updates.len())?;
    let unknown_groups: Vec<String> = provider.groups().map(str::to_owned).collect();
    let directory = Directory {
        provider,
        besides: Besides {
            unknown_groups: &unknown_groups,
            ended_logins: &[],
        },
        is_selective: true,
    };

    let mut effects = Vec::new();
    let mut abandoned = Vec::new();
    let mut updates = updates.to_vec();
    for update in &mut updates {
        abandoned.push(update.settle_former(draft, &directory, &mut effects)?);
    }
    let differences = updates
        .iter()
        .map(|update| update.difference(draft, &directory));
    let differences = differences.collect::<Ruling<Vec<_>>>()?;
    difference::load_labors(draft, differences.iter())?;

    let is_new_loss = |(update, difference): &(&Update, &Difference)| {
        !update.is_held && difference.loss(draft).is_some()
    };
    let losses = updates.iter().zip(&differences).filter(is_new_loss).count();
    let holds_all = brake.is_some_and(|brake| brake.holds(losses));

    let mut answers = Vec::new();
    for (update, abandoned) in updates.iter().zip(abandoned) {
        let difference = update.difference(draft, &directory)?;
        let loss = difference.loss(draft);
        if loss.is_some() && (holds_all || (update.is_held && brake.is_some())) {
            answers.push(Updated {
                progress: Progress::Held,
                note: loss,
                doubts: Vec::new(),
                has_lost_access: false,
                keeps_former_subject: true,
            });
            continue;
        }

        let done = directory.apply(draft, &update.entry, difference)?;
        effects.push(done.effect);
        answers.push(Updated {
            progress: if done.is_unfinished {
                Progress::Unfinished
            } else {
                Progress::Done
            },
            note: done.note,
            keeps_former_subject: abandoned.is_some() || done.is_unfinished,
            doubts: [done.doubts, abandoned.unwrap_or_default()].concat(),
            has_lost_access: loss.is_some(),
        });
    }

    let held = answers
        .iter()
        .filter(|answer| answer.progress == Progress::Held)
        .count();
    if held > 0 {
        let message = format!(
            "The brake holds what {} would lose, until that is confirmed too.",
            headcount(held)
        );
        draft.warn_first(&[Notice::new(BRAKE, message)]);
    }

    let summary = match (&updates[..], &effects[..]) {
        ([only], [.., effect]) => only.summary(draft, provider, *effect)?,
        _ => difference::summary(provider, &effects),
    };
    draft.summarize(Kind::Scim, summary);
    Ok(answers)
}

impl Update {
    /// If their former login stays, returns the doubts about it. Their leaving is that login's,
    /// unless they have got a new one.
    fn settle_former(
        &mut self,
        draft: &mut Draft,
        directory: &Directory,
        effects: &mut Vec<Effect>,
    ) -> Ruling<Option<Vec<Concern>>> {
        let Some(subject) = &self.former_subject else {
            return Ok(None);
        };
        let provider = directory.provider;
        let identity = &self.entry.identity;
        let entry = match former::settle(draft, provider, subject, identity)? {
            Former::Gone => return Ok(None),
            Former::Corrected => {
                effects.push(Effect::Updated);
                return Ok(None);
            }
            Former::Abandoned(entry) => *entry,
        };

        let has_a_new_login = draft
            .login(&provider.login_key(&identity.subject))?
            .is_some();
        if self.entry.active == Some(false) && !has_a_new_login {
            self.entry = entry;
            return Ok(Some(Vec::new()));
        }
        Ok(Some(match directory.difference(draft, &entry)? {
            Difference::Leaver(user) | Difference::Undecided(user, _) if user.active => {
                let why =
                    "their account there has another externalId now, and may be someone else's";
                directory.ask(draft, &entry, &user, why).doubts
            }
            _ => Vec::new(),
        }))
    }

    fn difference(&self, draft: &Draft, directory: &Directory) -> Ruling<Difference> {
        Ok(match directory.difference(draft, &self.entry)? {
            Difference::Mover(user, moves) if self.awaits_groups => {
                Difference::Mover(user, Box::new(moves.without_losses()))
            }
            other => other,
        })
    }

    fn summary(&self, draft: &Draft, provider: &Provider, effect: Effect) -> Ruling<String> {
        let identity = &self.entry.identity;
        let who = match draft.login(&provider.login_key(&identity.subject))? {
            Some(login) => draft.user(login.member_id)?.name,
            None => identity.name_or_next_best(provider),
        };
        let from = &provider.name;
        Ok(match effect {
            Effect::Created => format!("Add {who} from {from}"),
            Effect::Unchanged | Effect::Updated => format!("Update {who} from {from}"),
            Effect::Suspended => format!("Suspend access of {who}, who lost a group at {from}"),
            Effect::Disabled => format!("Offboard {who}, who has left {from}"),
            Effect::Enabled => format!("Enable {who}, who is back at {from}"),
        })
    }
}
