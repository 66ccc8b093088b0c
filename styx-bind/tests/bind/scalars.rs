use std::time::Duration;

use serde_bytes::ByteBuf;
use styx_bind::Code::*;

use crate::*;

#[test]
fn the_form_never_matters() {
    for text in ["80", "\"80\"", "r\"80\"", "r#\"80\"#", "\"\\u0038\\u{30}\""] {
        assert_eq!((value::<u16>(text), value::<String>(text)), (80, "80".into()));
    }
}

#[test]
fn strings_are_exact() {
    for text in ["1.10", "007", "NO", "null", "host=db", "a=1&b=2", "SGk=", "https://x?a=b"] {
        assert_eq!(value::<String>(text), text);
    }
    assert_eq!(value::<String>("<<END\r\n  a\r\n\r\n    b\r\n  END"), "a\n\n  b\n");
    assert_eq!(value::<String>("\"a\r\nb\\r\\n\""), "a\nb\r\n");
    assert_eq!(value::<char>("é"), 'é');
    refuse_value::<char>("ab", InvalidScalar);
    for text in ["a=1 b=2", "a>1", "a=\"1\"", "a=@b", "@", "(a)"] {
        refuse_value::<String>(text, TypeMismatch);
    }
}

#[test]
fn integers() {
    let cases = [
        ("+7", 7),
        ("-0", 0),
        ("007", 7),
        ("1_000", 1000),
        ("-0xFf", -255),
        ("0o17", 15),
        ("0b1_0", 2),
    ];
    for (text, expected) in cases {
        assert_eq!(value::<i32>(text), expected);
    }
    assert_eq!(value::<u128>(&u128::MAX.to_string()), u128::MAX);
    assert_eq!(value::<i128>(&i128::MIN.to_string()), i128::MIN);
    for text in ["\"\"", "-", "0x", "_1", "1_", "1__0", "0x_1", "1.0", "1e3", "0b2", "+-1", "１"] {
        refuse_value::<i32>(text, InvalidScalar);
    }
    assert_eq!(refuse_value::<u8>("256", OutOfRange).help(), Some("the range is 0 to 255"));
    refuse_value::<u8>("-1", OutOfRange);
    refuse_value::<u128>(&format!("{}0", u128::MAX), OutOfRange);
}

#[test]
fn every_length_of_decimal_agrees_with_std() {
    let digits = "18446744073709551615";
    for len in 1..=digits.len() {
        assert_eq!(value::<u64>(&digits[..len]), digits[..len].parse::<u64>().unwrap());
        for (at, wrong) in (0..len).flat_map(|at| [(at, ":"), (at, "/"), (at, "a")]) {
            refuse_value::<u64>(
                &format!("{}{wrong}{}", &digits[..at], &digits[at + 1..len]),
                InvalidScalar,
            );
        }
    }
}

#[test]
fn floats() {
    let cases =
        [("1", 1.0), ("+1.5", 1.5), ("1_0.2_5", 10.25), ("2E-1", 0.2), ("-inf", f64::NEG_INFINITY)];
    for (text, expected) in cases {
        assert_eq!(value::<f64>(text), expected);
    }
    assert!(value::<f64>("nan").is_nan() && value::<f64>("-0").is_sign_negative());
    // Rounding to f64 first would give the even neighbour, 1.0.
    assert_eq!(value::<f32>("1.00000005960464477539062500001"), 1.000_000_1);
    for text in [".5", "5.", "5.e3", "1e", "NaN", "-nan", "infinity", "0x10", "1._0", "1.5x"] {
        refuse_value::<f64>(text, InvalidScalar);
    }
    refuse_value::<f32>("1e39", OutOfRange);
    refuse_value::<f64>("1.0e999", OutOfRange);
}

#[test]
fn bools() {
    assert!(value::<bool>("true") && !value::<bool>("\"false\""));
    for text in ["True", "yes", "1"] {
        refuse_value::<bool>(text, InvalidScalar);
    }
}

#[test]
fn durations() {
    let cases = [
        ("30s", 30_000_000_000),
        ("1h30m", 5_400_000_000_000),
        ("0.1s0.2s", 300_000_000),
        ("1µs1us1ns", 2001),
    ];
    for (text, nanoseconds) in cases {
        assert_eq!(value::<Duration>(text), Duration::from_nanos(nanoseconds));
    }
    assert_eq!(value::<Duration>("18446744073709551615.999999999s"), Duration::MAX);
    assert_eq!(value::<Duration>("{secs 1, nanos 2}"), Duration::new(1, 2));
    for text in ["30", "s", "-1s", "1.s", "1w", "\"1h 30m\"", "1S"] {
        refuse_value::<Duration>(text, InvalidScalar);
    }
    refuse_value::<Duration>("0.5ns", OutOfRange);
    refuse_value::<Duration>("18446744073709551616s", OutOfRange);
}

#[test]
fn bytes() {
    for text in ["fbff", "0xFB_FF", "base64:+/8=", "base64:-_8", "(251 255)"] {
        assert_eq!(value::<ByteBuf>(text), [0xfb, 0xff]);
    }
    assert_eq!(value::<ByteBuf>("\"\""), b"");
    for text in ["f", "f_b", "fb_", "zz", "base64:+_8", "base64:A"] {
        refuse_value::<ByteBuf>(text, InvalidScalar);
    }
}
