//! Linear ordering, against the plain sum of gains.

use permevo_runner::{Backend, Problem, Solver};

use crate::common::{Sandbox, random_matrix};

fn gain(gains: &[Vec<i64>], order: &[u32]) -> i64 {
    let of_place = |place: usize| {
        order[place + 1..]
            .iter()
            .map(move |&later| gains[order[place] as usize][later as usize])
    };
    (0..order.len()).flat_map(of_place).sum()
}

#[test]
fn no_insertion_improves_a_result_on_any_back_end() {
    for (len, entries) in [(6, 0..=9), (33, -50..=99), (70, 0..=1 << 33)] {
        let gains = random_matrix(len, entries);
        let rows: Vec<Vec<_>> = gains
            .iter()
            .map(|row| row.iter().map(|&it| it as f64).collect())
            .collect();
        let problem = Problem::from_ordering("ranks", &rows).unwrap();
        let solve = |backend| {
            Solver::new()
                .generations(2)
                .backend(backend)
                .solve(&problem)
                .unwrap()
        };
        let best = solve(Backend::default());
        assert!(Backend::available().all(|it| solve(it) == best));
        let most = gain(&gains, best.order());
        assert_eq!(best.cost().to_i64(), Some(-most));
        for (from, to) in (0..len).flat_map(|from| (0..len).map(move |to| (from, to))) {
            let mut order = best.order().to_vec();
            let item = order.remove(from);
            order.insert(to, item);
            assert!(gain(&gains, &order) <= most);
        }
    }
}

#[test]
fn a_size_and_a_matrix_are_a_tour_unless_said_to_be_an_ordering() {
    let sandbox = Sandbox::new();
    sandbox.write("plain", "3\n7 1 0\n4 7 2\n5 3 7\n");
    sandbox.write("wrapped", "A title 1975\n3\n0 1 0 4 0\n2 5 3 0\n");
    sandbox.write(
        "league.csv",
        ",Ajax,PSV,AZ\nPSV,4,-,2\nAjax,-,1,\nAZ,5,3,-\n",
    );
    assert!(
        sandbox.json("solve plain")["notes"]
            .to_string()
            .contains("--as ordering")
    );
    for file in ["plain", "wrapped", "league.csv"] {
        let best = sandbox.json(&format!(
            "solve {file} --as ordering --out best --plot best.svg"
        ));
        assert_eq!(
            (&best["gain"], &best["cost"]),
            (&12.into(), &(-12).into()),
            "{file}"
        );
        assert_eq!(
            sandbox.json(&format!("evaluate {file} best --as ordering"))["gain"],
            12
        );
    }
    sandbox.write("short", "3\n0 1 0\n4 0 2\n5 3\n");
    sandbox.assert_refuses("solve short --as ordering", 1, "row 3 of 3, column 3");
    sandbox.write("known.csv", "plain,12\n");
    sandbox.run("study --instance plain --as ordering --best-known known.csv --runs 2 --generations 5 --crossover ox --mutation swap --out study");
    assert!(sandbox.read("study/best.csv").contains(",-12,0.0000,"));
}
