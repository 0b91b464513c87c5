//! Weights as people and programs write them.

use super::Cause;

/// What a file's numbers show about its decimal mark. It decides only `1,234` and `1.234`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Decimals {
    Point,
    Comma,
    Unknown,
}

/// What is put between thousands, other than points and commas.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

impl Decimals {
    /// The mark of those cells that can be read in only one way, if they agree.
    pub(super) fn shown_by<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let shown = |cell: &str| match (with_mark(cell, '.'), with_mark(cell, ',')) {
            (Some(_), None) => Some(Self::Point),
            (None, Some(_)) => Some(Self::Comma),
            _ => None,
        };
        let marks = cells.filter(|cell| cell.contains(['.', ','])).filter_map(shown);
        marks
            .reduce(|one, other| if one == other { one } else { Self::Unknown })
            .unwrap_or(Self::Unknown)
    }

    /// Any number, be it negative or infinite.
    #[inline]
    pub(super) fn parse(self, cell: &str) -> Result<f64, Cause> {
        match cell.parse::<f64>() {
            Ok(number) if !number.is_nan() && self != Self::Comma => Ok(number),
            _ => self.parse_local(cell),
        }
    }

    fn parse_local(self, cell: &str) -> Result<f64, Cause> {
        match (with_mark(cell, '.'), with_mark(cell, ',')) {
            (Some(point), Some(comma)) if point != comma => match self {
                Self::Point => Ok(point),
                Self::Comma => Ok(comma),
                Self::Unknown => Err(Cause::AmbiguousNumber(cell.into())),
            },
            (Some(number), _) | (_, Some(number)) => Ok(number),
            _ if cell.is_empty() => Err(Cause::MissingWeight),
            _ => Err(Cause::NotANumber(cell.into())),
        }
    }

    /// A number that is finite and not negative.
    #[inline]
    pub(super) fn weight(self, cell: &str) -> Result<f64, Cause> {
        match self.parse(cell)? {
            weight if weight < 0.0 => Err(Cause::NegativeWeight(cell.into())),
            f64::INFINITY => Err(Cause::InfiniteWeight(cell.into())),
            weight => Ok(weight),
        }
    }

    /// The weight in a cell of a dense matrix, whose diagonal may be left blank.
    #[inline]
    pub(super) fn cell(
        self,
        cell: &str,
        on_diagonal: bool,
        unweighted: bool,
    ) -> Result<f64, Cause> {
        match truth(cell) {
            Some(is_edge) => Ok(f64::from(is_edge)),
            None if unweighted => Ok(f64::from(
                !is_missing(cell) && !self.parse(cell).is_ok_and(|number| number == 0.0),
            )),
            None if on_diagonal && matches!(cell, "" | "-") => Ok(0.0),
            None => self.weight(cell),
        }
    }
}

/// The number in a cell under either decimal mark, for judging what a column holds.
pub(super) fn number_in(cell: &str) -> Option<f64> {
    with_mark(cell, '.').or_else(|| with_mark(cell, ','))
}

/// An entry of a matrix of zeros and ones, or of a logical one.
#[inline]
pub(super) fn truth(cell: &str) -> Option<bool> {
    match cell {
        "0" | "0.0" | "False" | "FALSE" | "false" => Some(false),
        "1" | "True" | "TRUE" | "true" => Some(true),
        _ => None,
    }
}

/// Whether a cell is empty or says that it has no value.
pub(super) fn is_missing(cell: &str) -> bool {
    let words = ["", "-", "?", "na", "n/a", "#n/a", "<na>", "nan", "null", "none"];
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell is a number whose value depends on which the decimal mark is.
pub(super) fn is_ambiguous(cell: &str) -> bool {
    matches!((with_mark(cell, '.'), with_mark(cell, ',')), (Some(point), Some(comma)) if point != comma)
}

/// The number in a cell if `mark` is the decimal mark, and the other one may separate thousands.
fn with_mark(cell: &str, mark: char) -> Option<f64> {
    let other = if mark == '.' { ',' } else { '.' };
    let (sign, digits) =
        cell.strip_prefix(['-', '\u{2212}']).map_or((1.0, cell), |rest| (-1.0, rest));
    let (whole, fraction) =
        digits.split_once(mark).map_or((digits, None), |(whole, rest)| (whole, Some(rest)));
    let is_separator = |c| c == other || SPACERS.contains(&c);
    let number: f64 = if whole.contains(is_separator) {
        let is_group = |(index, group): (usize, &str)| {
            let fits = if index == 0 {
                (1..=3).contains(&group.len()) && !group.starts_with('0')
            } else {
                group.len() == 3
            };
            fits && group.bytes().all(|byte| byte.is_ascii_digit())
        };
        if !whole.split(is_separator).enumerate().all(is_group) {
            return None;
        }
        format!("{}.{}", whole.replace(is_separator, ""), fraction.unwrap_or("0")).parse().ok()?
    } else if mark == ',' && fraction.is_some() {
        // `1,` is a number and a separator.
        fraction.filter(|fraction| !fraction.is_empty())?;
        digits.replacen(',', ".", 1).parse().ok()?
    } else {
        digits.parse().ok()?
    };
    (!number.is_nan() && !digits.starts_with('-')).then_some(sign * number)
}
