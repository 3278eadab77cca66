//! A search that is cut short carries on from its file.

use std::collections::HashSet;
use std::sync::Mutex;

use permevo::PermutationView;
use permevo::internal::below;
use permevo_runner::{Minimizer, Stop, minimize, parallel};
use rand_pcg::Pcg64Mcg;

use crate::ask_and_tell::{displacement, view};

#[test]
fn a_checkpoint_that_is_cut_anywhere_carries_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("search.txt");
    let rng = &mut Pcg64Mcg::new(5);
    for width in [1, 4] {
        let run = |budget| {
            let asked = Mutex::new(Vec::new());
            let cost = |order: &PermutationView| {
                asked.lock().unwrap().push(order.to_vec());
                displacement(order)
            };
            let found = minimize(30, parallel(width, cost))
                .evaluations(budget)
                .checkpoint(path)
                .run();
            (found.unwrap(), asked.into_inner().unwrap())
        };
        std::fs::write(path, "").unwrap();
        let (whole, _) = run(300);
        let text = std::fs::read_to_string(path).unwrap();
        for budget in [300, 450].repeat(10) {
            let kept = &text[..below(rng, text.len() + 1)];
            std::fs::write(path, kept).unwrap();
            let lines = kept
                .split_inclusive('\n')
                .skip(1)
                .filter_map(|it| it.strip_suffix('\n')?.split_once('\t'));
            let saved: HashSet<Vec<u8>> = lines
                .map(|it| it.1.split(' ').map(|it| it.parse().unwrap()).collect())
                .collect();
            let (found, asked) = run(budget);
            assert!(asked.iter().all(|it| !saved.contains(it)));
            assert_eq!((asked.len() + saved.len()) as u64, budget);
            assert!(
                saved
                    .iter()
                    .all(|it| found.cost() <= displacement(view(it)))
            );
            assert!(budget > 300 || found == whole);
            assert_eq!(run(budget).1.len(), 0);
        }
    }
}

#[test]
fn format_1_is_read_and_other_files_are_left_alone() {
    const SAVED: &str =
        "permevo checkpoint 1 minimize 3 081a8507b4d6d8f3\n7\t0 1 2\nfailed\t1 0 2\n4\t2 1 0\n";
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("search.txt");
    let open = |text: &str, len| {
        std::fs::write(path, text).unwrap();
        let opened = Minimizer::<u32>::new(len)
            .evaluations(3)
            .checkpoint(path)
            .begin();
        assert_eq!(std::fs::read_to_string(path).unwrap(), text);
        opened
    };
    let found = open(SAVED, 3).unwrap().result().unwrap();
    assert_eq!(
        (found.order().as_slice(), found.cost(), found.stop()),
        (&[2, 1, 0][..], 4, Stop::Evaluations)
    );
    for (text, len, cause) in [
        (SAVED, 4, "another problem"),
        ("name,x,y\n", 3, "no checkpoint"),
        (&SAVED.replace("point 1", "point 2"), 3, "newer permevo"),
        (&SAVED.replace("1 0 2", "1 1 2"), 3, "line 3"),
    ] {
        let message = open(text, len).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_start_counts_beside_a_checkpoint() {
    let folder = tempfile::tempdir().unwrap();
    let best = Vec::from_iter(0..30);
    for width in [1, 4] {
        let path = folder.path().join(width.to_string());
        let search = |budget| {
            minimize(30, parallel(width, displacement))
                .evaluations(budget)
                .checkpoint(&path)
        };
        search(20).run().unwrap();
        assert_eq!(
            search(21).starting_from(view(&best)).run().unwrap().cost(),
            0
        );
    }
    let path = folder.path().join("asked");
    minimize(30, displacement)
        .evaluations(20)
        .checkpoint(&path)
        .run()
        .unwrap();
    let options = Minimizer::<usize>::new(30)
        .evaluations(21)
        .checkpoint(&path);
    assert_eq!(
        options.starting_from(view(&best)).begin().unwrap().ask(),
        Some(best)
    );
}
