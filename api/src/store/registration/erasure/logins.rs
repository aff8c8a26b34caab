//! The keyed digests of erased people's logins.

use std::{collections::BTreeSet, sync::Arc};

use entity::{
    people::erased_login::{self, Column},
    setup::secret,
};
use rules::{LoginKey, MemberId, erasure::ErasedLogins};
use sea_orm::{ColumnTrait, Condition, EntityTrait, IntoActiveModel, QueryFilter};

use crate::{
    Result,
    store::{
        Locked, Registration, SealedSecret, Store,
        connection::upsert,
        secrets::{Sealer, keyed_digest, random_token},
    },
};

/// The label of the digests' key. As a stored secret, it keeps LaborLink from starting under another
/// secret key, where no digest would match any more.
const KEY: &str = "erased-logins";

fn digest_of(key: &str, login: &LoginKey) -> String {
    keyed_digest(key, &format!("{}:{}", login.provider, login.subject))
}

impl Store {
    /// Adds this login's digest if it is stored, or with no login all of them.
    pub(crate) async fn load_erased_logins(
        &self,
        registration: &Registration,
        login: Option<&LoginKey>,
        into: &mut ErasedLogins,
    ) -> Result {
        let Some(key) = self.unseal(KEY)? else {
            return Ok(());
        };
        let wanted = login.map(|login| Column::Digest.eq(digest_of(&key, login)));
        let select = erased_login::Entity::find().filter(Condition::all().add_option(wanted));
        let rows = select.all(&registration.db).await?;

        let owners = rows
            .into_iter()
            .map(|row| (row.digest, MemberId(row.member_id)));
        into.add(
            Arc::new(move |login| digest_of(&key, login)),
            owners.collect(),
        );
        Ok(())
    }
}

impl Locked {
    pub(super) async fn refuse_from_now_on(
        &self,
        logins: &[LoginKey],
        owner: MemberId,
        sealer: &Sealer,
    ) -> Result {
        let key = self.key_of_digests(sealer).await?;
        for login in logins {
            let row = erased_login::Model {
                digest: digest_of(&key, login),
                member_id: owner.0,
            };
            upsert(&self.db, row.into_active_model()).await?;
        }
        Ok(())
    }

    /// Tells the logins that an earlier erasure of these Users has left refused. None if there are none.
    pub(super) async fn refused_for(
        &self,
        members: &[MemberId],
        sealer: &Sealer,
    ) -> Result<Option<impl Fn(&LoginKey) -> bool + use<>>> {
        let key = self.key_of_digests(sealer).await?;
        let theirs = Column::MemberId.is_in(members.iter().map(|member| member.0));
        let rows = erased_login::Entity::find()
            .filter(theirs)
            .all(&self.db)
            .await?;
        let digests: BTreeSet<String> = rows.into_iter().map(|row| row.digest).collect();
        Ok((!digests.is_empty())
            .then_some(move |login: &LoginKey| digests.contains(&digest_of(&key, login))))
    }

    /// The first erasure makes it.
    async fn key_of_digests(&self, sealer: &Sealer) -> Result<String> {
        if let Some(row) = secret::Entity::find_by_id(KEY).one(&self.db).await? {
            return sealer.open(KEY, &row.sealed);
        }
        let key = random_token()?;
        let secret = SealedSecret {
            label: KEY.to_owned(),
            sealed: Some(sealer.seal(KEY, &key)?),
        };
        self.write_secret(&secret).await?;
        Ok(key)
    }
}
