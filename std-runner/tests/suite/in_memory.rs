//! Problems that are built in memory: the same as from a file, and as strictly checked.

use permevo::Permutation;
use permevo_runner::{Job, Problem, Solver};

use crate::common::every_kind;

#[test]
fn a_problem_in_memory_is_the_one_in_the_file() {
    let order = Permutation::<3>::new([0, 2, 1]).unwrap();
    let pairs = [
        (
            Problem::from_points("", &[[0.5, 0.0, 1.0], [3.0, 4.0, 2.0], [9.0, 1.0, 3.0]]),
            "x,y,z\n0.5,0,1\n3,4,2\n9,1,3\n",
        ),
        (
            Problem::from_latitudes_longitudes("", &[[51.5, -0.1], [48.9, 2.4], [-33.9, 151.2]]),
            "lat,lon\n51.5,-0.1\n48.9,2.4\n-33.9,151.2\n",
        ),
        (
            Problem::from_matrix(
                "",
                &[
                    [f64::NAN, 1.5, 2.0],
                    [3.0, 7.0, f64::INFINITY],
                    [5.0, 6.25, 0.0],
                ],
            ),
            ",a,b,c\na,0,1.5,2\nb,3,0,inf\nc,5,6.25,0\n",
        ),
        (
            Problem::from_assignment(
                "",
                &[[1, 2, 3], [4, 5, 6], [7, 8, 0]],
                &[[0, 1, -2], [3, 4, 5], [9, 7, 8]],
            ),
            "3\n1 2 3\n4 5 6\n7 8 0\n\n0 1 -2\n3 4 5\n9 7 8\n",
        ),
    ];
    for (built, text) in pairs {
        let read = Problem::parse("file", text.as_bytes()).unwrap();
        assert_eq!(
            built.unwrap().evaluate(&order).unwrap().cost(),
            read.evaluate(&order).unwrap().cost(),
            "{text}"
        );
    }
}

#[test]
fn its_solution_is_written_read_back_and_drawn() {
    for problem in [1, 2, 12].into_iter().flat_map(every_kind) {
        let solution = Solver::new().generations(2).solve(&problem).unwrap();
        let mut file = Vec::new();
        problem.write_solution(&solution, &mut file).unwrap();
        assert_eq!(
            problem.parse_solution(&file).unwrap(),
            solution,
            "{}",
            problem.name()
        );
        assert!(problem.plot(&solution).unwrap().contains(problem.name()));
    }
}

#[test]
fn bad_numbers_are_refused_by_place_and_value() {
    let never = |_, _| unreachable!("the size is refused first");
    let job = Job::lasting(1);
    let heavy = Job::lasting(1_000_000_000).weight(1_000_000_000);
    for (built, cause) in [
        (
            Problem::from_points::<2>("", &[]),
            "the number of points is 0",
        ),
        (
            Problem::from_points("", &[[0.0; 4]]),
            "the number of coordinates is 4",
        ),
        (
            Problem::from_points("", &[[0.0, 0.0], [0.0, f64::NAN]]),
            "coordinate 1 of point 1 is NaN",
        ),
        (
            Problem::from_latitudes_longitudes("", &[[151.2, -33.9]]),
            "the latitude of place 0 is 151.2; it must be from -90.0 to 90.0",
        ),
        (
            Problem::from_latitudes_longitudes("", &[[0.0, 400.0]]),
            "the longitude of place 0",
        ),
        (
            Problem::from_matrix("", &[vec![0.0, 1.0], vec![0.0]]),
            "row 1 of the matrix has 1 entries",
        ),
        (Problem::from_fn("", 10_001, never), "from 1 to 10000"),
        (
            Problem::from_fn("", 2, |_, _| f64::NEG_INFINITY),
            "the cost from 0 to 1 is -inf",
        ),
        (
            Problem::from_assignment("", &[[0]], &[[0; 2]; 2]),
            "the number of locations is 2",
        ),
        (
            Problem::from_assignment("", &[[i64::MIN]], &[[1]]),
            "entry [0][0] of the flows",
        ),
        (
            Problem::from_assignment("", &[[1 << 40]], &[[1 << 40]]),
            "entry [0][0] of the distances",
        ),
        (
            Problem::from_jobs("", &[job, job.weight(-1)], |_, _| 0),
            "the weight of job 1 is -1",
        ),
        (
            Problem::from_jobs("", &[job], |_, _| -5),
            "the setup of job 0 after the start is -5",
        ),
        (Problem::from_jobs("", &[heavy], |_, _| 0), "overflow"),
    ] {
        let error = built.unwrap_err();
        assert!(
            error.to_string().contains(cause) && error.is_usage(),
            "{error}"
        );
    }
}
