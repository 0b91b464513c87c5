//! The page of `netsens report`: a [`Study`] computes every figure, and the rest only present them.

mod agreement;
mod curve;
mod drawing;
mod findings;
mod html;
mod numbers;
mod sections;
mod study;
mod table;
mod warnings;

pub(crate) use findings::LINEAR_NOISE;
pub(crate) use study::{Request, Study};

/// The whole page, with its style and script inside.
pub(crate) fn page(study: &Study<'_>) -> String {
    html::fill(include_str!("page.html"), |slot| match slot {
        "style" => include_str!("style.css").to_owned(),
        "script" => include_str!("sort.js").to_owned(),
        "version" => env!("CARGO_PKG_VERSION").to_owned(),
        "title" => html::escape(study.request.name),
        "measure" => findings::noun(study.request.measure).to_owned(),
        "size" => findings::size(study.request.network),
        "introduction" => findings::introduction(study),
        "warnings" => warnings::all(study),
        "findings" => findings::all(study),
        "drawing" => drawing::figure(study),
        "new" => sections::new_edges(study),
        "vulnerable" => sections::vulnerable_edges(study),
        "spare" => sections::spare_edges(study),
        "growth" => sections::plan(study, &study.growth, "added"),
        "attack" => sections::plan(study, &study.attack, "removed"),
        "agreement" => sections::agreement(study),
        "settings" => sections::settings(study),
        _ => unreachable!("the template has no slot {slot}"),
    })
}
