use super::{Cause, Draft, Result, Text};
pub(super) fn read(_: &mut Text, _: &mut Draft) -> Result<()> {
    Err(Cause::Unsupported { format: "pajek", advice: "save the edges as CSV" }.into())
}
