//! Hands imported data to the Styx writer, and places its errors in the imported file.

use std::collections::HashMap;

use styx_parse::{
    Code, Diagnostic, Location, ParseOptions,
    internal::{DiagnosticBuilder, excerpt},
};
use styx_tree::internal::Writer;

use super::{Data, Entry, Node};

pub(super) fn write(
    root: &Node<'_>,
    source: &str,
    limits: ParseOptions,
    is_compact: bool,
) -> Result<String, Diagnostic> {
    let mut writer = Writer::new(limits).compact(is_compact).tags(true);
    write_node(root, source, &mut writer)?;
    writer.finish()
}

fn write_node(node: &Node<'_>, source: &str, writer: &mut Writer) -> Result<(), Diagnostic> {
    write_data(&node.data, source, writer).map_err(|error| {
        if error.location().is_some() {
            return error;
        }
        DiagnosticBuilder::from(error).at(source, node.span.clone()).path(writer.path()).build()
    })
}

fn write_data(data: &Data<'_>, source: &str, writer: &mut Writer) -> Result<(), Diagnostic> {
    match data {
        Data::Null => writer.unit(),
        Data::Word(word) => writer.word(word),
        Data::Text(text) => writer.string(text),
        Data::List(elements) => {
            writer.begin_sequence()?;
            for element in elements.iter() {
                writer.element()?;
                write_node(element, source, writer)?;
            }
            writer.end()?;
        }
        Data::Map(entries) => {
            writer.begin_object()?;
            let mut seen = HashMap::with_capacity(entries.len());
            for entry in entries.iter() {
                writer.key(&entry.key)?;
                if let Some(first) = seen.insert(&*entry.key, entry) {
                    return Err(repeated_key(first, entry, source).path(writer.path()).build());
                }
                write_node(&entry.value, source, writer)?;
            }
            writer.end()?;
        }
        Data::Tagged(tagged) => {
            writer.begin_variant(&tagged.0)?;
            write_node(&tagged.1, source, writer)?;
            writer.end()?;
        }
    }
    Ok(())
}

fn repeated_key(first: &Entry<'_>, second: &Entry<'_>, source: &str) -> DiagnosticBuilder {
    let message = format!("the key `{}` is repeated", excerpt(&second.key));
    DiagnosticBuilder::new(Code::DuplicateKey, message)
        .at(source, second.key_span.clone())
        .related("first defined", Location::new(source, first.key_span.clone()))
        .help("keys are unique in Styx; remove or rename one")
}
