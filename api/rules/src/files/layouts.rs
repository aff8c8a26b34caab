//! The fields of each kind of file, and the headers under which they come.

use crate::SubjectKind;

/// What one kind of file may have in it, and what it must.
pub struct Layout {
    /// A column that matches none of these is not used.
    pub fields: &'static [FieldSpec],
    /// Of each group, a file needs at least one field.
    pub needs: &'static [&'static [&'static str]],
}

/// One thing that a column can hold.
pub struct FieldSpec {
    /// What rules ask a row for, and what `--column` calls it.
    pub name: &'static str,
    /// In lower case, letters and digits only, separated by spaces. Where two are in a file, the
    /// earlier wins.
    pub headers: &'static str,
    /// It decides what a spreadsheet can do to it.
    pub content: Content,
}

/// What kind of value a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Words, as the sheet shows them.
    Text,
    /// A person's name, email or status. A qualifier in its header may make it something else.
    Personal,
    /// What a spreadsheet destroys by taking it for a number or a date.
    Identifier,
    /// A number or a truth value, whatever its format shows.
    Value,
}

const fn field(content: Content, name: &'static str, headers: &'static str) -> FieldSpec {
    FieldSpec {
        name,
        headers,
        content,
    }
}

const fn text(name: &'static str, headers: &'static str) -> FieldSpec {
    field(Content::Text, name, headers)
}

const fn personal(name: &'static str, headers: &'static str) -> FieldSpec {
    field(Content::Personal, name, headers)
}

const fn exact(name: &'static str, headers: &'static str) -> FieldSpec {
    field(Content::Identifier, name, headers)
}

const fn value(name: &'static str, headers: &'static str) -> FieldSpec {
    field(Content::Value, name, headers)
}

const LABOR_ID: FieldSpec = exact(
    "labor_id",
    "laborid labourid laborno labornumber laborcode employeeid employeenumber employeeno \
     employeenr employeenum empid empno empnumber personnelnumber personnelno personalnummer \
     staffid staffnumber workerid badgenumber badgeid badge",
);
const NAME: FieldSpec = personal(
    "name",
    "name fullname displayname laborname labourname employeename workername commonname cn nom \
     anzeigename",
);
const FIRST_NAME: FieldSpec = personal(
    "first_name",
    "firstname givenname forename first vorname prenom",
);
const LAST_NAME: FieldSpec = personal(
    "last_name",
    "lastname surname familyname sn last nachname familienname",
);
const EMAIL: FieldSpec = personal(
    "email",
    "email emailaddress mail primaryemail workemail businessemail companyemail emailadresse \
     useremail primarysmtpaddress",
);
const ACTIVE: FieldSpec = value("active", "active isactive enabled accountenabled aktiv");
const STATUS: FieldSpec = personal(
    "status",
    "status employeestatus employmentstatus workerstatus laborstatus userstatus accountstatus",
);

/// A row for each Labor, which is found by its Labor ID or else its email.
pub static LABORS: Layout = Layout {
    fields: &[
        LABOR_ID,
        NAME,
        FIRST_NAME,
        LAST_NAME,
        EMAIL,
        exact(
            "phone",
            "phone phonenumber workphone officephone telephone telephonenumber businessphone tel \
             mobile mobilephone",
        ),
        text("job_title", "jobtitle title position employeetitle"),
        text("craft", "craft trade craftname"),
        text(
            "repair_center",
            "repaircenter repaircentre repaircentername repaircenterid shop",
        ),
        ACTIVE,
        STATUS,
    ],
    needs: &[&["labor_id", "email"]],
};

/// One User's rows share a Member ID, and each may name a link and a login. A list of leavers has
/// only an email and a status.
pub static USERS: Layout = Layout {
    fields: &[
        value("member_id", "memberid membernumber memberno member"),
        exact("user_guid", "userguid guid memberguid uuid"),
        NAME,
        FIRST_NAME,
        LAST_NAME,
        EMAIL,
        ACTIVE,
        STATUS,
        text("database", "database databasekey db entitydatabase"),
        LABOR_ID,
        text("provider", "provider providerkey identityprovider idp"),
        exact("subject", "subject sub externalid login"),
    ],
    needs: &[&["member_id", "email"], &["member_id", "active", "status"]],
};

/// A row for each person who moves to another provider, with their subject at each.
pub static REMAP: Layout = Layout {
    fields: &[
        exact(
            "old_subject",
            "oldsubject old oldid oldlogin oldupn olduserprincipalname oldusername fromsubject \
             from source",
        ),
        exact(
            "new_subject",
            "newsubject new newid newlogin newobjectid newoid newsid newupn newusername tosubject \
             to target",
        ),
        personal("new_email", "newemail newemailaddress newmail"),
    ],
    needs: &[&["old_subject"], &["new_subject"]],
};

/// The fields of an export of users, whose subjects are under these headers.
macro_rules! directory_export {
    ($subject:literal) => {
        &const {
            Layout {
                fields: &[
                    exact("subject", concat!("subject sub ", $subject)),
                    EMAIL,
                    PROXY_ADDRESSES,
                    NAME,
                    FIRST_NAME,
                    LAST_NAME,
                    LABOR_ID,
                    GROUPS,
                    ACTIVE,
                    STATUS,
                    BLOCKED,
                ],
                needs: &[&["subject", "email", "proxy_addresses"]],
            }
        }
    };
}

const PROXY_ADDRESSES: FieldSpec = text("proxy_addresses", "proxyaddresses");
const GROUPS: FieldSpec = text("groups", "groups group memberof groupnames");
const BLOCKED: FieldSpec = value(
    "blocked",
    "blocked blockcredential signinblocked disabled accountdisabled suspended",
);

/// A row for each identity, as in a provider's export of its users. Such a file has several IDs for
/// each, and only one is what the provider sends.
pub fn rehearsal(subjects: SubjectKind) -> &'static Layout {
    match subjects {
        SubjectKind::ObjectId => directory_export!("objectid oid id"),
        SubjectKind::DirectoryGuid => directory_export!("objectguid entryuuid guid"),
        SubjectKind::PrincipalName => directory_export!("userprincipalname upn login username"),
        SubjectKind::AccountName => directory_export!("samaccountname uid username"),
        SubjectKind::Opaque => directory_export!("id userid uniqueid"),
        SubjectKind::Unknown => directory_export!(
            "objectid oid id userid uniqueid userprincipalname upn objectguid login username"
        ),
    }
}
