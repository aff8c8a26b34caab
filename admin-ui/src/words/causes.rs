//! Why a sign-in was refused, or a case opened.

use super::field_name;

const UNKNOWN: Cause = Cause {
    title: "Needs a look",
    advice: "",
};

pub struct Cause {
    pub title: &'static str,
    /// What to do about it.
    pub advice: &'static str,
}

/// `code` is a case's, or a refusal's.
pub fn cause(code: &str) -> Cause {
    match code {
        "PROVIDER_DISABLED" => Cause {
            title: "Provider is switched off",
            advice: "Tell them which provider to use now. Only an administrator can switch this \
                     one on.",
        },
        "USER_DISABLED" => Cause {
            title: "User is disabled",
            advice: "If they have come back, confirm that this is them. If the address was \
                     reused, give them their own Labor.",
        },
        "NO_LABOR" => Cause {
            title: "No active Labor",
            advice: "Confirm who they are to reactivate their Labor, or give them one.",
        },
        "AWAITING_APPROVAL" => Cause {
            title: "Sign-up awaits approval",
            advice: "Approve them under Sign-ups, or pick their Labor here.",
        },
        "DOMAIN_NOT_ALLOWED" => Cause {
            title: "Email domain is not allowed",
            advice: "If they do belong here, say which Labor or User they are. Only an \
                     administrator can allow the whole domain.",
        },
        "EMAIL_MISSING" => Cause {
            title: "Provider sent no email",
            advice: "Nothing can be matched. Find out who they are, and pick their Labor.",
        },
        "EMAIL_NOT_VERIFIED" => Cause {
            title: "Email is not verified",
            advice: "Anyone could have typed this address. Make sure who they are, then pick \
                     their Labor or User.",
        },
        "DUPLICATE_USER_EMAIL" => Cause {
            title: "Several Users share the email",
            advice: "Say which User they are. If all of them are, merge those Users afterwards.",
        },
        "STAFF_ACCOUNT" => Cause {
            title: "Email of a staff account",
            advice: "This takes an administrator, since the login would get that account's role.",
        },
        "SECOND_LOGIN_AT_PROVIDER" => Cause {
            title: "Second account at the provider",
            advice: "If their account was made anew, confirm that this is them. If the address \
                     was reused, give them their own Labor.",
        },
        "NO_DATABASE" => Cause {
            title: "No access rule applies",
            advice: "Have them added to the right group at the provider. If you let them in here, \
                     that is by hand, and no group takes it away.",
        },
        "GROUPS_UNKNOWN" => Cause {
            title: "Provider could not list the groups",
            advice: "They are in too many groups for a token. Give them their Labor here.",
        },
        "LABOR_ID_CONFLICT" => Cause {
            title: "Labor ID is in doubt",
            advice: "The ID's Labor is under another name, or the email leads to another. Say \
                     which is theirs. If another company counts with the same numbers, its \
                     provider needs a Labor ID prefix.",
        },
        "DUPLICATE_LABOR_EMAIL" => Cause {
            title: "Several labors share the email",
            advice: "Take the email off the Labor that is not theirs, say which one is, or merge \
                     the two if both are.",
        },
        "LABOR_INACTIVE" => Cause {
            title: "Labor is inactive",
            advice: "A rehire keeps their Member ID and Labor: confirm that this is them. If the \
                     address was reused, take it off the old Labor.",
        },
        "LABOR_ALREADY_LINKED" => Cause {
            title: "Labor has another User",
            advice: "If that User is this person, confirm it. If not, take the Labor over, or \
                     pick another.",
        },
        "DATABASE_UNAVAILABLE" => Cause {
            title: "A database was down",
            advice: "Ask them to try again once it is back. If it stays down, that takes an \
                     administrator.",
        },
        "DATABASE_REFUSED" => Cause {
            title: "A database refused their Labor",
            advice: "The steps say why. If a name or an ID does not fit, create a Labor that \
                     does, or pick one. Anything else takes an administrator.",
        },
        "LOOKS_LIKE_ANOTHER" => Cause {
            title: "Looks like someone on file",
            advice: "Find out whether one of these is them. If none is, they are new.",
        },
        "NAME_DIFFERS" => Cause {
            title: "Labor is under another name",
            advice: "They got in. If the name has changed, close this case. If the Labor is \
                     someone else's, undo their first sign-in on their page, and correct the ID.",
        },
        "POSSIBLE_DUPLICATE" => Cause {
            title: "Possible duplicate",
            advice: "They got in with a new Labor. If an older one is theirs, merge into it.",
        },
        "DATABASE_SKIPPED" => Cause {
            title: "A database was skipped",
            advice: "They got in without it. If they need it, pick their Labor there.",
        },
        "ACCESS_ENDED" => Cause {
            title: "Access has ended",
            advice: "If they are staying on, give them a later end date on their page. Confirming \
                     them here takes the end date away.",
        },
        "USER_ERASED" => Cause {
            title: "Login of an erased User",
            advice: "This login's User was disabled and then erased. Only if they have been hired \
                     again, give them a Labor.",
        },
        "LEFT_DIRECTORY" => Cause {
            title: "The directory has them as a leaver",
            advice: "If they have left, offboard them. If they only sign in another way now, \
                     close this case.",
        },
        "LOST_GROUP" => Cause {
            title: "Lost a group",
            advice: "If they should keep the database, say so here. If not, unlink it on their \
                     page, and close this case.",
        },
        _ => UNKNOWN,
    }
}

/// For the sign-in log, which also has the refusals that open no case.
pub fn refusal_title(code: &str) -> String {
    let title = match code {
        "ACCESS_DENIED" => "Cancelled or denied at the provider",
        "SINGLE_SIGN_ON_REQUIRED" => "Staff must use single sign-on",
        _ => cause(code).title,
    };
    if title == UNKNOWN.title {
        field_name(&code.to_lowercase())
    } else {
        title.to_owned()
    }
}
