//! Reading one page of the labor table.

use rules::{LaborField, LaborId};
use sea_orm::{
    Condition, ConnectionTrait, ExprTrait,
    sea_query::{Expr, Order, Query, SelectStatement},
};

use super::{
    super::{Column, Criteria, Cursor, EngineResult, Layout, Row},
    Dialect, Sql,
    dialect::{key_list, labor_column, labor_key},
    rows::Reader,
};
use crate::store::{Page, Paging, coalesce::Keyed, connection::BATCH, search::all_words};

impl Reader {
    pub async fn page(
        &self,
        sql: &Sql,
        criteria: &Criteria,
        paging: &Paging,
    ) -> EngineResult<Page<Row>> {
        let db = &sql.db;
        let backend = db.get_database_backend();
        let table = &self.layout.table.name;

        let conditions = self.conditions(sql, criteria);
        let mut select: SelectStatement = Query::select().cond_where(conditions).take();
        match table.schema.clone() {
            Some(schema) => select.from((schema, table.name.clone())),
            None => select.from(table.name.clone()),
        };

        let mut total = 0;
        if paging.count {
            let counting = backend.build(select.clone().expr(Expr::cust("count(*)")));
            let count = db.rows::<i64>(counting).await?.pop();
            total = count.unwrap_or_default().unsigned_abs();
        }

        self.order(&mut select, sql.dialect, criteria.after.as_ref());
        select.expr(Expr::cust(self.columns.clone()));
        // One more, to learn whether there is a next page.
        select.limit(paging.size as u64 + 1);
        if paging.skip > 0 {
            select.offset(paging.skip as u64);
        }
        let mut rows = db.stream(backend.build(&select), Row::from_row).await?;
        let has_next = rows.len() > paging.size;
        rows.truncate(paging.size);

        Ok(Page {
            items: rows.into_iter().map(|row| (String::new(), row)).collect(),
            has_previous: paging.has_previous(),
            has_next,
            total,
        })
    }

    /// Sorts the rows, and leaves out those up to the cursor.
    fn order(&self, select: &mut SelectStatement, dialect: Dialect, cursor: Option<&Cursor>) {
        let layout = &*self.layout;
        let key = Expr::cust(labor_key(layout));
        let id = layout
            .column(LaborField::LaborId)
            .map(|id| Expr::cust(dialect.indexed(layout, id)));
        let last_id = cursor.map(|cursor| cursor.folded_id.clone());
        let last_key = cursor.map(|cursor| cursor.key);

        let (order, last): (Vec<Expr>, Vec<Expr>) = match id {
            // IDs are unique in LaborLink's own table, and its index has no key after them.
            Some(id) if layout.is_own => (vec![id], vec![last_id.into()]),
            Some(id) => (vec![id, key], vec![last_id.into(), last_key.into()]),
            None => (vec![key], vec![last_key.into()]),
        };
        if cursor.is_some() {
            select.cond_where(Expr::tuple(order.clone()).gt(Expr::tuple(last)));
        }
        for by in order {
            select.order_by_expr(by, Order::Asc);
        }
    }

    fn conditions(&self, sql: &Sql, criteria: &Criteria) -> Condition {
        let dialect = sql.dialect;
        let layout = &*self.layout;
        let id = layout.column(LaborField::LaborId).unwrap_or(&layout.key);

        let mut all = Condition::all().add(Expr::cust(dialect.is_labor(layout)));
        if layout.is_own {
            all = all.add(Expr::cust(labor_column(layout, id)).is_not_null());
        }
        if let Some(wanted) = criteria.active {
            let is_active = Expr::cust(dialect.is_active(layout));
            all = all.add(negated_unless(wanted, is_active));
        }
        if let Some(wanted) = criteria.has_guid
            && let Some(guid) = layout.column(LaborField::UserGuid)
        {
            let guid = labor_column(layout, guid);
            let has_guid = Expr::cust(format!("trim(coalesce({guid}, '')) <> ''"));
            all = all.add(negated_unless(wanted, has_guid));
        }
        for filter in &criteria.keys {
            let is_among = key_is_among(layout, &filter.keys);
            all = all.add(negated_unless(filter.is_among, is_among));
        }
        if let Some(ids) = &criteria.labor_ids {
            let folded_id = Expr::cust(dialect.indexed(layout, id));
            all = all.add(folded_id.is_in(ids.iter().map(LaborId::folded)));
        }
        if let Some(text) = &criteria.search {
            let searched = searched_columns(layout, id);
            all = all.add(all_words(&sql.db, text, &searched));
        }
        all
    }
}

fn negated_unless(wanted: bool, condition: Expr) -> Expr {
    if wanted { condition } else { condition.not() }
}

fn key_is_among(layout: &Layout, keys: &[i64]) -> Expr {
    let key = labor_key(layout);
    if keys.len() <= BATCH {
        Expr::cust(key).is_in(keys.to_vec())
    } else {
        Expr::cust(format!("{key} IN ({})", key_list(keys)))
    }
}

/// The names, the email and the ID, as text.
fn searched_columns(layout: &Layout, id: &Column) -> Vec<String> {
    LaborField::NAMES
        .into_iter()
        .chain([LaborField::Email])
        .filter_map(|field| layout.column(field))
        .chain([id])
        .map(|column| format!("CAST({} AS TEXT)", labor_column(layout, column)))
        .collect()
}
