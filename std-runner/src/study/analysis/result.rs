//! What an analysis found, as numbers, as a table and as CSV.

use std::fmt;
use std::io::{self, Write};

use permevo::catalog::{Feature, Kind};
use permevo::distance::AnyDistance;
use permevo_engine::text::{abridged, columns, inert_in_spreadsheet};

#[derive(Clone, Debug)]
pub(super) struct OperatorFigures {
    pub(super) name: String,
    pub(super) kind: Kind,
    pub(super) autocorrelation: Option<f64>,
    pub(super) inherited: [f64; 5],
}

/// What a [`LandscapeAnalysis`](crate::LandscapeAnalysis) found. It displays as tables for a terminal.
///
/// A correlation is None if one of its two sides never varied.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(super) landscape: String,
    /// What the distances are measured from.
    pub(super) reference: String,
    pub(super) correlations: Vec<(AnyDistance, Option<f64>)>,
    pub(super) operators: Vec<OperatorFigures>,
}

/// How many steps it takes a random walk's autocorrelation to fall to 1/e.
fn correlation_length(autocorrelation: f64) -> Option<f64> {
    (autocorrelation > 0.0 && autocorrelation < 1.0).then(|| -1.0 / autocorrelation.ln())
}

impl OperatorFigures {
    fn correlation_length(&self) -> Option<f64> {
        if self.kind != Kind::Mutation {
            return None;
        }
        correlation_length(self.autocorrelation?)
    }
}

impl Analysis {
    /// The correlation, over random orders, between the cost and this distance from the optimum.
    pub fn fitness_distance_correlation(&self, distance: AnyDistance) -> Option<f64> {
        self.correlations.iter().find(|it| it.0 == distance)?.1
    }

    fn operator(&self, name: &str) -> Option<&OperatorFigures> {
        self.operators.iter().find(|it| it.name == name)
    }

    /// The correlation between the cost of this operator's children and the mean cost of their parents.
    pub fn autocorrelation(&self, operator: &str) -> Option<f64> {
        self.operator(operator)?.autocorrelation
    }

    /// The share of a feature, from 0 to 1, that this operator's children take from their parents.
    pub fn inherited(&self, operator: &str, feature: Feature) -> Option<f64> {
        Some(self.operator(operator)?.inherited[feature as usize])
    }

    /// Writes a row for each figure of each of `analyses`, under the header `landscape,measure,of,value`.
    ///
    /// # Errors
    /// If the write fails.
    pub fn write_csv(analyses: &[Self], output: impl Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(output);
        writer.write_record(["landscape", "measure", "of", "value"])?;
        for analysis in analyses {
            let landscape = inert_in_spreadsheet(&analysis.landscape);
            let mut write = |measure: &str, of: &str, value: Option<f64>| {
                let value = value.map(|it| format!("{it:.6}")).unwrap_or_default();
                writer.write_record([&landscape, measure, of, &value])
            };
            for (distance, correlation) in &analysis.correlations {
                write(
                    "fitness-distance-correlation",
                    distance.name(),
                    *correlation,
                )?;
            }
            for it in &analysis.operators {
                write("autocorrelation", &it.name, it.autocorrelation)?;
                write("correlation-length", &it.name, it.correlation_length())?;
                for (feature, share) in Feature::ALL.iter().zip(it.inherited) {
                    write(&format!("inherited-{feature}"), &it.name, Some(share))?;
                }
            }
        }
        writer.flush()
    }

    fn operator_table(&self, kind: Kind, heading: &str) -> String {
        let mut operators: Vec<_> = self.operators.iter().filter(|it| it.kind == kind).collect();
        let key = |it: &OperatorFigures| it.autocorrelation.unwrap_or(-1.0);
        operators.sort_by(|a, b| key(b).total_cmp(&key(a)));
        let header = [
            heading,
            "autocorrelation",
            "length",
            "P",
            "U",
            "D",
            "R",
            "C",
        ];
        let mut rows = vec![Vec::from(header.map(String::from))];
        for it in operators {
            let mut row = vec![
                it.name.clone(),
                figure(it.autocorrelation, 3),
                figure(it.correlation_length(), 1),
            ];
            row.extend(it.inherited.map(|share| format!("{:.1}%", 100.0 * share)));
            rows.push(row);
        }
        columns(&rows, 1)
    }
}

fn figure(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.decimals$}"))
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut correlations = self.correlations.clone();
        correlations.sort_by(|a, b| b.1.unwrap_or(-1.0).total_cmp(&a.1.unwrap_or(-1.0)));
        let row =
            |&(distance, value): &(AnyDistance, _)| vec![distance.to_string(), figure(value, 3)];
        let rows: Vec<_> = correlations.iter().map(row).collect();
        writeln!(f, "{}\n", abridged(&self.landscape))?;
        writeln!(f, "Fitness-distance correlation, from {}:", self.reference)?;
        writeln!(f, "{}", columns(&rows, 1))?;
        writeln!(f, "{}", self.operator_table(Kind::Mutation, "mutation"))?;
        writeln!(f, "{}", self.operator_table(Kind::Crossover, "crossover"))?;
        writeln!(
            f,
            "The length is the correlation length, in steps. The last columns are the shares that children inherit:"
        )?;
        writeln!(
            f,
            "P positions, U undirected edges, D directed edges, R precedences, C cyclic precedences."
        )?;
        writeln!(
            f,
            "An unrelated order has half of one parent's R and C by chance, and three quarters of two parents'."
        )
    }
}
