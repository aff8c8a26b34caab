//! A plan and its steps.

use std::sync::Arc;

use async_graphql::{Context, Enum, Object, SimpleObject};

use crate::{
    Result,
    graphql::{
        connection::{Connection, paging},
        context::{caller, scope},
        engine::charge_for,
    },
    store::{Change, Page},
};

/// A sentence for people, with a code for programs.
#[derive(SimpleObject)]
pub struct Notice {
    /// Stable, such as `DUPLICATE_LABOR_EMAIL`.
    code: String,
    /// It may be reworded.
    message: String,
}

impl From<&rules::Notice> for Notice {
    fn from(notice: &rules::Notice) -> Self {
        Self {
            code: notice.code.clone(),
            message: notice.message.clone(),
        }
    }
}

pub fn notices(notices: &[rules::Notice]) -> Vec<Notice> {
    notices.iter().map(Notice::from).collect()
}

#[derive(Clone)]
pub enum Plan {
    Decided(Arc<rules::Plan>),
    /// Its steps are loaded only if they are asked for.
    Stored(Box<Change>),
}

impl Plan {
    /// For all but the steps, which a stored plan comes without.
    fn header(&self) -> &rules::Plan {
        match self {
            Self::Decided(plan) => plan,
            Self::Stored(change) => &change.plan,
        }
    }
}

/// What a change does, step by step.
#[Object]
impl Plan {
    /// The whole of it in one line.
    async fn summary(&self) -> &str {
        &self.header().summary
    }

    /// Equal for two plans with the same steps. See `ChangeOptions.fingerprint`.
    async fn fingerprint(&self) -> &str {
        &self.header().fingerprint
    }

    /// What to know before applying it.
    async fn warnings(&self) -> Vec<Notice> {
        notices(&self.header().warnings)
    }

    /// One for each record that changes.
    async fn steps(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
    ) -> Result<Connection<Step>> {
        let paging = paging(ctx, first, after)?;
        let start = paging.after::<u32>()?.unwrap_or(0) as usize;
        let total = match self {
            Self::Decided(plan) => plan.steps.len(),
            Self::Stored(change) => change.step_count,
        };
        let steps: Vec<rules::Step> = match self {
            Self::Decided(plan) => {
                let on_page = plan.steps.iter().skip(start).take(paging.size);
                on_page.cloned().collect()
            }
            Self::Stored(change) => scope(ctx).steps(change.id, start, paging.size).await?,
        };

        let cursors = (start + 1..).map(|number| number.to_string());
        Ok(Connection(Page {
            items: cursors.zip(steps.into_iter().map(Step)).collect(),
            has_previous: paging.has_previous(),
            has_next: start + paging.size < total,
            total: total as u64,
        }))
    }
}

pub struct Step(pub rules::Step);

/// What happens to one record.
#[Object]
impl Step {
    /// As a sentence.
    async fn description(&self) -> &str {
        &self.0.description
    }

    /// What the description leaves unsaid of the fields that differ, in a sentence for each.
    async fn details(&self, ctx: &Context<'_>) -> Result<Vec<String>> {
        let config = caller(ctx).support()?.config();
        Ok(self.0.edit.details(&config))
    }

    /// What it does to the record.
    async fn action(&self) -> StepAction {
        self.0.edit.action().into()
    }

    /// The fields that differ. Secrets are never among them.
    async fn fields(&self, ctx: &Context<'_>) -> Result<Vec<FieldChange>> {
        let fields = self.0.edit.fields();
        charge_for(ctx, fields.into_iter().map(FieldChange::from).collect())
    }
}

/// What a step does to its record.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rules::Action")]
enum StepAction {
    /// There was none before.
    Create,
    /// Some of its fields change.
    Update,
    /// There is none afterwards.
    Delete,
    /// It moves work, or is about a password, a secret or a case.
    Other,
}

/// One field, before and after.
#[derive(SimpleObject)]
struct FieldChange {
    /// As this schema names it.
    name: String,
    /// Null if it had no value.
    before: Option<String>,
    /// Null if it has none afterwards.
    after: Option<String>,
}

impl From<rules::FieldChange> for FieldChange {
    fn from(field: rules::FieldChange) -> Self {
        Self {
            name: field.name,
            before: field.before,
            after: field.after,
        }
    }
}
