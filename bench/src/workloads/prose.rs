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

#[derive(Serialize, Deserialize)]
struct Messages {
    messages: Vec<Message>,
}

#[derive(Serialize, Deserialize)]
struct Message {
    russian: String,
    chinese: String,
    greek: String,
}

/// Prose with hardly any ASCII. The Chinese has no spaces, so it is written bare.
pub(super) fn beyond_ascii() -> Workload {
    let prose = |at: usize, words: [&str; 4]| {
        (0..5 + pick(at, 1, 30) as u64).map(|salt| words[pick(at, salt, 4)]).collect()
    };
    let message = |at: usize| Message {
        russian: prose(at, ["настройки ", "сохранены, ", "и ", "файл "]),
        chinese: prose(at, ["设置已保存", "，", "请重新启动程序", "。"]),
        greek: prose(at, ["οι ", "ρυθμίσεις ", "αποθηκεύτηκαν. ", "αρχείο "]),
    };
    let schema = "messages ({russian @string, chinese @string, greek @string})";
    let data = Messages { messages: (0..2000).map(message).collect() };
    let [formatted, _] = Workload::written::<Messages>("non-ASCII prose", &data, Some(schema));
    formatted
}
