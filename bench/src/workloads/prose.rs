//! Long strings, escapes, heredocs and text beyond ASCII.

use serde::{Deserialize, Serialize};

use super::{Workload, pick, word};

#[derive(Serialize, Deserialize)]
struct Library {
    pages: Vec<Page>,
}

#[derive(Serialize, Deserialize)]
struct Page {
    label: String,
    summary: String,
    pattern: String,
    script: String,
    translation: String,
}

fn sentence(at: usize, salt: u64, words: usize) -> String {
    (0..words as u64).map(|position| word(at, salt * 1000 + position)).collect::<Vec<_>>().join(" ")
}

pub(super) fn workloads() -> [Workload; 2] {
    let page = |at: usize| Page {
        label: format!("größe-{at}-設定"),
        summary: sentence(at, 1, 30 + pick(at, 1, 60)),
        pattern: format!(
            "say \"{}\" in C:\\{}\\{}\tthen stop",
            sentence(at, 2, 5),
            word(at, 3),
            word(at, 4)
        ),
        script: (0..4 + pick(at, 5, 8) as u64)
            .map(|line| format!("echo {}\n", sentence(at, 6 + line, 6)))
            .collect(),
        translation: "Grüße aus München, 設定ファイルの例, пример файла 🙂 "
            .repeat(1 + pick(at, 6, 5)),
    };
    let schema = "pages ({label @string, summary @string, pattern @string, script @string, translation @string})";
    Workload::written::<Library>(
        "long strings",
        &Library { pages: (0..1500).map(page).collect() },
        Some(schema),
    )
}
