//! Runs a rule again and again, loading what it asks for, until it has an answer.

use std::collections::{BTreeMap, BTreeSet};

use rules::{Draft, ErrorCode, Facts, Halt, LaborKey, Obstacles, Outage, Plan, Question, Ruling};
use tokio::sync::Semaphore;

use crate::{
    Result,
    store::{Registration, Seen, Store},
};

pub type Rule<'a, T> = &'a (dyn Fn(&mut Draft) -> Ruling<T> + Sync);

/// A rule that has asked this many questions of one kind is given the whole table.
const NARROW_QUESTIONS: usize = 30;

/// Whole tables can take hundreds of megabytes, so only this many rules have them at once.
static WHOLE_TABLES: Semaphore = Semaphore::const_new(2);

pub(super) struct Deliberation<T> {
    pub ruling: Result<(T, Plan)>,
    /// The journal's revision before anything was read.
    pub revision: i64,
    pub read: BTreeSet<Question>,
    pub obstacles: Obstacles,
}

pub(super) async fn deliberate<T>(
    store: &Store,
    registration: &Registration,
    obstacles: Obstacles,
    rule: Rule<'_, T>,
) -> Result<Deliberation<T>> {
    let revision = store.refresh_from(registration).await?;
    // Declared first, so that it is given back after the facts are freed.
    let mut _turn = None;
    let mut facts = Facts::new((*store.config()).clone());
    facts.obstacles = obstacles;
    let mut asked = BTreeMap::<Question, usize>::new();
    let mut whole_tables = false;
    let ruling = loop {
        let decide = || rules::planning::decide(&facts, rule);
        // On whole tables a rule can take seconds, and other requests must not wait behind it.
        let question = match if whole_tables {
            tokio::task::block_in_place(decide)
        } else {
            decide()
        } {
            Ok(decided) => break Ok(decided),
            Err(Halt::Problem(problem) | Halt::Blocked(problem)) => break Err(problem.into()),
            Err(Halt::Unavailable(key)) => {
                let cause = facts.obstacles.down.get(&key).cloned();
                break Err(cause
                    .unwrap_or_else(|| {
                        Outage::unreachable(&facts.config.database_name(&key)).into()
                    })
                    .into());
            }
            Err(Halt::Need(question)) => question,
        };
        let times = asked.entry(question.widest()).or_default();
        *times += 1;
        let question = if *times > NARROW_QUESTIONS {
            question.widest()
        } else {
            question
        };
        if !whole_tables && question.is_for_a_whole_table() {
            whole_tables = true;
            // Under the journal's lock there is only one, and sign-ins are waiting for it.
            if !registration.is_locked() {
                _turn = WHOLE_TABLES.acquire().await.ok();
            }
        }
        match (
            load(store, registration, &question, &mut facts).await,
            question.database(),
        ) {
            (Ok(()), _) => facts.mark_answered(question),
            (Err(error), Some(database)) if error.code() == ErrorCode::DatabaseUnavailable => {
                facts.obstacles.down.insert(database.clone(), error.0);
            }
            (Err(error), _) => return Err(error),
        }
    };
    Ok(Deliberation {
        ruling,
        revision,
        read: facts.read(),
        obstacles: facts.obstacles,
    })
}

fn records<T>(seen: impl IntoIterator<Item = Seen<T>>) -> impl Iterator<Item = T> {
    seen.into_iter().map(|seen| seen.record)
}

async fn load(
    store: &Store,
    registration: &Registration,
    question: &Question,
    facts: &mut Facts,
) -> Result {
    match question {
        Question::User(member) => {
            let (user, links) = registration.user_with_links(*member).await?.unzip();
            facts.add_users(records(user));
            facts.add_links(links.unwrap_or_default());
            facts.add_logins(records(registration.logins(Some(&[*member])).await?));
            facts.add_passwords(registration.with_passwords(Some(&[*member])).await?);
        }
        Question::AllUsers => {
            facts.add_users(records(registration.users(None).await?));
            facts.add_logins(records(registration.logins(None).await?));
            facts.add_links(registration.links(None).await?);
            facts.add_passwords(registration.with_passwords(None).await?);
        }
        Question::UserByGuid(guid) => {
            facts.add_users(records(registration.user_by_guid(*guid).await?))
        }
        Question::UsersByEmail(email) => {
            facts.add_users(records(registration.users_by_email(email).await?))
        }
        Question::ActiveAdmins => facts.add_users(records(registration.admins().await?)),
        Question::Login(key) => facts.add_logins(records(registration.login(key).await?)),
        Question::LinkTo(labor) => {
            facts.add_links(registration.links_to(std::slice::from_ref(labor)).await?)
        }
        Question::AnyLoginAt(provider) => {
            facts.add_logins(registration.any_login_at(provider).await?)
        }
        Question::AnyLinkInto(database) => {
            facts.add_links(registration.any_link_into(database).await?)
        }

        Question::Labor(labor) => {
            facts.add_labors(store.entity(&labor.database)?.labors(&[labor.pk]).await?)
        }
        Question::LaborById(database, id) => {
            let (entity, id) = (store.entity(database)?, id.into());
            facts.add_labors(entity.labors_by_id(&id).await?);
            facts.add_other_ids(database, entity.other_ids(Some(&id)).await?);
        }
        Question::LaborsByEmail(database, email) => {
            facts.add_labors(store.entity(database)?.labors_by_email(email).await?)
        }
        Question::LaborsByGuid(database, guid) => {
            facts.add_labors(store.entity(database)?.labors_by_guid(*guid).await?)
        }
        Question::LaborsByMember(database, member) => {
            facts.add_labors(store.entity(database)?.labors_by_member(*member).await?)
        }
        Question::AllLabors(database) => {
            let entity = store.entity(database)?;
            let (labors, flaws) = entity.all_labors().await?;
            facts.add_labors(labors);
            facts.add_flaws(flaws);
            facts.add_other_ids(database, entity.other_ids(None).await?);
        }
        Question::IdsInWork(database, id) => {
            let id = id.as_ref().map(Into::into);
            facts.add_ids_in_work(
                database,
                store.entity(database)?.ids_in_work(id.as_ref()).await?,
            )
        }
        Question::Table(database) => facts.add_table(
            database.clone(),
            store.entity(database)?.table_facts().await?,
        ),
        Question::Withdrawn(database) => {
            facts.add_withdrawn(store.entity(database)?.withdrawn().await?)
        }
        Question::Receipt(database, change) => {
            if store.entity(database)?.may_have_applied(change).await? {
                facts.add_receipt(database.clone(), change.clone());
            }
        }
        Question::Case(case) => {
            if let Some((state, _)) = registration.case_state(case).await? {
                facts.add_case(case, state);
            }
        }
        Question::Newest(member, kind) => facts.add_newest(
            *member,
            *kind,
            registration.newest_change(*member, *kind).await?,
        ),
        Question::Attachments(member) => {
            facts.add_attachments(registration.attachments(*member).await?)
        }
        Question::Work(LaborKey { database, .. }) | Question::AllWork(database) => {
            let one = if let Question::Work(labor) = question {
                Some(std::slice::from_ref(&labor.pk))
            } else {
                None
            };
            let (work, barred) = store.entity(database)?.work(one).await?;
            facts.add_barred_work(database.clone(), barred);
            for (pk, work) in work {
                facts.add_work(
                    LaborKey {
                        database: database.clone(),
                        pk,
                    },
                    work,
                );
            }
        }
    }
    Ok(())
}
