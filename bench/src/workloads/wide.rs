//! Records of some forty keys, as web APIs give: nested, with nulls and much text beyond ASCII.

use serde::{Deserialize, Serialize};
use styx_bind::WriteOptions;

use super::{Workload, pick, word};

/// Defines a record, and how the one at a position is made.
macro_rules! record {
    ($name:ident($at:ident) { $($field:ident: $type:ty = $value:expr,)+ }) => {
        #[derive(Serialize, Deserialize)]
        struct $name { $($field: $type,)+ }

        impl $name {
            fn new($at: usize) -> Self {
                $name { $($field: $value,)+ }
            }
        }
    };
}

fn count(at: usize, salt: u64) -> u32 {
    pick(at, salt, 10_usize.pow(1 + pick(at, salt + 100, 5) as u32)) as u32
}

fn flag(at: usize, salt: u64) -> bool {
    pick(at, salt, 4) == 0
}

fn id(at: usize, salt: u64) -> u64 {
    505_874_000_000_000_000 + pick(at, salt, 1 << 30) as u64 * 977
}

fn colour(at: usize, salt: u64) -> String {
    format!("{:06X}", pick(at, salt, 1 << 24))
}

fn link(at: usize, salt: u64) -> String {
    format!(
        "https://media.example.com/{}/{}/{}.png",
        word(at, salt),
        id(at, salt),
        word(at, salt + 1)
    )
}

/// Japanese text, which has few spaces, and a line break now and then.
fn text(at: usize, salt: u64, most: usize) -> String {
    const PARTS: [&str; 8] = [
        "今日は",
        "設定を変えました。",
        "ありがとう ",
        "東京の天気",
        "🙂",
        "新しい写真です\n",
        "、そして",
        "よろしくお願いします ",
    ];
    (0..=pick(at, salt, most) as u64)
        .map(|part| PARTS[pick(at, salt * 50 + part, PARTS.len())])
        .collect::<String>()
        + "ね"
}

record!(Account(at) {
    id: u64 = id(at, 1) >> 28,
    id_text: String = (id(at, 1) >> 28).to_string(),
    name: String = text(at, 2, 2),
    handle: String = format!("{}_{at}", word(at, 3)),
    location: String = text(at, 4, 1),
    description: String = text(at, 5, 16),
    url: Option<String> = flag(at, 6).then(|| link(at, 6)),
    protected: bool = flag(at, 7),
    followers_count: u32 = count(at, 8),
    friends_count: u32 = count(at, 9),
    listed_count: u32 = count(at, 10),
    created_at: String = format!("Sun Aug {} 00:29:15 +0000 2014", 10 + at % 20),
    favourites_count: u32 = count(at, 11),
    utc_offset: Option<i32> = flag(at, 12).then_some(32_400),
    time_zone: Option<String> = flag(at, 12).then(|| "Tokyo".into()),
    geo_enabled: bool = flag(at, 13),
    verified: bool = flag(at, 14),
    posts_count: u32 = count(at, 15),
    lang: String = "ja".into(),
    contributors_enabled: bool = false,
    is_translator: bool = false,
    is_translation_enabled: bool = flag(at, 16),
    theme_background_color: String = colour(at, 17),
    theme_background_image_url: String = link(at, 18),
    theme_background_image_url_for_mobile: String = link(at, 18),
    theme_background_tile: bool = flag(at, 20),
    theme_image_url: String = link(at, 21),
    theme_image_url_for_mobile: String = link(at, 21),
    theme_banner_url: Option<String> = flag(at, 23).then(|| link(at, 23)),
    theme_link_color: String = colour(at, 25),
    theme_sidebar_border_color: String = colour(at, 26),
    theme_sidebar_fill_color: String = colour(at, 27),
    theme_text_color: String = colour(at, 28),
    theme_use_background_image: bool = !flag(at, 29),
    default_theme: bool = flag(at, 30),
    default_image: bool = flag(at, 31),
    following: bool = false,
    follow_request_sent: Option<bool> = None,
    notifications: Option<bool> = None,
    withheld_in: Vec<String> = Vec::new(),
});

record!(Mention(at) {
    handle: String = word(at, 40).into(),
    name: String = text(at, 41, 2),
    id: u64 = id(at, 42) >> 28,
    indices: (u16, u16) = (0, 3 + pick(at, 43, 12) as u16),
});

record!(Post(at) {
    created_at: String = format!("Sun Aug 31 00:{}:15 +0000 2014", 10 + at % 50),
    id: u64 = id(at, 50),
    id_text: String = id(at, 50).to_string(),
    text: String = text(at, 51, 24),
    source: String = format!("<a href=\"https://example.com/{0}\" rel=\"nofollow\">{0}</a>", word(at, 52)),
    truncated: bool = false,
    in_reply_to_post_id: Option<u64> = flag(at, 53).then(|| id(at, 53)),
    in_reply_to_account_id: Option<u64> = flag(at, 53).then(|| id(at, 54) >> 28),
    in_reply_to_handle: Option<String> = flag(at, 53).then(|| word(at, 55).into()),
    account: Account = Account::new(at),
    geo: Option<(f64, f64)> = None,
    coordinates: Option<(f64, f64)> = None,
    place: Option<String> = None,
    contributors: Option<Vec<u64>> = None,
    repost_count: u32 = count(at, 56),
    favourite_count: u32 = count(at, 57),
    hashtags: Vec<String> = (0..pick(at, 58, 2)).map(|_| text(at, 58, 1)).collect(),
    mentions: Vec<Mention> = (0..pick(at, 59, 3)).map(|it| Mention::new(at + it)).collect(),
    favourited: bool = false,
    reposted: bool = flag(at, 60),
    lang: String = "ja".into(),
});

#[derive(Serialize, Deserialize)]
struct Timeline {
    posts: Vec<Post>,
}

pub(super) fn workloads() -> [Workload; 2] {
    let timeline = Timeline { posts: (0..600).map(Post::new).collect() };
    // The nulls are written, as they are in the JSON.
    Workload::written_with::<Timeline>(
        WriteOptions::new().explicit_none(true),
        "wide records",
        &timeline,
        None,
    )
}
