//! Everything outside the history: what is theirs goes, and what names them stops doing so.

use entity::{
    directory::{activity, raised_case, scim_error, scim_member, scim_resource},
    files::upload,
    notifications::delivery,
    people::distinct_pair,
    setup::api_token,
    sign_in::{case, log_entry},
};
use rules::{Config, erasure::Eraser};
use sea_orm::{
    ActiveValue::Set,
    ColumnTrait, Condition, EntityTrait, ExprTrait, IntoActiveModel, QueryFilter,
    sea_query::{Expr, Func},
};
use serde_json::Value;

use super::dossier::scim_users_of;
use crate::{
    Result,
    store::{Event, Locked, registration::cases::to_case},
};

impl Locked {
    pub(in crate::store::registration) async fn erase_own_records(
        &self,
        eraser: &Eraser,
        config: &Config,
    ) -> Result {
        let references = self.delete_cases(eraser, config).await?;
        self.erase_from_log(eraser, &references).await?;
        self.delete_deliveries(eraser, &references).await?;

        for row in scim_users_of(&eraser.dossier().logins())
            .all(&self.db)
            .await?
        {
            let memberships =
                scim_member::Entity::delete_many().filter(scim_member::Column::Member.eq(&row.id));
            memberships.exec(&self.db).await?;
            scim_resource::Entity::delete(row.into_active_model())
                .exec(&self.db)
                .await?;
        }
        Ok(())
    }

    /// Returns their references.
    async fn delete_cases(&self, eraser: &Eraser, config: &Config) -> Result<Vec<String>> {
        let mut references = Vec::new();
        for row in self.db.streamed(case::Entity::find()).await? {
            let case = to_case(row)?;
            let login = eraser
                .dossier()
                .login_of_case(config, &case.evidence.identity);
            if login.is_some_and(|login| eraser.owns(&login)) {
                let raised = raised_case::Entity::delete_many()
                    .filter(raised_case::Column::CaseId.eq(case.id));
                raised.exec(&self.db).await?;
                case::Entity::delete_by_id(case.id).exec(&self.db).await?;
                references.push(case.reference);
            }
        }
        Ok(references)
    }

    /// The entries stay, so that the log still adds up.
    async fn erase_from_log(&self, eraser: &Eraser, references: &[String]) -> Result {
        use log_entry::Column;
        let members = eraser
            .dossier()
            .members()
            .into_iter()
            .map(|member| member.0);
        let theirs = Column::MemberId
            .is_in(members)
            .or(Column::CaseReference.is_in(references));
        self.blank_log_entries(theirs).await
    }

    async fn blank_log_entries(&self, which: Expr) -> Result {
        let blank = log_entry::ActiveModel {
            name: Set(None),
            email: Set(None),
            address: Set(None),
            case_reference: Set(None),
            ..Default::default()
        };
        log_entry::Entity::update_many()
            .set(blank)
            .filter(which)
            .exec(&self.db)
            .await?;
        Ok(())
    }

    async fn delete_deliveries(&self, eraser: &Eraser, references: &[String]) -> Result {
        let members = eraser.dossier().members();
        for row in delivery::Entity::find().all(&self.db).await? {
            let is_theirs = match serde_json::from_str(&row.event)? {
                Event::CaseOpened { reference, .. } => references.contains(&reference),
                Event::SignedUp { member_id, .. }
                | Event::PasswordLink { member_id, .. }
                | Event::SignUpApproved { member_id, .. } => members.contains(&member_id),
                Event::DirectoryHeld { .. } | Event::LinksChanged { .. } | Event::Test {} => false,
            };
            if is_theirs {
                delivery::Entity::delete_by_id(row.id)
                    .exec(&self.db)
                    .await?;
            }
        }
        Ok(())
    }

    pub(super) async fn erase_from_other_records(&self, eraser: &Eraser) -> Result {
        // A workbook cannot be searched, and no upload is kept for more than a day.
        upload::Entity::delete_many().exec(&self.db).await?;
        self.erase_from_cases(eraser).await?;
        self.erase_from_directories(eraser).await?;
        self.forget_distinct_pairs(eraser).await?;

        // The case that led to these refusals may have been cleared since.
        let emails = eraser.dossier().emails().map(str::to_lowercase);
        let has_their_email = Func::lower(Expr::col(log_entry::Column::Email)).is_in(emails);
        self.blank_log_entries(log_entry::Column::MemberId.is_null().and(has_their_email))
            .await?;

        self.edit_each::<delivery::Entity>(|row| {
            row.last_error
                .iter_mut()
                .for_each(|error| eraser.text(error));
            erase_from_json(eraser, &mut row.event)
        })
        .await?;
        self.edit_each::<api_token::Entity>(|row| {
            eraser.text(&mut row.name);
            eraser.text(&mut row.created_by);
            Ok(())
        })
        .await
    }

    async fn erase_from_cases(&self, eraser: &Eraser) -> Result {
        self.edit_each::<case::Entity>(|row| {
            let stored = to_case(row.clone())?.evidence;
            let mut evidence = stored.clone();
            eraser.case(&mut row.message, &mut evidence);
            if evidence != stored {
                row.evidence = serde_json::to_string(&evidence)?;
            }
            row.closed_by
                .iter_mut()
                .chain(&mut row.note)
                .for_each(|text| eraser.text(text));
            Ok(())
        })
        .await
    }

    /// They may be someone's manager there.
    async fn erase_from_directories(&self, eraser: &Eraser) -> Result {
        self.edit_each::<scim_resource::Entity>(|row| {
            row.note.iter_mut().for_each(|note| eraser.text(note));
            erase_from_json(eraser, &mut row.document)
        })
        .await?;
        self.edit_each::<scim_member::Entity>(|row| erase_from_json(eraser, &mut row.sent))
            .await?;
        self.edit_each::<scim_error::Entity>(|row| {
            eraser.text(&mut row.request);
            eraser.text(&mut row.detail);
            Ok(())
        })
        .await?;
        self.edit_each::<activity::Entity>(|row| {
            row.request
                .iter_mut()
                .chain(&mut row.sync_message)
                .for_each(|text| eraser.text(text));
            Ok(())
        })
        .await
    }

    async fn forget_distinct_pairs(&self, eraser: &Eraser) -> Result {
        use distinct_pair::Column;
        let mut theirs = Condition::any();
        for key in eraser.dossier().labors() {
            let is_in_it = Column::FirstPk.eq(key.pk).or(Column::SecondPk.eq(key.pk));
            theirs = theirs.add(Column::DatabaseKey.eq(key.database.as_str()).and(is_in_it));
        }
        for row in distinct_pair::Entity::find()
            .filter(theirs)
            .all(&self.db)
            .await?
        {
            let ids = [&row.first_labor_id, &row.second_labor_id];
            if ids.iter().any(|id| eraser.is_named_after_them(&id.into())) {
                distinct_pair::Entity::delete(row.into_active_model())
                    .exec(&self.db)
                    .await?;
            }
        }
        Ok(())
    }

    /// Writes back the rows that the edit changes.
    async fn edit_each<E>(&self, edit: impl Fn(&mut E::Model) -> Result) -> Result
    where
        E: EntityTrait<Model: PartialEq + IntoActiveModel<E::ActiveModel>, ActiveModel: Send>,
    {
        for old in self.db.streamed(E::find()).await? {
            let mut new = old.clone();
            edit(&mut new)?;
            if new != old {
                self.rewrite(new.into_active_model()).await?;
            }
        }
        Ok(())
    }
}

fn erase_from_json(eraser: &Eraser, json: &mut String) -> Result {
    let stored: Value = serde_json::from_str(json)?;
    let mut document = stored.clone();
    eraser.document(&mut document);
    if document != stored {
        *json = document.to_string();
    }
    Ok(())
}
