//! Every kind of change, as data. There are few names, so that people collide.

use proptest::{
    arbitrary::any,
    option,
    sample::select,
    strategy::{BoxedStrategy, Just, Strategy},
};

use crate::harness::walks::Pick;

pub const KINDS: [&str; 34] = [
    "provisionUser",
    "createLabor",
    "updateLabor",
    "deleteLabor",
    "createUser",
    "updateUser",
    "linkUser",
    "unlinkUser",
    "addExternalLogin",
    "moveExternalLogin",
    "removeExternalLogin",
    "resolveCase",
    "swapLabors",
    "mergeLabors",
    "mergeDuplicate",
    "markDistinct",
    "mergeUsers",
    "updateSettings",
    "addDatabase",
    "updateDatabase",
    "createProvider",
    "updateProvider",
    "importLabors",
    "importUsers",
    "remapLogins",
    "grantDatabase",
    "createApplication",
    "updateApplication",
    "repair",
    "relinkDatabase",
    "updateLabors",
    "updateUsers",
    "offboardUsers",
    "takeDatabase",
];

/// A database's key.
pub type Key = &'static str;

#[derive(Clone, Debug)]
pub struct Identity {
    pub provider: &'static str,
    pub subject: String,
    pub email: String,
    pub name: String,
    pub email_status: &'static str,
    pub group: &'static str,
    pub labor_id: Option<String>,
}

/// One of the labors of a database.
#[derive(Clone, Copy, Debug)]
pub struct Labor(pub Key, pub Pick);

/// One of the logins of a User.
#[derive(Clone, Copy, Debug)]
pub struct Login {
    pub user: Pick,
    pub login: Pick,
}

#[derive(Clone, Debug)]
pub enum Change {
    /// Each of these is for all that a search finds.
    UpdateLabors {
        database: Key,
        search: String,
        active: bool,
    },
    UpdateUsers {
        search: String,
        active: bool,
    },
    OffboardUsers {
        search: String,
    },
    TakeDatabase {
        database: Key,
        search: String,
        disable_if_last: bool,
    },
    ProvisionUser(Identity),
    CreateLabor {
        database: Key,
        labor_id: Option<String>,
        email: String,
    },
    UpdateLaborId {
        labor: Labor,
        labor_id: String,
    },
    UpdateLabor {
        labor: Labor,
        email: String,
        active: bool,
    },
    DeleteLabor(Labor),
    CreateUser {
        labor: Labor,
        email: String,
    },
    UpdateUser {
        user: Pick,
        email: String,
        active: bool,
        role: Option<&'static str>,
    },
    LinkUser {
        user: Pick,
        labor: Labor,
        take_over: bool,
    },
    UnlinkUser {
        user: Pick,
        database: Key,
        disable_if_last: bool,
    },
    AddExternalLogin {
        user: Pick,
        subject: String,
    },
    MoveExternalLogin {
        login: Login,
        to_user: Pick,
    },
    RemoveExternalLogin(Login),
    ResolveCaseToUser {
        case: Pick,
        user: Pick,
    },
    ResolveCaseToLabor {
        case: Pick,
        labor: Labor,
    },
    SwapLabors {
        database: Key,
        a: Pick,
        b: Pick,
    },
    MergeDuplicate {
        database: Key,
        keep: Pick,
        duplicate: Pick,
    },
    MarkDistinct {
        database: Key,
        a: Pick,
        b: Pick,
    },
    MergeLabors {
        database: Key,
        keep: Pick,
        duplicate: Pick,
    },
    MergeUsers {
        keep: Pick,
        duplicate: Pick,
    },
    UpdateSettings {
        match_users: bool,
        match_labors: bool,
        move_linked_labor: bool,
    },
    AddDatabase,
    UpdateDatabase {
        purpose: &'static str,
    },
    CreateProvider(Key),
    UpdateProvider {
        trust_email: bool,
    },
    ImportLabors {
        labor_id: String,
        email: String,
    },
    ImportUsers(Key),
    RemapLogins {
        login: Login,
        subject: String,
        email: String,
    },
    GrantDatabase {
        search: String,
    },
    CreateApplication(Key),
    UpdateApplication,
    Repair,
    RelinkDatabase(Key),
}

/// What a walk begins with, so that there are people to change.
pub fn first_people() -> impl Iterator<Item = BoxedStrategy<Change>> {
    ["createLabor", "provisionUser"]
        .repeat(5)
        .into_iter()
        .map(of_kind)
}

/// Any change of one of the [`KINDS`].
pub fn of_kind(kind: &str) -> BoxedStrategy<Change> {
    match kind {
        "provisionUser" => identity().prop_map(Change::ProvisionUser).boxed(),
        "createLabor" => (database(), option::of(numbered("l")), email())
            .prop_map(|(database, labor_id, email)| Change::CreateLabor {
                database,
                labor_id,
                email,
            })
            .boxed(),
        "updateLabor" => {
            let of_id = (labor(), numbered("L"))
                .prop_map(|(labor, labor_id)| Change::UpdateLaborId { labor, labor_id });
            let of_details = (labor(), email(), mostly()).prop_map(|(labor, email, active)| {
                Change::UpdateLabor {
                    labor,
                    email,
                    active,
                }
            });
            of_id.boxed().prop_union(of_details.boxed()).boxed()
        }
        "deleteLabor" => labor().prop_map(Change::DeleteLabor).boxed(),
        "createUser" => (labor(), email())
            .prop_map(|(labor, email)| Change::CreateUser { labor, email })
            .boxed(),
        "updateUser" => {
            let role = select(vec![None, None, Some("VIEWER")]);
            (Pick::any(), email(), mostly(), role)
                .prop_map(|(user, email, active, role)| Change::UpdateUser {
                    user,
                    email,
                    active,
                    role,
                })
                .boxed()
        }
        "linkUser" => (Pick::any(), labor(), any::<bool>())
            .prop_map(|(user, labor, take_over)| Change::LinkUser {
                user,
                labor,
                take_over,
            })
            .boxed(),
        "unlinkUser" => (Pick::any(), database(), any::<bool>())
            .prop_map(|(user, database, disable_if_last)| Change::UnlinkUser {
                user,
                database,
                disable_if_last,
            })
            .boxed(),
        "addExternalLogin" => (Pick::any(), numbered("s"))
            .prop_map(|(user, subject)| Change::AddExternalLogin { user, subject })
            .boxed(),
        "moveExternalLogin" => (login(), Pick::any())
            .prop_map(|(login, to_user)| Change::MoveExternalLogin { login, to_user })
            .boxed(),
        "removeExternalLogin" => login().prop_map(Change::RemoveExternalLogin).boxed(),
        "resolveCase" => {
            let to_user = (Pick::any(), Pick::any())
                .prop_map(|(case, user)| Change::ResolveCaseToUser { case, user });
            let to_labor = (Pick::any(), labor())
                .prop_map(|(case, labor)| Change::ResolveCaseToLabor { case, labor });
            to_user.boxed().prop_union(to_labor.boxed()).boxed()
        }
        "swapLabors" => (database(), Pick::any(), Pick::any())
            .prop_map(|(database, a, b)| Change::SwapLabors { database, a, b })
            .boxed(),
        "mergeLabors" => (database(), Pick::any(), Pick::any())
            .prop_map(|(database, keep, duplicate)| Change::MergeLabors {
                database,
                keep,
                duplicate,
            })
            .boxed(),
        "mergeDuplicate" => (database(), Pick::any(), Pick::any())
            .prop_map(|(database, keep, duplicate)| Change::MergeDuplicate {
                database,
                keep,
                duplicate,
            })
            .boxed(),
        "markDistinct" => (database(), Pick::any(), Pick::any())
            .prop_map(|(database, a, b)| Change::MarkDistinct { database, a, b })
            .boxed(),
        "mergeUsers" => (Pick::any(), Pick::any())
            .prop_map(|(keep, duplicate)| Change::MergeUsers { keep, duplicate })
            .boxed(),
        "updateSettings" => (any::<bool>(), mostly(), any::<bool>())
            .prop_map(
                |(match_users, match_labors, move_linked_labor)| Change::UpdateSettings {
                    match_users,
                    match_labors,
                    move_linked_labor,
                },
            )
            .boxed(),
        "addDatabase" => Just(Change::AddDatabase).boxed(),
        "updateDatabase" => select(vec!["TEST", "PRODUCTION"])
            .prop_map(|purpose| Change::UpdateDatabase { purpose })
            .boxed(),
        "createProvider" => database().prop_map(Change::CreateProvider).boxed(),
        "updateProvider" => any::<bool>()
            .prop_map(|trust_email| Change::UpdateProvider { trust_email })
            .boxed(),
        "importLabors" => (numbered("L"), email())
            .prop_map(|(labor_id, email)| Change::ImportLabors { labor_id, email })
            .boxed(),
        "importUsers" => database().prop_map(Change::ImportUsers).boxed(),
        "remapLogins" => (login(), numbered("s"), email())
            .prop_map(|(login, subject, email)| Change::RemapLogins {
                login,
                subject,
                email,
            })
            .boxed(),
        "grantDatabase" => numbered("")
            .prop_map(|search| Change::GrantDatabase { search })
            .boxed(),
        "updateLabors" => (database(), numbered(""), any::<bool>())
            .prop_map(|(database, search, active)| Change::UpdateLabors {
                database,
                search,
                active,
            })
            .boxed(),
        "updateUsers" => (numbered(""), any::<bool>())
            .prop_map(|(search, active)| Change::UpdateUsers { search, active })
            .boxed(),
        "offboardUsers" => numbered("")
            .prop_map(|search| Change::OffboardUsers { search })
            .boxed(),
        "takeDatabase" => (database(), numbered(""), any::<bool>())
            .prop_map(|(database, search, disable_if_last)| Change::TakeDatabase {
                database,
                search,
                disable_if_last,
            })
            .boxed(),
        "createApplication" => database().prop_map(Change::CreateApplication).boxed(),
        "updateApplication" => Just(Change::UpdateApplication).boxed(),
        "repair" => Just(Change::Repair).boxed(),
        "relinkDatabase" => database().prop_map(Change::RelinkDatabase).boxed(),
        _ => panic!("{kind} is no kind of change"),
    }
}

fn mostly() -> impl Strategy<Value = bool> {
    proptest::bool::weighted(0.75)
}

fn numbered(stem: &'static str) -> impl Strategy<Value = String> {
    (0..12_u8).prop_map(move |number| format!("{stem}{number}"))
}

/// One in eight is blank.
fn email() -> impl Strategy<Value = String> {
    let is_given = proptest::bool::weighted(0.875);
    (is_given, select(vec!["p", "P"]), 0..12_u8).prop_map(|(is_given, stem, number)| {
        if is_given {
            format!("{stem}{number}@example.com")
        } else {
            String::new()
        }
    })
}

fn database() -> impl Strategy<Value = Key> {
    select(vec!["prod", "prod", "test"])
}

fn labor() -> impl Strategy<Value = Labor> {
    (database(), Pick::any()).prop_map(|(database, pick)| Labor(database, pick))
}

fn login() -> impl Strategy<Value = Login> {
    (Pick::any(), Pick::any()).prop_map(|(user, login)| Login { user, login })
}

fn identity() -> impl Strategy<Value = Identity> {
    let fields = (
        select(vec!["old", "new"]),
        numbered("s"),
        email(),
        numbered("Name "),
        select(vec!["VERIFIED", "VERIFIED", "VERIFIED", "UNSTATED"]),
        select(vec!["G", "h"]),
        option::weighted(0.2, numbered("L")),
    );
    fields.prop_map(
        |(provider, subject, email, name, email_status, group, labor_id)| Identity {
            provider,
            subject,
            email,
            name,
            email_status,
            group,
            labor_id,
        },
    )
}
