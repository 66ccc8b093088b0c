use styx_parse::{Code, Encoding, decode};

#[test]
fn marked_text_decodes_and_encodes_back() {
    for encoding in [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be] {
        let bytes = encoding.encode("\u{feff}a 😀");
        assert_eq!(decode(&bytes).unwrap(), ("\u{feff}a 😀".into(), encoding));
    }
}

#[test]
fn other_bytes_get_a_place_and_a_likely_encoding() {
    let cases: [(&[u8], &str, usize); 5] = [
        (b"a 1\nb caf\xe9 x", "Windows-1252", 2),
        (b"a\0 \x001\0", "UTF-16", 1),
        (b"\xff\xfe\0\0a\0\0\0", "UTF-32", 1),
        (b"\xff\xfe\n\0\0\xd8", "surrogate", 2),
        (b"\xff\xfea\0b", "middle of a character", 1),
    ];
    for (bytes, likely, line) in cases {
        let error = decode(bytes).unwrap_err();
        assert_eq!((error.code(), error.location().unwrap().line()), (Code::InvalidEncoding, line));
        assert!(error.message().contains(likely), "{error}");
    }
}
