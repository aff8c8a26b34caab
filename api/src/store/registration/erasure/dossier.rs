//! Reading all that is known of a person, before any of it is erased.

use std::collections::BTreeSet;

use entity::{
    directory::scim_resource,
    history::change_steps,
    sign_in::{case, log_entry},
};
use rules::{Config, LoginKey, MemberId, Party, erasure::Dossier, sign_in::Identity};
use sea_orm::{ColumnTrait, Condition, EntityTrait, Order, QueryFilter, QuerySelect, Select};

use crate::{
    Result,
    store::{
        Locked,
        registration::{
            cases::to_case,
            directory::{search_key, to_resource},
            parties::involving,
            steps::to_steps,
        },
        secrets::digest,
    },
};

/// Their SCIM resources, by the subjects that they have had.
pub(super) fn scim_users_of(logins: &[LoginKey]) -> Select<scim_resource::Entity> {
    use scim_resource::Column;
    let mut any = Condition::any();
    for login in logins {
        let has_subject = Condition::any()
            .add(Column::SubjectDigest.eq(digest(&login.subject)))
            .add(Column::ExternalKey.eq(search_key(&login.subject)))
            .add(Column::FormerExternalId.eq(&*login.subject));
        any = any.add(
            Condition::all()
                .add(Column::ProviderKey.eq(login.provider.as_str()))
                .add(has_subject),
        );
    }
    scim_resource::Entity::find()
        .filter(Column::IsGroup.eq(false))
        .filter(any)
}

impl Locked {
    /// With the changes that may be about them, or name them.
    pub(super) async fn dossier(
        &self,
        members: &[MemberId],
        was_theirs: Option<impl Fn(&LoginKey) -> bool>,
        config: &Config,
    ) -> Result<(Dossier, BTreeSet<i64>)> {
        let (mut dossier, mut suspects) = self.read_own_changes(members, config).await?;
        if let Some(was_theirs) = was_theirs {
            self.read_since_erasure(&mut dossier, was_theirs, config)
                .await?;
        }
        self.read_outside_the_history(&mut dossier, config).await?;

        let merges = self.merges_in_effect().await?;
        let mut chunks = self.chunks(Condition::all(), Order::Desc);
        while let Some(chunk) = chunks.next().await? {
            dossier.read_any(&to_steps(&chunk)?, merges.contains(&chunk.change_id));
        }
        self.leave_out_what_others_have(&mut dossier).await?;

        let users = dossier.members().into_iter().map(Party::User);
        let parties: Vec<Party> = users
            .chain(dossier.labors().into_iter().map(Party::Labor))
            .chain(dossier.shared_labors().map(Party::Labor))
            .collect();
        let involved: Vec<i64> = change_steps::Entity::find()
            .select_only()
            .column(change_steps::Column::ChangeId)
            .filter(change_steps::Column::ChangeId.in_subquery(involving(&parties)))
            .into_tuple()
            .all(&self.db)
            .await?;
        suspects.extend(involved);

        let may_name_them = dossier.sieve()?;
        let mut chunks = self.chunks(Condition::all(), Order::Asc);
        while let Some(chunk) = chunks.next().await? {
            if may_name_them(&chunk.steps) {
                suspects.insert(chunk.change_id);
                to_steps(&chunk)?
                    .iter()
                    .for_each(|step| dossier.read_others(step));
            }
        }
        Ok((dossier, suspects))
    }

    /// With the IDs of those changes.
    pub(in crate::store::registration) async fn read_own_changes(
        &self,
        members: &[MemberId],
        config: &Config,
    ) -> Result<(Dossier, BTreeSet<i64>)> {
        let mut dossier = Dossier::of(members, &config.settings);
        let mut ids = BTreeSet::new();
        let parties: Vec<Party> = members.iter().copied().map(Party::User).collect();
        let theirs = change_steps::Column::ChangeId.in_subquery(involving(&parties));
        let mut chunks = self.chunks(Condition::all().add(theirs), Order::Asc);
        while let Some(chunk) = chunks.next().await? {
            ids.insert(chunk.change_id);
            to_steps(&chunk)?
                .iter()
                .for_each(|step| dossier.read_own(step));
        }
        Ok((dossier, ids))
    }

    /// Someone who is erased is stored again by trying to sign in, or by SCIM.
    async fn read_since_erasure(
        &self,
        dossier: &mut Dossier,
        was_theirs: impl Fn(&LoginKey) -> bool,
        config: &Config,
    ) -> Result {
        let mut seen = Vec::new();
        for row in self.db.streamed(case::Entity::find()).await? {
            let Identity {
                provider,
                subject,
                name,
                email,
                ..
            } = to_case(row)?.evidence.identity;
            seen.push((provider, subject, name, email));
        }
        let users = scim_resource::Entity::find().filter(scim_resource::Column::IsGroup.eq(false));
        for row in self.db.streamed(users).await? {
            let resource = to_resource(&row)?;
            for subject in resource.external_id().into_iter().chain([resource.name()]) {
                seen.push((
                    row.provider_key.as_str().into(),
                    subject.to_owned(),
                    None,
                    None,
                ));
            }
        }

        for (provider, subject, name, email) in seen {
            let Ok(provider) = config.provider(&provider) else {
                continue;
            };
            let login = provider.login_key(&subject);
            if was_theirs(&login) && self.login(&login).await?.is_none() {
                dossier.add_login(login, &subject);
                dossier.add_details(name.as_deref(), email.as_deref());
            }
        }
        Ok(())
    }

    /// A refused sign-in or a directory may have known them by another name.
    async fn read_outside_the_history(&self, dossier: &mut Dossier, config: &Config) -> Result {
        let members = dossier.members().into_iter().map(|member| member.0);
        let logged: Vec<(Option<String>, Option<String>)> = log_entry::Entity::find()
            .select_only()
            .columns([log_entry::Column::Name, log_entry::Column::Email])
            .distinct()
            .filter(log_entry::Column::MemberId.is_in(members))
            .into_tuple()
            .all(&self.db)
            .await?;
        for (name, email) in logged {
            dossier.add_details(name.as_deref(), email.as_deref());
        }

        for row in scim_users_of(&dossier.logins()).all(&self.db).await? {
            let resource = to_resource(&row)?;
            dossier.add_user_name(resource.name());
            dossier.add_details(resource.full_name().as_deref(), None);
            for email in resource.emails() {
                dossier.add_details(None, Some(email));
            }
        }

        for row in self.db.streamed(case::Entity::find()).await? {
            let identity = to_case(row)?.evidence.identity;
            if identity.password_user().is_none()
                && let Some(login) = dossier.login_of_case(config, &identity)
            {
                dossier.add_login(login, &identity.subject);
            }
        }
        Ok(())
    }

    async fn leave_out_what_others_have(&self, dossier: &mut Dossier) -> Result {
        let users = self.users(Some(&dossier.doubles())).await?;
        let users: Vec<_> = users.into_iter().map(|user| user.record).collect();
        let mut holders = Vec::new();
        for link in self.links_to(&dossier.labors()).await? {
            let holder = self.user(link.member_id).await?;
            holders.extend(holder.map(|user| (link, user.record)));
        }
        let mut logins = Vec::new();
        for key in dossier.logins() {
            logins.extend(self.login(&key).await?.map(|login| login.record));
        }
        dossier.leave_out(&users, &holders, &logins);
        Ok(())
    }
}
