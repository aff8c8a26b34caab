//! Filtered pages of the history.

use entity::history::{
    change::{self, Column, State},
    change_steps,
};
use rules::{Kind, Labor, Party};
use sea_orm::{
    ColumnTrait, Condition, EntityTrait, ExprTrait, QueryFilter, QueryOrder, Select,
    sea_query::{Expr, Func, Query},
};

use super::{Change, Registration, Time, changes::to_change, parties::involving};
use crate::{
    Result,
    store::{Page, Paging, search::all_words},
};

#[derive(Clone, Debug, Default)]
pub struct ChangeFilter {
    /// A change must involve every one of them.
    pub parties: Vec<Party>,
    /// Who is in the row that one of them names. What was done to anyone who was in it before is
    /// left out.
    pub labor: Option<Labor>,
    pub from: Option<Time>,
    pub until: Option<Time>,
    /// Words of the actor's name.
    pub actor: Option<String>,
    pub kinds: Option<Vec<Kind>>,
    pub search: Option<String>,
}

impl Registration {
    /// Newest first.
    pub async fn change_page(
        &self,
        filter: &ChangeFilter,
        paging: &Paging,
    ) -> Result<Page<Change>> {
        let is_one_of = |kinds: &Vec<Kind>| Column::Kind.is_in(kinds.iter().map(Kind::to_string));
        let mut conditions = Condition::all()
            .add(Column::State.eq(State::Done))
            .add_option(filter.from.map(|from| Column::At.gte(from)))
            .add_option(filter.until.map(|until| Column::At.lt(until)))
            .add_option(filter.kinds.as_ref().map(is_one_of))
            .add_option(
                filter
                    .actor
                    .as_deref()
                    .map(|name| all_words(&self.db, name, &["actor_name"])),
            )
            .add_option(filter.search.as_deref().map(|text| self.says(text)));
        for party in &filter.parties {
            conditions = conditions.add(match (party, &filter.labor) {
                (Party::Labor(_), Some(labor)) => Column::Id.is_in(self.history_of(labor).await?),
                _ => Column::Id.in_subquery(involving([party])),
            });
        }

        let after = paging.after::<i64>()?.map(|id| Column::Id.lt(id));
        let past_cursor = Condition::all().add_option(after);
        let rest = |all: Select<_>| all.filter(past_cursor).order_by_desc(Column::Id);
        let all = change::Entity::find().filter(conditions);
        let page = paging
            .fetch(&self.db, all, rest, |row| row.id.to_string())
            .await?;
        page.try_map(to_change)
    }

    /// All the words are in its summary, reason and actor, or in the sentence of one of its steps.
    fn says(&self, text: &str) -> Condition {
        let (summary, each_of, steps) = if self.db.is_postgres() {
            (
                "(plan::json ->> 'summary')",
                "json_array_elements",
                "steps::json",
            )
        } else {
            ("(plan ->> 'summary')", "json_each", "steps")
        };

        let own_chunks =
            Expr::col(change_steps::Column::ChangeId).equals((change::Entity, Column::Id));
        let steps_with_words = Query::select()
            .expr(Expr::cust("1"))
            .from(change_steps::Entity)
            .from_function(Func::cust(each_of).arg(Expr::cust(steps)), "step")
            .and_where(own_chunks)
            .cond_where(all_words(
                &self.db,
                text,
                &["(step.value ->> 'description')"],
            ))
            .take();

        Condition::any()
            .add(all_words(
                &self.db,
                text,
                &[summary, "reason", "actor_name"],
            ))
            .add(Expr::exists(steps_with_words))
    }
}
