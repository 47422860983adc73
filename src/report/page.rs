//! The HTML page, with its style, script and data inside it.

use serde::Serialize;
use serde_json::Value;

const SCRIPT: &str = concat!(
    "\"use strict\";\n{\n",
    include_str!("page/draw.js"),
    include_str!("page/camera.js"),
    include_str!("page/field.js"),
    include_str!("page/plot.js"),
    include_str!("page/timeline.js"),
    include_str!("page/player.js"),
    "}",
);

/// JSON that is safe inside the page.
pub(super) fn json(value: &impl Serialize) -> String {
    let text = serde_json::to_string(value).expect("the report's maps have text for keys");
    // Only a `<` can end the element that holds the data, and in JSON it occurs only in strings.
    text.replace('<', "\\u003c")
}

/// The page that shows a run, whose `frames` have been through [`json`].
pub(super) fn render(run: &Value, frames: &[String]) -> String {
    let data = format!("[{},\n{}]", json(run), frames.join(",\n"));
    include_str!("page/index.html")
        .replacen("/* style */", include_str!("page/style.css"), 1)
        .replacen("/* script */", SCRIPT, 1)
        // Last, so that user text cannot be taken for a placeholder.
        .replacen("/* run */", &data, 1)
}
