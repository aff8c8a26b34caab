//! One more database for a User who is known: their Labor there is matched or created, as at a
//! first sign-in.

use super::{
    EmailStatus, Identity, POSSIBLE_DUPLICATE, Pronouns, SignIn, Stop, by_labor_id::Proof,
    labor_match::Match,
};
use crate::{
    Database, Draft, Labor, LaborField, LaborId, Provider, Ruling, Settings, Switches, User,
    likeness::{Agreement, Person, agreement},
    people::{
        labor_ids, labors, linking,
        look_alikes::{self, LookAlike},
        marks::Foreign,
    },
};

/// A database to give to a User, and how.
pub(crate) struct ExtraDatabase<'a> {
    pub user: &'a User,
    /// The Labor that they have in the database that counts most.
    pub own: Option<&'a Labor>,
    /// The one that their provider has sent, with its prefix.
    pub labor_id: Option<LaborId>,
    pub database: &'a Database,
    pub switches: Switches,
    pub may_create: bool,
    /// Whether someone with no email to be matched by is left to a person.
    pub needs_email: bool,
    /// Whether someone who looks like a Labor there is left to a person.
    pub holds_look_alikes: bool,
}

/// What came of giving it.
pub(crate) enum Given {
    Linked,
    Created(Box<Labor>),
    /// With the labors there that look like them.
    Held(Vec<LookAlike>),
    /// No Labor matches, and none may be created.
    Nothing,
    /// With why a person has to decide.
    LeftOut(String),
}

impl ExtraDatabase<'_> {
    pub fn give(&self, draft: &mut Draft) -> Ruling<Given> {
        let with_id = self.with_their_id(draft)?;
        if let Some(labor) = with_id
            .iter()
            .find(|labor| self.is_them(labor, &draft.config.settings))
        {
            return self.link(draft, labor);
        }
        match (self.by_email(draft)?, with_id.first()) {
            (Err(why), _) => return Ok(Given::LeftOut(why)),
            (
                Ok(Some(Match::Existing {
                    labor,
                    proof: Proof::LaborIdInDoubt,
                    ..
                })),
                _,
            ) => return Ok(in_doubt(draft, &labor)),
            (Ok(Some(Match::Existing { labor, .. })), _) => return self.link(draft, &labor),
            (Ok(_), Some(other)) if draft.linked_user(other)?.is_none() => {
                return Ok(in_doubt(draft, other));
            }
            (Ok(None), _) => return Ok(Given::Nothing),
            (Ok(Some(Match::New)), _) => {}
        }
        if self.holds_look_alikes {
            let email = self.email();
            let person = Person::new(
                Some(&self.user.name),
                email.as_deref(),
                &draft.config.settings,
            );
            let found = look_alikes::find(draft, &self.database.key, &person, None)?;
            if !found.is_empty() {
                return Ok(Given::Held(found));
            }
        }
        Ok(Given::Created(Box::new(self.create(draft)?)))
    }

    fn email(&self) -> Option<String> {
        let of_labor = self
            .own
            .filter(|own| own.email_key().is_some())
            .and_then(|own| own.email.clone());
        self.user.email.clone().or(of_labor)
    }

    /// A key that serves as the Labor ID means nothing in another table.
    fn with_their_id(&self, draft: &Draft) -> Ruling<Vec<Labor>> {
        let Some(own) = self.own else {
            return Ok(Vec::new());
        };
        let own_database = draft.config.database(&own.database)?;
        if !own_database.has(LaborField::LaborId) || !self.database.has(LaborField::LaborId) {
            return Ok(Vec::new());
        }
        labors::with_id(draft, &self.database.key, &own.labor_id)
    }

    /// Two systems can give one ID to two people, so the email or the name has to agree too.
    fn is_them(&self, labor: &Labor, settings: &Settings) -> bool {
        let emails = [
            settings.personal_of(&self.user.email),
            self.own.and_then(|own| settings.personal_of(&own.email)),
        ];
        let mut names = [&self.user.name]
            .into_iter()
            .chain(self.own.map(|own| &own.name));
        match settings.personal_of(&labor.email) {
            Some(email) if emails.iter().any(Option::is_some) => emails.contains(&Some(email)),
            _ => names.any(|name| agreement(Some(name), Some(&labor.name)) == Agreement::Whole),
        }
    }

    /// What a first sign-in with their email and Labor ID would match, or else why it would be refused.
    fn by_email(&self, draft: &Draft) -> Ruling<Result<Option<Match>, String>> {
        let email = self.email();
        if email.is_none() && self.needs_email && self.switches.match_email_in_entity {
            return Ok(Err("they have no email to be matched by".to_owned()));
        }
        let match_email_in_entity = self.switches.match_email_in_entity && email.is_some();
        let switches = Switches {
            match_email_in_entity,
            move_linked_labor: false,
            ..self.switches
        };
        let provider = Provider::blank("".into());
        let identity = Identity {
            provider: provider.key.clone(),
            subject: String::new(),
            email,
            email_status: EmailStatus::Verified,
            hosted_domain: None,
            name: Some(self.user.name.clone()),
            labor_id: self.labor_id.clone(),
            groups: None,
        };
        let mut sign_in = SignIn::new(identity, provider, switches, &draft.config.settings);
        match sign_in.match_labor(draft, self.database, self.may_create) {
            Ok(found) => Ok(Ok(found)),
            Err(Stop::Refused(reason)) => Ok(Err(reason.clause(Pronouns::They))),
            Err(Stop::Halt(halt)) => Err(halt),
        }
    }

    fn link(&self, draft: &mut Draft, labor: &Labor) -> Ruling<Given> {
        if let Some(other) = linking::claimant(draft, labor)? {
            let why = format!(
                "their labor record belongs to {} (member {})",
                other.name, other.member_id
            );
            return Ok(Given::LeftOut(why));
        }
        if !labor.active {
            let why = format!("their labor record in {} is inactive", self.database.name);
            return Ok(Given::LeftOut(why));
        }
        linking::give_with(draft, self.user, &labor.key(), Foreign::Keep)?;
        Ok(Given::Linked)
    }

    /// Under their own Labor ID, if that is free.
    fn create(&self, draft: &mut Draft) -> Ruling<Labor> {
        let key = &self.database.key;
        let name = &self.user.name;
        let email = self.email();
        let own = self.own.filter(|own| !own.labor_id.is_placeholder());
        let id = match own.map(Labor::proving_id).or(self.labor_id.clone()) {
            Some(id) if labor_ids::suits(draft, &[key], &id, name)? => id,
            _ => labor_ids::free_id(draft, &[key], email.as_deref(), name)?,
        };
        let labor = labors::add(draft, key, id, name.clone(), email)?;
        match labors::has_another(draft, &labor)? {
            Some(message) => draft.warn(POSSIBLE_DUPLICATE, message),
            None => look_alikes::warn(draft, &labor)?,
        }
        labors::warn_of_shared_email(draft, &labor)?;
        linking::give(draft, self.user, &labor.key())?;
        Ok(labor)
    }
}

fn in_doubt(draft: &Draft, labor: &Labor) -> Given {
    let labor = draft.name_labor(labor);
    Given::LeftOut(format!(
        "their Labor ID is on {labor}, which may or may not be them"
    ))
}
