//! Everything that the UI changes.

use std::sync::Arc;

use super::*;

/// A mutation with its arguments, ready to be previewed and then applied.
#[derive(Clone)]
pub struct Action(Arc<dyn Fn(ChangeOptions) -> Pending<Outcome> + Send + Sync>);

#[derive(Clone)]
pub struct Outcome {
    pub plan: Plan,
    pub change: Option<ChangeBrief>,
    pub labor: Option<Labor>,
    pub user: Option<UserBrief>,
}

impl Action {
    pub fn run(&self, options: ChangeOptions) -> Pending<Outcome> {
        (self.0)(options)
    }
}

macro_rules! payloads {
    ($($name:ident as $graphql:tt { $($record:ident: $kind:ident)? })*) => {$(
        #[derive(cynic::QueryFragment)]
        #[cynic(graphql_type = $graphql)]
        pub struct $name {
            plan: Plan,
            change: Option<ChangeBrief>,
            $($record: Option<$kind>)?
        }

        impl From<$name> for Outcome {
            fn from(payload: $name) -> Self {
                Self { $($record: payload.$record,)? ..Self { plan: payload.plan, change: payload.change, labor: None, user: None } }
            }
        }
    )*};
}

payloads! {
    Changed as "ChangePayload" {}
    LaborChanged as "LaborPayload" { labor: Labor }
    UserChanged as "UserPayload" { user: UserBrief }
    SettingsChanged as "SettingsPayload" {}
    DatabaseChanged as "DatabasePayload" {}
    ApplicationChanged as "ApplicationPayload" {}
    ProviderChanged as "ProviderPayload" {}
}

/// Declares a function for each mutation that takes `options`, which returns it as an [`Action`].
macro_rules! actions {
    ($d:tt $($function:ident = $field:ident($($argument:ident: $kind:ty),*) -> $payload:ident;)*) => {
        mod send {
            use super::*;

            calls!($d "Mutation" MutationBuilder; $($function = $field($($argument: $kind,)* options: ChangeOptions) -> $payload;)*);
        }
        $(
            #[allow(non_snake_case, clippy::clone_on_copy, reason = "arguments are named and typed as in the schema")]
            pub fn $function($($argument: $kind),*) -> Action {
                Action(Arc::new(move |options| {
                    let sent = send::$function($($argument.clone(),)* options);
                    Box::pin(async move { sent.await.map(Outcome::from) })
                }))
            }
        )*
    };
}

actions! { $
    create_labor = create_labor(input: CreateLaborInput) -> LaborChanged;
    update_labor = update_labor(id: Id, input: UpdateLaborInput) -> LaborChanged;
    delete_labor = delete_labor(id: Id) -> Changed;
    swap_labors = swap_labors(a: Id, b: Id) -> Changed;
    merge_labors = merge_labors(keep: Id, duplicate: Id) -> LaborChanged;

    create_user = create_user(input: CreateUserInput) -> UserChanged;
    update_user = update_user(id: Id, input: UpdateUserInput) -> UserChanged;
    set_role = update_user(id: Id, input: RoleInput) -> UserChanged;
    link_user = link_user(user: Id, labor: Id, takeOver: bool) -> UserChanged;
    unlink_user = unlink_user(user: Id, database: String, disableIfLast: bool) -> UserChanged;
    add_external_login = add_external_login(user: Id, login: LoginKey) -> UserChanged;
    move_external_login = move_external_login(login: LoginKey, toUser: Id) -> UserChanged;
    remove_external_login = remove_external_login(login: LoginKey) -> UserChanged;
    remove_password = remove_password(user: Id) -> UserChanged;
    merge_users = merge_users(keep: Id, duplicate: Id, keepLabors: Option<Vec<Id>>) -> UserChanged;

    resolve_case = resolve_case(id: Id, resolution: CaseResolution) -> UserChanged;
    approve_sign_up = approve_sign_up(user: Id, labor: Option<Id>) -> UserChanged;
    reject_sign_up = reject_sign_up(user: Id) -> Changed;
    undo_change = undo_change(id: Id) -> Changed;
    relink_database = relink_database(key: String) -> DatabaseChanged;
    repair = repair() -> Changed;

    update_settings = update_settings(input: UpdateSettingsInput) -> SettingsChanged;
    add_database = add_database(input: AddDatabaseInput) -> DatabaseChanged;
    update_database = update_database(key: String, input: UpdateDatabaseInput) -> DatabaseChanged;
    create_application = create_application(input: CreateApplicationInput) -> ApplicationChanged;
    update_application = update_application(id: Id, input: UpdateApplicationInput) -> ApplicationChanged;
    create_provider = create_provider(input: CreateProviderInput) -> ProviderChanged;
    update_provider = update_provider(key: String, input: UpdateProviderInput) -> ProviderChanged;
}

calls! { $ "Mutation" MutationBuilder;
    invite_user = invite_user(user: Id) -> Invitation;
    abandon_change = abandon_change(id: Id) -> Abandoned;
    create_api_token = create_api_token(name: String, role: Role) -> NewApiToken;
    revoke_api_token = revoke_api_token(id: Id) -> ApiToken;
    rotate_signing_key = rotate_signing_key() -> String;
    replace_sign_up_key = replace_sign_up_key(database: String) -> String;
    remove_sign_up_key = remove_sign_up_key(database: String) -> Database;

    set_mail_server = set_mail_server(input: Option<MailServerInput>) -> Notifications;
    add_recipient = add_recipient(input: RecipientInput) -> NewRecipient;
    remove_recipient = remove_recipient(id: Id) -> Notifications;
    send_test = send_test_notification(id: Id) -> TestDelivery;
    retry_delivery = retry_delivery(id: Id) -> Notifications;

    import_labors = import_labors(databases: Vec<String>, upload: Id, columns: Option<Vec<ColumnChoice>>, options: ChangeOptions) -> Import;
    import_users = import_users(upload: Id, columns: Option<Vec<ColumnChoice>>, options: ChangeOptions) -> Import;
    remap_logins = remap_logins(from: String, to: String, mergeDuplicates: bool, upload: Id, columns: Option<Vec<ColumnChoice>>, options: ChangeOptions) -> Import;
    adopt_users = adopt_users(database: String, options: ChangeOptions) -> Import;
    grant_database = grant_database(database: String, filter: UserFilter, options: ChangeOptions) -> Import;
}
