//! All the errors at once, in marked types.

use std::collections::BTreeMap;

use crate::{
    V,
    check::{Id, Peer, faults},
};

macro_rules! marked {
    ($($item:item)+) => {
        $(#[styx_bind::direct] #[derive(serde::Deserialize)] #[allow(dead_code)] $item)+
    };
}

marked! {
    struct Flat { name: String, #[serde(flatten)] peer: Peer, peers: Option<Vec<Peer>> }

    #[serde(tag = "type")]
    enum Shape { Circle { radius: u8, id: Option<Id> }, Box { width: u8, height: u8 }, Peer(Peer) }

    #[serde(untagged)]
    enum Either { Number { v: u8 }, Text { v: String, w: u8 } }
}

#[test]
fn flattened_fields() {
    assert_eq!(faults::<Flat>("port x, name (), host y, z 1"), "port name host ?z");
    assert_eq!(faults::<Flat>(""), "!host !port !name");
    assert_eq!(faults::<Flat>("nmae a, hots ::1, prot 1"), "?nmae ?hots ?prot");
    assert_eq!(
        faults::<Flat>("name a, peers ({port x}), host ::1, port y"),
        "peers[0]!host peers[0].port port"
    );
    marked! { struct Open { n: u8, #[serde(flatten)] rest: BTreeMap<String, Id> } }
    assert_eq!(faults::<Open>("a x, b ID-1, c y"), "!n a c");
}

#[test]
fn tagged_enums() {
    assert_eq!(faults::<Shape>("type Box, width x, z 1"), "!height width ?z");
    assert_eq!(faults::<Shape>("type Circle, id x, radius y, z 1"), "id radius ?z");
    assert_eq!(faults::<Shape>("type Peer, host x, port y"), "host port");
    assert_eq!(
        faults::<V<Vec<Shape>>>("v ({type Bx, width 1} {width 1} {tpye Box, width 1} 1)"),
        "v[0].type v[1]!type ?v[2].tpye v[3]"
    );
    marked! { #[serde(tag = "t", content = "c")] enum Adjacent { A { a: u8, b: u8 }, B(Peer) } }
    assert_eq!(faults::<Adjacent>("c {a x}, t A"), "c!b c.a");
    assert_eq!(faults::<Adjacent>("c {host x, port y}, t B"), "c.host c.port");
    assert_eq!(faults::<Adjacent>("t A"), "!c");
}

#[test]
fn a_stand_in_never_chooses_a_variant() {
    assert_eq!(faults::<V<Vec<Either>>>("v ({v x} {v x, w 1} {w y})"), "v[0] v[2]");
    marked! {
        struct Choice { a: u8, b: u8, #[serde(flatten)] either: Either }
        struct Optional { a: u8, b: u8, #[serde(flatten)] peer: Option<Peer> }
        struct Buffered { a: u8, b: u8, #[serde(flatten)] rest: Unmarked }
    }
    crate::types! { #[serde(untagged)] enum Unmarked { Number { v: u8 }, Text { v: String } } }
    assert_eq!(faults::<Choice>("a x, b y, v text, w 1"), "a b");
    assert_eq!(faults::<Optional>("a x, b y"), "a b");
    assert_eq!(faults::<Buffered>("a x, b y, v text"), "a b");
}
