//! Whether one given name is short for another.

use std::{
    collections::HashMap,
    sync::{LazyLock, OnceLock},
};

use human_name::Name;

/// Each name, and then those of its other forms that the library lacks, or that start with another
/// letter. The library cannot list them, and a roster needs to know under which letter to look.
const IRREGULAR: &str = "\
    abigail gail; alan al; albert al bert; alejandro jandro; aleksandr sasha; \
    alexander sasha sascha sandy xander lex; alexandra sasha sandra sandy lexi; alfred fred; \
    amanda mandy; andrew drew; ann nancy; anthony tony; antonio toni tono; \
    catherine kate katie kathy kitty; christina tina; christopher kit; concepcion concha; \
    diana di; dmitri dima; dolores lola; eduardo lalo; edward ed ted teddy ned; \
    eleanor nell nora; elizabeth liz lizzie lisa beth betty betsy libby; emily em; \
    enrique quique kike; eugene gene; francesco checco; francisco paco pancho curro; \
    gerald jerry; gertrude trudy; giuseppe beppe peppe pino; guadalupe lupe; guillermo memo; \
    helen nell; ignacio nacho; isabella bella; ivan vanya; jesus chuy chucho; joanna jo; \
    johannes hans; jose pepe; josef sepp; joseph joe joey; katherine cathy catherine kathryn; \
    leonard lee; margaret peg peggy greta rita daisy; mary polly molly; mikhail misha; \
    muhammad mohamed mohammed mohammad; natalia natasha; nicholas klaus; nikolai kolya; \
    patricia trish tricia; raymond ray; rebecca becky becca; richard dick; robert bob bobby bert; \
    roberta bobbie; roberto beto; susan sue; tyler ty; veronica ronnie; virginia ginny; \
    vladimir volodya vova; william bill billy";

/// A longer word is a name in its own right, as Daniel is beside Danielle.
const LONGEST_SHORT_FORM: usize = 5;

static FORMAL_NAMES: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let mut formal_names = HashMap::<_, Vec<_>>::new();
    for entry in IRREGULAR.split("; ") {
        let (formal, nicknames) = entry.split_once(' ').unwrap_or_default();
        for nickname in nicknames.split(' ') {
            formal_names.entry(nickname).or_default().push(formal);
        }
    }
    formal_names
});

/// Those that the word is an irregular nickname of.
pub(super) fn formal_names(word: &str) -> &'static [&'static str] {
    FORMAL_NAMES.get(word).map_or(&[], Vec::as_slice)
}

/// One word as the library has parsed it, kept since the word is compared with many.
#[derive(Debug, Default)]
pub(super) struct Parsed {
    as_nickname: OnceLock<Option<Box<Name>>>,
    as_formal_name: OnceLock<Option<Box<Name>>>,
}

/// Each word is in lower-case ASCII, and has two letters or more.
pub(super) fn is_short_for(short: (&str, &Parsed), long: (&str, &Parsed)) -> bool {
    let (nickname, formal) = (short.0, long.0);
    let is_pet_name = nickname.ends_with('y') || nickname.ends_with("ie");
    let irregular = formal_names(nickname);
    if nickname.len() > LONGEST_SHORT_FORM && !is_pet_name && irregular.is_empty() {
        return false;
    }
    // Bob is Robert, and so Rob too.
    if irregular.iter().any(|name| name.starts_with(formal)) {
        return true;
    }

    let starts_alike = nickname.as_bytes()[0] == formal.as_bytes()[0] || !irregular.is_empty();
    // Marie and Mario, or Paul and Paula, are two people.
    let differs_in_ending =
        formal.ends_with(['a', 'e', 'o']) && nickname.starts_with(&formal[..formal.len() - 1]);
    if !starts_alike || differs_in_ending || nickname.len() > formal.len() {
        return false;
    }

    // The library takes any two letters for a short form, and so makes Joshua of Joe.
    let stem = nickname.trim_end_matches(['e', 'y']);
    if stem.len() < 3 && formal.starts_with(stem) {
        return false;
    }

    let nickname = short.1.as_nickname.get_or_init(|| parse(nickname));
    // One more letter keeps the library from taking this for a nickname too, and so from matching
    // Ben with Ruby by way of Reuben.
    let formal = long
        .1
        .as_formal_name
        .get_or_init(|| parse(&format!("{formal}q")));
    match (nickname, formal) {
        (Some(nickname), Some(formal)) => nickname.consistent_with(formal),
        _ => false,
    }
}

/// The library knows nicknames only within whole names, so each gets the same surname.
fn parse(given_name: &str) -> Option<Box<Name>> {
    let name = Name::parse(&format!("{given_name} doe"))?;
    name.given_name().is_some().then(|| Box::new(name))
}
