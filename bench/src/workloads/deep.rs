//! Small records in a tree, most of them indented by 40 to 100 columns.

use serde::{Deserialize, Serialize};

use super::{Workload, pick, word};

#[derive(Serialize, Deserialize)]
struct Widget {
    kind: String,
    width: u16,
    visible: bool,
    children: Vec<Widget>,
}

fn widget(at: usize, depth: usize) -> Widget {
    let count = if depth == 12 { 0 } else { 1 + pick(at, 1, 3) };
    Widget {
        kind: word(at, 2).to_owned(),
        width: pick(at, 3, 2000) as u16,
        visible: pick(at, 4, 3) > 0,
        children: (1..=count).map(|child| widget(at * 3 + child, depth + 1)).collect(),
    }
}

pub(super) fn workload() -> Workload {
    let schema =
        "schema {@ @Widget, Widget {kind @string, width @u16, visible @bool, children (@Widget)}}";
    let [indented, _] = Workload::written::<Widget>("deep records", &widget(1, 0), Some(schema));
    indented
}
