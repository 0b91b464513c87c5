//! A document as one JSON object, with a line for each field and for each row.

use std::io::{self, Write};

use super::{Cell, Document, Field, List};

/// Keys whose number another key carries when it leaves `f64`. Any other gets a `log10_` beside it.
const CARRIED: [&str; 3] = ["value", "sensitivity", "after"];

pub(super) fn write(out: &mut impl Write, document: Document<'_>) -> io::Result<()> {
    write!(out, "{{\n  {}", members(&document.fields, ",\n  "))?;
    if let Some(list) = document.list.map(List::with_marks) {
        write!(out, ",\n  \"{}\": [", list.key)?;
        let mut separator = "";
        for row in list.rows {
            let fields: Vec<_> = list.columns.iter().copied().zip(row).collect();
            write!(out, "{separator}\n    {{{}}}", members(&fields, ", "))?;
            separator = ",";
        }
        write!(out, "{}]", if separator.is_empty() { "" } else { "\n  " })?;
    }
    writeln!(out, "\n}}")
}

fn members(fields: &[Field<'_>], separator: &str) -> String {
    let mut members = Vec::with_capacity(fields.len());
    for (key, cell) in fields {
        members.push(format!("\"{key}\": {}", value(cell)));
        if let Some(number) = cell.estimate().filter(|number| number.is_resolved())
            && !number.value().fits_f64()
            && !CARRIED.contains(key)
        {
            members.push(format!("\"log10_{key}\": {}", number.value().log10()));
        }
    }
    members.join(separator)
}

fn value(cell: &Cell<'_>) -> String {
    match cell {
        Cell::Flag(flag) => flag.to_string(),
        Cell::Count(count) => count.to_string(),
        Cell::Text(text) => string(text),
        Cell::Group(fields) => format!("{{{}}}", members(fields, ", ")),
        _ => {
            let fits = |text: &String| text.parse::<f64>().is_ok_and(f64::is_finite);
            cell.number_text().filter(fits).unwrap_or_else(|| "null".to_owned())
        }
    }
}

/// JSON allows the control characters above ASCII unescaped, but some terminals obey them.
fn string(text: &str) -> String {
    let quoted = serde_json::Value::from(text).to_string();
    if !quoted.contains(char::is_control) {
        return quoted;
    }
    let escaped =
        |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    quoted.chars().map(escaped).collect()
}
