//! Everyone's first sign-in, played from a file.

use async_graphql::{Context, Enum, ID, Object, SimpleObject};
use rules::{
    ProviderKey,
    files::rehearsal::{self},
};

use super::{ColumnChoice, Reading, RowProblem, choices};
use crate::{
    Result,
    actions::{Imported, Source},
    graphql::{
        connection::{Connection, paging},
        context::caller,
        history::plan::{Notice, notices},
        people::duplicates::LookAlike,
        settings::{MatchSettingsInput, assumed},
        sign_in::decision::RefusalCode,
    },
    progress::Progress,
};

/// What would come of one person's sign-in.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rehearsal::RehearsalOutcome")]
enum RehearsalOutcome {
    /// Their login is known.
    Returning,
    /// Their login would be added to a User who is here already.
    Migrated,
    /// A new User, with a Labor that is there already in their first database.
    Linked,
    /// A new User, with a new Labor in their first database.
    NewLabor,
    /// They would be refused.
    Refused,
}

/// Where the review of a directory puts someone.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rehearsal::ReviewGroup")]
enum ReviewGroup {
    /// Their Labor is known.
    Matched,
    /// A Labor on file is likely theirs. See `candidates` and confirmMatches.
    Likely,
    /// No Labor on file looks like them.
    New,
    /// They would be refused, and no Labor on file would mend that.
    Refused,
}

/// One row of a rehearsal.
#[derive(SimpleObject)]
pub struct RehearsedPerson {
    /// As the spreadsheet numbers it.
    row: usize,
    /// From the file.
    subject: String,
    /// From the file.
    email: Option<String>,
    /// From the file.
    name: Option<String>,
    /// What would come of it.
    outcome: RehearsalOutcome,
    /// Null unless they would be refused.
    refusal: Option<RefusalCode>,
    /// The labors that they would have, as `prod: 00417; test: 00417`.
    labor_ids: String,
    /// What they would be told, or what support should know.
    message: Option<String>,
    /// Where the review puts them.
    group: ReviewGroup,
    /// The labors that are likely theirs, best first. None of them is matched to anyone else in the file.
    candidates: Vec<LookAlike>,
    /// Whether they have just one candidate, which is active and no one else's candidate.
    clear: bool,
}

impl From<&rehearsal::RehearsedPerson> for RehearsedPerson {
    fn from(person: &rehearsal::RehearsedPerson) -> Self {
        Self {
            row: person.row,
            subject: person.subject.clone(),
            email: person.email.clone(),
            name: person.name.clone(),
            outcome: person.outcome.into(),
            refusal: person.refusal.map(Into::into),
            labor_ids: person.labors.clone(),
            message: person.message.clone(),
            group: person.group().into(),
            candidates: person.candidates.iter().map(LookAlike::from).collect(),
            clear: person.is_clear,
        }
    }
}

/// How many would be refused for one cause.
#[derive(SimpleObject)]
struct RefusalCount {
    /// The cause.
    code: RefusalCode,
    /// The number of people.
    count: usize,
}

struct Rehearsal(Imported<rehearsal::Rehearsal>);

impl Rehearsal {
    fn results(&self) -> &rehearsal::Rehearsal {
        &self.0.outcome
    }
}

/// Everyone's sign-in, played in the file's order, each seeing the effects of those before.
#[Object]
impl Rehearsal {
    /// How many people would have this outcome.
    async fn count(
        &self,
        #[graphql(desc = "Left out: any.")] outcome: Option<RehearsalOutcome>,
    ) -> usize {
        match outcome {
            Some(outcome) => self.results().count(outcome.into()),
            None => self.results().people.len(),
        }
    }

    /// The refusals, by cause.
    async fn refusals(&self) -> Vec<RefusalCount> {
        self.results()
            .refusals()
            .into_iter()
            .map(|(code, count)| RefusalCount {
                code: code.into(),
                count,
            })
            .collect()
    }

    /// A row for each person.
    async fn people(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Left out: any.")] outcome: Option<RehearsalOutcome>,
        #[graphql(desc = "Left out: any.")] group: Option<ReviewGroup>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
    ) -> Result<Connection<RehearsedPerson>> {
        let paging = paging(ctx, first, after)?;
        let wanted: Option<rehearsal::RehearsalOutcome> = outcome.map(Into::into);
        let people: Vec<&rehearsal::RehearsedPerson> = self
            .results()
            .people
            .iter()
            .filter(|person| wanted.is_none_or(|wanted| person.outcome == wanted))
            .filter(|person| group.is_none_or(|group| person.group() == group.into()))
            .collect();
        let page = paging.slice(people)?;
        Ok(Connection(page.map(RehearsedPerson::from)))
    }

    /// The same rows as CSV.
    async fn csv(&self) -> String {
        let rows = self
            .results()
            .people
            .iter()
            .map(rehearsal::RehearsedPerson::exported);
        sheets::to_csv(rehearsal::COLUMNS, rows)
    }

    /// Rows that could not be played.
    async fn problems(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
    ) -> Result<Connection<RowProblem>> {
        RowProblem::page(ctx, &self.results().problems, first, after)
    }

    /// The accounts that are disabled, and are not played.
    async fn skipped(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
    ) -> Result<Connection<RowProblem>> {
        RowProblem::page(ctx, &self.results().skipped, first, after)
    }

    /// Where the real sign-ins may differ.
    async fn warnings(&self) -> Vec<Notice> {
        notices(&self.results().warnings)
    }

    /// How the file was understood.
    async fn reading(&self) -> Reading {
        Reading::from(&self.0)
    }
}

#[derive(Default)]
pub struct RehearsalQueries;

#[Object]
impl RehearsalQueries {
    /// Plays everyone's sign-in from a directory export. Writes nothing.
    async fn rehearse(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider's key. If it is off, it counts as on.")] provider: String,
        #[graphql(desc = "The id that POST /uploads gave.")] upload: ID,
        #[graphql(desc = "Corrections to how its headers \
                          are understood.")]
        columns: Option<Vec<ColumnChoice>>,
        #[graphql(desc = "Switches to use \
                          in place of today's.")]
        assuming: Option<MatchSettingsInput>,
    ) -> Result<Option<Rehearsal>> {
        let admin = caller(ctx).admin()?;
        let provider = ProviderKey::from(provider);
        let assuming = assumed(assuming);
        let source = Source::Upload(upload.0);
        let progress = Progress::default();
        let rehearsed = admin
            .rehearse(&provider, assuming, source, choices(columns), &progress)
            .await?;
        Ok(Some(Rehearsal(rehearsed)))
    }
}
