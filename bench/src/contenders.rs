//! The jobs for one set of data. Each is checked to give the right value before it is timed.

use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;
use styx_bind::schema::Loader;

use crate::{
    timing::{Job, job},
    workloads::Texts,
};

/// Jobs by name. The first is what the others are divided by.
pub type Contenders<'a> = Vec<(&'static str, Job<'a>)>;

/// The kinds of comparison, each with a table of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    /// From text to a Rust type.
    Bind,
    /// From text to a tree.
    Tree,
    /// From a Rust type to text.
    Write,
}

/// Equal, but for the last bit of a float, which serde_json's default reader does not get right.
fn is_close(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Array(left), Value::Array(right)) => {
            left.len() == right.len() && left.iter().zip(right).all(|(l, r)| is_close(l, r))
        }
        (Value::Object(left), Value::Object(right)) => {
            left.len() == right.len()
                && left.iter().all(|(k, l)| right.get(k).is_some_and(|r| is_close(l, r)))
        }
        _ => match (left.as_f64(), right.as_f64()) {
            (Some(l), Some(r)) if left.is_f64() || right.is_f64() => {
                (l - r).abs() <= l.abs() * 1e-15
            }
            _ => left == right,
        },
    }
}

fn as_json(value: &impl Serialize) -> Value {
    serde_json::to_value(value).expect("every workload has a JSON form")
}

/// The jobs of `task` on `texts`, for data of type `T`.
pub fn typed<T: Serialize + DeserializeOwned + 'static>(
    task: Task,
    texts: &Texts,
) -> Contenders<'_> {
    let data: T = serde_json::from_str(&texts.json).expect("the JSON fits its type");
    match task {
        Task::Bind => bind(texts, &data),
        Task::Tree => tree(texts),
        Task::Write => write(texts, data),
    }
}

/// The jobs of `task` on `texts`, for data with no Rust type.
pub fn untyped(task: Task, texts: &Texts) -> Contenders<'_> {
    if task == Task::Tree { tree(texts) } else { Vec::new() }
}

struct Readers<'a> {
    expected: Value,
    jobs: Contenders<'a>,
}

impl<'a> Readers<'a> {
    /// Adds a contender that must give the right value.
    fn add<T: Serialize>(&mut self, name: &'static str, read: impl Fn() -> Option<T> + 'a) {
        assert!(self.add_if_right(name, read), "{name} gave the wrong value");
    }

    /// Adds a peer, unless it refuses or misreads the data.
    fn add_if_right<T: Serialize>(
        &mut self,
        name: &'static str,
        read: impl Fn() -> Option<T> + 'a,
    ) -> bool {
        let is_right = read().is_some_and(|value| is_close(&as_json(&value), &self.expected));
        self.jobs.extend(is_right.then(|| (name, job(read))));
        is_right
    }
}

fn bind<'a, T: Serialize + DeserializeOwned + 'static>(
    texts: &'a Texts,
    data: &T,
) -> Contenders<'a> {
    let Texts { styx, json, .. } = texts;
    let mut readers = Readers { expected: as_json(data), jobs: Vec::new() };
    readers.add("serde_json", || serde_json::from_str::<T>(json).ok());
    readers.add("streaming", || styx_bind::from_str::<T>(styx).ok());
    readers
        .add("tree, then bind", || styx_bind::from_tree::<T>(&styx_tree::parse(styx).ok()?).ok());
    if let Some(schema) = texts.schema {
        let schema =
            Loader::new().strict(true).load_str(schema, None).expect("the schema is valid");
        assert!(schema.check_str(styx).is_empty(), "{}", schema.check_str(styx));
        let checker = schema.clone();
        readers.jobs.push(("schema check", job(move || checker.check_str(styx))));
        readers.add("through a schema", move || {
            Some(schema.deserialize_str::<T>(styx).ok()?.into_value())
        });
    }
    #[cfg(feature = "json-peers")]
    {
        readers.add_if_right("sonic-rs", || sonic_rs::from_str::<T>(json).ok());
        // It writes over its input, so it needs a copy. Its buffers are reused, as it advises.
        let reused = std::cell::RefCell::new((Vec::new(), simd_json::Buffers::default()));
        readers.add_if_right("simd-json", move || {
            let (bytes, buffers) = &mut *reused.borrow_mut();
            json.as_bytes().clone_into(bytes);
            simd_json::serde::from_slice_with_buffers::<T>(bytes, buffers).ok()
        });
    }
    #[cfg(feature = "peers")]
    {
        readers.add_if_right("serde_styx", || serde_styx::from_str::<T>(styx).ok());
        let ron = match texts.is_compact {
            true => ron::to_string(data),
            false => ron::ser::to_string_pretty(data, Default::default()),
        };
        let ron = ron.unwrap_or_default();
        readers.add_if_right("ron", move || ron::from_str::<T>(&ron).ok());
        let toml = toml::to_string(data).unwrap_or_default();
        readers.add_if_right("toml", move || toml::from_str::<T>(&toml).ok());
    }
    readers.jobs
}

fn tree(texts: &Texts) -> Contenders<'_> {
    let Texts { styx, json, .. } = texts;
    let data: Value = serde_json::from_str(json).expect("the JSON is valid");
    let document = styx_tree::parse(styx).expect("the Styx is valid");
    let inferred: Value =
        styx_bind::Options::new().infer(true).from_tree(&document).expect("it binds");
    assert!(document.to_string() == *styx && is_close(&inferred, &data), "the tree is wrong");
    #[cfg_attr(not(feature = "json-peers"), expect(unused_mut))]
    let mut jobs = vec![
        ("serde_json", job(|| serde_json::from_str::<Value>(json))),
        ("styx-tree", job(|| styx_tree::parse(styx))),
    ];
    #[cfg(feature = "json-peers")]
    {
        jobs.push((
            "sonic-rs",
            job(|| sonic_rs::from_str::<sonic_rs::Value>(json).expect("it is valid")),
        ));
        // Its tape is the fastest of its trees, and the most like ours.
        jobs.push((
            "simd-json",
            job(|| {
                simd_json::to_tape(&mut json.clone().into_bytes()).map(drop).expect("it is valid")
            }),
        ));
    }
    #[cfg(feature = "peers")]
    {
        if published_tree::parse(styx).is_ok() {
            jobs.push(("upstream styx-tree", job(|| published_tree::parse(styx))));
        }
        if let Ok(toml) = toml::to_string(&data) {
            jobs.push((
                "toml_edit",
                job(move || toml.parse::<toml_edit::DocumentMut>().expect("it is valid")),
            ));
        }
    }
    jobs
}

fn write<T: Serialize + DeserializeOwned + 'static>(texts: &Texts, data: T) -> Contenders<'_> {
    let options = styx_bind::WriteOptions::new().compact(texts.is_compact);
    let read_back: T = styx_bind::from_str(&options.to_string(&data).expect("it can be written"))
        .expect("it binds");
    assert!(as_json(&read_back) == as_json(&data), "what was written does not read back");
    let write_json =
        if texts.is_compact { serde_json::to_string::<T> } else { serde_json::to_string_pretty };
    let data = std::rc::Rc::new(data);
    let same_data = data.clone();
    vec![
        ("serde_json", job(move || write_json(&same_data))),
        ("to_string", job(move || options.to_string(&*data))),
    ]
}
