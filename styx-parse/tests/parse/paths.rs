use styx_parse::{Code, KeyPath, Segment};

#[test]
fn every_key_survives_printing_and_parsing() {
    let keys = ["a", "a.b", "", "a b", "[0]", "@", "@x", "a=b", "r", "é\n\"", "0"];
    let tags = ["@", "@schema", "@net.Tls", "@env\"a.b[0]\""];
    let keys = keys.map(|key| Segment::Key(key.into())).into_iter();
    let segments: Vec<Segment> =
        keys.chain(tags.map(|tag| Segment::Tag(tag.into()))).chain([Segment::Index(7)]).collect();
    for first in &segments {
        for second in &segments {
            let path = KeyPath::from_iter([first.clone(), second.clone()]);
            assert_eq!(path.to_string().parse::<KeyPath>().unwrap(), path);
        }
    }
}

#[test]
fn the_root_is_empty_or_a_dot() {
    assert!(["", "."].iter().all(|text| text.parse::<KeyPath>().unwrap().is_empty()));
}

#[test]
fn malformed_paths_are_refused() {
    for text in ["a.", ".a", "a..b", "a[", "a[x]", "a[-1]", "a[0]b", "a b", "\"a", "@1", "a\"b\""] {
        assert_eq!(text.parse::<KeyPath>().unwrap_err().code(), Code::InvalidPath, "{text}");
    }
}
