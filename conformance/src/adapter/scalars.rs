//! The scalar group: the entry `v`, as one type, in a form that loses nothing.

use std::{convert::identity, time::Duration};

use serde::Deserialize;
use serde_bytes::ByteBuf;

use super::Request;
use crate::{Failure, answer::Answer};

#[derive(Deserialize)]
struct Holder<T> {
    v: T,
}

pub(super) fn answer(request: &Request, source: &str, target: &str) -> Result<Answer, Failure> {
    macro_rules! bind {
        ($type:ty, $show:expr) => {
            request.bind(source, |holder: Holder<$type>| $show(holder.v))
        };
    }
    match target {
        "string" => bind!(String, identity),
        "char" => bind!(char, identity),
        "bool" => bind!(bool, identity),
        "u8" => bind!(u8, digits),
        "u16" => bind!(u16, digits),
        "u32" => bind!(u32, digits),
        "u64" => bind!(u64, digits),
        "u128" => bind!(u128, digits),
        "i8" => bind!(i8, digits),
        "i16" => bind!(i16, digits),
        "i32" => bind!(i32, digits),
        "i64" => bind!(i64, digits),
        "i128" => bind!(i128, digits),
        "f32" => bind!(f32, bits_32),
        "f64" => bind!(f64, bits_64),
        "duration" => bind!(Duration, |v: Duration| digits(v.as_nanos())),
        "bytes" => bind!(ByteBuf, hex::encode),
        _ => Err(format!("there is no scalar type `{target}`").into()),
    }
}

fn digits(integer: impl ToString) -> String {
    integer.to_string()
}

pub(super) fn bits_32(float: f32) -> String {
    if float.is_nan() { "nan".into() } else { hex::encode(float.to_be_bytes()) }
}

pub(super) fn bits_64(float: f64) -> String {
    if float.is_nan() { "nan".into() } else { hex::encode(float.to_be_bytes()) }
}
