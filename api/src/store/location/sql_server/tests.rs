use super::{Protection::*, SqlServerAddress};

#[test]
fn each_tool_s_spelling_is_read() {
    for (text, identity, protection) in [
        (
            "sqlserver://u:p@DB1/Plant%20A",
            "db1,1433/plant a",
            Verified,
        ),
        (
            "sqlserver://u:p;x=1@db1:14/p?trustServerCertificate=true",
            "db1,14/p",
            Unverified,
        ),
        (
            "sqlserver://u:p@db1/MC?database=p&encrypt=disable",
            "db1\\mc/p",
            LoginOnly,
        ),
        (
            "sqlserver://[::1]:14;database=p;user=u;password=x",
            "[::1],14/p",
            Verified,
        ),
        (
            "jdbc:sqlserver://db1\\MC;databaseName=p;user=u;password={a;b}",
            "db1\\mc/p",
            Verified,
        ),
        (
            "jdbc:sqlserver://db1;instanceName=MC;databaseName=p;user=u;password=x",
            "db1\\mc/p",
            Verified,
        ),
        (
            "Server=db1;Port=14;Database=p;UserID=u;Password=\"a;Encrypt=False;Database=b\"",
            "db1,14/p",
            Verified,
        ),
        (
            "Server=(local);Database=p;User Id=u;Password=a=b",
            "127.0.0.1,1433/p",
            Verified,
        ),
        (
            "Server=tcp:db1\\MC, 14;Database=p;UID=u;PWD=x;Encrypt=no;",
            "db1,14/p",
            LoginOnly,
        ),
        (
            "Data Source=db1;Initial Catalog=\"p\";Integrated Security=False;User ID=u;Password=x;\
             Encrypt=Mandatory;Trust Server Certificate=True;Application Name=\"SSMS\"",
            "db1,1433/p",
            Unverified,
        ),
    ] {
        assert!(SqlServerAddress::is_meant(text), "{text}");
        let address =
            SqlServerAddress::parse(text).unwrap_or_else(|cause| panic!("{text}: {cause}"));
        assert_eq!(
            (&*address.identity, address.protection),
            (identity, protection)
        );
    }
}

#[test]
fn what_cannot_work_is_named_and_no_password_is_repeated() {
    let with = |more: &str| format!("Server=db1;Database=p;User ID=u;Password=secret;{more}");
    for (text, says) in [
        (with("Integrated Security=SSPI"), "with a SQL login"),
        (
            with("Authentication=Active Directory Password"),
            "with a SQL login",
        ),
        (
            "Server=db1;Database=p;Trusted_Connection=True".to_owned(),
            "with a SQL login",
        ),
        (with("Encrypt=Strict"), "Set Encrypt to True or False"),
        (
            with("TrustServerCertificate=True;ServerCertificate=ca.pem"),
            "Leave one of them out",
        ),
        (with("Server=db1,port"), "Name the server as"),
        (with("Server=(localdb)\\v1"), "by TCP only"),
        (with("Server=np:db1"), "by TCP only"),
        (with("Password='secret"), "cannot be read"),
        (with("Password=secreté"), "only ASCII"),
        (
            "Server=db1;User ID=u;Password=secret".to_owned(),
            "Name the database",
        ),
        (
            "sqlserver://u:1?secret@db1/p".to_owned(),
            "In a password, write",
        ),
        (
            "sqlserver://u@db1/p;password=secret".to_owned(),
            "Write the URL as",
        ),
        (
            "sqlserver://u:se/cret@db1/p".to_owned(),
            "In a password, write",
        ),
        (
            "sqlserver://u:secret@db1/p?trust=true".to_owned(),
            "unknown parameter “trust”",
        ),
    ] {
        let message = SqlServerAddress::parse(&text)
            .err()
            .map(|problem| problem.message);
        let message = message.unwrap_or_else(|| panic!("{text} was taken"));
        assert!(message.contains(says), "{text}: {message}");
        assert!(!message.contains("secret"), "{message}");
    }
}
