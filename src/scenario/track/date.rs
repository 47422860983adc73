//! Dates and times of day, in ISO 8601 and the usual other spellings.

use jiff::civil::Date;

use super::spec::DateOrder;

const MONTHS: &str = "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// A date as it is written, before the order of its fields is known.
#[derive(Default)]
pub(super) struct Written<'a> {
    /// Three fields, or none for a time of day alone.
    date: Vec<&'a str>,
    /// Hours, minutes and seconds, each with the mark before it.
    time: Vec<(char, &'a str)>,
    fraction: Option<f64>,
    afternoon: Option<bool>,
    /// Seconds ahead of UTC.
    offset: f64,
    dotted: bool,
}

impl<'a> Written<'a> {
    pub(super) fn parse(text: &'a str) -> Option<Self> {
        let (mut written, mut tokens) = (Self::default(), tokens(text)?.into_iter().peekable());
        while let Some((mark, token)) = tokens.next() {
            let (date, time) = (written.date.len(), written.time.len());
            let before_colon = tokens.peek().is_some_and(|next| next.0 == ':');
            let time_mark = written.time.get(1).map(|minutes| minutes.0);
            if token.starts_with(char::is_alphabetic) {
                written.word(token)?;
            } else if (mark == '+' || mark == '-') && time_mark == Some(':') {
                let minutes = tokens.next_if(|next| next.0 == ':').map(|next| next.1);
                written.offset = offset(token, minutes)? * if mark == '-' { -1.0 } else { 1.0 };
            } else if time == 3 && (".,".contains(mark) || (":_-".contains(mark) && token.len() % 3 == 0)) {
                written.fraction.replace(format!("0.{token}").parse().ok()?).is_none().then_some(())?;
            } else if token.len() <= 2
                && match time {
                    0 => date == 3 || (before_colon && mark != ':'),
                    1 => true,
                    _ => time == 2 && Some(mark) == time_mark,
                }
            {
                written.time.push((mark, token));
            } else {
                written.dotted |= date == 1 && mark == '.';
                written.date.push(token);
            }
        }
        matches!((written.date.len(), written.time.len()), (3, 0 | 2 | 3) | (0, 3)).then_some(written)
    }

    fn word(&mut self, word: &'a str) -> Option<()> {
        match word.to_lowercase().as_str() {
            "t" | "z" | "utc" | "gmt" | "at" | "st" | "nd" | "rd" | "th" => {}
            half @ ("am" | "pm") => self.afternoon = Some(half == "pm"),
            _ if among(MONTHS, word).is_some() => self.date.push(word),
            _ => drop(among(WEEKDAYS, word)?),
        }
        Some(())
    }

    /// Whether anybody writes a date like this one in that order.
    pub(super) fn is_usual_in(&self, order: DateOrder) -> bool {
        let named = self.date.iter().any(|field| field.starts_with(char::is_alphabetic));
        match order {
            DateOrder::Ymd => !named || self.date[0].len() == 4,
            DateOrder::Dmy => true,
            DateOrder::Mdy => named || !self.dotted,
        }
    }

    /// Seconds since 1970, or since midnight if there is no date. A time without a zone counts as UTC.
    pub(super) fn seconds(&self, order: DateOrder) -> Option<f64> {
        let field = |index: usize| self.time.get(index).map_or(Some(0), |field| field.1.parse::<i64>().ok());
        let (hours, minutes, seconds) = (field(0)?, field(1)?, field(2)?);
        let hours = match self.afternoon {
            Some(afternoon) => (hours <= 12).then_some(hours % 12 + 12 * i64::from(afternoon))?,
            None => hours,
        };
        ((hours <= 24 || self.date.is_empty()) && minutes < 60 && seconds <= 60).then_some(())?;
        let whole = self.midnight(order)? + 3600 * hours + 60 * minutes + seconds;
        Some(whole as f64 - self.offset + self.fraction.unwrap_or(0.0))
    }

    fn midnight(&self, order: DateOrder) -> Option<i64> {
        let (year, month, day) = match (order, self.date.as_slice()) {
            (DateOrder::Ymd, [y, m, d]) | (DateOrder::Dmy, [d, m, y]) | (DateOrder::Mdy, [m, d, y]) => {
                (y, m, d)
            }
            _ => return Some(0),
        };
        let short = |field: &str| field.parse::<i8>().ok().filter(|_| field.len() <= 2);
        let year = match (year.len(), year.parse::<i16>().ok()?) {
            (4, year) => year,
            (2, year) => year + if year < 69 { 2000 } else { 1900 },
            _ => return None,
        };
        let month = among(MONTHS, month).map(|index| index as i8 + 1).or_else(|| short(month))?;
        Some(Date::new(year, month, short(day)?).ok()?.duration_since(Date::constant(1970, 1, 1)).as_secs())
    }
}

/// The runs of digits and of letters, each with the mark before it. Compact dates and times are split into fields.
fn tokens(mut text: &str) -> Option<Vec<(char, &str)>> {
    let mut tokens = Vec::new();
    while let Some(start) = text.find(char::is_alphanumeric) {
        let mark = text[..start].chars().next_back().unwrap_or(' ');
        text = &text[start..];
        let is_digits = text.starts_with(|first: char| first.is_ascii_digit());
        let ends = |next: char| if is_digits { !next.is_ascii_digit() } else { !next.is_ascii_alphabetic() };
        let token = text.split_at(text.find(ends).unwrap_or(text.len()));
        (!token.0.is_empty() && tokens.len() < 16).then_some(())?;
        let after_date = tokens.iter().filter(|(_, token)| !["T", "t"].contains(token)).count() == 3;
        let (mut rest, widths): (_, &[usize]) = match token.0.len() {
            14 if is_digits && tokens.is_empty() => (token.0, &[4, 2, 2, 2, 2]),
            8 if is_digits
                && tokens.is_empty()
                && !token.1.starts_with(['.', ','])
                && !token.1.is_empty() =>
            {
                (token.0, &[4, 2])
            }
            6 if is_digits && after_date => (token.0, &[2, 2]),
            _ => (token.0, &[]),
        };
        let mut marks = std::iter::once(mark).chain(std::iter::repeat(':'));
        for width in widths {
            tokens.push((marks.next()?, &rest[..*width]));
            rest = &rest[*width..];
        }
        tokens.push((marks.next()?, rest));
        text = token.1;
    }
    Some(tokens)
}

/// The place of a name, or of its first three letters or more, in a list.
fn among(names: &str, word: &str) -> Option<usize> {
    let begins = |name: &str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    names.split(' ').position(|name| word.len() >= 3 && begins(name))
}

/// The seconds in `02`, `0200` or `02:00`.
fn offset(hours: &str, minutes: Option<&str>) -> Option<f64> {
    let (hours, minutes) = if hours.len() == 4 { hours.split_at(2) } else { (hours, minutes.unwrap_or("0")) };
    let (hours, minutes): (u8, u8) = (hours.parse().ok()?, minutes.parse().ok()?);
    (hours <= 14 && minutes < 60).then(|| 3600.0 * f64::from(hours) + 60.0 * f64::from(minutes))
}
