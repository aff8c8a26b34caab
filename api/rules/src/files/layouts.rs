//! The fields of each kind of file, and the headers under which they come.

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
    /// An identifier, which a spreadsheet destroys by taking it for a number or a date.
    pub exact: bool,
}

const fn text(name: &'static str, headers: &'static str) -> FieldSpec {
    FieldSpec {
        name,
        headers,
        exact: false,
    }
}

const fn exact(name: &'static str, headers: &'static str) -> FieldSpec {
    FieldSpec {
        name,
        headers,
        exact: true,
    }
}

const LABOR_ID: FieldSpec = exact(
    "labor_id",
    "laborid labourid laborno labornumber laborcode employeeid employeenumber employeeno \
     employeenr employeenum empid empno empnumber personnelnumber personnelno personalnummer \
     staffid staffnumber workerid badgenumber badgeid badge",
);
const NAME: FieldSpec = text(
    "name",
    "name fullname displayname laborname labourname employeename workername commonname cn",
);
const FIRST_NAME: FieldSpec = text("first_name", "firstname givenname forename first vorname");
const LAST_NAME: FieldSpec = text("last_name", "lastname surname familyname sn last nachname");
const EMAIL: FieldSpec = text(
    "email",
    "email emailaddress mail primaryemail workemail businessemail companyemail emailadresse \
     useremail primarysmtpaddress",
);
const ACTIVE: FieldSpec = text("active", "active isactive enabled accountenabled");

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
    ],
    needs: &[&["labor_id", "email"]],
};

/// One User's rows share a Member ID, and each may name a link and a login.
pub static USERS: Layout = Layout {
    fields: &[
        exact("member_id", "memberid membernumber memberno member"),
        exact("user_guid", "userguid guid memberguid uuid"),
        NAME,
        FIRST_NAME,
        LAST_NAME,
        EMAIL,
        ACTIVE,
        text("database", "database databasekey db entitydatabase"),
        LABOR_ID,
        text("provider", "provider providerkey identityprovider idp"),
        exact("subject", "subject sub externalid login"),
    ],
    needs: &[&["member_id"]],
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
        text("new_email", "newemail newemailaddress newmail"),
    ],
    needs: &[&["old_subject"], &["new_subject"]],
};

/// A row for each identity, as in a provider's export of its users.
pub static REHEARSAL: Layout = Layout {
    fields: &[
        exact(
            "subject",
            "subject sub objectid oid id userid uniqueid userprincipalname upn login username",
        ),
        EMAIL,
        NAME,
        FIRST_NAME,
        LAST_NAME,
        LABOR_ID,
        text("groups", "groups group memberof groupnames"),
    ],
    needs: &[&["subject", "email"]],
};
