//! The words that headings are made of, for every kind of sheet. Units are in [`Unit`].

use crate::problem::{Measure, Unit};

/// Words in lower case, with spaces between them.
#[derive(Clone, Copy)]
pub(super) struct Words(pub(super) &'static str);

impl Words {
    pub(super) fn has(&self, word: &str) -> bool {
        self.0.split(' ').any(|own| own == word)
    }

    pub(super) fn has_any_in(&self, heading: &str) -> bool {
        words(heading).iter().any(|word| self.has(word))
    }
}

/// What heads the names of points, the likeliest first.
pub(super) const NAME_HEADINGS: [&str; 3] = ["name", "id", "label"];

pub(super) mod coordinate {
    use super::Words;

    pub(crate) const LATITUDE: Words =
        Words("lat latitude latitud latitudine lattitude breitengrad");
    pub(crate) const LONGITUDE: Words =
        Words("lon lng long longitude longitud longitudine längengrad");
    pub(crate) const X: Words = Words("x easting");
    pub(crate) const Y: Words = Words("y northing");
    pub(crate) const Z: Words = Words("z");
    pub(crate) const ANGLE_UNITS: Words = Words("deg degree degrees dd dms rad radians");
    /// Words that leave a coordinate a coordinate.
    pub(crate) const NEUTRAL: Words = Words(
        "pos position coord coords coordinate coordinates koordinate axis value point loc location \
        stop site node city center centre centroid mid gps geo wgs utm dec decimal height \
        elevation altitude depth north south east west n s e w of the and",
    );
    /// Words that make it something else.
    pub(crate) const FOREIGN: Words = Words(
        "name id zone score error err std sd sigma accuracy size dim width length scale speed \
        velocity vel max index count ray ms time ref dir direction hem hemisphere label \
        description term",
    );
}

pub(super) mod road {
    use super::Words;

    /// The words that tell the heading of a road's start from that of its end.
    pub(crate) const ENDS: &str = "from/to source/target source/destination source/dest src/dst src/dest \
        origin/destination origin/dest orig/dest start/end input/target von/nach u/v i/j a/b 1/2 0/1";
    pub(crate) const COSTS: Words = Words(
        "cost distance dist weight length time duration km miles minutes seconds price value fare",
    );
}

pub(super) mod job {
    use super::Words;

    pub(crate) const JOB: Words = Words("j job jobs order orders batch part product auftrag");
    pub(crate) const NAME: Words = Words("name label labels item work task");
    pub(crate) const NUMBER: Words =
        Words("id no nr number index code ref sku lot wo po pos seq row unnamed");
    pub(crate) const MACHINE: Words =
        Words("m machine machines maschine station stations stage stages");
    pub(crate) const SUMMARY: Words =
        Words("total totals sum summe gesamt average mean avg min max");
    /// What a planner keeps beside the times.
    pub(crate) const OTHER: Words =
        Words("due deadline priority weight release quantity qty size date all arrival ready type");

    pub(crate) const ACTIVITY: Words = Words("task tasks activity process operation project pid");
    pub(crate) const DURATION: Words = Words(
        "duration durations dur processing burst effort dauer bearbeitungszeit durée duree duración duracion durata",
    );
    /// These name a duration only beside a word for time.
    pub(crate) const WORK: Words = Words(
        "process proc run running execution exec service work production operation machining",
    );
    pub(crate) const RELEASE: Words = Words("released arrival arrives earliest freigabe");
    pub(crate) const DUE: Words = Words("promised fällig liefertermin échéance");
    /// These name a due date only beside `date` or `by`.
    pub(crate) const WANTED: Words = Words("delivery deliver required ship need needed target");
    pub(crate) const AFTER: Words = Words("precedence precedences dep deps blocked");
    pub(crate) const WEIGHT: Words = Words("weight weights penalty importance");
    pub(crate) const PRIORITY: Words = Words("priority prio urgency");
    pub(crate) const FAMILY: Words = Words("family families familie familia famille");
    /// What a family may be called.
    pub(crate) const GROUP: Words = Words("group colour color type class category material");
    /// What would change a plan, and has no role.
    pub(crate) const UNMODELLED: Words = Words("setup changeover rüstzeit lag resource resources");
    /// Words that change nothing in a heading.
    pub(crate) const NEUTRAL: Words = Words(
        "date dates job jobs task order in of on the per unit units id ids no est estimated expected planned required j i s hh mm",
    );
}

pub(super) mod rule {
    use super::Words;

    pub(crate) const EARLIEST: Words = Words("earliest early frühestens");
    pub(crate) const LATEST: Words = Words("latest late spätestens");
    pub(crate) const OPENING: Words = Words(
        "ready open opens opening release available availability apertura ouverture abertura",
    );
    pub(crate) const CLOSING: Words =
        Words("due deadline close closes closing cutoff cierre fermeture chiusura");
    /// These two may also be the ends of a road, or of anything else.
    pub(crate) const START: Words =
        Words("start starts starting begin begins from lower lb von beginn inicio debut début");
    pub(crate) const END: Words =
        Words("end ends ending finish to until till upper ub by max bis ende fin fim");
    pub(crate) const WINDOW: Words =
        Words("tw window windows slot zeitfenster fenster ventana janela");
    pub(crate) const SERVICE: Words = Words(
        "service servicing serv svc dwell stay duration unload unloading handling servicio dauer",
    );
    pub(crate) const AFTER: Words = Words(
        "after predecessor predecessors pred preds prerequisite prerequisites follows requires depends \
        dependency dependencies",
    );
    pub(crate) const BEFORE: Words = Words("before successor successors precedes");
    /// Words that say that a column holds times.
    pub(crate) const TIME: Words =
        Words("time times datetime timestamp eta arrival arrive zeit tiempo hora heure");
    /// Words that leave a rule a rule.
    pub(crate) const NEUTRAL: Words = Words(
        "date delivery deliver visit customer client stop stops node job task order location at in of \
        on the must come be id ids hh mm ss local utc unit units",
    );
    /// How papers head the two ends of a window, which is too little to go by.
    pub(crate) const SYMBOLS: &str = "e/l a/b et/lt ei/li ai/bi";
    /// What stands in a cell for "no rule".
    pub(crate) const ANY_TIME: [&str; 5] = ["any", "anytime", "any time", "all day", "flexible"];
}

/// A heading in lower case, split at punctuation, digits and changes of case.
pub(super) fn words(heading: &str) -> Vec<String> {
    let letters: Vec<_> = heading.chars().take(200).collect();
    let mut spaced = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let before = if at == 0 { ' ' } else { letters[at - 1] };
        let after = letters.get(at + 1).copied().unwrap_or(' ');
        let starts_word = letter.is_uppercase() && (before.is_lowercase() || after.is_lowercase());
        if starts_word || letter.is_numeric() != before.is_numeric() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
    }
    let words = spaced.split(|letter: char| !letter.is_alphanumeric());
    Vec::from_iter(words.filter(|it| !it.is_empty()).map(String::from))
}

/// The one unit of time or of length that a heading states, as `time_s` and `Distance (in km)` do.
pub(super) fn unit_in(heading: &str) -> Unit {
    let words = words(heading);
    // `min` may be a minimum, and `in` a preposition, unless it comes last.
    let is_sure = |place: usize| place + 1 == words.len() || words[place].len() > 3;
    let mut places = (0..words.len()).rev().filter(|&place| is_sure(place));
    places
        .find_map(|place| Unit::named(&words[place]))
        .unwrap_or_default()
}

/// As [`unit_in`], for a column that is known to hold times, so that `m` is minutes.
pub(super) fn time_unit_in(heading: &str) -> Option<Measure> {
    let is_minutes = words(heading).last().is_some_and(|word| word == "m");
    unit_in(if is_minutes { "min" } else { heading }).time()
}
