//! Sorts items by their precedences.

/// The items with each after its `predecessors`, or else a cycle, whose first item is repeated at its end.
pub fn topological_order(predecessors: &[Vec<usize>]) -> Result<Vec<usize>, Vec<usize>> {
    let mut is_sorted = vec![false; predecessors.len()];
    let mut is_on_path = is_sorted.clone();
    let mut sorted = Vec::new();
    for root in 0..predecessors.len() {
        let mut path = vec![(root, predecessors[root].iter())];
        while let Some((item, rest)) = path.last_mut() {
            let item = *item;
            is_on_path[item] = true;
            match rest.find(|&&first| !is_sorted[first]) {
                Some(&first) if is_on_path[first] => {
                    let items = path.iter().rev().map(|step| step.0);
                    let between = items.take_while(|&item| item != first);
                    return Err([first].into_iter().chain(between).chain([first]).collect());
                }
                Some(&first) => path.push((first, predecessors[first].iter())),
                None => {
                    if !std::mem::replace(&mut is_sorted[item], true) {
                        sorted.push(item);
                    }
                    path.pop();
                }
            }
        }
    }
    Ok(sorted)
}
