//! JSON, and its schema.

use crate::report::Report;

pub fn to_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("reports have only text keys") + "\n"
}

impl Report {
    /// The JSON Schema of the JSON format.
    pub fn json_schema() -> String {
        let generator = schemars::generate::SchemaSettings::draft2020_12().for_serialize().into_generator();
        to_json(&generator.into_root_schema_for::<Self>())
    }
}
