use styx_parse::{Code, Event, ParseOptions, Parser};

use crate::error;

#[test]
fn events_come_in_source_order_with_spans_and_forms() {
    let source =
        "// top\n/// doc\na.x 1 // one\n// between\na.y @t(r\"2\" /// plain\n)\nb k=v\nc // end";
    let events: Vec<String> =
        Parser::new(source).map(|event| format!("{:?}", event.unwrap())).collect();
    insta::assert_snapshot!(events.join("\n"));
}

#[test]
fn comments_around_explicit_braces_are_given_once() {
    let comments =
        |source| Parser::new(source).filter(|event| matches!(event, Ok(Event::Comment(_)))).count();
    assert_eq!((comments("/// a\n{ // b\n} // c"), comments("// a\nk")), (3, 1));
}

#[test]
fn nothing_follows_an_error() {
    let mut parser = Parser::new("a (1, 2) // late");
    assert!(parser.find_map(Result::err).is_some());
    assert!(parser.next().is_none());
}

#[test]
fn repeats_are_found_in_objects_of_any_size() {
    for size in [1, 2, 31, 32, 33, 34, 500] {
        let keys: String = (0..size).map(|index| format!("k{index} {{k0 1}}\n")).collect();
        assert!(Parser::new(&format!("a {{{keys}}}\n{keys}")).all(|event| event.is_ok()));
        for repeat in ["k0".to_owned(), "\"\\u006b0\"".to_owned(), format!("r\"k{}\"", size - 1)] {
            assert_eq!(
                error(&format!("{keys}{repeat}")).code(),
                Code::DuplicateKey,
                "{size} {repeat}"
            );
        }
    }
}

#[test]
fn every_form_of_nesting_counts_towards_the_limit() {
    let nests = |depth: usize| {
        [
            format!("a {}{}", "(".repeat(depth), ")".repeat(depth)),
            format!("{}a", "a.".repeat(depth)),
            format!("a @t{}", "/@t".repeat(depth - 1)),
        ]
    };
    for source in nests(128) {
        assert!(Parser::new(&source).all(|event| event.is_ok()));
    }
    for source in nests(129) {
        assert_eq!(error(&source).code(), Code::TooDeep);
        assert!(
            Parser::with_options(&source, ParseOptions::new().max_depth(129))
                .all(|event| event.is_ok())
        );
    }
}

/// Scanning works on blocks of bytes, so each kind of token is tried at every alignment.
#[test]
fn tokens_of_every_length_end_where_they_should() {
    for len in 1..70 {
        let word = "w".repeat(len);
        for tail in ["", "\n", "\r\n", " // a comment that is long enough to fill a block"] {
            let source = format!(
                "{}{word}é ({word} \"{word}\" \"{word}\\n\" {word}é{word}=)\n{word} {word}{tail}",
                " ".repeat(len)
            );
            let text = |event| match event {
                Ok(Event::Key(token) | Event::Scalar(token)) => Some(token.text().into_owned()),
                other => other.map(|_| None).unwrap(),
            };
            let texts: Vec<String> = Parser::new(&source).filter_map(text).collect();
            let expected =
                ["#é", "#", "#", "#\n", "#é#=", "#", "#"].map(|text| text.replace('#', &word));
            assert_eq!(texts, expected);
        }
    }
}
