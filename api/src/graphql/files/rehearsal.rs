//! Everyone's first sign-in, played from a file.

use async_graphql::{Context, Enum, ID, Object, SimpleObject};
use rules::files::rehearsal::{self, Rehearsed};

use super::{ColumnChoice, Reading, RowProblem, choices};
use crate::{
    Result,
    actions::{Imported, Source},
    graphql::{
        connection::{Connection, paging},
        context::caller,
        history::plan::{Notice, notices},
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
    /// Their login would be added to the User who has their email.
    Migrated,
    /// A new User, with a Labor that is there already in their first database.
    Linked,
    /// A new User, with a new Labor in their first database.
    NewLabor,
    /// They would be refused.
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

/// Everyone's sign-in, played in the file's order, each seeing the effects of those before.
#[Object]
impl Rehearsal {
    /// How many people would have this outcome.
    async fn count(
        &self,
        #[graphql(desc = "Left out: any.")] outcome: Option<RehearsalOutcome>,
    ) -> usize {
        outcome.map_or(self.0.outcome.people.len(), |outcome| {
            self.0.outcome.count(outcome.into())
        })
    }

    /// The refusals, by cause.
    async fn refusals(&self) -> Vec<RefusalCount> {
        self.0
            .outcome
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
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
    ) -> Result<Connection<RehearsedPerson>> {
        let wanted = self
            .0
            .outcome
            .people
            .iter()
            .filter(|person| outcome.is_none_or(|outcome| person.outcome == outcome.into()));
        Ok(Connection(
            paging(ctx, first, after)?
                .slice(wanted.collect())?
                .map(|person| {
                    let Rehearsed {
                        row,
                        subject,
                        email,
                        name,
                        outcome,
                        refusal,
                        labors,
                        message,
                    } = person.clone();
                    RehearsedPerson {
                        row,
                        subject,
                        email,
                        name,
                        outcome: outcome.into(),
                        refusal: refusal.map(Into::into),
                        labor_ids: labors,
                        message,
                    }
                }),
        ))
    }

    /// The same rows as CSV.
    async fn csv(&self) -> String {
        sheets::to_csv(
            rehearsal::COLUMNS,
            self.0.outcome.people.iter().map(Rehearsed::exported),
        )
    }

    /// Rows that could not be played.
    async fn problems(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
    ) -> Result<Connection<RowProblem>> {
        RowProblem::page(ctx, &self.0.outcome.problems, first, after)
    }

    /// Where the real sign-ins may differ.
    async fn warnings(&self) -> Vec<Notice> {
        notices(&self.0.outcome.warnings)
    }

    /// How the file was understood.
    async fn reading(&self) -> Reading {
        (&self.0).into()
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
        #[graphql(desc = "Corrections to how its headers are understood.")] columns: Option<
            Vec<ColumnChoice>,
        >,
        #[graphql(desc = "Switches to use in place of today's.")] assuming: Option<
            MatchSettingsInput,
        >,
    ) -> Result<Option<Rehearsal>> {
        let (admin, file) = (caller(ctx).admin()?, Source::Upload(upload.0));
        Ok(Some(Rehearsal(
            admin
                .rehearse(
                    &provider.into(),
                    assumed(assuming),
                    file,
                    choices(columns),
                    &Progress::default(),
                )
                .await?,
        )))
    }
}
