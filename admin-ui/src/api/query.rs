//! Everything that the UI reads.

use super::*;

calls! { $ "Query" QueryBuilder;
    viewer = viewer() -> Viewer;
    databases = databases() -> Vec<Database>;
    database_details = databases() -> Vec<DatabaseDetail>;
    database_setups = databases() -> Vec<DatabaseSetup>;
    inspect = inspect_database(url: String, database: Option<String>, table: Option<LaborTableInput>, rights: Option<DatabaseRights>, role: Option<String>, work: Option<WorkInput>) -> Inspection;
    verify = verify_database(key: String) -> Vec<DatabaseCheck>;
    survey = survey_database(key: String) -> Survey;
    labor_choices = labor_choices(database: String) -> Vec<LaborChoice>;
    providers = providers() -> Vec<Provider>;
    settings = settings() -> Settings;
    ambiguity = settings() -> SettingsAmbiguity;
    applications = applications() -> Vec<Application>;
    notifications = notifications() -> Notifications;
    sign_up_doors = databases() -> Vec<SignUpDoor>;
    sign_ups = users(filter: UserFilter, first: i32) -> SignUps;
    api_tokens = api_tokens() -> Vec<ApiToken>;

    user = user(by: UserKey) -> User;
    users = users(filter: UserFilter, first: i32, after: Option<String>) -> UserPage;
    user_count = users(filter: UserFilter, first: i32) -> UserCount;
    labors = labors(database: String, filter: LaborFilter, first: i32, after: Option<String>) -> LaborPage;
    search = search(text: String) -> Matches;

    simulate = simulate_sign_in(identity: IdentityInput, assuming: MatchSettingsInput) -> Decision;
    forecast = first_sign_in_forecast(database: String, labor: Option<Id>, input: UpdateLaborInput) -> Vec<Notice>;
    case = case(reference: String) -> Case;
    cases = cases(open: bool, first: i32, after: Option<String>) -> CasePage;
    changes = changes(filter: ChangeFilter, first: i32, after: Option<String>) -> ChangePage;
    pending_changes = pending_changes() -> Vec<PendingChange>;
    dropped_changes = dropped_changes() -> Vec<DroppedChange>;
    findings = findings(first: i32, after: Option<String>) -> FindingPage;

    export_labors = export_labors(database: String, filter: LaborFilter) -> String;
    export_users = export_users(filter: UserFilter) -> String;
    progress = progress(upload: Id) -> Progress;
    rehearse = rehearse(provider: String, upload: Id, columns: Option<Vec<ColumnChoice>>, assuming: MatchSettingsInput) -> Rehearsal;
    rehearsal_csv = rehearse(provider: String, upload: Id, columns: Option<Vec<ColumnChoice>>, assuming: MatchSettingsInput) -> RehearsalCsv;
}
