//! The kinds of change, in the groups that someone would look for.

/// Each with its value in the address, its name, and the API's kinds.
pub const KINDS: [(&str, &str, &str); 12] = [
    (
        "sign-ins",
        "First sign-ins and sign-ups",
        "SIGN_IN SIGN_UP APPROVE_SIGN_UP REJECT_SIGN_UP RESOLVE_CASE",
    ),
    (
        "users",
        "Users and roles",
        "CREATE_USER UPDATE_USER UPDATE_USERS MAKE_ADMINISTRATOR",
    ),
    (
        "leavers",
        "Offboarding and erasure",
        "OFFBOARD_USER OFFBOARD_USERS ERASE_USER",
    ),
    (
        "links",
        "Links and logins",
        "LINK_USER UNLINK_USER SWAP_LABORS FOLLOW_ACCESS_RULES GRANT_DATABASE TAKE_DATABASE \
         ADD_LOGIN MOVE_LOGIN REMOVE_LOGIN",
    ),
    (
        "labors",
        "Labors",
        "CREATE_LABOR UPDATE_LABOR UPDATE_LABORS DELETE_LABOR",
    ),
    (
        "merges",
        "Merges and repairs",
        "MERGE_LABORS MERGE_USERS MARK_DISTINCT REPAIR RELINK_DATABASE",
    ),
    (
        "files",
        "Imports",
        "IMPORT_LABORS IMPORT_USERS REMAP_LOGINS ADOPT_USERS CONFIRM_MATCHES",
    ),
    ("directories", "Directories", "SYNC_DIRECTORY SCIM"),
    (
        "passwords",
        "Passwords and second factors",
        "PASSWORD_LINK SET_PASSWORD REMOVE_PASSWORD SET_SECOND_FACTOR REMOVE_SECOND_FACTOR",
    ),
    (
        "tokens",
        "Tokens and keys",
        "CREATE_API_TOKEN REVOKE_API_TOKEN ROTATE_SIGNING_KEY SET_SIGN_UP_KEY",
    ),
    (
        "notifications",
        "Notifications",
        "ADD_RECIPIENT UPDATE_RECIPIENT REMOVE_RECIPIENT SET_MAIL_SERVER",
    ),
    (
        "set-up",
        "Settings and set-up",
        "UPDATE_SETTINGS ADD_DATABASE UPDATE_DATABASE REMOVE_DATABASE CREATE_PROVIDER UPDATE_PROVIDER \
         REMOVE_PROVIDER CREATE_APPLICATION UPDATE_APPLICATION REMOVE_APPLICATION",
    ),
];
