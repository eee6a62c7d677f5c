//! The strings and the counts that The Algorithmic Beauty of Plants prints.

use crate::error::Result;
use crate::import::Library;
use crate::lsystem::derived_text;
use crate::spec::lsystem::LSystem;

/// The string of `listing` after so many rewritings.
fn derived(listing: &str, order: u32, seed: u64) -> Result<String> {
    let mut scene = Library::from_bytes("book.txt", listing.as_bytes())?.entries()[0].scene()?;
    // A width makes even a plain system one that is expanded, and a polygon lets it draw something.
    let axiom = format!("{}{{}}", scene.get("axiom").unwrap_or_default().trim_matches(['"', '\'']));
    let axiom = toml_edit::Value::from(axiom).to_string();
    scene.set_all([("order", order.to_string()), ("seed", seed.to_string()), ("axiom", axiom)])?;
    let Some(LSystem::Expanded(grammar)) = scene.lsystem().map(|it| &**it) else {
        panic!("{listing}")
    };
    Ok(derived_text(grammar)?.trim_end_matches("{}").into())
}

/// With a production that never applies, so that the grammar can draw.
fn strings(listing: &str, orders: std::ops::RangeInclusive<u32>) -> Vec<String> {
    orders.map(|order| derived(&format!("{listing}\nZ → F"), order, 0).unwrap()).collect()
}

#[test]
fn strings_are_the_books() {
    // Figure 1.3, and equation 1.1.
    assert_eq!(
        strings("ω : b\np1 : a → ab\np2 : b → a", 1..=5),
        ["a", "ab", "aba", "abaab", "abaababa"]
    );
    let anabaena = "ω : ar\np1 : ar → albr\np2 : al → blar\np3 : br → ar\np4 : bl → al";
    assert_eq!(strings(anabaena, 2..=4), ["blarar", "alalbralbr", "blarblararblarar"]);
    // The signal of section 1.8.
    assert_eq!(
        strings("ω : baaaa\np1 : b < a → b\np2 : b → a", 1..=3),
        ["abaaa", "aabaa", "aaaba"]
    );
    // Equation 1.7 and figure 1.34.
    let parametric = "ω : B(2)A(4, 4)\np1 : A(x, y) : y <= 3 → A(x ∗ 2, x + y)\np2 : A(x, y) : y > 3 → B(x)A(x/y, 0)\np3 : B(x) : x < 1 → C\np4 : B(x) : x >= 1 → B(x − 1)";
    assert_eq!(
        strings(parametric, 1..=4),
        ["B(1)B(4)A(1,0)", "B(0)B(3)A(2,1)", "CB(2)A(4,3)", "CB(1)A(8,7)"]
    );
    // The example of section 1.10.1.
    let context =
        "ω : A(4)B(5)C(6)\nA(x) < B(y) > C(z) : x + y + z > 10 → E((x + y)/2)F((y + z)/2)";
    assert_eq!(strings(context, 1..=1), ["A(4)E(4.5)F(5.5)C(6)"]);
}

#[test]
fn contexts_follow_the_tree() {
    // Figure 1.29.
    let tree = |production: &str| {
        strings(&format!("ω : ABC[DE][SG[HI[JK]L]MNO]\n{production}"), 1..=1).concat()
    };
    assert_eq!(tree("BC < S > G[H]M → X"), "ABC[DE][XG[HI[JK]L]MNO]");
    for context in ["E < S", "S > GH", "S > G[I]", "S > GMNOP", "D < S"] {
        assert!(!tree(&format!("{context} → X")).contains('X'), "{context}");
    }
    // Figure 1.30: a signal goes up into all branches, and down only along the axis.
    let up = "#ignore : +−\nω : Fb[+Fa]Fa[−Fa]Fa[+Fa]Fa\np1 : Fb < Fa → Fb";
    assert_eq!(strings(up, 2..=2), ["Fb[+Fb]Fb[-Fb]Fb[+Fa]Fa"]);
    let down = "#ignore : +−\nω : Fa[+Fa]Fa[−Fa]Fa[+Fa]Fb\np1 : Fa > Fb → Fb";
    assert_eq!(strings(down, 2..=2), ["Fa[+Fa]Fb[-Fa]Fb[+Fa]Fb"]);
    // A cut takes the rest of its branch at the next rewriting.
    assert_eq!(strings("ω : a[bc[d]e]g\nb → b%", 1..=2), ["a[b%c[d]e]g", "a[b%]g"]);
}

#[test]
fn growth_functions_are_the_books() {
    // Section 1.9: Fibonacci's numbers, and Pascal's triangle.
    let counts = |listing: &str, letter| -> Vec<usize> {
        strings(listing, 1..=8).iter().map(|it| it.matches(letter).count()).collect()
    };
    assert_eq!(counts("ω : a\na → ab\nb → a", 'a'), [1, 2, 3, 5, 8, 13, 21, 34]);
    assert_eq!(counts("ω : a\na → ab\nb → bc\nc → cd", 'd'), [0, 0, 1, 4, 10, 20, 35, 56]);
}

#[test]
fn chances_are_kept_and_follow_the_seed() {
    let listing = "ω : A\nA → AAAAAAAAAAx\nx .2 −→ F\nx −→ .3 G\nx → H : 0.5";
    let [first, again, other] = [1, 1, 2].map(|seed| derived(listing, 6, seed).unwrap());
    assert!(first == again && first != other);
    for (letter, chance) in [('F', 0.2), ('G', 0.3), ('H', 0.5)] {
        // Four standard deviations of 11,111 draws.
        assert!(
            (first.matches(letter).count() as f64 / 11_111.0 - chance).abs() < 0.019,
            "{letter}"
        );
    }
}

#[test]
fn a_string_past_the_limit_is_refused_with_the_highest_order() {
    let error = derived("ω : F\nF → FFFFFFFFFF", 50, 0).unwrap_err();
    assert!(error.message().contains("the highest order is 7"), "{error}");
    let error = derived("ω : F(1)\nF(x) → F(1/(x − 1))", 3, 0).unwrap_err();
    assert!(error.message().contains("at order 1 a parameter"), "{error}");
}
