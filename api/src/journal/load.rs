//! Loading the facts that answer a rule's question.

use rules::{DatabaseKey, Facts, LaborKey, Question};

use crate::{
    Result,
    store::{Registration, Store, WithLastSignIn},
};

/// The work of more labors than this is loaded with everyone's.
const MOST_KEYS: usize = 1000;

fn records<T>(seen: impl IntoIterator<Item = WithLastSignIn<T>>) -> impl Iterator<Item = T> {
    seen.into_iter().map(|seen| seen.record)
}

pub(super) async fn load(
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
            let entity = store.entity(database)?;
            let id = id.into();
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
        Question::LookAlikes(database, person) => {
            let labors = store.look_alikes(registration, database, person).await?;
            facts.add_look_alikes(database.clone(), (**person).clone(), labors);
        }
        Question::DistinctPairs(database) => {
            facts.add_distinct_pairs(registration.distinct_pairs(database).await?)
        }
        Question::Suspicions(login) => facts.add_suspicions(registration.suspicions(login).await?),
        Question::LeaverCases => {
            let cases = registration.leaver_cases(&facts.config).await?;
            facts.add_leaver_cases(cases);
        }
        Question::Sent(provider, subject) => {
            let provider = facts.config.provider(provider)?;
            let sent = registration.scim_sent(provider, subject.as_deref()).await?;
            facts.add_sent(sent);
        }
        Question::Withheld(member) => {
            let members = member.as_ref().map(std::slice::from_ref);
            facts.add_withheld(registration.withheld(members).await?);
        }
        Question::Groups(provider) => {
            let groups = registration
                .scim_groups(facts.config.provider(provider)?)
                .await?;
            facts.add_groups(provider.clone(), groups);
        }
        Question::FormerWaysIn(member) => {
            facts.add_former_ways_in(registration.former_ways_in(*member).await?)
        }
        Question::UsedLogins(member) => {
            let members = member.as_ref().map(std::slice::from_ref);
            let mut logins = registration.logins(members).await?;
            logins.retain(|login| login.last_sign_in_at.is_some());
            facts.add_used_logins(records(logins).map(|login| login.key));
        }
        Question::IdsInWork(database, id) => {
            let id = id.as_ref().map(Into::into);
            let ids = store.entity(database)?.ids_in_work(id.as_ref()).await?;
            facts.add_ids_in_work(database, ids);
        }
        Question::Table(database) => {
            let table = store.entity(database)?.table_facts().await?;
            facts.add_table(database.clone(), table);
        }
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
        Question::Newest(member, kind) => {
            let uid = registration.newest_change(*member, *kind).await?;
            facts.add_newest(*member, *kind, uid);
        }
        Question::Recipients => {
            let stored = registration.recipients().await?;
            facts.add_recipients(stored.into_iter().map(|stored| stored.recipient));
        }
        Question::Tokens => {
            facts.add_tokens(registration.tokens().await?.into_iter().map(Into::into))
        }
        Question::LastChange => facts.last_change = registration.last_change_id().await?,
        Question::SecondFactor(member) => {
            let enrolled = registration.with_second_factors(&[*member]).await?;
            facts.second_factors.extend(enrolled);
        }
        Question::ErasedLogin(login) => {
            store
                .load_erased_logins(registration, login.as_ref(), &mut facts.erased_logins)
                .await?
        }
        Question::AddedSince(uid) => facts.added_since = registration.added_since(uid).await?,
        Question::MergedWith(member) => {
            let others = registration.merged_with(*member).await?;
            facts.merged_with.insert(*member, others);
        }
        Question::Attachments(member) => {
            facts.add_attachments(registration.attachments(*member).await?)
        }
        Question::Work(labor) => {
            load_work(store, &labor.database, Some(&[labor.pk]), facts).await?
        }
        Question::WorkOf(database, keys) if keys.len() <= MOST_KEYS => {
            load_work(store, database, Some(keys), facts).await?
        }
        Question::AllWork(database) | Question::WorkOf(database, _) => {
            load_work(store, database, None, facts).await?
        }
    }
    Ok(())
}

/// Of these labors, or of all.
async fn load_work(
    store: &Store,
    database: &DatabaseKey,
    keys: Option<&[i64]>,
    facts: &mut Facts,
) -> Result {
    let (work, barred) = store.entity(database)?.work(keys).await?;
    facts.add_barred_work(database.clone(), barred);
    for (pk, work) in work {
        let labor = LaborKey {
            database: database.clone(),
            pk,
        };
        facts.add_work(labor, work);
    }
    Ok(())
}
