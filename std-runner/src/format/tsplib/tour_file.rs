//! TSPLIB's `.tour` files, and Concorde's solutions.

use std::collections::HashMap;
use std::io::{self, Write};

use permevo_engine::text::abridged;
use permevo_problems::constrained::FormatEnds;

use crate::format::order::{OnLine, drop_return, listed, numbered, numbers, spaced};
use crate::format::tokens::Tokens;
use crate::problem::SolutionFile;
use crate::{Error, Problem, Solution};

/// Ends each tour. The standard ends the section with one more, which LKH and Concorde reject.
const END: i64 = -1;

#[derive(Debug, thiserror::Error)]
#[error("these edges are no tour: none leads on from node {0}")]
struct BrokenCycle(i64);

#[derive(Debug)]
pub(in crate::format) struct TourFile;

impl SolutionFile for TourFile {
    fn write(
        &self,
        problem: &Problem,
        solution: &Solution,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        writeln!(output, "NAME : {}.tour", abridged(problem.name()))?;
        writeln!(output, "COMMENT : Length {}", solution.cost())?;
        writeln!(output, "TYPE : TOUR\nDIMENSION : {}", problem.length())?;
        writeln!(output, "TOUR_SECTION\n{}", listed(problem, solution, "\n"))?;
        writeln!(output, "{END}\nEOF")
    }

    fn read(&self, problem: &Problem, text: &str) -> Result<Solution, Error> {
        let text = spaced(text);
        let mut tokens = Tokens::new(&text);
        let mut ahead = tokens.clone();
        while let Some(word) = ahead.next() {
            if word.eq_ignore_ascii_case("TOUR_SECTION") {
                tokens = ahead;
                break;
            }
            ahead.rest_of_line();
        }
        // Whatever follows the last tour is no part of it.
        let is_ended =
            |tokens: &mut Tokens<'_>| tokens.any(|word| word == "-1") && !tokens.is_at_number();
        let mut rest = tokens.clone();
        while !is_ended(&mut rest) && rest.peek().is_some() {}
        let numbers = numbers(&mut tokens.before(&rest))?;
        if let Some(nodes) = concorde_nodes(&numbers, problem.length())? {
            return numbered(problem, &nodes);
        }

        let mut tours = numbers
            .split(|number| number.value == END)
            .filter(|tour| !tour.is_empty());
        let mut first = tours.next().unwrap_or_default().to_vec();
        drop_return(&mut first, problem.length());
        add_depot(&mut first, problem);
        let count = 1 + tours.count();
        let note =
            (count > 1).then(|| format!("the file holds {count} tours, and this is the first"));
        Ok(numbered(problem, &first)?.with_notes(note))
    }
}

/// The solutions that are published with tours with time windows leave out the depot.
fn add_depot(nodes: &mut Vec<OnLine<i64>>, problem: &Problem) {
    let has_depot = problem
        .kind
        .with_rules()
        .is_some_and(|it| it.ends == FormatEnds::FromDepot);
    if has_depot
        && nodes.len() + 1 == problem.length()
        && let Ok(depot) = problem.names.get(0).parse()
        && nodes.iter().all(|node| node.value != depot)
    {
        nodes.insert(
            0,
            OnLine {
                value: depot,
                line: 1,
            },
        );
    }
}

/// Concorde writes the size and then the nodes from 0; or the size, the number of edges, and a row
/// `from to length` for each.
fn concorde_nodes(numbers: &[OnLine<i64>], len: usize) -> Result<Option<Vec<OnLine<i64>>>, Error> {
    let is_size = |number: &OnLine<i64>| number.value == len as i64;
    match numbers {
        _ if numbers.iter().any(|number| number.value == END) => Ok(None),
        // A plain list may start at the last node, and return to it.
        [size, nodes @ ..] if is_size(size) && nodes.len() == len && !is_size(&nodes[len - 1]) => {
            Ok(Some(nodes.into()))
        }
        [size, count, edges @ ..] if is_size(size) && is_size(count) && edges.len() == 3 * len => {
            along_edges(edges.as_chunks().0).map(Some)
        }
        _ => Ok(None),
    }
}

/// The nodes of the cycle that the edges make, in the direction of the first.
fn along_edges(edges: &[[OnLine<i64>; 3]]) -> Result<Vec<OnLine<i64>>, Error> {
    let mut incident: HashMap<i64, Vec<(usize, OnLine<i64>)>> = HashMap::new();
    for (edge, &[from, to, _]) in edges.iter().enumerate() {
        incident.entry(from.value).or_default().push((edge, to));
        incident.entry(to.value).or_default().push((edge, from));
    }
    let [first, mut node, _] = edges[0];
    let mut taken = 0;
    let mut nodes = vec![first];
    while nodes.len() < edges.len() {
        nodes.push(node);
        let onward = incident[&node.value]
            .iter()
            .find(|(edge, _)| *edge != taken);
        (taken, node) =
            *onward.ok_or_else(|| Error::on_line(node.line, BrokenCycle(node.value)))?;
    }
    Ok(nodes)
}
