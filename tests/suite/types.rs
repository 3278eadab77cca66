//! Permutations, probabilities and the catalogue.

use permevo::catalog::{AnyCrossover, AnyMutation, Feature, Kind, OPERATORS};
use permevo::{Permutation, PermutationView, Probability};

use crate::common::*;

#[test]
fn construction_names_the_fault() {
    let fault = |elements: &[u16]| PermutationView::new(elements).unwrap_err().to_string();
    assert_eq!(fault(&[0, 3, 1]), "element 3 at place 1 is outside 0..3");
    assert_eq!(fault(&[1, 0, 1]), "element 1 is repeated at place 2");
    let mut long: Vec<u16> = (0..5000).rev().collect();
    assert!(PermutationView::new(&long).is_ok());
    long[4999] = 4500;
    assert_eq!(fault(&long), "element 4500 is repeated at place 4999");
    let error = PermutationView::identity_in(&mut [0_u8; 257]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "length 257 is past the element type's limit of 256"
    );
}

#[test]
fn random_permutations_are_uniform() {
    let rng = &mut rng(1);
    assert_distribution("length 4", &count(orders(&[0, 1, 2, 3])), || {
        plain(&Permutation::<4>::random(rng))
    });
    assert_distribution("length 5", &count(orders(&[0, 1, 2, 3, 4])), || {
        plain(&Permutation::<5>::random(rng))
    });
}

#[test]
fn inverse_and_composition_obey_the_group_laws() {
    let rng = &mut rng(2);
    let a = Permutation::<256>::random(rng);
    let b = Permutation::<256>::random(rng);
    assert!((0..256).all(|at| a.compose(&b)[at] == a[usize::from(b[at])]));
    assert_eq!(a.compose(&a.inverse()), Permutation::default());
    let mut other = Permutation::<256>::identity();
    other.set_inverse(&b).unwrap();
    other.relabel(&a).unwrap();
    assert_eq!(other, a.compose(&b.inverse()));
    assert_eq!(Permutation::try_from(&*a), Ok(a.clone()));
    assert_eq!(Permutation::try_from(<[u8; 256]>::from(a.clone())), Ok(a));

    let short = Permutation::<3>::new([2, 0, 1]).unwrap();
    assert!(
        other.set_inverse(&short).is_err()
            && other.relabel(&short).is_err()
            && other.copy_from(&short).is_err()
    );
    assert_eq!(
        format!("{short} {short:?} {:?}", &*short),
        "2 0 1 [2, 0, 1] [2, 0, 1]"
    );
}

#[test]
fn probabilities_read_back_as_written() {
    for text in ["0", "1", "0.5", "0.001", "0.12345678", "1/3", "2/7"] {
        assert_eq!(text.parse::<Probability>().unwrap().to_string(), text);
    }
    for (text, same) in [
        (".5", "1/2"),
        ("1.", "1"),
        ("1.000", "4/4"),
        ("0.250000000000001", "0.25"),
        (" 1 / 4 ", "0.25"),
    ] {
        assert_eq!(
            Probability::parse(text).unwrap(),
            Probability::parse(same).unwrap()
        );
    }
    for wrong in [
        "",
        ".",
        "1.1",
        "2",
        "-0.5",
        "0.5x",
        "1/0",
        "3/2",
        "1/",
        "/2",
        "NaN",
        "1e-3",
        "99999999999/99999999999",
        "9.5",
    ] {
        assert!(Probability::parse(wrong).is_err(), "{wrong}");
    }
    let awkward = Probability::ratio(123_456_789, 2_147_483_647).unwrap();
    assert_eq!(awkward.to_string().parse(), Ok(awkward));
}

#[test]
fn the_catalogue_names_every_operator_once() {
    let of_kind = |kind| {
        OPERATORS
            .iter()
            .filter(move |operator| operator.kind() == kind)
    };
    assert!(
        of_kind(Kind::Crossover)
            .map(|it| it.name())
            .eq(CROSSOVERS.into_iter().chain(["heurx", "eax"]))
    );
    let mut built = std::collections::HashSet::new();
    for (entry, text) in of_kind(Kind::Mutation).zip(MUTATIONS) {
        assert!(text.starts_with(entry.name()));
        assert!(built.insert(std::mem::discriminant(
            &text.parse::<AnyMutation>().unwrap()
        )));
    }
    assert_eq!(built.len(), of_kind(Kind::Mutation).count());
    assert!(
        Feature::ALL
            .iter()
            .all(|&feature| Feature::named(feature.name()) == Some(feature))
    );
}

#[test]
fn a_wrong_name_gets_the_valid_choices() {
    let crossover = |text: &str| text.parse::<AnyCrossover>().unwrap_err().to_string();
    let mutation = |text: &str| text.parse::<AnyMutation>().unwrap_err().to_string();
    assert!(crossover("swap").contains("none, cx, er, eer, ox,"));
    assert!(mutation("ox").contains("are swap, adjacent-swap, insertion, reversal, two-change, three-opt, block-move, block-swap, cycle, scramble, uniform-scramble, rotation"));
    assert_eq!(crossover("cx:u=0.5"), "cx takes no parameter");
    assert_eq!(crossover("uobx:0.5"), "write it as uobx or uobx:u=VALUE");
    assert!(crossover("uobx:u=1.5").contains("from 0 to 1"));
    assert!(crossover("eax").contains("needs a problem's costs"));
    assert_eq!(mutation("cycle"), mutation("cycle:k=3"));
    assert!(
        mutation("swap:w=0").contains("at least 1")
            && mutation("cycle:kmax=x").contains("at least 2")
    );
}
