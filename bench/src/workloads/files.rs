//! JSON files, converted. The two standard ones from serde-rs/json-benchmark have Rust types;
//! any other is only parsed into a tree.

use std::{collections::BTreeMap, fs, path::Path};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Workload;
use crate::contenders;

pub(super) fn workloads(folder: &Path) -> Vec<Workload> {
    read(folder).into_iter().flat_map(|(name, data)| convert(&name, &data)).collect()
}

/// The name and content of each JSON file in `folder`, in order.
pub(super) fn read(folder: &Path) -> Vec<(String, Value)> {
    let entries =
        fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    paths.sort();
    paths.iter().map(|path| read_file(path)).collect()
}

fn read_file(path: &Path) -> (String, Value) {
    let bytes = fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let data: Value = serde_json::from_slice(&bytes)
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    (path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), data)
}

fn convert(name: &str, data: &Value) -> [Workload; 2] {
    match name {
        "canada" => Workload::written::<Features>(name, data, Some(FEATURES)),
        "citm_catalog" => Workload::written::<Catalog>(name, data, Some(CATALOG)),
        _ => Workload::written::<Value>(name, data, None)
            .map(|workload| Workload { contenders: contenders::untyped, ..workload }),
    }
}

const FEATURES: &str = "
type @string
features ({type @string, properties @map(@string), geometry {type @string, coordinates ((@tuple(@f64 @f64)))}})
";

#[derive(Serialize, Deserialize)]
struct Features {
    r#type: String,
    features: Vec<Feature>,
}

#[derive(Serialize, Deserialize)]
struct Feature {
    r#type: String,
    properties: BTreeMap<String, String>,
    geometry: Geometry,
}

#[derive(Serialize, Deserialize)]
struct Geometry {
    r#type: String,
    coordinates: Vec<Vec<(f64, f64)>>,
}

const CATALOG: &str = "
Names @map(@u32 @string)
areaNames @Names, audienceSubCategoryNames @Names, blockNames @Names, seatCategoryNames @Names
subTopicNames @Names, subjectNames @Names, topicNames @Names
topicSubTopics @map(@u32 (@u32)), venueNames @map(@string)
events @map(@u32 {
    description? @string, id @u32, logo? @string, name @string, subTopicIds (@u32)
    subjectCode? @string, subtitle? @string, topicIds (@u32)
})
performances ({
    eventId @u32, id @u32, logo? @string, name? @string, seatMapImage? @string, start @u64, venueCode @string
    prices ({amount @u32, audienceSubCategoryId @u32, seatCategoryId @u32})
    seatCategories ({areas ({areaId @u32, blockIds (@u32)}), seatCategoryId @u32})
})
";

type Names = BTreeMap<u32, String>;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Catalog {
    area_names: Names,
    audience_sub_category_names: Names,
    block_names: Names,
    events: BTreeMap<u32, Event>,
    performances: Vec<Performance>,
    seat_category_names: Names,
    sub_topic_names: Names,
    subject_names: Names,
    topic_names: Names,
    topic_sub_topics: BTreeMap<u32, Vec<u32>>,
    venue_names: BTreeMap<String, String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Event {
    description: Option<String>,
    id: u32,
    logo: Option<String>,
    name: String,
    sub_topic_ids: Vec<u32>,
    subject_code: Option<String>,
    subtitle: Option<String>,
    topic_ids: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Performance {
    event_id: u32,
    id: u32,
    logo: Option<String>,
    name: Option<String>,
    prices: Vec<Price>,
    seat_categories: Vec<SeatCategory>,
    seat_map_image: Option<String>,
    start: u64,
    venue_code: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Price {
    amount: u32,
    audience_sub_category_id: u32,
    seat_category_id: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct SeatCategory {
    areas: Vec<Area>,
    seat_category_id: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Area {
    area_id: u32,
    block_ids: Vec<u32>,
}
