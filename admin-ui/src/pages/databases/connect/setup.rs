//! A map that is being written, and what the database says of it.

use leptos::{prelude::*, task::spawn_local};

use crate::{
    api::{
        self, Fault, Pending,
        databases::{
            ColumnMapInput, DatabaseRights, InspectedColumn, InspectedTable, Inspection,
            LaborField, LaborTableInput, WorkInput,
        },
    },
    components::*,
    words::filled,
};

#[derive(Clone, Default, PartialEq)]
pub struct Source {
    pub url: String,
    pub key: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Setup {
    source: RwSignal<Source>,
    pub table: RwSignal<LaborTableInput>,
    pub work: RwSignal<WorkInput>,
    pub rights: RwSignal<DatabaseRights>,
    pub role: RwSignal<String>,
    /// The last inspection that succeeded, and why a later one did not.
    pub found: RwSignal<Option<Inspection>>,
    pub fault: RwSignal<Option<Fault>>,
    pub busy: RwSignal<bool>,
    pub again: Trigger,
    /// True until the map first fits: only then can anything be said of its work.
    awaits_work: StoredValue<bool>,
    pub tables: Memo<Vec<InspectedTable>>,
    pub columns: Memo<Vec<InspectedColumn>>,
}

impl Setup {
    pub fn new(rights: DatabaseRights) -> Self {
        let found = RwSignal::new(None::<Inspection>);
        let setup = Self {
            source: RwSignal::default(),
            table: RwSignal::default(),
            work: RwSignal::default(),
            rights: RwSignal::new(rights),
            role: text(""),
            found,
            fault: RwSignal::new(None),
            busy: RwSignal::new(false),
            again: Trigger::new(),
            awaits_work: StoredValue::new(false),
            tables: Memo::new(move |_| {
                found.with(|found| found.iter().flat_map(|own| own.tables.clone()).collect())
            }),
            columns: Memo::new(move |_| {
                found.with(|found| found.iter().flat_map(|own| own.columns.clone()).collect())
            }),
        };
        setup.follow_edits();
        setup
    }

    pub fn has_looked(self) -> bool {
        self.found.with(Option::is_some)
    }

    /// Without the rows of a list that are still being filled in.
    pub fn table(self) -> LaborTableInput {
        let mut table = self.table.get();
        table
            .only
            .retain(|filter| !filter.column.is_empty() && !filter.values.is_empty());
        table
            .constants
            .retain(|constant| !constant.column.is_empty());
        for lookup in table
            .columns
            .iter_mut()
            .filter_map(|column| column.lookup.as_mut())
        {
            lookup
                .copies
                .retain(|copy| !copy.column.is_empty() && !copy.of.is_empty());
        }
        table.template_columns = table
            .template_columns
            .filter(|_| table.template_key.is_some());
        table
    }

    pub fn work(self) -> WorkInput {
        let mut work = self.work.get();
        work.copied_columns
            .retain(|copied| !copied.column.is_empty());
        work
    }

    pub fn start_from(self, table: LaborTableInput, work: WorkInput) {
        self.table.set(table);
        self.work.set(work);
    }

    fn inspect(self, source: Source, table: LaborTableInput) -> Pending<Inspection> {
        api::databases::inspect(
            source.url,
            source.key,
            Some(table),
            Some(self.rights.get()),
            filled(self.role.get()),
            Some(self.work()),
        )
    }

    /// What has been corrected so far stays, so a new password costs nothing.
    pub fn look_at(self, form: Form, source: Source) {
        let looking = untrack(|| self.inspect(source.clone(), self.table()));
        form.send(looking, move |found| {
            self.source.try_set(source);
            self.take(found);
        });
    }

    /// Has the columns of this table proposed.
    pub fn choose_table(self, schema: Option<String>, name: String) {
        let table = LaborTableInput {
            schema,
            name,
            ..LaborTableInput::default()
        };
        self.start_from(table, WorkInput::default());
    }

    fn take(self, found: Inspection) {
        let is_proposed = self
            .table
            .try_with_untracked(|table| table.columns.is_empty())
            == Some(true);
        if is_proposed
            && let Some(proposal) = &found.proposal
            && !proposal.columns.is_empty()
        {
            self.table.set(proposal.clone().into());
            self.awaits_work.set_value(true);
        }
        if self.awaits_work.try_get_value() == Some(true) && !found.script.is_empty() {
            self.awaits_work.set_value(false);
            self.work.set(found.suggested.clone().into());
        }
        self.found.try_set(Some(found));
    }

    fn follow_edits(self) {
        let asked = Memo::new(move |_| {
            (
                self.source.get(),
                self.table(),
                self.work(),
                self.rights.get(),
                self.role.get(),
            )
        });
        let latest = StoredValue::new(0);
        Effect::new(move || {
            self.again.track();
            let (source, table, ..) = asked.get();
            if source == Source::default() {
                return;
            }
            latest.update_value(|number| *number += 1);
            let number = latest.get_value();
            let inspecting = untrack(|| self.inspect(source, table));
            self.busy.set(true);
            spawn_local(async move {
                let answer = inspecting.await;
                // An answer to an earlier edit says nothing of the map as it is now.
                if latest.try_get_value() == Some(number) {
                    self.busy.set(false);
                    self.fault.set(answer.as_ref().err().cloned());
                    answer.into_iter().for_each(|found| self.take(found));
                }
            });
        });
    }

    /// What the last inspection objects to under one of these codes.
    pub fn problems(self, codes: &'static [&'static str]) -> AnyView {
        let notes = move || {
            let problems = self
                .found
                .get()
                .into_iter()
                .flat_map(|found| found.problems);
            let problems = problems.filter(|problem| codes.contains(&problem.code.as_str()));
            problems
                .map(|problem| note("bad", problem.message))
                .collect_view()
        };
        notes.into_any()
    }

    /// A part of this field's column, or a blank while it has none.
    pub fn part<T: Default + PartialEq + Send + Sync + 'static>(
        self,
        field: LaborField,
        read: impl Fn(&ColumnMapInput) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        let own = move |table: &LaborTableInput| {
            table
                .columns
                .iter()
                .find(|own| own.field == field)
                .map(&read)
        };
        Memo::new(move |_| self.table.with(&own).unwrap_or_default())
    }

    pub fn edit(self, field: LaborField, change: impl FnOnce(&mut ColumnMapInput)) {
        self.table.update(|table| {
            if let Some(own) = table.columns.iter_mut().find(|own| own.field == field) {
                change(own);
            }
        });
    }

    pub fn column_names(self) -> Memo<Vec<String>> {
        Memo::new(move |_| {
            self.columns
                .with(|columns| columns.iter().map(|column| column.name.clone()).collect())
        })
    }

    /// The tables in the map's schema.
    pub fn beside(self) -> Memo<Vec<InspectedTable>> {
        let schema = Memo::new(move |_| {
            self.table
                .with(|table| table.schema.as_deref().map(str::to_lowercase))
        });
        let is_beside = move |table: &InspectedTable| {
            schema.with(|schema| {
                schema.is_none() || *schema == table.schema.as_deref().map(str::to_lowercase)
            })
        };
        Memo::new(move |_| self.tables.get().into_iter().filter(is_beside).collect())
    }
}
