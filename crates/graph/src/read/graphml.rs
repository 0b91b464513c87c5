use super::{Cause, Draft, Result, Text};
pub(super) fn read(_: &mut Text, _: &mut Draft) -> Result<()> {
    Err(Cause::Unsupported { format: "graphml", advice: "save the edges as CSV" }.into())
}
