//! Playing the rows, one after another.

use std::collections::BTreeMap;

use super::{Rehearsal, RehearsalOutcome, RehearsedPerson, limits, review};
use crate::{
    Draft, Halt, Labor, MemberId, Notice, Overrides, Party, Provider, ProviderKey, Ruling, count,
    files::{Report, Row, RowNote, Table, directory},
    if_reachable, list,
    sign_in::{self, Decision, Identity, Mode, Outcome, Refusal},
};

/// Changes nothing. The switches in `assuming` replace today's.
pub fn rehearse(
    draft: &mut Draft,
    table: &Table,
    provider: &ProviderKey,
    assuming: Overrides,
) -> Ruling<Rehearsal> {
    let provider = draft
        .config
        .provider(provider)
        .map_err(|problem| problem.at("provider"))?
        .clone();
    table.load_for_sign_ins(draft)?;

    let mut stage = Stage {
        report: Report::new(table),
        provider,
        assuming,
        people: Vec::new(),
        lacking: BTreeMap::new(),
        replaced: 0,
        losing: 0,
    };
    for row in &table.rows {
        match stage.report.checked(row, "active", row.is_active()) {
            Some(Some(false)) => stage.leave_out(row),
            Some(_) => stage.play(draft, row)?,
            None => {}
        }
    }
    review::narrow(draft, &stage.provider, &mut stage.people)?;
    draft.discard();
    Ok(stage.finish())
}

struct Stage<'a> {
    report: Report<'a>,
    provider: Provider,
    assuming: Overrides,
    people: Vec<RehearsedPerson>,
    /// For each column that the file lacks, how many rows cannot be played without it.
    lacking: BTreeMap<&'static str, usize>,
    /// How many would get a new User in place of their old one.
    replaced: usize,
    /// How many of those would lose a database by it.
    losing: usize,
}

impl Stage<'_> {
    fn leave_out(&mut self, row: &Row) {
        let identity = directory::identity(&self.provider, self.report.table, row);
        let who = identity.name.unwrap_or(identity.subject);
        let note = RowNote::general(format!("The account of {who} is disabled."));
        self.report.tally.skipped.push(RowNote {
            row: Some(row.number),
            ..note
        });
    }

    fn play(&mut self, draft: &mut Draft, row: &Row) -> Ruling {
        let table = self.report.table;
        let identity = directory::identity(&self.provider, table, row);
        let decision = match sign_in::decide(draft, &identity, Mode::Simulated(self.assuming)) {
            Ok(decision) => decision,
            Err(Halt::Problem(problem)) => {
                let field = problem
                    .field
                    .as_deref()
                    .and_then(|path| path.strip_prefix("identity."))
                    .unwrap_or("subject")
                    .replace("laborId", "labor_id");
                self.report.problem(row, &field, problem.message);
                return Ok(());
            }
            Err(halt) => return Err(halt),
        };

        let refusal = decision.outcome.refusal();
        if let Some(column) =
            refusal.and_then(|refusal| limits::lacking(&self.provider, table, refusal.code()))
        {
            *self.lacking.entry(column).or_default() += 1;
            return Ok(());
        }

        let labors = match decision.outcome.member() {
            Some(member) => labors_of(draft, member)?,
            None => Vec::new(),
        };
        let mut notes: Vec<String> = refusal.map(Refusal::sentence).into_iter().collect();
        notes.extend(
            decision
                .concerns
                .iter()
                .map(|concern| concern.message.clone()),
        );
        notes.extend(self.left_behind(draft, &identity, &decision)?);
        let switches = draft
            .config
            .settings
            .switches
            .with(self.provider.overrides)
            .with(self.assuming);
        let in_words = |labor: &Labor| format!("{}: {}", labor.database, labor.labor_id);
        self.people.push(RehearsedPerson {
            row: row.number,
            outcome: outcome(&decision, labors.first()),
            refusal: refusal.map(Refusal::code),
            labors: labors.iter().map(in_words).collect::<Vec<_>>().join("; "),
            message: (!notes.is_empty()).then(|| notes.join(" ")),
            candidates: review::candidates(
                draft,
                &self.provider,
                switches,
                &identity,
                &decision,
                labors.first(),
            )?,
            is_clear: false,
            subject: identity.subject,
            email: identity.email,
            name: identity.name,
        });
        Ok(())
    }

    /// What stays with the User that they had before, if they get a new one.
    fn left_behind(
        &mut self,
        draft: &Draft,
        identity: &Identity,
        decision: &Decision,
    ) -> Ruling<Option<String>> {
        let (Outcome::Created(member), Some(email)) = (
            &decision.outcome,
            draft.config.settings.personal_of(&identity.email),
        ) else {
            return Ok(None);
        };
        let was_considered = |old: &MemberId| decision.parties.contains(&Party::User(*old));
        let mut users = draft.users_by_email(&email)?;
        users.retain(|old| {
            !old.member_id.is_placeholder() && (old.active || was_considered(&old.member_id))
        });
        let Some(old) = users.first() else {
            return Ok(None);
        };

        self.replaced += 1;
        let mut message = format!(
            "They get a new User in place of {} (member {}).",
            old.name, old.member_id
        );
        let mut lost = Vec::new();
        for link in draft.links_of(old.member_id)? {
            if !link.is_awaiting() && draft.link(*member, &link.database)?.is_none() {
                lost.push(draft.config.database_name(&link.database));
            }
        }
        if !lost.is_empty() {
            self.losing += 1;
            message += &format!(" They lose {}, which stays with the old one.", list(lost));
        }
        Ok(Some(message))
    }

    fn finish(self) -> Rehearsal {
        let mut problems = self.report.tally.problems;
        for (column, rows) in self.lacking {
            let rows = count(rows, "row");
            let message = format!(
                "No column is headed {column}, so {rows} cannot be played. Export it too, or pick \
                 which it is."
            );
            problems.insert(0, RowNote::general(message));
        }

        let mut warnings = limits::warnings(&self.provider, self.report.table);
        let skipped = self.report.tally.skipped;
        for (code, number, noun, what) in [
            (
                "USERS_REPLACED",
                self.replaced,
                "sign-in",
                "would make a new User in place of an old one. A remap, or Match Email in \
                 Registration Database, keeps the old",
            ),
            (
                "DATABASES_LOST",
                self.losing,
                "sign-in",
                "would lose a database that the old User has",
            ),
            (
                "DISABLED_LEFT_OUT",
                skipped.len(),
                "disabled account",
                "left out",
            ),
        ] {
            if number > 0 {
                warnings.push(Notice::new(
                    code,
                    format!("{} {what}.", count(number, noun)),
                ));
            }
        }
        Rehearsal {
            people: self.people,
            problems,
            skipped,
            warnings,
        }
    }
}

fn outcome(decision: &Decision, first: Option<&Labor>) -> RehearsalOutcome {
    let first_is_new = first.is_some_and(|labor| labor.key().is_placeholder());
    match decision.outcome {
        Outcome::Returning(_) => RehearsalOutcome::Returning,
        Outcome::Migrated(_) => RehearsalOutcome::Migrated,
        Outcome::Created(_) if first_is_new => RehearsalOutcome::NewLabor,
        Outcome::Created(_) => RehearsalOutcome::Linked,
        Outcome::Refused(_) => RehearsalOutcome::Refused,
    }
}

/// Production first. A database that is down is left out.
fn labors_of(draft: &Draft, member: MemberId) -> Ruling<Vec<Labor>> {
    let mut labors: Vec<Labor> = Vec::new();
    for link in draft.links_of(member)? {
        labors.extend(if_reachable(draft.linked_labor(&link))?.flatten());
    }
    labors.sort_by_key(|labor| {
        let database = draft.config.database(&labor.database).ok();
        database.map(|database| database.purpose)
    });
    Ok(labors)
}
