//! What SCIM has said of a few people. It says nothing of anyone else.

use super::{
    Brake, Entry,
    difference::{self, Difference, Directory, Effect},
    joiners,
};
use crate::{
    Draft, Kind, Provider, ProviderKey, Ruling,
    cases::Concern,
    sign_in::{Besides, groups},
};

/// One person, as SCIM now has them.
#[derive(Clone, Debug)]
pub struct Update {
    /// Its groups are those that SCIM has put them in.
    pub entry: Entry,
    /// The subject that they had before, if that has just changed.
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
    let unknown_groups = groups::never_sent(draft, provider, provider.groups())?;
    let directory = Directory {
        provider,
        besides: Besides {
            unknown_groups: &unknown_groups,
            ended_logins: &[],
        },
        is_selective: true,
    };

    let mut effects = Vec::new();
    let mut differences = Vec::new();
    for update in updates {
        let subject = &update.entry.identity.subject;
        if let Some(former) = &update.former_subject
            && joiners::correct_subject(draft, provider, former, subject)?
        {
            effects.push(Effect::Updated);
        }
        differences.push(update.difference(draft, &directory)?);
    }
    difference::load_labors(draft, differences.iter())?;

    let is_new_loss = |(update, difference): &(&Update, &Difference)| {
        !update.is_held && difference.loss(draft).is_some()
    };
    let losses = updates.iter().zip(&differences).filter(is_new_loss).count();
    let holds_all = brake.is_some_and(|brake| brake.holds(losses));

    let mut answers = Vec::new();
    for update in updates {
        let difference = update.difference(draft, &directory)?;
        let loss = difference.loss(draft);
        if loss.is_some() && (holds_all || (update.is_held && brake.is_some())) {
            answers.push(Updated {
                progress: Progress::Held,
                note: loss,
                doubts: Vec::new(),
                has_lost_access: false,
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
            doubts: done.doubts,
            has_lost_access: loss.is_some(),
        });
    }

    let summary = match (updates, &effects[..]) {
        ([only], [.., effect]) => only.summary(draft, provider, *effect)?,
        _ => difference::summary(provider, &effects),
    };
    draft.summarize(Kind::Scim, summary);
    Ok(answers)
}

impl Update {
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
