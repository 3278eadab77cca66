//! `permevo operators`: the core's catalogue as a table.

use permevo::catalog::{Feature, Kind, OPERATORS, Operator, Verdict};
use permevo_engine::text::columns;

const HEADER: [&str; 7] = [
    "name",
    "operator",
    "kind",
    "effective for",
    "perhaps, if tuned",
    "cost",
    "source",
];
const KEY: &str = "P positions, U undirected edges, D directed edges, R precedences, C cyclic precedences.\n\
    The verdicts are those of Cicirello (2023), Table 2.\n";

fn row(operator: &Operator) -> Vec<String> {
    let features = |verdict| {
        let letters = Feature::ALL.iter().zip(["P", "U", "D", "R", "C"]);
        letters
            .filter(|(feature, _)| operator.verdict(**feature) == verdict)
            .map(|(_, letter)| letter)
            .collect::<Vec<_>>()
            .join(" ")
    };
    let effective = match (
        features(Verdict::Effective),
        features(Verdict::IfTuned).is_empty(),
    ) {
        _ if !features(Verdict::Unclear).is_empty() => "unclear".into(),
        (none, true) if none.is_empty() => "special use".into(),
        (letters, _) => letters,
    };
    vec![
        operator.parameter().map_or(operator.name().into(), |key| {
            format!("{}:{key}=", operator.name())
        }),
        operator.title().into(),
        if operator.kind() == Kind::Crossover {
            "crossover"
        } else {
            "mutation"
        }
        .into(),
        effective,
        features(Verdict::IfTuned),
        operator.complexity().into(),
        operator.source().into(),
    ]
}

pub(super) fn table(feature: Option<Feature>, is_markdown: bool) -> String {
    let suits = |operator: &&Operator| {
        feature
            .is_none_or(|it| matches!(operator.verdict(it), Verdict::Effective | Verdict::IfTuned))
    };
    let mut operators: Vec<_> = OPERATORS.iter().filter(suits).collect();
    operators.sort_by_key(|operator| {
        feature.is_some_and(|it| operator.verdict(it) != Verdict::Effective)
    });
    let mut rows: Vec<_> = [HEADER.map(String::from).into()]
        .into_iter()
        .chain(operators.into_iter().map(row))
        .collect();
    if !is_markdown {
        return format!("{}\n{KEY}", columns(&rows, HEADER.len()));
    }
    rows.insert(1, vec!["---".into(); HEADER.len()]);
    rows.iter()
        .map(|row| format!("| {} |\n", row.join(" | ")))
        .collect::<String>()
        + "\n"
        + KEY
}
