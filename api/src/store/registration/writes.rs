//! A plan's edits to the registration database.

use std::collections::BTreeMap;

use chrono::Utc;
use entity::{
    external_login, sign_in::password, user, user_container, user_container_resource as resource,
};
use rules::{Diff, Edit, Link, Login, MemberId, Plan, User};
use sea_orm::{
    ActiveValue::{NotSet, Set},
    ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter,
    sea_query::Expr,
};

use super::{
    Change, Locked,
    people::{login_id, stored_role},
};
use crate::{
    Result,
    store::connection::{BATCH, insert_all},
};

impl Locked {
    /// Whatever is referred to is created first and deleted last.
    pub(crate) async fn write(&self, change: &Change, plan: &Plan) -> Result {
        let mut users = Vec::new();
        let mut logins = Vec::new();
        let mut links = Vec::new();
        let mut config_deletions = Vec::new();
        for edit in plan.edits() {
            match edit {
                Edit::User(diff) => users.push(diff),
                Edit::Login(diff) => logins.push(diff),
                Edit::Link(diff) => links.push(diff),
                Edit::WipePassword(member) | Edit::SetPassword(member) => {
                    self.wipe_password(*member).await?
                }
                Edit::PasswordLink(member) | Edit::EndPasswordLink(member) => {
                    self.end_password_links(&[*member]).await?
                }
                Edit::SetSecondFactor(member) | Edit::EndSecondFactor(member) => {
                    self.end_second_factor(*member).await?
                }
                Edit::Token(diff) => {
                    if let Some(token) = diff.after.as_deref().filter(|token| token.revoked) {
                        self.revoke_token(token.id, change.at).await?;
                    }
                }
                Edit::Recipient(diff) => {
                    if let Some(recipient) = deleted(diff) {
                        self.remove_recipient(recipient.id).await?;
                    }
                }
                Edit::SignUpKey { database, .. } => self.remove_sign_up_key(database).await?,
                Edit::Distinct(edit) => self.write_distinction(edit).await?,
                Edit::Withheld(edit) => self.write_withholding(edit).await?,
                Edit::Case(edit) => self.write_case(change, edit).await?,
                Edit::Provider(diff) if let Some(provider) = deleted(diff) => {
                    self.close_cases_at(change, &provider.key).await?;
                    config_deletions.push(edit);
                }
                Edit::Database(diff) if diff.after.is_none() => config_deletions.push(edit),
                _ => self.write_config(edit).await?,
            }
        }

        self.create_and_update_users(&users).await?;
        self.write_logins(&logins).await?;
        self.write_links(&links).await?;
        self.delete_users(&users).await?;
        for edit in config_deletions {
            self.write_config(edit).await?;
        }
        Ok(())
    }

    async fn create_and_update_users(&self, diffs: &[&Diff<User>]) -> Result {
        for batch in diffs.chunks(BATCH) {
            let rows = created(batch).map(user_row).collect::<Result<_>>()?;
            insert_all(&self.db, rows).await?;
        }

        let mut readdressed = BTreeMap::new();
        for (old, new) in updated(diffs) {
            self.update_user(old, new).await?;
            if old.email_key() != new.email_key() {
                readdressed.insert(new.member_id, new);
            }
        }
        self.move_passwords(&readdressed).await?;
        // A password link that went to the old address may be in a stranger's mailbox.
        let members: Vec<MemberId> = readdressed.keys().copied().collect();
        self.end_password_links(&members).await
    }

    async fn delete_users(&self, diffs: &[&Diff<User>]) -> Result {
        let members: Vec<i64> = diffs
            .iter()
            .filter_map(|diff| deleted(diff))
            .map(|user| user.member_id.0)
            .collect();
        for batch in members.chunks(BATCH) {
            user::Entity::delete_many()
                .filter(user::Column::MemberId.is_in(batch.to_vec()))
                .exec(&self.db)
                .await?;
        }
        Ok(())
    }

    async fn update_user(&self, old: &User, new: &User) -> Result {
        let member = new.member_id;
        user::Entity::update_many()
            .set(user_row(new)?)
            .filter(user::Column::MemberId.eq(member.0))
            .exec(&self.db)
            .await?;
        // A later end date must not bring back the sessions that an earlier one has ended.
        let had_ended = old.has_ended(Utc::now()) && old.ends_at != new.ends_at;
        // An invitation made for a technician must not become the way into a staff account.
        if had_ended || (old.active, old.role) != (new.active, new.role) {
            self.end_sessions(member, None).await?;
            self.end_password_links(&[member]).await?;
        }
        Ok(())
    }

    /// A password is found by its User's email, so it follows that. Of the thousands in a remap,
    /// few have one.
    async fn move_passwords(&self, readdressed: &BTreeMap<MemberId, &User>) -> Result {
        let members: Vec<i64> = readdressed.keys().map(|member| member.0).collect();
        let mut moved = Vec::new();
        for batch in members.chunks(BATCH) {
            let theirs = password::Entity::delete_many()
                .filter(password::Column::MemberId.is_in(batch.to_vec()));
            moved.extend(theirs.exec_with_returning(&self.db).await?);
        }
        for old in moved {
            let user = readdressed.get(&MemberId(old.member_id));
            let Some(email) = user.and_then(|user| user.email_key()) else {
                continue;
            };
            let new = password::Model {
                email_key: email.as_str().to_owned(),
                ..old
            };
            password::Entity::insert(new.into_active_model())
                .on_conflict_do_nothing_on([password::Column::EmailKey])
                .exec_without_returning(&self.db)
                .await?;
        }
        Ok(())
    }

    async fn write_logins(&self, diffs: &[&Diff<Login>]) -> Result {
        for diff in diffs {
            if let (Some(old), Some(new)) = diff.sides() {
                self.end_sessions(old.member_id, Some(&old.key)).await?;
                external_login::Entity::update(login_row(new))
                    .exec(&self.db)
                    .await?;
            }
        }

        // A provider that is removed takes all of its logins along.
        let mut removed: Vec<&Login> = diffs.iter().filter_map(|diff| deleted(diff)).collect();
        removed.sort_by_key(|login| &login.key.provider);
        let by_provider = removed.chunk_by(|a, b| a.key.provider == b.key.provider);
        for batch in by_provider.flat_map(|same| same.chunks(BATCH)) {
            self.end_sessions_begun_by(batch).await?;
            let digests = batch.iter().map(|login| login_id(&login.key).1);
            external_login::Entity::delete_many()
                .filter(external_login::Column::ProviderKey.eq(batch[0].key.provider.as_str()))
                .filter(external_login::Column::SubjectDigest.is_in(digests))
                .exec(&self.db)
                .await?;
        }

        for batch in diffs.chunks(BATCH) {
            insert_all(&self.db, created(batch).map(login_row).collect()).await?;
        }
        Ok(())
    }

    /// Every old link goes before any new one comes, so that two Users can exchange their labors.
    async fn write_links(&self, diffs: &[&Diff<Link>]) -> Result {
        let mut old: Vec<&Link> = diffs
            .iter()
            .filter_map(|diff| diff.before.as_deref())
            .collect();
        for batch in by_database(&mut old) {
            let members =
                user_container::Column::MemberId.is_in(batch.iter().map(|link| link.member_id.0));
            user_container::Entity::delete_many()
                .filter(user_container::Column::DatabaseKey.eq(batch[0].database.as_str()))
                .filter(members)
                .exec(&self.db)
                .await?;
        }
        let mut new: Vec<&Link> = diffs
            .iter()
            .filter_map(|diff| diff.after.as_deref())
            .collect();
        // In a database that was replaced by a smaller copy, a new Labor can get the key of a
        // broken link.
        for batch in by_database(&mut new) {
            let labors =
                resource::Column::LaborPk.is_in(batch.iter().filter_map(|link| link.labor_pk()));
            resource::Entity::update_many()
                .col_expr(resource::Column::LaborPk, Expr::value(None::<i64>))
                .filter(resource::Column::DatabaseKey.eq(batch[0].database.as_str()))
                .filter(labors)
                .exec(&self.db)
                .await?;
        }
        for batch in new.chunks(BATCH) {
            let (containers, resources) = batch.iter().copied().map(link_rows).unzip();
            insert_all::<user_container::ActiveModel>(&self.db, containers).await?;
            insert_all::<resource::ActiveModel>(&self.db, resources).await?;
        }
        Ok(())
    }
}

fn by_database<'a, 'b>(links: &'a mut [&'b Link]) -> Vec<&'a [&'b Link]> {
    links.sort_by_key(|link| &link.database);
    links
        .chunk_by(|a, b| a.database == b.database)
        .flat_map(|same| same.chunks(BATCH))
        .collect()
}

fn created<'a, T>(diffs: &[&'a Diff<T>]) -> std::vec::IntoIter<&'a T> {
    let new = diffs
        .iter()
        .filter(|diff| diff.before.is_none())
        .filter_map(|diff| diff.after.as_deref());
    new.collect::<Vec<_>>().into_iter()
}

fn updated<'a, T>(diffs: &[&'a Diff<T>]) -> Vec<(&'a T, &'a T)> {
    diffs
        .iter()
        .filter_map(|diff| diff.before.as_deref().zip(diff.after.as_deref()))
        .collect()
}

fn deleted<T>(diff: &Diff<T>) -> Option<&T> {
    diff.before.as_deref().filter(|_| diff.after.is_none())
}

fn user_row(user: &User) -> Result<user::ActiveModel> {
    let departure = user.departure.as_ref().map(serde_json::to_string);
    Ok(user::ActiveModel {
        member_id: Set(user.member_id.0),
        user_guid: Set(user.user_guid.to_string()),
        name: Set(user.name.clone()),
        email: Set(user.email.clone()),
        email_key: Set(user.email_key().map(|key| key.as_str().to_owned())),
        active: Set(user.active),
        role: Set(user.role.map(stored_role)),
        moved_to: Set(user.moved_to.as_ref().map(ToString::to_string)),
        ends_at: Set(user.ends_at),
        departure: Set(departure.transpose()?),
        erased: Set(user.is_erased),
        last_sign_in_at: NotSet,
    })
}

fn login_row(login: &Login) -> external_login::ActiveModel {
    let (provider, subject_digest) = login_id(&login.key);
    external_login::ActiveModel {
        provider_key: Set(provider),
        subject_digest: Set(subject_digest),
        subject_key: Set(login.key.subject.to_string()),
        subject: Set(login.subject.clone()),
        member_id: Set(login.member_id.0),
        last_sign_in_at: NotSet,
    }
}

fn link_rows(link: &Link) -> (user_container::ActiveModel, resource::ActiveModel) {
    let member_id = link.member_id.0;
    let database_key = link.database.to_string();
    let container = user_container::Model {
        member_id,
        database_key: database_key.clone(),
    };
    let resource = resource::Model {
        member_id,
        database_key,
        labor_pk: link.labor_pk(),
        labor_id: link.labor_id().map(ToString::to_string),
        seen_guid: link.remembered().and_then(|labor| labor.seen_guid.clone()),
        suspended: link.is_suspended,
        by_hand: link.is_by_hand,
    };
    (container.into_active_model(), resource.into_active_model())
}
