use fastrand::Rng;

use super::*;
use crate::stable::random::*;

fn verdict(text: &str, set: &str) -> String {
    let mut truth: Vec<bool> = ('a'..='z').map(|letter| set.contains(letter)).collect();
    let letter = |atom: Atom| char::from(b'a' + atom.0 as u8);
    let program = parse(text);
    complete_auxiliary(&program, &mut truth);
    match defect(&program, &truth) {
        None => format!("stable {}", letters(&truth)),
        Some(Defect::Violated(number)) => format!("violates {}", number + 1),
        Some(Defect::Unsupported(atom)) => format!("unsupported {}", letter(atom)),
        Some(Defect::Loop(steps)) => {
            steps.iter().fold("loop".into(), |text: String, (atom, span)| {
                format!("{text} {}@{}", letter(*atom), span.start)
            })
        }
    }
}

#[test]
fn sets_are_classified() {
    for (text, set, expected) in [
        ("a :- -b. b :- -a.", "a", "stable a"),
        ("a :- -b. b :- -a.", "", "violates 1"),
        ("{a}. :- a.", "a", "violates 2"),
        ("{a} :- b.", "a", "unsupported a"),
        ("a :- a.", "a", "loop a@1"),
        ("a :- b. b :- c. c :- d. d :- b.", "abcd", "loop b@2 c@3 d@4"),
        ("{c}. a :- c. a :- b. b :- a.", "abc", "stable abc"),
        ("{c}. a :- c. a :- b. b :- a.", "ab", "loop a@3 b@4"),
        ("{b}. {c}. x :- 2 <= a, b, c. a :- x.", "abc", "stable abcx"),
        ("{b}. {c}. x :- 2 <= a, b, c. a :- x.", "ab", "loop a@4"),
        ("{a}. x :- -y. y :- -z. z :- a.", "ay", "stable axz"),
        ("{a}. x :- y. y :- x. y :- a.", "xy", "stable "),
        ("{a}. x :- y. y :- x. y :- a.", "a", "stable axy"),
    ] {
        assert_eq!(verdict(text, set), expected, "{text} with {set}");
    }
}

#[test]
fn both_checks_agree_with_the_definition() {
    for seed in seeds(300) {
        let program = random_program(&mut Rng::with_seed(seed), 6);
        let components = program.positive_components();
        let models = naive_models(&program);
        for truth in subsets(6) {
            let expected = models.contains(&truth);
            assert_eq!(defect(&program, &truth).is_none(), expected, "seed {seed}: {truth:?}");
            let Some(mut model) = models.first().cloned() else { continue };
            let mut recheck = Recheck::new(&program, &components, &model);
            let mut go_to = |set: &[bool]| {
                recheck.update(&mut model, program.atoms().map(|atom| atom.is(set[atom.index()])))
            };
            assert!(go_to(&models[models.len() - 1]), "seed {seed}");
            assert_eq!(go_to(&truth), expected, "seed {seed}: {truth:?}");
        }
    }
}

#[test]
fn a_long_cycle_needs_no_deep_stack() {
    use crate::stable::program::Body;
    let (mut program, length) = (GroundProgram::default(), 200_000);
    for number in 0..length {
        let head = Head::Atom(program.add_atom());
        program.add_rule(head, Body::All(&[Atom((number + 1) % length).positive()]), Span::NOWHERE);
    }
    assert!(program.positive_components().share_cycle(Atom(0), Atom(length - 1)));
    let found = defect(&program, &vec![true; length as usize]);
    assert!(matches!(found, Some(Defect::Loop(steps)) if steps.len() == length as usize));
}
