//! Streams of one-line documents.

use std::{
    collections::BTreeMap,
    io::{self, BufReader, Read},
};

use proptest::{prelude::*, test_runner::RngSeed};
use styx_bind::{Code, Error, Options, ParseOptions, Records};
use styx_parse::Encoding;

const ENCODINGS: [Encoding; 3] = [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be];

#[derive(serde::Deserialize, Debug, PartialEq)]
struct Record {
    id: u8,
}

fn limited(max_size: usize) -> Options {
    Options::new().parse_options(ParseOptions::new().max_size(max_size))
}

/// Each record's id, or its error's code and line.
fn read(bytes: &[u8], options: Options) -> Vec<Result<u8, (Code, usize)>> {
    let outcome = |record: Result<Record, Error>| match record {
        Ok(record) => Ok(record.id),
        Err(error) => Err((error.code(), error.location().unwrap().line())),
    };
    Records::with_options(bytes, options).map(outcome).collect()
}

#[test]
fn blank_lines_and_comments_are_passed_over() {
    let stream = b"\n// head\r\n{id 1}\r\n \t\n  {id 2} // tail\n{id 3}";
    assert_eq!(read(stream, Options::new()), [Ok(1), Ok(2), Ok(3)]);
    assert_eq!(read(b"", Options::new()), []);
    assert_eq!(read(b"\xef\xbb\xbf", Options::new()), []);
}

#[test]
fn a_bad_line_spoils_only_itself() {
    let stream = b"{id 1\n{id 2}\nid 3\n{id 4} {id 5}\n{id \xe9}\n{id 300}\n{id \"7}\n{id 8}\n";
    let expected = [
        Err((Code::UnclosedDelimiter, 1)),
        Ok(2),
        Err((Code::TypeMismatch, 3)),
        Err((Code::TrailingContent, 4)),
        Err((Code::InvalidEncoding, 5)),
        Err((Code::OutOfRange, 6)),
        Err((Code::UnclosedScalar, 7)),
        Ok(8),
    ];
    assert_eq!(read(stream, Options::new()), expected);
}

#[test]
fn every_place_of_an_error_is_in_the_stream() {
    let stream = "\u{feff}// größe 🦀\r\n{id 1}\r\n{id 2, id 3}\r\n";
    for encoding in ENCODINGS {
        let bytes = encoding.encode(stream);
        let error = Records::<_, Record>::new(&*bytes).find_map(Result::err).unwrap();
        let (place, (_, first)) = (error.location().unwrap(), error.related().next().unwrap());
        assert_eq!((place.line(), place.column(), first.line(), first.column()), (3, 8, 3, 2));
        assert_eq!(&stream[place.span().start..], "id 3}\r\n");
        assert_eq!(&stream[first.span().start..], "id 2, id 3}\r\n");
    }
}

#[test]
fn the_limit_is_on_a_line_without_its_line_end() {
    let stream = b"{id 1}\r\n{id 22}\n{id 3}\n{id 44}";
    let too_long = |line| Err((Code::InputTooLarge, line));
    assert_eq!(read(stream, limited(6)), [Ok(1), too_long(2), Ok(3), too_long(4)]);
}

#[test]
fn a_long_line_is_passed_over_in_any_encoding() {
    let stream = format!("{{id 1}}\n{{id {}}}\n{{id x}}\n{{id 4}}", "ਊ".repeat(100_000));
    for encoding in ENCODINGS {
        let expected = [Ok(1), Err((Code::InputTooLarge, 2)), Err((Code::InvalidScalar, 3)), Ok(4)];
        assert_eq!(read(&encoding.encode(&stream), limited(101)), expected);
    }
}

#[test]
fn an_endless_line_is_refused_without_reading_on() {
    let mut records = Records::with_options(BufReader::new(io::repeat(b'x')), limited(1000));
    let first: Result<Record, _> = records.next().unwrap();
    assert_eq!(first.unwrap_err().code(), Code::InputTooLarge);
}

#[test]
fn a_record_arrives_before_more_is_read_and_an_io_error_ends_the_stream() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("unplugged"))
        }
    }
    for encoding in ENCODINGS {
        let bytes = encoding.encode("{id 1}\n");
        let mut records = Records::<_, Record>::new(BufReader::new((&*bytes).chain(Broken)));
        assert_eq!(records.next(), Some(Ok(Record { id: 1 })));
        assert_eq!(records.next().unwrap().unwrap_err().code(), Code::Io);
        assert_eq!(records.next(), None);
    }
}

#[test]
fn options_apply_to_each_record() {
    let stream = b"{id 1, extra x}\n";
    assert_eq!(read(stream, Options::new()), [Err((Code::UnknownKey, 1))]);
    assert_eq!(read(stream, Options::new().lenient(true)), [Ok(1)]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// U+0A0A, U+0A00 and U+010A hold the byte of a line feed in UTF-16.
    #[test]
    fn any_encoding_and_buffer_size_gives_the_same_records(
        texts in prop::collection::vec("[a\u{a0a}\u{a00}\u{10a}\u{100}\u{d00}🦀]{1,6}", 0..6),
        line_end in "\r?\n",
        capacity in 1..9usize,
    ) {
        let stream: String = texts.iter().map(|text| format!("{{k {text}}}{line_end}")).collect();
        for encoding in ENCODINGS {
            let bytes = encoding.encode(&stream);
            let records = Records::new(BufReader::with_capacity(capacity, &*bytes));
            let read: Vec<String> =
                records.map(|it: Result<BTreeMap<char, String>, _>| it.unwrap()[&'k'].clone()).collect();
            prop_assert_eq!(&read, &texts);
        }
    }
}
